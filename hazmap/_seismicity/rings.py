"""Outlines of area sources: rings of points joined by great circles."""

from typing import Any

import numpy as np
import shapely

from hazmap._messages import HazmapError
from hazmap._seismicity.sources import Floats
from hazmap._sphere import EARTH_RADIUS_KM, unit_vectors, wrap_longitude

# Over this many degrees a great circle leaves a straight edge of the map by under 10 m.
_STEP = 0.2
# The cosine of the farthest that a corner may lie from an outline's middle, about 87°.
_HORIZON = 0.05
_TOO_WIDE = "its outline spans half the Earth. Cut it into smaller sources."


def rings_of(polygon: Any) -> tuple[Floats, ...]:
    """The rings of a polygon or multipolygon whose edges are straight in longitude and latitude.

    Across the 180th meridian its longitudes run past 180, or it is cut there into parts.
    """
    dense = shapely.segmentize(shapely.orient_polygons(polygon), _STEP)
    rings = []
    for ring in shapely.get_rings(shapely.get_parts(dense)):
        corners = shapely.get_coordinates(ring)
        corners[:, 0] = wrap_longitude(corners[:, 0])
        rings.append(_without_repeats(corners))
    return tuple(ring for ring in rings if len(ring) >= 3)


def checked_rings(outline: Floats, holes: list[Floats]) -> tuple[Floats, ...]:
    """An outline and its holes, each turned its proper way, if they make a valid polygon."""
    rings = [_without_repeats(ring) for ring in (outline, *holes)]
    if min(map(len, rings)) < 3:
        raise HazmapError("its outline has fewer than three distinct corners. Add the others.")
    plane = Gnomonic(rings[0])
    if not all(plane.shows(ring) for ring in rings):
        raise HazmapError(_TOO_WIDE)
    flat = [shapely.LinearRing(plane.project(ring)) for ring in rings]
    polygon = shapely.Polygon(flat[0], flat[1:])
    if polygon.convex_hull.area * EARTH_RADIUS_KM**2 < 1e-6:
        raise HazmapError("its outline has no area. Check its corners, or use a point source.")
    if not polygon.is_valid:
        if all(ring.is_simple for ring in flat):
            raise HazmapError("its holes overlap or leave its outline. Redraw them.")
        raise HazmapError("its outline crosses itself. List the corners in order around it.")
    return tuple(
        ring if drawn.is_ccw == (index == 0) else ring[::-1].copy()
        for index, (ring, drawn) in enumerate(zip(rings, flat, strict=True))
    )


def ring_area(ring: Floats) -> float:
    """In km²; negative for a ring that runs clockwise."""
    from pyproj import Geod

    return Geod(a=EARTH_RADIUS_KM, f=0).polygon_area_perimeter(*ring.T)[0]


def without_holes(rings: tuple[Floats, ...]) -> list[Floats]:
    """Outlines that cover the same ground. One with holes is cut through each of them."""
    outlines = [ring for ring in rings if ring_area(ring) > 0]
    holes = [ring for ring in rings if ring_area(ring) < 0]
    pieces = []
    # An island in a hole is smaller than the outline around both, so it takes its own holes first.
    for outline in sorted(outlines, key=ring_area):
        plane = Gnomonic(outline)
        if not plane.shows(outline):
            raise HazmapError(_TOO_WIDE)
        shape, others = shapely.Polygon(plane.project(outline)), []
        whole = shape
        for hole in holes:
            gap = shapely.Polygon(plane.project(hole)) if plane.shows(hole) else shapely.Polygon()
            if gap.area < whole.area and whole.contains(gap.representative_point()):
                shape = shape - gap
            else:
                others.append(hole)
        holes = others
        cut = shapely.orient_polygons(_cut_open(shape))
        pieces += [plane.degrees(shapely.get_coordinates(piece)[:-1]) for piece in cut]
    if holes or not pieces:
        raise HazmapError(_TOO_WIDE)
    return pieces


def _cut_open(shape: Any) -> list[Any]:
    waiting, done = list(shapely.get_parts(shape)), []
    while waiting:
        polygon = waiting.pop()
        if not polygon.interiors:
            done.append(polygon)
            continue
        middle = shapely.Polygon(polygon.interiors[0]).representative_point().x
        west, south, east, north = polygon.bounds
        halves = shapely.box([west - 1, middle], south - 1, [middle, east + 1], north + 1)
        parts = shapely.get_parts(shapely.intersection(polygon, halves))
        waiting += [part for part in parts if part.area > 0]
    return done


class Gnomonic:
    """The plane that touches the Earth amid some points. Great circles are straight on it."""

    def __init__(self, points: Floats) -> None:
        x, y, z = unit_vectors(*points.T).mean(axis=0)
        longitude, latitude = np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))])
        up, east = unit_vectors(longitude, latitude), unit_vectors(longitude + 90, 0)
        self._axes = np.array([east, np.cross(up, east), up])

    def shows(self, points: Floats) -> bool:
        return bool((unit_vectors(*points.T) @ self._axes[2] > _HORIZON).all())

    def project(self, points: Floats) -> Floats:
        turned = unit_vectors(*points.T) @ self._axes.T
        return turned[:, :2] / turned[:, 2:]

    def degrees(self, flat: Floats) -> Floats:
        x, y, z = (np.column_stack([flat, np.ones(len(flat))]) @ self._axes).T
        return np.degrees(np.column_stack([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))]))


def _without_repeats(ring: Floats) -> Floats:
    vectors = unit_vectors(*ring.T)
    return ring[np.linalg.norm(vectors - np.roll(vectors, -1, axis=0), axis=1) > 1e-12]
