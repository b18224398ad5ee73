"""A page for each site or zone."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Protocol

from hazmap._catalog.prepare import EventOptions, Events, prepare_events
from hazmap._engine.options import Running
from hazmap._engine.progress import stage
from hazmap._forecast import Forecast
from hazmap._jobs import common
from hazmap._jobs.keywords import REPORT, REPORTS
from hazmap._messages import HazmapError, Messages, recording
from hazmap._method import Method
from hazmap._mmax.model import MmaxModel
from hazmap._options import Keywords, Settings, chosen_model, flag
from hazmap._pga.model import PgaModel
from hazmap._places.options import PlaceOptions
from hazmap._places.resolve import resolve_place
from hazmap._places.sites import Sites
from hazmap._places.zones import Zones
from hazmap._report.folder import Folder, folder_path, page_names

_MODEL_OPTIONS = Keywords(PgaModel, MmaxModel)


class _Report(Protocol):
    """The pages of one method. `TABLES` names the CSV files behind them."""

    @property
    def TABLES(self) -> tuple[str, ...]: ...

    @property
    def method(self) -> Method[Any]: ...

    def write(
        self, events: Events, messages: Messages, folder: Folder, files: Mapping[str, Path]
    ) -> None: ...


@REPORT.taken_by
def report(
    catalog: Any = None,
    place: Any = None,
    *,
    output: str | os.PathLike[str],
    overwrite: bool = False,
    **keywords: Any,
) -> list[Path]:
    """Write a self-contained HTML page on PGA for each site, or on M_max for each zone.

    The keywords are the options of `hazmap report`. They mean what they do in `pga` for sites
    and in `mmax` for zones, and give the same numbers. With `model="hazard"` they are those of
    `hazard`, and a site's page has curves, spectra, a disaggregation and fractiles.

    Args:
        catalog: a `Catalog`, or anything that `read_catalog` takes.
        place: a (longitude, latitude) pair, a list of pairs, or a table or file of sites or zones.
        output: the folder, which is made if need be. Its files appear all whole or not at all.
        overwrite: replace files that exist there. Other files are never touched.
        years, level, values: the first of each gives the headline value; the rest are added to
            the page's tables, as are `return_period` and `exceed`.
        progress: draw a progress bar on a terminal.
        method: for zones; 'all' unless given.

    Returns:
        The files written. The first is the one to open: the index, or the only page.
    """
    path, named = folder_path(output), keywords.pop("model", None)
    model, own = chosen_model(REPORTS, keywords if named is None else {**keywords, "model": named})
    if model == "hazard":
        from hazmap._jobs.hazard_report import hazard_report

        given = {name: value for name, value in keywords.items() if name in own}
        return hazard_report(catalog, place, path, overwrite, own, given)
    if catalog is None:
        raise HazmapError("Name a catalog. A source model takes --sources and --model hazard.")
    return _fitted_report(catalog, place, path, overwrite, own, named and model)


def _fitted_report(
    catalog: Any,
    place: Any,
    path: Path,
    overwrite: bool,
    keywords: Mapping[str, Any],
    model: str | None,
) -> list[Path]:
    """By `pga` for sites and `mmax` for zones, one of which `model` may name."""
    selection, where = EventOptions.of(keywords), PlaceOptions.of(keywords)
    with recording() as messages:
        places = _sites_or_zones(place, where)
        if model == ("mmax" if isinstance(places, Sites) else "pga"):
            wanted = "--zones FILE" if model == "mmax" else "--site LON LAT or --sites FILE"
            raise HazmapError(f"A report with --model {model} needs {wanted}.")
        maker = _report_on(places, keywords)
        noun = "site" if isinstance(places, Sites) else "zone"
        folder = Folder(path, page_names(places.names, noun), maker.TABLES)
        catalogs = catalog if isinstance(catalog, list | tuple) else [catalog]
        inputs = [*catalogs, place, *keywords.values()]
        folder.check(overwrite, inputs)
        catalog = common.read_catalogs(catalog, keywords)
        with stage("selecting and declustering"):
            floor = maker.method.COMPLETENESS_FLOOR
            events = prepare_events(catalog, selection, completeness_floor=floor)
        with folder.writing() as files:
            maker.write(events, messages, folder, files)
            # The work took time, in which another run may have written here.
            folder.check(overwrite, inputs)
    return folder.announce()


def _sites_or_zones(place: Any, where: PlaceOptions) -> Sites | Zones:
    is_named = place is not None or where.names_a_place
    found = resolve_place(place, **where.as_keywords()) if is_named else None
    if not isinstance(found, Sites | Zones):
        raise HazmapError(
            "A report is about sites or zones. Give --site LON LAT, --sites FILE or --zones FILE."
        )
    return found


def _report_on(places: Sites | Zones, given: Mapping[str, Any]) -> _Report:
    """Only the method that is needed is loaded."""
    # For `cap` alone, None is a choice.
    keywords = {
        name: value
        for name, value in given.items()
        if value is not None or name == "cap" or name not in _MODEL_OPTIONS
    }
    forecast, running = Forecast.of(keywords), Running.of(keywords)
    if isinstance(places, Sites):
        from hazmap._jobs.pga import PgaMethod
        from hazmap._report.sites import SiteReport

        _refuse_others(keywords, PgaModel, "a site, whose page is about PGA")
        pga = PgaMethod(places, keywords)
        return SiteReport(places, pga, forecast.among(pga.KINDS), running)
    from hazmap._jobs.mmax import MmaxMethod
    from hazmap._report.zones import ZoneReport

    _refuse_others(keywords, MmaxModel, "a zone, whose page is about M_max")
    mmax = MmaxMethod(places, {"method": "all", **keywords})
    return ZoneReport(places, mmax, forecast.among(mmax.KINDS), running)


def _refuse_others(keywords: Mapping[str, Any], own: type[Settings], page: str) -> None:
    """No option may be meant for another method."""
    for name in sorted((keywords.keys() & _MODEL_OPTIONS.keys()) - own.options().keys()):
        raise HazmapError(f"{flag(name)} has no meaning for {page}. Leave it out.")
