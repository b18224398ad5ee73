"""Names for the columns of a table that has no header."""

from collections.abc import Sequence

import numpy as np

from hazmap._catalog.reading import stamps
from hazmap._io import cells
from hazmap._io.content import shortened
from hazmap._io.letter_columns import axes_by_letters
from hazmap._io.table import Table
from hazmap._messages import HazmapError, counted, note, warn

# Each column of ZMAP's format, and the range that its values keep to.
_ZMAP = {
    "longitude": (-180, 360),
    "latitude": (-90, 90),
    "year": (32, 3000),
    "month": (0, 12),
    "day": (0, 31),
    "magnitude": (-5, 10),
    "depth": (-10, 800),
    "hour": (0, 24),
    "minute": (0, 60),
}
_ZMAP_EXTRAS = ("second", "", "", "magnitude_sd")
_FDSN = ("", "time", "latitude", "longitude", "depth", *[""] * 4, "magnitude_type", "magnitude")
# Where the largest value of a column has to lie. Longitudes under 90 could be latitudes.
_TELLING = {"longitude": (90, 360), "latitude": (0, 90), "depth": (-1, 800), "magnitude": (0, 9.9)}
_USUAL_ORDERS = [
    order
    for place in (("latitude", "longitude"), ("longitude", "latitude"))
    for order in (
        (*place, "depth", "magnitude"),
        (*place, "magnitude", "depth"),
        ("magnitude", *place, "depth"),
    )
]
_SPLIT_TIME = {name: _ZMAP[name] for name in ("year", "month", "day", "hour", "minute")}


def with_names(table: Table, in_order: Sequence[str], *, needed: bool) -> Table:
    """The table under the names given, or else under those that its content shows.

    Without `needed`, a table that shows none keeps its numbered columns.
    """
    if in_order:
        # A date and its time of day, split at a space, are often listed as one column.
        clock = next((at for at in range(1, len(table.names)) if _is_clock(table, at)), None)
        if clock and len(in_order) == len(table.names) - 1 and not table.has_header:
            in_order = [*in_order[: clock - 1], "date", "time", *in_order[clock:]]
        if len(in_order) > len(table.names) or (table.has_header and len(in_order) < 4):
            raise HazmapError(
                f"--columns lists {counted(len(in_order), 'name')}, but {table.label} has "
                f"{len(table.names)} columns. List each column in order, with - for one to skip, "
                "or write ROLE=NAME, such as magnitude=MwDef."
            )
        return table.renamed(["" if name in "-_" else name for name in in_order])
    if table.has_header:
        return table
    if _fit(table, 0, _ZMAP):
        note(f"{table.label} has no header, and was read as ZMAP's format.")
        return table.renamed([*_ZMAP, *_ZMAP_EXTRAS[: 4 if len(table.names) == 13 else 1]])
    if len(table.names) in (13, 14) and _is_date(table, 1) and not _is_clock(table, 2):
        limits = {name: _ZMAP[name] for name in _FDSN[2:5]}
        if _fit(table, 2, limits) and np.isnan(_values(table, 9)).all():
            note(f"{table.label} has no header, and was read as FDSN text.")
            return table.renamed([*_FDSN, "", "", "type"])
    if not needed:
        return table
    if names := _by_content(table):
        listing = ",".join(name or "-" for name in names)
        warn(f"{table.label} has no header, and was read as --columns {listing}. Check the order.")
        return table.renamed(names)
    first = shortened(", ".join(cells.as_text(table.cells(n))[0].as_py() for n in table.names), 100)
    raise HazmapError(
        f"{table.label} has no header, and its values do not show which column is which: "
        f"{table.where(table.lines[:1])} holds {first}. If it is a catalog, list its columns in "
        "order, such as --columns time,latitude,longitude,depth,magnitude, with - for one to skip."
    )


def _values(table: Table, at: int) -> cells.Floats:
    return cells.coordinates(table.sample(table.names[at]))


def _fit(table: Table, start: int, limits: dict[str, tuple[int, int]]) -> bool:
    """Whether the columns from `start` on keep to these limits."""
    if start + len(limits) > len(table.names):
        return False
    for at, (name, (low, high)) in enumerate(limits.items(), start):
        values = _values(table, at)
        fits = (values >= low) & (values <= high)
        if name in ("month", "day", "hour", "minute"):
            fits &= values % 1 == 0
        if (~fits).sum() > max(len(values) / 10, fits.any()) or not (
            len(values) or name == "depth"
        ):
            return False
    return True


def _is_date(table: Table, at: int) -> bool:
    text = table.sample(table.names[at])
    return bool(stamps.holds_dates(text).sum() > len(text) / 2) and not _is_clock(table, at)


def _is_clock(table: Table, at: int) -> bool:
    text = table.sample(table.names[at])
    return bool(cells.matching(text, r"^\d\d?:\d").sum() > len(text) / 2)


def _by_content(table: Table) -> list[str] | None:
    """A time, and four columns of numbers that fit only one of the usual orders."""
    names = [""] * len(table.names)
    for at in range(len(names)):
        if "date" not in names and _is_date(table, at):
            names[at] = "date"
        elif "time" not in names and _is_clock(table, at):
            names[at] = "time"
        elif not any(names) and _fit(table, at, _SPLIT_TIME | {"second": (0, 61)}):
            names[at : at + 6] = [*_SPLIT_TIME, "second"]
    sizes = {at: np.abs(_values(table, at)) for at, name in enumerate(names) if not name}
    sizes = {at: values for at, values in sizes.items() if np.isfinite(values).any()}
    if "year" in names and names.index("year") == 4:
        sizes = {at: values for at, values in sizes.items() if at < 4}
    if not {"date", "year"} & set(names) or len(sizes) != 4:
        return None
    largest = [np.nanmax(values) for values in sizes.values()]
    unnamed = [table.names[at] for at in sizes]
    lettered = axes_by_letters(table, unnamed)
    telling = _TELLING | ({"longitude": (0, 360)} if lettered else {})
    fitting = [
        order
        for order in _USUAL_ORDERS
        if all(
            telling[n][0] < size <= telling[n][1] for n, size in zip(order, largest, strict=True)
        )
        and all(unnamed[order.index(axis)] == name for axis, name in lettered.items())
    ]
    if len(fitting) != 1:
        return None
    for at, name in zip(sizes, fitting[0], strict=True):
        names[at] = name
    return names
