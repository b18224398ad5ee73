"""Rows with more or fewer cells than their table has columns."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from hazmap._io.cells import is_value, is_word
from hazmap._io.header import Row, is_comment, is_rule, value_columns
from hazmap._io.sheet import Sheet, gather
from hazmap._messages import HazmapError


@dataclass(frozen=True)
class Shape:
    """What the rows of a table look like, which tells where an odd row's cells belong.

    `numeric` says of each column whether it holds values, words or (None) nothing.
    A row needs at least `least` cells.
    """

    numeric: list[bool | None]
    least: int
    separator: str

    @classmethod
    def of(cls, rows: Sequence[Row], width: int, separator: str) -> "Shape":
        full = [row for row in rows if len(row) == width]
        numeric = (value_columns(full or rows) + [None] * width)[:width]
        if separator == " ":
            # Nothing marks which cell is missing, so only words at the end may be.
            least = max((index + 1 for index, kind in enumerate(numeric) if kind), default=1)
        elif len(full) >= max(0.9 * len(rows), 2):
            always = [i for i, kind in enumerate(numeric) if kind and all(row[i] for row in full)]
            least = max(always, default=0) + 1
        else:
            least = 1
        return cls(numeric, least, separator)

    def fit(self, row: Row) -> Row | None:
        """The row with one cell for each column, or None if that cannot be done safely."""
        width = len(self.numeric)
        row = [cell.strip() for cell in row]
        while len(row) > width and not row[-1]:
            row.pop()
        if len(row) == width:
            return row
        if len(row) < width:
            padded = row + [""] * (width - len(row))
            is_label = not any(map(is_value, row))
            return padded if is_label or (len(row) >= self.least and self._suits(row)) else None
        extra = len(row) - width
        for at in reversed(range(width)):
            # A separator inside a name. After a number it may be a decimal comma instead.
            if self.numeric[at] is False and (self.separator == " " or not is_value(row[at])):
                name = self.separator.join(row[at : at + extra + 1])
                joined = [*row[:at], name, *row[at + extra + 1 :]]
                is_whole = (
                    at == width - 1
                    or not is_value(row[at + extra])
                    or (at == 0 and self.separator == " ")
                )
                if is_whole and self._suits(joined):
                    return joined
        # Bulletins add further groups, each led by an agency's name, after the named columns.
        return row[:width] if is_word(row[width]) and self._suits(row[:width]) else None

    def is_remark(self, row: Row) -> bool:
        """Whether a short row is a sentence, such as 'Number of events: 20', in a row of values."""
        is_short = len(row) < len(self.numeric) and sum(is_value(c.strip()) for c in row) < 2
        return is_short and self.numeric[0] is True and row[0].strip()[:1].isalpha()

    def _suits(self, row: Row) -> bool:
        return not any(
            is_word(cell) if kind else kind is False and is_value(cell)
            for cell, kind in zip(row, self.numeric, strict=False)
        )


def with_row_names(names: Row, sample: Sequence[Row]) -> Row:
    """R and pandas write a count in front of each row, and give it no name."""
    counts = [row[0] for row in sample if len(row) == len(names) + 1]
    if names and len(counts) == len(sample) > 1 and all(map(str.isdecimal, counts)):
        numbers = list(map(int, counts))
        if numbers[0] <= 1 and numbers == sorted(set(numbers)):
            return ["", *names]
    return names


def fitted(
    records: Iterable[tuple[int, Row]],
    shape: Shape,
    names: Row,
    units: Row,
    label: str,
    *,
    ended: bool,
) -> Sheet:
    """Numbered rows as a sheet. `ended` says that the last line has its line end."""
    width = len(shape.numeric)
    misshapen: list[int] = []
    remarks: list[int] = []

    def rows() -> Iterator[tuple[int, Row]]:
        short = 0
        line, row = 0, [""]
        for line, row in records:
            if len(row) == width:
                yield line, row
            elif row and shape.is_remark(row):
                remarks.append(line)
            elif any(map(str.strip, row)) and not is_comment(row[0]) and not is_rule("".join(row)):
                short += len(row) < width
                if (whole := shape.fit(row)) is None:
                    misshapen.append(line)
                yield line, whole or [""] * width
        is_data = row and not is_comment(row[0]) and any(is_value(cell.strip()) for cell in row)
        if not ended and is_data and len(row) < shape.least and short == 1:
            raise HazmapError(
                f"{label} is cut short: it ends in the middle of line {line:,}. "
                "Export or download it again, or delete that line."
            )

    columns, lines = gather(rows(), width)
    if len(misshapen) > len(lines) / 2:
        raise HazmapError(
            f"{label}: line {misshapen[0]:,} and most others do not have {width} cells, one for "
            "each column. Give every column a one-word name, and mark empty cells; with decimal "
            "commas, separate the cells with semicolons."
        )
    return Sheet(names, columns, lines, units, misshapen, remarks)
