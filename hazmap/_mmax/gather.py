"""Which mainshocks each place holds. This is all that differs between zones, cells and sites."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hazmap._mmax.mainshocks import Floats, Mainshocks
from hazmap._places.grid import Grid
from hazmap._sphere import km_to_chord, unit_vectors

Indices = NDArray[np.intp]

# The distances of a tile stay in the processor's cache.
_MOST_PAIRS = 2**17
# Wider than the rounding of a chord that is taken from a dot product.
_SLACK = 1e-7


class Group(NamedTuple):
    """Places that draw on the same few events.

    `events` are in rising order, so the largest comes first. Each row of `holds` is a set of
    them, and `rows` gives the row of each of the `places`.
    """

    places: Indices
    rows: Indices
    events: Indices
    holds: NDArray[np.bool_]


def listed(members: list[Indices], places: Indices | None = None) -> Iterator[Group]:
    """A group for each list of events that is not empty."""
    for index, events in enumerate(members):
        if len(events):
            place = np.array([index if places is None else places[index]])
            yield Group(place, np.zeros(1, np.intp), events, np.ones((1, len(events)), bool))


@dataclass(frozen=True)
class Circles:
    """The events within a distance of each point."""

    vectors: Floats
    chord: float

    @classmethod
    def of(cls, mainshocks: Mainshocks, radius: float) -> "Circles":
        vectors = unit_vectors(mainshocks.longitude, mainshocks.latitude)
        return cls(vectors, float(km_to_chord(radius)))

    def groups(self, longitude: Floats, latitude: Floats) -> Iterator[Group]:
        return self.groups_at(unit_vectors(longitude, latitude))

    def groups_at(self, points: Floats) -> Iterator[Group]:
        for run, events, holds in self.tiles(points):
            # Neighbouring cells often hold the same events, and then share one estimate.
            bits = np.packbits(holds, axis=1)
            keys = bits.view(f"V{bits.shape[1]}").ravel()
            _, first, rows = np.unique(keys, return_index=True, return_inverse=True)
            yield Group(np.arange(run.start, run.stop), rows, events, holds[first])

    def tiles(self, points: Floats) -> Iterator[tuple[slice, Indices, NDArray[np.bool_]]]:
        """Runs of the points, the events near each run, and which of them each point holds.

        It is quickest when runs of points are compact, as the engine's are.
        """
        waiting = [(0, len(points), np.arange(len(self.vectors)))]
        while waiting:
            start, stop, events = waiting.pop()
            tile = points[start:stop]
            centre = tile[len(tile) // 4] + tile[3 * len(tile) // 4]
            centre = centre / np.linalg.norm(centre) if centre.any() else tile[0]
            reach = np.sqrt(max(2 - 2 * (tile @ centre).min(), 0.0)) + self.chord + _SLACK
            events = events[self.vectors[events] @ centre >= 1 - reach**2 / 2]
            if len(tile) > 1 and len(tile) * len(events) > _MOST_PAIRS:
                middle = (start + stop) // 2
                waiting += [(middle, stop, events), (start, middle, events)]
            elif len(events):
                holds = tile @ self.vectors[events].T >= 1 - self.chord**2 / 2 - 1e-15
                yield slice(start, stop), events, holds


@dataclass(frozen=True)
class Cells:
    """The events in each cell of a grid. `order` sorts them by their cell, which `cells` holds."""

    grid: Grid
    order: Indices
    cells: NDArray[np.int64]

    @classmethod
    def of(cls, mainshocks: Mainshocks, grid: Grid) -> "Cells":
        return cls.holding(grid.locate(mainshocks.longitude, mainshocks.latitude), grid)

    @classmethod
    def holding(cls, cells: NDArray[np.int64], grid: Grid) -> "Cells":
        """From the cell of each event, −1 for none."""
        order = np.argsort(cells, kind="stable")
        return cls(grid, order, cells[order])

    def groups(self, longitude: Floats, latitude: Floats) -> Iterator[Group]:
        own = self.grid.locate(longitude, latitude)
        first, stop = (np.searchsorted(self.cells, own, side) for side in ("left", "right"))
        places = np.flatnonzero((stop > first) & (own >= 0))
        return listed([self.order[first[place] : stop[place]] for place in places], places)
