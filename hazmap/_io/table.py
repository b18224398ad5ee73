"""Any table that a user brings, whatever its format and however it was saved."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from hazmap._io import cells, records
from hazmap._io.arrays import picked, to_arrow
from hazmap._io.cells import Cells, Floats, Mask
from hazmap._io.content import Content, PathLike, load, shortened
from hazmap._io.delimited import read_text
from hazmap._io.encoding import as_utf8
from hazmap._io.names import key, unique, words
from hazmap._io.sheet import Sheet
from hazmap._io.source import Source
from hazmap._io.workbook import is_workbook, read_workbook
from hazmap._messages import HazmapError, counted, note

if TYPE_CHECKING:
    import pandas as pd

_SAMPLE = 200


class Table:
    """Named columns, and where in its file each row stands.

    Attributes:
        label: the file, as messages name it.
        names: the headers as written, made unique; 'column 1' and so on where there are none.
        lines: the line number of each row.
        misshapen: the rows that had too many or too few cells. They are blank.
    """

    def __init__(self, sheet: Sheet, label: str, source: Source) -> None:
        self.label = label
        self.source = source
        self.has_header = bool(sheet.names)
        self.names = unique(sheet.names or [""] * len(sheet.columns))
        self.lines = sheet.lines
        self.misshapen = np.isin(sheet.lines, sheet.misshapen)
        self._sheet = sheet
        self._columns = dict(zip(self.names, sheet.columns, strict=True))
        self._units = dict(zip(self.names, sheet.units, strict=False))

    def __len__(self) -> int:
        return len(self.lines)

    def find(self, *aliases: str) -> str | None:
        """The column named as the first alias that any is, ignoring case, spaces and units."""
        for alias in aliases:
            for same in (words, key):
                for name in self.names:
                    if same(name) == same(alias):
                        return name
        return None

    def cells(self, name: str) -> Cells:
        """A column as an Arrow array: text, or the type that the file gave it."""
        return self._columns[name]

    def numbers(self, name: str) -> Floats:
        """NaN where a cell is blank or not a number."""
        return cells.numbers(self._columns[name])

    def sample(self, name: str) -> Cells:
        """Some cells that are not blank, as text, from all through a column."""
        column = self._columns[name]
        for step in (len(self) // _SAMPLE + 1, 1):
            text = cells.as_text(picked(column, np.arange(0, len(self), step)))
            text = picked(text, ~cells.blank(text))
            if len(text) >= _SAMPLE / 20 or step == 1:
                break
        return text[:_SAMPLE]

    def texts(self, name: str) -> NDArray[np.object_]:
        """Trimmed strings, '' where blank."""
        return cells.by_distinct(cells.as_text(self._columns[name]), unescaped, object)

    def header_words(self, name: str) -> list[str]:
        """The words of a column's name, and of its cell in any row of units."""
        return words(self.header(name))

    def header(self, name: str) -> str:
        return f"{name} {self._units.get(name, '')}"

    def listing(self) -> str:
        """The names, for a message."""
        return ", ".join(map(shortened, self.names[:30])) + (", …" if self.names[30:] else "")

    def quoted(self, name: str, rows: Mask) -> str:
        """A column's cell in the first of some rows, for a message."""
        cell = cells.as_text(self._columns[name].slice(int(rows.argmax()), 1))[0].as_py()
        return repr(shortened(cell))

    def renamed(self, names: Sequence[str]) -> "Table":
        """The table with other names for its first columns. The rest are numbered."""
        padded = [*names, *[""] * len(self.names)][: len(self.names)]
        return Table(replace(self._sheet, names=padded), self.label, self.source)

    def with_numbers(self, numbers: Mapping[str, Floats]) -> "Table":
        """The table with these columns added or replaced."""
        columns = self._columns | {name: to_arrow(values) for name, values in numbers.items()}
        sheet = replace(self._sheet, names=list(columns), columns=list(columns.values()))
        return Table(sheet, self.label, self.source)

    def where(self, lines: Iterable[int]) -> str:
        """Such as 'line 7' or 'lines 7, 9, 12, …'."""
        found = list(islice(lines, 4))
        listing = ", ".join(map(str, found[:3])) + (", …" if found[3:] else "")
        return f"{self._sheet.counter}{'s' if found[1:] else ''} {listing}"

    @cached_property
    def frame(self) -> "pd.DataFrame":
        """The table, with columns of numbers as numbers. Codes such as 007 stay text."""
        import pandas as pd

        return pd.DataFrame({name: self._series(name) for name in self.names})

    def _series(self, name: str) -> "pd.Series":
        import pandas as pd

        column = self._columns[name]
        if not cells.is_text(column):
            return column.to_pandas()
        text = cells.as_text(column)
        filled = ~cells.matching(text, "^$")
        if filled.any() and not cells.matching(text, r"^(\+|-?0[0-9]|[0-9]{16,}$)").any():
            values = self.numbers(name)
            if cells.matching(text, r"^(-?[0-9]+)?$").all():
                return pd.Series(values).astype("int64" if filled.all() else "Int64")
            is_number = cells.matching(text, r"^(-?[0-9]*[.,]?[0-9]*([eE][+-][0-9]+)?)$")
            if is_number.all() and not np.isnan(values[filled]).any():
                return pd.Series(values)
        return pd.Series(self.texts(name), dtype=records.text_dtype()).where(filled)


def read_table(path: PathLike, what: str) -> Table:
    """Read delimited or spaced text, Excel, Parquet or JSON. `what` is such as 'site list'."""
    return table_of(load(path, what), what)


def table_of(content: Content, what: str, text: bytes | None = None) -> Table:
    """The table in a file already loaded, and perhaps already decoded as `text`."""
    if content.data.startswith(b"PAR1"):
        sheet = records.read_parquet(content)
    elif is_workbook(content):
        sheet = read_workbook(content)
    else:
        sheet = _text_sheet(as_utf8(content) if text is None else text, content.label)
    table = Table(sheet, content.label, content.source)
    if not len(table) or not table.names:
        raise HazmapError(f"{content.label} has no rows of data. Export the {what} again.")
    if sheet.commented:
        skipped = counted(len(sheet.commented), "comment")
        note(f"{content.label}: skipped {skipped} among the rows ({table.where(sheet.commented)}).")
    return table


def is_json(text: bytes) -> bool:
    return re.match(rb'[\s\x1e]*(\{\s*("|\}|$)|\[\s*([{\[\]]|$))', text) is not None


def _text_sheet(text: bytes, label: str) -> Sheet:
    if not is_json(text):
        return read_text(text, label)
    found = records.find_records(records.parse_json(text, label), label)
    return records.typed_sheet(records.record_columns(found), "record")


def unescaped(text: str) -> str:
    """Undo the apostrophe that keeps a text from being a formula."""
    return text[1:] if text.startswith(("'=", "'+", "'-", "'@")) else text
