"""A completeness table in a file or a DataFrame."""

import difflib
import hashlib
import math
import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from hazmap import _checks
from hazmap._catalog.completeness import Kind
from hazmap._catalog.dates import parse_end, parse_start
from hazmap._catalog.stated import StatedPart, StatedTable, threshold
from hazmap._catalog.stated_dates import GROUPED_YEAR, in_iso
from hazmap._io.cells import plain
from hazmap._io.records import frame_columns, typed_sheet
from hazmap._io.source import Source
from hazmap._io.table import Table, read_table
from hazmap._messages import HazmapError, note, unknown_name

if TYPE_CHECKING:
    import pandas as pd

_NAMES = {
    "since": "since|start|from|begin|start year|year|date|start date|years|yr|completeness year",
    "until": "until|end|to|end year|end date|stop|till",
    "min_mag": "min mag|mmin|mc|min magnitude|threshold|magnitude|mag|mw|m|magnitudes|"
    "completeness magnitude",
    "error": "error|mag error",
    "sigma": "sigma|mag sigma",
    "kind": "kind|type",
}
_BLANK = ("", "na", "n/a", "nan", "nat", "none", "null", "-", "#n/a")
_ENDS, _OPEN_END = ("since", "until"), ("", "present", "now", "today")
_KINDS: dict[str, Kind] = {"": "complete", "complete": "complete", "historical": "historical"}


def from_file(path: Path) -> StatedTable:
    return _parts_of(read_table(path, "completeness table"))


def from_frame(frame: "pd.DataFrame") -> StatedTable:
    text = frame.to_csv(index=False).encode()
    source = Source("completeness table", hashlib.sha256(text).hexdigest())
    sheet = typed_sheet(frame_columns(frame))
    if all(isinstance(name, int) for name in frame.columns):
        sheet = replace(sheet, names=[])
    return _parts_of(Table(sheet, "The completeness table", source))


def _parts_of(table: Table) -> StatedTable:
    if table.misshapen.any():
        raise HazmapError(
            f"{table.label}, {table.where(table.lines[table.misshapen])}: the cells do not match "
            "the header. Give each row one cell for each column."
        )
    columns = _columns(table) if table.has_header else _unnamed_columns(table)
    texts = {role: list(map(_shortest, table.texts(name))) for role, name in columns.items()}
    rows = [
        dict.fromkeys(_NAMES, "")
        | {role: text[row] for role, text in texts.items() if text[row].lower() not in _BLANK}
        for row in range(len(table))
    ]
    dates = in_iso((cells[end] for cells in rows for end in _ENDS), table.label)
    parts = (
        _part(table.label, table.where([line]), cells | {end: dates[cells[end]] for end in _ENDS})
        for cells, line in zip(rows, table.lines, strict=True)
    )
    return StatedTable(table.label, _one_a_year(table.label, parts), (table.source,))


def _one_a_year(label: str, parts: Iterable[StatedPart]) -> tuple[StatedPart, ...]:
    """A table by magnitude, as OpenQuake's toolkit keeps it, may give one year to several."""
    kept: list[StatedPart] = []
    for part in sorted(parts, key=lambda part: (part.since, part.min_mag)):
        lower = kept[-1] if kept else None
        is_open = part.until is None and part.kind == "complete"
        if lower and is_open and replace(part, name=lower.name, min_mag=lower.min_mag) == lower:
            note(
                f"{label}: {lower.name} and {part.name} start together, so the lower magnitude, "
                f"{lower.min_mag:g}, holds."
            )
        else:
            kept.append(part)
    return tuple(kept)


def _shortest(cell: str) -> str:
    """'1964' for 1.964000000000000000e+03, as numpy.savetxt writes it."""
    cell = plain(cell)
    if not re.fullmatch(r"[+-]?\d(\.\d*)?[eE][+-]?\d+|\d{3,4}\.0+", cell):
        return cell
    return f"{float(cell):.10g}"


def _unnamed_columns(table: Table) -> dict[str, str]:
    """A year and a magnitude in either order, as in OpenQuake's toolkit; or two years and one."""
    sizes = {name: table.numbers(name) for name in table.names}
    magnitudes = [n for n, size in sizes.items() if (np.abs(size) <= 10).any()]
    if magnitudes[1:]:  # A year written 1,964 or 1.964 looks like one.
        magnitudes = [n for n in magnitudes if not any(map(GROUPED_YEAR.fullmatch, table.texts(n)))]
    magnitudes = [n for n in magnitudes if not (np.abs(sizes[n]) > 10).any()]
    dates = [name for name in table.names if name not in magnitudes]
    if len(magnitudes) != 1 or len(dates) not in (1, 2):
        raise HazmapError(
            f"{table.label} has no header, and its rows are not a year and a magnitude, such as "
            "1964,5.0. Write them so, or name the columns: since, until, min_mag, error, sigma."
        )
    columns = dict(zip(_ENDS, dates, strict=False)) | {"min_mag": magnitudes[0]}
    roles = sorted(columns, key=lambda role: table.names.index(columns[role]))
    note(f"{table.label} has no header, and was read as {', '.join(roles)}.")
    return columns


def _columns(table: Table) -> dict[str, str]:
    """The column for each role that has one."""
    found = {role: table.find(*names.split("|")) for role, names in _NAMES.items()}
    columns = {role: name for role, name in found.items() if name}
    for role in ("since", "min_mag"):
        if role not in columns:
            raise HazmapError(
                f"{table.label} has no column {role!r}. "
                "Start it with the header since,until,min_mag."
            )
    unused = [name for name in table.names if name not in columns.values()]
    for name in unused:
        # Passing over a misspelt 'until' would close the gaps.
        if near := difflib.get_close_matches(name.lower(), _NAMES.keys() - columns, cutoff=0.75):
            raise HazmapError(
                f"{table.label}: the column {name!r} is not known. Did you mean {near[0]!r}?"
            )
    if unused := [repr(name) for name in unused if name != "years" and any(table.texts(name))]:
        note(f"{table.label}: not used: {', '.join(unused)}. Known are {', '.join(_NAMES)}.")
    return columns


def _part(label: str, line: str, cells: dict[str, str]) -> StatedPart:
    def cell(role: str) -> tuple[str, str]:
        if not cells[role]:
            raise HazmapError(f"{label}, {line}: {role} is blank. Fill it in, or delete the row.")
        return f"{label}, {line}: {role}", cells[role].replace(",", ".")

    kind = _KINDS.get(cells["kind"].lower())
    if kind is None:
        raise HazmapError(
            f"{label}, {line}: {unknown_name('kind', cells['kind'], list(_KINDS)[1:])}"
        )
    error, sigma = (
        _checks.number(*cell(r), 0, 2) if cells[r] else None for r in ("error", "sigma")
    )
    unbounded = kind == "historical" and not cells["min_mag"]
    is_open = cells["until"].lower() in _OPEN_END
    return StatedPart(
        line,
        parse_start(*cell("since")),
        None if is_open else parse_end(*cell("until")),
        -math.inf if unbounded else threshold(*cell("min_mag")),
        error,
        sigma,
        kind,
    )
