"""`hazmap fetch`: a catalog for a place, from an FDSN event service."""

import hashlib
import io
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from hazmap._catalog.catalog import Catalog
from hazmap._catalog.dates import format_day, format_span
from hazmap._catalog.options import EventOptions
from hazmap._checks import number
from hazmap._engine.options import Running
from hazmap._engine.progress import progress_bar
from hazmap._io.atomic import staged
from hazmap._io.bulletins.entries import as_number
from hazmap._io.csv_text import write_csv
from hazmap._io.fdsn.answers import Event
from hazmap._io.fdsn.download import Download, Piece
from hazmap._io.fdsn.options import FetchOptions
from hazmap._io.fdsn.services import Service, find_service
from hazmap._io.scales import LARGEST_MAGNITUDE, MagnitudeChoice, scale_order
from hazmap._io.source import Source
from hazmap._jobs.keywords import FETCH
from hazmap._messages import HazmapError, counted, note, recording, warn
from hazmap._output.stdout import standard_output
from hazmap._output.targets import STDOUT, check_outputs, file_paths
from hazmap._places.identity import some
from hazmap._places.options import PlaceOptions
from hazmap._places.resolve import resolve_place
from hazmap._places.search_area import Area

if TYPE_CHECKING:
    import pandas as pd

# Services select on unrounded magnitudes, some with "greater than", and then print 3.96 as 4.0.
_ASK_BELOW = 0.051
_MAGNITUDE_SLACK = 1e-5
_EARLIEST = np.datetime64("0001-01-02", "us")
_BAR_STEPS = 100
_COLUMNS = (
    *("time", "longitude", "latitude", "depth", "magnitude", "magnitude_sd", "magnitude_type"),
    *("type", "id", "place"),
)


@FETCH.taken_by
def fetch(place: Any = None, **keywords: Any) -> Catalog:
    """Download the events in and around a place.

    Args:
        place: a `Grid`, a grid's name, sites or zones; or give a keyword such as `bounds`.
        since, until: a year or a date, both inclusive. `until` is by default now.
        min_mag: the smallest magnitude.
        max_depth: km; by default every depth is kept.
        margin: how far outside the place to go, in km.
        service: a short name, such as 'usgs' or 'emsc', or the address of an FDSN event service.
        magnitude_order: the scales to take first, such as "Mw,Ms,mb"; see `read_catalog`.
        timeout: how many seconds the service may be silent.
        progress: show a bar on a terminal.
    """
    from hazmap._catalog.reading.read import read_catalog

    with recording() as messages:
        table = _fetched(place, keywords)
        catalog = read_catalog(table)
    write_csv(table, text := io.StringIO())
    checksum = hashlib.sha256(text.getvalue().encode()).hexdigest()
    source = Source(find_service(FetchOptions.of(keywords).service).name, checksum)
    return replace(
        catalog, sources=(source,), notes=tuple(messages.notes), warnings=tuple(messages.warnings)
    )


@FETCH.taken_by
def fetch_to_files(outputs: Sequence[str], overwrite: bool, **keywords: Any) -> None:
    """`fetch`, written as CSV with the service's ids, magnitude types and place names."""
    if not outputs:
        raise HazmapError("Name the file to write, as in -o catalog.csv, or give -o - to print it.")
    check_outputs(outputs, overwrite, inputs=keywords.values(), extensions=(".csv",))
    table = _fetched(None, keywords)
    with staged(paths := file_paths(outputs)) as stand_ins:
        for stand_in in stand_ins:
            with stand_in.open("w", encoding="utf-8", newline="") as stream:
                write_csv(table, stream)
    if STDOUT in outputs:
        with standard_output() as stream:
            write_csv(table, stream)
    if paths:
        note(f"Wrote {', '.join(map(str, paths))}.")


def _fetched(place: Any, keywords: Mapping[str, Any]) -> "pd.DataFrame":
    options, where = EventOptions.of(keywords), PlaceOptions.of(keywords).as_keywords()
    request, progress = FetchOptions.of(keywords), Running.of(keywords).progress
    order = scale_order(keywords.get("magnitude_order"))
    service = find_service(request.service, all_magnitudes=bool(order))
    margin, timeout = request.margin, request.timeout
    start, end = _span(options)
    min_mag = number("--min-mag", options.min_mag)
    if (found := resolve_place(place, **where)) is None:
        raise HazmapError(
            "Name the place to fetch for, with --grid, --bounds, --site, --sites or --zones. "
            "--grid world is the whole Earth."
        )
    area = Area.around(found, margin)
    asked = f"M {min_mag:g} and above, {format_span(start, end)}, within {area}"
    note(f"Asking {service.name} for {asked} (the place and {margin:g} km round it).")

    download = Download(service, min_mag - _ASK_BELOW, timeout)
    first, last = (int(time.astype("M8[s]").astype(np.int64)) for time in (start, end))
    _run(download, [Piece(box, first, last + 1) for box in area.rectangles()], progress)
    first, last = (int(time.astype(np.int64)) for time in (start, end))
    events = [
        event
        for event in download.events
        if first <= event.time < last and area.holds(event.longitude, event.latitude)
    ]
    events = _with_one_magnitude(events, service, order)
    events = [each for each in events if each.magnitudes[0].value >= min_mag - _MAGNITUDE_SLACK]
    events = _shallow(events, options.max_depth)
    _tell_of_oddities(download, service.name)
    if not events:
        raise HazmapError(
            f"{service.name} has no events of {asked}. Lower --min-mag, widen the span or the "
            "place, or choose a --service that covers it."
        )
    table = _table(events)
    _summarize(table, download.requests, service.name)
    return table


def _span(options: EventOptions) -> tuple[np.datetime64, np.datetime64]:
    tomorrow = (np.datetime64("now", "D") + 1).astype("M8[us]")
    start = options.start
    if start is None or not _EARLIEST <= start < tomorrow:
        raise HazmapError(
            f"--since must lie between the year 2 and today, not {options.since}. "
            "FDSN services take no other dates."
        )
    return start, tomorrow if options.end is None else min(options.end, tomorrow)


def _run(download: Download, pieces: list[Piece], progress: bool) -> None:
    with progress_bar("Fetching", _BAR_STEPS, progress) as advance:
        reported = 0

        def show(share: float) -> None:
            nonlocal reported
            while reported < int(share * _BAR_STEPS):
                advance()
                reported += 1

        download.run(pieces, show)


def _with_one_magnitude(events: list[Event], service: Service, order: Sequence[str]) -> list[Event]:
    choice, chosen = MagnitudeChoice(order), []
    for event in events:
        sizes = event.magnitudes
        if not service.has_preference:
            sizes = tuple(size._replace(preferred=False) for size in sizes)
        chosen.append(event._replace(magnitudes=(choice.take(sizes, repr(event.id)),)))
    choice.tell(service.name)
    if giants := [event.id for event in chosen if event.magnitudes[0].value > LARGEST_MAGNITUDE]:
        warn(
            f"{service.name} sent {counted(len(giants), 'event')} above M 9.6, the largest ever "
            f"recorded: {some(giants)}. They count in no hazard. Correct them in the file."
        )
    return chosen


def _shallow(events: list[Event], max_depth: float | None) -> list[Event]:
    """Done here, since a service that selects by depth also drops the events that have none."""
    kept = [event for event in events if max_depth is None or not event.depth > max_depth]
    if len(kept) < len(events):
        note(f"Left out {counted(len(events) - len(kept), 'event')} deeper than {max_depth:g} km.")
    return kept


def _tell_of_oddities(download: Download, name: str) -> None:
    if ids := sorted(download.unreadable - {event.id for event in download.events}):
        warn(
            f"Left out {counted(len(ids), 'event')} that {name} sent without a readable time, "
            f"place or magnitude: {some(ids)}."
        )
    if ids := sorted(download.repeated):
        warn(
            f"{name} listed {counted(len(ids), 'event')} more than once, with other values: "
            f"{some(ids)}. The first row of each was kept."
        )


def _table(events: list[Event]) -> "pd.DataFrame":
    import pandas as pd

    rows = [
        (*event[:4], size.value, as_number(str(size.error)), size.label, *event[5:])
        for event in sorted(events, key=lambda event: (event.time, event.id, event.latitude))
        for size in event.magnitudes
    ]
    table = pd.DataFrame(rows, columns=_COLUMNS)
    return table.assign(time=table["time"].to_numpy().astype("M8[us]"))


def _summarize(table: "pd.DataFrame", requests: int, name: str) -> None:
    first, last = table["time"].to_numpy()[[0, -1]]
    low, high = table["magnitude"].min(), table["magnitude"].max()
    note(
        f"Got {counted(len(table), 'event')} in {counted(requests, 'request')}: "
        f"{format_day(first)} to {format_day(last)}, M {low:.2f} to {high:.2f}."
    )
    if (table["type"] == "").all():
        note(f"{name} gave no event types, so any blasts among them will count as earthquakes.")
