"""The events of a bulletin, as a table like any other."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from hazmap._io.arrays import strings
from hazmap._io.cells import odd_number
from hazmap._io.scales import Magnitude, MagnitudeChoice
from hazmap._io.sheet import Sheet
from hazmap._io.source import Source
from hazmap._io.table import Table
from hazmap._messages import HazmapError, warn
from hazmap._sphere import DEEPEST_KM

_NAMES = (
    *("time", "longitude", "latitude", "depth"),
    *("magnitude", "magnitude_error", "magnitude_type", "event_type"),
)


class Entry(NamedTuple):
    """One event, as text or numbers. `id` and `place` are the agency's."""

    time: object = None
    longitude: object = None
    latitude: object = None
    depth: object = None
    magnitudes: Sequence[Magnitude] = ()
    event_type: object = None
    id: str = ""
    place: str = ""


def entry_table(
    numbered: Iterable[tuple[int, Entry]],
    label: str,
    source: Source,
    order: Sequence[str],
    counter: str = "event",
) -> Table:
    """One row an event. `order` is the user's, of scales; `counter` is what the numbers count."""
    choice = MagnitudeChoice(order)
    numbers, rows = [], []
    for number, entry in numbered:
        size = choice.take(entry.magnitudes, f"{counter} {number}")
        numbers.append(number)
        rows.append((*entry[:4], size.value, size.error, size.label, entry.event_type))
    if not rows:
        raise HazmapError(f"{label} holds no events. Check the query that made it.")
    choice.tell(label)
    columns = [
        strings(["" if value is None else str(value) for value in values])
        for values in zip(*rows, strict=True)
    ]
    return Table(Sheet(list(_NAMES), columns, np.array(numbers), counter=counter), label, source)


def as_number(text: str | None) -> float:
    return odd_number((text or "").strip())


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
