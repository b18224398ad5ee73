"""A map to compare: the bands of a raster or the columns of a table of points."""

import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hazmap._compare.meaning import MapMeaning, is_own_value
from hazmap._io.content import shortened
from hazmap._io.names import key, unique, words
from hazmap._io.source import Source
from hazmap._messages import HazmapError, note
from hazmap._output.result import Result
from hazmap._places.band import RasterBand, bands_of
from hazmap._places.crs import coordinate_system
from hazmap._places.identity import some
from hazmap._places.sites import Sites
from hazmap._sphere import chord_to_km, unit_vectors

Floats = NDArray[np.float64]

_RASTERS = (".tif", ".tiff", ".vrt", ".img", ".asc", ".nc", ".grd", ".bil", ".flt", ".jp2", ".png")
_NO_VALUES = {
    *("x", "y", "easting", "northing", "lon", "lat", "long", "lng", "longitude", "latitude"),
    *("id", "fid", "objectid", "no", "nr", "index", "code", "node", "site", "rownames"),
    *("depth", "elevation", "vs30", "status"),
}


@dataclass(frozen=True, eq=False)
class PointValues:
    sites: Sites
    values: Floats

    @cached_property
    def tree(self) -> Any:
        from scipy.spatial import KDTree

        return KDTree(unit_vectors(self.sites.longitude, self.sites.latitude))

    @cached_property
    def spacing(self) -> float | None:
        """The longer side of a cell in km, if the points lie on a lattice."""
        if len(self.sites) < 9:
            return None
        some_points = self.tree.data[:: len(self.sites) // 2000 + 1]
        km = chord_to_km(self.tree.query(some_points, k=5)[0][:, 1:])
        # Away from the rim, a lattice's node has neighbours at equal distances on either side.
        is_even = np.mean(km[:, 1] < 1.05 * km[:, 0]) > 0.6
        sides = [len(np.unique(axis)) for axis in (self.sites.longitude, self.sites.latitude)]
        is_full = min(sides) > 2 and sides[0] * sides[1] == len(self.sites)
        if min(sides) < 2 or not (is_even or is_full) or np.median(km[:, 0]) == 0:
            return None
        return float(np.quantile(km[:, 3], 0.2))


@dataclass(frozen=True, eq=False)
class _HeldBand(RasterBand):
    """A column of a result that is in no file."""

    values: NDArray[Any]

    def cells(self, rows: NDArray[Any], columns: NDArray[Any]) -> Floats:
        row, column = (
            np.minimum(np.nan_to_num(index), length - 1).astype(np.intp)
            for index, length in zip((rows, columns), self.shape, strict=True)
        )
        return np.where(np.isnan(rows), np.nan, self.values[row, column].astype(np.float64))


@dataclass(frozen=True)
class Map:
    """One column of a `MapFile`."""

    label: str
    column: str
    meaning: MapMeaning
    layer: RasterBand | PointValues


@dataclass(frozen=True)
class MapFile:
    """`usual` is the column that can be taken unasked, if there is one."""

    label: str
    columns: list[str]
    usual: str | None
    read: Callable[[int], tuple[RasterBand | PointValues, str]]
    sources: tuple[Source, ...] = ()
    is_raster: bool = False
    simulated: bool = False

    def named(self, asked: str | int, option: str) -> str:
        """The column with this name or, in a raster, this number."""
        text = str(asked)
        for same in (str, str.casefold):
            for name in self.columns:
                if same(name) == same(text):
                    return name
        if self.is_raster and text.isdecimal() and 1 <= int(text) <= len(self.columns):
            return self.columns[int(text) - 1]
        what = "band" if self.is_raster else "column of numbers"
        raise HazmapError(
            f"{option}: {self.label} has no {what} {shortened(text)!r}. "
            f"Choose from {some(self.columns, 20)}."
        )

    def chosen(self, name: str | None, option: str, *, asked: bool) -> Map:
        if name is None:
            raise HazmapError(
                f"{self.label} has several columns that could be the map: "
                f"{some(self.columns, 20)}. Name one with {option}."
            )
        if not asked and len(self.columns) > 1:
            note(f"{self.label}: using {shortened(name)!r}. {option} chooses another.")
        layer, unit = self.read(self.columns.index(name))
        return Map(self.label, name, MapMeaning.of(name, unit), layer)


def open_map(given: Any, which: str) -> MapFile:
    """From a file, a result or a data frame. `which` is 'first' or 'second'."""
    if isinstance(given, Result):
        return _of_result(given, f"the {which} map")
    if not isinstance(given, str | os.PathLike):
        return _of_table(given, f"the {which} map")
    if Path(given).suffix.lower() in _RASTERS:
        return _of_raster(given)
    from hazmap._places.features import open_file

    return _of_table(open_file(given, "map"), Path(given).name)


def _of_raster(path: str | os.PathLike[str]) -> MapFile:
    bands = bands_of(path, str(path))
    names = unique([band.name or f"band {band.number}" for band in bands])
    source = Source.of_file(bands[0].path)
    return MapFile(
        Path(path).name, names, names[0], lambda i: (bands[i], bands[i].unit), (source,),
        is_raster=True, simulated=bands[0].simulated,
    )  # fmt: skip


def _of_result(result: Result, label: str) -> MapFile:
    place, grid, names = result._contents.place, result.grid, list(result)
    if grid is None and not isinstance(place, Sites):
        raise HazmapError(f"Cannot compare {label}: it holds zones. Give a grid or sites.")

    def read(index: int) -> tuple[RasterBand | PointValues, str]:
        name, unit = names[index], result.columns[index].unit
        if isinstance(place, Sites):
            return PointValues(place, result[name].astype(np.float64)), unit
        assert grid is not None
        layout = grid.shape, grid.transform, coordinate_system(grid.crs)
        return _HeldBand(Path(), label, index + 1, name, unit, *layout, False, result[name]), unit

    simulated = bool(result.provenance.get("simulated"))
    return MapFile(label, names, names[0], read, is_raster=grid is not None, simulated=simulated)


def _of_table(given: Any, label: str) -> MapFile:
    sites = _points(given, label)
    found = {str(name): _numbers(column) for name, column in sites.attributes.items()}
    values = {name: column for name, column in found.items() if not np.isnan(column).all()}
    likely = [name for name in values if _NO_VALUES.isdisjoint([key(name), *words(name)[-1:]])]
    if not values:
        raise HazmapError(
            f"Cannot compare {label}: it has no column of numbers beside its coordinates."
        )
    # A result's first estimate is its headline value, even if no place got one.
    own = [name for name in found if is_own_value(name)]
    usual = own[0] if own else likely[0] if len(likely) == 1 else None
    names = [name for name in found if name in values or name == usual]
    return MapFile(
        label, names, usual, lambda i: (PointValues(sites, found[names[i]]), ""), sites.sources
    )


def _points(given: Any, label: str) -> Sites:
    from hazmap._places.features import features_of
    from hazmap._places.site_list import NAME_THE_CRS, read_sites

    features = features_of(given, "map")
    try:
        if features is None or features.geometry.geom_type.isin(["Point", "MultiPoint"]).all():
            return read_sites(given)
        # A grid's cells are written as polygons, with their centres beside them.
        if {"longitude", "latitude"} <= set(features.attributes):
            return replace(read_sites(features.attributes), sources=features.sources)
    except HazmapError as error:
        remedy = "If they are projected, save the table as a GeoPackage with its CRS."
        raise HazmapError(str(error).replace(NAME_THE_CRS, remedy)) from None
    raise HazmapError(
        f"Cannot compare {label}: it holds polygons or lines. Give a raster, or points."
    )


def _numbers(column: Any) -> Floats:
    from hazmap._io import cells
    from hazmap._io.arrays import strings

    if column.dtype.kind in "iuf":
        values = column.to_numpy(np.float64, na_value=np.nan)
        return np.where(np.isfinite(values), values, np.nan)
    return cells.numbers(strings(column.astype("string").fillna("").tolist()))
