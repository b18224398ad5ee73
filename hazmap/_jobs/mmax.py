"""M_max and magnitude quantiles for zones, cells, sites or a whole catalog."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any, ClassVar

import numpy as np

from hazmap import _checks
from hazmap._catalog.prepare import EventOptions, Events, prepare_events
from hazmap._columns import MemoryStore, Store
from hazmap._engine.devices import on_device
from hazmap._engine.options import Running
from hazmap._engine.progress import stage
from hazmap._engine.run import run_task
from hazmap._forecast import Forecast
from hazmap._hazard.options import SourceOptions
from hazmap._jobs import common
from hazmap._jobs.keywords import MMAX
from hazmap._messages import HazmapError, Messages, counted, note, recording
from hazmap._mmax import diagnostics, gather
from hazmap._mmax.additions import Additions
from hazmap._mmax.choice import Choice
from hazmap._mmax.columns import BOUND, result_columns
from hazmap._mmax.estimate import Estimator, Values
from hazmap._mmax.mainshocks import Mainshocks
from hazmap._mmax.model import (
    DEFAULT_RADIUS,
    ERROR_METHODS,
    KINDS,
    MmaxModel,
    Reach,
)
from hazmap._mmax.predictive import advice
from hazmap._mmax.task import Evaluation, MmaxTask
from hazmap._output.result import Result
from hazmap._places.grid import Grid
from hazmap._places.options import PlaceOptions
from hazmap._places.resolve import Place, resolve_place
from hazmap._places.sites import Sites
from hazmap._places.zones import Zones
from hazmap._seismicity.gutenberg_richter import catalog_law, checked_catalog_law


@MMAX.taken_by
def mmax(catalog: Any, place: Any = None, **keywords: Any) -> Result:
    """The largest possible magnitude, and quantiles of the largest in a future span.

    The keywords are the options of `hazmap mmax`, with the same defaults.

    Args:
        catalog: a `Catalog`, or anything that `read_catalog` takes.
        place: polygons (a GeoDataFrame or a file), a `Grid` or its name, or sites. By default,
            the catalog is one zone.
        method: 'bias-corrected', 'bayes', 'unbiased', 'ks', 'ksb', 'npg', 'joint' or
            'predictive', several of them, or 'all'. The first gives the first column. Start from
            'predictive': later earthquakes exceed it least often.
        radius: cells and sites take the events within so many km, by default 100; 'cell' takes
            those in the cell itself.
        years, level: the spans, and the chances of not being exceeded in them.
        values: 'apparent', 'true' or both; they differ for bayes and joint, with errors.
        return_period, exceed: years, and magnitudes, to read off the hazard curve.
        b: 'shrunk' toward the whole catalog's, 'local', or a value.
        b_sd, b_range: the standard deviation of b, for ksb, and its prior's ends, for bayes.
        bin: the step to which magnitudes are rounded; by default detected.
        mag_error, mag_sigma: the hard bound, or the standard deviation, of magnitude errors.
        upper: the highest M_max that bayes allows; by default the largest observed + 1.
        cap: unbiased, ks, ksb, npg and joint stay within this of the largest observed. With
            None, an equation with no root gives NaN.
        mmax_floor, region: the prior of predictive reaches at least this magnitude, and 9.5
            near large events of the region 'interface'.
        bootstrap, seed: also give the spread and bias over so many simulated catalogs.
        scheduler: a Dask client, or the address of a scheduler, for cells and sites.
        checkpoint, resume: a folder that keeps finished blocks, and whether to go on from it.
        progress: draw a progress bar on a terminal.

    >>> import hazmap
    >>> result = hazmap.mmax(hazmap.simulate_catalog(), method=["bayes", "ks"])
    >>> bool(result["m_observed"][0] < result["mmax_bayes"][0])
    True
    """
    forecast, selection = Forecast.of(keywords).among(KINDS), EventOptions.of(keywords)
    with recording() as messages:
        with stage("reading the places"):
            places = resolve_place(place, **PlaceOptions.of(keywords).as_keywords())
        method = MmaxMethod(places, keywords, choice_of(keywords))
        catalog = common.read_catalogs(catalog, keywords)
        with stage("selecting and declustering"):
            events = prepare_events(catalog, selection)
        return method(events, forecast, messages)


def choice_of(keywords: Mapping[str, Any]) -> Choice:
    sources = SourceOptions.of(keywords)
    return replace(Choice.of(keywords), mmax_floor=sources.mmax_floor, region=sources.region)


def checked_radius(given: float | str | None, place: Place | None) -> float | str | None:
    """Km, or 'cell'; None for zones and for the whole catalog."""
    if not isinstance(place, Grid | Sites):
        if given is not None:
            remedy = "Add --grid, --bounds or --site" if place is None else "Zones take their own"
            raise HazmapError(f"--radius is for grids and sites. {remedy}, or leave it out.")
        return None
    if given == "cell" and isinstance(place, Sites):
        raise HazmapError("--radius cell needs a grid. For sites, give a distance in km.")
    return DEFAULT_RADIUS if given is None else given


class MmaxMethod:
    """The job once its places are known; see `Method`.

    Without a `choice` it gives only the methods fitted to a place's own events, as reports do.
    """

    KINDS: ClassVar[tuple[str, ...]] = KINDS
    # `predictive` applies its own.
    COMPLETENESS_FLOOR: ClassVar[float | None] = None

    def __init__(
        self, place: Place | None, keywords: Mapping[str, Any], choice: Choice | None = None
    ) -> None:
        self.place, self.choice, self.running = place, choice, Running.of(keywords)
        if choice is None:
            self.model = MmaxModel.of(keywords)
        else:
            self.model = MmaxModel.of({**keywords, "method": "all"}).with_methods(choice.fitted)
        self.radius = checked_radius(Reach.of(keywords).radius, place)
        self._keywords = keywords

    def __call__(self, events: Events, forecast: Forecast, messages: Messages) -> Result:
        place, model, choice, radius = self.place, self.model, self.choice, self.radius
        _check_forecast(model, forecast)
        shocks, b_all = Mainshocks.of(events, model), None
        if model.fixed_b is None:
            law = checked_catalog_law if model.method else catalog_law
            whole = law(events, shocks.step)
            b_all = whole.b if whole and model.b == "shrunk" and place is not None else None
        if model.method:
            diagnostics.describe_inputs(shocks, model, b_all)
        model.warn_of_idle_options()
        size = 1 if place is None else len(place)
        evaluation = Evaluation(shocks, Estimator.of(shocks, model, forecast, b_all, size))
        settled = {"bin": shocks.step, "b_catalog": b_all, "radius": radius}
        columns, more = result_columns(model, forecast), None
        if choice is not None:
            advice.check_options(choice, model)
            with stage("building the source model"):
                more = Additions(events, EventOptions.of(self._keywords), choice, forecast)
            columns, settled = more.around(columns), settled | more.settings
        basis = common.identity("mmax", events, place, model.settings | asdict(forecast) | settled)
        subtitle = common.catalog_in_words(events)
        if isinstance(place, Grid | Sites):
            key = common.fingerprint(basis, events, place) | {"errors": common.checksum(shocks.sd)}
            store = self._at_points(place, evaluation, more, key)
            within = "in each cell" if radius == "cell" else f"within {radius:g} km"
            subtitle += f" · events {within}"
        else:
            values = _in_zones(evaluation, place, self.running)
            store = MemoryStore(values if more is None else more.in_zones(values, place))
        self._tell(store, forecast, shocks.parts.thresholds.min(), more)
        record = common.provenance(basis, events.catalog, messages, subtitle)
        if more is not None and more.predictive is not None:
            record["headline"] = BOUND[0].name
        return Result(place, columns, store, record, common.epicentres(events))

    def _at_points(
        self,
        place: Grid | Sites,
        evaluation: Evaluation,
        more: Additions | None,
        key: dict[str, Any],
    ) -> Store:
        task = MmaxTask(evaluation, _reach(evaluation.shocks, place, self.radius))
        if more is None:
            return run_task(task, place, self.running, key)
        return run_task(more.to_task(task, self._reach_of(place)), place, self.running, key)

    def _reach_of(self, place: Grid | Sites) -> float | Grid:
        """The circles' radius in km, or the grid of the cells."""
        reach = place if self.radius == "cell" else self.radius
        assert isinstance(reach, float | Grid)
        return reach

    def _tell(
        self, store: Store, forecast: Forecast, threshold: float, more: Additions | None
    ) -> None:
        place, model = self.place, self.model
        size, predictive = 1 if place is None else len(place), more and more.predictive
        noun = {Grid: "cell", Sites: "site", Zones: "zone"}.get(type(place), "catalog")
        names = place.names if isinstance(place, Zones | Sites) else ()
        # The status is that of the fitted methods, and predictive has values besides.
        only = f" from {', '.join(model.method)}" if predictive and model.method else ""
        if place is not None:
            common.summarize_status(store, size, noun, model.min_events, only)
        elif model.method:
            diagnostics.check_whole_catalog(store, model, only)
        if model.method:
            diagnostics.check_result(
                store, size, noun, model, forecast, threshold, names, more is not None
            )
        if predictive:
            advice.check_values(store, size, noun, predictive)


def _check_forecast(model: MmaxModel, forecast: Forecast) -> None:
    if "true" in forecast.values and not set(model.method) & set(ERROR_METHODS):
        raise HazmapError(
            "--values true needs a method that models magnitude errors. "
            "Add bayes or joint to --method."
        )
    for value in forecast.exceed:
        _checks.number("--exceed", value, 0, 12, hint="For mmax it is a magnitude.")


def _reach(
    shocks: Mainshocks, place: Grid | Sites, radius: float | str | None
) -> gather.Circles | gather.Cells:
    if isinstance(radius, float):
        note(f"Each place takes the mainshocks within {radius:g} km.")
        return gather.Circles.of(shocks, radius)
    assert isinstance(place, Grid)
    return gather.Cells.of(shocks, place)


def _in_zones(evaluation: Evaluation, zones: Zones | None, running: Running) -> Values:
    shocks = evaluation.shocks
    if running.scheduler is not None:
        note("Zones are computed on this machine; --scheduler is for grids and sites.")
    members = [np.arange(len(shocks))] if zones is None else _members(shocks, zones)
    with stage("computing"), on_device(running) as lane:
        return lane.run(lambda budget: evaluation(gather.listed(members), len(members), budget))


def _members(shocks: Mainshocks, zones: Zones) -> list[gather.Indices]:
    members = zones.members(shocks.longitude, shocks.latitude)
    counts = shocks.part >= 0
    held, total = np.count_nonzero(counts[np.unique(np.concatenate(members))]), int(counts.sum())
    if not held:
        west, south, east, north = np.array([shape.bounds for shape in zones.in_degrees()]).T
        lon, lat = shocks.longitude[counts], shocks.latitude[counts]
        raise HazmapError(
            f"{zones.label}: no zone holds any of the {counted(total, 'mainshock')}. The zones lie "
            f"in {_extent(west.min(), south.min(), east.max(), north.max())}, and the events in "
            f"{_extent(lon.min(), lat.min(), lon.max(), lat.max())}. Check that both cover the "
            "same region, the zones' CRS, and that longitude comes before latitude."
        )
    note(f"The zones hold {held:,} of {counted(total, 'mainshock')}.")
    return members


def _extent(west: float, south: float, east: float, north: float) -> str:
    return f"longitude {west:.4g} to {east:.4g}, latitude {south:.4g} to {north:.4g}"
