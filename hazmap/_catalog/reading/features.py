"""Catalogs of points: GeoJSON, GIS files and GeoDataFrames."""

from typing import Any

import numpy as np

from hazmap._catalog.reading.roles import Roles
from hazmap._io import cells, records
from hazmap._io.cells import Floats
from hazmap._io.content import Content
from hazmap._io.source import Source
from hazmap._io.table import Table
from hazmap._messages import HazmapError, note

# A column this close to the points holds the same degrees, and GIS formats round their points.
_SAME_DEGREES = 1e-4


def read_geojson(content: Content, text: bytes) -> Table | None:
    """Points in degrees, without the cost of loading GDAL. None for anything else."""
    document = records.parse_json(text, content.label)
    if isinstance(document, dict):
        system = str(document.get("crs") or "4326")
        if document.get("type") == "Topology" or not ("4326" in system or "CRS84" in system):
            return None
        if document.get("features") == []:
            raise HazmapError(f"{content.label} holds no events. Check the query that made it.")
    features = records.find_records(document, content.label)
    points = np.array([_point(feature.get("geometry")) for feature in features])
    if np.isnan(points).all():
        return None
    properties = [p if isinstance(p := f.get("properties"), dict) else {} for f in features]
    columns = records.record_columns(properties) or [("", records.as_cells([None] * len(points)))]
    table = Table(records.typed_sheet(columns, "feature"), content.label, content.source)
    return _with_points(table, *points.T)


def geoframe_table(frame: Any, label: str, source: Source) -> Table:
    """A GeoDataFrame, with its points in degrees."""
    import shapely

    points = frame.geometry
    if points.crs is not None and not points.crs.equals("EPSG:4326", ignore_axis_order=True):
        try:
            points = points.to_crs("EPSG:4326")
        except Exception as error:  # PROJ's errors share no base with GEOS's
            raise HazmapError(
                f"{label} is in a coordinate system that cannot be changed to degrees. Set its CRS."
            ) from error
        note(f"{label}: changed the points from {frame.crs.name} to WGS 84.")
    shapes = shapely.get_geometry(points.to_numpy(), 0)
    shapes[(shapely.get_num_geometries(points.to_numpy()) != 1) | shapely.is_empty(shapes)] = None
    others = frame.drop(columns=[name for name, kind in frame.dtypes.items() if kind == "geometry"])
    columns = records.frame_columns(others) or [("", records.as_cells([None] * len(frame)))]
    table = Table(records.typed_sheet(columns, "feature"), label, source)
    return _with_points(table, shapely.get_x(shapes), shapely.get_y(shapes), shapely.get_z(shapes))


def _point(geometry: Any) -> list[float]:
    try:
        if geometry["type"] == "Point":
            values = [np.nan if v is None else float(v) for v in geometry["coordinates"][:3]]
            return values + [np.nan] * (3 - len(values))
    except (TypeError, ValueError, KeyError, OverflowError):
        pass  # the row is counted among those with no place
    return [np.nan] * 3


def _with_points(table: Table, x: Floats, y: Floats, z: Floats) -> Table:
    """The points give the place; their third coordinate gives the depth if no column does."""
    roles = Roles(table, {})
    added: dict[str, Floats] = {}
    for role, values in (("longitude", x), ("latitude", y)):
        if np.isnan(values).all():
            continue
        name = roles.best(role)
        listed = cells.coordinates(table.cells(name)) if name else values
        agrees = np.isnan(values) | (np.abs(listed - values) < _SAME_DEGREES)
        added[name or role] = np.where(agrees, listed, values)
    if not roles.best("depth") and np.nan_to_num(z).any():
        added["depth"] = z
    return table.with_numbers(added)
