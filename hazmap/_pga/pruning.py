"""Which events can matter to a tile of sites.

The nearest and farthest points of a tile bound each event's lg PGA there. An event cannot matter
if its upper bound is under the lower bound of its own cluster, or of `largest` other clusters.
Every rounding here widens the bounds, so pruning never changes a value.
"""

import zlib
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from jax import Array
from numpy.typing import NDArray

from hazmap._compiling import fast_jit
from hazmap._messages import HazmapError
from hazmap._places.tiles import enclosing_balls
from hazmap._sphere import chord_to_km
from hazmap.attenuation import Law

_MAGNITUDE_BINS = 256
# Distance nodes are even in the root of the chord, which crowds them near the site.
_DISTANCE_NODES = 4096
_NODES_PER_ROOT = np.float32((_DISTANCE_NODES - 1) / np.sqrt(2))
# Bounds are whole steps of lg PGA above the floor; step 0 is under it.
_STEP = 0.01
_STEPS = 640
# Room for float32's rounding, in lg units and in chords.
_VALUE_MARGIN = 2e-3
_CHORD_MARGIN = 1e-6
_BRANCHING = 4


class Candidates(NamedTuple):
    """The events kept for each tile: tile i has `events[starts[i] : starts[i + 1]]`."""

    events: NDArray[np.int32]
    starts: NDArray[np.intp]
    clusters: NDArray[np.intp]


@dataclass(frozen=True)
class Pruner:
    """Events in the order of their clusters, and a table of bounds by magnitude and distance."""

    vectors: NDArray[np.float32]
    cluster: NDArray[np.int32]
    table_row: NDArray[np.int32]
    upper: NDArray[np.int16]
    lower: NDArray[np.int16]
    largest: int | None

    @classmethod
    def build(
        cls,
        vectors: NDArray[np.float64],
        magnitude: NDArray[np.float64],
        cluster: NDArray[np.int32],
        law: Law,
        floor: float,
        largest: int | None,
    ) -> "Pruner":
        """Values under `floor` never count; with `largest` None, all the others do."""
        edges = np.linspace(magnitude.min(), magnitude.max(), _MAGNITUDE_BINS + 1)
        steps = (_tabulated(law, edges) - np.float32(floor)) / np.float32(_STEP) + 1
        margin = _VALUE_MARGIN / _STEP
        # The top step stands for all that lies above it.
        high = np.clip(np.maximum(steps[:-1], steps[1:]) + margin, 0, _STEPS - 1).astype(np.int16)
        low = np.clip(np.minimum(steps[:-1], steps[1:]) - margin, 0, _STEPS - 1).astype(np.int16)
        row = np.clip(np.searchsorted(edges, magnitude) - 1, 0, _MAGNITUDE_BINS - 1)
        return cls(
            np.ascontiguousarray(vectors.T, dtype=np.float32),
            cluster,
            (row * _DISTANCE_NODES).astype(np.int32),
            # Running extremes keep the bounds true for a law that rises somewhere.
            np.maximum.accumulate(high[:, ::-1], axis=1)[:, ::-1].ravel(),
            np.minimum.accumulate(low, axis=1).ravel(),
            largest,
        )

    def checksum(self) -> int:
        """Changes with the law's values."""
        return zlib.crc32(self.upper.data)

    def candidates(self, tiles: NDArray[np.float32]) -> Candidates:
        """Prune for all the tiles (tiles, sites, 3) as one, then for ever smaller runs of them."""
        levels = [enclosing_balls(tiles)]
        while len(levels[-1][1]) > 1:
            levels.append(_merged(*levels[-1]))
        events = np.arange(len(self.cluster), dtype=np.int32)
        found = Candidates(events, np.array([0, len(events)]), np.zeros(1, np.intp))
        for centres, radii in reversed(levels):
            found = self._narrowed(found, centres, radii)
        return found

    def _narrowed(
        self, parents: Candidates, centres: NDArray[np.float32], radii: NDArray[np.float32]
    ) -> Candidates:
        count = len(radii)
        parent = np.arange(count) // _BRANCHING
        sizes = np.diff(parents.starts)[parent]
        ends = np.cumsum(sizes)
        if not ends[-1]:
            return Candidates(parents.events, np.zeros(count + 1, np.intp), np.zeros_like(sizes))
        shift = np.repeat(parents.starts[parent] - (ends - sizes), sizes)
        events = parents.events[np.arange(ends[-1]) + shift].astype(np.intp)
        tile = np.repeat(np.arange(count), sizes)
        chord = np.sqrt(
            sum(
                np.square(along[events] - np.repeat(centre, sizes))
                for along, centre in zip(self.vectors, centres.T, strict=True)
            )
        )
        reach, row = np.repeat(radii + np.float32(_CHORD_MARGIN), sizes), self.table_row[events]
        upper = self.upper[row + _node_below(np.maximum(chord - reach, 0))]
        lower = self.lower[row + np.minimum(_node_below(chord + reach) + 1, _DISTANCE_NODES - 1)]

        opens = np.diff(self.cluster[events], prepend=-1) != 0
        opens[(ends - sizes)[sizes > 0]] = True
        group = np.cumsum(opens) - 1
        needed, group_tile = np.zeros(group[-1] + 1, np.int16), tile[opens]
        np.maximum.at(needed, group, lower)
        needed = np.maximum(needed, self._cutoffs(group_tile, needed, count)[group_tile])
        kept = np.flatnonzero(upper >= needed[group])
        kept_tile = tile[kept]
        return Candidates(
            events[kept].astype(np.int32),
            np.searchsorted(kept_tile, np.arange(count + 1)),
            np.bincount(kept_tile[np.diff(group[kept], prepend=-1) != 0], minlength=count),
        )

    def _cutoffs(
        self, tile: NDArray[np.intp], lower: NDArray[np.int16], count: int
    ) -> NDArray[np.int16]:
        """For each tile, the step that `largest` clusters are sure to reach; at least 1."""
        if self.largest is None:
            return np.ones(count, np.int16)
        ranked = np.sort((tile * _STEPS + (_STEPS - 1 - lower)).astype(np.int32))
        place = np.searchsorted(tile, np.arange(count)) + self.largest - 1
        at_place = np.append(ranked, count * _STEPS)[np.minimum(place, len(ranked))]
        # A tile with too few clusters lands in a later tile's range, which comes out negative.
        return np.maximum((np.arange(count) + 1) * _STEPS - 1 - at_place, 1).astype(np.int16)


def _node_below(chord: NDArray[np.float32]) -> NDArray[np.int32]:
    return np.minimum(np.sqrt(chord) * _NODES_PER_ROOT, _DISTANCE_NODES - 1).astype(np.int32)


def _merged(
    centres: NDArray[np.float32], radii: NDArray[np.float32]
) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    """A ball around each run of `_BRANCHING` balls."""
    firsts = np.arange(0, len(radii), _BRANCHING)
    middle = (np.minimum.reduceat(centres, firsts) + np.maximum.reduceat(centres, firsts)) / 2
    apart = np.linalg.norm(centres - middle[np.arange(len(radii)) // _BRANCHING], axis=1)
    return middle, np.maximum.reduceat(apart + radii, firsts)


@fast_jit("law")
def _applied(law: Law, magnitude: Array, distance: Array) -> Array:
    return law(magnitude, distance)


def _tabulated(law: Law, magnitudes: NDArray[np.float64]) -> NDArray[np.float32]:
    """The law at these magnitudes and every distance node, checked on the way."""
    distances = chord_to_km((np.arange(_DISTANCE_NODES) / _NODES_PER_ROOT) ** 2)
    arguments = magnitudes.astype(np.float32)[:, None], distances.astype(np.float32)[None]
    try:
        table = np.asarray(_applied(law, *arguments), dtype=np.float32)
    except TypeError as error:
        raise HazmapError(
            f"The law {law.name!r} cannot be compiled: {str(error).splitlines()[0]} Write it as "
            "f(magnitude, distance) with jax.numpy, and jnp.where in place of if."
        ) from error
    if table.shape != (len(magnitudes), _DISTANCE_NODES):
        raise HazmapError(f"The law {law.name!r} must give one value for each pair of arguments.")
    if np.isnan(table).any():
        row, node = np.argwhere(np.isnan(table))[0]
        raise HazmapError(
            f"The law {law.name!r} gives NaN for M {magnitudes[row]:.2f} at "
            f"{distances[node]:.3g} km. Make it give a number, or set --location-error."
        )
    if not (table[:, -1] < table[:, 0]).all():
        raise HazmapError(
            f"The law {law.name!r} does not fall with distance. It must take magnitude, then "
            "distance in km, and give lg PGA in cm/s²."
        )
    return table
