"""Peak ground acceleration at sites and on grids."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any, ClassVar

from hazmap._catalog.catalog import Catalog
from hazmap._catalog.prepare import EventOptions, Events, prepare_events
from hazmap._columns import Store
from hazmap._engine.devices import on_device
from hazmap._engine.options import Running, Smoothing
from hazmap._engine.progress import stage
from hazmap._engine.run import run_task
from hazmap._forecast import Forecast
from hazmap._jobs import common
from hazmap._jobs.keywords import PGA
from hazmap._messages import HazmapError, Messages, note, recording
from hazmap._method import Outcome
from hazmap._output.result import Result
from hazmap._pga import diagnostics
from hazmap._pga.columns import OBSERVED, result_columns
from hazmap._pga.model import COMPLETENESS_FLOOR, KINDS, PgaModel
from hazmap._pga.strongest import EVENT, LATER, StrongestTask
from hazmap._pga.task import PgaTask
from hazmap._places.grid import Grid
from hazmap._places.options import PlaceOptions
from hazmap._places.sites import Sites


@PGA.taken_by
def pga(catalog: Any, place: Any = None, **keywords: Any) -> Result:
    """Quantiles of the largest PGA in a future span, after Pisarenko and Lyubushin (1997).

    The keywords are the options of `hazmap pga`, with the same defaults.

    Args:
        catalog: a `Catalog`, or anything that `read_catalog` takes.
        place: a `Grid`, a grid's name, a (longitude, latitude) pair, a list of pairs, or a table
            or file of sites. By default, a grid over the selected events.
        years, level: the spans, and the chances of not being exceeded in them.
        values: 'apparent', 'true' or 'scattered', or several of them.
        return_period, exceed: years, and PGA in g, to read off the mean hazard curve.
        law: a name, a mix, a table's path, a `Law` or a function; see `attenuation.get_law`.
        delta, upper, gamma: the error's half-width and the highest bound, in lg cm/s², and the
            half-width of the slope's prior. The defaults are the paper's.
        largest, threshold: each site keeps its 30 `largest` values, or those above `threshold`.
        smooth: the standard deviation, in km, of a Gaussian kernel for grids.
        scheduler: a Dask client, or the address of a scheduler.
        checkpoint, resume: a folder that keeps finished blocks, and whether to go on from it.
        progress: draw a progress bar on a terminal.

    >>> import hazmap
    >>> catalog = hazmap.simulate_catalog()
    >>> result = hazmap.pga(catalog, (catalog.longitude[0], catalog.latitude[0]), years=[30, 50])
    >>> bool(result["pga_30y_q90"][0] < result["pga_50y_q90"][0])
    True
    """
    forecast = Forecast.of(keywords).among(KINDS)
    selection, where = EventOptions.of(keywords), PlaceOptions.of(keywords)
    with recording() as messages:
        # A mistake in the place should not wait for the catalog.
        is_named = place is not None or where.names_a_place
        points = common.points_for(None, place, where) if is_named else None
        catalog = common.read_catalogs(catalog, keywords)
        with stage("selecting and declustering"):
            events = prepare_events(catalog, selection, completeness_floor=COMPLETENESS_FLOOR)
        if points is None:
            points = common.points_for(events, place, where)
        return PgaMethod(points, keywords)(events, forecast, messages)


class PgaMethod:
    """The job once its places are known; see `Method` and `Backtested`."""

    KINDS: ClassVar[tuple[str, ...]] = KINDS
    COMPLETENESS_FLOOR: ClassVar[float | None] = COMPLETENESS_FLOOR
    OUTCOME: ClassVar[Outcome] = Outcome(
        stem="pga",
        later=LATER,
        event=EVENT,
        past=replace(OBSERVED, title="Largest PGA computed from the earlier events"),
        notable=0.1,  # It starts to damage weak buildings.
        caveat="This tests the statistics, not the attenuation law: the later PGA is computed with "
        "the same law, not recorded.",
        without_event="no later event gave 0.1 cm/s², under which the laws mean nothing. That "
        "floor is taken as the outcome there.",
    )

    def __init__(self, points: Grid | Sites, keywords: Mapping[str, Any]) -> None:
        if keywords.get("law") is None and isinstance(points, Grid):
            keywords = {**keywords, "law": points.law or None}
        self.points, self.model = points, PgaModel.of(keywords)
        self.running, self.smooth = Running.of(keywords), Smoothing.of(keywords).smooth or None

    def __call__(self, events: Events, forecast: Forecast, messages: Messages) -> Result:
        points, model, width = self.points, self.model, self.smooth
        if "scattered" in forecast.values and not model.law.scatter:
            raise HazmapError(
                f"Scattered values need the scatter of the law {model.law.name!r}. Give its table "
                "a column 'sigma' in lg units, or in Python pass Law(function, scatter=...)."
            )
        note(f"Attenuation law: {model.law.name}.")
        diagnostics.check_magnitudes(events, model.law)
        settings = {**model.settings, **asdict(forecast), "smooth": width}
        basis = common.identity("pga", events, points, settings, model.law.sources)
        with stage("tabulating the law"), on_device(self.running):
            task = PgaTask.build(events, model, forecast, len(points))
        # A function's name does not say what it computes.
        key = common.fingerprint(basis, events, points) | {"law's values": task.pruner.checksum()}
        store = self._computed(task, key)
        noun = "cell" if isinstance(points, Grid) else "site"
        common.summarize_status(store, len(points), noun, model.min_events)
        diagnostics.check_reach(store, len(points), noun, forecast)
        subtitle = f"{common.catalog_in_words(events)} · {model.law.name}"
        subtitle += f" · smoothed over {width:g} km" if width else ""
        record = common.provenance(basis, events.catalog, messages, subtitle)
        return Result(points, result_columns(forecast), store, record, common.epicentres(events))

    def outcome(self, later: Catalog) -> Store:
        with on_device(self.running):
            task = StrongestTask.build(later, self.model.law)
        return run_task(task, self.points, self.running.without_checkpoint(), {})

    def _computed(self, task: PgaTask, key: dict[str, Any]) -> Store:
        if not self.smooth:
            return run_task(task, self.points, self.running, key)
        if not isinstance(self.points, Grid):
            raise HazmapError("--smooth needs a grid. Leave it out for sites.")
        from hazmap._engine.smoothing import smoothed, with_margin

        margin = with_margin(self.points, self.smooth)
        rough = run_task(task, margin, self.running, key)
        with stage("smoothing"):
            return smoothed(rough, margin, task.columns)
