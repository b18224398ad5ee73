"""The cells of one column of magnitudes, however they are written."""

import re

import numpy as np

from hazmap._io import cells
from hazmap._io.cells import Floats
from hazmap._io.content import shortened
from hazmap._io.table import Table
from hazmap._messages import counted, warn

# From `NO_MAGNITUDE` up, a number stands for 'unknown': 9.9, 9.99, or that rounded to 10.
LOWEST, NO_MAGNITUDE = -5.0, 9.9

_LABELLED = re.compile(r"(?i)(m[a-z_]{0,5})?[ =:]*(-?\d+(?:[.,]\d+)?) ?\(?([a-z_]{1,6})?\)?")
_DOUBT = re.compile(r"^[(\[](.*)[)\]]$|^[~≈] ?(.*)|(.*?) ?(?:[-+*?]|(?:±|\+/?-) ?[\d.,]+)$")
# A spreadsheet may write −0.5 in these ways too.
_MAYBE_NEGATIVE = r"^\([\d.,]+\)$|^[\d.,]+ ?[-−–]$"
_SMALL, _NEAR_ZERO = 3.0, 0.5


def holds_magnitudes(table: Table, name: str) -> bool:
    """Not so a column 'ms' of milliseconds, or 'MagSource'."""
    values = cells.numbers(table.sample(name), _number)
    values = values[(values > LOWEST) & ~np.isin(values, (99, 99.9, 99.99, 999, 9999))]
    return bool(values.size and (values <= 10).mean() > 0.5)


def column_values(table: Table, name: str, own_layout: bool) -> Floats:
    """NaN where a cell is blank, unreadable or a mark for 'unknown'."""
    values = cells.numbers(table.cells(name), _number)
    if cells.is_text(table.cells(name)):
        values = _signed(table, name, values)
    values[(values < LOWEST) | (values > NO_MAGNITUDE - 1e-6)] = np.nan
    if own_layout:
        return values
    values[values == LOWEST] = np.nan
    marks = np.isin(values, (0, -1))
    for mark in (0, -1) if marks.any() else ():
        # Among real magnitudes, these would have neighbours.
        neighbours = np.count_nonzero((np.abs(values - mark) < 1.5) & ~marks)
        if np.count_nonzero(values == mark) > 2 * neighbours:
            values[values == mark] = np.nan
    return values


def label_in(cell: str) -> str:
    """The type written beside a magnitude, if any."""
    found = _LABELLED.fullmatch(_without_doubt(cell))
    return (found[1] or found[3] or "") if found else ""


def _number(cell: str) -> float:
    """Also such as 'Mw 6.1', '4.5 ML', 'M5', '(4.65)', '4.65-' and '5.1 ± 0.2'."""
    text = _without_doubt(cell)
    found = _LABELLED.fullmatch(text)
    return float(found[2].replace(",", ".")) if found else cells.odd_number(text)


def _without_doubt(cell: str) -> str:
    text = cells.plain(cell[:60])
    found = _DOUBT.fullmatch(text)
    return "".join(found.groups("")).strip() if found else text


def _signed(table: Table, name: str, values: Floats) -> Floats:
    """Brackets or a minus behind mark a rough magnitude, unless the catalog runs down to zero."""
    marked = cells.matching(cells.as_text(table.cells(name)), _MAYBE_NEGATIVE) & ~np.isnan(values)
    if not marked.any():
        return values
    negative = marked & (values < _SMALL) & (values[~marked] < _NEAR_ZERO).any()
    for rows, reading, sign in ((marked & ~negative, "rough", 1), (negative, "negative", -1)):
        if rows.any():
            warn(
                f"{table.label}: {shortened(name)} has brackets or a minus after the number in "
                f"{counted(rows.sum(), 'row')} ({table.where(table.lines[rows])}). They were taken "
                f"as {reading} magnitudes: {table.quoted(name, rows)} as "
                f"{sign * values[rows][0]:g}."
            )
    return np.where(negative, -values, values)
