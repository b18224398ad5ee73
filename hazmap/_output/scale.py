"""The colour scale of a map, and its bar."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, Colormap, ListedColormap, LogNorm, Normalize
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from hazmap._columns import Column, Status
from hazmap._output.contents import Spread
from hazmap._output.style import MUTED, SERIES, hazard_colours, plain

# More decades than this would leave few colours for the values that matter.
_MOST_DECADES = 3
_HARMLESS_G = 0.01
# These are logarithms already.
_LOGARITHMS = ("Magnitude", "b")
# Of the highest value. On a narrower scale, differences that mean nothing would look dramatic.
_NARROWEST = 0.1
_RATIOS = {1 / step: f"1/{step}" for step in (5, 3, 2, 1.5, 1.2)} | {
    step: str(step) for step in (1.2, 1.5, 2, 3, 5)
}
# Blue for lower and red for higher. The three pale classes lie within a factor 1.5.
_DIVERGING = (
    "#1d4f91", "#3273b5", "#5b9bcd", "#92c1df", "#d5e6f1", "#efe9d8",
    "#fbd5bd", "#f2a07b", "#de6b50", "#bd3536", "#841428",
)  # fmt: skip


@dataclass(frozen=True)
class Scale:
    """`open_below` says that some values are lower than the scale goes."""

    norm: Normalize
    colours: Colormap
    ticks: dict[float, str]
    open_below: bool = False

    @classmethod
    def of(cls, column: Column, spread: Spread, quiet: float = 0.0) -> "Scale":
        """A logarithmic scale spends no colours on values under `quiet`."""
        if column.kind == "status":
            return cls._classes([status.word for status in Status])
        if column.statistic == "comparison":
            # No ratio lies outside the outer edges, which make every class as tall as the others.
            norm = BoundaryNorm([0, *_RATIOS, 1e30], len(_DIVERGING))
            return cls(norm, ListedColormap(_DIVERGING), _RATIOS)
        if column.kind == "flag":
            return cls._classes(["no", "yes"])
        low, high = spread.low, spread.high
        least = 2 if column.kind == "count" else abs(high) * _NARROWEST or 1
        if high - low < least:
            start = (low + high - least) / 2
            low = max(start, 0) if low >= 0 else start
            high = low + least
        if _spans_decades(column, low, high):
            floor = max(low, high / 10**_MOST_DECADES, min(quiet, high / 8))
            if column.is_ground_motion:
                floor = max(floor, min(_HARMLESS_G, high / 100))
            ticks = _labelled(_round_ratios(floor, high))
            return cls(LogNorm(floor, high, clip=True), hazard_colours(), ticks, floor > low)
        locator = MaxNLocator(7, steps=[1, 2, 5, 10], integer=column.kind == "count")
        values = [float(t) for t in locator.tick_values(low, high) if low <= t <= high]
        return cls(Normalize(low, high), hazard_colours(), _labelled(values))

    @classmethod
    def _classes(cls, words: list[str]) -> "Scale":
        norm = BoundaryNorm(np.arange(len(words) + 1) - 0.5, len(words))
        colours = ListedColormap(["#fcf4c4", SERIES[4], SERIES[5], SERIES[3], MUTED][: len(words)])
        return cls(norm, colours, dict(enumerate(words)))

    def paint(self, values: NDArray[np.float32]) -> NDArray[np.uint8]:
        """Red, green, blue and alpha as bytes; transparent for NaN."""
        unknown = np.isnan(values)
        painted = self.colours(
            self.norm(np.where(unknown, self.norm.vmax or 0, values)), bytes=True
        )
        painted[unknown] = 0
        return painted

    def draw_bar(self, ax: Axes, label: str) -> None:
        extend: Literal["min", "neither"] = "min" if self.open_below else "neither"
        bar = ax.figure.colorbar(ScalarMappable(self.norm, self.colours), ax, extend=extend)
        bar.set_ticks(list(self.ticks), labels=list(self.ticks.values()))
        bar.minorticks_off()
        ax.spines["outline"].set_linewidth(0.4)
        bar.set_label(plain(label), labelpad=6)
        ax.tick_params(length=2.5)


def _spans_decades(column: Column, low: float, high: float) -> bool:
    if low < 0 or (column.quantity in _LOGARITHMS and column.unit != "probability"):
        return False
    return high > (8 if column.is_ground_motion else 100) * low and (
        low > 0 or column.kind == "value"
    )


def _round_ratios(low: float, high: float) -> list[float]:
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    steps = (1, 2, 3, 5, 7) if high < 20 * low else (1, 2, 5)
    return [s * 10.0**d for d in decades for s in steps if low <= s * 10.0**d <= high]


def _labelled(values: list[float]) -> dict[float, str]:
    return {value: f"{value:,.7g}".replace("-", "−", value < 0) for value in values}
