"""Longitude and latitude from a table, with N, S, E and W wherever they stand."""

import re

import numpy as np

from hazmap._io import cells
from hazmap._io.cells import Floats, Mask
from hazmap._io.content import shortened
from hazmap._io.letter_columns import LETTERS, Letters, letter_columns, letters_of, names_a_side
from hazmap._io.names import words
from hazmap._io.table import Table
from hazmap._messages import HazmapError, counted, note, warn

_OTHER = {"longitude": "latitude", "latitude": "longitude"}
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
    beside = letter_columns(table, {axis: [name, *parts[axis]] for axis, name in names.items()})
    stated = {axis: _in_header(table, name) for axis, name in names.items()}
    if all(stated[axis] in LETTERS[_OTHER[axis]] for axis in names):
        raise _contradiction(table, "longitude", longitude, f"{stated['longitude']} in it", remedy)
    for axis, name in names.items():
        if stated[axis] in LETTERS[_OTHER[axis]]:
            warn(
                f"{table.label}: {shortened(name)} was read as the {axis}, though the "
                f"{stated[axis]} in its name marks a {_OTHER[axis]}. {remedy}"
            )
        size = sum(np.nan_to_num(table.numbers(p)) / 60**n for n, p in enumerate(parts[axis], 1))
        signed = np.copysign(np.abs(values[axis]) + size, values[axis])
        letters, unclear = _with_column(table, axis, name, beside, strict=strict)
        signed[unclear] = np.nan
        if (wrong := np.isin(letters, LETTERS[_OTHER[axis]])).any():
            if strict or wrong.sum() > len(table) / 10:
                found = f"{letters[wrong][0]} ({table.where(table.lines[wrong])})"
                raise _contradiction(table, axis, name, found, remedy)
            signed[wrong] = np.nan
        signed = _by_brackets(table, name, signed)
        signed = _by_header(table, name, signed, letters == "", stated[axis] == LETTERS[axis][1])
        values[axis] = np.where(_backward(table, name, axis, letters), -np.abs(signed), signed)
    return values["longitude"], values["latitude"]


def _with_column(
    table: Table, axis: str, name: str, beside: dict[str, str], *, strict: bool
) -> tuple[Letters, Mask]:
    """The letter in each cell, else in the column of letters; and the rows that give no one."""
    own = letters_of(table, name, axis)
    if not (column := beside[axis]):
        return own, np.zeros(len(table), bool)
    apart = letters_of(table, column, axis)
    unclear = np.where(apart == "", ~cells.blank(table.cells(column)), (own != "") & (own != apart))
    if unclear.any() and (strict or unclear.sum() > len(table) / 10):
        raise HazmapError(
            f"{table.label}, {table.where(table.lines[unclear])}: {table.quoted(column, unclear)} "
            f"in the column {shortened(column)!r} is no hemisphere for the {axis} "
            f"{table.quoted(name, unclear)}, or contradicts it. Correct it, or remove that column."
        )
    if (changed := (own == "") & np.isin(apart, LETTERS[axis][1:])).any():
        is_sure = names_a_side(column) or all(beside.values())
        (note if is_sure else warn)(
            f"{table.label}: took the hemisphere of {shortened(name)} from {shortened(column)} "
            f"({table.where(table.lines[changed])}: {table.quoted(column, changed)})."
            + ("" if is_sure else " If that column means something else, move or remove it.")
        )
    return np.where(own == "", apart, own), unclear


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


def _in_header(table: Table, name: str) -> str:
    """The letter in such as 'Lon (°W)'; '' if there is none, or several as in 'N/S'."""
    sides = r"[nsew]|north|south|east|west"
    found = table.header_words(name)
    # In front, a letter alone may stand for 'site' or 'event'.
    found = found[1:] + [word for word in found[:1] if len(word) > 1 and found[1:]]
    stated = {word[0] for word in found if re.fullmatch(sides, word)}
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
    backward, unclear = letters == LETTERS[axis][1], letters == "O"
    if axis == "latitude" or not unclear.any():
        return backward
    if backward.any() == (letters == "E").any():
        raise HazmapError(
            f"{table.label}, {table.where(table.lines[unclear])}: the O of {shortened(name)!r} may "
            "be west (oeste, ouest) or east (Ost). Write W or E."
        )
    return backward if backward.any() else unclear
