"""One magnitude for each row, from however many columns hold them."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hazmap._catalog.reading.roles import Roles
from hazmap._io import cells
from hazmap._io.cells import Floats, Mask
from hazmap._io.content import shortened
from hazmap._io.names import key
from hazmap._io.table import Table
from hazmap._io.vocabulary import SCALES, scale_of, scale_rank
from hazmap._messages import counted, note, warn

LOWEST, HIGHEST = -5.0, 10.0

_UNKNOWN = (-5, 9.9, 9.99, 9.999)
_MAX_SD = 3.0
_LABELLED = re.compile(r"(?i)(m[a-z_]{0,5})?[ =:]*(-?\d+(?:[.,]\d+)?) ?\(?([a-z_]{1,6})?\)?")


@dataclass(frozen=True)
class Magnitudes:
    """`column` counts in `names`; `scale` counts in `SCALES`, and is past its end if unknown."""

    values: Floats
    sd: Floats
    scale: NDArray[np.int64]
    column: NDArray[np.int64]
    names: list[str]

    def report(self, table: Table, kept: Mask) -> None:
        """Say which columns gave the events that are kept, and warn if their scales differ."""
        used = np.bincount(self.column[kept], minlength=len(self.names))
        if len(self.names) > 1:
            shares = [f"{shortened(n)} ({c:,})" for n, c in zip(self.names, used, strict=True) if c]
            others = [shortened(n) for n, c in zip(self.names, used, strict=True) if not c]
            hint = f" To use another, pass --columns magnitude={others[0]}." if others else ""
            note(f"{table.label}: magnitudes from {', then '.join(shares)}.{hint}")
        counts = np.bincount(self.scale[kept], minlength=len(SCALES))
        mixed = (+Counter(dict(zip(SCALES, counts.tolist(), strict=False)))).most_common()
        if len(mixed) > 1:
            warn(
                f"{table.label} mixes magnitude types "
                f"({', '.join(f'{scale} {count:,}' for scale, count in mixed)}). They are used as "
                "they stand, which can bias b and the hazard. Convert them to Mw if you can."
            )


def read_magnitudes(table: Table, roles: Roles, *, own_layout: bool) -> Magnitudes:
    """The agency's own choice, else moment magnitude; gaps are filled from the other columns."""
    names = _in_order_of_trust(table, roles)
    values, sd = np.full(len(table), np.nan), np.full(len(table), np.nan)
    scale, column = np.full(len(table), len(SCALES)), np.zeros(len(table), np.int64)
    for index, name in enumerate(names):
        offered = _values(table, name, own_layout)
        scales = _scales(table, roles, name, first=not index)
        taken = np.isnan(values)
        if key(name) == key(names[0]) and not roles.is_chosen(name):
            # A bulletin lists each agency's magnitude under the same name, and prefers none.
            taken |= (scales == 0) & (scale != 0)
        taken &= ~np.isnan(offered)
        values[taken], scale[taken], column[taken] = offered[taken], scales[taken], index
        sd[taken] = _errors(table, roles, name, first=not index)[taken]
    return Magnitudes(values, sd, scale, column, names)


def _in_order_of_trust(table: Table, roles: Roles) -> list[str]:
    def trust(name: str) -> tuple[int, int, int]:
        meaning = roles.meanings[name]
        if meaning.rank <= 0:
            return meaning.rank, 0, 0
        is_plain = not meaning.scale and meaning.rank <= 5
        return (1, 0, meaning.rank) if is_plain else (2, scale_rank(meaning.scale), meaning.rank)

    def holds_magnitudes(name: str) -> bool:
        """Not so a column 'ms' of milliseconds, or 'MagSource'."""
        values = cells.numbers(table.sample(name), _labelled)
        values = values[(values > LOWEST) & ~np.isin(values, (99, 99.9, 99.99, 999, 9999))]
        return bool(values.size and (values <= HIGHEST).mean() > 0.5)

    names = sorted(roles.all("magnitude"), key=trust)
    return [n for n in names if roles.is_chosen(n) or holds_magnitudes(n)] or names[:1]


def _values(table: Table, name: str, own_layout: bool) -> Floats:
    values = cells.numbers(table.cells(name), _labelled)
    values[(values < LOWEST) | (values > HIGHEST)] = np.nan
    if own_layout:
        return values
    values[np.isin(values, _UNKNOWN)] = np.nan
    marks = np.isin(values, (0, -1))
    for mark in (0, -1) if marks.any() else ():
        # Among real magnitudes, these would have neighbours.
        neighbours = np.count_nonzero((np.abs(values - mark) < 1.5) & ~marks)
        if np.count_nonzero(values == mark) > 2 * neighbours:
            values[values == mark] = np.nan
    return values


def _labelled(cell: str) -> float:
    """A magnitude with its type beside it: 'Mw 6.1', '4.5 ML' or 'M5'."""
    found = _LABELLED.fullmatch(cells.plain(cell))
    return float(found[2].replace(",", ".")) if found else cells.odd_number(cell)


def _label_rank(cell: str) -> int:
    found = _LABELLED.fullmatch(cell)
    return scale_rank(scale_of(found[1] or found[3] or "") if found else "")


def _scales(table: Table, roles: Roles, name: str, *, first: bool) -> NDArray[np.int64]:
    meaning = roles.meanings[name]
    if not meaning.scale and (kind := _companion(table, roles, name, "magnitude_type", first)):
        text = cells.as_text(table.cells(kind))
        return cells.by_distinct(text, lambda label: scale_rank(scale_of(label)), np.int64)
    if cells.matching(table.sample(name), "[Mm]").any():
        return cells.by_distinct(cells.as_text(table.cells(name)), _label_rank, np.int64)
    return np.full(len(table), scale_rank(meaning.scale))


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
