"""Land, sea, coastline, borders and epicentres, for every map. Data go at zorder 1 to 2."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from numpy.typing import ArrayLike

from hazmap._catalog.catalog import Catalog
from hazmap._output.coastlines import CREDIT, LAKE, Polyline, shapes_in
from hazmap._output.graticule import draw_graticule
from hazmap._output.style import INK, MUTED
from hazmap._output.view import Floats, View, bounds_around

__all__ = ["CREDIT", "bounds_around", "draw_basemap", "draw_epicentres"]

_SEA, _LAND, _BOLD_COAST = "#e9f1f7", "#f9f8f4", "#14161c"
_RING_FILL = (1, 1, 1, 0.45)
_SAMPLES = 5


def draw_basemap(ax: Axes, bounds: Any, crs: Any = None, *, bold: bool = False) -> View:
    """Make `ax` a map of W, S, E, N, in degrees or the units of `crs`. Show `CREDIT` near it.

    The `project(longitude, latitude)` of the view that it returns places points on the map.
    A `bold` coastline stays in sight on top of a grid's colours.
    """
    view = View.of(bounds, crs)
    shores = shapes_in("gshhs", view.box, fine=True)
    ax.set_facecolor(_SEA)
    for lake, colour in ((False, _LAND), (True, _SEA)):
        rings = [_ring(shape, view) for shape in shores if (shape.level == LAKE) == lake]
        if paths := [Path(ring) for ring in rings if len(ring) > 2]:
            area = Path.make_compound_path(*paths)
            ax.add_artist(PathPatch(area, facecolor=colour, linewidth=0, zorder=0.1))
    _draw_outlines(ax, shores, view, bold)
    draw_graticule(ax, view)
    west, south, east, north = view.bounds
    ax.set(xlim=(west, east), ylim=(south, north), aspect=view.aspect)
    return view


def _draw_outlines(ax: Axes, shores: list[Polyline], view: View, bold: bool) -> None:
    borders = {"countries": (0.4, 0.55 if bold else 0.35)}
    if view.box[2] - view.box[0] < 75:
        borders["states"] = (0.3, 0.4 if bold else 0.25)
    for name, (width, alpha) in borders.items():
        lines = _lines(_on_land(shapes_in(name, view.box, fine=True), shores), view)
        ax.add_artist(Line2D(*lines, color=INK, linewidth=width, alpha=alpha, zorder=3))
    width = (0.6 if bold else 0.45) if view.box[3] - view.box[1] < 40 else 0.35
    colour = _BOLD_COAST if bold else MUTED
    ax.add_artist(Line2D(*_lines(shores, view), color=colour, linewidth=width, zorder=3))


def _on_land(borders: list[Polyline], shores: list[Polyline]) -> list[Polyline]:
    """Without the borders that lie wholly at sea, which the data have only in scraps."""
    if not borders:
        return []
    steps = (np.linspace(0, len(border.points) - 2, _SAMPLES, dtype=int) for border in borders)
    samples = np.concatenate(
        [(b.points[at] + b.points[at + 1]) / 2 for b, at in zip(borders, steps, strict=True)]
    )
    ashore = np.zeros(len(samples), bool)
    for shore in shores:
        low, high = shore.points.min(axis=0), shore.points.max(axis=0)
        if (near := ~ashore & ((samples > low) & (samples < high)).all(axis=1)).any():
            ashore[near] = Path(shore.points).contains_points(samples[near])
    return [borders[index] for index in np.unique(np.flatnonzero(ashore) // _SAMPLES)]


def _ring(shape: Polyline, view: View) -> Floats:
    """A shore pressed into the view's box, which fills the same area on the map."""
    points = np.clip(shape.points, view.box[:2], view.box[2:])
    if view.crs:
        points = np.column_stack(view.project(*points.T))
        return points[np.isfinite(points[:, 0])]
    points = points[(points != np.roll(points, 1, 0)).any(axis=1)]
    in_line = (points == np.roll(points, 1, 0)) & (points == np.roll(points, -1, 0))
    return points[~in_line.any(axis=1)]


def _lines(shapes: list[Polyline], view: View) -> tuple[Floats, Floats]:
    """All the shapes as one line, broken by NaN."""
    gap = np.full((1, 2), np.nan)
    lon, lat = np.concatenate([gap, *(part for s in shapes for part in (s.points, gap))]).T
    west, south, east, north = view.box
    inside = (lon >= west) & (lon <= east) & (lat >= south) & (lat <= north)
    drawn = (inside[:-1] | inside[1:]) & np.isfinite(lon[:-1] + lon[1:])
    # The data cut continents at 180° and Antarctica at 0° too; the cuts are no shores.
    on_cut = (np.abs((lon + 90) % 180 - 90) < 1e-4) | (lat <= -90)
    drawn &= ~(on_cut[:-1] & on_cut[1:])
    x, y = view.project(lon, lat) if view.crs else (lon, lat)
    if view.crs:
        drawn &= np.hypot(np.diff(x), np.diff(y)) < _tear(view)
    used = np.append(drawn, False) | np.insert(drawn, 0, False)
    ends = np.flatnonzero(~np.append(drawn, False)[used]) + 1
    return np.insert(x[used], ends, np.nan), np.insert(y[used], ends, np.nan)


def _tear(view: View) -> float:
    """A step longer than this jumps across the far side of a world projection."""
    wide = view.box[2] - view.box[0] > 300
    return (view.bounds[2] - view.bounds[0]) / 4 if wide else np.inf


def draw_epicentres(ax: Axes, events: Catalog, view: View, most: int = 120) -> list[Line2D]:
    """Draw the largest events on the map, at most about `most`, as rings sized by magnitude.

    Returns legend handles, whose labels say which events are shown; none if there are none.
    """
    x, y = view.project(events.longitude, events.latitude)
    visible = view.holds(x, y)
    if not visible.any():
        return []
    visible &= events.magnitude >= _lowest_drawn(events.magnitude[visible], most) - 1e-6
    magnitude = events.magnitude[visible]
    lowest = float(np.floor(magnitude.min() * 10 + 1e-5) / 10)
    look: dict[str, Any] = {"facecolors": [_RING_FILL], "edgecolors": INK, "linewidths": 0.5}
    ax.scatter(x[visible], y[visible], _diameter(magnitude, lowest) ** 2, zorder=4, **look)
    step = 0.5 if magnitude.max() - lowest < 1.6 else 1.0
    samples = np.arange(np.ceil(lowest / step - 1e-6) * step, magnitude.max() + 0.05, step)[:5]
    ring: dict[str, Any] = {"marker": "o", "mfc": "none", "mec": INK, "mew": 0.5, "ls": ""}
    heading = Line2D([], [], linestyle="", label=f"Epicentres of M ≥ {lowest:g}:")
    return [heading] + [
        Line2D([], [], markersize=float(_diameter(m, lowest)), label=f"M {m:g}", **ring)
        for m in (samples if samples.size else [lowest])
    ]


def _lowest_drawn(magnitudes: Floats, most: int) -> float:
    """A round magnitude that no more than `most` events reach, unless the largest are equal."""
    ordered = np.sort(magnitudes)[::-1] + 1e-6
    if len(ordered) <= most:
        return float(np.floor(ordered[-1] * 10) / 10)
    for parts in (2, 10):
        lowest = (np.floor(ordered[most] * parts) + 1) / parts
        if np.count_nonzero(ordered >= lowest) >= most / 3:
            break
    return float(min(lowest, np.floor(ordered[0] * 10) / 10))


def _diameter(magnitude: ArrayLike, lowest: float) -> Floats:
    """In points."""
    return 3.0 + 4.0 * np.minimum(np.asarray(magnitude) - lowest, 4)
