"""Tables whose cells are separated by white space, or lined up in fixed columns."""

import re
from collections import Counter

import numpy as np
import pyarrow.compute as pc

from hazmap._io import aligned
from hazmap._io.arrays import joined_strings, picked, to_numpy
from hazmap._io.cells import is_value, matching
from hazmap._io.header import Row, TableLayout, is_comment, is_rule
from hazmap._io.ragged import Shape, fitted, with_row_names
from hazmap._io.sheet import Sheet
from hazmap._messages import warn

_QUOTED = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\S+)')
_DATE = re.compile(r"-?\d+[-/.]\d+[-/.]\d+")
_CLOCK = re.compile(r"\d+:\d+\S*")
_SUFFIX = re.compile(r"°?[NSEW]|km|UTC|GMT|[AP]M")
_SPLIT_DATE = re.compile(r"\d{4} (\d\d?|[^\W\d]{3,9}) \d\d?|\d\d? [^\W\d]{3,9} \d{4}")
_SPLIT_CLOCK = re.compile(r"\d\d? \d\d? \d\d?(\.\d*)?")
_PHRASE = re.compile(
    r"(?i)\S+ (id|error|utc)|(origin|event) time|focal depth|mag\S* type|(region|site) name"
    r"|min\S* mag\S*|decimal year"
)


def split(line: str) -> Row:
    if '"' not in line:
        return line.split()
    return [quoted.replace('""', '"') or bare for quoted, bare in _QUOTED.findall(line)]


def read_spaced(
    body: bytes, layout: TableLayout, sample: list[Row], header: str, label: str
) -> Sheet:
    """The cells of the lines below the line `header`."""
    first_line = layout.start + 1
    names = _with_phrases(layout.names, max(map(len, sample), default=0))
    joins = _joins(names, sample)
    sample = [_joined(row, joins) for row in sample]
    names = with_row_names(names, sample)
    widths = Counter(map(len, sample))
    usual = widths.most_common(1)[0][0] if sample else 0
    if names and len(widths) == 1 and usual == len(names) + 1 and not is_value(sample[0][-1]):
        is_remark = all(is_value(row[-2]) for row in sample)
        names = [*names, ""] if is_remark else names
    width = len(names) or usual
    units = layout.units if len(layout.units) == width else []
    if not joins and width > 1 and (clean := _read_clean(body, names, width, first_line)):
        return clean
    lines = body.decode().split("\n")
    rows = [_joined(split(line), joins) for line in lines]
    # Blank cells in the first rows hide which cells share a name.
    if any(0 < len(row) < width for row in rows) or (usual == width and _overlong(rows, width)):
        lined_up = _aligned(lines, rows, names, width, header)
        if not lined_up and 0 < max(widths, default=0) < width:
            warn(
                f"{label} has {width} names in its header but only {max(widths)} cells in its "
                "first rows, which were given the first names. If a column in between is empty, "
                "mark its cells with NaN."
            )
        rows = lined_up or rows
    shape = Shape.of(sample, width, " ")
    return fitted(enumerate(rows, first_line), shape, names, units, label, ended=not lines[-1])


def _overlong(rows: list[Row], width: int) -> bool:
    return any(len(row) > width and is_value(row[-1]) for row in rows)


def _read_clean(body: bytes, names: Row, width: int, first_line: int) -> Sheet | None:
    """All rows at once, if every line that is not empty has `width` cells."""
    if b'"' in body:
        return None
    whole = joined_strings(body, np.array([0, len(body)]))
    lines = pc.ascii_trim_whitespace(pc.split_pattern(whole, "\n").flatten())
    filled = np.flatnonzero(to_numpy(pc.binary_length(lines)))
    rows = pc.ascii_split_whitespace(picked(lines, filled), max_splits=width - 1)
    if (to_numpy(pc.list_value_length(rows)) != width).any():
        return None
    cells = rows.flatten()
    columns = [picked(cells, np.arange(index, len(cells), width)) for index in range(width)]
    # The last cell may be a name of several words, if it is plain that no value has slid into it.
    if (phrases := matching(columns[-1], r"\s")).any():
        fits = matching(columns[-1], r"^\pL")[phrases].all()
        if not fits or not all(matching(c, r"^[-+.]?\d")[phrases].all() for c in columns[:-1]):
            return None
    return Sheet(names, columns, filled + first_line)


def _with_phrases(names: Row, width: int) -> Row:
    """Where there are more names than cells, take such as 'Event ID' for one."""
    for at in reversed(range(1, len(names))):
        if len(names) > width > 0 and _PHRASE.fullmatch(" ".join(names[at - 1 : at + 1])):
            names = _joined(names, [at])
    return names


def _joins(names: Row, sample: list[Row]) -> list[int]:
    """The cells that share a name with the one before: a time after a date, N after 38.5."""
    if not names or not sample:
        return []
    shortest = min(map(len, sample))
    if split_time := _split_time(names, sample, shortest):
        return split_time
    clocks, suffixes = [], []
    for at in range(1, shortest):
        if all(_DATE.fullmatch(r[at - 1]) and _CLOCK.fullmatch(r[at]) for r in sample):
            clocks.append(at)
        elif all(is_value(r[at - 1]) and _SUFFIX.fullmatch(r[at]) for r in sample):
            suffixes.append(at)
    if clocks and re.match(r"(?i)time|h|or[ai]|saat|utc|zeit", "".join(names[clocks[0] :][:1])):
        clocks = []
    return sorted((clocks + suffixes)[: max(shortest - len(names), 0)], reverse=True)


def _split_time(names: Row, sample: list[Row], shortest: int) -> list[int]:
    """The joins for 2001 APR 3 10 20 30.5 under 'Date Time', or under one name."""
    at = next((i for i, name in enumerate(names) if re.search(r"(?i)date|time", name)), None)
    if at is None or not all(_SPLIT_DATE.fullmatch(" ".join(r[at : at + 3])) for r in sample):
        return []
    joins = [at + 1, at + 2]
    if all(_SPLIT_CLOCK.fullmatch(" ".join(row[at + 3 : at + 6])) for row in sample):
        named = re.search(r"(?i)time", "".join(names[at + 1 : at + 2]))
        joins += [at + 4, at + 5] if named else [at + 3, at + 4, at + 5]
    return joins[::-1] if shortest - len(joins) >= len(names) else []


def _joined(row: Row, joins: list[int]) -> Row:
    for at in joins:
        if at < len(row):
            row = [*row[: at - 1], f"{row[at - 1]} {row[at]}", *row[at + 1 :]]
    return row


def _aligned(lines: list[str], rows: list[Row], names: Row, width: int, header: str) -> list[Row]:
    """The rows cut at the gutters that all share; none unless that gives each column a cell."""
    is_data = [
        sum(map(is_value, row)) > 1 and not is_comment(line) and not is_rule(line)
        for line, row in zip(lines, rows, strict=True)
    ]
    data = [line.expandtabs() for line, keep in zip(lines, is_data, strict=True) if keep]
    spans = aligned.inked_spans(data)
    if 0 < len(spans) < width:
        spans = aligned.under_names(spans, header, width)
    for at in _joins(names, aligned.cut(data[:100], spans)):
        spans[at - 1 : at + 1] = [(spans[at - 1][0], spans[at][1])]
    if len(spans) < width:
        return []
    if len(spans) > width:
        # Only a name at the end may have gutters of its own.
        spans[width - 1 :] = [(spans[width - 1][0], spans[-1][1])]
        if any(is_value(row[-1].split(" ")[0]) for row in aligned.cut(data[:100], spans)):
            return []
    cut = aligned.cut(data, spans)
    if any(aligned.holds_two_values(cell) for row in cut for cell in row[:-1]):
        return []
    remaining = iter(cut)
    return [next(remaining) if keep else row for row, keep in zip(rows, is_data, strict=True)]
