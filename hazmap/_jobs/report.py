"""A page for each site or zone."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, TypedDict, Unpack

from hazmap._catalog.prepare import EventOptions
from hazmap._catalog.reading.read import read_catalog
from hazmap._checks import Names, Numbers
from hazmap._engine.progress import stage
from hazmap._engine.task import Running
from hazmap._forecast import Forecast
from hazmap._messages import HazmapError, recording, unknown_name
from hazmap._places.resolve import resolve_place
from hazmap._places.sites import Sites
from hazmap._places.zones import Zones
from hazmap._report.folder import Folder, folder_path, page_names


class ModelKeywords(TypedDict, total=False):
    """The options of `pga` for sites, and of `mmax` for zones."""

    law: Any
    delta: float
    gamma: float
    largest: int | None
    threshold: float | None
    location_error: float | None
    method: Names
    b: str | float
    b_sd: float | None
    b_range: Numbers | None
    bin: float | None
    mag_error: float | None
    mag_sigma: float | None
    cap: float | str | None
    bootstrap: int | None
    seed: int
    upper: float | None
    min_events: int


def report(
    catalog: Any,
    place: Any = None,
    *,
    output: str | os.PathLike[str],
    overwrite: bool = False,
    site: Any = None,
    sites: Any = None,
    zones: Any = None,
    crs: Any = None,
    years: Numbers = 50,
    level: Numbers = 0.9,
    values: Names = "apparent",
    return_period: Numbers | None = None,
    exceed: Numbers | None = None,
    since: Any = None,
    until: Any = None,
    min_mag: float | None = None,
    completeness: Any = None,
    max_depth: float = 100,
    decluster: str = "gardner-knopoff",
    foreshocks: float = 0.0,
    columns: Any = None,
    date_format: str | None = None,
    device: str = "auto",
    progress: bool = False,
    **model: Unpack[ModelKeywords],
) -> list[Path]:
    """Write a self-contained HTML page on PGA for each site, or on M_max for each zone.

    The keywords are the options of `hazmap report`. They mean what they do in `pga` for sites
    and in `mmax` for zones, and give the same numbers.

    Args:
        catalog: a `Catalog`, or anything that `read_catalog` takes.
        place: a (longitude, latitude) pair, a list of pairs, or a table or file of sites or zones.
        output: the folder, which is made if need be. Its files appear all whole or not at all.
        overwrite: replace files that exist there. Other files are never touched.
        years, level, values: the first of each gives the headline value; the rest are added to
            the page's tables, as are `return_period` and `exceed`.
        progress: draw a progress bar on a terminal.
        model: the other keywords of `pga` or `mmax`. For zones, `method` is 'all' unless given.

    Returns:
        The files written. The first is the one to open: the index, or the only page.
    """
    selection = EventOptions(since, until, min_mag, completeness, max_depth, decluster, foreshocks)
    path = folder_path(output)
    with recording() as messages:
        places = _sites_or_zones(place, site=site, sites=sites, zones=zones, crs=crs)
        kind = _kind_of_report(places)
        forecast = Forecast.checked(years, level, values, return_period, exceed, kinds=kind.KINDS)
        maker = kind(places, forecast, _own_options(model, kind.OPTIONS, kind.NOUN))
        folder = Folder(path, page_names(places.names, kind.NOUN), kind.TABLES)
        catalogs = catalog if isinstance(catalog, list | tuple) else [catalog]
        inputs = [*catalogs, place, sites, zones, completeness, model.get("law")]
        folder.check(overwrite, inputs)
        with stage("reading the catalog"):
            catalog = read_catalog(catalog, columns=columns, date_format=date_format)
        with folder.writing() as files:
            maker.write(
                catalog, selection, Running(device, progress=progress), messages, folder, files
            )
            # The work took time, in which another run may have written here.
            folder.check(overwrite, inputs)
    return folder.announce()


def _sites_or_zones(place: Any, **where: Any) -> Sites | Zones:
    named = place is not None or any(where[way] is not None for way in ("site", "sites", "zones"))
    found = resolve_place(place, **where) if named else None
    if not isinstance(found, Sites | Zones):
        raise HazmapError(
            "A report is about sites or zones. Give --site LON LAT, --sites FILE or --zones FILE."
        )
    return found


def _kind_of_report(places: Sites | Zones) -> Any:
    """Only one of the two jobs is loaded."""
    if isinstance(places, Sites):
        from hazmap._report.sites import SiteReport

        return SiteReport
    from hazmap._report.zones import ZoneReport

    return ZoneReport


def _own_options(given: Mapping[str, Any], own: Iterable[str], noun: str) -> dict[str, Any]:
    """The model's options, none of which may be meant for the other kind of place."""
    # For `cap` alone, None is a choice.
    options = {name: value for name, value in given.items() if value is not None or name == "cap"}
    for name in sorted(options.keys() - set(own)):
        if name not in ModelKeywords.__annotations__:
            raise unknown_name("keyword", name, own)
        subject = "PGA" if noun == "site" else "M_max"
        raise HazmapError(
            f"--{name.replace('_', '-')} has no meaning for a {noun}, whose page is about "
            f"{subject}. Leave it out."
        )
    return options
