"""Polygons of any coordinate system as valid shapes in degrees, unbroken across 180°."""

from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from hazmap._places.crs import DEGREES, transformer
from hazmap._places.layout import longitude_span

Points = NDArray[np.float64]

# A straight edge of a projected polygon, followed in steps this long, is right to centimetres.
_STEP_M = 1000.0
_MOST_STEPS = 100_000


class OffTheEarthError(Exception):
    """A polygon has a point with no longitude and latitude."""


def polygons_in(shape: Any) -> list[Any]:
    """The polygons in a geometry of any kind, however deeply it is nested."""
    if shape is None or shape.is_empty:
        return []
    if shape.geom_type == "Polygon":
        return [shape]
    return [polygon for part in getattr(shape, "geoms", ()) for polygon in polygons_in(part)]


def mended(shape: Any) -> Any:
    """A valid polygon or multipolygon: all that the outer rings enclose, less the holes."""
    if not shape.is_valid:
        shape = shapely.make_valid(shape, method="structure", keep_collapsed=False)
    if shape.geom_type in ("Polygon", "MultiPolygon"):
        return shape
    return shapely.union_all(polygons_in(shape))


def in_degrees(shape: Any, crs: Any) -> Any:
    """The shape in longitude and latitude. Its edges are straight in `crs`, a pyproj CRS."""
    if crs.equals(DEGREES.text, ignore_axis_order=True):
        return shape
    if not crs.is_geographic:
        step = _STEP_M / crs.axis_info[0].unit_conversion_factor
        # Given an invalid polygon, GEOS repairs it here in its own way, which drops a lobe.
        shape = mended(shape)
        if shape.is_empty:
            return shape
        shape = shapely.segmentize(shape, max(step, shape.length / _MOST_STEPS))
    move = transformer(crs.to_wkt()).transform
    points = np.column_stack(move(*shapely.get_coordinates(shape).T))
    if not np.isfinite(points).all():
        raise OffTheEarthError
    return shapely.transform(shape, lambda _: points)


def longest_edge(shape: Any) -> float:
    """The most longitude that one edge spans as written, not counting those from −180 to 180."""
    rings = shapely.get_rings(polygons_in(shape))
    points, ring = shapely.get_coordinates(rings, return_index=True)
    spans = np.abs(np.diff(points[:, 0]))[np.diff(ring) == 0]
    return float(spans[~_is_full_turn(spans)].max(initial=0))


def unbroken(polygon: Any) -> Any:
    """A polygon in degrees with each edge the short way round, so longitudes may pass 180."""
    if np.ptp(shapely.get_coordinates(polygon)[:, 0]) <= 180:
        return polygon
    shell, *holes = (shapely.Polygon(_unwrapped(ring)) for ring in shapely.get_rings(polygon))
    west, _, east, _ = shell.bounds
    if holes and _is_full_turn(east - west):  # Round a pole, a hole may lie across the seam.
        around = [shifted(mended(hole), turn) for hole in holes for turn in (-360, 0, 360)]
        return mended(shell).difference(shapely.union_all(around))
    inside = [shifted(hole, -360 * ((_middle(hole) - west) // 360)) for hole in holes]
    return shapely.Polygon(shell.exterior, [hole.exterior for hole in inside])


def joined(parts: list[Any]) -> Any:
    """Valid polygons as one shape, side by side even across 180°, starting within ±180."""
    longitudes = shapely.get_coordinates(parts)[:, 0]
    if longitudes.min() < -180 or longitudes.max() > 180 or np.ptp(longitudes) > 180:
        west, _ = longitude_span(shapely.get_coordinates(shapely.segmentize(parts, 5))[:, 0])
        parts = [shifted(part, -360 * ((_middle(part) - west) // 360)) for part in parts]
    return parts[0] if len(parts) == 1 else mended(shapely.union_all(parts))


def shifted(shape: Any, degrees: float) -> Any:
    """The shape moved east."""
    if not degrees:
        return shape
    return mended(shapely.transform(shape, lambda points: points + np.array([degrees, 0])))


def _middle(shape: Any) -> float:
    west, _, east, _ = shape.bounds
    return (west + east) / 2


def _is_full_turn(span: Any) -> Any:
    return np.abs(np.abs(span) - 360) < 1e-6


def _unwrapped(ring: Any) -> Points:
    points = shapely.get_coordinates(ring)
    steps = np.diff(points[:, 0])
    long = np.abs(steps) > 180
    # A box round the Earth has edges from −180 to 180, and means them.
    if not long.any() or (_is_full_turn(steps[long]).all() and ring.is_simple):
        return points
    turns = np.cumsum(np.where(long, -np.round(steps / 360), 0))
    points[1:, 0] += 360 * turns
    if not turns[-1]:
        return points
    pole = np.copysign(90, np.average(points[1:, 1], weights=np.abs(np.diff(points[:, 0]))))
    # Start where the ring is nearest the pole, so that the way there crosses no edge.
    start = int(np.argmax(points[:-1, 1] * pole))
    points = np.vstack([points[start:-1], points[: start + 1] + np.array([360 * turns[-1], 0])])
    return np.vstack([points, [(points[-1, 0], pole), (points[0, 0], pole)]])
