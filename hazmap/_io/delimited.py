"""Text tables: which separator they use, and their cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import dropwhile, islice

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray
from pyarrow import csv as arrow_csv

from hazmap._io import seams, spaced
from hazmap._io.cells import Cells, is_value
from hazmap._io.content import damaged
from hazmap._io.header import Row, TableLayout, data_rows, find_layout, is_comment, is_rule
from hazmap._io.ragged import Shape, fitted, with_row_names
from hazmap._io.sheet import Sheet, tidied
from hazmap._messages import HazmapError

MAX_COLUMNS = 2_000
MAX_LINE_BYTES = 1_000_000

_SEPARATORS = ("\t", ";", "|", ",", " ")
_QUOTED = re.compile(r'"[^"]*"')
_HEAD_LINES = 2_000
_SAMPLE_ROWS = 40
_MAX_SPANNED_LINES = 100


def read_text(data: bytes, label: str) -> Sheet:
    """The cells of a table in UTF-8 text."""
    head = _head(data, label)
    declared = re.fullmatch(r'"?sep=(.)"?[,;\t]*', head[0].strip(" "), re.IGNORECASE)
    if declared:
        head[0] = ""
    separator = declared[1] if declared else max(_SEPARATORS, key=lambda s: _merit(head, s))
    rows = [_split(line, separator) for line in head]
    if max(map(len, rows)) > MAX_COLUMNS:
        raise HazmapError(
            f"{label} has more than the limit of {MAX_COLUMNS:,} columns. "
            "Save it with one row on each line."
        )
    layout = find_layout(rows, spaced=separator == " ")
    sample = [rows[index] for index in data_rows(rows) if index >= layout.start]
    start = 0
    for _ in range(layout.start):
        start = data.find(b"\n", start) + 1 or len(data)
    body = data[start:]
    if separator == " ":
        header = "" if layout.header_at is None else head[layout.header_at]
        sheet = tidied(spaced.read_spaced(body, layout, sample, header, label))
    else:
        sheet = tidied(_read_delimited(body, layout, sample, separator, label))
    seams.check_one_header(sheet, label)
    if not data.endswith(b"\n"):
        seams.warn_of_cut_number(sheet, data.count(b"\n") + 1, label)
    return sheet


def _head(data: bytes, label: str) -> list[str]:
    """The first lines: any preamble, and enough rows to show the table's shape."""
    head: list[str] = []
    with_digits = 0
    for raw in islice(io.BytesIO(data), _HEAD_LINES):
        if len(raw) > MAX_LINE_BYTES:
            raise damaged(label, "table", f"line {len(head) + 1} is over {MAX_LINE_BYTES:,} bytes")
        head.append(raw.decode().rstrip("\n"))
        digits = sum(map(head[-1].count, "0123456789"))
        with_digits += digits > max(1, len(raw) / 10) and not is_comment(head[-1])
        if with_digits >= 2 * _SAMPLE_ROWS:
            break
    return head or [""]


def _split(line: str, separator: str) -> Row:
    if separator == " ":
        return spaced.split(line)
    cells = line.split(separator)
    if '"' in line and len(line) < csv.field_size_limit():
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return [cell.strip() for cell in cells]


def _merit(head: list[str], separator: str) -> float:
    """How well a separator turns the lines into equal rows of values under a header."""
    lines = [line for line in head if line.strip() and not is_rule(line)]
    body = [line for line in lines if not is_comment(line) and re.search(r"\d", line)] or lines
    body = body[-_SAMPLE_ROWS:]
    if not body or (separator != " " and not _runs_through(body, separator)):
        return -1.0
    rows = [_split(line, separator) for line in body]
    rows = [rows[index] for index in data_rows(rows)] or rows
    width, count = Counter(map(len, rows)).most_common(1)[0]
    if separator != " " and width < 2:
        return -1.0
    cells = [cell for row in rows for cell in row]
    digits = [len(re.findall(r"\d", cell)) for cell in cells]
    in_values = sum(n for n, cell in zip(digits, cells, strict=True) if is_value(cell))
    merit = in_values / max(sum(digits), 1) + 0.3 * count / len(rows)
    if separator == " ":
        bare = sum(cell in _SEPARATORS for cell in cells)
        return merit - 0.15 - (bare >= len(rows))
    above = (_split(line, separator) for line in lines if separator in line)
    headed = any(abs(len(row) - width) <= 1 and not any(map(is_value, row)) for row in above)
    return merit + 0.6 * headed


def _runs_through(lines: list[str], separator: str) -> bool:
    """Whether a separator holds from where it first appears, as a comma in a title does not."""
    unquoted = (_QUOTED.sub(lambda cell: cell[0].replace(separator, ""), line) for line in lines)
    below = list(dropwhile(lambda line: separator not in line, unquoted))
    digits = [(sum(map(str.isdigit, line)), separator in line) for line in below]
    return bool(below) and 2 * sum(n for n, has in digits if has) >= sum(n for n, _ in digits)


def _read_delimited(
    body: bytes, layout: TableLayout, sample: list[Row], separator: str, label: str
) -> Sheet:
    usual = Counter(map(len, sample)).most_common(1)[0][0] if sample else 0
    names = with_row_names(layout.names, sample)
    width = len(names) or max(map(len, sample), default=0)
    if names and usual == width + 1 and not any(row[-1] for row in sample if len(row) == usual):
        names, width = [*names, ""], usual
    if usual == width and (clean := _read_clean(body, separator, width, layout.start + 1)):
        return Sheet(names, *clean, layout.units)
    ended = body.endswith(b"\n")
    shape = Shape.of(sample if ended else sample[:-1] or sample, width, separator)
    records = _records(body, separator, layout.start + 1, label)
    return fitted(records, shape, names, layout.units, label, ended=ended)


def _read_clean(
    body: bytes, separator: str, width: int, first_line: int
) -> tuple[list[Cells], NDArray[np.int64]] | None:
    """All rows at once, if each is one line of `width` cells."""
    if not width or (b'"' in body and (f'{separator} "'.encode() in body or body.count(b'"') % 2)):
        return None
    names = [str(index) for index in range(width)]
    try:
        table = arrow_csv.read_csv(
            pa.BufferReader(body),
            arrow_csv.ReadOptions(column_names=names, use_threads=False, block_size=1 << 22),
            arrow_csv.ParseOptions(delimiter=separator),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except (pa.ArrowInvalid, ValueError):
        return None
    ends = np.append(np.flatnonzero(np.frombuffer(body, np.uint8) == ord("\n")), len(body))
    lines = np.flatnonzero(np.diff(ends, prepend=-1) > 1) + first_line
    if len(lines) != table.num_rows:
        return None
    return [column.combine_chunks() for column in table.columns], lines


def _records(body: bytes, separator: str, first_line: int, label: str) -> Iterator[tuple[int, Row]]:
    """Each record and the line on which it starts. A quoted cell may span lines."""
    lines = enumerate((raw.decode().rstrip("\n") for raw in io.BytesIO(body)), first_line)
    gap = re.escape(separator)
    closed = rf'(?: *"(?:[^"]|"")*+"[^{gap}]*+|(?! *")[^{gap}]*+){gap}'
    left_open = re.compile(rf'(?:{closed})*+ *"(?:[^"]|"")*+')
    for number, line in lines:
        if '"' not in line or is_comment(line):
            yield number, line.split(separator)
            continue
        spanned = 0
        while left_open.fullmatch(line):
            following = next(lines, None)
            spanned += 1
            if following is None or spanned > _MAX_SPANNED_LINES:
                raise damaged(label, "table", f"the quote on line {number} is never closed")
            line += "\n" + following[1]
        cells = _split(line, separator)
        if spanned and any("\n" in cell and _holds_rows(cell, separator) for cell in cells):
            raise damaged(label, "table", f"the quote on line {number} takes in other rows")
        yield number, cells


def _holds_rows(cell: str, separator: str) -> bool:
    return sum(is_value(piece.strip()) for piece in cell.split(separator)) > 2
