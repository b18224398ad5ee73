"""Magnitude against time, and frequency against magnitude."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter
from numpy.typing import NDArray

from hazmap._catalog.completeness import Completeness
from hazmap._catalog.dates import decimal_year
from hazmap._catalog.prepare import Events
from hazmap._catalog.rounding import TOLERANCE, unrounded_threshold
from hazmap._output.catalog_summary import slope_in_words
from hazmap._output.style import INK, MUTED, SERIES
from hazmap._output.view import Floats
from hazmap._seismicity.survey import Survey

_COUNTED, _FITTED, _NOT_COUNTED, _DEPENDENT = SERIES[0], SERIES[1], "#e9b45c", "#b9bec7"
_PIXELS = 1500


def distinct(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """One of the points that would fall on the same pixel, so a million draw quickly."""
    if len(x) < 20_000:
        return x, y
    column, row = (np.round((v - v.min()) / (np.ptp(v) or 1) * _PIXELS) for v in (x, y))
    _, kept = np.unique(column * (_PIXELS + 1) + row, return_index=True)
    return x[kept], y[kept]


def draw_history(ax: Axes, survey: Survey) -> None:
    """Every event, and the steps of completeness."""
    catalog = survey.catalog
    time, magnitude = decimal_year(catalog.time), catalog.magnitude
    size = float(np.clip(8 / len(catalog) ** 0.16, 1.1, 4))
    # Dots grow with magnitude, in a few steps: one size draws much faster than a size for each.
    height = np.round(8 * (magnitude - magnitude.min()) / (np.ptp(magnitude) or 1)) / 8
    for label, colour, rows in _groups(survey):
        dots: dict[str, Any] = {"color": colour, "markeredgewidth": 0, "alpha": 0.8}
        for level in np.unique(height[rows]):
            visible = distinct(*(values[rows & (height == level)] for values in (time, magnitude)))
            ax.plot(*visible, "o", markersize=size + 3 * level**2, rasterized=True, **dots)
        if rows.any():
            ax.plot([], [], "o", markersize=5, label=label, **dots)
    if survey.events is not None:
        label = (
            "Complete above (estimated)"
            if survey.options.estimates_completeness
            else "Taken as complete above"
        )
        ax.plot(*_steps(survey.events.completeness), color=INK, linewidth=1.3, label=label)
    ax.margins(x=0.01, y=0.06)
    ax.set_ylabel("Magnitude")
    _mark_time(ax, catalog.time)
    _finish(ax)
    ax.legend(
        loc="lower right", bbox_to_anchor=(1, 1), ncols=5, borderaxespad=0.2, handletextpad=0.4,
        columnspacing=1.2, handlelength=1.4,
    )  # fmt: skip


def _groups(survey: Survey) -> list[tuple[str, str, NDArray[np.bool_]]]:
    """A label, a colour and the rows of each kind of event, from the back to the front."""
    noun = "Event" if survey.options.decluster == "none" else "Mainshock"
    counts = survey.mainshock.copy()
    if survey.events is not None:
        counts[survey.earthquake] &= survey.events.part >= 0
    return [
        ("Dependent event", _DEPENDENT, survey.earthquake & ~survey.mainshock),
        (f"{noun}, not counted", _NOT_COUNTED, survey.mainshock & ~counts),
        (noun, _COUNTED, counts),
        ("Not an earthquake", SERIES[3], ~survey.earthquake),
    ]


def _steps(table: Completeness) -> tuple[list[float], list[float]]:
    """The thresholds as one line, broken at the gaps."""
    time: list[float] = []
    level: list[float] = []
    for part in table.complete_parts:
        start, end = float(decimal_year(part.since)), float(decimal_year(part.until))
        gap = [np.nan] * bool(time and time[-1] != start)
        time += [*gap, start, end]
        level += [*gap, part.min_mag, part.min_mag]
    return time, level


def _mark_time(ax: Axes, time: NDArray[np.datetime64]) -> None:
    """Years, or for a short catalog months or days."""
    ends = np.array([time[0] - np.timedelta64(1, "D"), time[-1] + np.timedelta64(1, "D")])
    if ends[1] - ends[0] > np.timedelta64(3 * 366, "D"):
        ax.xaxis.set_major_locator(MaxNLocator(12, steps=[1, 2, 5, 10], integer=True))
        ax.ticklabel_format(axis="x", useOffset=False)
        return
    unit = "M" if ends[1] - ends[0] > np.timedelta64(120, "D") else "D"
    first, last = ends.astype(f"M8[{unit}]")
    marks = np.arange(first + (unit == "M"), last + 1)
    marks = marks[:: -(-len(marks) // 9)]
    ax.set_xticks(decimal_year(marks.astype("M8[us]")), [str(mark) for mark in marks])
    ax.set_xlim(*decimal_year(ends))


def draw_frequencies(ax: Axes, survey: Survey) -> None:
    """Yearly rates of the mainshocks that count, and the law that was fitted to them."""
    events, law = survey.events, survey.recurrence
    if events is None or not events.weight.any():
        ax.set(xticks=[], yticks=[])
        look: dict[str, Any] = {"ha": "center", "color": MUTED, "transform": ax.transAxes}
        ax.text(0.5, 0.5, "Too few mainshocks for rates", **look)
        return
    step = 0.0 if law is None else law.step
    width, lowest = max(step, 0.1), events.completeness.lowest
    counts = events.mainshock & (events.weight > 0)
    first = unrounded_threshold(lowest, step, events.catalog.magnitude[counts]) + step / 2
    edges, rates = _binned(events.catalog.magnitude[counts], events.weight[counts], first, width)
    held = rates > 0
    above = np.cumsum(rates[::-1])[::-1]
    ax.plot(edges[held], above[held], "o", color=_COUNTED, ms=4, mew=0, label="M or larger")
    hollow: dict[str, Any] = {"marker": "s", "ls": "", "ms": 3.2, "mfc": "none", "mew": 0.8}
    ax.plot(edges[held], rates[held], color=_COUNTED, label=f"M to M + {width:g}", **hollow)
    if (under := _under_threshold(events, first, width)) is not None:
        ax.plot(*under, color=_NOT_COUNTED, label="Under the threshold", **hollow)
        ax.axvline(first - width / 2, color=MUTED, linewidth=0.6, linestyle=":")
    ax.set_yscale("log")
    if law is not None:
        ax.set_ylim(ax.get_ylim())
        unrounded = np.linspace(law.lowest, law.largest, 400)[:-1]
        fitted = law.rate_above(unrounded)
        ax.plot(unrounded + step / 2, fitted, color=_FITTED, zorder=1.9, label=slope_in_words(law))
    noun = "Events" if survey.options.decluster == "none" else "Mainshocks"
    ax.set(xlabel="Magnitude M", ylabel=f"{noun} a year")
    ax.yaxis.set_major_formatter(FuncFormatter(lambda rate, _: f"{rate:,g}"))
    ax.yaxis.set_minor_formatter(NullFormatter())
    _finish(ax)
    # Under a long roll-off the curve reaches into the upper corner, so the legend needs headroom.
    if under is not None and first - under[0][0] > 0.5 * (edges[-1] - first):
        low, high = ax.get_ylim()
        ax.set_ylim(low, high * (high / low) ** (0.85 / ax.bbox.height * ax.figure.dpi))
    ax.legend(loc="upper right", handletextpad=0.4, handlelength=1.4, borderaxespad=0.1)


def _binned(magnitude: Floats, weight: Floats, edge: float, width: float) -> tuple[Floats, Floats]:
    """The lower edges of bins, one of which is `edge`, and the weight in each."""
    bins = np.floor((magnitude - edge + TOLERANCE) / width).astype(np.int64)
    edges = edge + width * np.arange(bins.min(), bins.max() + 1)
    return edges, np.bincount(bins - bins.min(), weight).astype(np.float64)


def _under_threshold(events: Events, edge: float, width: float) -> tuple[Floats, Floats] | None:
    """How the rates fall away below the lowest threshold, in the part that has it."""
    part = min(reversed(events.completeness.complete_parts), key=lambda each: each.min_mag)
    time = events.catalog.time
    rows = events.mainshock & (events.part < 0) & (time >= part.since) & (time < part.until)
    if not rows.any():
        return None
    weight = np.full(np.count_nonzero(rows), 1 / part.years)
    edges, rates = _binned(events.catalog.magnitude[rows], weight, edge, width)
    return edges[rates > 0], rates[rates > 0]


def _finish(ax: Axes) -> None:
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid()
    ax.set_axisbelow(True)
