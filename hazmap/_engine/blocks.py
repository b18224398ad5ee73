"""Places cut into blocks: the unit of work, of storage and of resuming."""

import functools
import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from hazmap._columns import STATUS, Status
from hazmap._engine.task import Task
from hazmap._places.block import SiteBlock, SiteProperty
from hazmap._places.tiles import hilbert_order
from hazmap._sphere import wrap_longitude

_Degrees = NDArray[np.float64]
# Small maps get small blocks, so that every core has several.
_SMALL_MAP = 200_000
_SITE_BITS = 16


class Lattice(Protocol):
    """Points in rows and columns. A `Grid` is one."""

    @property
    def shape(self) -> tuple[int, int]: ...

    def centres(self, rows: slice, columns: slice) -> tuple[_Degrees, _Degrees]:
        """Longitudes and latitudes; NaN where nothing is to be computed."""


@dataclass(frozen=True)
class PointList:
    """Sites, as a lattice of one column."""

    longitude: _Degrees
    latitude: _Degrees

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.longitude), 1

    def centres(self, rows: slice, columns: slice) -> tuple[_Degrees, _Degrees]:
        return self.longitude[rows, None], self.latitude[rows, None]


@dataclass(frozen=True, eq=False)
class SiteModel:
    """A lattice, and where its points' own properties come from."""

    lattice: Lattice
    vs30: SiteProperty | None = None

    def block(self, number: int) -> tuple[SiteBlock, NDArray[np.intp], tuple[int, ...]]:
        """A block's points along a Hilbert curve, their places in it row by row, and its shape."""
        window = Blocking(self.lattice.shape).window(number)
        longitude, latitude = self.lattice.centres(*window)
        shape = longitude.shape
        longitude, latitude = longitude.ravel(), latitude.ravel()
        order = _site_order(longitude, latitude) if shape[1] == 1 else _cell_order(shape)
        order = order[np.isfinite(longitude + latitude)[order]]
        longitude, latitude = longitude[order], latitude[order]

        def at_points(source: SiteProperty | None) -> NDArray[np.float64] | None:
            if source is None or not len(order):
                return None
            if callable(source):
                return np.asarray(source(longitude, latitude), np.float64)
            if np.ndim(source) == 0:
                return np.full(len(order), source, np.float64)
            return np.reshape(source, self.lattice.shape)[window].ravel()[order].astype(np.float64)

        return SiteBlock(longitude, latitude, at_points(self.vs30)), order, shape


@dataclass(frozen=True)
class Blocking:
    """How a lattice of this shape is cut. Blocks are numbered row by row."""

    shape: tuple[int, int]

    @functools.cached_property
    def block_shape(self) -> tuple[int, int]:
        rows, columns = self.shape
        side = 64 if rows * columns < _SMALL_MAP else 128
        width = min(columns, max(side, side * side // rows))
        return min(rows, side * side // width), width

    @property
    def across(self) -> int:
        return -(-self.shape[1] // self.block_shape[1])

    def __len__(self) -> int:
        return self.across * -(-self.shape[0] // self.block_shape[0])

    def window(self, block: int) -> tuple[slice, slice]:
        """The block's rows and columns."""
        rows, columns = (
            slice(index * step, min((index + 1) * step, size))
            for index, step, size in zip(
                divmod(block, self.across), self.block_shape, self.shape, strict=True
            )
        )
        return rows, columns


@functools.cache
def _cell_order(shape: tuple[int, int]) -> NDArray[np.intp]:
    row, column = np.indices(shape).reshape(2, -1)
    return hilbert_order(column, row, (max(shape) - 1).bit_length())


def _site_order(longitude: _Degrees, latitude: _Degrees) -> NDArray[np.intp]:
    per_degree = (2**_SITE_BITS - 1) / 360
    x, y = (wrap_longitude(longitude) + 180) * per_degree, (latitude + 90) * per_degree
    return hilbert_order(np.nan_to_num(x), np.nan_to_num(y), _SITE_BITS)


def compute_block(task: Task, places: SiteModel, block: int, budget: int) -> NDArray[np.float32]:
    """The task's values in one block, shape (columns of the result, rows, columns)."""
    sites, order, shape = places.block(block)
    values = np.full((len(task.columns), math.prod(shape)), np.nan, dtype=np.float32)
    if sites.vs30 is not None:
        known = np.isfinite(sites.vs30)
        values[task.columns.index(STATUS), order[~known]] = Status.NO_VS30
        sites, order = sites[known], order[known]
    if len(order):
        computed = task(sites, budget)
        for row, column in zip(values, task.columns, strict=True):
            row[order] = computed[column.name]
    return values.reshape(-1, *shape)
