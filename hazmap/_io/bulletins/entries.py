"""The events of a bulletin, as a table like any other."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from hazmap._io.arrays import strings
from hazmap._io.sheet import Sheet
from hazmap._io.source import Source
from hazmap._io.table import Table
from hazmap._io.vocabulary import scale_of
from hazmap._messages import HazmapError, warn
from hazmap._sphere import DEEPEST_KM

Item = TypeVar("Item")


class Entry(NamedTuple):
    """One event, as text or numbers. Depth is in km."""

    time: object = None
    longitude: object = None
    latitude: object = None
    depth: object = None
    magnitude: object = None
    magnitude_error: object = None
    magnitude_type: object = None
    event_type: object = None


def entry_table(
    numbered: Iterable[tuple[int, Entry]], label: str, source: Source, counter: str = "event"
) -> Table:
    """`counter` is what the numbers count: events or lines."""
    rows = list(numbered)
    if not rows:
        raise HazmapError(f"{label} holds no events. Check the query that made it.")
    numbers, entries = zip(*rows, strict=True)
    columns = [
        strings(["" if value is None else str(value) for value in values])
        for values in zip(*entries, strict=True)
    ]
    sheet = Sheet(list(Entry._fields), columns, np.array(numbers), counter=counter)
    return Table(sheet, label, source)


def best_magnitude(typed: Sequence[tuple[str | None, Item]]) -> Item | None:
    """Where the agency prefers none: the first moment magnitude, else the first of all."""
    moment = (item for kind, item in typed if scale_of(kind or "") == "Mw")
    return next(moment, typed[0][1] if typed else None)


def from_metres(table: Table) -> Table:
    """A table whose depths are metres by its format, with them in km."""
    depth, magnitude = table.numbers("depth"), table.numbers("magnitude")
    large = depth[(magnitude >= 5) & (depth > 0)]
    if large.size and np.nanmax(np.abs(depth)) <= DEEPEST_KM:
        warn(
            f"{table.label} should give depths in metres, but none is over {np.nanmax(depth):g}, "
            "so they were read as km."
        )
        return table
    return table.with_numbers({"depth": depth / 1000})
