"""A user's polygons, checked and repaired, for zones and clips."""

import os
from dataclasses import dataclass
from typing import Any

import geopandas as gpd
import numpy as np
import pyproj
import shapely
from numpy.typing import NDArray

from hazmap._messages import HazmapError, counted, note, warn
from hazmap._places import outline
from hazmap._places.features import Features, features_of, open_file
from hazmap._places.identity import digest, names_of, some

Shapes = NDArray[np.object_]

# An edge that spans less longitude than this, as written, may have been meant the long way.
_SURELY_CROSSING = 270.0
_MOST_TOLD = 5


@dataclass(frozen=True)
class Polygons:
    """`geometry` is in their own coordinate system; `degrees` may run past 180."""

    features: Features
    names: tuple[str, ...]
    geometry: gpd.GeoSeries
    degrees: Shapes

    def fingerprint(self) -> str:
        return digest(*shapely.to_wkb(self.degrees))

    def outlines(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Longitudes and latitudes along the edges, close enough to lay a grid over."""
        longitude, latitude = shapely.get_coordinates(shapely.segmentize(self.degrees, 0.25)).T
        return longitude, np.clip(latitude, -90, 90)


def read_polygons(given: Any, option: str, noun: str, crs: Any = None) -> Polygons:
    """Polygons from a file or from Python. `crs` is for those that name none."""
    features = _features(given, option, noun)
    label, names = features.label, names_of(features.attributes, noun)
    parts = [outline.polygons_in(shape) for shape in features.geometry]
    _refuse(features, names, [not found for found in parts], "not a polygon", option)
    remedy = "Set it in your GIS" + (", or name it with --crs." if option == "--zones" else ".")
    geometry = features.placed(crs, remedy)
    own = [found[0] if len(found) == 1 else shapely.MultiPolygon(found) for found in parts]
    drawn = [_drawn(shape, geometry.crs) for shape in own]
    _refuse(features, names, [found is None for found in drawn], "not on the Earth", option)
    mended = [[p for part in found or () for p in _valid_parts(part)] for found in drawn]
    _refuse(features, names, [not found for found in mended], "without area", option)
    degrees = np.array([outline.joined(found) for found in mended], object)

    spans = np.zeros(len(own))
    if geometry.crs.is_geographic:
        spans = np.array([outline.longest_edge(shape) for shape in own])
    _tell_of_crossings(label, names, spans)
    repairs = []
    for row, shape in enumerate(own):
        checked = shapely.MultiPolygon(_flat(drawn[row])) if spans[row] > 180 else shape
        if not checked.is_valid:
            repairs.append(f"{names[row]!r} ({_repair_in_words(checked, degrees[row])})")
        own[row] = degrees[row] if spans[row] > 180 else outline.mended(shape)
    if repairs:
        more = f"; and {len(repairs) - _MOST_TOLD:,} more" if repairs[_MOST_TOLD:] else ""
        warn(
            f"{label}: repaired {counted(len(repairs), 'invalid polygon')}: "
            f"{'; '.join(repairs[:_MOST_TOLD])}{more}. All that an outline encloses is kept. "
            "Check the outlines."
        )
    return Polygons(features, names, gpd.GeoSeries(own, crs=geometry.crs), degrees)


def _features(given: Any, option: str, noun: str) -> Features:
    is_path = isinstance(given, str | os.PathLike)
    found = open_file(given, f"{noun} file") if is_path else features_of(given, f"{noun} table")
    if not isinstance(found, Features):
        raise HazmapError(
            f"{option}: {given if is_path else 'a ' + type(given).__name__} holds no polygons. "
            "Give a vector file (GeoPackage, shapefile, GeoJSON), an NRML source model or, in "
            "Python, a GeoDataFrame."
        )
    return found


def _drawn(shape: Any, crs: Any) -> list[Any] | None:
    """Each part in degrees, or None if a point is nowhere."""
    if not np.isfinite(shapely.get_coordinates(shape)).all():
        return None
    try:
        moved = outline.in_degrees(shapely.force_2d(shape), crs)
    except outline.OffTheEarthError:
        return None
    return [outline.unbroken(part) for part in outline.polygons_in(moved)]


def _repair_in_words(written: Any, degrees: Any) -> str:
    """The fault, and the parts, holes and area before and after."""

    def pieces(shape: Any) -> str:
        parts = outline.polygons_in(shape)
        holes = sum(len(part.interiors) for part in parts)
        return counted(len(parts), "part") + (f" with {counted(holes, 'hole')}" if holes else "")

    repaired = outline.mended(written)
    oriented = shapely.orient_polygons(shapely.segmentize(degrees, 0.25))
    km2 = abs(pyproj.Geod(ellps="WGS84").geometry_area_perimeter(oriented)[0]) / 1e6
    # As a GIS measures it: lobes that turn opposite ways cancel, and overlaps count twice.
    former_km2 = km2 * abs(written.area) / repaired.area
    return (
        f"{shapely.is_valid_reason(written)}: {pieces(written)} measuring {former_km2:,.0f} km² "
        f"became {pieces(repaired)} of {km2:,.0f} km²"
    )


def _valid_parts(shape: Any) -> list[Any]:
    return outline.polygons_in(outline.mended(shape))


def _flat(shapes: list[Any] | None) -> list[Any]:
    return [part for shape in shapes or () for part in outline.polygons_in(shape)]


def _refuse(
    features: Features, names: tuple[str, ...], wrong: list[bool], fault: str, option: str
) -> None:
    rows = np.flatnonzero(wrong)
    if not rows.size:
        return
    shapes = features.geometry.iloc[rows]
    kinds = set(shapes.geom_type.mask(shapes.is_empty).fillna("no geometry"))
    remedy = "Correct or remove it." if len(rows) == 1 else "Correct or remove them."
    if len(rows) == len(names) and kinds <= {"Point", "MultiPoint"}:
        remedy = f"{option} takes polygons; points go to --sites."
    elif fault == "not on the Earth":
        remedy = "Check the coordinates and the coordinate system (CRS)."
    raise HazmapError(
        f"{features.label}: {some([names[row] for row in rows])} "
        f"(feature {rows[0] + 1}{', …' if len(rows) > 1 else ''}; {', '.join(sorted(kinds))}): "
        f"{fault}. {remedy}"
    )


def _tell_of_crossings(label: str, names: tuple[str, ...], spans: NDArray[np.float64]) -> None:
    rows = np.flatnonzero(spans > 180)
    if rows.size:
        say = warn if spans[rows].min() < _SURELY_CROSSING else note
        say(
            f"{label}: edges of {some([names[row] for row in rows])} span over 180° of longitude "
            "as written, and are taken the short way round. For the long way, add a vertex."
        )
