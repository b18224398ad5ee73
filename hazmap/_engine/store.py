"""A result's values in a file, so that memory does not grow with the map."""

import tempfile
import threading
import weakref
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from hazmap._columns import MemoryStore
from hazmap._engine.blocks import Blocking
from hazmap._messages import HazmapError

_FLOAT_BYTES = 4


class BlockStore:
    """Each block has a fixed slot in the file, holding one column of the result after another."""

    def __init__(
        self, names: Sequence[str], layout: Blocking, file: IO[bytes] | None = None
    ) -> None:
        self.names, self.layout = list(names), layout
        self._file = file or tempfile.TemporaryFile()  # noqa: SIM115
        self._slot = _FLOAT_BYTES * len(names) * layout.block_shape[0] * layout.block_shape[1]
        self._lock = threading.Lock()
        self.close = weakref.finalize(self, self._file.close)

    def __reduce__(self) -> tuple[Any, ...]:
        size = self.layout.shape[0] * self.layout.shape[1]
        return MemoryStore, ({name: self.read(name, 0, size) for name in self.names},)

    def write_block(self, block: int, values: NDArray[np.float32]) -> None:
        """Store values of the shape (names, the block's rows, its columns)."""
        with self._lock, _disk_errors():
            self._file.seek(block * self._slot)
            self._file.write(np.ascontiguousarray(values, dtype=np.float32).data)
            self._file.flush()

    def block_bytes(self, block: int) -> bytes:
        """What `write_block` stored."""
        rows, columns = self.layout.window(block)
        cells = (rows.stop - rows.start) * (columns.stop - columns.start)
        return self._bytes(block, 0, len(self.names) * cells)

    def read_rows(self, name: str, first: int, stop: int) -> NDArray[np.float32]:
        """Whole rows of the lattice for one column of the result."""
        layout, position = self.layout, self.names.index(name)
        height = layout.block_shape[0]
        values = np.empty((stop - first, layout.shape[1]), dtype=np.float32)
        for block in range(first // height * layout.across, -(-stop // height) * layout.across):
            rows, columns = layout.window(block)
            top, bottom = max(first, rows.start), min(stop, rows.stop)
            width = columns.stop - columns.start
            skipped = (position * (rows.stop - rows.start) + top - rows.start) * width
            part = np.frombuffer(self._bytes(block, skipped, (bottom - top) * width), np.float32)
            values[top - first : bottom - first, columns] = part.reshape(-1, width)
        return values

    def read(self, name: str, start: int, stop: int) -> NDArray[np.float32]:
        """The values of one column for the places from `start` up to `stop`."""
        rows, width = self.layout.shape
        stop = min(stop, rows * width)
        first = start // width
        values = self.read_rows(name, first, max(-(-stop // width), first))
        return values.ravel()[start - first * width : stop - first * width]

    def _bytes(self, block: int, skipped: int, count: int) -> bytes:
        with self._lock:
            self._file.seek(block * self._slot + skipped * _FLOAT_BYTES)
            return self._file.read(count * _FLOAT_BYTES)


@contextmanager
def _disk_errors() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise HazmapError(
            f"Cannot keep the map's values on disk: {error.strerror or error}. Free some space, "
            "or point HAZMAP_CACHE_DIR and TMPDIR at a larger disk."
        ) from error
