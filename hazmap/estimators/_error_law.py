"""The truncated exponential law seen through an error.

True values have slope β and bound ρ; x and ρ count from the threshold, and the law continues
below it. An apparent value adds an error uniform on ±δ, a scattered one a normal error too.
Tails and densities share the factor exp(−βδ), which keeps them inside float32's range.
"""

import math

import jax.numpy as jnp
from jax import Array
from jax.scipy.special import erfc
from jax.typing import ArrayLike

from hazmap.estimators._elementary import one_minus_exp

# Stands in for 2βδ = 0, where the formulas below have a limit but no value.
_LEAST_WIDTH = 1e-12


def error_width(beta: Array, delta: ArrayLike) -> Array:
    """2βδ."""
    return jnp.maximum(2 * beta * delta, _LEAST_WIDTH)


def rate_factor(beta: Array, delta: ArrayLike) -> Array:
    """c = sinh(βδ)/(βδ): how much more often apparent values pass a level than true ones."""
    width = error_width(beta, delta)
    return jnp.exp(width / 2) * one_minus_exp(width) / width


def _ramp(u: Array) -> Array:
    """1 − (1 + u) exp(−u), without the cancellation near zero."""
    series = u * u * (1 / 2 - u * (1 / 3 - u * (1 / 8 - u * (1 / 30 - u / 144))))
    return jnp.where(u < 0.2, series, 1 - (1 + u) * jnp.exp(-u))


def tail(x: ArrayLike, rho: Array, beta: Array, delta: ArrayLike) -> Array:
    """S(x), the tail of apparent values."""
    width = error_width(beta, delta)
    u = beta * jnp.maximum(rho + delta - x, 0.0)
    # Both cases share one exponential.
    near_end = u < width
    u = jnp.where(near_end, u, u - width)
    below = _ramp(width) / width + jnp.exp(-width) * one_minus_exp(u)
    return jnp.exp(-beta * x) * jnp.where(near_end, _ramp(u) * (1 / width), below)


def density(x: ArrayLike, rho: Array, beta: Array, delta: ArrayLike) -> Array:
    """d(x), the density of apparent values."""
    width = error_width(beta, delta)
    u = beta * jnp.maximum(rho + delta - x, 0.0)
    return beta * jnp.exp(-beta * x) * one_minus_exp(jnp.minimum(u, width)) / width


def inverse_tail(value: Array, rho: Array, beta: Array, delta: ArrayLike) -> Array:
    """The x at which `tail` equals `value`."""
    width = error_width(beta, delta)
    at_end = jnp.exp(-beta * (rho + delta))
    # Within 2δ of the end, t = β(ρ + δ − x) solves exp(t) = 1 + y + t. A rational fit for the
    # last t leaves a relative error under 5e-4.
    near_end = value * jnp.exp(-width) < _ramp(width) / width * at_end
    y = width * value / jnp.where(near_end, at_end, 1.0)
    q = jnp.sqrt(2 * y)
    t = q * (1 + 0.01081 * q) / (1 + 0.17834 * q)
    below = (value + at_end) * (width / one_minus_exp(width))
    return -jnp.log(jnp.where(near_end, at_end * (1 + y + t), below)) / beta


def scattered(
    x: ArrayLike, rho: Array, beta: Array, delta: ArrayLike, sigma: ArrayLike
) -> tuple[Array, Array]:
    """The tail and density of scattered values, as differences across the uniform error."""
    # A narrow difference would cancel, so the uniform error takes over some of the variance.
    half = jnp.maximum(delta, 0.2 * jnp.asarray(sigma))
    spread = jnp.sqrt(jnp.square(sigma) - (half**2 - jnp.square(delta)) / 3)
    low, high = (
        _with_normal_error(x + side * half + delta, rho + delta, beta, spread) for side in (-1, 1)
    )
    area, density = (jnp.maximum(a - b, 0.0) / (2 * half) for a, b in zip(low, high, strict=True))
    return area, density


def _with_normal_error(y: Array, rho: Array, beta: Array, sigma: Array) -> tuple[Array, Array]:
    """The area under the tail beyond y, and the tail at y, with a normal error alone."""
    s, z = beta * sigma, (rho - y) / sigma
    at_end = jnp.exp(-beta * rho)
    inside = erfc(-z * 0.5**0.5) / 2
    tail = jnp.exp(s**2 / 2 - beta * y) * erfc(-(z + s) * 0.5**0.5) / 2 - at_end * inside
    # Repeated integrals of the normal distribution function.
    first = z * inside + jnp.exp(-(z**2) / 2) / math.sqrt(2 * math.pi)
    second = (z * first + inside) / 2
    third = (z * second + first) / 3
    fourth = (z * third + second) / 4
    # At a low slope the closed form cancels near the end; these are its first terms in s.
    series = at_end * sigma * s * (second + s * (third + s * fourth))
    return jnp.where((s < 0.1) & (z < 2), series, tail / beta - at_end * sigma * first), tail
