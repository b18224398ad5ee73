"""The geometry of a page's charts; `templates/parts.html` turns it into SVG.

Matplotlib would take about a second a page, and its letters would not follow the style sheet.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

# The area inside the axes, in the units of the SVG.
WIDTH, HEIGHT = 312, 200
RIGHT_MARGIN = 12
_DIGIT_WIDTH = 7
_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_LOG_STEPS = ((1, 1.5, 2, 3, 4, 5, 7), (1, 2, 5), (1, 3), (1,))
_MOST_TICKS = 8


class SvgPath(NamedTuple):
    """A path, and its classes in the style sheet."""

    style: str
    path: str


class Label(NamedTuple):
    x: float
    y: float
    text: str
    anchor: str = "start"


class Key(NamedTuple):
    """An entry of a legend."""

    style: str
    text: str


def tick_text(value: float) -> str:
    if value > 0 and not 0.99e-4 < value < 1e6:
        digits, exponent = f"{value:.4e}".split("e")
        power = f"10{str(int(exponent)).translate(_SUPERSCRIPT)}"
        return power if float(digits) == 1 else f"{float(digits):g}·{power}"
    return np.format_float_positional(value + 0.0, 6, fractional=False, trim="-").replace("-", "−")


def round_step(least: float) -> float:
    """The smallest of 1, 2, 5, 10, 20 and so on that reaches `least`."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(step * power for step in (1, 2, 5, 10) if step * power >= least * (1 - 1e-9))


@dataclass(frozen=True)
class Axis:
    """There are no ticks under `numbered_from`."""

    title: str
    low: float
    high: float
    log: bool = False
    numbered_from: float = -math.inf

    @classmethod
    def around(cls, title: str, *values: ArrayLike, log: bool = False) -> "Axis":
        """An axis that holds all the finite values, with a margin."""
        held = np.concatenate([np.ravel(part) for part in values]).astype(np.float64)
        held = held[np.isfinite(held)]
        held = np.log10(held[held > 0]) if log else held
        margin = max(0.06 * np.ptp(held), 0.05)
        ends = np.array([held.min() - margin, held.max() + margin])
        low, high = 10**ends if log else ends
        return cls(title, float(low), float(high), log)

    def share(self, values: ArrayLike) -> Floats:
        """How far along the axis the values lie, from 0 to 1. NaN stays NaN."""
        at, ends = np.asarray(values, np.float64), np.array([self.low, self.high])
        if self.log:
            at, ends = np.log10(np.maximum(at, 1e-300)), np.log10(ends)
        return np.clip((at - ends[0]) / (ends[1] - ends[0]), -9, 10)

    def holds(self, value: float) -> bool:
        return self.low <= value <= self.high

    @property
    def ticks(self) -> list[float]:
        if self.numbered_from > self.low:
            rest = replace(self, low=self.numbered_from)
            return rest.ticks if rest.low < rest.high else []
        if self.log and self.high > 3 * self.low:
            powers = range(math.floor(math.log10(self.low)), math.ceil(math.log10(self.high)) + 1)
            for steps in _LOG_STEPS:
                found = [s * 10.0**p for p in powers for s in steps if self.holds(s * 10.0**p)]
                if len(found) <= _MOST_TICKS:
                    break
            return found[:: math.ceil(len(found) / _MOST_TICKS)]
        step = round_step((self.high - self.low) / (_MOST_TICKS - 1))
        first, last = math.ceil(self.low / step - 1e-9), math.floor(self.high / step + 1e-9)
        return [index * step for index in range(first, last + 1)]


def polyline(x: ArrayLike, y: ArrayLike) -> str:
    """An SVG path through the points that are finite."""
    points = np.column_stack([x, y])
    pairs = points[np.isfinite(points).all(axis=1)].tolist()
    return "M" + " ".join(f"{a:.1f},{b:.1f}" for a, b in pairs) if pairs else ""


def circles(x: ArrayLike, y: ArrayLike, radius: ArrayLike) -> str:
    """An SVG path of a circle at each finite point."""
    rows = np.column_stack(np.broadcast_arrays(x, y, radius))
    return "".join(
        f"M{a - r:.1f},{b:.1f}a{r:.1f},{r:.1f} 0 1 0 0,-.01z"
        for a, b, r in rows[np.isfinite(rows).all(axis=1)].tolist()
    )


@dataclass
class Chart:
    """Marks in the order of drawing. `description` is for those who cannot see it."""

    description: str
    x: Axis
    y: Axis
    marks: list[SvgPath] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    keys: list[Key] = field(default_factory=list)

    def across(self, x: ArrayLike) -> Floats:
        return WIDTH * self.x.share(x)

    def down(self, y: ArrayLike) -> Floats:
        return HEIGHT * (1 - self.y.share(y))

    def line(self, x: ArrayLike, y: ArrayLike, style: str, key: str = "") -> None:
        self._add(f"line {style}", polyline(self.across(x), self.down(y)), key)

    def band(self, x: Floats, low: ArrayLike, high: ArrayLike, style: str, key: str = "") -> None:
        edges = np.broadcast_to(low, x.shape), np.broadcast_to(high, x.shape)[::-1]
        outline = polyline(self.across(np.append(x, x[::-1])), self.down(np.concatenate(edges)))
        self._add(f"band {style}", outline and f"{outline}z", key)

    def dots(
        self, x: ArrayLike, y: ArrayLike, style: str, key: str = "", size: float = 2.6
    ) -> None:
        self._add(f"dots {style}", circles(self.across(x), self.down(y), size), key)

    def level(self, y: float, text: str) -> None:
        """A labelled line across the chart, if it falls inside."""
        if self.y.holds(y):
            at = round(float(self.down(y)), 1)
            self.marks.append(SvgPath("rule", f"M0,{at}H{WIDTH}"))
            self.labels.append(Label(4, at - 3 if at > 14 else at + 11, text))

    def upright(self, x: float, text: str, row: int = 0) -> None:
        """A labelled line up the chart, if it falls inside. `row` moves the label down."""
        if self.x.holds(x):
            at = round(float(self.across(x)), 1)
            self.marks.append(SvgPath("rule", f"M{at},0V{HEIGHT}"))
            step, anchor = (4, "start") if at < WIDTH / 2 else (-4, "end")
            self.labels.append(Label(at + step, 12 + 13 * row, text, anchor))

    def _add(self, style: str, path: str, key: str) -> None:
        if path:
            self.marks.append(SvgPath(style, path))
            if key:
                self.keys.append(Key(style, key))

    @property
    def x_ticks(self) -> Sequence[tuple[float, str]]:
        """A number with no room beside its neighbour, or inside the margin, is left out."""
        found, free = [], -math.inf
        for tick in self.x.ticks:
            at, text = round(float(self.across(tick)), 1), tick_text(tick)
            half = _DIGIT_WIDTH * len(text) / 2
            fits = free <= at - half and at + half <= WIDTH + RIGHT_MARGIN
            found.append((at, text if fits else ""))
            free = at + half if fits else free
        return found

    @property
    def y_ticks(self) -> Sequence[tuple[float, str]]:
        return [(round(float(self.down(t)), 1), tick_text(t)) for t in self.y.ticks]
