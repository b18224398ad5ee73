"""Tables whose columns have types: DataFrames, Parquet and JSON."""

import json
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa

from hazmap._io import content as limits
from hazmap._io.cells import Cells
from hazmap._io.content import Content, damaged, too_large
from hazmap._io.sheet import Sheet
from hazmap._messages import HazmapError

if TYPE_CHECKING:
    import pandas as pd

_MAX_JSON_DEPTH = 4
_PARQUET_DAMAGE = (pa.ArrowException, OSError, UnicodeError)


def typed_sheet(columns: list[tuple[str, Cells]], counter: str = "row") -> Sheet:
    """Named columns of equal length, with their rows counted from 1."""
    cells = [_simple(column) for _, column in columns]
    lines = np.arange(1, len(cells[0]) + 1 if cells else 1)
    return Sheet([name.strip() for name, _ in columns], cells, lines, counter=counter)


def text_dtype() -> Any:
    """The `str` of pandas 3, whose missing value is NaN. In pandas 2, `str` would write 'nan'."""
    import pandas as pd

    if pd.__version__.startswith("2.2."):
        return pd.StringDtype("pyarrow_numpy")
    return pd.StringDtype(na_value=np.nan)


def frame_columns(frame: "pd.DataFrame") -> list[tuple[str, Cells]]:
    """The columns of a DataFrame, and then its index if that has a name or holds times."""
    columns = [(str(name), as_cells(values)) for name, values in frame.items()]
    for level, name in enumerate(frame.index.names):
        values = frame.index.get_level_values(level)
        if (name is not None or values.dtype.kind == "M") and name not in frame.columns:
            columns.append((str(name or "time"), as_cells(values)))
    return columns


def as_cells(values: Any) -> Cells:
    """A sequence as an Arrow array; as text if its items are of mixed or unknown types."""
    if str(getattr(values, "dtype", "")).startswith("period"):
        # In pandas 2, to_timestamp() holds no year before 1678.
        values = values.array.asfreq("us", "start").asi8.view("M8[us]")
    try:
        return pa.array(values, from_pandas=True)
    except (pa.ArrowException, TypeError, ValueError, OverflowError):
        texts = (None if value is None else str(value) for value in values)
        return pa.array([text and text.encode(errors="replace") for text in texts], pa.string())


def open_parquet(content: Content) -> Any:
    """A Parquet file whose table is within the limit on size."""
    from pyarrow import parquet

    try:
        file = parquet.ParquetFile(pa.BufferReader(content.data))
        about = file.metadata
        size = sum(about.row_group(i).total_byte_size for i in range(about.num_row_groups))
    except _PARQUET_DAMAGE as error:
        raise damaged(content.label, "Parquet file", error) from error
    if max(size, 4 * about.num_rows * about.num_columns) > limits.MAX_UNPACKED_BYTES:
        raise too_large(content.label, "unpacks to", limits.MAX_UNPACKED_BYTES)
    return file


def read_parquet(content: Content) -> Sheet:
    file = open_parquet(content)
    try:
        table = file.read()
        table.validate(full=True)
        return typed_sheet(list(zip(table.column_names, table.columns, strict=True)))
    except _PARQUET_DAMAGE as error:
        raise damaged(content.label, "Parquet file", error) from error


def parse_json(text: bytes, label: str) -> Any:
    """A JSON document, or a list of them if there is one on each line."""
    try:
        try:
            return json.loads(text, strict=False)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data":
                raise
            return [json.loads(line.strip(b"\x1e")) for line in text.splitlines() if line.strip()]
    except (ValueError, RecursionError) as error:
        raise damaged(label, "JSON file", error) from error


def find_records(document: Any, label: str) -> list[dict[str, Any]]:
    """The longest list of objects in a JSON document."""
    if isinstance(document, dict) and document.get("type") == "Feature":
        return [document]
    if rows := _from_columns(document):
        return rows
    records = max(_lists_of_objects(document, _MAX_JSON_DEPTH), key=len, default=None)
    if not records:
        raise HazmapError(f"{label} holds no list of records. Check the query that made it.")
    return records


def record_columns(records: list[dict[str, Any]]) -> list[tuple[str, Cells]]:
    """A column for each key. The keys of inner objects follow their parent's."""
    flat = [dict(_flattened(record, "", _MAX_JSON_DEPTH)) for record in records]
    names = dict.fromkeys(name for record in flat for name in record)
    return [(name, as_cells([record.get(name) for record in flat])) for name in names]


def _from_columns(document: Any) -> list[dict[str, Any]]:
    """The rows of an object that holds a list for each column, or an object by row's label."""
    if not isinstance(document, dict) or len(document) < 2:
        return []
    columns = [dict(enumerate(c)) if isinstance(c, list) else c for c in document.values()]
    if not all(
        isinstance(column, dict) and column.keys() == columns[0].keys() for column in columns
    ):
        return []
    if any(isinstance(value, dict | list) for column in columns for value in column.values()):
        return []
    return [dict(zip(document, (c[row] for c in columns), strict=True)) for row in columns[0]]


def _lists_of_objects(node: Any, depth: int) -> Iterator[list[dict[str, Any]]]:
    if isinstance(node, list) and (objects := [item for item in node if isinstance(item, dict)]):
        yield objects
    elif isinstance(node, dict) and depth:
        for child in node.values():
            yield from _lists_of_objects(child, depth - 1)


def _flattened(record: dict[str, Any], prefix: str, depth: int) -> Iterator[tuple[str, Any]]:
    for name, value in record.items():
        if isinstance(value, dict) and depth:
            yield from _flattened(value, f"{prefix}{name} ", depth - 1)
        else:
            yield (prefix + name).encode(errors="replace").decode(), value


def _simple(column: Cells) -> Cells:
    if isinstance(column, pa.ChunkedArray):
        column = column.combine_chunks()
    return column.dictionary_decode() if pa.types.is_dictionary(column.type) else column
