"""The sum over sources as convolutions on a pyramid of lattices, tile by tile."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hazmap._hazard import convolution
from hazmap._hazard.charts import MapSquare, charts_of, grouped
from hazmap._hazard.cubic import interpolation_matrix
from hazmap._hazard.folding import folded_sources
from hazmap._hazard.lattice import MARGIN, TILE_CELLS, TILE_NODES, Band, Deposit, Pyramid
from hazmap._hazard.memo import Memo
from hazmap._hazard.shaking import Shaking
from hazmap._hazard.stencil_store import BandPart, Soils, StencilStore
from hazmap._hazard.tables import LEVELS_AT_ONCE, Request, Singles
from hazmap._seismicity.sources import Floats
from hazmap._sphere import unit_vectors

_Rows = NDArray[np.intp]
# With fewer points than this, in all or to a tile, only the nodes around each are computed.
_FEW_POINTS, _FEW_TO_A_TILE = 32, 2
# Folding pays from this many curves on. A wider stencil, folded, would fill the memory.
_FEWEST_FOLDED, _WIDEST_FOLDED = 3, 27


class Tile(NamedTuple):
    chart: MapSquare
    level: int
    x: int
    y: int

    @property
    def parent(self) -> "Tile":
        return Tile(self.chart, self.level + 1, self.x // 2, self.y // 2)


class Window(NamedTuple):
    """The sources of one deposit that a tile feels in one band. The part's laws are not all 0."""

    part: BandPart
    field: Singles


class LatticeSum:
    """Lattices are fixed on the globe, so a point gets the same rates in any map or list."""

    def __init__(self, deposits: Sequence[Deposit], pyramid: Pyramid, shaking: Shaking) -> None:
        self.deposits, self.pyramid = tuple(deposits), pyramid
        self._stencils = StencilStore(self.deposits, pyramid, shaking)
        self._fields, self._folded, self._tiles = Memo(350), Memo(40), Memo(200)

    def add_to(
        self,
        rates: Singles,
        longitude: Floats,
        latitude: Floats,
        soils: Soils,
        soil: _Rows,
        requests: Sequence[Request],
    ) -> None:
        """Add to `rates`, (requests, points, levels). A point's Vs30 is `soils[soil[point]]`."""
        found = list(self._locate(longitude, latitude))
        # All requests share most of the work on a single point.
        is_sparse = len(soil) < max(_FEW_POINTS, (_FEW_TO_A_TILE + len(requests)) * len(found))
        for tile, rows, position in found:
            if is_sparse:
                for index, chosen in grouped(soil[rows]):
                    values = self._one_by_one(tile, position[:, chosen], soils[index], requests)
                    rates[:, rows[chosen]] += values
            else:
                rates[:, rows] += self._interpolated(tile, position, soils, soil[rows], requests)

    def _locate(self, longitude: Floats, latitude: Floats) -> Iterator[tuple[Tile, _Rows, Floats]]:
        """The finest tile with sources over each point, and the points' positions in it."""
        top = self.pyramid.top
        for chart, rows in charts_of(longitude, latitude, self.pyramid.chart_size):
            km = np.stack(chart.project(unit_vectors(longitude[rows], latitude[rows])))
            x, y = (km / (TILE_CELLS * self.pyramid.finest)).astype(np.intp)
            members: dict[Tile, list[_Rows]] = {}
            is_felt: dict[Tile, bool] = {}
            for key, inside in grouped(x << 16 | y):
                tile = Tile(chart, 0, key >> 16, key & 0xFFFF)
                while tile.level <= top:
                    if tile not in is_felt:
                        is_felt[tile] = next(self._windows(tile), None) is not None
                    if is_felt[tile]:
                        members.setdefault(tile, []).append(inside)
                        break
                    tile = tile.parent
            for tile, parts in members.items():
                inside = np.concatenate(parts)
                corner = TILE_CELLS * np.array([[tile.x], [tile.y]])
                yield tile, rows[inside], km[:, inside] / self.pyramid.spacing(tile.level) - corner

    def _chart_fields(self, chart: MapSquare) -> list[dict[Band, Singles]]:
        def fields(index: int) -> dict[Band, Singles]:
            deposit = self.deposits[index]
            return self._fields.get(
                (chart, index),
                lambda: deposit.fields(chart, self.pyramid, self._stencils.extent(index)),
            )

        # A thread that would wait for another's deposit gets on with the next one.
        indices = range(len(self.deposits))
        ready = {i: fields(i) for i in indices if not self._fields.is_under_way((chart, i))}
        return [ready[index] if index in ready else fields(index) for index in indices]

    def _windows(self, tile: Tile) -> Iterator[Window]:
        x, y = tile.x * TILE_CELLS, tile.y * TILE_CELLS
        for deposit, fields in enumerate(self._chart_fields(tile.chart)):
            for band in (Band(tile.level), Band(tile.level, is_inner=True)):
                if band in fields:
                    radius = self.pyramid.radius(band, self._stencils.extent(deposit))
                    width = TILE_NODES + 2 * radius
                    window = fields[band][:, x : x + width, y : y + width]
                    if laws := np.flatnonzero(window.any(axis=(1, 2))).tolist():
                        yield Window(BandPart(deposit, band, tuple(laws)), window)

    def _node_rates(self, tile: Tile, soils: Soils, request: Request, may_fold: bool) -> Any:
        """Of shape (x, y, soils × levels), on the device."""

        def compute() -> Any:
            if tile.level == self.pyramid.top:
                rates = np.zeros((TILE_NODES, TILE_NODES, len(soils) * LEVELS_AT_ONCE), np.float32)
            else:
                halves = convolution.refinement(tile.x % 2), convolution.refinement(tile.y % 2)
                coarser = self._node_rates(tile.parent, soils, request, may_fold)
                rates = convolution.refine(coarser, *halves)
            alike: list[Window] = []
            others: list[Window] = []
            for window in self._windows(tile):
                (alike if may_fold and self._can_fold(window) else others).append(window)
            if alike:
                sources = self._folded.get(
                    tile, lambda: folded_sources([w.field[w.part.laws,] for w in alike])
                )
                stencils = self._stencils.folded([w.part for w in alike], soils, request)
                rates = convolution.add_product(rates, sources, stencils)
            if others:
                rates = convolution.add_side_by_side(
                    rates, tuple(self._convolved(others, vs30, request) for vs30 in soils)
                )
            return rates

        return self._tiles.get((tile, soils, request, may_fold), compute)

    def _can_fold(self, window: Window) -> bool:
        ruptures = self.deposits[window.part.deposit].earthquakes.ruptures
        return not ruptures.has_strike and window.field.shape[1] <= TILE_NODES + 2 * _WIDEST_FOLDED

    def _convolved(self, windows: Sequence[Window], vs30: float, request: Request) -> Any:
        rates = np.zeros((TILE_NODES, TILE_NODES, LEVELS_AT_ONCE), np.float32)
        for (deposit, band, laws), sources in windows:
            stencils = self._stencils.by_law(deposit, band, vs30, request)
            for law in laws:
                rates = convolution.add_convolution(rates, sources[law], stencils[law])
        return rates

    def _interpolated(
        self, tile: Tile, position: Floats, soils: Soils, soil: _Rows, requests: Sequence[Request]
    ) -> Singles:
        count, step = len(soil), convolution.POINTS_AT_ONCE
        padded = np.zeros((3, count + -count % step), np.float32)
        padded[:2, :count], padded[2, :count] = position, soil
        values = np.empty((len(requests), padded.shape[1], LEVELS_AT_ONCE), np.float32)
        may_fold = len(soils) * len(requests) >= _FEWEST_FOLDED
        for curve, request in zip(values, requests, strict=True):
            nodes = self._node_rates(tile, soils, request, may_fold)
            for first in range(0, count, step):
                batch = slice(first, first + step)
                curve[batch] = convolution.interpolate(nodes, padded[:, batch])
        return values[:, :count]

    def _one_by_one(
        self, tile: Tile, position: Floats, vs30: float, requests: Sequence[Request]
    ) -> Singles:
        """The same sum in another order: interpolate the sources, then weigh them."""
        values = np.zeros((len(requests), position.shape[1], LEVELS_AT_ONCE), np.float32)
        weights = interpolation_matrix(position, np.arange(TILE_NODES) - MARGIN).astype(np.float32)
        while tile.level <= self.pyramid.top:
            for (deposit, band, _), sources in self._windows(tile):
                width = sources.shape[1] - TILE_NODES + 1
                along_x, along_y = _shifted(weights, width)[:, :, None]
                around = along_x @ sources @ along_y.swapaxes(-1, -2)
                for curve, request in zip(values, requests, strict=True):
                    stencil = self._stencils.whole(deposit, band, vs30, request)
                    curve += around.reshape(len(curve), -1) @ stencil.reshape(-1, LEVELS_AT_ONCE)
            halves = [convolution.refinement(tile.x % 2), convolution.refinement(tile.y % 2)]
            weights, tile = weights @ np.stack(halves), tile.parent
        return values


def _shifted(weights: Singles, width: int) -> Singles:
    """Weights on a tile's nodes, (..., nodes), moved by each step of a stencil."""
    shifted = np.zeros((*weights.shape[:-1], width, TILE_NODES + width - 1), np.float32)
    steps = np.arange(width)[:, None]
    shifted[..., steps, steps + np.arange(TILE_NODES)] = weights[..., None, :]
    return shifted
