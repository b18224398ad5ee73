"""The source model of a job: from a catalog, a catalog and zones, or a file."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from hazmap._catalog.prepare import EventOptions, Events, prepare_events
from hazmap._engine.progress import stage
from hazmap._hazard.options import MAX_DEPTH, SourceOptions
from hazmap._jobs import common
from hazmap._jobs.keywords import EVENTS
from hazmap._messages import HazmapError, counted, note
from hazmap._options import flag
from hazmap._places.zones import Zones
from hazmap._seismicity.checks import check_events
from hazmap._seismicity.layers import COMPLETENESS_FLOOR
from hazmap._seismicity.model import SourceModel
from hazmap._seismicity.smoothed import SmoothedModel
from hazmap._seismicity.source_model import read_source_model
from hazmap._seismicity.sources import AreaSource, SeismicSource
from hazmap._seismicity.upper_bound import BoundPrior
from hazmap._seismicity.zoned import ZonedModel


def source_model_for(catalog: Any, keywords: Mapping[str, Any]) -> SourceModel:
    """From the catalog, or from the file that `sources` names."""
    options, path = SourceOptions.of(keywords), keywords.get("sources")
    if (catalog is None) == (path is None):
        raise HazmapError(
            "Name a catalog, or a source model by --sources."
            if path is None
            else "--sources stands in place of a catalog. Give one of the two."
        )
    if path is not None:
        _refuse_catalog_options(keywords)
        with stage("reading the source model"):
            return from_file(path, options)
    selection = EventOptions.of(keywords)
    catalog = common.read_catalogs(catalog, keywords)
    with stage("selecting and declustering"):
        events = prepare_events(catalog, selection, completeness_floor=COMPLETENESS_FLOOR)
    zones = keywords.get("zones")
    return from_events(
        events, options, None if zones is None else Zones(zones, crs=keywords.get("crs"))
    )


def from_events(events: Events, options: SourceOptions, zones: Zones | None = None) -> SourceModel:
    check_events(events)
    label, prior = common.catalog_in_words(events), BoundPrior(options.mmax_floor)
    settings = options.as_keywords() | {"hazard_min_mag": options.lowest}
    with stage("building the source model"):
        if zones is not None:
            zoned = ZonedModel.of(events, zones, options.region, prior)
            label += f" · {counted(len(zones), 'zone')}"
            sources: tuple[SeismicSource, ...] = tuple(zoned.sources(options.lowest))
            settings |= zones.settings
            return SourceModel(sources, label, settings, zones.sources, events, zoned=zoned)
        smoothed = SmoothedModel.of(events, options.region, prior)
        note(smoothed.in_words())
        sources = tuple(smoothed.sources(options.lowest))
    return SourceModel(sources, label, settings, events=events, smoothed=smoothed)


def from_file(path: Any, options: SourceOptions) -> SourceModel:
    sources, file = read_source_model(path)
    areas = sum(isinstance(source, AreaSource) for source in sources)
    points = sum(len(source.rates) for source in sources if not isinstance(source, AreaSource))
    kinds = [counted(n, f"{kind} source") for n, kind in ((areas, "area"), (points, "point")) if n]
    note(f"Read {' and '.join(kinds)} from {file.name}.")
    if options.region != "auto":
        sources = tuple(
            replace(source, ruptures=replace(source.ruptures, region=options.region))
            for source in sources
        )
    if options.hazard_min_mag is not None:
        note(f"Its magnitudes under {options.hazard_min_mag:g} are left out.")
        sources = tuple(_from_magnitude(source, options.hazard_min_mag) for source in sources)
    if not (sources := tuple(source for source in sources if source.rates.any())):
        raise HazmapError(
            f"{file.name} leaves no earthquake to sum. Check its rates, and --hazard-min-mag."
        )
    settings = {"sources": file.name, "region": options.region}
    settings |= {"hazard_min_mag": options.hazard_min_mag}  # type: ignore[dict-item]
    return SourceModel(sources, file.name, settings, (file,))


def _from_magnitude(source: SeismicSource, lowest: float) -> SeismicSource:
    kept = source.magnitudes >= lowest - 1e-6
    return replace(source, magnitudes=source.magnitudes[kept], rates=source.rates[..., kept])


def _refuse_catalog_options(keywords: Mapping[str, Any]) -> None:
    usual = {name: option.default for name, option in EVENTS.items()}
    usual |= {"max_depth": MAX_DEPTH, "zones": None, "mmax_floor": SourceOptions().mmax_floor}
    for name, default in usual.items():
        given = keywords.get(name, default)
        if given is not default and not (isinstance(given, str | float | int) and given == default):
            raise HazmapError(f"{flag(name)} is for a catalog, not for --sources. Leave it out.")
