"""Shapes with their own columns, from a file or from Python."""

import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import pyproj
import shapely

from hazmap._io.content import Content, load
from hazmap._io.encoding import as_utf8
from hazmap._io.source import Source
from hazmap._io.table import Table, table_of
from hazmap._io.vector import holds_vector, read_vector, vector_of
from hazmap._messages import HazmapError, note
from hazmap._places.crs import DEGREES, coordinate_system, transformer
from hazmap._places.identity import digest, some
from hazmap._places.nrml import area_sources, is_nrml
from hazmap._places.own_columns import own_columns

_WKT_COLUMNS = ("wkt", "geometry", "geom", "the geom", "wkt geom", "shape")
_SIDE_FILES = {".shp": (".dbf", ".prj"), ".tab": (".dat", ".map"), ".mif": (".mid",)}


@dataclass(frozen=True)
class Features:
    """Rows in input order. `label` names them in messages; `sources` are their files."""

    geometry: gpd.GeoSeries
    attributes: pd.DataFrame
    label: str
    sources: tuple[Source, ...] = ()

    @classmethod
    def of_frame(cls, frame: Any, label: str, sources: tuple[Source, ...] = ()) -> "Features":
        if frame.active_geometry_name is None:
            raise HazmapError(f"{label} has no geometry. Set it with set_geometry().")
        shapes = [name for name, kind in frame.dtypes.items() if kind.name == "geometry"]
        attributes = with_index(pd.DataFrame(frame.drop(columns=shapes)))
        return cls(frame.geometry.reset_index(drop=True), attributes, label, sources)

    def placed(self, crs: Any, remedy: str) -> gpd.GeoSeries:
        """The shapes with a coordinate system that fits them: their own, `crs`, or degrees."""
        shapes = self.geometry
        points = shapely.get_coordinates(shapes.to_numpy())
        beyond = points[(np.abs(points) > (360 + 1e-6, 90 + 1e-6)).any(axis=1)]
        # GDAL says degrees for a GeoJSON file that says nothing.
        unstated = shapes.crs is None or (len(beyond) > 0 and shapes.crs.is_geographic)
        if unstated and crs is not None:
            shapes = shapes.set_crs(coordinate_system(crs).text, allow_override=True)
        if len(beyond) and (shapes.crs is None or shapes.crs.is_geographic):
            messages = (
                "no coordinate system" if shapes.crs is None else "no projected coordinate system"
            )
            raise HazmapError(
                f"{self.label} has {messages} (CRS), and its coordinates, such as "
                f"({beyond[0, 0]:.10g}, {beyond[0, 1]:.10g}), are not degrees of longitude and "
                f"latitude. {remedy}"
            )
        if shapes.crs is None:
            note(f"{self.label} names no coordinate system, so it is read as longitude, latitude.")
            return shapes.set_crs(DEGREES.text)
        try:
            transformer(shapes.crs.to_wkt())
        except pyproj.exceptions.ProjError:
            if crs is not None:
                return shapes.set_crs(coordinate_system(crs).text, allow_override=True)
            raise HazmapError(
                f"{self.label}: its coordinate system (CRS) {shapes.crs.name!r} is not tied to "
                f"the Earth. {remedy}"
            ) from None
        return shapes


def with_index(frame: pd.DataFrame) -> pd.DataFrame:
    """The frame with rows counted from 0; an index that says something becomes a column."""
    index = frame.index
    telling = any(index.names) or pd.api.types.is_string_dtype(index)
    return frame.reset_index(drop=not telling or any(name in frame for name in index.names))


def open_file(path: str | os.PathLike[str], what: str) -> Features | Table:
    """The shapes in a vector file, a source model or a column of WKT; else the plain table."""
    file = Path(path)
    if file.suffix.lower() == ".gdb" and file.is_dir():
        parts = (Source.of_file(part).sha256 for part in sorted(file.glob("*.gdbtable")))
        source = Source(file.name, digest(*parts))
        return Features.of_frame(read_vector(path, what), str(path), (source,))
    content = load(path, what)
    if is_nrml(content):
        frame = area_sources(content)
    elif holds_vector(content):
        frame = vector_of(content, path, what)
        _check_none_skipped(content, len(frame))
    else:
        table = table_of(content, what)
        return _from_wkt(table) or table
    beside = (file.with_suffix(suffix) for suffix in _SIDE_FILES.get(content.suffix, ()))
    sources = (content.source, *(Source.of_file(side) for side in beside if side.is_file()))
    return Features.of_frame(frame, content.label, sources)


def features_of(given: Any, what: str) -> Features | None:
    """A GeoDataFrame, a GeoSeries or shapely shapes as features; None for anything else."""
    if isinstance(given, Features):
        return given
    if isinstance(given, shapely.Geometry):
        given = [given]
    if isinstance(given, list | tuple | np.ndarray) and np.ndim(np.asarray(given, object)) == 1:
        if not len(given) or not all(isinstance(item, shapely.Geometry) for item in given):
            return None
        given = gpd.GeoSeries(given, crs=DEGREES.text)
    if isinstance(given, gpd.GeoSeries):
        given = gpd.GeoDataFrame(geometry=given)
    if not isinstance(given, gpd.GeoDataFrame):
        return None
    if not len(given):
        raise HazmapError(f"The {what} given has no rows. Check the selection that made it.")
    return Features.of_frame(given, f"The {what} given")


def _check_none_skipped(content: Content, read: int) -> None:
    """GDAL passes over a GeoJSON feature whose type is missing or misspelled, without a word."""
    if content.suffix not in (".geojson", ".json"):
        return
    try:
        features = json.loads(as_utf8(content), strict=False)["features"]
        kinds = [feature.get("type") for feature in features]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return
    odd = [number for number, kind in enumerate(kinds, 1) if kind != "Feature"]
    if odd and read < len(kinds):
        raise HazmapError(
            f'{content.label}: feature {some(odd)} cannot be read. Give each "type": "Feature".'
        )


def _from_wkt(table: Table) -> Features | None:
    column = table.find(*_WKT_COLUMNS)
    if column is None:
        return None
    shapes = shapely.from_wkt(table.texts(column), on_invalid="ignore")
    if shapely.is_missing(shapes).all():
        return None
    attributes = own_columns(table).drop(columns=column)
    return Features(gpd.GeoSeries(shapes), attributes, table.label, (table.source,))
