"""The largest lg PGA of each cluster, and the largest of these, at each site.

A value travels as one integer key: fixed-point lg PGA above, the index of its rate below. Keys
then sort by `minimum` and `maximum` alone, which vectorize over sites, and equal values are
ranked in the same way whatever the tiling.
"""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from numpy.typing import NDArray

from hazmap._compiling import fast_jit
from hazmap._sphere import EARTH_RADIUS_KM
from hazmap.attenuation import Law

RATE_CLASSES = 128
LOWEST_VALUE, HIGHEST_VALUE = -6.0, 9.0
_UNITS_PER_LG = 2**20
# Events a call takes for each tile, and events a step of its loop takes.
CHUNK = 128
_STRIDE = 4
_SORT_FOUR = ((0, 1), (2, 3), (0, 2), (1, 3), (1, 2))


class Ranking(NamedTuple):
    """The best keys so far, falling, (kept, tiles, sites); and the open cluster's best."""

    best: Array | NDArray[np.int32]
    running: Array | NDArray[np.int32]


def empty_ranking(kept: int, tiles: int, sites: int) -> Ranking:
    """Key 0 means no value."""
    return Ranking(np.zeros((kept, tiles, sites), np.int32), np.zeros((tiles, sites), np.int32))


def decode(keys: Any) -> tuple[Any, Any]:
    """lg PGA and the index of its rate."""
    fixed = (keys >> 7) + int(LOWEST_VALUE * _UNITS_PER_LG)
    return fixed.astype(jnp.float32) / _UNITS_PER_LG, keys & (RATE_CLASSES - 1)


def _arcsin(x: Array) -> Array:
    """arcsin on [0, 1] to float32's precision, several times quicker than XLA's on a CPU."""
    high = x > 0.5
    square = jnp.where(high, (1 - jnp.minimum(x, 1.0)) / 2, x * x)
    series = jnp.zeros_like(x)
    for k in range(8, 0, -1):
        series = (1 + series) * square * ((2 * k - 1) ** 2 / (2 * k * (2 * k + 1)))
    angle = jnp.where(high, jnp.sqrt(square), x) * (1 + series)
    return jnp.where(high, np.pi / 2 - 2 * angle, angle)


def _keys(law: Law, sites: Array, events: Array) -> Array:
    """The keys of events (6, events, tiles) at sites (3, tiles, sites)."""
    x, y, z, magnitude, rate_class, _ = events[..., None]
    # Differences, not a dot product, keep short distances exact in float32.
    squared = (x - sites[:1]) ** 2 + (y - sites[1:2]) ** 2 + (z - sites[2:]) ** 2
    return _encode(law, magnitude, 2 * EARTH_RADIUS_KM * _arcsin(jnp.sqrt(squared) / 2), rate_class)


def _encode(law: Law, magnitude: Array, distance: Array, rate_class: Array) -> Array:
    value = jnp.clip(law(magnitude, distance), LOWEST_VALUE, HIGHEST_VALUE)
    above = jnp.floor(value * _UNITS_PER_LG + 0.5).astype(jnp.int32) - int(
        LOWEST_VALUE * _UNITS_PER_LG
    )
    return above * RATE_CLASSES + rate_class.astype(jnp.int32)


_encode_compiled = fast_jit("law")(_encode)


def keys_at(
    law: Law, magnitude: NDArray[Any], distance: NDArray[Any], rate_class: NDArray[Any]
) -> NDArray[np.int32]:
    """The keys of events at distances in km, on the host, for work that must name the events."""
    with jax.enable_x64(False):
        return np.asarray(_encode_compiled(law, magnitude, distance, rate_class))


@fast_jit("law")
def absorb(law: Law, ranking: Ranking, sites: Array, events: Array, count: Array) -> Ranking:
    """Add the first `count` of each tile's events to the ranking.

    `events` is (6, CHUNK, tiles): the unit vector, the magnitude, the index of the rate, and 1
    for the last event of its cluster. Padding has 0 there, so it is never ranked.
    """

    def step(index: Array, ranking: Ranking) -> Ranking:
        some = jax.lax.dynamic_slice_in_dim(events, index * _STRIDE, _STRIDE, axis=1)
        keys = _keys(law, sites, some)
        running, closed = jnp.asarray(ranking.running), []
        for key, closes in zip(keys, some[5, ..., None] > 0, strict=True):
            running = jnp.maximum(running, key)
            closed.append(jnp.where(closes, running, 0))
            running = jnp.where(closes, 0, running)
        for i, j in _SORT_FOUR:
            closed[i], closed[j] = (
                jnp.maximum(closed[i], closed[j]),
                jnp.minimum(closed[i], closed[j]),
            )
        # In a merge, place j holds an old key from j − k or the k-th new one, whichever is lower.
        best = jnp.asarray(ranking.best)
        ceiling = jnp.full((_STRIDE, *best.shape[1:]), np.iinfo(np.int32).max, jnp.int32)
        above = jnp.concatenate([ceiling, best])
        for k, key in enumerate(closed, 1):
            best = jnp.maximum(best, jnp.minimum(above[_STRIDE - k : -k], key[None]))
        return Ranking(best, running)

    return jax.lax.fori_loop(0, -(-count // _STRIDE), step, ranking)
