"""A result as a table: one row a site, zone or cell."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, TextIO

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hazmap._columns import Column, Status
from hazmap._io.csv_text import write_csv
from hazmap._io.records import text_dtype
from hazmap._messages import note
from hazmap._output.contents import CHUNK, Contents, as_json
from hazmap._output.text import significant
from hazmap._places.grid import Grid
from hazmap._places.sites import Sites
from hazmap._places.zones import Zones
from hazmap._sphere import wrap_longitude


@dataclass(frozen=True)
class Rows:
    """Some rows of the table, and the number of the place that each stands for."""

    frame: pd.DataFrame
    places: NDArray[np.intp]


def whole_table(contents: Contents) -> Rows:
    parts = list(in_chunks(contents))
    frame = pd.concat([part.frame for part in parts], ignore_index=True)
    return Rows(frame, np.concatenate([part.places for part in parts]))


def in_chunks(contents: Contents) -> Iterator[Rows]:
    """The table in order. Only a grid's comes in more than one chunk, and some may be empty."""
    place = contents.place
    if isinstance(place, Grid):
        yield from _cells(contents, place)
        return
    ours: dict[str, Any] = {}
    if isinstance(place, Sites):
        ours = {"longitude": wrap_longitude(place.longitude), "latitude": place.latitude}
    ours |= {c.name: _typed(c, contents.whole(c.name)) for c in contents.columns}
    own = {} if place is None else _own_columns(place, ours)
    yield Rows(pd.DataFrame(own | ours), np.arange(len(contents)))


def write_rows(contents: Contents, stream: TextIO) -> None:
    """The table as CSV."""
    for number, rows in enumerate(in_chunks(contents)):
        write_csv(rows.frame, stream, header=number == 0)


def _cells(contents: Contents, grid: Grid) -> Iterator[Rows]:
    height, width = grid.shape
    step = max(CHUNK // width, 1)
    for top in range(0, height, step):
        bottom = min(top + step, height)
        lon, lat = (part.ravel() for part in grid.centres(slice(top, bottom), slice(0, width)))
        kept = np.flatnonzero(np.isfinite(lon))
        table = {"longitude": wrap_longitude(lon[kept]).round(9), "latitude": lat[kept].round(9)}
        for column in contents.columns:
            values = contents.store.read(column.name, top * width, bottom * width)
            table[column.name] = _typed(column, values[kept])
        yield Rows(pd.DataFrame(table), top * width + kept)


def _typed(column: Column, stored: NDArray[Any]) -> Any:
    values = np.asarray(stored, np.float64)
    if column.kind == "value":
        return significant(values)
    missing = np.isnan(values)
    whole = np.rint(np.where(missing, -1, values)).astype(np.int64)
    if column.kind == "status":
        return pd.array([status.word for status in Status], text_dtype()).take(
            whole, allow_fill=True
        )
    return pd.arrays.IntegerArray(whole, missing)


def _own_columns(place: Sites | Zones, ours: dict[str, Any]) -> dict[str, Any]:
    """The place's columns, under names that differ from ours and each other in any letter case."""
    attributes = place.attributes.reset_index(drop=True)
    taken = {"geometry", *ours}
    own: dict[str, Any] = {}
    for label, values in attributes.items():
        name = str(label) or "unnamed"
        if name in ("longitude", "latitude") and np.array_equal(values, ours.get(name, ())):
            continue
        if name.lower() in taken:
            renamed = free_name(f"{name}_input", [*taken, *map(str, attributes.columns)])
            note(f"The name {name!r} is taken, so that column of the input is {renamed!r}.")
            name = renamed
        taken.add(name.lower())
        own[name] = values
    return own


def storable(frame: pd.DataFrame) -> pd.DataFrame:
    """Users' columns of a type that files lack, such as mixed values or lists, become text."""
    frame = frame.copy(deep=False)
    for name, values in frame.items():
        if values.dtype == object or isinstance(values.dtype, pd.CategoricalDtype):
            values = values.astype(object).convert_dtypes()
        if values.dtype.kind not in "biufM" and not isinstance(values.dtype, pd.StringDtype):
            values = values.map(_as_text, na_action="ignore").astype(text_dtype())
        frame[name] = values
    return frame


def _as_text(value: Any) -> str:
    if isinstance(value, np.ndarray):
        value = value.tolist()
    return as_json(value) if isinstance(value, list | tuple | dict) else str(value)


def free_name(name: str, taken: Iterable[str]) -> str:
    """`name`, with a number after it if it is taken in any letter case."""
    used = {other.lower() for other in taken}
    choices = (name, *(f"{name}_{number}" for number in range(2, len(used) + 2)))
    return next(choice for choice in choices if choice.lower() not in used)
