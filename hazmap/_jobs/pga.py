"""Peak ground acceleration at sites and on grids."""

from dataclasses import asdict
from pathlib import Path
from typing import Any, Unpack

from hazmap import _checks
from hazmap._catalog.prepare import EventOptions, Events, prepare_events
from hazmap._catalog.reading.read import read_catalog
from hazmap._checks import Names, Numbers
from hazmap._columns import Store
from hazmap._engine.devices import on_device
from hazmap._engine.progress import stage
from hazmap._engine.run import run_task
from hazmap._engine.task import Running
from hazmap._forecast import Forecast
from hazmap._jobs import common
from hazmap._messages import HazmapError, Messages, note, recording
from hazmap._output.result import Result
from hazmap._pga import diagnostics
from hazmap._pga.columns import KINDS, result_columns
from hazmap._pga.model import DEFAULT_LAW, PgaModel
from hazmap._pga.task import PgaTask
from hazmap._places.grid import Grid
from hazmap._places.resolve import PlaceKeywords, resolve_place
from hazmap._places.sites import Sites
from hazmap.attenuation._resolve import LawLike

# Smaller events add nothing to the hazard, and would crowd out those that do.
COMPLETENESS_FLOOR = 4.0


def pga(
    catalog: Any,
    place: Any = None,
    *,
    years: Numbers = 50,
    level: Numbers = 0.9,
    values: Names = "apparent",
    return_period: Numbers | None = None,
    exceed: Numbers | None = None,
    law: LawLike | None = None,
    delta: float = 0.75,
    upper: float = 3.5,
    gamma: float = 0.5,
    largest: int | None = None,
    threshold: float | None = None,
    location_error: float | None = None,
    min_events: int = 10,
    smooth: float | None = None,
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
    scheduler: Any = None,
    checkpoint: str | Path | None = None,
    resume: bool = False,
    progress: bool = False,
    **where: Unpack[PlaceKeywords],
) -> Result:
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
    forecast = Forecast.checked(years, level, values, return_period, exceed, kinds=KINDS)
    selection = EventOptions(since, until, min_mag, completeness, max_depth, decluster, foreshocks)
    running = Running(device, scheduler, checkpoint, resume, progress)
    with recording() as messages:
        # A mistake in the place should not wait for the catalog.
        points = points_for(None, place, where) if names_a_place(place, where) else None
        with stage("reading the catalog"):
            catalog = read_catalog(catalog, columns=columns, date_format=date_format)
        with stage("selecting and declustering"):
            events = prepare_events(catalog, selection, completeness_floor=COMPLETENESS_FLOOR)
        if points is None:
            points = points_for(events, place, where)
        model = PgaModel.checked(
            usual_law(points) if law is None else law,
            delta, upper, gamma, largest, threshold, location_error, min_events,
        )  # fmt: skip
        return pga_from_events(events, points, model, forecast, running, messages, smooth)


def names_a_place(place: Any, where: PlaceKeywords) -> bool:
    """False where the grid is to be laid over the events."""
    return place is not None or any(
        value is not None for name, value in where.items() if name not in ("cell", "crs")
    )


def points_for(events: Events | None, place: Any, where: PlaceKeywords) -> Grid | Sites:
    """The grid or sites that the user named, or a grid over the events."""
    cover = None if events is None else (events.catalog.longitude, events.catalog.latitude)
    points = resolve_place(place, cover=cover, **where)
    if not isinstance(points, Grid | Sites):
        raise HazmapError("PGA is computed at points, not in zones. Use the polygons as --clip.")
    return points


def usual_law(points: Grid | Sites) -> str:
    return (points.law if isinstance(points, Grid) else None) or DEFAULT_LAW


def pga_from_events(
    events: Events,
    points: Grid | Sites,
    model: PgaModel,
    forecast: Forecast,
    running: Running,
    messages: Messages,
    smooth: float | None = None,
) -> Result:
    """The job, once its options are checked. `messages` is the caller's open recording."""
    if "scattered" in forecast.values and not model.law.scatter:
        raise HazmapError(
            f"Scattered values need the scatter of the law {model.law.name!r}. Give its table a "
            "column 'sigma' in lg units, or in Python pass Law(function, scatter=...)."
        )
    width = 0.0 if smooth is None else _checks.number("--smooth", smooth, 0, 1000)
    note(f"Attenuation law: {model.law.name}.")
    diagnostics.check_magnitudes(events, model.law)
    settings = {**model.settings, **asdict(forecast), "smooth": width or None}
    basis = common.identity("pga", events, points, settings, model.law.sources)
    with stage("tabulating the law"), on_device(running):
        task = PgaTask.build(events, model, forecast, len(points))
    # A function's name does not say what it computes.
    key = common.fingerprint(basis, events, points) | {"law's values": task.pruner.checksum()}
    store = _computed(task, points, running, key, width)
    noun = "cell" if isinstance(points, Grid) else "site"
    common.summarize_status(store, len(points), noun, model.min_events)
    diagnostics.check_reach(store, len(points), noun, forecast)
    subtitle = f"{common.catalog_in_words(events)} · {model.law.name}"
    subtitle += f" · smoothed over {width:g} km" if width else ""
    record = common.provenance(basis, events.catalog, messages, subtitle)
    return Result(points, result_columns(forecast), store, record, common.epicentres(events))


def _computed(
    task: PgaTask, points: Grid | Sites, running: Running, key: dict[str, Any], width: float
) -> Store:
    if not width:
        return run_task(task, points, running, key)
    if not isinstance(points, Grid):
        raise HazmapError("--smooth needs a grid. Leave it out for sites.")
    from hazmap._engine.smoothing import smoothed, with_margin

    margin = with_margin(points, width)
    rough = run_task(task, margin, running, key)
    with stage("smoothing"):
        return smoothed(rough, margin, task.columns)
