"""One band of a user's raster, read at points."""

import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hazmap._io.content import damaged
from hazmap._messages import HazmapError
from hazmap._places.crs import Pair, System, coordinate_system

if TYPE_CHECKING:
    from affine import Affine

_SIDE = 1024


@dataclass(frozen=True)
class RasterBand:
    """It holds no open file, so threads can share it. `label` names the file in messages."""

    path: Path
    label: str
    number: int
    name: str
    unit: str
    shape: tuple[int, int]
    transform: "Affine"
    system: System
    simulated: bool

    def centres(self, rows: ArrayLike, columns: ArrayLike) -> Pair:
        """Longitude and latitude of the middle of cells."""
        return self.system.to_degrees(
            *_applied(self.transform, np.add(columns, 0.5), np.add(rows, 0.5))
        )

    def position(self, longitude: ArrayLike, latitude: ArrayLike) -> Pair:
        """Rows and columns from the raster's corner, with their fractions; NaN outside it."""
        x, y = self.system.from_degrees(longitude, latitude)
        height, width = self.shape
        if self.system.is_geographic:
            west = _applied(self.transform, [0, 0, width, width], [0, height] * 2)[0].min()
            x = x - 360 * np.floor((x - west + 1e-9) / 360)
        # A point on the edge between two cells always goes to the same one.
        column, row = np.round(_applied(~self.transform, x, y), 6)
        inside = (row >= 0) & (row <= height) & (column >= 0) & (column <= width)
        return np.where(inside, row, np.nan), np.where(inside, column, np.nan)

    def at(self, longitude: ArrayLike, latitude: ArrayLike) -> NDArray[np.float64]:
        """The value of the cell that holds each point; NaN outside, or where there is none."""
        return self.cells(*self.position(longitude, latitude))

    def cells(self, rows: NDArray[Any], columns: NDArray[Any]) -> NDArray[np.float64]:
        """Values with the band's scale and offset. Only windows around the cells are read."""
        values = np.full(rows.shape, np.nan)
        inside = np.isfinite(rows)
        if not inside.any():
            return values
        row = np.clip(rows[inside], 0, self.shape[0] - 1).astype(np.int64)
        column = np.clip(columns[inside], 0, self.shape[1] - 1).astype(np.int64)
        found = np.empty(len(row))
        with _opened(self.path, self.label) as raster:
            # A window takes whole strips, or each would be unpacked many times.
            width = max(raster.block_shapes[self.number - 1][1], _SIDE)
            window = row // max(_SIDE**2 // width, 1) * self.shape[1] + column // width
            order = np.argsort(window, kind="stable")
            for part in np.split(order, np.flatnonzero(np.diff(window[order])) + 1):
                r, c = row[part], column[part]
                edges = (r.min(), r.max() + 1), (c.min(), c.max() + 1)
                block = raster.read(self.number, window=edges, masked=True)
                found[part] = block[r - r.min(), c - c.min()].astype(np.float64).filled(np.nan)
            found = found * raster.scales[self.number - 1] + raster.offsets[self.number - 1]
        values[inside] = np.where(np.isfinite(found), found, np.nan)
        return values


def bands_of(path: str | os.PathLike[str], label: str) -> list[RasterBand]:
    """The bands of a raster that says where on the Earth it lies."""
    file = Path(os.path.expanduser(path)).resolve()  # noqa: PTH111
    if not file.is_file():
        raise HazmapError(f"{label}: there is no such file. Check the path.")
    with warnings.catch_warnings(action="ignore"), _opened(file, label) as raster:
        if not raster.count:
            raise HazmapError(f"{label} holds several rasters. Export one of them as a GeoTIFF.")
        if raster.transform.is_identity or raster.transform.is_degenerate:
            raise HazmapError(f"{label} is not georeferenced. Export it from a GIS as a GeoTIFF.")
        if not raster.crs:
            raise HazmapError(
                f"{label} has no coordinate system (CRS). Assign one in your GIS, or with "
                "gdal_translate -a_srs; longitude and latitude are EPSG:4326."
            )
        if raster.colorinterp[0].name == "red":
            raise HazmapError(f"{label} is a colour picture. Give the raster of its values.")
        layout = raster.shape, raster.transform, coordinate_system(raster.crs, label)
        simulated = raster.tags().get("hazmap_simulated") == "true"
        described = zip(raster.indexes, raster.descriptions, raster.units, strict=True)
        return [
            RasterBand(file, label, n, name or "", unit or "", *layout, simulated)
            for n, name, unit in described
        ]


@contextmanager
def _opened(path: Path, label: str) -> Iterator[Any]:
    import rasterio
    from rasterio._err import CPLE_BaseError

    try:
        with rasterio.Env(GDAL_CACHEMAX=64 << 20), rasterio.open(path) as raster:
            yield raster
    except (rasterio.errors.RasterioError, CPLE_BaseError) as error:
        cause = str(error.__cause__ or error).replace(f"'{path}'", "")
        raise damaged(label, "raster", cause) from error


def _applied(transform: "Affine", x: ArrayLike, y: ArrayLike) -> Pair:
    x, y = np.asarray(x, np.float64), np.asarray(y, np.float64)
    a, b, c, d, e, f = transform[:6]
    return a * x + b * y + c, d * x + e * y + f
