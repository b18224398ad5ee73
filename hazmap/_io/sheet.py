"""Cells in columns, as each kind of file is first read."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from hazmap._io.arrays import equal_to, picked, strings
from hazmap._io.cells import Cells, Mask, as_text, by_distinct, matching
from hazmap._io.header import Row, is_comment, is_rule

_BATCH = 20_000


@dataclass(frozen=True)
class Sheet:
    """Columns of equal length, and the line in the file of each row.

    `names` is empty without a header. The lines in `misshapen` had too many or too few cells to
    be placed, and their rows are blank. Those in `commented` were commented out, or are
    remarks among the data, and have no row. `counter` is what `lines` counts.
    """

    names: Row
    columns: list[Cells]
    lines: NDArray[np.int64]
    units: Row = field(default_factory=list)
    misshapen: Sequence[int] = ()
    commented: Sequence[int] = ()
    counter: str = "line"


def gather(rows: Iterable[tuple[int, Row]], width: int) -> tuple[list[Cells], NDArray[np.int64]]:
    """Numbered rows of `width` cells as columns and line numbers, a batch at a time."""
    pieces: list[list[Cells]] = [[] for _ in range(width)]
    lines: list[int] = []
    remaining = iter(rows)
    while batch := list(islice(remaining, _BATCH)):
        lines += [line for line, _ in batch]
        for piece, cells in zip(pieces, zip(*(row for _, row in batch), strict=True), strict=True):
            piece.append(strings(cells))
    columns = [pa.concat_arrays(piece or [strings([])]) for piece in pieces]
    return columns, np.array(lines, np.int64)


def tidied(sheet: Sheet) -> Sheet:
    """A sheet of text less empty rows, comments, repeated headers and nameless empty columns."""
    columns = sheet.columns
    if not columns or not len(sheet.lines):
        return sheet
    first = as_text(columns[0])
    marked = np.flatnonzero(matching(first, r"^[-#%!/=_+<]"))
    comment = np.zeros(len(first), bool)
    comment[marked] = by_distinct(picked(first, marked), is_comment, bool)
    if comment.mean() >= 0.5 and sheet.names and not comment[0] ^ comment[-1]:
        comment[:] = False  # names such as '#1'
    skipped = _all_cells(columns, lambda _, text: matching(text, r"^[-=_+|:*~ ]*$"))
    skipped &= ~np.isin(sheet.lines, sheet.misshapen)
    for repeated in filter(None, (sheet.names, sheet.units)):
        skipped |= _repeats(columns, repeated)
    tags = marked[matching(picked(first, marked), "^<")]
    # A tag with other cells beside it is a name, not the end of a web page.
    for column in columns[1:] if tags.size else ():
        tags = tags[equal_to(picked(as_text(column), tags), "")]
    skipped[tags] |= by_distinct(picked(first, tags), is_rule, bool)
    commented = [*sheet.commented, *sheet.lines[comment & ~skipped].tolist()]
    keep = ~(skipped | comment)
    if not keep.all():
        columns = [picked(column, keep) for column in columns]
    used = [
        index
        for index, column in enumerate(columns)
        if (sheet.names and sheet.names[index]) or not equal_to(as_text(column), "").all()
    ]
    if not sheet.names:
        used = list(range(max(used, default=-1) + 1))
    units = sheet.units + [""] * len(columns)
    return Sheet(
        [sheet.names[index] for index in used] if sheet.names else [],
        [columns[index] for index in used],
        sheet.lines[keep],
        [units[index] for index in used],
        sheet.misshapen,
        sorted(commented),
        sheet.counter,
    )


def _repeats(columns: list[Cells], header: Row) -> Mask:
    def same(index: int, text: Cells) -> Mask:
        name = header[index].lstrip("#%! ")
        literal = "".join(rf"\x{{{ord(letter):x}}}" for letter in name)
        return matching(text, f"(?i)^[#%! ]*{literal}$")

    return _all_cells(columns[: len(header)], same)


def _all_cells(columns: list[Cells], test: Callable[[int, Cells], Mask]) -> Mask:
    """The rows in which every cell passes; later columns are tested only where needed."""
    rows = np.flatnonzero(test(0, as_text(columns[0])))
    for index, column in enumerate(columns[1:], 1):
        if rows.size:
            rows = rows[test(index, as_text(picked(column, rows)))]
    passed = np.zeros(len(columns[0]), bool)
    passed[rows] = True
    return passed
