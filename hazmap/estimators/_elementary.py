"""Small numerical tools that the estimators share."""

import math

import jax
import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

_BITS_OF_ROOT_HALF = 0x3F3504F3
# A least-squares fit of ln(1 + f)/f for 1 + f from √½ to √2.
_LOG_SERIES = (0.9998795, -0.4993424, 0.3384173, -0.2720613, 0.1680288)


def floats(value: ArrayLike) -> Array:
    """An array of JAX's float type: float32, or float64 where the caller has enabled it."""
    return jnp.asarray(value, dtype=float)


def one_minus_exp(u: ArrayLike) -> Array:
    """1 − exp(−u), exact near zero."""
    return _one_minus_exp(jnp.asarray(u))


@jax.custom_jvp
@jax.jit
def _one_minus_exp(u: Array) -> Array:
    if u.dtype != jnp.float32:
        return -jnp.expm1(-u)
    # As exact as XLA's expm1, in half the arithmetic.
    series = 1 / 24 - u * (1 / 120 - u * (1 / 720 - u * (1 / 5040 - u / 40320)))
    series = u - u * u * (1 / 2 - u * (1 / 6 - u * series))
    return jnp.where(jnp.abs(u) < 0.5, series, 1 - jnp.exp(-u))


_one_minus_exp.defjvps(lambda tangent, _, u: tangent * jnp.exp(-u))


@jax.custom_jvp
def rough_log(x: Array) -> Array:
    """ln x within 2e-5 for normal positive numbers, in a third of XLA's arithmetic; 0 at 1."""
    if x.dtype != jnp.float32:
        return jnp.log(x)
    bits = jax.lax.bitcast_convert_type(x, jnp.int32)
    power = (bits - _BITS_OF_ROOT_HALF) >> 23
    f = jax.lax.bitcast_convert_type(bits - (power << 23), jnp.float32) - 1
    a, b, c, d, e = _LOG_SERIES
    return power.astype(x.dtype) * math.log(2) + f * (a + f * (b + f * (c + f * (d + f * e))))


rough_log.defjvps(lambda tangent, _, x: tangent / x)
