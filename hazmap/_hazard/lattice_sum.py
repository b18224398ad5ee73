"""The sum over sources as convolutions on a pyramid of lattices, tile by tile."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from numpy.typing import NDArray

from hazmap._hazard import convolution
from hazmap._hazard.charts import Chart, charts_of, grouped
from hazmap._hazard.cubic import interpolation_matrix
from hazmap._hazard.lattice import MARGIN, TILE_CELLS, TILE_NODES, Band, Deposit, Pyramid
from hazmap._hazard.memo import Memo
from hazmap._hazard.shaking import Shaking
from hazmap._hazard.stencils import band_stencil, coarsened
from hazmap._hazard.tables import LEVELS_AT_ONCE, Request, Singles
from hazmap._seismicity.sources import Floats
from hazmap._sphere import unit_vectors

_Rows = NDArray[np.intp]
# With fewer points than this, in all or to a tile, only the nodes around each are computed.
_FEW_POINTS, _FEW_TO_A_TILE = 32, 3


class Tile(NamedTuple):
    chart: Chart
    level: int
    x: int
    y: int

    @property
    def parent(self) -> "Tile":
        return Tile(self.chart, self.level + 1, self.x // 2, self.y // 2)


class Window(NamedTuple):
    """The sources of one deposit that a tile feels in one band. `laws` are those not all zero."""

    deposit: int
    band: Band
    laws: list[int]
    field: Singles


@dataclass(frozen=True, eq=False)
class LatticeSum:
    """Lattices are fixed on the globe, so a point gets the same rates in any map or list."""

    deposits: tuple[Deposit, ...]
    pyramid: Pyramid
    shaking: Shaking
    _fields: Memo = field(default_factory=lambda: Memo(350))
    _stencils: Memo = field(default_factory=lambda: Memo(400))
    _tiles: Memo = field(default_factory=lambda: Memo(150))

    def add_to(
        self,
        rates: Singles,
        longitude: Floats,
        latitude: Floats,
        soils: Sequence[float],
        soil: _Rows,
        requests: Sequence[Request],
    ) -> None:
        """Add to `rates`, (requests, points, levels). A point's Vs30 is `soils[soil[point]]`."""
        found = list(self._locate(longitude, latitude))
        is_sparse = len(soil) < max(_FEW_POINTS, _FEW_TO_A_TILE * len(found))
        for tile, rows, position in found:
            for index, chosen in grouped(soil[rows]):
                values = self._one_by_one if is_sparse else self._interpolated
                rates[:, rows[chosen]] += values(tile, position[:, chosen], soils[index], requests)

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

    def _chart_fields(self, chart: Chart) -> list[dict[Band, Singles]]:
        def fields(index: int) -> dict[Band, Singles]:
            deposit = self.deposits[index]
            return self._fields.get(
                (chart, index),
                lambda: deposit.fields(chart, self.pyramid, self._extent(index)),
            )

        # A thread that would wait for another's deposit gets on with the next one.
        for index in range(len(self.deposits)):
            if not self._fields.is_under_way((chart, index)):
                fields(index)
        return [fields(index) for index in range(len(self.deposits))]

    def _extent(self, deposit: int) -> float:
        earthquakes = self.deposits[deposit].earthquakes
        return self._stencils.get(deposit, lambda: earthquakes.extent(self.shaking))

    def _windows(self, tile: Tile) -> Iterator[Window]:
        x, y = tile.x * TILE_CELLS, tile.y * TILE_CELLS
        for deposit, fields in enumerate(self._chart_fields(tile.chart)):
            for band in (Band(tile.level), Band(tile.level, is_inner=True)):
                if band in fields:
                    width = TILE_NODES + 2 * self.pyramid.radius(band, self._extent(deposit))
                    window = fields[band][:, x : x + width, y : y + width]
                    if laws := np.flatnonzero(window.any(axis=(1, 2))).tolist():
                        yield Window(deposit, band, laws, window)

    def _stencil(self, deposit: int, band: Band, vs30: float, request: Request) -> Singles:
        earthquakes, extent = self.deposits[deposit].earthquakes, self._extent(deposit)

        def compute() -> Singles:
            if band.is_inner:
                radius = self.pyramid.radius(band, extent)
                finer = [self._stencil(deposit, Band(k), vs30, request) for k in range(band.level)]
                return np.sum(
                    [coarsened(each, band.level - k, radius) for k, each in enumerate(finer)], 0
                )
            tables = self._stencils.get(
                (deposit, vs30, request), lambda: earthquakes.tables(self.shaking, request, vs30)
            )
            return band_stencil(tables, self.pyramid, band.level, extent)

        return self._stencils.get((deposit, band, vs30, request), compute)

    def _node_rates(self, tile: Tile, vs30: float, request: Request) -> Any:
        """Of shape (x, y, levels), on the device."""

        def on_device(window: Window) -> list[Any]:
            key = window.deposit, window.band, vs30, request
            return self._stencils.get(
                ("device", *key), lambda: [jnp.asarray(law) for law in self._stencil(*key)]
            )

        def compute() -> Any:
            if tile.level == self.pyramid.top:
                rates = np.zeros((TILE_NODES, TILE_NODES, LEVELS_AT_ONCE), np.float32)
            else:
                halves = convolution.refinement(tile.x % 2), convolution.refinement(tile.y % 2)
                rates = convolution.refine(self._node_rates(tile.parent, vs30, request), *halves)
            for window in self._windows(tile):
                stencils = on_device(window)
                for law in window.laws:
                    rates = convolution.add_convolution(rates, window.field[law], stencils[law])
            return rates

        return self._tiles.get((tile, vs30, request), compute)

    def _interpolated(
        self, tile: Tile, position: Floats, vs30: float, requests: Sequence[Request]
    ) -> Singles:
        count, step = position.shape[1], convolution.POINTS_AT_ONCE
        padded = np.zeros((2, count + -count % step), np.float32)
        padded[:, :count] = position
        values = np.empty((len(requests), padded.shape[1], LEVELS_AT_ONCE), np.float32)
        for curve, request in zip(values, requests, strict=True):
            nodes = self._node_rates(tile, vs30, request)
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
            for window in self._windows(tile):
                width = window.field.shape[1] - TILE_NODES + 1
                along_x, along_y = _shifted(weights, width)[:, :, None]
                around = along_x @ window.field @ along_y.swapaxes(-1, -2)
                for curve, request in zip(values, requests, strict=True):
                    stencil = self._stencil(window.deposit, window.band, vs30, request)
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
