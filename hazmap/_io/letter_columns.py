"""Columns that hold only N, S, E or W, and the coordinate to which each belongs."""

import re

import numpy as np
from numpy.typing import NDArray

from hazmap._io import cells
from hazmap._io.names import key, words
from hazmap._io.table import Table

Letters = NDArray[np.str_]

# O is west in the Romance languages, and east in German and Dutch.
LETTERS = {"longitude": ("E", "W", "O"), "latitude": ("N", "S")}
_NAMES_A_SIDE = re.compile(
    r"(lat|lon)?\w*?(ns|sn|ew|we|northsouth|eastwest|hem|hemi|hemispheres?|quadrant)\d?"
    r"|(lat|lon)\w*?(dir|direction|ref|side|sign)"
)
# These hold letters too: a W under 'magType' is a moment magnitude, and Bari's region is South.
_NAMES_NO_SIDE = re.compile(
    r"^m$|mag|type|class|soil|status|flag|qual|dep|fix|mech|aspect|"
    r"region|area|zone|island|coast|sector|district|province|division"
)
_QUADRANT = r"(?i)^([NS])[ /,-]?([EW])$"


def letter_columns(table: Table, spans: dict[str, list[str]]) -> dict[str, str]:
    """The column of letters for each axis, or ''. It may hold the other axis's letters.

    `spans` are each axis's columns of degrees, minutes and seconds.
    """
    after = {axis: _neighbour(table, span[-1], 1) for axis, span in spans.items()}
    before = {axis: _neighbour(table, span[0], -1) for axis, span in spans.items()}
    named = list(filter(names_a_side, table.names))
    last = max((span[-1] for span in spans.values()), key=table.names.index)
    pair = [_neighbour(table, last, step) for step in (1, 2)]
    axes = {n: _axes_of(table, n) for n in {*after.values(), *before.values(), *named, *pair}}
    both = [beside for beside in (after, before) if all(axes[n] for n in beside.values())]
    if both:
        return max(both, key=lambda beside: sum(axes[n][0] == a for a, n in beside.items()))
    # As in lat, lon, N, W.
    pair = pair if {axes[name][:1] for name in pair} == {(axis,) for axis in spans} else []

    def holds(name: str, axis: str) -> bool:
        return axis in axes[name] if name in named else axes[name] == (axis,)

    return {
        axis: next((n for n in (after[axis], *named, before[axis], *pair) if holds(n, axis)), "")
        for axis in spans
    }


def axes_by_letters(table: Table, numeric: list[str]) -> dict[str, str]:
    """Which of these unnamed columns is which axis, as far as letters in or beside them show."""
    choices = [{a: name for name in numeric for a in _axes_of(table, name, alone=False)[:1]}]
    for step in (1, -1):
        pairs = ((name, _axes_of(table, _neighbour(table, name, step))) for name in numeric)
        choices.append({axes[0]: name for name, axes in pairs if len(axes) == 1})
    return max(choices, key=len)


def letters_of(table: Table, name: str, axis: str) -> Letters:
    """Each row's letter, or ''. Of two, as in NW, that of `axis`."""
    column = table.cells(name)
    if not cells.is_text(column) or not cells.matching(column, "[A-Za-z]").any():
        return np.full(len(table), "")

    def letter(cell: str) -> str:
        two = re.match(_QUADRANT, cell)
        return cells.hemisphere(two[1 if axis == "latitude" else 2] if two else cell)

    return cells.by_distinct(cells.as_text(column), letter, "U1")


def names_a_side(name: str) -> bool:
    return _NAMES_A_SIDE.fullmatch("".join(words(name))) is not None


def _neighbour(table: Table, name: str, step: int) -> str:
    at = table.names.index(name) + step
    return table.names[at] if 0 <= at < len(table.names) else ""


def _axes_of(table: Table, name: str, *, alone: bool = True) -> tuple[str, ...]:
    """The axes whose letters fill a column, the commoner first: `alone`, or with their numbers."""
    if not name or not cells.is_text(table.cells(name)) or _NAMES_NO_SIDE.search(key(name)):
        return ()
    sample = table.sample(name)
    if not len(sample) or (alone and cells.matching(sample, r"\d").mean() > 0.1):
        return ()
    if names_a_side(name) and cells.matching(sample, _QUADRANT).mean() >= 0.5:
        return tuple(LETTERS)
    letters = cells.by_distinct(sample, cells.hemisphere, "U1")
    shares = {axis: np.isin(letters, own).mean() for axis, own in LETTERS.items()}
    # One slip among a few sites must not hide the column.
    if sum(shares.values()) < (0.5 if names_a_side(name) else 0.75):
        return ()
    return tuple(axis for axis in sorted(shares, key=lambda a: -shares[a]) if shares[axis] > 0.1)
