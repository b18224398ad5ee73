"""A law with what is known about it."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from hazmap._io.source import Source

LG_G = math.log10(980.665)


def regularize(distance: ArrayLike, location_error: ArrayLike) -> Array:
    """The distance in km, raised to the least that an error in the location leaves meaningful.

    With a normal error σ on each of three axes, that is exp(0.35) σ (Pisarenko and Lyubushin
    1997).
    """
    return jnp.maximum(distance, math.exp(0.35) * jnp.asarray(location_error))


@dataclass(frozen=True)
class Law:
    """An attenuation law. Calling it regularizes the distance and applies `function`.

    Attributes:
        function: lg PGA in cm/s² from arrays of magnitude and distance in km, written with
            `jax.numpy`. It must be continuous, and fall from near to far.
        name: what results call it.
        scatter: the standard deviation of records about the law, in lg units. Scattered values
            need it.
        location_error: σ in km, for `regularize`.
        magnitudes: the range that the law was made for; events above it get a warning.
        sources: the files that it was read from.
    """

    function: Callable[[Array, Array], Array]
    name: str = "own law"
    scatter: float | None = None
    location_error: float = 0.0
    magnitudes: tuple[float, float] | None = None
    sources: tuple[Source, ...] = ()

    def __call__(self, magnitude: ArrayLike, distance: ArrayLike) -> Array:
        return self.function(
            *jnp.broadcast_arrays(magnitude, regularize(distance, self.location_error))
        )
