"""Maps smoothed by a Gaussian kernel of true distance on the sphere.

Cells count by their area. A cell with no value lends none and gets none.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from hazmap._columns import Column
from hazmap._engine.blocks import Blocking
from hazmap._engine.store import BlockStore
from hazmap._messages import HazmapError
from hazmap._places.grid import Grid
from hazmap._sphere import EARTH_RADIUS_KM, chord_to_km, unit_vectors

_Floats = NDArray[np.floating[Any]]
# The kernel ends this many standard deviations out.
_REACH = 4.0
_MOST_MARGIN = 2000
# A patch of a projected grid shares one kernel while its scale varies by less than this.
_SCALE_TOLERANCE = 0.005


@dataclass(frozen=True)
class Margined:
    """A grid with the cells around it that its smoothing needs, and with no clip.

    `circle` is the count of columns around the Earth, where the margins would meet.
    """

    grid: Grid
    width: float
    rows: int
    columns: int
    circle: int | None

    @property
    def shape(self) -> tuple[int, int]:
        rows, columns = self.grid.shape
        return rows + 2 * self.rows, self.circle or columns + 2 * self.columns

    @property
    def left(self) -> int:
        """The column at which the grid itself begins."""
        return 0 if self.circle else self.columns

    def centres(self, rows: slice, columns: slice) -> tuple[NDArray[Any], NDArray[Any]]:
        return self.grid.centres(_moved(rows, -self.rows), _moved(columns, -self.left), clip=False)


def _moved(part: slice, by: int) -> slice:
    return slice(part.start + by, part.stop + by)


def with_margin(grid: Grid, width: float) -> Margined:
    """The cells to compute for a kernel whose standard deviation is `width` km."""
    circle = None
    if grid.is_geographic:
        across, down = grid.transform.a, -grid.transform.e
        reach = _REACH * width / EARTH_RADIUS_KM
        highest = math.radians(max(abs(grid.bounds[1]), abs(grid.bounds[3])))
        over_pole = highest + reach >= math.pi / 2
        sideways = math.pi if over_pole else math.asin(math.sin(reach) / math.cos(highest))
        rows = math.ceil(math.degrees(reach) / down)
        columns = math.floor(math.degrees(sideways) / across) + (not over_pole)
        around = round(360 / across)
        if math.isclose(around * across, 360) and grid.shape[1] + 2 * columns >= around:
            circle = around
    else:
        rows, columns = _projected_margin(grid, width)
    if rows > _MOST_MARGIN or (columns > _MOST_MARGIN and not grid.is_geographic):
        raise HazmapError(
            f"--smooth {width:g} would reach over more than {_MOST_MARGIN:,} cells. Use a smaller "
            "width or a larger --cell."
        )
    return Margined(grid, width, rows, columns, circle)


def _steps(grid: Grid, row: int, column: int) -> _Floats:
    """The vectors, in km, from a cell to the next row and to the next column: (2, 3)."""
    around = slice(row - 1, row + 2), slice(column - 1, column + 2)
    at = unit_vectors(*grid.centres(*around, clip=False)) * EARTH_RADIUS_KM
    both_ways = np.diff([at[:, 1], at[1]], axis=1)
    # At the edge of a projection's domain only one side exists.
    known = np.isfinite(both_ways)
    return np.where(known, both_ways, 0).sum(axis=1) / np.maximum(known.sum(axis=1), 1)


def _projected_margin(grid: Grid, width: float) -> tuple[int, int]:
    rows, columns = (np.unique(np.linspace(0, size - 1, 9).astype(int)) for size in grid.shape)
    steps = np.array([_steps(grid, row, column) for row in rows for column in columns])
    cells_per_km = np.linalg.norm(np.linalg.pinv(steps), axis=1).max(axis=0)
    down, across = np.ceil(_REACH * width * cells_per_km).astype(int).tolist()
    return down, across


def _kernel(chord: _Floats, width: float) -> _Floats:
    spread = chord_to_km(chord) / width
    return np.where(spread <= _REACH, np.exp(-(spread**2) / 2), 0.0)


def _along_parallels(margined: Margined, rows: slice, layers: _Floats) -> _Floats:
    """Weighted sums on a grid in degrees, where one kernel serves a whole pair of rows."""
    grid, side = margined.grid, margined.columns
    indices = np.arange(rows.start - margined.rows, rows.stop + margined.rows)
    latitude = np.radians(grid.transform.f + (indices + 0.5) * grid.transform.e)
    cosine = np.maximum(np.cos(latitude), 0.0)
    length = margined.circle or fft.next_fast_len(layers.shape[-1], real=True)
    side = min(side, length // 2)
    apart = np.sin(np.radians(grid.transform.a) * np.arange(side + 1) / 2) ** 2
    spectra = fft.rfft(layers * cosine[:, None], length)
    sums = np.empty((len(layers), rows.stop - rows.start, length))
    for row in range(sums.shape[1]):
        near, own = slice(row, row + 2 * margined.rows + 1), row + margined.rows
        north = np.sin((latitude[near] - latitude[own]) / 2) ** 2
        east = (cosine[near] * cosine[own])[:, None] * apart
        half = _kernel(2 * np.sqrt(north[:, None] + east), margined.width)
        kernel = np.zeros((len(half), length))
        kernel[:, np.arange(-side, side + 1)] = np.hstack([half[:, :0:-1], half])
        mixed = np.einsum("lrf,rf->lf", spectra[:, near], fft.rfft(kernel).real)
        sums[:, row] = fft.irfft(mixed, length)
    return sums[..., margined.left : margined.left + grid.shape[1]]


def _in_patches(margined: Margined, rows: slice, layers: _Floats) -> _Floats:
    """Weighted sums on a projected grid, patch by patch, each with its own scale."""
    grid, down, across = margined.grid, margined.rows, margined.columns
    sums = np.empty((len(layers), rows.stop - rows.start, grid.shape[1]))
    for top, bottom, left, right in _patches(grid, rows.start, rows.stop, 0, grid.shape[1]):
        row, column = (top + bottom) // 2, (left + right) // 2
        around = slice(row - down, row + down + 1), slice(column - across, column + across + 1)
        at = unit_vectors(*grid.centres(*around, clip=False))
        area = np.linalg.norm(np.cross(*np.gradient(at, axis=(0, 1))), axis=-1)
        area = np.where(np.isfinite(area), area / (np.fmax.reduce(area, axis=None) or 1), 1.0)
        chord = np.linalg.norm(at - at[down, across], axis=-1)
        kernel = np.nan_to_num(_kernel(chord, margined.width) * area)
        top, bottom = top - rows.start, bottom - rows.start
        source = layers[:, top : bottom + 2 * down, left : right + 2 * across]
        shape = [fft.next_fast_len(size, real=True) for size in source.shape[1:]]
        mixed = fft.irfft2(fft.rfft2(source, shape) * fft.rfft2(kernel, shape).conj(), shape)
        sums[:, top:bottom, left:right] = mixed[:, : bottom - top, : right - left]
    return sums


def _patches(
    grid: Grid, top: int, bottom: int, left: int, right: int
) -> Iterator[tuple[int, int, int, int]]:
    rows, columns = {top, (top + bottom) // 2, bottom - 1}, {left, (left + right) // 2, right - 1}
    steps = np.array([[_steps(grid, row, column) for column in columns] for row in rows])
    metrics = np.einsum("rcik,rcjk->rcij", steps, steps)
    lengths = np.sqrt(np.einsum("rcii->rci", metrics).max(axis=(0, 1)))
    metrics /= np.maximum(np.outer(lengths, lengths), np.finfo(float).tiny)
    down, across = (np.ptp(metrics, axis=axis).max() for axis in (0, 1))
    # A metric is a squared scale, so it varies twice as much.
    if down + across <= 2 * _SCALE_TOLERANCE:
        yield top, bottom, left, right
    elif down >= across:
        yield from _patches(grid, top, (top + bottom) // 2, left, right)
        yield from _patches(grid, (top + bottom) // 2, bottom, left, right)
    else:
        yield from _patches(grid, top, bottom, left, (left + right) // 2)
        yield from _patches(grid, top, bottom, (left + right) // 2, right)


def smoothed(rough: BlockStore, margined: Margined, columns: Sequence[Column]) -> BlockStore:
    """The grid's own cells: motions smoothed in lg units, deviations and chances as they are.

    The columns that describe the catalog at a cell are not smoothed.
    """
    grid, layout = margined.grid, Blocking(margined.grid.shape)
    store = BlockStore(rough.names, layout)
    forecasts = [c for c in columns if c.kind == "value" and c.statistic != "data"]
    convolve: Callable[..., _Floats] = _along_parallels if grid.is_geographic else _in_patches
    own = slice(margined.left, margined.left + grid.shape[1])
    for first in range(0, len(layout), layout.across):
        rows = layout.window(first)[0]
        top, bottom = rows.start + margined.rows, rows.stop + margined.rows
        strip = {name: rough.read_rows(name, top, bottom)[:, own] for name in rough.names}
        near = [rough.read_rows(c.name, rows.start, bottom + margined.rows) for c in forecasts]
        known = np.isfinite(near[0])
        layers = [
            np.log(v) if c.is_ground_motion else v for c, v in zip(forecasts, near, strict=True)
        ]
        weight, *sums = convolve(
            margined, rows, np.where(known, [known, *layers], 0.0).astype(float)
        )
        for column, total in zip(forecasts, sums, strict=True):
            mean = total / np.where(np.isfinite(strip[column.name]), weight, np.nan)
            highest = 1 if column.unit == "probability" else None
            strip[column.name] = (
                np.exp(mean) if column.is_ground_motion else np.clip(mean, 0, highest)
            )
        outside = np.isnan(grid.centres(rows)[0])
        values = np.where(outside, np.nan, list(strip.values())).astype(np.float32)
        for block in range(first, first + layout.across):
            store.write_block(block, values[..., layout.window(block)[1]])
    return store
