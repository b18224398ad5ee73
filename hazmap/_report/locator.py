"""A square map about a point, on which distances and bearings from that point are true."""

import functools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from hazmap._catalog.catalog import Catalog
from hazmap._output.coastlines import LAKE, Box, shapes_in
from hazmap._report.chart import Floats, Key, Label, SvgPath, circles, polyline, round_step
from hazmap._sphere import EARTH_RADIUS_KM, unit_vectors, wrap_longitude

SIDE = 360
_LEAST_REACH_KM = 60.0
# The corners then stay short of the antipode, where the projection tears.
_MOST_REACH_KM = 13_000.0
_MOST_EPICENTRES = 600
# The inset's size, and where its top left may lie; the scale bar has the fourth corner.
_INSET = (72, 36)
_INSET_CORNERS = ((SIDE - 78, SIDE - 42), (SIDE - 78, 6), (6, 6))
_BESIDE = ((1, 0), (-1, 0), (0, -1), (0, 1), (0.7, -0.7), (-0.7, -0.7), (0.7, 0.7), (-0.7, 0.7))


class Link(NamedTuple):
    """A shape that leads to a page."""

    style: str
    path: str
    page: str
    title: str


def offsets_km(
    centre: tuple[float, float], lon: ArrayLike, lat: ArrayLike
) -> tuple[Floats, Floats]:
    """East and north of `centre` in the azimuthal equidistant projection."""
    lon0, lat0 = centre
    axes = unit_vectors([lon0 + 90, lon0, lon0], [0, lat0 + 90, lat0])
    east, north, up = np.moveaxis(unit_vectors(lon, lat) @ axes.T, -1, 0)
    across = np.hypot(east, north)
    scale = EARTH_RADIUS_KM * np.arctan2(across, up) / np.maximum(across, 1e-15)
    return east * scale, north * scale


def middle_of(lon: ArrayLike, lat: ArrayLike) -> tuple[float, float]:
    """The centre of the points' extent, wherever 180° falls."""
    x, y, z = unit_vectors(lon, lat).mean(axis=0)
    mean = math.degrees(math.atan2(y, x)), math.degrees(math.atan2(z, math.hypot(x, y)))
    east, north = ((part.min() + part.max()) / 2 for part in offsets_km(mean, lon, lat))
    axes = unit_vectors([mean[0] + 90, mean[0], mean[0]], [0, mean[1] + 90, mean[1]])
    angle = math.hypot(east, north) / EARTH_RADIUS_KM
    along = np.sinc(angle / math.pi) / EARTH_RADIUS_KM
    x, y, z = np.array([east * along, north * along, math.cos(angle)]) @ axes
    return math.degrees(math.atan2(y, x)), math.degrees(math.atan2(z, math.hypot(x, y)))


@functools.cache
def _world() -> str:
    """The continents, a unit to a degree, for the inset."""
    rings = (s.points for s in shapes_in("gshhs", (-180, -90, 180, 90)) if s.level != LAKE)
    large = (land for land in map(shapely.Polygon, rings) if land.area > 12)
    outlines = (shapely.get_coordinates(land.simplify(1.5)) for land in large)
    return "".join(f"{polyline(xy[:, 0] + 180, 90 - xy[:, 1])}z" for xy in outlines)


@dataclass
class Locator:
    """`reach` is the distance in km from the centre to the middle of an edge.

    A map is not whole if some of the points that it should hold lie across the globe.
    """

    description: str
    centre: tuple[float, float]
    reach: float
    marks: list[SvgPath] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    keys: list[Key] = field(default_factory=list)
    is_whole: bool = True
    inset_corner: tuple[int, int] = _INSET_CORNERS[0]

    @classmethod
    def around(
        cls, description: str, centre: tuple[float, float], lon: ArrayLike, lat: ArrayLike
    ) -> "Locator":
        """A map with its land and borders, wide enough to hold the points."""
        farthest = 1.18 * np.abs(offsets_km(centre, lon, lat)).max(initial=0)
        locator = cls(description, centre, min(max(farthest, _LEAST_REACH_KM), _MOST_REACH_KM))
        x, y = locator.project(lon, lat)
        locator.is_whole = bool(on_the_map(x, y).all())
        locator.inset_corner = min(_INSET_CORNERS, key=lambda corner: _hidden(corner, x, y))
        box = locator._box()
        shores = shapes_in("gshhs", box)
        for style, is_lake in (("land", False), ("lake", True)):
            rings = (s.points for s in shores if (s.level == LAKE) == is_lake and len(s.points) > 3)
            locator.marks.append(SvgPath(style, locator._cut(map(shapely.polygons, rings), box)))
        borders = (s.points for s in shapes_in("countries", box) if len(s.points) > 1)
        locator.marks.append(
            SvgPath("border", locator._cut(map(shapely.linestrings, borders), box))
        )
        return locator

    def project(self, lon: ArrayLike, lat: ArrayLike) -> tuple[Floats, Floats]:
        east, north = offsets_km(self.centre, lon, lat)
        return SIDE / 2 * (1 + east / self.reach), SIDE / 2 * (1 - north / self.reach)

    def outline(self, shapes: Any) -> str:
        """The SVG path of lines or polygons in degrees."""
        parts = shapely.get_parts(shapes)
        closed = shapely.get_dimensions(parts) == 2
        lines = np.append(shapely.get_rings(parts[closed]), parts[~closed])
        lines = shapely.segmentize(lines, min(self.reach / 1000, 1.0))
        lines = shapely.transform(lines, lambda at: np.column_stack(self.project(*at.T)))
        return "".join(
            polyline(*shapely.get_coordinates(line).T) for line in shapely.simplify(lines, 0.3)
        )

    def epicentres(self, events: Catalog, style: str, key: str) -> None:
        """The events on the map as circles sized by magnitude: the largest, if they are many."""
        x, y = self.project(events.longitude, events.latitude)
        rows = np.flatnonzero(on_the_map(x, y))
        if len(rows) > _MOST_EPICENTRES:
            rows = rows[np.argsort(-events.magnitude[rows], kind="stable")[:_MOST_EPICENTRES]]
            key += f" (the {_MOST_EPICENTRES} largest)"
        if len(rows):
            path = circles(x[rows], y[rows], radius_of(events.magnitude[rows]))
            self.marks.append(SvgPath(f"dots {style}", path))
            self.keys.append(Key(f"dots {style}", key))

    def site(self) -> None:
        """Mark the centre."""
        self.marks.append(SvgPath("site", f"M{SIDE / 2},{SIDE / 2 - 7}l6.5,11.5h-13z"))
        self.keys.insert(0, Key("site", "The site"))

    def number(self, lon: Floats, lat: Floats, radii: Floats) -> None:
        """Number circles from 1."""
        self.name(lon, lat, [str(rank + 1) for rank in range(len(lon))], 0.6 * radii + 1)

    def name(self, lon: ArrayLike, lat: ArrayLike, texts: Sequence[str], gaps: Any) -> None:
        """Write each text `gaps` from its point, or on it if None. With no room, it is left out."""
        points = np.column_stack(self.project(lon, lat))
        clear = () if gaps is None else (*points, np.full(2, SIDE / 2))
        taken = [(point, np.array([2.0, 2.0])) for point in clear]
        for point, text, gap in zip(points, texts, np.broadcast_to(gaps, len(texts)), strict=True):
            # Wide enough for most letters; East Asian ones take about twice as much.
            half = np.array([sum(6 if ord(c) > 0x2E7F else 3.2 for c in text) + 0.5, 5.5])
            for at in [point] if gap is None else point + np.array(_BESIDE) * (half + gap):
                inside = (np.abs(at - SIDE / 2) + half < SIDE / 2).all()
                if inside and all((np.abs(at - p) >= half + size).any() for p, size in taken):
                    taken.append((at, half))
                    self.labels.append(
                        Label(round(at[0], 1), round(at[1] + 3.6, 1), text, "middle")
                    )
                    break

    @property
    def scale(self) -> tuple[float, str]:
        """The length of the scale bar, and its text."""
        length = round_step(self.reach / 4)
        return round(length / self.reach * SIDE / 2, 1), f"{length:,.0f} km"

    @property
    def inset(self) -> tuple[str, float, float]:
        """The world, and the centre's place in it."""
        lon, lat = self.centre
        return _world(), round(float(wrap_longitude(lon)) + 180, 1), round(90 - lat, 1)

    def _box(self) -> Box:
        """Degrees that hold the map's corners."""
        lon, lat = self.centre
        radius = math.degrees(1.45 * self.reach / EARTH_RADIUS_KM)
        half = 180.0
        if abs(lat) + radius < 90:
            half = math.degrees(
                math.asin(math.sin(math.radians(radius)) / math.cos(math.radians(lat)))
            )
        return lon - half, max(lat - radius, -90), lon + half, min(lat + radius, 90)

    def _cut(self, shapes: Iterable[Any], box: Box) -> str:
        return self.outline(shapely.clip_by_rect(np.fromiter(shapes, object), *box))


def _hidden(corner: tuple[int, int], x: Floats, y: Floats) -> int:
    """How many of the points would lie under the inset, or close beside it."""
    apart = np.abs(np.column_stack([x, y]) - corner - np.array(_INSET) / 2)
    return int(np.count_nonzero((apart < np.array(_INSET) / 2 + 12).all(axis=1)))


def on_the_map(x: Floats, y: Floats) -> NDArray[np.bool_]:
    return np.maximum(np.abs(x - SIDE / 2), np.abs(y - SIDE / 2)) < SIDE / 2


def radius_of(magnitude: ArrayLike) -> Floats:
    """Of an epicentre's circle."""
    return np.clip(1.6 * 1.55 ** (np.asarray(magnitude, np.float64) - 4), 1.0, 14.0)
