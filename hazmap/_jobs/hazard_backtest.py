"""`verify --model hazard`; see `Backtesting`. Forecast and outcome both use medians alone."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from hazmap._catalog.catalog import Catalog
from hazmap._catalog.prepare import Events
from hazmap._columns import STATUS, VS30, Store
from hazmap._engine.devices import on_device
from hazmap._engine.options import Running
from hazmap._engine.run import run_task
from hazmap._forecast import Forecast
from hazmap._hazard.options import MAX_DEPTH, HazardOptions, SourceOptions
from hazmap._hazard.shaking import Shaking, read_mixes
from hazmap._hazard.soil import soil_nodes
from hazmap._jobs import common
from hazmap._jobs.hazard import hazard_from_model
from hazmap._jobs.pga import PgaMethod
from hazmap._jobs.source_model import from_events
from hazmap._messages import Messages, note
from hazmap._method import Outcome
from hazmap._output.result import Result
from hazmap._pga.model import FLOOR
from hazmap._pga.strongest import LATER
from hazmap._places.grid import Grid
from hazmap._places.options import PlaceOptions
from hazmap._places.sites import Sites
from hazmap._places.vs30 import resolve_vs30
from hazmap._places.zones import Zones
from hazmap._seismicity import layers
from hazmap._seismicity.regions import REGIONS, tectonic_regions
from hazmap._verify.medians import MedianTask, law_of, median_of
from hazmap.attenuation import Law
from hazmap.attenuation._law import LG_G

KINDS = ("apparent",)
COMPLETENESS_FLOOR = layers.COMPLETENESS_FLOOR
_FLOOR_G = np.float32(10 ** (FLOOR - LG_G))
_PAST = PgaMethod.OUTCOME.past


def defaults(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """A law knows no depth, so with one the events are those that `pga` takes."""
    return {} if _sole_law(read_mixes(keywords.get("gmm"))) else {"max_depth": MAX_DEPTH}


def method_for(earlier: Events, place: Any, keywords: Mapping[str, Any]) -> "HazardMedians":
    where = replace(PlaceOptions.of(keywords), zones=None)
    return HazardMedians(common.points_for(earlier, place, where), keywords)


def _sole_law(chosen: Mapping[str, Any]) -> Law | None:
    return law_of(chosen[""]) if chosen.keys() == {""} else None


class HazardMedians:
    """The hazard integral without scatter; see `Backtested` and `Rivalled`."""

    KINDS: ClassVar[tuple[str, ...]] = KINDS
    COMPLETENESS_FLOOR: ClassVar[float | None] = COMPLETENESS_FLOOR
    OUTCOME: ClassVar[Outcome] = replace(
        PgaMethod.OUTCOME,
        caveat="This tests the source model, not the ground-motion models: forecast and later PGA "
        "are both their medians, not records.",
        without_event="no later event within reach gave 0.1 cm/s², under which the models mean "
        "nothing. That floor is taken as the outcome there.",
    )

    def __init__(self, points: Grid | Sites, keywords: Mapping[str, Any]) -> None:
        self.points, self.running = points, Running.of(keywords)
        self.model, self.seismicity = HazardOptions.of(keywords), SourceOptions.of(keywords)
        zones = keywords.get("zones")
        self.zones = None if zones is None else Zones(zones, crs=keywords.get("crs"))
        chosen = read_mixes(self.model.gmm)
        # A later event may be the first of its tectonic region.
        self.shaking = Shaking.choose(REGIONS, chosen, truncation=0)
        law, folder = _sole_law(chosen), self.running.checkpoint
        own = {"law": law, "checkpoint": folder and Path(folder) / "pga"}
        self.rival = PgaMethod(points, self.running.as_keywords() | own)
        self.shares_outcome = law is not None

    def __call__(self, events: Events, forecast: Forecast, messages: Messages) -> Result:
        seismicity = self.seismicity
        if seismicity.hazard_min_mag is None:
            lowest = float(np.clip(layers.layers_of(events)[0].start, 2, 7))
            note(f"The integral starts at M {lowest:.3g}, as the later events do.")
            seismicity = replace(seismicity, hazard_min_mag=lowest)
        model = from_events(events, seismicity, self.zones)
        medians = {region: median_of(self.shaking.mixes[region]) for region in model.regions}
        options = replace(self.model, gmm=medians, truncation=0)
        fitted = hazard_from_model(
            model, self.points, options, forecast, self.running, messages
        )._contents
        quantiles = [replace(c, values=KINDS[0]) for c in fitted.columns if c.level is not None]
        past = self.outcome(events.catalog[events.weight > 0])
        store = _Forecasts(fitted.store, frozenset(c.name for c in quantiles), past)
        columns = (*quantiles, _PAST, VS30, STATUS)
        return Result(self.points, columns, store, fitted.provenance, fitted.epicentres)

    def outcome(self, later: Catalog) -> Store:
        if self.seismicity.region == "auto":
            regions = tectonic_regions(later.longitude, later.latitude, later.depth)
        else:
            regions = np.full(len(later), REGIONS.index(self.seismicity.region))
        vs30, models = resolve_vs30(self.model.vs30, self.points), self.shaking.models
        soils = vs30.distinct if any(model.uses_vs30 for model in models) else vs30.range[:1]
        if soils is None:
            soils = soil_nodes((step for each in models for step in each.vs30_steps), *vs30.range)
        with on_device(self.running):
            task = MedianTask.build(later, regions, self.shaking, soils)
        running = self.running.without_checkpoint()
        return run_task(task, self.points, running, {}, vs30=vs30.for_engine)


@dataclass(frozen=True)
class _Forecasts:
    """The quantiles, held to the floor that the outcome has, and the earlier events' largest."""

    fitted: Store
    quantiles: frozenset[str]
    past: Store

    def read(self, name: str, start: int, stop: int) -> NDArray[Any]:
        if name == _PAST.name:
            return self.past.read(LATER.name, start, stop)
        values = self.fitted.read(name, start, stop)
        return np.maximum(values, _FLOOR_G) if name in self.quantiles else values
