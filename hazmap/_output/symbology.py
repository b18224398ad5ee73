"""The places as a map shows them: their values, colours and marks."""

import math
from dataclasses import dataclass

import numpy as np
from matplotlib.colors import to_rgba_array
from numpy.typing import NDArray

from hazmap._columns import FAR_KM, Column, Status
from hazmap._output.contents import CHUNK, Contents
from hazmap._output.scale import Scale
from hazmap._output.style import NO_VALUE
from hazmap._output.view import View
from hazmap._places.grid import Grid

Mask = NDArray[np.bool_]

_MOST_PIXELS = 1600
# A quiet corner of a grid should not take half the colours.
_QUIET_SHARE = 0.05
_WHY_NO_VALUE = {
    Status.FEW_EVENTS: "too few events",
    Status.ABOVE_BOUND: "data above the bound",
    Status.NO_VS30: "no Vs30",
}


@dataclass(frozen=True)
class Mark:
    """A caution about some values: a hatch on areas, a symbol on points.

    `colour` is solid, because a hatch in a PDF file cannot be see-through.
    """

    label: str
    hatch: str
    colour: str
    symbol: str


CAPPED = Mark("Capped: not bounded by the data", "/////", "#4a4a4f", "x")
FAR = Mark(f"No event within {FAR_KM:g} km", "....", "#c9c4ae", ".")
# By the `statistic` of a flag column.
_FLAGGED = {
    "from_prior": Mark("Set by the prior, not by the data", "///", "#8a8a90", "+"),
    "below_known": Mark("Under a known earthquake", "xxxx", "#4a4a4f", "v"),
    "implausible": Mark("Implausible: not bounded by the data", "++++", "#4a4a4f", "^"),
}


@dataclass(frozen=True)
class Symbology:
    """`colours` are RGBA bytes. `scale` is None if no place has a value, `missing` if all do."""

    values: NDArray[np.float32]
    colours: NDArray[np.uint8]
    scale: Scale | None
    marks: dict[Mark, Mask]
    missing: str | None

    @classmethod
    def of(cls, contents: Contents, column: Column, view: View) -> "Symbology":
        values = _thinned(contents, view, column.name)
        status = _thinned(contents, view, contents.status.name) if contents.status else values * 0
        missing = np.isnan(values) & ~np.isnan(status)
        spread = contents.spread(column.name)
        scale = Scale.of(column, spread, _quiet(contents, values)) if spread.count else None
        colours = scale.paint(values) if scale else np.zeros((*values.shape, 4), np.uint8)
        colours[missing] = np.rint(to_rgba_array(NO_VALUE) * 255)
        marks = {FAR: (status == Status.FAR) & ~missing & (column.kind != "status")}
        if column.flag:
            marks[CAPPED] = (_thinned(contents, view, column.flag) == 1) & ~missing
        for flag in contents.columns:
            if flag.of == column.name and flag.statistic in _FLAGGED:
                marks[_FLAGGED[flag.statistic]] = _thinned(contents, view, flag.name) == 1
        # With a good status and no value, the method's equation had no root.
        codes = np.unique(status[missing]).astype(int)
        reasons = dict.fromkeys(_WHY_NO_VALUE.get(Status(code), "no solution") for code in codes)
        explained = f"No value: {' or '.join(reasons)}" if reasons else None
        marks = {mark: where for mark, where in marks.items() if where.any()}
        return cls(values, colours, scale, marks, explained)

    def dark(self) -> Mask:
        """Where white shows better than ink."""
        return self.colours[..., :3] @ np.array([0.30, 0.59, 0.11], np.float32) < 120


def _quiet(contents: Contents, values: NDArray[np.float32]) -> float:
    """The value that only a grid's quietest cells are under."""
    known = values[np.isfinite(values)]
    if contents.kind != "grid" or known.size < 1000:
        return 0.0
    return float(np.quantile(known, _QUIET_SHARE))


def _thinned(contents: Contents, view: View, name: str) -> NDArray[np.float32]:
    """A column; of a large grid, only the cell under each pixel."""
    if not isinstance(contents.place, Grid):
        return contents.whole(name).astype(np.float32)
    height, width = contents.place.shape
    rows, columns = _evenly(height, view.proportion), _evenly(width, 1 / view.proportion)
    together = max(CHUNK * len(rows) // (width * height), 1)
    bands = []
    for kept in np.split(rows, range(together, len(rows), together)):
        band = contents.store.read(name, int(kept[0]) * width, int(kept[-1] + 1) * width)
        bands.append(np.reshape(band, (-1, width))[kept - kept[0]].take(columns, axis=1))
    return np.concatenate(bands, dtype=np.float32)


def _evenly(count: int, length: float) -> NDArray[np.intp]:
    """The cells to keep along a side that is `length` times as long as the other."""
    kept = min(count, math.ceil(_MOST_PIXELS * min(length, 1)))
    return ((np.arange(kept) + 0.5) * count / kept).astype(np.intp)
