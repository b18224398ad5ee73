"""Warnings where the events contradict the span or the completeness that the user states."""

import numpy as np

from hazmap._catalog.catalog import Catalog
from hazmap._catalog.completeness import Completeness, Part
from hazmap._catalog.dates import format_day, format_end, format_span, format_start, years_between
from hazmap._catalog.estimated_completeness import (
    fall,
    last_rise,
    magnitude_classes,
    recent_threshold,
)
from hazmap._catalog.options import EventOptions
from hazmap._catalog.rounding import reaches, rounding_step
from hazmap._messages import warn

_TOO_LOW = "Rates and hazard will come out too low."
# Less than this share of the events missing is not worth a warning.
_NOTABLE_SHARE = 0.1
# An estimated threshold errs upward by design, so a claim may lie somewhat under it.
_NOTABLE_MAGNITUDE = 0.4


def warn_of_short_span(table: Completeness) -> None:
    years = sum(part.years for part in table.complete_parts)
    if years < 1:
        warn(
            f"The events span only {years * 365.25:.3g} days, too short a time for yearly rates "
            "to mean much. Use a catalog of decades."
        )


def check_completeness(
    whole: Catalog, chosen: Catalog, mainshocks: Catalog, table: Completeness, options: EventOptions
) -> None:
    """`whole` is the catalog before selection; the other two are in time order."""
    option = "--min-mag" if options.table is None else "--completeness"
    # Years that lack events have one cause, so only the first that is found is named.
    of_time = (
        _span_beyond_catalog(whole, mainshocks, table)
        or (None if options.estimates_completeness else _rate_rises(mainshocks, table, option))
        or _silence(chosen, mainshocks, table)
        or _rate_falls(mainshocks, table)
    )
    of_size = (
        None if options.estimates_completeness else _threshold_under_catalog(chosen, table, option)
    )
    for warning in filter(None, (of_size, of_time)):
        warn(warning)


def _span_beyond_catalog(whole: Catalog, mainshocks: Catalog, table: Completeness) -> str | None:
    first, last = whole.time.min(), whole.time.max()
    parts = table.complete_parts
    empty_years = missing = 0.0
    for part in parts:
        held = years_between(*np.clip([first, last], part.since, part.until))
        watched = max(years_between(max(first, parts[0].since), min(last, parts[-1].until)), 1e-3)
        rate = np.count_nonzero(reaches(mainshocks.magnitude, part.min_mag)) / watched
        empty_years += part.years - held
        missing += rate * (part.years - held)
    # A sparse catalog may well start years after its span does.
    if missing < 10 or empty_years < max(_NOTABLE_SHARE * sum(p.years for p in parts), 0.01):
        return None
    return (
        f"The span asked for, {format_span(parts[0].since, parts[-1].until)}, reaches well beyond "
        f"the catalog, {format_day(first)} to {format_day(last)}. The {empty_years:,.1f} years "
        f"outside it count as years without earthquakes. {_TOO_LOW} "
        "Narrow the span with --since and --until."
    )


def _threshold_under_catalog(chosen: Catalog, table: Completeness, option: str) -> str | None:
    smallest = float(chosen.magnitude.min())
    empty = smallest - table.lowest
    step = max(rounding_step(chosen.magnitude), 0.1)
    # With b = 1, n events leave that much empty once in 10^(n × empty) catalogs.
    if reaches(empty, step) and empty * len(chosen) > 5:
        cause, found = f"it holds nothing under M {smallest:.3g}", smallest
    elif len(chosen) >= 50 and reaches(
        found := recent_threshold(chosen), table.lowest + _NOTABLE_MAGNITUDE
    ):
        cause = f"even its recent years look complete only from M {found:g}"
    else:
        return None
    return (
        f"{option} takes the catalog as complete from M {table.lowest:g}, but {cause}. The slope b "
        f"will come out too low, and so will the rate of small events. Raise it to {found:.3g}."
    )


def _rate_rises(mainshocks: Catalog, table: Completeness, option: str) -> str | None:
    """Look at the smallest events that each threshold lets in, over all the time that it does."""
    for low in sorted({part.min_mag for part in table.complete_parts}):
        claimed = Completeness(tuple(p for p in table.complete_parts if p.min_mag <= low))
        inside = claimed.part_of(mainshocks.time, mainshocks.magnitude) >= 0
        counted = mainshocks[inside & reaches(mainshocks.magnitude, low)]
        _, high = magnitude_classes(counted.magnitude, low)[0]
        times = counted.time[~reaches(counted.magnitude, high)]
        rise = last_rise(times, claimed.parts)
        if rise is None:
            continue
        expected = rise.after * sum(part.years for part in claimed.parts)
        if len(times) < (1 - _NOTABLE_SHARE) * expected:
            span = format_span(claimed.parts[0].since, claimed.parts[-1].until)
            sizes = f"M {low:g} to {high:g}" if np.isfinite(high) else f"M ≥ {low:g}"
            return (
                f"{option} takes the catalog as complete from M {low:g} over {span}, but it looks "
                f"complete only from {format_start(rise.since)}: it has {_rate(rise.before)} "
                f"mainshocks of {sizes} a year before then and {_rate(rise.after)} after. "
                f"{_TOO_LOW} Use --completeness auto, or --since {format_start(rise.since)}."
            )
    return None


def _silence(chosen: Catalog, mainshocks: Catalog, table: Completeness) -> str | None:
    """A long stretch with no event: missing years, or a mistyped date far past the others."""
    for part in table.complete_parts:
        # Aftershocks show that the network ran, but only mainshocks are independent.
        times, count = _within(chosen, part).time, len(_within(mainshocks, part))
        marks = np.concatenate([[part.since], times, [part.until]])
        longest = int(np.diff(marks).argmax())
        start, end = marks[longest : longest + 2]
        years = float(years_between(start, end))
        share = years / part.years
        # The chance of so long a gap among events at a steady rate is at most this.
        chance = (count + 1) * (1 - share) ** count
        if share > _NOTABLE_SHARE and chance < 1e-6:
            return (
                f"The catalog holds no event of M ≥ {part.min_mag:g} between "
                f"{format_day(start)} and {format_day(end)}, too long to be chance. Those "
                f"{years:,.1f} years count as years without earthquakes. {_TOO_LOW} Check the "
                "dates, or leave the gap out with --since, --until or --completeness."
            )
    return None


def _rate_falls(mainshocks: Catalog, table: Completeness) -> str | None:
    """The last years are thin, as when a regional catalog is carried on with a global one."""
    part = table.complete_parts[-1]
    times = _within(mainshocks, part).time
    change = fall(times, part)
    if change is None or change.after > change.before / 2:
        return None
    missing = change.before * part.years - len(times)
    if missing < max(_NOTABLE_SHARE * change.before * part.years, 30):
        return None
    return (
        f"The catalog thins out from {format_start(change.since)}: it has {_rate(change.before)} "
        f"mainshocks of M ≥ {part.min_mag:g} a year before then and {_rate(change.after)} after. "
        f"{_TOO_LOW} Use --until {format_end(change.since)}, or give those years a higher "
        "threshold with --completeness."
    )


def _within(catalog: Catalog, part: Part) -> Catalog:
    return catalog[Completeness((part,)).part_of(catalog.time, catalog.magnitude) == 0]


def _rate(yearly: float) -> str:
    return f"{yearly:,.0f}" if yearly >= 100 else f"{yearly:.3g}"
