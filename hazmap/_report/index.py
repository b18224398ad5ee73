"""The list of a report's places, and its map."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from hazmap._catalog.catalog import Catalog
from hazmap._messages import note
from hazmap._output.text import printable, shortened
from hazmap._places.sites import Sites
from hazmap._places.zones import Zones
from hazmap._report import words
from hazmap._report.chart import Axis, Key, circles
from hazmap._report.locator import Link, Locator, middle_of

# The style sheet has so many shades, from pale to dark.
_SHADES = 7
_MOST_NAMED = 40


@dataclass(frozen=True)
class IndexRow:
    """A place in the index: its headline value, and whatever else its row shows."""

    name: str
    file: str
    value: float
    warnings: int
    more: dict[str, Any]

    @property
    def has_value(self) -> bool:
        return math.isfinite(self.value)


def mention_warnings(entries: Sequence[IndexRow]) -> None:
    if count := sum(entry.warnings > 0 for entry in entries):
        where = "the page" if len(entries) == 1 else f"{count:,} of the {len(entries):,} pages"
        note(f"See the warnings on {where}.")


def map_of_sites(sites: Sites, entries: Sequence[IndexRow], events: Catalog | None) -> Locator:
    where = sites.longitude, sites.latitude
    locator = Locator.around("Map of the sites", middle_of(*where), *where)
    if events is not None:
        locator.epicentres(events, "other", "Events that count")
    radius = 5 if len(sites) <= 200 else 2.5
    paths = [circles(x, y, radius) for x, y in zip(*locator.project(*where), strict=True)]
    _add_links(locator, entries, paths, "dots", log=True)
    _add_names(locator, entries, *where, radius + 1)
    return locator


def map_of_zones(zones: Zones, entries: Sequence[IndexRow]) -> Locator:
    shapes = zones.in_degrees()
    where = shapely.get_coordinates(shapely.segmentize(shapes, 1)).T
    locator = Locator.around("Map of the zones", middle_of(*where), *where)
    _add_links(locator, entries, [locator.outline(shape) for shape in shapes], "area", log=False)
    # A small zone inside a large one stays in sight.
    locator.links = [locator.links[i] for i in np.argsort(-shapely.area(shapes), kind="stable")]
    lon, lat = shapely.get_coordinates(shapely.point_on_surface(shapes)).T
    _add_names(locator, entries, lon, lat, None)
    return locator


def _add_names(locator: Locator, entries: Sequence[IndexRow], lon: Any, lat: Any, gap: Any) -> None:
    if len(entries) <= _MOST_NAMED:
        locator.name(lon, lat, [shortened(printable(entry.name), 18) for entry in entries], gap)


def _add_links(
    locator: Locator, entries: Sequence[IndexRow], paths: Sequence[str], shape: str, *, log: bool
) -> None:
    """Shade each place by its value, in classes between round numbers."""
    values = np.array([entry.value for entry in entries])
    known = values[np.isfinite(values)]
    edges = []
    # A logarithmic scale has no place for a hazard of 0.
    spanned = known[known > 0] if log else known
    if spanned.size and spanned.max() > spanned.min():
        ticks = Axis("", spanned.min(), spanned.max(), log).ticks
        edges = ticks[:: math.ceil(len(ticks) / (_SHADES - 1)) or 1]
    shades = np.linspace(0, _SHADES - 1, len(edges) + 1).round().astype(int)
    classes = np.searchsorted(edges, values, "right")
    for entry, path, index in zip(entries, paths, classes, strict=True):
        shade = f"shade{shades[index]}" if entry.has_value else "none"
        locator.links.append(Link(f"{shape} {shade}", path, entry.file, entry.name))
    unit, before = (" g", "") if log else ("", "M ")
    ends = [words.plain(round(edge, 10)) for edge in edges]
    for index in np.unique(classes[np.isfinite(values)]) if edges else ():
        if index == 0:
            text = f"under {before}{ends[0]}{unit}"
        elif index == len(edges):
            text = f"{before}{ends[-1]}{unit} or more"
        else:
            text = f"{before}{ends[index - 1]} to {ends[index]}{unit}"
        locator.keys.append(Key(f"{shape} shade{shades[index]}", text))
    if known.size < len(values):
        locator.keys.append(Key(f"{shape} none", "no value"))
