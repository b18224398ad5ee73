"""Epicentres whose rates are spread by a kernel, laid on a pyramid of lattices.

The kernel h²/(πu²), with u = r² + h², has a narrow peak and a tail without end. Softened inside
u = a², it is smooth on a lattice of a/3.5. So it is a sum of differences between ever softer
kernels, each of which reaches only a few nodes of its own lattice.
"""

import functools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hazmap._hazard.basis import few_laws
from hazmap._hazard.charts import MapSquare, grouped
from hazmap._hazard.cubic import interpolation_matrix
from hazmap._hazard.lattice import Band, Pyramid
from hazmap._hazard.tables import Earthquakes, Singles
from hazmap._seismicity.sources import Floats, PointSources
from hazmap._sphere import EARTH_RADIUS_KM, unit_vectors

_TOLERANCE = 3e-3
_LEVELS = (0, 2, 4, 6)
_SOFTENING_CELLS = 3.5
_BLOCK = 32
_PAIRS_AT_ONCE = 2**16


@dataclass(frozen=True, eq=False)
class SpreadDeposit:
    """`strengths`, of shape (events, laws), is how much of each law an event has, times h²/π."""

    earthquakes: Earthquakes
    vectors: Floats
    squared_widths: Singles
    strengths: Singles

    @classmethod
    def of(cls, points: PointSources) -> "SpreadDeposit":
        assert points.widths is not None
        amounts, laws = few_laws(points.rates, points.magnitudes, _TOLERANCE)
        return cls(
            Earthquakes(points.ruptures, points.magnitudes, laws),
            unit_vectors(points.longitude, points.latitude),
            np.square(points.widths, dtype=np.float32),
            (amounts * points.widths[:, None] ** 2 / np.pi).astype(np.float32),
        )

    def fields(self, chart: MapSquare, pyramid: Pyramid, extent: float) -> dict[Band, Singles]:
        fields: dict[Band, Singles] = {}
        nodes_of = functools.cache(lambda band: pyramid.nodes(band, extent))

        def add(band: Band, corner: tuple[int, int], patch: Singles) -> None:
            nodes = nodes_of(band)
            x, y = (first - nodes.start for first in corner)
            if min(x, y) > -patch.shape[1] and max(x, y) < len(nodes):
                if band not in fields:
                    fields[band] = np.zeros((len(patch), len(nodes), len(nodes)), np.float32)
                target = fields[band][:, max(x, 0) : x + patch.shape[1]]
                target = target[:, :, max(y, 0) : y + patch.shape[1]]
                target += patch[:, max(-x, 0) :, max(-y, 0) :][
                    :, : target.shape[1], : target.shape[2]
                ]

        for level, (x, y), patch in self._patches(chart, pyramid, extent):
            if level:
                add(Band(level, is_inner=True), (x, y), patch)
            add(Band(level), (x, y), patch)
            for steps in range(1, pyramid.top - level + 1):
                share = _block_shares(steps)
                corner = (x >> steps) - 1, (y >> steps) - 1
                add(Band(level + steps), corner, share.T @ patch @ share)
        return fields

    def _patches(
        self, chart: MapSquare, pyramid: Pyramid, extent: float
    ) -> Iterator[tuple[int, tuple[int, int], Singles]]:
        """Each part of the kernel as squares of nodes: their level, first node and rates."""
        position = np.stack(chart.project(self.vectors)).astype(np.float32)
        softening = [_SOFTENING_CELLS * pyramid.spacing(level) for level in _LEVELS[1:]]
        top = np.array(pyramid.nodes(Band(pyramid.top), extent))
        for level, inner, outer in zip(_LEVELS, [0, *softening], [*softening, None], strict=True):
            spacing = pyramid.spacing(level)
            if outer is not None and level < pyramid.top:
                span = -extent - 2 * pyramid.spacing(pyramid.top)
                for block, events in self._blocks(position, spacing, outer, span, chart.size):
                    x, y = ((_BLOCK * index + np.arange(_BLOCK)) * spacing for index in block)
                    density = self._density(position, events, x, y, inner, outer)
                    yield level, (_BLOCK * block[0], _BLOCK * block[1]), density * spacing**2
                continue
            wanted = top * pyramid.spacing(pyramid.top) / spacing
            nodes = np.arange(math.floor(wanted[0]) - 1, math.floor(wanted[-1]) + 3)
            km = nodes * spacing
            if outer is None:
                density = self._tail(chart, km, inner)
            else:
                outside = np.maximum(np.maximum(km[0] - position, position - km[-1]), 0)
                events = np.flatnonzero((outside**2).sum(axis=0) + self.squared_widths < outer**2)
                density = self._density(position, events, km, km, inner, outer)
            refine = interpolation_matrix(wanted, nodes).astype(np.float32)
            refine *= pyramid.spacing(pyramid.top)
            yield pyramid.top, (int(top[0]), int(top[0])), refine @ density @ refine.T

    def _blocks(
        self, position: Singles, spacing: float, outer: float, first_km: float, size: float
    ) -> Iterator[tuple[tuple[int, int], NDArray[np.intp]]]:
        """The blocks of nodes that a part of the kernel reaches, each with its events."""
        radius = np.sqrt(np.maximum(outer**2 - self.squared_widths, 0))
        inside = np.abs(position - size / 2).max(axis=0) < size / 2 - first_km + radius
        events = np.flatnonzero(inside & (radius > 0))
        side = _BLOCK * spacing
        # A kernel is narrower than a block, so it touches two of them at most along each axis.
        low, high = (
            np.floor((position[:, events] + sign * radius[events]) / side).astype(np.intp) + 512
            for sign in (-1, 1)
        )
        keys = np.stack([x[0] * 1024 + y[1] for x in (low, high) for y in (low, high)])
        is_wide = high > low
        is_new = np.stack([np.ones(len(events), bool), is_wide[1], is_wide[0], is_wide.all(axis=0)])
        members = np.broadcast_to(events, keys.shape)[is_new]
        for key, rows in grouped(keys[is_new]):
            yield (key // 1024 - 512, key % 1024 - 512), members[rows]

    def _density(
        self,
        position: Singles,
        events: NDArray[np.intp],
        x: NDArray[Any],
        y: NDArray[Any],
        inner: float,
        outer: float,
    ) -> Singles:
        """Rates in a square km, (laws, x, y), of the part between two softenings."""
        total = np.zeros((self.strengths.shape[1], len(x) * len(y)), np.float32)
        for rows in _runs(events, total.shape[1]):
            east = np.square(x.astype(np.float32) - position[0, rows, None])
            north = np.square(y.astype(np.float32) - position[1, rows, None])
            u = (east + self.squared_widths[rows, None])[:, :, None] + north[:, None]
            u = np.minimum(u, outer**2, out=u).reshape(len(rows), -1)
            part = _softened(u, inner)
            part -= outer**-4
            part -= _rise(u, outer)
            part *= u < outer**2
            total += self.strengths[rows].T @ part
        return total.reshape(-1, len(x), len(y))

    def _tail(self, chart: MapSquare, km: Floats, inner: float) -> Singles:
        """The softest part. It goes round the globe, so distances are chords."""
        nodes = chart.vectors(*np.meshgrid(km, km, indexing="ij")).reshape(-1, 3)
        scale = 2 * EARTH_RADIUS_KM**2
        towards = (-scale * nodes.T).astype(np.float32)
        total = np.zeros((self.strengths.shape[1], len(nodes)), np.float32)
        for rows in _runs(np.arange(len(self.vectors)), len(nodes)):
            u = self.vectors[rows].astype(np.float32) @ towards
            u += scale + self.squared_widths[rows, None]
            total += self.strengths[rows].T @ _softened(u, inner)
        return total.reshape(-1, len(km), len(km))


def _runs(events: NDArray[np.intp], nodes: int) -> Iterator[NDArray[np.intp]]:
    """The events, as many at a time as fit the processor's cache."""
    step = max(_PAIRS_AT_ONCE // nodes, 1)
    return (events[first : first + step] for first in range(0, len(events), step))


def _rise(u: Singles, a: float) -> Singles:
    """1/u² − 1/a⁴ to third order around u = a². It works in place, since a map spends long here."""
    t = u * -(a**-2)
    t += 1
    rise = t * (4 / a**4)
    for coefficient in (3, 2):
        rise += coefficient / a**4
        rise *= t
    return rise


def _softened(u: Singles, a: float) -> Singles:
    exact = np.square(u)
    np.reciprocal(exact, out=exact)
    if a:
        # Few pairs of an event and a node are this close.
        near = np.flatnonzero(u < a**2)
        exact.ravel()[near] = _rise(u.ravel()[near], a) + a**-4
    return exact


@functools.cache
def _block_shares(steps: int) -> Singles:
    """From a block's nodes to those of a lattice `steps` levels coarser, from node −1 on."""
    coarse = np.arange(-1, (_BLOCK >> steps) + 2)
    return interpolation_matrix(np.arange(_BLOCK) / 2**steps, coarse).astype(np.float32)
