"""The values on a map: a grid as an image, zones as a choropleth, sites as points."""

import math
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path

from hazmap._columns import Column, Status
from hazmap._output.contents import Contents
from hazmap._output.labels import label_areas, label_points
from hazmap._output.style import INK, NO_VALUE
from hazmap._output.symbology import CAPPED, Mark, Mask, Symbology
from hazmap._output.text import readable, shortened
from hazmap._output.view import Floats, View, bounds_around
from hazmap._places.grid import Grid
from hazmap._places.sites import Sites
from hazmap._places.zones import Zones

_MOST_LABELS = 60


def view_of(contents: Contents) -> View:
    """What the map of a result should show."""
    place, events = contents.place, contents.epicentres
    if isinstance(place, Grid):
        return View.of(place.bounds, None if place.is_geographic else place.crs).with_surroundings()
    if isinstance(place, Sites):
        return View.of(bounds_around(place.longitude, place.latitude, margin=1.5))
    if isinstance(place, Zones):
        import shapely

        outlines = shapely.get_coordinates(shapely.segmentize(np.asarray(place.in_degrees()), 5))
        return View.of(bounds_around(outlines[:, 0], outlines[:, 1], margin=0.1))
    if events is not None and len(events):
        return View.of(bounds_around(events.longitude, events.latitude))
    return View.of((-180, -90, 180, 90))


def draw_values(
    ax: Axes, contents: Contents, column: Column, symbology: Symbology, view: View
) -> list[Artist]:
    """Draw a column, and return legend handles for what needs explaining."""
    place = contents.place
    if isinstance(place, Grid):
        _draw_grid(ax, place, symbology, view)
    elif isinstance(place, Zones):
        _draw_zones(ax, place, column, symbology, view)
    elif isinstance(place, Sites):
        _draw_sites(ax, place, column, symbology, view)
    else:
        _draw_sole_value(ax, column, symbology)
        return []
    handles: list[Artist] = []
    if symbology.missing:
        handles.append(Patch(facecolor=NO_VALUE, label=symbology.missing, linewidth=0))
    for mark in symbology.marks:
        starred = mark is CAPPED and contents.kind != "grid" and len(place) <= _MOST_LABELS
        label = f"* {mark.label}" if starred else mark.label
        handles.append(
            Line2D([], [], label=label, color=INK, linestyle="", marker=mark.symbol)
            if isinstance(place, Sites)
            else Patch(fc="white", ec=mark.colour, lw=0.4, hatch=mark.hatch, label=label)
        )
    return handles


def _draw_grid(ax: Axes, grid: Grid, symbology: Symbology, view: View) -> None:
    west, south, east, north = grid.bounds
    edges = (west, east, south, north)
    ax.imshow(
        symbology.colours, extent=edges, aspect=view.aspect, interpolation="nearest", zorder=1
    )
    for mark, where in symbology.marks.items():
        dark = symbology.dark()
        for on_dark in (False, True):
            if (part := where & (dark == on_dark)).any():
                _hatch(ax, _outline(part, grid), mark, on_dark, zorder=2)


def _outline(cells: Mask, grid: Grid) -> Path:
    """The area of some cells, as a rectangle for each run of them in a row."""
    west, south, east, north = grid.bounds
    row, column = np.nonzero(np.diff(cells, axis=1, prepend=False, append=False))
    x = west + column.reshape(-1, 2)[:, [0, 1, 1, 0]] * (east - west) / cells.shape[1]
    y = north - (row[::2, np.newaxis] + [0, 0, 1, 1]) * (north - south) / cells.shape[0]
    return Path.make_compound_path_from_polys(np.stack([x, y], axis=-1))


def _hatch(ax: Axes, area: Path, mark: Mark, on_dark: bool, zorder: float) -> None:
    colour = "#f3e4ea" if on_dark else mark.colour
    look: dict[str, Any] = {"fill": False, "linewidth": 0, "snap": False, "zorder": zorder}
    ax.add_artist(PathPatch(area, hatch=mark.hatch, edgecolor=colour, **look))


def _draw_zones(ax: Axes, zones: Zones, column: Column, symbology: Symbology, view: View) -> None:
    import shapely

    from hazmap._output.geometry import largest_first

    shapes = shapely.orient_polygons(np.asarray(zones.in_degrees()))
    dark, order = symbology.dark(), largest_first(zones)
    edge = {"ec": (INK, 0.55), "lw": 0.45 if len(zones) < 500 else 0.1}
    for zone in order:
        parts = shapely.get_rings(shapely.get_parts(shapes[zone]))
        rings = [shapely.get_coordinates(ring) for ring in parts]
        area = Path.make_compound_path(
            *(
                Path(ring + np.array([shift, 0]), closed=True)
                for ring in rings
                for shift in (-360, 0, 360)
                if ring[:, 0].max() + shift > view.bounds[0]
                and ring[:, 0].min() + shift < view.bounds[2]
            )
        )
        ax.add_artist(PathPatch(area, fc=symbology.colours[zone] / 255, zorder=1, **edge))
        for mark, where in symbology.marks.items():
            if where[zone]:
                _hatch(ax, area, mark, bool(dark[zone]), zorder=1)
    if len(zones) <= _MOST_LABELS:
        labels = _labels(zones, column, symbology, "\n")
        spots, above = [], shapely.Polygon()
        for zone in order[::-1]:
            spots.append(_label_spots(shapes[zone], above, view))
            above |= shapes[zone]
        label_areas(ax, spots, [labels[zone] for zone in order[::-1]])


def _label_spots(shape: Any, above: Any, view: View) -> Floats:
    """Points of a zone that no smaller zone covers, the farthest from its edge first."""
    import shapely

    seen = shape - above
    seen = seen if seen.area > 0 else shape
    west, south, east, north = seen.bounds
    x, y = np.meshgrid(*np.linspace((west, south), (east, north), 15).T)
    middle = shapely.get_point(shapely.maximum_inscribed_circle(seen), 0)
    points = np.append(middle, shapely.points(x, y)[shapely.contains_xy(seen, x, y)])
    points = points[np.argsort(-shapely.distance(points, shapely.boundary(seen)), kind="stable")]
    return np.column_stack(view.project(*shapely.get_coordinates(points).T))


def _draw_sites(ax: Axes, sites: Sites, column: Column, symbology: Symbology, view: View) -> None:
    x, y = view.project(sites.longitude, sites.latitude)
    area = float(np.clip(40_000 / len(sites), 4, 90))
    order = np.argsort(np.nan_to_num(symbology.values, nan=-np.inf), kind="stable")
    look: dict[str, Any] = {"edgecolors": INK, "linewidths": 0.7 if area > 30 else 0}
    # Above the epicentres while there is room for both.
    zorder = 5 if area > 30 else 2
    ax.scatter(
        x[order], y[order], area, symbology.colours[order] / 255, marker="s", zorder=zorder, **look
    )
    for mark, where in symbology.marks.items():
        colours = np.where(symbology.dark()[where], "white", INK)
        ax.scatter(x[where], y[where], area / 2, colours, marker=mark.symbol, zorder=zorder, lw=0.8)
    if len(sites) <= _MOST_LABELS:
        label_points(ax, x, y, _labels(sites, column, symbology, ": "))


def _labels(place: Sites | Zones, column: Column, symbology: Symbology, joint: str) -> list[str]:
    stars = np.where(symbology.marks.get(CAPPED, np.zeros(len(place), bool)), "*", "")
    return [
        shortened(" ".join(str(name).split()), 24)
        + ("" if math.isnan(value) else joint + _in_words(column, value) + star)
        for name, value, star in zip(place.names, symbology.values.tolist(), stars, strict=True)
    ]


def _in_words(column: Column, value: float) -> str:
    if column.kind == "status":
        return Status(int(value)).word
    if column.kind != "value":
        return f"{value:,.0f}"
    return f"{readable(value)} {column.symbol}".rstrip()


def _draw_sole_value(ax: Axes, column: Column, symbology: Symbology) -> None:
    lines = [
        symbology.missing or f"{column.name} = {_in_words(column, float(symbology.values[0]))}"
    ]
    lines += [mark.label for mark in symbology.marks]
    frame = {"boxstyle": "round,pad=0.5", "fc": "white", "ec": INK, "lw": 0.5}
    ax.annotate(
        "\n".join(lines), (0, 1), (12, -12), xycoords="axes fraction", textcoords="offset points",
        va="top", fontsize=10, fontweight="bold", bbox=frame, zorder=7,
    )  # fmt: skip
