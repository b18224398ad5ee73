"""The hazard integral at sites and on grids."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from hazmap._engine.options import Running
from hazmap._engine.progress import progress_bar, stage
from hazmap._engine.run import run_task
from hazmap._forecast import Forecast
from hazmap._hazard import diagnostics
from hazmap._hazard.columns import MEANS, Mean, estimate_columns, rate_of
from hazmap._hazard.integral import Integral
from hazmap._hazard.logic_tree import LogicTree
from hazmap._hazard.options import (
    SPECTRUM_PERIODS,
    TABLES,
    HazardOptions,
    SiteProducts,
    forecast_of,
)
from hazmap._hazard.products import Products
from hazmap._hazard.shaking import Shaking, read_mixes
from hazmap._hazard.site_ruptures import SiteRuptures
from hazmap._hazard.task import Details, HazardTask
from hazmap._jobs import common
from hazmap._jobs.keywords import HAZARD
from hazmap._jobs.source_model import source_model_for
from hazmap._messages import HazmapError, Messages, note, recording
from hazmap._output.files import write_outputs
from hazmap._output.result import Result
from hazmap._output.side_tables import check_tables, table_writers
from hazmap._places.grid import Grid
from hazmap._places.options import PlaceOptions
from hazmap._places.resolve import resolve_place
from hazmap._places.sites import Sites
from hazmap._places.vs30 import Vs30, resolve_vs30
from hazmap._seismicity.checks import warn_of_short_record
from hazmap._seismicity.coverage import warn_of_cut_edges
from hazmap._seismicity.model import SourceModel
from hazmap._sphere import degrees_of
from hazmap.gmm import Imt


@HAZARD.taken_by
def hazard(catalog: Any = None, place: Any = None, **keywords: Any) -> Result:
    """Probabilistic seismic hazard (PSHA), from a catalog alone or from a source model.

    The keywords are the options of `hazmap hazard`, with the same defaults.

    Args:
        catalog: a `Catalog`, or anything that `read_catalog` takes; None with `sources`.
        place: a `Grid`, a grid's name, a (longitude, latitude) pair, a list of pairs, or a table
            or file of sites. By default, a grid over the earthquakes.
        sources: an OpenQuake source model, in NRML 0.4 or 0.5.
        zones: polygons, each of which gets a uniform rate, a b and an M_max from the catalog.
        imt: 'PGA', 'SA0.2' and so on, or several of them.
        vs30: m/s, or the path of a raster. A column `vs30` of the sites wins.
        gmm: a name, a `gmm.Model` or a dict of weights for every region, or a dict of those by
            tectonic region.
        return_period: years. The default is 475, unless `years`, `level` or `exceed` is given.
        years, level, exceed: spans, chances of not being exceeded in them, and levels in g.
        truncation: standard deviations; 0 is the median alone, and None cuts nothing.
        curves, levels: for sites, True or a CSV file to write gives `Result.curves`, at these
            levels in g.
        spectra: likewise for `Result.spectra`. Unless `imt` is given, it runs from PGA to 4 s.
        disaggregate: likewise for `Result.disaggregation`; it adds the columns of means.
        fractiles: such as [0.16, 0.84]. They add columns, and for sites `Result.sensitivity`.
        scheduler: a Dask client, or the address of a scheduler.
        checkpoint, resume: a folder that keeps finished blocks, and whether to go on from it.
        progress: draw a progress bar on a terminal.

    >>> import hazmap
    >>> result = hazmap.hazard(hazmap.simulate_catalog(), (175, -41), return_period=[475, 2475])
    >>> bool(result["pga_rp475"][0] < result["pga_rp2475"][0])
    True
    """
    forecast, options = forecast_of(keywords), HazardOptions.of(keywords)
    products, running = SiteProducts.of(keywords), Running.of(keywords)
    files = {
        name: keywords[name] for name in TABLES if keywords.get(name) not in (None, True, False)
    }
    check_tables(files, (), False, ())
    where = replace(PlaceOptions.of(keywords), zones=None)
    with recording() as messages:
        # A mistake in the place or the models should not wait for the catalog.
        read_mixes(options.gmm)
        points = _points(place, where) if place is not None or where.names_a_place else None
        model = source_model_for(catalog, keywords)
        if points is None:
            points = _points(None, where, cover=degrees_of(model.places()))
        if products.spectra and "imt" not in keywords:
            options = replace(options, imt=spectrum_for(model, options))
        result = hazard_from_model(model, points, options, forecast, running, messages, products)
    write_outputs(result._contents, (), False, table_writers(result, files))
    return result


def _points(place: Any, where: PlaceOptions, **cover: Any) -> Grid | Sites:
    points = resolve_place(place, **cover, **where.as_keywords())
    if not isinstance(points, Grid | Sites):
        raise HazmapError(
            "Shaking is computed at points, not in polygons. Give them as zones=, to make them "
            "the sources, or as clip=, to compute inside them."
        )
    return points


def shaking_for(model: SourceModel, options: HazardOptions) -> Shaking:
    """The ground-motion models, checked against the measures."""
    chosen = read_mixes(options.gmm)
    shaking = Shaking.choose(model.regions, chosen, options.truncation, options.max_distance)
    for imt in options.imt:
        for each in shaking.models:
            each.check(imt)
    note(f"Ground-motion models:\n  {shaking.in_words()}")
    return shaking


def spectrum_for(model: SourceModel, options: HazardOptions) -> tuple[Imt, ...]:
    """The usual periods from PGA to 4 s, as far as every ground-motion model gives them."""
    models = Shaking.choose(model.regions, read_mixes(options.gmm), 0).models
    usual = [Imt(period) for period in SPECTRUM_PERIODS]

    def is_given(imt: Imt) -> bool:
        if not imt.period:
            return all(each.has_pga for each in models)
        return all(each.periods[0] <= imt.period <= each.periods[1] for each in models)

    if lacking := [str(imt) for imt in usual if not is_given(imt)]:
        note(f"The spectrum lacks {', '.join(lacking)}, which a ground-motion model does not give.")
    return tuple(filter(is_given, usual)) or options.imt


def hazard_from_model(
    model: SourceModel,
    points: Grid | Sites,
    options: HazardOptions,
    forecast: Forecast,
    running: Running,
    messages: Messages,
    products: SiteProducts | None = None,
) -> Result:
    """The job, once its options are checked. `messages` is the caller's open recording."""
    products = products or SiteProducts()
    _check_products(products, points, forecast)
    vs30, shaking = resolve_vs30(options.vs30, points), shaking_for(model, options)
    columns, events = estimate_columns(options.imt, forecast), model.events
    diagnostics.check_models(model, shaking, vs30.range)
    diagnostics.check_sources(model)
    if events is not None and (rates := [rate_of(c) for c in columns if c.is_ground_motion]):
        warn_of_short_record(events, 1 / min(rates))
    if events is not None:
        warn_of_cut_edges(events, points)

    integral = Integral.build(model.sources, shaking, vs30.distinct, vs30.range)
    details = _details(model, points, shaking, vs30, products.detailed or options.imt, products)
    levels = products.curve_levels
    task = HazardTask(integral, options.imt, forecast, model.places(), levels, details)
    basis = _identity(model, points, shaking, vs30, task)
    key = {**basis, "place": points.fingerprint(), "soil": vs30.fingerprint}
    key["rates"] = common.checksum(task.seismicity, *(source.rates for source in model.sources))
    store = run_task(task, points, running, key, vs30=vs30.for_engine)

    noun = "cell" if isinstance(points, Grid) else "site"
    common.summarize_status(store, len(points), noun)
    diagnostics.check_values(store, len(points), noun, columns)
    subtitle = f"{model.label} · {vs30.description}"
    record = common.provenance(
        basis, None if events is None else events.catalog, messages, subtitle
    )
    found = Products(task, points, store)
    if products.disaggregate:
        found = _disaggregated(found, model, shaking, running)
    epicentres = None if events is None else common.epicentres(events)
    return Result(points, found.columns, found.store, record, epicentres, found.tables)


def _check_products(products: SiteProducts, points: Grid | Sites, forecast: Forecast) -> None:
    if products.curve_levels and isinstance(points, Grid):
        raise HazmapError("--curves and --levels are for --site or --sites. For a map, --exceed.")
    if products.spectra and isinstance(points, Grid):
        raise HazmapError("--spectra is for --site or --sites. For maps, list measures in --imt.")
    for name in ("spectra", "disaggregate"):
        if getattr(products, name) and not (forecast.return_period or forecast.level):
            raise HazmapError(f"--{name} needs a return period. Add --return-period 475.")


def _details(
    model: SourceModel,
    points: Grid | Sites,
    shaking: Shaking,
    vs30: Vs30,
    imts: tuple[Imt, ...],
    products: SiteProducts,
) -> Details:
    tree, is_map = None, isinstance(points, Grid)
    if products.fractiles:
        integral_of = partial(Integral.build, soils=vs30.distinct, soil_range=vs30.range)
        tree = LogicTree.build(model, shaking, integral_of, None if is_map else len(points))
        diagnostics.check_branches(tree)
    means: tuple[Mean, ...] = MEANS if products.disaggregate and is_map else ()
    if means:
        note("On a grid, the disaggregation is each cell's means. For bins, name sites.")
    if products.disaggregate and not shaking.truncation:
        note("With --truncation 0 motions have no scatter, so epsilon is left blank.")
        means = means[:-1]
    return Details(imts, tree, products.fractiles, not is_map, means)


def _disaggregated(
    found: Products, model: SourceModel, shaking: Shaking, running: Running
) -> Products:
    if not isinstance(found.points, Sites):
        return found.with_means()
    ruptures = SiteRuptures.of(model.sources, shaking)
    with (
        stage("disaggregating"),
        progress_bar("Disaggregating", len(found.points), running.progress) as advance,
    ):
        return found.with_bins(ruptures, advance)


def _identity(
    model: SourceModel, points: Grid | Sites, shaking: Shaking, vs30: Vs30, task: HazardTask
) -> Mapping[str, Any]:
    asked = task.forecast.as_keywords()
    del asked["values"]
    settings = {**model.settings, "imt": [str(imt) for imt in task.imts], "vs30": vs30.setting}
    settings |= {**shaking.settings(), **asked, "levels": task.curve_levels}
    if task.details.fractiles:
        settings["fractiles"] = task.details.fractiles
    files = [*model.inputs, *vs30.sources, *(f for each in shaking.models for f in each.sources)]
    return common.identity("hazard", model.events, points, settings, files)
