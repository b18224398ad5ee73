"""From the options that name a place to one grid, list of sites or set of zones."""

import os
from pathlib import Path
from typing import Any, TypeAlias

from numpy.typing import ArrayLike

from hazmap._messages import HazmapError, note, unknown_name
from hazmap._places.crs import coordinate_system
from hazmap._places.grid import Grid, grid_of
from hazmap._places.layout import layout_around
from hazmap._places.options import PlaceOptions
from hazmap._places.sites import Sites
from hazmap._places.zones import Zones

Place: TypeAlias = Grid | Sites | Zones
Cover: TypeAlias = tuple[ArrayLike, ArrayLike]

# The ways to name a place, each with the options that can go with it.
_GOES_WITH = {
    "grid": ("cell", "crs", "clip"),
    "bounds": ("cell", "crs", "clip"),
    "like": ("crs", "clip"),
    "site": (),
    "sites": ("crs",),
    "zones": ("cell", "crs"),
}


def resolve_place(place: Any = None, *, cover: Cover | None = None, **where: Any) -> Place | None:
    """The place that `place` or the `PlaceOptions` name.

    With none named, it is a grid over the clip, or else over the longitudes and latitudes in
    `cover`, or else None.
    """
    for keyword in where.keys() - PlaceOptions.options().keys():
        raise unknown_name("keyword", keyword, PlaceOptions.options())
    options = {name: value for name, value in where.items() if _is_given(value)}
    ways = [name for name in _GOES_WITH if name in options]
    if len(ways) + (place is not None) > 1:
        named = ["a place"] * (place is not None) + [f"--{way}" for way in ways]
        raise HazmapError(f"{' and '.join(named)} cannot be given together. Choose one.")
    if place is not None:
        way, value = _recognised(place)
    elif ways:
        way, value = ways[0], options.pop(ways[0])
    else:
        return _covering(cover, **options)
    for name in options:
        if name not in _GOES_WITH[way]:
            raise HazmapError(f"--{name} does not go with --{way}. Leave out one of them.")
    return _built(way, value, **options)


def _is_given(value: Any) -> bool:
    return value is not None and not (isinstance(value, tuple) and not value)


def _built(way: str, value: Any, cell: Any = None, crs: Any = None, clip: Any = None) -> Place:
    if way == "zones":
        return value if isinstance(value, Zones) else Zones(value, cell, crs)
    if way in ("site", "sites") and isinstance(value, Sites):
        return value
    if way == "site":
        return Sites.of_pairs(value)
    if way == "sites":
        from hazmap._places.site_list import read_sites

        return read_sites(value, crs)
    if way == "bounds":
        grid = Grid(value, cell, crs)
    elif way == "like":
        grid = Grid.like(value, crs)
    else:
        grid = (value if isinstance(value, Grid) else Grid.named(value)).resampled(cell, crs)
    return grid if clip is None else grid.clipped(clip)


def _covering(
    cover: Cover | None, cell: Any = None, crs: Any = None, clip: Any = None
) -> Grid | None:
    what = "the catalog"
    if clip is not None:
        from hazmap._places.polygons import read_polygons

        clip = read_polygons(clip, "--clip", "clip")
        cover, what = clip.outlines(), "the clip"
    if cover is None:
        if cell is not None or crs is not None:
            option = "--crs" if cell is None else "--cell"
            raise HazmapError(f"{option} needs a place. Add --bounds W S E N, or --grid NAME.")
        return None
    grid = grid_of(layout_around(*cover, cell, coordinate_system(crs), what))
    note(f"The grid covers {what}: {grid}. --bounds and --cell set another.")
    return grid if clip is None else grid.clipped(clip)


def _recognised(place: Any) -> tuple[str, Any]:
    """The option that a place given without a keyword stands for, and its value."""
    for way, kind in (("grid", Grid), ("sites", Sites), ("zones", Zones)):
        if isinstance(place, kind):
            return way, place
    is_path = isinstance(place, str | os.PathLike)
    if is_path:
        suffix = Path(place).suffix.lower()
        if suffix == ".toml" or not (suffix or Path(place).is_file()):
            return "grid", place
        if suffix in (".tif", ".tiff"):
            return "like", place
    from hazmap._places.features import Features, features_of, open_file

    found = open_file(place, "place") if is_path else features_of(place, "place")
    if isinstance(found, Features):
        has_areas = found.geometry.geom_type.isin(["Polygon", "MultiPolygon"]).any()
        return "zones" if has_areas else "sites", found
    return "sites", place if found is None else found
