"""The events of the source model, which are those that the hazard integral takes."""

import numpy as np

from hazmap._catalog.decluster import decluster
from hazmap._catalog.estimated_completeness import estimate_completeness
from hazmap._catalog.options import EventOptions
from hazmap._catalog.prepare import Events, weigh
from hazmap._catalog.rounding import reaches
from hazmap._messages import note
from hazmap._seismicity.checks import FEWEST_EVENTS
from hazmap._seismicity.layers import COMPLETENESS_FLOOR


def above_floor(events: Events, options: EventOptions) -> Events:
    """As if prepared with the source model's floor, unless that leaves too few to make one."""
    is_estimated = options.estimates_completeness and options.min_mag is None
    if not is_estimated or reaches(events.completeness.lowest, COMPLETENESS_FLOOR):
        return events
    chosen = events.catalog[reaches(events.catalog.magnitude, COMPLETENESS_FLOOR)]
    if len(chosen) < FEWEST_EVENTS:
        return events
    clusters = decluster(chosen, options.decluster, options.foreshocks)
    first_day = events.catalog.time[0].astype("M8[D]").astype("M8[us]")
    since = min(events.since, first_day) if options.start is None else options.start
    table = estimate_completeness(
        chosen[clusters.mainshock], COMPLETENESS_FLOOR, since, events.until
    )
    floored = weigh(chosen, clusters, table, options)
    if not can_make_model(floored):
        return events
    note(
        f"predictive takes the events from M {COMPLETENESS_FLOOR:g}, as the hazard integral does "
        f"(--completeness {table.to_text()})."
    )
    return floored


def can_make_model(events: Events) -> bool:
    magnitudes = events.catalog.magnitude[events.mainshock & (events.weight > 0)]
    return len(magnitudes) >= FEWEST_EVENTS and bool(np.ptp(magnitudes) >= 0.05)
