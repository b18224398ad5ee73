"""One magnitude for each row, from however many columns hold them."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hazmap._catalog.reading.magnitude_cells import column_values, holds_magnitudes, label_in
from hazmap._catalog.reading.roles import Roles
from hazmap._io import cells, scales
from hazmap._io.cells import Floats, Mask
from hazmap._io.content import shortened
from hazmap._io.names import key
from hazmap._io.scales import Magnitude, MagnitudeChoice, scale_of, scale_rank
from hazmap._io.table import Table, unescaped
from hazmap._messages import counted, note

Labels = NDArray[np.object_]

_MAX_SD = 3.0


@dataclass(frozen=True)
class Magnitudes:
    """`labels` are the types, '' where unknown; `column` counts in `names`."""

    values: Floats
    sd: Floats
    labels: Labels
    column: NDArray[np.int64]
    names: list[str]

    def report(self, table: Table, kept: Mask, order: Sequence[str]) -> None:
        """Say which columns gave the events that are kept."""
        used = np.bincount(self.column[kept], minlength=len(self.names))
        if len(self.names) > 1:
            shares = [f"{shortened(n)} ({c:,})" for n, c in zip(self.names, used, strict=True) if c]
            others = [shortened(n) for n, c in zip(self.names, used, strict=True) if not c]
            hint = f" To use another, pass --columns magnitude={others[0]}." if others else ""
            joint = " and " if order else ", then "
            note(f"{table.label}: magnitudes from {joint.join(shares)}.{hint}")


def read_magnitudes(
    table: Table, roles: Roles, order: Sequence[str], *, own_layout: bool
) -> Magnitudes:
    """By the user's `order` of scales; else from the most trusted column that has one."""
    names = _in_order_of_trust(table, roles)
    values = np.array([column_values(table, name, own_layout) for name in names])
    labels = np.array([_labels(table, roles, n, first=n == names[0]) for n in names])
    errors = np.array([_errors(table, roles, n, first=n == names[0]) for n in names])
    column = np.argmax(~np.isnan(values), axis=0)
    rows = np.arange(len(table))
    # A bulletin lists each agency's magnitude under the same name, and prefers none.
    listed = [at for at, name in enumerate(names) if _stem(name) == _stem(names[0])]
    if listed[1:] and not roles.is_chosen(names[0]):
        column = _by_scale(table, values, labels, listed, order, column)
    elif names[1:]:
        scale = _for_each(labels, scale_of)
        place = _for_each(labels, lambda label: scales.place_in_order(label, order))
        # Any magnitude that can be true comes before one that cannot, and that before none.
        doubt = np.isnan(values) * 2 + (values > scales.LARGEST_MAGNITUDE)
        column = np.argmin(doubt * (len(order) + 1) + place, axis=0)
        if (passed := (doubt == 1).any(axis=0) & (doubt[column, rows] == 0)).any():
            scales.note_impossible(table.label, passed.sum(), table.where(table.lines[passed]))
        larger = np.where(np.isin(scale, ("Mw", "Ms")), np.where(doubt, 0, values), 0).max(axis=0)
        short = np.isin(scale[column, rows], scales.SATURATING)
        if (short := short & scales.falls_short(values[column, rows], larger)).any():
            scales.warn_of_saturation(table.label, short.sum(), table.where(table.lines[short]))
    taken = column, rows
    return Magnitudes(values[taken], errors[taken], labels[taken], column, names)


def one_row_an_event(
    table: Table, magnitudes: Magnitudes, origins: list[Floats], kept: Mask, order: Sequence[str]
) -> Mask:
    """The rows to drop where one origin is listed once for each of its magnitude types."""
    rows = np.flatnonzero(kept & (magnitudes.labels != ""))
    rows = rows[np.lexsort([values[rows] for values in origins])]
    same = np.all([np.diff(values[rows]) == 0 for values in origins], axis=0)
    edges = np.flatnonzero(np.diff(same, prepend=False, append=False))
    spare, choice = np.zeros(len(table), bool), MagnitudeChoice(order)
    for first, last in zip(edges[::2], edges[1::2], strict=True):
        group = rows[first : last + 1]
        listed = [Magnitude(magnitudes.values[row], magnitudes.labels[row]) for row in group]
        if len({each.label for each in listed}) > 1:
            taken = choice.take(listed, table.where(table.lines[group[:1]]))
            spare[np.delete(group, listed.index(taken))] = True
    choice.tell(table.label)
    return spare


def _by_scale(
    table: Table,
    values: Floats,
    labels: Labels,
    listed: list[int],
    order: Sequence[str],
    column: NDArray[np.int64],
) -> NDArray[np.int64]:
    """`column`, with a choice by scale in the rows that fill several of the columns `listed`."""
    column, choice, filled = column.copy(), MagnitudeChoice(order), ~np.isnan(values)
    for row in np.flatnonzero(filled[listed].sum(axis=0) > 1):
        own = [at for at in listed if filled[at, row]]
        offered = [Magnitude(values[at, row], labels[at, row]) for at in own]
        column[row] = own[offered.index(choice.take(offered, table.where([table.lines[row]])))]
    choice.tell(table.label)
    return column


def _stem(name: str) -> str:
    """The same for 'MAG' and 'MAG (2)', and for 'mag1' and 'mag2'."""
    return re.sub(r"\d$", "#", key(name))


def _for_each(labels: Labels, convert: Callable[[str], Any]) -> NDArray[Any]:
    distinct = {label: convert(label) for label in set(labels.ravel().tolist())}
    return np.array([[distinct[label] for label in column] for column in labels])


def _in_order_of_trust(table: Table, roles: Roles) -> list[str]:
    def trust(name: str) -> tuple[int, int, int]:
        meaning = roles.meanings[name]
        if meaning.rank <= 0:
            return meaning.rank, 0, 0
        is_plain = not meaning.scale and meaning.rank <= 5
        return (1, 0, meaning.rank) if is_plain else (2, scale_rank(meaning.scale), meaning.rank)

    names = sorted(roles.all("magnitude"), key=trust)
    return [n for n in names if roles.is_chosen(n) or holds_magnitudes(table, n)] or names[:1]


def _labels(table: Table, roles: Roles, name: str, *, first: bool) -> Labels:
    """The type of each magnitude: from a column of types, from its cell, or from the header."""
    scale = roles.meanings[name].scale
    if not scale and (kind := _companion(table, roles, name, "magnitude_type", first)):
        text = cells.as_text(table.cells(kind))
        return cells.by_distinct(text, lambda t: "" if cells.is_blank(t) else unescaped(t), object)
    if cells.matching(table.sample(name), "[Mm]").any():
        text = cells.as_text(table.cells(name))
        return cells.by_distinct(text, lambda cell: label_in(cell) or scale, object)
    return np.full(len(table), scale, object)


def _errors(table: Table, roles: Roles, name: str, *, first: bool) -> Floats:
    following = table.names[table.names.index(name) + 1 :][:1]
    bare = [n for n in following if re.fullmatch(r"unc|err|error|sd|sigma|std", key(n))]
    found = _companion(table, roles, name, "magnitude_sd", first) or next(iter(bare), None)
    if not found or roles.is_declined("magnitude_sd"):
        return np.full(len(table), np.nan)
    values = table.numbers(found)
    if (large := (values > _MAX_SD) & (values < 9)).any():
        note(
            f"{table.label}: {shortened(found)} is over {_MAX_SD:g} in "
            f"{counted(large.sum(), 'row')} ({table.where(table.lines[large])}); taken as unknown."
        )
    return np.where((values >= 0) & (values <= _MAX_SD), values, np.nan)


def _companion(table: Table, roles: Roles, name: str, role: str, first: bool) -> str | None:
    """The column that holds the errors or the types of one column of magnitudes."""
    meaning = roles.meanings[name]
    offered = roles.all(role)
    if offered and roles.is_chosen(offered[0]):
        return offered[0]
    # As in mag2 and type2, wherever they stand.
    numbered = {key(other)[-1:]: other for other in offered if key(other)[-1:].isdecimal()}
    if numbered and not meaning.scale and key(name)[-1:].isdecimal():
        return numbered.get(key(name)[-1])

    def distance(rival: str, other: str) -> tuple[int, bool]:
        gap = table.names.index(other) - table.names.index(rival)
        return abs(gap), gap < 0

    rivals = [n for n in roles.all("magnitude") if roles.meanings[n].scale == meaning.scale]
    alike = [other for other in offered if roles.meanings[other].scale == meaning.scale]
    if first and not alike and not roles.is_chosen(name):
        alike = [other for other in offered if not roles.meanings[other].scale]
    nearest = min(alike, key=lambda other: distance(name, other), default=None)
    if nearest and not first and min(rivals, key=lambda n: distance(n, nearest)) != name:
        return None
    return nearest
