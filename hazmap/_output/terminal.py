"""Tables in the terminal. No number is ever cut, and users' text is never markup."""

import math
from collections.abc import Sequence
from typing import Any

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text

from hazmap._columns import Column
from hazmap._messages import counted
from hazmap._output.bare_sites import are_bare_sites, bare_table
from hazmap._output.contents import Contents
from hazmap._output.text import printable, readable, shortened
from hazmap._places.sites import Sites
from hazmap._places.zones import Zones

_MOST_CELLS, _MOST_PLACES = 100, 1000
_GAP = 3
_NO_VALUE = "-"

# A column as text, its heading first.
Cells = list[str]


def print_result(contents: Contents) -> None:
    """Show every row, or a summary if there are too many to read."""
    console = Console(highlight=False)
    if len(contents) > (_MOST_CELLS if contents.kind == "grid" else _MOST_PLACES):
        _print_summary(console, contents)
    else:
        _print_rows(console, contents)
    headline = contents.headline
    _say(console, f"{headline.name}: {headline.title}.")
    if contents.provenance.get("simulated"):
        _say(console, "These values come from a simulated catalog.")


def print_columns(columns: Sequence[Cells], console: Console | None = None) -> None:
    """Print text as a table; if too wide, as several that each repeat the first column."""
    console = console or Console(highlight=False)
    columns = [[_encodable(console, cell) for cell in cells] for cells in columns]
    for number, group in enumerate(_groups(columns, console.width)):
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, width=_width(group))
        for heading, *cells in group:
            numeric = 2 * sum(_is_number(cell) for cell in cells if cell) > sum(map(bool, cells))
            table.add_column(Text(heading), justify="right" if numeric else "left", no_wrap=True)
        for row in zip(*(cells[1:] for cells in group), strict=True):
            table.add_row(*map(Text, row))
        if number:
            console.print()
        console.print(table, crop=False)


def _in_order(contents: Contents) -> list[Column]:
    """The headline's method comes first."""
    headline = contents.headline
    if headline == contents.columns[0]:
        return list(contents.columns)
    return sorted(contents.columns, key=lambda column: column.method != headline.method)


def _print_rows(console: Console, contents: Contents) -> None:
    frame = _table(contents)
    leading = [column.name for column in _in_order(contents)]
    frame = {name: frame[name] for name in frame if name not in leading} | {
        name: frame[name] for name in leading
    }
    ours = {column.name: column for column in contents.columns}
    columns = [
        [_heading(ours[name]), *(_value(ours[name], value) for value in values)]
        if name in ours
        else [printable(name), *map(_own_value, values)]
        for name, values in frame.items()
    ]
    if contents.place is None:
        columns.insert(0, ["", "catalog"])
    elif _width(columns) > console.width:
        columns = _labelled(contents, columns)
    turned = [list(row) for row in zip(*columns, strict=True)]
    fits = _width(columns) <= console.width
    if not fits and _width(turned) <= max(console.width, _width(turned[:2])):
        columns = turned
    print_columns(columns, console)


def _table(contents: Contents) -> Any:
    if are_bare_sites(contents):
        return bare_table(contents)
    from hazmap._output.rows import whole_table

    return whole_table(contents).frame


def _is_missing(value: Any) -> bool:
    if value is None or isinstance(value, float | int | str):
        return value is None or (isinstance(value, float) and math.isnan(value))
    import pandas as pd

    return pd.api.types.is_scalar(value) and pd.isna(value)


def _labelled(contents: Contents, columns: list[Cells]) -> list[Cells]:
    """The columns with one in front that tells the rows apart."""
    names = [str(number) for number in range(1, len(columns[0]))]
    if isinstance(contents.place, Sites | Zones):
        names = [_own_value(name) for name in contents.place.names]
    own = columns[: -len(contents.columns)]
    label = next((cells for cells in own if cells[1:] == names), [contents.noun, *names])
    return [label, *(cells for cells in columns if cells is not label)]


def _print_summary(console: Console, contents: Contents) -> None:
    rows = [["column", "with a value", "lowest", "mean", "highest"]]
    for column in _in_order(contents):
        if column.kind != "status":
            spread = contents.spread(column.name)
            mean = readable(spread.mean) if spread.count else _NO_VALUE
            low, high = _value(column, spread.low), _value(column, spread.high)
            rows.append([_heading(column), f"{spread.count:,}", low, mean, high])
    print_columns([list(cells) for cells in zip(*rows, strict=True)], console)
    if counts := contents.status_counts():
        _say(console, f"Status: {', '.join(f'{n:,} {s.word}' for s, n in counts.items())}.")
    files = "-o map.tif, -o map.png" if contents.kind == "grid" else "-o values.gpkg"
    _say(
        console,
        f"This is a summary of {counted(len(contents), contents.noun)}. "
        f"For every value, add {files} or -o values.csv.",
    )


def _say(console: Console, text: str) -> None:
    console.print(Text(_encodable(console, printable(text))), soft_wrap=True)


def _encodable(console: Console, text: str) -> str:
    """A question mark for each letter that the terminal's encoding lacks."""
    return text.encode(console.encoding, "replace").decode(console.encoding)


def _heading(column: Column) -> str:
    return f"{column.name} ({column.symbol})" if column.symbol else column.name


def _value(column: Column, value: Any) -> str:
    if _is_missing(value):
        return _NO_VALUE
    if column.kind == "value":
        return readable(value)
    return value if column.kind == "status" else f"{value:.0f}"


def _own_value(value: Any) -> str:
    if _is_missing(value):
        return ""
    text = f"{value:.12g}" if isinstance(value, float) else printable(value)
    return text if _is_number(text) else shortened(text, 40)


def _is_number(text: str) -> bool:
    try:
        float(text.replace(",", ""))
    except ValueError:
        return text in ("", _NO_VALUE)
    return True


def _width(columns: Sequence[Cells]) -> int:
    return sum(max(map(cell_len, cells)) + _GAP for cells in columns) - _GAP


def _groups(columns: Sequence[Cells], width: int) -> list[list[Cells]]:
    groups = [list(columns[:2])]
    for cells in columns[2:]:
        if _width([*groups[-1], cells]) > width:
            groups.append([columns[0]])
        groups[-1].append(cells)
    return groups
