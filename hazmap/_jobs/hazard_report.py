"""`report --model hazard`: a page for each site, from one run of the hazard integral."""

import contextvars
import logging
import math
import warnings
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from hazmap._catalog.catalog import Catalog
from hazmap._catalog.options import EventOptions, ReadOptions
from hazmap._columns import Column
from hazmap._engine.options import Running
from hazmap._engine.progress import stage
from hazmap._forecast import Forecast
from hazmap._hazard import columns as named
from hazmap._hazard.options import HazardOptions, SiteProducts, SourceOptions, forecast_of
from hazmap._hazard.past import PastShaking
from hazmap._hazard.shaking import Shaking, read_mixes
from hazmap._jobs import common
from hazmap._jobs.hazard import hazard_from_model, spectrum_for
from hazmap._jobs.keywords import REPORT
from hazmap._jobs.pga import pga
from hazmap._jobs.source_model import source_model_for
from hazmap._messages import HazmapError, HazmapWarning, logger, recording, warn
from hazmap._output.result import Result
from hazmap._pga.kept import Ranker
from hazmap._pga.model import PgaModel
from hazmap._places.options import PlaceOptions
from hazmap._places.resolve import resolve_place
from hazmap._places.sites import Sites
from hazmap._report.basis import Basis
from hazmap._report.command import Command, command_for
from hazmap._report.folder import Folder, page_names
from hazmap._report.hazard_sites import TABLES, HazardReport, Record
from hazmap._seismicity.regions import REGIONS
from hazmap.gmm import Imt

_RETURN_PERIODS = (475.0, 2475.0)
_MEASURES = (Imt(), Imt(0.2), Imt(1))
_FRACTILES = (0.16, 0.5, 0.84)


def hazard_report(
    catalog: Any,
    place: Any,
    path: Path,
    overwrite: bool,
    keywords: Mapping[str, Any],
    given: Mapping[str, Any],
) -> list[Path]:
    """`keywords` are those `given`, with this model's own defaults."""
    forecast, options, running = (
        _forecast(keywords),
        HazardOptions.of(keywords),
        Running.of(keywords),
    )
    products = SiteProducts.of({**keywords, "curves": True, "disaggregate": True})
    with recording() as messages:
        sites = _sites(place, keywords)
        _check_models(catalog, options, keywords)
        tables = TABLES[:-1] if catalog is None else TABLES
        folder = Folder(path, page_names(sites.names, "site"), tables)
        catalogs = catalog if isinstance(catalog, list | tuple) else [catalog]
        inputs = [*catalogs, place, *keywords.values()]
        folder.check(overwrite, inputs)
        whole = None
        if catalog is not None and options.sources is None:
            whole = common.read_catalogs(catalog, keywords)
            keywords = {k: v for k, v in keywords.items() if k not in ReadOptions.options()}
        model = source_model_for(catalog if whole is None else whole, keywords)
        usual = spectrum_for(model, options)
        imts = tuple(imt for imt in _MEASURES if imt in usual) or usual[:1]
        imts = options.imt if "imt" in keywords else imts
        spectrum = tuple(dict.fromkeys([*imts, *sorted(usual)]))
        products = replace(products, fractiles=products.fractiles or _FRACTILES, detailed=imts)
        result = hazard_from_model(
            model, sites, replace(options, imt=spectrum), forecast, running, messages, products
        )
        record = None
        if whole is not None and model.events is not None:
            shaking = Shaking.choose(REGIONS, read_mixes(options.gmm), 0, options.max_distance)
            past = PastShaking(model.events, shaking, SourceOptions.of(keywords).region)
            fit: Result | str = "The ground-motion models give no PGA."
            if Imt() in spectrum:
                with stage("fitting pga for comparison"):
                    fit = _tail_fit(whole, sites, named.motions(Imt(), forecast)[0], given)
            record = Record(common.epicentres(model.events), Ranker(model.events), past, fit)
        vs30, is_own = result["vs30"], result.provenance["settings"]["vs30"] == "column"

        def command(row: int) -> Command:
            own = float(vs30[row]) if is_own and math.isfinite(vs30[row]) else None
            return command_for(catalog, place, sites, row, own, given, REPORT)

        maker = HazardReport(
            sites, result, forecast, imts, sorted(spectrum), products.fractiles, record, command
        )
        basis = Basis.of(result.provenance, model.events, messages, model.label)
        with folder.writing() as files:
            maker.write(basis, folder, files, running.progress)
            # The work took time, in which another run may have written here.
            folder.check(overwrite, inputs)
    return folder.announce()


def _forecast(keywords: Mapping[str, Any]) -> Forecast:
    """A page always has values of ground motion."""
    if any(keywords.get(name) is not None for name in ("return_period", "years", "level")):
        return forecast_of(keywords)
    return forecast_of({**keywords, "return_period": _RETURN_PERIODS})


def _sites(place: Any, keywords: Mapping[str, Any]) -> Sites:
    where = replace(PlaceOptions.of(keywords), zones=None)
    is_named = place is not None or where.names_a_place
    found = resolve_place(place, **where.as_keywords()) if is_named else None
    if not isinstance(found, Sites):
        raise HazmapError(
            "A report with --model hazard is about sites. Give --site LON LAT or --sites FILE. "
            "--zones then makes the sources."
        )
    return found


def _check_models(catalog: Any, options: HazardOptions, keywords: Mapping[str, Any]) -> None:
    """A mistake in the models should not wait for the catalog."""
    read_mixes(options.gmm)
    if keywords.get("law") is not None:
        PgaModel(law=keywords["law"])
        if catalog is None:
            raise HazmapError("--law is for the comparison with a catalog's pga. Use --gmm.")


def _tail_fit(
    catalog: Catalog, sites: Sites, column: Column, given: Mapping[str, Any]
) -> Result | str:
    """`hazmap pga` at the column's chance, with its own defaults; or why it has no value."""
    years = column.years or 50
    level = column.level or 1 - float(f"{-math.expm1(-years * named.rate_of(column)):.2g}")
    shared = (*EventOptions.options(), "law", "device")
    keywords = {name: given[name] for name in shared if name in given}
    keywords |= {"years": years, "level": round(max(level, 1e-3), 12)}
    # What it says of the same catalog would be told twice, and its own warnings are not the page's.
    former = logger.level
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", HazmapWarning)
            logger.setLevel(logging.WARNING)
            period = named.return_period_of(column)
            return contextvars.Context().run(pga, catalog, sites, return_period=period, **keywords)
    except HazmapError as error:
        warn(f"The pages lack the comparison with hazmap pga. {error}")
        return str(error)
    finally:
        logger.setLevel(former)
