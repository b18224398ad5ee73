"""Where a table's header and data lie, among titles, comments and rows of units."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest
from statistics import median_low

from hazmap._io.cells import is_value, is_word
from hazmap._io.names import words

Row = list[str]

_COMMENT = re.compile(r"\s*(?:#(?!N/A|[A-Z/0]+[!?])|%|//|!)")
_RULE = re.compile(r"[-=_+|:*~ ]*[-=_]{3}[-=_+|:*~ ]*|</?\w+>(?:\s*</?\w+>)*")
_FAMILIAR = re.compile(
    r"lat|lon|lng|mag|time$|date$|year$|depth$|since$|until$|name$|pga$|dist|[xy]$|m[wlsb]$"
)
_UNIT = re.compile(
    r"(?i)[(\[].*[)\]]|[-–°º%]*|°? ?[nsew]|k?m|(?:kilo)?met(?:er|re)s?|deg\w*|utc|gmt|s|sec\w*|g"
    r"|units?|y(?:ea)?rs?|[ymdhs]+(?:[-/:. t][ymdhs]+)+"
)


@dataclass(frozen=True)
class TableLayout:
    """`names` is empty when there is no header. The data begin at row `start`."""

    names: Row
    units: Row
    start: int
    header_at: int | None


def is_comment(text: str) -> bool:
    return _COMMENT.match(text) is not None


def is_rule(text: str) -> bool:
    """Whether a line only draws a border, or opens or closes a web page."""
    return _RULE.fullmatch(text.strip()) is not None


def data_rows(rows: Sequence[Row]) -> list[int]:
    """The rows that hold about as many values as is usual in this table."""
    counts = [sum(map(is_value, row)) for row in rows]
    live = [0 if row and is_comment(row[0]) else n for row, n in zip(rows, counts, strict=True)]
    if any(live):
        counts = live
    some = [count for count in counts if count > 1] or [count for count in counts if count]
    if not some:
        return []
    usual = median_low(some[len(some) // 2 :])
    return [index for index, count in enumerate(counts) if count > 0.6 * usual]


def value_columns(rows: Sequence[Row]) -> list[bool | None]:
    """For each column, whether it holds values (True), words (False) or nothing (None)."""
    kinds: list[bool | None] = []
    for column in zip_longest(*rows, fillvalue=""):
        values, texts = sum(map(is_value, column)), sum(map(is_word, column))
        kinds.append(values > texts if values or texts else None)
    return kinds


def find_layout(rows: Sequence[Row], *, spaced: bool = False) -> TableLayout:
    """Find the header among a table's first rows.

    With `spaced`, cells were split at white space, so a header need not line up with the data.
    """
    data = data_rows(rows)
    if not data:
        return _layout_without_values(rows)
    body = [rows[index] for index in data[:100]]
    numeric = [index for index, kind in enumerate(value_columns(body)) if kind]
    data = _below_titles(rows, data, numeric)
    candidates = {}
    for index in range(data[0]):
        names = _as_names(rows[index], spaced)
        if _heads(names, numeric, spaced):
            candidates[index] = names
    if not candidates:
        # Rows with a few values just above the first full one are data, not a title.
        start, width = data[0], len(body[0])
        while start and len(above := rows[start - 1]) == width and not is_comment(above[0]):
            if not any(is_value(above[column]) for column in numeric if column < width):
                break
            start -= 1
        return TableLayout([], [], start, None)
    at = max(list(candidates)[-4:], key=lambda index: (*_merit(candidates[index]), index))
    start, units = at + 1, []
    if start < data[0] and _is_units(rows[start]):
        start, units = start + 1, rows[start]
    names = candidates[at]
    if at and not spaced and len(rows[at - 1]) == len(names) and not _merit(names)[1] > 3:
        # A cell merged down over two header rows leaves the lower one blank.
        names = [name or above for name, above in zip(names, rows[at - 1], strict=True)]
    return TableLayout(names, units, start, at)


def _below_titles(rows: Sequence[Row], data: list[int], numeric: list[int]) -> list[int]:
    """A title may hold as many numbers as a row, but not in the same places."""
    for count, index in enumerate(data):
        if not any(is_word(rows[index][at]) for at in numeric if at < len(rows[index])):
            between = rows[data[count - 1] + 1 : index] if count else []
            is_title = any(map(_is_header, between)) and not any(map(_is_header, rows[: data[0]]))
            return data[count:] if is_title else data
    return data


def _layout_without_values(rows: Sequence[Row]) -> TableLayout:
    filled = [index for index, row in enumerate(rows) if any(row)]
    if not filled:
        return TableLayout([], [], len(rows), None)
    at = max(filled, key=lambda index: (_merit(rows[index]), -index))
    return TableLayout(_as_names(rows[at], False), [], at + 1, at)


def _as_names(row: Row, spaced: bool) -> Row:
    if not row:
        return []
    first = row[0] if row[0] == "#" and not spaced else re.sub(r"^(?:[#%!]+|//)\s*", "", row[0])
    names = [" ".join(name.split()) for name in (first, *row[1:])]
    if not spaced:
        return names
    # Such as 'format: M,lon(dE),lat(dN)' or '# lon lat depth (km)'.
    line = re.sub(r"^[^\W\d]+:\s", "", " ".join(names).strip())
    if re.search(r"[,;]", line):
        return [name.strip() for name in re.split(r"[,;]", line)]
    joined: Row = []
    for name in filter(None, names if line == " ".join(names).strip() else names[1:]):
        if joined and name[0] in "([":
            joined[-1] += " " + name
        else:
            joined.append(name)
    return joined


def _heads(names: Row, numeric: list[int], spaced: bool) -> bool:
    """Whether a row could name the columns that hold values."""
    if is_rule("".join(names)):
        return False
    if spaced:
        texts = sum(map(is_word, names))
        enough = _merit(names)[1] > 1 or texts >= len(numeric)
        return enough and texts >= 0.6 * len(numeric) and texts >= 0.8 * len(names)
    cells = [names[column] for column in numeric if column < len(names)]
    texts = sum(map(is_word, cells))
    needed = 1 if _merit(names)[1] > 1 else 0.6 * len(numeric)
    return texts >= max(needed, 1) and texts > 2 * sum(map(is_value, cells))


def _merit(names: Row) -> tuple[bool, int, int]:
    short = [name for name in set(names) if 0 < len(name) < 40]
    familiar = sum(any(map(_FAMILIAR.match, words(name))) for name in short)
    return not _is_units(names), familiar, len(short)


def _is_header(row: Row) -> bool:
    return _merit(row)[1] > 1 and not any(map(is_value, row))


def _is_units(row: Row) -> bool:
    cells = [cell for cell in row if cell]
    return bool(cells) and sum(bool(_UNIT.fullmatch(cell)) for cell in cells) > 0.6 * len(cells)
