"""From a catalog to weighted mainshocks: select, decluster, apply completeness."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hazmap._catalog.catalog import Catalog
from hazmap._catalog.completeness import Completeness, Part
from hazmap._catalog.completeness_checks import check_completeness, warn_of_short_span
from hazmap._catalog.dates import TICK, format_end, format_span, format_start, years_between
from hazmap._catalog.decluster import Clusters, decluster, in_time_order
from hazmap._catalog.estimated_completeness import estimate_completeness, recent_threshold
from hazmap._catalog.options import EventOptions
from hazmap._catalog.selection import Selection
from hazmap._io.source import Source
from hazmap._messages import HazmapError, counted, note

__all__ = ["EventOptions", "Events", "prepare_events"]


@dataclass(frozen=True, eq=False)
class Events:
    """The selected events, in time order, and how each one counts.

    Attributes:
        cluster: numbered from 0, so that `np.flatnonzero(mainshock)[cluster]` is the mainshock.
        part: the index of the part in which the event's cluster counts; −1 if it does not.
        weight: the yearly rate that the cluster stands for, 1/t(M of its mainshock); 0 if it
            does not count, or lies in a historical part.
        settings: the options as resolved, ready for JSON.
    """

    catalog: Catalog
    cluster: NDArray[np.int64]
    mainshock: NDArray[np.bool_]
    part: NDArray[np.int64]
    weight: NDArray[np.float64]
    completeness: Completeness
    settings: dict[str, Any]

    @property
    def sources(self) -> tuple[Source, ...]:
        """The completeness file, if there is one."""
        return self.completeness.sources

    @property
    def since(self) -> np.datetime64:
        """The start of the first part. Earlier events may be in `catalog`, but do not count."""
        return self.completeness.parts[0].since

    @property
    def until(self) -> np.datetime64:
        """The end of the last part, exclusive."""
        return self.completeness.parts[-1].until

    @property
    def span(self) -> float:
        """Years from `since` to `until`, gaps included."""
        return float(years_between(self.since, self.until))


def prepare_events(
    catalog: Catalog, options: EventOptions, *, completeness_floor: float | None = None
) -> Events:
    """Select, decluster and weight the events, and say what became of them.

    An estimated completeness goes no lower than `min_mag`, or else than `completeness_floor`.
    """
    selection = Selection(in_time_order(catalog))
    selection.apply(options)
    completeness = stated_completeness(catalog, options)
    if completeness is None:
        lowest = estimated_threshold(selection.catalog, options, completeness_floor)
        cause = f"--completeness auto, which starts at M {lowest:g} here,"
        selection.by_magnitude(lowest, cause, "To use smaller events, give --min-mag.")
    else:
        chosen = selection.catalog
        in_a_part = completeness.part_of(chosen.time, chosen.magnitude) >= 0
        cause = f"The lowest threshold of --completeness, M {completeness.lowest:g},"
        selection.by_magnitude(completeness.lowest, cause, "Lower it.", spared=in_a_part)
    selection.summary()

    chosen = selection.catalog
    clusters = decluster(chosen, options.decluster, options.foreshocks)
    mainshocks = chosen[clusters.mainshock]
    if completeness is None:
        completeness = estimate_completeness(mainshocks, lowest, *estimated_span(catalog, options))
    events = weigh(chosen, clusters, completeness, options)
    if not events.weight.any():
        held = format_span(mainshocks.time[0], mainshocks.time[-1] + TICK)
        raise HazmapError(
            f"--completeness leaves no events: none of the {counted(len(mainshocks), 'mainshock')} "
            f"({held}, up to M {mainshocks.magnitude.max():.3g}) lies in a complete part and "
            "reaches its threshold. Check the years and magnitudes of the parts."
        )
    if options.decluster != "none":
        found = counted(len(mainshocks), "mainshock")
        note(f"Declustered: {found} among {counted(len(chosen), 'event')}.")
    note(completeness_in_words(events, options))
    warn_of_short_span(completeness)
    check_completeness(catalog, chosen, mainshocks, completeness, options)
    return events


def catalog_in_words(events: Events) -> str:
    """Such as 'aegean.csv, 1904–2012', for a picture's subtitle."""
    names = " + ".join(source.name for source in events.catalog.sources) or "catalog"
    ends = np.array([events.since, events.until - np.timedelta64(1, "us")])
    first, last = ends.astype("datetime64[Y]").astype(int) + 1970
    return f"{names}, {first}–{last}"


def stated_completeness(catalog: Catalog, options: EventOptions) -> Completeness | None:
    """The table that the options state, if they do. `catalog` is the whole, before selection."""
    since, until = _span(catalog, options)
    if options.table is not None:
        return options.table.within(options.start, options.end, options.min_mag, until)
    if options.min_mag is None or options.estimates_completeness:
        return None
    return Completeness((Part(since, until, options.min_mag),))


def estimated_threshold(
    chosen: Catalog, options: EventOptions, floor: float | None = None
) -> float:
    """Where an estimated table starts: no lower than `--min-mag`, or else than `floor`."""
    floor = floor if options.min_mag is None else options.min_mag
    found = recent_threshold(chosen)
    return found if floor is None else max(found, floor)


def estimated_span(catalog: Catalog, options: EventOptions) -> tuple[np.datetime64, np.datetime64]:
    """The span of an estimated table. It starts on a whole day, so that it can be typed back."""
    since, until = _span(catalog, options)
    return since.astype("M8[D]").astype("M8[us]") if options.start is None else since, until


def weigh(
    catalog: Catalog, clusters: Clusters, completeness: Completeness, options: EventOptions
) -> Events:
    """Give each event the part and the weight of its mainshock."""
    magnitude = catalog.magnitude[clusters.mainshock]
    part = completeness.part_of(catalog.time[clusters.mainshock], magnitude)
    # The last entry is the one that −1 picks.
    counts = np.array([*(p.kind == "complete" for p in completeness.parts), False])[part]
    weight = np.zeros(len(part))
    weight[counts] = 1 / completeness.time_above(magnitude[counts])
    settings = {
        "since": format_start(completeness.parts[0].since),
        "until": format_end(completeness.parts[-1].until),
        **options.settings(completeness),
    }
    cluster = clusters.cluster
    return Events(
        catalog, cluster, clusters.mainshock, part[cluster], weight[cluster], completeness, settings
    )


def completeness_in_words(events: Events, options: EventOptions) -> str:
    """The table, a line for each part, with the mainshocks that count in it."""
    table, part = events.completeness, events.part[events.mainshock]
    noun = "event" if options.decluster == "none" else "mainshock"
    counts = np.bincount(part[part >= 0], minlength=len(table.parts)).tolist()
    rows = [
        f"{each}: {counted(count, noun)} in {each.years:,.{1 if each.years >= 1 else 3}f} years"
        for each, count in zip(table.parts, counts, strict=True)
    ]
    if options.table is None and not options.estimates_completeness:
        return f"Taken as complete: {rows[0]}."
    if left_out := len(part) - sum(counts):
        rows.append(f"not counted, in no part or under its threshold: {counted(left_out, noun)}")
    typed = (
        f", estimated (--completeness {table.to_text()})" if options.estimates_completeness else ""
    )
    return "\n  ".join([f"Completeness{typed}:", *rows])


def _span(catalog: Catalog, options: EventOptions) -> tuple[np.datetime64, np.datetime64]:
    """The time observed. Every row marks it, so it does not move with the other options."""
    since = catalog.time.min() if options.start is None else options.start
    return since, catalog.time.max() + TICK if options.end is None else options.end
