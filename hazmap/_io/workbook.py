"""Excel and OpenDocument workbooks as text cells."""

import datetime as dt
import io
import warnings
from collections.abc import Iterable, Iterator
from typing import Any

from hazmap._io.content import Content, damaged, shortened
from hazmap._io.header import Row, data_rows, find_layout
from hazmap._io.opendocument import opendocument_pages
from hazmap._io.seams import check_one_header
from hazmap._io.sheet import Sheet, gather, tidied
from hazmap._messages import HazmapError, warn

_OLD_MAGIC = b"\xd0\xcf\x11\xe0"
_HEAD_ROWS = 200
_MAX_EMPTY_ROWS = 10_000


def is_workbook(content: Content) -> bool:
    zipped = content.data.startswith(b"PK") and content.suffix in (".xlsx", ".ods")
    return zipped or content.data.startswith(_OLD_MAGIC)


def read_workbook(content: Content) -> Sheet:
    """The worksheet that holds the most rows of values."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            pages = {title: _text_rows(rows) for title, rows in _pages(content)}
    except HazmapError:
        raise
    except Exception as error:  # each parser has many ways to fail on a damaged file
        raise damaged(content.label, "workbook", error) from error
    sizes = {title: _size(rows) for title, rows in pages.items() if rows}
    if not sizes:
        raise HazmapError(f"{content.label} is empty. Check that it is the right workbook.")
    title = max(sizes, key=lambda name: sizes[name])
    if others := [shortened(name) for name, size in sizes.items() if size[0] and name != title]:
        warn(
            f"{content.label}: only the largest worksheet, {shortened(title)}, was read. "
            f"To read {', '.join(others[:5])}, save each as a file of its own."
        )
    sheet = _as_sheet(pages[title])
    check_one_header(sheet, content.label)
    return sheet


def _pages(content: Content) -> Iterator[tuple[str, Iterable[Any]]]:
    if content.data.startswith(_OLD_MAGIC):
        return _old_pages(content.data)
    return opendocument_pages(content) if content.suffix == ".ods" else _new_pages(content.data)


def _size(rows: list[Row]) -> tuple[int, int]:
    head = rows[:_HEAD_ROWS]
    return len(data_rows(head)) * len(rows) // len(head), len(rows)


def _as_sheet(rows: list[Row]) -> Sheet:
    width = max(map(len, rows))
    rows = [row + [""] * (width - len(row)) for row in rows]
    layout = find_layout(rows[:_HEAD_ROWS])
    columns, lines = gather(enumerate(rows[layout.start :], layout.start + 1), width)
    return tidied(Sheet(layout.names, columns, lines, layout.units, counter="row"))


def _text_rows(rows: Iterable[Iterable[Any]]) -> list[Row]:
    texts: list[Row] = []
    filled = 0
    for cells in rows:
        row = [_text(cell) for cell in cells]
        while row and not row[-1]:
            row.pop()
        texts.append(row)
        filled = len(texts) if row else filled
        if len(texts) - filled > _MAX_EMPTY_ROWS:  # formatting often runs to the last row
            break
    return texts[:filled]


def _text(cell: Any) -> str:
    if cell is None:
        return ""
    if isinstance(cell, dt.timedelta):
        return str(cell)
    if isinstance(cell, dt.date | dt.time):
        return cell.isoformat().removesuffix("T00:00:00")
    return str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell).strip()


def _new_pages(data: bytes) -> Iterator[tuple[str, Iterable[Any]]]:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    for page in book.worksheets:
        if page.sheet_state == "visible":
            page.reset_dimensions()  # some programs record a wrong extent
            yield page.title, page.iter_rows(values_only=True)


def _old_pages(data: bytes) -> Iterator[tuple[str, Iterable[Any]]]:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO())

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment.time() if cell.value < 1 else moment
        return "#N/A" if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    for page in book.sheets():
        if not page.visibility:
            yield page.name, ([value(cell) for cell in row] for row in page.get_rows())
