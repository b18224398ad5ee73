"""Completeness estimated from the events themselves."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hazmap._catalog.catalog import Catalog
from hazmap._catalog.completeness import Completeness, Part
from hazmap._catalog.dates import calendar_year, year_start, years_between
from hazmap._catalog.rounding import TOLERANCE, reaches, rounding_step

_CLASS_WIDTH = 0.5
# The most frequent magnitude underestimates the threshold by this (Woessner and Wiemer 2005).
_ABOVE_MODE = 0.2
_RECENT_SHARE, _FEWEST_RECENT = 0.25, 200
# A catalog's own cut shows as a first bin that is the fullest to within so many standard
# deviations, with at most such a share of strays under it.
_BY_CHANCE, _STRAYS = 2.0, 0.02
_FEWEST_IN_CLASS = 20
# A rise in rate counts when it is this large and this sure, and lasts: a few busy years at the end
# of a catalog are no better network.
_LOWER_BY, _LOG_LIKELIHOOD_RATIO, _FEWEST_YEARS, _FEWEST_AFTER = 0.7, 6.0, 10.0, 10


@dataclass(frozen=True)
class Change:
    """The time at which a rate changed, and the yearly rates before and after it."""

    since: np.datetime64
    before: float
    after: float


def recent_threshold(catalog: Catalog) -> float:
    """The magnitude from which the last quarter of a catalog in time order is complete."""
    recent = catalog.magnitude[-max(int(_RECENT_SHARE * len(catalog)), _FEWEST_RECENT) :]
    width = max(rounding_step(recent), 0.1)
    edges, counts = _histogram(recent, 0.0, width)
    first = int(np.argmax(np.cumsum(counts) > _STRAYS * counts.max()))
    # Unrounded magnitudes may be cut inside a bin, as at 3.95, which leaves that bin half empty.
    smallest = recent[reaches(recent, edges[first])].min()
    for cut in (edges[first], math.floor(100 * smallest + 100 * TOLERANCE) / 100):
        _, above = _histogram(recent[reaches(recent, cut)], cut, width)
        if above[0] >= above.max() - _BY_CHANCE * math.sqrt(above[0] + above.max()):
            return round(float(cut), 2)
    margin = math.ceil(_ABOVE_MODE / width - TOLERANCE) * width
    return round(float(edges[counts.argmax()]) + margin, 2)


def _histogram(
    magnitudes: NDArray[np.float64], anchor: float, width: float
) -> tuple[NDArray[np.float64], NDArray[np.int64]]:
    """Lower edges and counts, from the first bin that holds any. `anchor` is an edge."""
    bins = np.floor((magnitudes - anchor + TOLERANCE) / width).astype(np.int64)
    return anchor + width * np.arange(bins.min(), bins.max() + 1), np.bincount(bins - bins.min())


def estimate_completeness(
    mainshocks: Catalog, lowest: float, since: np.datetime64, until: np.datetime64
) -> Completeness:
    """The parts from `since` to `until`, with `lowest` the threshold of the last one."""
    parts: list[Part] = []
    end = until
    for low, high in magnitude_classes(mainshocks.magnitude, lowest):
        inside = reaches(mainshocks.magnitude, low) & ~reaches(mainshocks.magnitude, high)
        rise = last_rise(mainshocks.time[inside], (Part(since, until, low),))
        start = since if rise is None else rise.since
        # A class that seems to start later than a smaller one starts with it.
        if start < end:
            parts.append(Part(start, end, low))
            end = start
    return Completeness(tuple(reversed(parts)))


def magnitude_classes(magnitudes: NDArray[np.float64], lowest: float) -> list[tuple[float, float]]:
    """Half-unit classes from `lowest` up, the sparse ones pooled; the last has no top."""

    def count(threshold: float) -> int:
        return int(np.count_nonzero(reaches(magnitudes, threshold)))

    # An edge must be a value that magnitudes take: with a step of 0.2, classes are 0.6 wide.
    step = max(rounding_step(magnitudes), 0.1)
    width = step * math.ceil(_CLASS_WIDTH / step - TOLERANCE)
    edges = [lowest]
    edge = round(lowest + width, 6)
    while count(edge) >= _FEWEST_IN_CLASS:
        if count(edges[-1]) - count(edge) >= _FEWEST_IN_CLASS:
            edges.append(edge)
        edge = round(edge + width, 6)
    return list(zip(edges, [*edges[1:], math.inf], strict=True))


def last_rise(times: NDArray[np.datetime64], parts: tuple[Part, ...]) -> Change | None:
    """The last New Year at which the rate of events clearly rose; None if it never did.

    `times` are sorted and lie in `parts`; the gaps between parts do not count as time.
    """
    marks, events, years = _running_totals(times, parts)
    shortest = min(_FEWEST_YEARS, years[-1] / 3)
    start = 0
    while step := _change_point(
        events[start:] - events[start], years[start:] - years[start], shortest
    ):
        start += step
    return _change_at(start, marks, events, years) if start else None


def fall(times: NDArray[np.datetime64], part: Part) -> Change | None:
    """The New Year, past the first third of a part, at which its rate clearly fell, if any."""
    marks, events, years = _running_totals(times, (part,))
    # A fall is a rise in reversed time.
    back = _change_point(events[-1] - events[::-1], years[-1] - years[::-1], years[-1] / 3)
    return _change_at(len(marks) - 1 - back, marks, events, years) if back else None


def _running_totals(
    times: NDArray[np.datetime64], parts: tuple[Part, ...]
) -> tuple[NDArray[np.datetime64], NDArray[np.int64], NDArray[np.float64]]:
    """The two ends and each New Year between them, and the events and years up to each."""
    since, until = parts[0].since, parts[-1].until
    new_years = year_start(np.arange(calendar_year(since) + 1, calendar_year(until) + 1))
    marks = np.concatenate([[since], new_years, [until]])
    years = np.sum([years_between(p.since, np.clip(marks, p.since, p.until)) for p in parts], 0)
    return marks, np.searchsorted(times, marks), years


def _change_at(
    mark: int, marks: NDArray[np.datetime64], events: NDArray[np.int64], years: NDArray[np.float64]
) -> Change:
    after = (events[-1] - events[mark]) / (years[-1] - years[mark])
    return Change(marks[mark], float(events[mark] / years[mark]), float(after))


def _change_point(events: NDArray[np.int64], years: NDArray[np.float64], shortest: float) -> int:
    """The index at which running totals of a Poisson process most clearly steepen, else 0."""
    later_events, later_years = events[-1] - events, years[-1] - years
    possible = (years > 0) & (later_years >= shortest) & (later_events >= _FEWEST_AFTER)
    possible &= events * later_years < _LOWER_BY * later_events * years
    marks = np.flatnonzero(possible)
    if not marks.size:
        return 0
    gain = (
        _log_likelihood(events[marks], years[marks])
        + _log_likelihood(later_events[marks], later_years[marks])
        - _log_likelihood(events[-1:], years[-1:])
    )
    return int(marks[gain.argmax()]) if gain.max() > _LOG_LIKELIHOOD_RATIO else 0


def _log_likelihood(events: NDArray[np.int64], years: NDArray[np.float64]) -> NDArray[np.float64]:
    """At the best rate, less a term that every split shares."""
    return events.astype(np.float64) * np.log(np.maximum(events, 1) / years)
