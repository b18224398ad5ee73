"""Sums and maxima over leading axes, in the forms that XLA compiles best.

On a CPU, XLA hands a reduction and all the arithmetic before it to a library that stores every
intermediate array, which took half the time of a map. These forms keep that arithmetic in one loop.
"""

import math

import jax
import jax.numpy as jnp
from jax import Array


def _rows(x: Array, axes: int) -> Array:
    return x.reshape(math.prod(x.shape[:axes]), -1)


def _by_product(x: Array) -> Array:
    return jnp.ones(len(x), x.dtype) @ x


def _row_by_row(x: Array) -> Array:
    return jax.lax.fori_loop(1, len(x), lambda row, best: jnp.maximum(best, x[row]), x[0])


def total(x: Array, axes: int = 1) -> Array:
    """The sum over the first `axes` axes."""
    if x.ndim == axes:
        return x.sum()
    # Only a CPU multiplies matrices at full precision.
    sums = jax.lax.platform_dependent(_rows(x, axes), cpu=_by_product, default=lambda x: x.sum(0))
    return sums.reshape(x.shape[axes:])


def highest(x: Array, axes: int = 1) -> Array:
    """The maximum over the first `axes` axes."""
    if x.ndim == axes:
        return x.max()
    for _ in range(axes):
        x = jax.lax.platform_dependent(x, cpu=_row_by_row, default=lambda x: x.max(0))
    return x


def once(x: Array) -> Array:
    """x, stored. XLA repeats cheap arithmetic in every loop that uses it, but not a division."""
    return x / jnp.where(jnp.isnan(x), x, 1.0)
