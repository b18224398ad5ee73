"""CSV in which no text can become a spreadsheet formula."""

from typing import IO, TYPE_CHECKING

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from hazmap._io.cells import Cells
from hazmap._io.records import as_cells

if TYPE_CHECKING:
    import pandas as pd

_FORMULA = r"^(?:[\t\r]|[\s\x00-\x1f\x{a0}\x{feff}]*[=+\-@＝＋－＠])"
# A negative number or a date before year 0 starts with a minus, and can call nothing.
_HARMLESS = r"^-[0-9]+(?:\.[0-9]+|-[0-9]{2}-[0-9]{2}(?:T[0-9:.]+Z?)?)?$"
_BATCH = 100_000


def write_csv(frame: "pd.DataFrame", stream: IO[str], *, header: bool = True) -> None:
    """Write the rows without the index: floats exactly, times in ISO 8601, NaN as blank.

    Text that a spreadsheet would run gets an apostrophe in front.
    """
    if header:
        names = _inert(pa.array([str(name) for name in frame.columns], pa.string()))
        stream.write(",".join(names.to_pylist()) + "\n")
    for start in range(0, len(frame) if len(frame.columns) else 0, _BATCH):
        columns = [_written(values) for _, values in frame.iloc[start : start + _BATCH].items()]
        lines = pc.binary_join_element_wise(*columns, ",", null_handling="replace")
        stream.write("\n".join(lines.to_pylist()) + "\n")


def _written(values: "pd.Series") -> Cells:
    if values.dtype.kind == "M":
        times = (values.dt.tz_convert(None) if values.dt.tz else values).to_numpy("datetime64[us]")
        text = pa.array(np.datetime_as_string(times, "us", "UTC"), mask=np.isnat(times))
        return pc.replace_substring_regex(text, r"^-([0-9]{3})-", r"-0\1-")
    cells = as_cells(values)
    if isinstance(cells, pa.ChunkedArray):
        cells = cells.combine_chunks()
    if pa.types.is_integer(cells.type):
        return cells.cast(pa.string())
    if pa.types.is_floating(cells.type):
        # The point keeps a column of whole floats from being opened as integers.
        text = cells.cast(pa.string())
        whole = pc.ascii_is_decimal(pc.ascii_ltrim(text, "-"))
        return pc.if_else(whole, pc.binary_join_element_wise(text, ".0", ""), text)
    if pa.types.is_string(cells.type) or pa.types.is_large_string(cells.type):
        coded = cells.cast(pa.string()).dictionary_encode()
        return _inert(coded.dictionary).take(coded.indices)
    return _inert(pa.array([v if v is None else str(v) for v in cells.to_pylist()], pa.string()))


def _inert(text: Cells) -> Cells:
    runs = pc.and_not(
        pc.match_substring_regex(text, _FORMULA), pc.match_substring_regex(text, _HARMLESS)
    )
    text = pc.if_else(runs, pc.binary_join_element_wise("'", text, ""), text)
    # Where the list separator is a semicolon, quotes are ignored in the middle of a line.
    text = pc.replace_substring_regex(text, r"([;\t]\s*\"*)([=+@]|-[^0-9 ])", r"\1'\2")
    quoted = pc.binary_join_element_wise('"', pc.replace_substring(text, '"', '""'), '"', "")
    return pc.if_else(pc.match_substring_regex(text, r'[",;\t\r\n]'), quoted, text)
