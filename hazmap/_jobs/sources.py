"""The source model that `hazard` builds from a catalog, as maps and as NRML."""

import math
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from hazmap._columns import MemoryStore, Store
from hazmap._engine.options import Running
from hazmap._engine.progress import stage
from hazmap._engine.run import run_task
from hazmap._hazard.options import SourceOptions
from hazmap._jobs import common
from hazmap._jobs.keywords import SOURCES
from hazmap._jobs.source_model import source_model_for
from hazmap._messages import HazmapError, counted, note, recording, warn
from hazmap._output.result import Result
from hazmap._output.sources_result import SourcesResult
from hazmap._places.grid import Grid
from hazmap._places.options import PlaceOptions
from hazmap._places.resolve import Place, resolve_place
from hazmap._places.sites import Sites
from hazmap._seismicity.mesh import COVERED_KM, FINEST_KM, as_points
from hazmap._seismicity.model import SourceModel
from hazmap._seismicity.nrml.write import write_source_model
from hazmap._seismicity.rate_map import RateTask, SmoothedValues, ZonedValues, rate_columns
from hazmap._seismicity.sources import Floats, PointSources, SeismicSource
from hazmap._sphere import chord_to_km, degrees_of, unit_vectors
from hazmap._version import __version__

# About 100 MB of NRML.
_MOST_POINTS = 300_000
_SAMPLES_A_SIDE = 200


@SOURCES.taken_by
def sources(catalog: Any, place: Any = None, **keywords: Any) -> Result:
    """The source model that `hazard` builds from a catalog: the rate, b and M_max at each place.

    The keywords are the options of `hazmap sources`, with the same defaults. The result's
    `to_file` also takes an .xml file, for the model as NRML that OpenQuake runs.

    Args:
        catalog: a `Catalog`, or anything that `read_catalog` takes.
        place: as for `hazard`. The NRML file is made for the hazard there. By default, a grid over
            the earthquakes, or the zones themselves.
        zones: polygons, each of which gets a uniform rate, a b and an M_max.
        hazard_min_mag: the smallest magnitude that the rates count.

    >>> import hazmap
    >>> model = hazmap.sources(hazmap.simulate_catalog(b=1), (175, -41))
    >>> bool(0.9 < model["b"][0] < 1.1)
    True
    """
    lowest, running = SourceOptions.of(keywords).lowest, Running.of(keywords)
    where = replace(PlaceOptions.of(keywords), zones=None)
    if catalog is None:
        raise HazmapError("Name a catalog.")
    with recording() as messages:
        # A mistake in the place should not wait for the catalog.
        is_named = place is not None or where.names_a_place
        places: Place | None = _points(place, where) if is_named else None
        model = source_model_for(catalog, keywords)
        assert model.events is not None
        if not model.sources:
            raise HazmapError(f"No earthquake of the model reaches --hazard-min-mag {lowest:g}.")
        store: Store
        if model.zoned is not None and places is None and where.cell is None:
            places, columns = model.zoned.zones, rate_columns(lowest, by_zone=True)
            store = MemoryStore(ZonedValues.of(model.zoned, lowest).by_zone())
        else:
            if not isinstance(places, Grid | Sites):
                places = _points(None, where, cover=degrees_of(model.places()))
            task = _task(model, lowest)
            columns, store = task.columns, run_task(task, places, running, {})
            common.summarize_status(
                store, len(places), "cell" if isinstance(places, Grid) else "site"
            )
        basis = common.identity("sources", model.events, places, model.settings, model.inputs)
        record = common.provenance(basis, model.events.catalog, messages, model.label)
    values = Result(places, columns, store, record, common.epicentres(model.events))
    return SourcesResult(values, partial(_write_model, model, places))


def _points(place: Any, where: PlaceOptions, **cover: Any) -> Grid | Sites:
    points = resolve_place(place, **cover, **where.as_keywords())
    if not isinstance(points, Grid | Sites):
        raise HazmapError("Give polygons as zones=, to make them the sources, or as clip=.")
    return points


def _task(model: SourceModel, lowest: float) -> RateTask:
    if model.zoned is not None:
        return RateTask(rate_columns(lowest), ZonedValues.of(model.zoned, lowest), model.places())
    assert model.smoothed is not None
    return RateTask(rate_columns(lowest), SmoothedValues.of(model.smoothed, lowest), model.places())


def _write_model(model: SourceModel, place: Place, path: Path) -> None:
    name = f"hazmap {__version__}: {model.label}"
    spread = [s for s in model.sources if isinstance(s, PointSources) and s.widths is not None]
    written: list[SeismicSource] = [source for source in model.sources if source not in spread]
    if spread:
        assert isinstance(place, Grid | Sites)
        with stage("laying the rates on points"):
            points, spacing = as_points(spread, *_samples(place), _MOST_POINTS)
        written += points
        made_for = str(place) if isinstance(place, Grid) else counted(len(place), "site")
        name += f" · for {made_for}"
        note(
            f"{path.name}: {sum(len(each.rates) for each in points):,} point sources, from "
            f"{spacing:g} km apart to sparser ones {COVERED_KM:,g} km away. Use it only for the "
            f"place that it was made for: {made_for}."
        )
        if spacing > FINEST_KM:
            warn(
                f"To hold {path.name} to {_MOST_POINTS:,} points, they lie {spacing:g} km apart, "
                f"not {FINEST_KM:g}. Hazard from it will be too high near them and too low "
                "between. Write a file for each smaller part of the place."
            )
    write_source_model(written, path, name)


def _samples(place: Grid | Sites) -> tuple[Floats, float]:
    """Unit vectors, and a distance in km within which every part of the place has one."""
    if isinstance(place, Sites):
        return unit_vectors(place.longitude, place.latitude), 0.0
    picks = (slice(None, None, math.ceil(count / _SAMPLES_A_SIDE)) for count in place.shape)
    vectors = unit_vectors(*place.centres(*picks, clip=False))
    steps = [np.linalg.norm(np.diff(vectors, axis=axis), axis=-1) for axis in (0, 1)]
    gap = math.hypot(*(np.fmax.reduce(step, axis=None, initial=0) for step in steps))
    return vectors[np.isfinite(vectors).all(axis=-1)], float(chord_to_km(gap))
