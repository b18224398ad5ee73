"""Between NumPy and Arrow through their buffers.

pyarrow's own conversions import pandas, which takes longer than reading most catalogs.
"""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

Cells: TypeAlias = Any  # a pyarrow.Array, which has no type stubs


def to_numpy(cells: Cells, null: Any = 0) -> NDArray[Any]:
    """A column of truth values, signed integers or floats, with `null` in its empty cells."""
    if pa.types.is_boolean(cells.type):
        return to_numpy(cells.cast(pa.int8()), null).astype(bool)
    dtype = np.dtype(f"{'f' if pa.types.is_floating(cells.type) else 'i'}{cells.type.byte_width}")
    if not len(cells):
        return np.empty(0, dtype)
    values = np.frombuffer(cells.buffers()[1], dtype, len(cells), cells.offset * dtype.itemsize)
    return np.where(to_numpy(cells.is_null()), null, values) if cells.null_count else values.copy()


def to_arrow(values: NDArray[Any]) -> Cells:
    """An array of truth values or numbers."""
    if values.dtype == bool:
        return to_arrow(values.astype(np.int8)).cast(pa.bool_())
    buffer = pa.py_buffer(np.ascontiguousarray(values))
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), [None, buffer])


def strings(texts: Sequence[str]) -> Cells:
    encoded = [text.encode(errors="replace") for text in texts]
    return joined_strings(b"".join(encoded), np.cumsum([0, *map(len, encoded)]))


def joined_strings(data: bytes, offsets: NDArray[np.int64]) -> Cells:
    """The pieces of UTF-8 text between each offset and the next."""
    buffers = [None, pa.py_buffer(offsets.astype(np.int32)), pa.py_buffer(data)]
    return pa.Array.from_buffers(pa.string(), len(offsets) - 1, buffers)


def string(text: str) -> Any:
    """A scalar, for Arrow's functions of text."""
    return strings([text])[0]


def picked(cells: Cells, rows: NDArray[Any]) -> Cells:
    """The cells chosen by a mask or by indices."""
    if rows.dtype == bool:
        return cells if rows.all() else cells.filter(to_arrow(rows))
    return cells.take(to_arrow(rows))


def equal_to(text: Cells, value: str) -> NDArray[np.bool_]:
    return to_numpy(pc.equal(text, string(value)))
