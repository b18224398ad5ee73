"""Longitude and latitude from a table, with N, S, E and W wherever they stand."""

import re

import numpy as np
from numpy.typing import NDArray

from hazmap._io import cells
from hazmap._io.cells import Floats, Mask
from hazmap._io.content import shortened
from hazmap._io.names import key, words
from hazmap._io.table import Table
from hazmap._messages import HazmapError, counted, note, warn

Letters = NDArray[np.str_]

# O is west in the Romance languages, and east in German and Dutch.
_LETTERS = {"longitude": ("E", "W", "O"), "latitude": ("N", "S")}
_OTHER = {"longitude": "latitude", "latitude": "longitude"}
_NAMES_A_SIDE = re.compile(
    r"(lat|lon)?\w*?(ns|sn|ew|we|northsouth|eastwest|hem|hemi|hemisphere)\d?"
    r"|(lat|lon)\w*?(dir|direction|ref|side|sign)"
)
# These hold letters too: a W under 'magType' is a moment magnitude.
_NAMES_NO_SIDE = re.compile(r"^m$|mag|type|class|soil|status|flag|qual|dep|fix|mech|aspect")
_ARC_UNITS = (
    r"(?:lat\w*|lon\w*|[緯経]度)(?:min|m|分)|min",
    r"(?:lat\w*|lon\w*|[緯経]度)(?:sec|s|秒)|sec",
)


def read_degrees(
    table: Table, longitude: str, latitude: str, remedy: str, *, strict: bool
) -> tuple[Floats, Floats]:
    """Two columns as signed degrees, with any columns of minutes, seconds and letters.

    Letters of the wrong axis are refused, with `remedy`. Without `strict`, a few give NaN.
    """
    names = {"longitude": longitude, "latitude": latitude}
    values = {axis: cells.coordinates(table.cells(name)) for axis, name in names.items()}
    parts = {axis: _arc_parts(table, name) for axis, name in names.items()}
    if not all(parts.values()) or np.nansum(values["latitude"] % 1):
        parts = {axis: [] for axis in names}
    beside = _letter_columns(table, {axis: [name, *parts[axis]] for axis, name in names.items()})
    stated = {axis: _in_header(table, name) for axis, name in names.items()}
    if all(stated[axis] in _LETTERS[_OTHER[axis]] for axis in names):
        raise _contradiction(table, "longitude", longitude, f"{stated['longitude']} in it", remedy)
    for axis, name in names.items():
        size = sum(np.nan_to_num(table.numbers(p)) / 60**n for n, p in enumerate(parts[axis], 1))
        signed = np.copysign(np.abs(values[axis]) + size, values[axis])
        letters = _letters(table, name)
        if column := beside.get(axis):
            letters = np.where(letters == "", _letters(table, column), letters)
        if (wrong := np.isin(letters, _LETTERS[_OTHER[axis]])).any():
            if strict or wrong.sum() > len(table) / 10:
                found = f"{letters[wrong][0]} ({table.where(table.lines[wrong])})"
                raise _contradiction(table, axis, name, found, remedy)
            signed[wrong] = np.nan
        signed = _by_brackets(table, name, signed)
        signed = _by_header(table, name, signed, letters == "", stated[axis] == _LETTERS[axis][1])
        values[axis] = np.where(_backward(table, name, axis, letters), -np.abs(signed), signed)
    return values["longitude"], values["latitude"]


def axes_by_letters(table: Table, numeric: list[str]) -> dict[str, str]:
    """Which of these unnamed columns is which axis, as far as letters in or beside them show."""
    candidates = [{axis: name for name in numeric if (axis := _axis_of(table, name, alone=False))}]
    for step in (1, -1):
        pairs = ((name, _neighbour(table, name, step)) for name in numeric)
        candidates.append({axis: name for name, other in pairs if (axis := _axis_of(table, other))})
    return max(candidates, key=len)


def _contradiction(table: Table, axis: str, name: str, found: str, remedy: str) -> HazmapError:
    return HazmapError(
        f"{table.label}: the column {shortened(name)!r} should hold the {axis}, but the hemisphere "
        f"letter {found} contradicts that, and marks a {_OTHER[axis]}. {remedy}"
    )


def _arc_parts(table: Table, name: str) -> list[str]:
    """The columns of minutes and seconds that follow one of degrees."""
    found = []
    for other, unit in zip(table.names[table.names.index(name) + 1 :], _ARC_UNITS, strict=False):
        if not re.fullmatch(rf"(?:{unit})\d?", "".join(words(other))):
            break
        found.append(other)
    return found


def _letters(table: Table, name: str) -> Letters:
    column = table.cells(name)
    if not cells.is_text(column) or not cells.matching(column, "[A-Za-z]").any():
        return np.full(len(table), "")
    return cells.by_distinct(cells.as_text(column), cells.hemisphere, "U1")


def _neighbour(table: Table, name: str, step: int) -> str:
    at = table.names.index(name) + step
    return table.names[at] if 0 <= at < len(table.names) else ""


def _axis_of(table: Table, name: str, *, alone: bool = True) -> str:
    """The axis whose letters fill a column: `alone`, or else with their numbers."""
    if not name or not cells.is_text(table.cells(name)) or _NAMES_NO_SIDE.search(key(name)):
        return ""
    sample = table.sample(name)
    if not len(sample) or (alone and cells.matching(sample, r"\d").mean() > 0.1):
        return ""
    letters = cells.by_distinct(sample, cells.hemisphere, "U1")
    return next((axis for axis, own in _LETTERS.items() if np.isin(letters, own).mean() >= 0.9), "")


def _letter_columns(table: Table, spans: dict[str, list[str]]) -> dict[str, str]:
    """The column of letters for each axis that has one. It may be the other axis's letters."""
    after = {axis: _neighbour(table, span[-1], 1) for axis, span in spans.items()}
    before = {axis: _neighbour(table, span[0], -1) for axis, span in spans.items()}
    named = [name for name in table.names if _NAMES_A_SIDE.fullmatch("".join(words(name)))]
    last = max((span[-1] for span in spans.values()), key=table.names.index)
    pair = [_neighbour(table, last, step) for step in (1, 2)]
    axes = {n: _axis_of(table, n) for n in {*after.values(), *before.values(), *named, *pair}}
    if all(axes[after[a]] == _OTHER[a] for a in spans):
        return after
    if all(axes[before[a]] == _OTHER[a] for a in spans):
        return before
    # As in lat, lon, N, W.
    pair = pair if {axes[name] for name in pair} == set(spans) else []
    return {
        axis: next((n for n in (after[axis], *named, before[axis], *pair) if axes[n] == axis), "")
        for axis in spans
    }


def _in_header(table: Table, name: str) -> str:
    """The letter in such as 'Lon (°W)'; '' if there is none, or several as in 'N/S'."""
    sides = r"[nsew]|north|south|east|west"
    stated = {word[0] for word in table.header_words(name)[1:] if re.fullmatch(sides, word)}
    return stated.pop().upper() if len(stated) == 1 else ""


def _by_header(table: Table, name: str, values: Floats, bare: Mask, backward: bool) -> Floats:
    """A header that counts south or west holds for the cells with no letter of their own."""
    if not backward or not (values[bare] > 0).any():
        return values
    if (values[bare] < 0).any():
        warn(
            f"{table.label}: {shortened(name)} says that it counts south or west, but holds both "
            "signs. They were kept, with north and east positive. If that is wrong, reverse them."
        )
        return values
    note(f"{table.label}: {shortened(name)} counts south or west, so its sign was changed.")
    return np.where(bare, -values, values)


def _by_brackets(table: Table, name: str, values: Floats) -> Floats:
    """A spreadsheet may write −4.65 as (4.65). Old catalogs mark a doubtful place so."""
    if not np.isnan(values).any():
        return values
    text = cells.as_text(table.cells(name))
    if not (marked := cells.matching(text, r"^\(\d+[.,]?\d*\)$")).any():
        return values
    sizes = cells.numbers(text, lambda cell: cells.odd_number(cell.strip("()")))[marked]
    if (plain := values[~np.isnan(values)]).size:
        # As negatives they have to join the other places, across 0° or across 180°.
        gap = min(plain.min() + sizes.min(), 360 - plain.max() - sizes.max())
        if gap > max(np.ptp(plain), np.ptp(sizes)):
            return values
    warn(
        f"{table.label}: {shortened(name)} has brackets in {counted(marked.sum(), 'row')} "
        f"({table.where(table.lines[marked])}: {table.quoted(name, marked)}), taken as "
        "a minus sign."
    )
    values = values.copy()
    values[marked] = -sizes
    return values


def _backward(table: Table, name: str, axis: str, letters: Letters) -> Mask:
    """Which letters say south or west."""
    backward, unclear = letters == _LETTERS[axis][1], letters == "O"
    if axis == "latitude" or not unclear.any():
        return backward
    if backward.any() == (letters == "E").any():
        raise HazmapError(
            f"{table.label}, {table.where(table.lines[unclear])}: the O of {shortened(name)!r} may "
            "be west (oeste, ouest) or east (Ost). Write W or E."
        )
    return backward if backward.any() else unclear
