"""What the jobs share: the record of how a result was made, and its summary."""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hazmap._catalog.catalog import Catalog
from hazmap._catalog.options import ReadOptions
from hazmap._catalog.prepare import Events
from hazmap._catalog.prepare import catalog_in_words as catalog_in_words
from hazmap._columns import FAR_KM, STATUS, Status, Store, chunks
from hazmap._engine.progress import stage
from hazmap._io.source import Source
from hazmap._jobs.ahead import BeingRead
from hazmap._messages import HazmapError, Messages, counted, note, warn
from hazmap._places.grid import Grid
from hazmap._places.options import PlaceOptions
from hazmap._places.resolve import Place, resolve_place
from hazmap._places.sites import Sites
from hazmap._version import __version__


def read_catalogs(catalog: Any, keywords: Mapping[str, Any]) -> Catalog:
    options = ReadOptions.of(keywords).as_keywords()
    with stage("reading the catalog"):
        if isinstance(catalog, BeingRead) and catalog.keywords == options:
            return catalog.catalog()
        from hazmap._catalog.reading.read import read_catalog

        return read_catalog(catalog, **options)


def points_for(events: Events | None, place: Any, where: PlaceOptions) -> Grid | Sites:
    """The grid or sites that the user named, or a grid over the events."""
    cover = None if events is None else (events.catalog.longitude, events.catalog.latitude)
    points = resolve_place(place, cover=cover, **where.as_keywords())
    if not isinstance(points, Grid | Sites):
        raise HazmapError(
            "Shaking is computed at points, not in zones. Use the polygons as --clip."
        )
    return points


def identity(
    job: str,
    events: Events | None,
    place: Place | None,
    settings: Mapping[str, Any],
    sources: Iterable[Source] = (),
) -> dict[str, Any]:
    """All that a result's values depend on. `settings` and `sources` are the job's own."""
    inputs = (
        *(() if events is None else (*events.catalog.sources, *events.sources)),
        *(place.sources if place is not None else ()),
        *sources,
    )
    return {
        "version": __version__,
        "job": job,
        "settings": {
            **(place.settings if place is not None else {}),
            **(events.settings if events is not None else {}),
            **settings,
        },
        "completeness": [] if events is None else events.completeness.to_records(),
        "inputs": [asdict(source) for source in dict.fromkeys(inputs)],
    }


def fingerprint(basis: Mapping[str, Any], events: Events, place: Place) -> dict[str, Any]:
    """`identity`, with checksums of what its entries do not pin down, for `--resume`."""
    catalog = events.catalog
    arrays = (catalog.longitude, catalog.latitude, catalog.magnitude, events.cluster, events.weight)
    return {**basis, "place": place.fingerprint(), "events": checksum(*arrays)}


def checksum(*arrays: NDArray[Any]) -> str:
    return hashlib.sha256(b"".join(array.tobytes() for array in arrays)).hexdigest()


def provenance(
    basis: Mapping[str, Any], catalog: Catalog | None, messages: Messages, subtitle: str
) -> dict[str, Any]:
    """`identity`, with what was said while the catalog was read and the job ran."""
    heard: list[Catalog | Messages] = [messages] if catalog is None else [catalog, messages]
    inputs = () if catalog is None else catalog.sources
    return {
        **basis,
        "notes": list(dict.fromkeys(text for each in heard for text in each.notes)),
        "warnings": list(dict.fromkeys(text for each in heard for text in each.warnings)),
        "subtitle": subtitle,
        "simulated": any(source.name == "simulated catalog" for source in inputs),
    }


def epicentres(events: Events) -> Catalog:
    """The mainshocks that count, for pictures."""
    return events.catalog[events.mainshock & (events.part >= 0)]


def summarize_status(
    store: Store, size: int, noun: str, min_events: int = 0, source: str = ""
) -> None:
    """Say how many places got values, and why the others did not. `noun` is such as 'cell'.

    `source` is such as ' from bayes', if the status is not every method's.
    """
    totals = np.zeros(len(Status), dtype=np.int64)
    for (status,) in chunks(store, size, STATUS.name):
        totals += [np.count_nonzero(status == code.value) for code in Status]
    ok, few, far, beyond, no_vs30 = (int(total) for total in totals)
    parts = [f"{ok + far:,} of {counted(int(totals.sum()), noun)} got values{source}"]
    if far:
        parts.append(f"{far:,} of them far (no event within {FAR_KM:g} km)")
    if few:
        parts.append(f"{few:,} had fewer than {min_events} events")
    if no_vs30:
        parts.append(f"{no_vs30:,} had no Vs30")
    note("; ".join(parts) + ".")
    if beyond:
        warn(f"The data exceed --upper at {counted(beyond, noun)}, left without values. Raise it.")
    elif no_vs30 and not ok + far + few:
        warn(f"No {noun} has a Vs30, so none got a value. Check that --vs30 covers the place.")
    elif not ok + far:
        warn(
            f"No {noun} got a value{source}: too few events bear on any. Check that the catalog "
            "covers the place, and that longitude comes before latitude."
        )
    elif not ok:
        warn(
            f"No event lies within {FAR_KM:g} km of any {noun} with a value, so local earthquakes "
            "are not in these numbers. Check that the catalog covers the place."
        )
