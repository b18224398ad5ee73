"""The rates in a circle around any point, summed over all events on tiles fixed to the globe.

An event whose share varies slowly over a tile is summed only at the tile's nodes, and
interpolated. The others go on to its four quarters, and at last are summed at each point. The
tiles depend on the events alone, so a value does not depend on the map that asks for it.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hazmap._mmax.gather import Indices
from hazmap._mmax.predictive.curves import NO_RATE, Questions
from hazmap._mmax.predictive.shares import Kernels, in_circles
from hazmap._seismicity.sources import Floats
from hazmap._sphere import EARTH_RADIUS_KM, unit_vectors, wrap_longitude

_DEGREE = 5
_NODES = np.cos(np.pi * (np.arange(_DEGREE + 1) + 0.5) / (_DEGREE + 1))
_X, _Y = (axis.ravel() for axis in np.meshgrid(_NODES, _NODES))
# Sides of tiles, in degrees. One with near events is split down to the second, and further if
# they are many.
_ROOT, _SPARSE, _SMALLEST = 45.0, 6.0, 0.3
_MANY_EVENTS = 400
# An event is far if its share changes over no less than this many radii of the tile.
_FAR_RADII = 0.7
_PAIRS_AT_ONCE = 2**16

# The shares of some events in some of the points' places, (points, events).
Shares = Callable[[Indices, Kernels], Floats]


def _basis(x: Floats, y: Floats) -> Floats:
    powers = np.ones((_DEGREE + 1, 2, len(x)), x.dtype)
    powers[1] = x, y
    for degree in range(2, _DEGREE + 1):
        np.multiply(powers[degree - 1], powers[1], out=powers[degree])
    return (powers[:, None, 0] * powers[:, 1]).reshape(-1, len(x))


_AT_NODES = _basis(_X, _Y)
_FIT = np.linalg.inv(_AT_NODES)


class Square(NamedTuple):
    """A tile's south-west corner and its side, in degrees."""

    west: float
    south: float
    side: float

    def degrees(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """From coordinates that run from −1 to 1."""
        return self.west + (x + 1) * self.side / 2, self.south + (y + 1) * self.side / 2

    def basis(self, longitude: Floats, latitude: Floats, kind: type = np.float64) -> Floats:
        half = self.side / 2
        x, y = (longitude - self.west) / half - 1, (latitude - self.south) / half - 1
        return _basis(x.astype(kind), y.astype(kind))


class FieldTile(NamedTuple):
    """`far` holds the polynomials of the logarithms of the far events' rates."""

    square: Square
    far: Floats
    near: NDArray[np.int32]

    @property
    def is_split(self) -> bool:
        most = 0 if self.square.side > _SPARSE else _MANY_EVENTS
        return len(self.near) > most and self.square.side > 2 * _SMALLEST


@dataclass(frozen=True, eq=False)
class RateField:
    """
    Attributes:
        table: each event's rates; see `rate_table`.
        km: the circles' radius.
        clearance: the km within which no event counts as far.
    """

    kernels: Kernels
    table: Floats
    questions: Questions
    km: float
    clearance: float = 0.0
    _tiles: dict[Square, FieldTile] = field(default_factory=dict)

    def in_circles(self, longitude: Floats, latitude: Floats, vectors: Floats) -> Floats:
        """The answers to the questions, (questions, points)."""

        def shares(points: Indices, kernels: Kernels) -> Floats:
            return in_circles(vectors[points], self.km, kernels)

        return self.answers(longitude, latitude, shares)

    def answers(
        self, longitude: Floats, latitude: Floats, shares: Shares, sizes: Floats | None = None
    ) -> Floats:
        """For places of any shape, whose areas are `sizes` times the circle's."""
        longitude, found = wrap_longitude(longitude), []
        for tile, points in self._leaves(longitude, latitude):
            basis = tile.square.basis(longitude[points], latitude[points], np.float32)
            if not len(tile.near) and sizes is None:
                at_nodes = self.questions(np.exp(tile.far @ _AT_NODES))
                found.append((points, (at_nodes @ _FIT).astype(np.float32) @ basis))
                continue
            rates = np.exp(tile.far.astype(np.float32) @ basis)
            if sizes is not None:
                rates *= sizes[points]
            self._add(rates, points, tile.near, shares)
            found.append((points, self.questions(rates)))
        answers = np.empty((len(found[0][1]), len(longitude)))
        for points, values in found:
            answers[:, points] = values
        return answers

    def _add(
        self, rates: Floats, points: Indices, events: NDArray[np.int32], shares: Shares
    ) -> None:
        if not len(events):
            return
        kernels, table = self.kernels.take(events), self.table[events].T
        step = max(_PAIRS_AT_ONCE // len(events), _X.size)
        for start in range(0, len(points), step):
            rates[:, start : start + step] += (
                table @ shares(points[start : start + step], kernels).T
            )

    def _leaves(self, longitude: Floats, latitude: Floats) -> Iterator[tuple[FieldTile, Indices]]:
        waiting: list[tuple[FieldTile | None, Indices]] = [(None, np.arange(len(longitude)))]
        while waiting:
            parent, points = waiting.pop()
            if parent is not None and not parent.is_split:
                yield parent, points
                continue
            west, south = (-180.0, -90.0) if parent is None else parent.square[:2]
            side = _ROOT if parent is None else parent.square.side / 2
            across, up = (round(360 / side), round(180 / side)) if parent is None else (2, 2)
            column = np.minimum(((longitude[points] - west) / side).astype(np.intp), across - 1)
            row = np.minimum(((latitude[points] - south) / side).astype(np.intp), up - 1)
            numbers = row * across + column
            for number in np.flatnonzero(np.bincount(numbers)).tolist():
                square = Square(
                    west + number % across * side, south + number // across * side, side
                )
                if square not in self._tiles:
                    self._tiles[square] = self._tile(square, parent)
                waiting.append((self._tiles[square], points[numbers == number]))

    def _tile(self, square: Square, parent: FieldTile | None) -> FieldTile:
        degrees = square.degrees(_X, _Y)
        nodes = unit_vectors(*degrees)
        if parent is None:
            events = np.arange(len(self.table), dtype=np.int32)
            rates = np.full((self.table.shape[1], len(nodes)), NO_RATE)
        else:
            events, rates = parent.near, np.exp(parent.far @ parent.square.basis(*degrees))
        centre = unit_vectors(*square.degrees(np.zeros(1), np.zeros(1)))[0]
        radius, kernels = np.arccos((nodes @ centre).min()), self.kernels.take(events)
        distance = np.arccos(np.clip(kernels.vectors @ centre, -1, 1))
        gap = np.maximum(np.abs(distance - self.km / EARTH_RADIUS_KM) - radius, 0)
        least = max(_FAR_RADII * radius, self.clearance / EARTH_RADIUS_KM)
        is_far = gap**2 + kernels.widths**2 >= least**2

        def shares(points: Indices, kernels: Kernels) -> Floats:
            return in_circles(nodes[points], self.km, kernels)

        self._add(rates, np.arange(len(nodes)), events[is_far], shares)
        return FieldTile(square, np.log(rates) @ _FIT, events[~is_far])
