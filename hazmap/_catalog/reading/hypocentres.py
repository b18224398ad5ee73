"""Longitude, latitude and depth of each row."""

import re

import numpy as np
import pyarrow.compute as pc

from hazmap._catalog.reading.roles import Roles
from hazmap._io import cells
from hazmap._io.cells import Floats, Mask
from hazmap._io.content import shortened
from hazmap._io.hemispheres import read_degrees
from hazmap._io.names import key
from hazmap._io.table import Table
from hazmap._messages import HazmapError, counted, note, warn
from hazmap._sphere import DEEPEST_KM, HIGHEST_KM

_UNKNOWN_DEPTHS = (-99_999, -9999, -999.9, -999, -99.9, -99, 999, 999.9, 9999, 99_999)
_POINT = r"(?i)^(?:SRID=4326;)?POINT\s*Z?\s*\(\s*(\S+)\s+([^\s)]+).*"
_KM_IN = {"m": 1e-3, "meters": 1e-3, "metres": 1e-3, "mi": 1.609344, "miles": 1.609344}


def read_epicentres(table: Table, roles: Roles) -> tuple[Floats, Floats]:
    """Degrees, with longitude from −180 to 180; NaN where missing or out of range."""
    across, along = _filled(table, roles, "longitude"), _filled(table, roles, "latitude")
    if across and along:
        swap = (
            f"If the two columns are swapped, pass --columns 'longitude={along},latitude={across}'."
        )
        longitude, latitude = read_degrees(table, across, along, swap, strict=False)
        _check_degrees(table, across, along, longitude, latitude)
    elif points := _points(table):
        longitude, latitude = points
    else:
        raise table_lacks(table, "latitude" if across else "longitude")
    latitude[np.abs(latitude) > 90] = longitude[np.abs(longitude) > 360] = np.nan
    beyond = np.abs(longitude) > 180
    # Rounding takes away what the subtraction adds: 183.5071 is to give −176.4929.
    longitude[beyond] = np.round(longitude[beyond] - 360 * np.sign(longitude[beyond]), 12)
    return longitude, latitude


def read_depths(table: Table, roles: Roles, kept: Mask, *, own_layout: bool) -> Floats:
    """Kilometres, positive downward; NaN where unknown."""
    name = _filled(table, roles, "depth")
    if not name:
        if not roles.is_declined("depth"):
            note(f"{table.label} has no depths. If a column holds them, pass --columns depth=NAME.")
        return np.full(len(table), np.nan)
    depth = cells.numbers(table.cells(name), _flagged_depth)
    marks = np.isin(depth, _UNKNOWN_DEPTHS)
    known = depth[~np.isnan(depth) & ~marks & (depth != 0)]
    unit_words, column = set(table.header_words(name)[1:]), f"{table.label}: {shortened(name)}"
    size = next((_KM_IN[unit] for unit in unit_words if unit in _KM_IN), 1.0)
    if size == 1 and np.count_nonzero(np.abs(known) > DEEPEST_KM) > known.size / 4:
        size = 1e-3
        warn(f"{column} reaches {np.abs(known).max():,.0f}, so it was read as metres, not km.")
    elif size != 1:
        note(f"{column} is in {'metres' if size < 1 else 'miles'}, and was changed to km.")
    if size < 1:
        marks &= (depth <= -999) | (depth >= 9999)
    upward = np.count_nonzero(known < 0) > 0.6 * known.size
    in_the_air, deep = (np.count_nonzero(sign * known * size < HIGHEST_KM) for sign in (1, -1))
    if (upward and in_the_air > deep) or (re.match("elev|alt", key(name)) and (known < 0).any()):
        warn(f"{column} is negative, so it was read as counted upward and its sign was changed.")
        # Here −99 is a depth like any other.
        depth, marks = 0.0 - depth, marks & (np.abs(depth) > 100)
    elif upward and known.size > 5 and not own_layout:
        warn(f"{column} puts most events above sea level. Check whether it counts upward.")
    depth = depth / 1000 if size == 1e-3 else depth * size
    odd = ((depth <= HIGHEST_KM) | (depth > DEEPEST_KM)) | marks
    if np.isnan(depth).any():
        odd |= np.isnan(depth) & ~cells.blank(table.cells(name))
    odd &= kept
    if odd.any():
        note(
            f"{column} is no possible depth in {counted(odd.sum(), 'row')} "
            f"({table.where(table.lines[odd])}: {table.quoted(name, odd)}); taken as unknown."
        )
    return np.where(odd, np.nan, depth)


def table_lacks(table: Table, role: str) -> HazmapError:
    return HazmapError(
        f"{table.label} has no {role} column that hazmap recognises. Its columns are "
        f"{table.listing()}. Name the right one with --columns {role}=NAME."
    )


def _filled(table: Table, roles: Roles, role: str) -> str | None:
    """The best column for a role that holds any numbers; else the best."""
    names = roles.all(role)
    holding = (name for name in names if cells.matching(table.sample(name), r"\d").any())
    if name := next(holding, next(iter(names), None)):
        roles.note_guess(table, name)
    return name


def _flagged_depth(cell: str) -> float:
    """Bulletins mark a fixed or doubtful depth: 10f, 33 N, 5.0*."""
    return cells.odd_number(re.sub(r"(?<=[\d.]) ?[FfGgNDdR*?]$", "", cells.minus_first(cell)))


def _check_degrees(table: Table, across: str, along: str, lon: Floats, lat: Floats) -> None:
    placed = np.isfinite(lon + lat) & ~np.isin(np.abs(lat), (99, 99.9, 99.99, 999, 999.9, 9999))
    lon, lat = np.abs(lon[placed]), np.abs(lat[placed])
    across, along = shortened(across), shortened(along)
    if np.count_nonzero((lon > 360) | (lat > 360)) > lon.size / 2:
        raise HazmapError(
            f"{table.label}: {across} and {along} reach {max(lon.max(), lat.max()):,.0f}, so they "
            "are not degrees. Convert them to longitude and latitude, or give the catalog as a "
            "GIS file with its coordinate system."
        )
    if np.count_nonzero(lat > 90) > max(lat.size / 10, lat.size > 1) and (lon <= 90).all():
        raise HazmapError(
            f"{table.label}: the latitudes in {along} reach {lat.max():g}. If the two columns are "
            f"swapped, pass --columns 'longitude={along},latitude={across}'."
        )


def _points(table: Table) -> tuple[Floats, Floats] | None:
    """Coordinates from a column of well-known text, as a GIS exports them to CSV."""
    for name in table.names:
        if cells.matching(table.sample(name), _POINT).any():
            text = cells.as_text(table.cells(name))
            x, y = (pc.replace_substring_regex(text, _POINT, group) for group in (r"\1", r"\2"))
            return cells.numbers(x), cells.numbers(y)
    return None
