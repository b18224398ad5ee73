"""Tables lined up in fixed columns, in which a blank cell is only a gap."""

import re

import numpy as np

from hazmap._io.cells import is_value
from hazmap._io.header import Row

Span = tuple[int, int]

_MAX_WIDTH = 1000
_BATCH = 10_000


def inked_spans(lines: list[str]) -> list[Span]:
    """The stretches between the gutters that all lines share."""
    length = max(map(len, lines), default=0)
    if not 0 < length <= _MAX_WIDTH:
        return []
    inked = np.zeros(length + 2, bool)
    for start in range(0, len(lines), _BATCH):
        letters = np.array(lines[start : start + _BATCH], f"U{length}").view(np.uint32)
        inked[1:-1] |= (letters.reshape(-1, length) > ord(" ")).any(axis=0)
    edges = np.flatnonzero(np.diff(inked)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def under_names(spans: list[Span], header: str, width: int) -> list[Span]:
    """A span for each name, empty where its column is blank throughout; none if that is unclear."""
    names = [found.span() for found in re.finditer(r"[^\s#%!]\S*", header.expandtabs())]
    placed = [(0, 0)] * width
    for start, end in spans:
        above = [at for at, (left, right) in enumerate(names) if left < end and start < right]
        if len(names) != width or len(above) != 1 or placed[above[0]] != (0, 0):
            return []
        placed[above[0]] = (start, end)
    return placed


def cut(lines: list[str], spans: list[Span]) -> list[Row]:
    return [[line[start:end].strip() for start, end in spans] for line in lines]


def holds_two_values(cell: str) -> bool:
    """The sign that lines were not lined up after all."""
    return " " in cell and is_value(cell.split()[0]) and not is_value(cell)
