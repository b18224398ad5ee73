"""Sites from tables, vector files and data frames."""

import os
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from hazmap._io import cells
from hazmap._io.content import shortened
from hazmap._io.hemispheres import read_degrees
from hazmap._io.letter_columns import axes_by_letters
from hazmap._io.names import key, words
from hazmap._io.records import as_cells, text_dtype, typed_sheet
from hazmap._io.source import Source
from hazmap._io.table import Table
from hazmap._io.vocabulary import names_for
from hazmap._messages import HazmapError, note, warn
from hazmap._places.crs import DEGREES, Pair, coordinate_system, transformer
from hazmap._places.features import Features, features_of, open_file, with_index
from hazmap._places.identity import names_of, some
from hazmap._places.own_columns import own_columns
from hazmap._places.sites import Sites, within_180

# In a list of sites, these would be an earthquake's.
_LONGITUDE, _LATITUDE = (
    tuple(name for name in names_for(axis) if name not in ("evlo", "evla"))
    for axis in ("longitude", "latitude")
)
_EASTING = ("x", "easting", "east", "point x", "xcoord", "coord x", "utm x", "utm e", "e")
_NORTHING = ("y", "northing", "north", "point y", "ycoord", "coord y", "utm y", "utm n", "n")
_PARTS = {"min", "sec", "dir", "direction", "hem", "hemisphere", "ref", "ns", "ew"}
_TOTALS = {"total", "totals", "grandtotal", "totale", "sum", "summe", "average", "mean"}
NAME_THE_CRS = "If they are projected, name the system with --crs, such as --crs EPSG:32634."


def read_sites(given: Any, crs: Any = None) -> Sites:
    """Sites from a file or from Python. `crs` is for coordinates that name no system."""
    if isinstance(given, str | os.PathLike):
        given = open_file(given, "site list")
    if isinstance(given, Table):
        return _from_table(given, own_columns(given), (given.source,), crs)
    if (features := features_of(given, "site list")) is not None:
        return _from_features(features, crs)
    if isinstance(given, Mapping):
        try:
            given = pd.DataFrame({name: np.atleast_1d(values) for name, values in given.items()})
        except ValueError:
            raise HazmapError("The columns of the site list differ in length.") from None
    if isinstance(given, pd.DataFrame):
        table = _as_table(frame := with_index(given))
        return _from_table(table, frame.set_axis(table.names, axis=1), (), crs)
    return Sites.of_pairs(given)


def _as_table(frame: pd.DataFrame) -> Table:
    if not len(frame):
        raise HazmapError("The site list given has no rows. Check the selection that made it.")
    columns = [(str(name), as_cells(values.astype(text_dtype()))) for name, values in frame.items()]
    return Table(typed_sheet(columns), "The site list given", Source("", ""))


def _from_table(table: Table, frame: pd.DataFrame, sources: tuple[Source, ...], crs: Any) -> Sites:
    if table.misshapen.any():
        raise HazmapError(
            f"{table.label}, {table.where(table.lines[table.misshapen])}: more or fewer cells "
            "than the header has. Put quotes round any text that holds the separator."
        )
    system = coordinate_system(crs)
    names = _coordinate_columns(table, projected=not system.is_geographic)
    if system.is_geographic:
        x, y = read_degrees(table, *names, "Correct the header or the values.", strict=True)
    else:
        x, y = (table.numbers(name) for name in names)
    if _ends_in_totals(table, x, y):
        note(f"{table.label}: {table.where(table.lines[-1:])} holds totals, and is no site.")
        x, y, frame = x[:-1], y[:-1], frame.iloc[:-1]
    limits = (360, 90) if system.is_geographic else (np.inf, np.inf)
    axes = ("longitude", "latitude") if system.is_geographic else ("easting", "northing")
    for axis, name, values, limit in zip(axes, names, (x, y), limits, strict=True):
        _check_column(table, axis, name, values, limit)
    if not system.is_geographic and system.metres < 2 and np.abs([x, y]).max() <= 360:
        raise HazmapError(
            f"{table.label}: the coordinates look like degrees, but the unit of {system.label} "
            f"is the {system.unit}. Leave out --crs."
        )
    lon, lat = system.to_degrees(x, y)
    _check_on_earth((lon, lat), table.label, lambda rows: table.where(table.lines[rows]))
    # The result has columns of these names already.
    same = [name for name in names if name.lower() in axes or not table.has_header]
    kept = frame.drop(columns=same if system.is_geographic else [])
    return Sites(within_180(lon), lat, kept, sources)


def _ends_in_totals(table: Table, x: NDArray[np.float64], y: NDArray[np.float64]) -> bool:
    """Whether the last row is called a total and has no place of its own."""
    last = (str(table.cells(name)[-1].as_py()) for name in table.names)
    if len(table) < 3 or _TOTALS.isdisjoint(map(key, last)):
        return False
    return all(
        np.isnan(v[-1]) or np.isclose(v[-1], [v[:-1].sum(), v[:-1].mean()], 0, 0.01).any()
        for v in (x, y)
    )


def _coordinate_columns(table: Table, *, projected: bool) -> tuple[str, str]:
    if not table.has_header:
        return _unnamed_coordinates(table)
    pairs = [(_LONGITUDE, _LATITUDE), (_EASTING, _NORTHING)]
    for across, up in pairs[::-1] if projected else pairs:
        x, y = _column(table, across), _column(table, up)
        if x and y and x != y:
            return x, y
    raise HazmapError(
        f"{table.label} has no columns of longitude and latitude; it has "
        f"{some([shortened(name) for name in table.names], 8)}. "
        "Name them 'longitude' and 'latitude'."
    )


def _column(table: Table, aliases: tuple[str, ...]) -> str | None:
    """The column of this name, or the only one with it among its words, as 'site_lon' has."""
    if found := table.find(*aliases):
        return found
    telling = {key(alias) for alias in aliases if len(alias) > 1}
    names = [name for name in table.names if telling.intersection(words(name))]
    if len(names) > 1:  # as lat_deg, lat_min and lat_dir
        names = [name for name in names if not _PARTS.intersection(words(name))] or names
    if len(names) > 1:
        raise HazmapError(
            f"{table.label}: any of {some(names)} could be the sites' coordinate. "
            f"Rename the right one to {aliases[0]!r}."
        )
    return names[0] if names else None


def _unnamed_coordinates(table: Table) -> tuple[str, str]:
    values = {name: cells.coordinates(table.cells(name)) for name in table.names}
    numeric = [name for name in table.names if np.isfinite(values[name]).mean() > 0.5]
    lettered = axes_by_letters(table, numeric)
    if len(lettered) == 2:
        numeric = list(lettered.values())
    elif len(numeric) > 2:  # Ids are whole numbers.
        numeric = [name for name in numeric if np.nansum(values[name] % 1)]
    if len(numeric) != 2:
        raise HazmapError(
            f"{table.label} has no header, so its coordinates cannot be told. "
            "Add a first line that names the columns, such as: name,longitude,latitude"
        )
    first, second = numeric
    wide = [np.nanmax(np.abs(values[name])) > 90 for name in numeric]
    by_letters = lettered.get("latitude") == first or lettered.get("longitude") == second
    if by_letters or (wide[1] and not wide[0] and not lettered):
        first, second = second, first
    say = note if lettered or any(wide) else warn
    say(
        f"{table.label} has no header: {first} is taken as longitude and {second} as latitude. "
        "A first line that names the columns settles it."
    )
    return first, second


def _check_column(
    table: Table, axis: str, name: str, values: NDArray[np.float64], limit: float
) -> None:
    rows = np.flatnonzero(~(np.abs(values) <= limit))
    if not rows.size:
        return
    value, written = values[rows[0]], shortened(table.texts(name)[rows[0]])
    if np.isnan(value):
        fault = f"{written!r} is not a number" if written else "is blank"
        remedy = "Correct it, or remove the row."
    else:
        fault = f"{written} is not between -{limit:g} and {limit:g} degrees"
        remedy = NAME_THE_CRS if abs(value) > 360 else "Check that the columns are not swapped."
    raise HazmapError(
        f"{table.label}, {table.where(table.lines[rows])}, column {shortened(name)!r}: "
        f"the {axis} {fault}. {remedy}"
    )


def _from_features(features: Features, crs: Any) -> Sites:
    shapes = features.geometry
    wrong = np.flatnonzero(shapely.get_num_coordinates(shapes.to_numpy()) != 1)
    names = names_of(features.attributes, "site")
    if wrong.size:
        kind = shapes.geom_type.fillna("no geometry").iloc[wrong[0]]
        raise HazmapError(
            f"{features.label}: {some([names[row] for row in wrong])} (feature {wrong[0] + 1}; "
            f"{kind}): not a single point. Give each site one point; polygons go to --zones or "
            "--clip."
        )
    shapes = features.placed(crs, NAME_THE_CRS)
    if crs is not None and not shapes.crs.equals(
        coordinate_system(crs).text, ignore_axis_order=True
    ):
        raise HazmapError(f"{features.label} has its own coordinate system. Leave out --crs.")
    x, y = shapely.get_coordinates(shapes.to_numpy()).T
    if not shapes.crs.equals(DEGREES.text, ignore_axis_order=True):
        x, y = np.array(transformer(shapes.crs.to_wkt()).transform(x.tolist(), y.tolist()))
    _check_on_earth((x, y), features.label, lambda rows: some([names[row] for row in rows]))
    return Sites(within_180(x), y.copy(), features.attributes, features.sources)


def _check_on_earth(points: Pair, label: str, where: Callable[[Any], str]) -> None:
    rows = np.flatnonzero(~np.isfinite(points).all(axis=0))
    if rows.size:
        raise HazmapError(
            f"{label}, {where(rows)}: not on the Earth. "
            "Check the coordinates and their coordinate system."
        )
