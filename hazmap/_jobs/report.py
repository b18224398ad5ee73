"""A page for each site or zone."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from hazmap._catalog.prepare import EventOptions
from hazmap._engine.options import Running
from hazmap._forecast import Forecast
from hazmap._jobs import common
from hazmap._jobs.keywords import REPORT
from hazmap._messages import HazmapError, recording
from hazmap._mmax.model import MmaxModel
from hazmap._options import Keywords, flag
from hazmap._pga.model import PgaModel
from hazmap._places.options import PlaceOptions
from hazmap._places.resolve import resolve_place
from hazmap._places.sites import Sites
from hazmap._places.zones import Zones
from hazmap._report.folder import Folder, folder_path, page_names

_MODEL_OPTIONS = Keywords(PgaModel, MmaxModel)


@REPORT.taken_by
def report(
    catalog: Any,
    place: Any = None,
    *,
    output: str | os.PathLike[str],
    overwrite: bool = False,
    **keywords: Any,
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
        method: for zones; 'all' unless given.

    Returns:
        The files written. The first is the one to open: the index, or the only page.
    """
    selection, where = EventOptions.of(keywords), PlaceOptions.of(keywords)
    path = folder_path(output)
    with recording() as messages:
        places = _sites_or_zones(place, where)
        kind = _kind_of_report(places)
        forecast = Forecast.of(keywords).among(kind.KINDS)
        maker = kind(places, forecast, _own_options(keywords, kind.OPTIONS, kind.NOUN))
        folder = Folder(path, page_names(places.names, kind.NOUN), kind.TABLES)
        catalogs = catalog if isinstance(catalog, list | tuple) else [catalog]
        inputs = [*catalogs, place, *keywords.values()]
        folder.check(overwrite, inputs)
        catalog = common.read_catalogs(catalog, keywords)
        with folder.writing() as files:
            maker.write(catalog, selection, Running.of(keywords), messages, folder, files)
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
    options = {
        name: value
        for name, value in given.items()
        if name in _MODEL_OPTIONS and (value is not None or name == "cap")
    }
    for name in sorted(options.keys() - set(own)):
        subject = "PGA" if noun == "site" else "M_max"
        raise HazmapError(
            f"{flag(name)} has no meaning for a {noun}, whose page is about "
            f"{subject}. Leave it out."
        )
    return options
