"""A catalog cut in two. The earlier events are prepared as if the later ones did not exist."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hazmap._catalog.catalog import Catalog
from hazmap._catalog.completeness import Completeness, Part
from hazmap._catalog.dates import (
    TICK,
    format_day,
    format_end,
    format_span,
    format_start,
    parse_start,
    years_between,
)
from hazmap._catalog.decluster import in_time_order
from hazmap._catalog.earthquakes import bears_on_hazard
from hazmap._catalog.prepare import EventOptions, Events, prepare_events, stated_completeness
from hazmap._catalog.rounding import reaches
from hazmap._messages import HazmapError, counted, note, warn

_FLATTERS = "Missing earthquakes make the forecast look safer than it is."


@dataclass(frozen=True, eq=False)
class Later:
    """The events that test a forecast, in time order, and the time in which they were watched."""

    catalog: Catalog
    watched: Completeness
    lowest: float

    @property
    def until(self) -> np.datetime64:
        return self.watched.parts[-1].until

    @property
    def years(self) -> float:
        return sum(part.years for part in self.watched.parts)

    @property
    def span(self) -> str:
        return format_span(self.watched.parts[0].since, self.until)


def checked_split(split: Any, options: EventOptions) -> np.datetime64:
    """The first instant that the fit does not see."""
    instant = parse_start("--split", split)
    if options.start is not None and instant <= options.start:
        raise HazmapError(
            f"--split {split} is not after --since {options.since}, which leaves nothing to fit. "
            "Choose a later split."
        )
    if options.end is not None and instant >= options.end:
        raise HazmapError(
            f"--split {split} is after --until {options.until}, which leaves nothing to forecast. "
            "Choose an earlier split."
        )
    return instant


def earlier_events(
    catalog: Catalog, split: np.datetime64, options: EventOptions, completeness_floor: float | None
) -> Events:
    """Selection, clusters and completeness from the events before the split alone."""
    before = catalog.time < split
    if before.all() or not before.any():
        raise HazmapError(
            f"--split {format_start(split)} leaves nothing to "
            f"{'forecast' if before.any() else 'fit'}: the catalog runs from "
            f"{format_day(catalog.time.min())} to {format_day(catalog.time.max())}. Choose a "
            "split inside it, some 20 to 30 years before its end."
        )
    count = counted(int(before.sum()), "event")
    note(f"Fitting on the {count} before {format_start(split)}.")
    try:
        cut = replace(options, until=format_end(split))
        return prepare_events(catalog[before], cut, completeness_floor=completeness_floor)
    except HazmapError as error:
        raise HazmapError(f"Before --split {format_start(split)}: {error}") from error


def later_events(
    catalog: Catalog, split: np.datetime64, options: EventOptions, earlier: Events
) -> Later:
    """Every later earthquake of the sizes and depths that the fit used, aftershocks too."""
    lowest = earlier.completeness.lowest
    watched = _watched(catalog, split, options, lowest)
    anything = np.full(len(catalog), np.inf)
    chosen = watched.part_of(catalog.time, anything) >= 0
    chosen &= bears_on_hazard(catalog) & reaches(catalog.magnitude, lowest)
    if options.max_depth is not None:
        chosen &= ~(catalog.depth > options.max_depth)
    later = Later(in_time_order(catalog[chosen]), watched, lowest)
    if not chosen.any():
        raise HazmapError(
            f"No earthquake of M ≥ {lowest:g} is selected from {later.span}, so there is nothing "
            "to test the forecast against. Choose an earlier --split."
        )
    count = counted(len(later.catalog), "earthquake")
    note(f"Testing on {count} of M ≥ {lowest:g} in {later.years:,.3g} years, {later.span}.")
    if reason := _why_incomplete(later, earlier, catalog.time.max()):
        warn(reason)
    return later


def _watched(
    catalog: Catalog, split: np.datetime64, options: EventOptions, lowest: float
) -> Completeness:
    """The rest of the span, less the gaps of a stated table."""
    if options.table is None:
        end = catalog.time.max() + TICK if options.end is None else options.end
        return Completeness((Part(split, end, lowest),))
    table = stated_completeness(catalog, options)
    assert table is not None
    parts = [replace(p, since=max(p.since, split)) for p in table.complete_parts if p.until > split]
    if not parts:
        raise HazmapError(
            f"--completeness has no complete part after --split {format_start(split)}, which "
            "leaves nothing to forecast. Extend the table, or choose an earlier split."
        )
    return Completeness(tuple(parts))


def _why_incomplete(later: Later, earlier: Events, last_event: np.datetime64) -> str | None:
    """The first reason, if any, to think that the later events are not all there."""
    if (empty := years_between(last_event, later.until)) > max(0.1 * later.years, 1):
        return (
            f"The catalog ends on {format_day(last_event)}, {empty:,.1f} years before the span "
            f"that is forecast does. {_FLATTERS} End the span with the catalog, by --until."
        )
    highest = max(part.min_mag for part in later.watched.parts)
    if not reaches(later.lowest, highest):
        return (
            f"After the split, --completeness rises to M {highest:g}, but the forecast is for "
            f"M ≥ {later.lowest:g}. {_FLATTERS} Add --min-mag {highest:g}."
        )
    expected = earlier.weight[earlier.mainshock].sum() * later.years
    if expected >= 20 and len(later.catalog) < expected / 2:
        return (
            f"The earlier rate would give about {expected:,.0f} mainshocks from {later.span}, but "
            f"the catalog holds {counted(len(later.catalog), 'earthquake')}. {_FLATTERS} "
            "Check that the catalog is complete to its end."
        )
    return None
