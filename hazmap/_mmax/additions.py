"""What `mmax` gives beyond the methods fitted to a place's own events: `predictive`, and flags."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from hazmap._catalog.options import EventOptions
from hazmap._catalog.prepare import Events
from hazmap._columns import STATUS, Column, Status
from hazmap._forecast import Forecast
from hazmap._messages import note, warn
from hazmap._mmax import columns
from hazmap._mmax.choice import PREDICTIVE, Choice
from hazmap._mmax.estimate import Values
from hazmap._mmax.flags import Flags
from hazmap._mmax.predictive.events import above_floor, can_make_model
from hazmap._mmax.predictive.model import AtPoints, Predictive
from hazmap._mmax.task import MmaxTask
from hazmap._places.block import SiteBlock
from hazmap._places.far import is_far
from hazmap._places.grid import Grid
from hazmap._places.zones import Zones
from hazmap._seismicity.checks import FEWEST_EVENTS
from hazmap._seismicity.sources import Floats
from hazmap._sphere import unit_vectors


class Additions:
    """`predictive` is None if it was not chosen, or if the catalog makes no source model."""

    def __init__(
        self, events: Events, selection: EventOptions, choice: Choice, forecast: Forecast
    ) -> None:
        self.choice, self.flags = choice, Flags.of(events, choice.fitted)
        self.own = columns.predictive_columns(forecast) if choice.has_predictive else ()
        self.predictive = _predictive(events, selection, choice, forecast) if self.own else None
        counted = events.catalog[events.mainshock & (events.weight > 0)]
        self._epicentres = unit_vectors(counted.longitude, counted.latitude)

    @property
    def settings(self) -> dict[str, Any]:
        choice, model = self.choice, self.predictive
        if model is None:
            return {"method": choice.method}
        return asdict(choice) | {"predictive_completeness": model.events.completeness.to_text()}

    def around(self, fitted: tuple[Column, ...]) -> tuple[Column, ...]:
        """Every column. The first method's M_max stays first, and all else new goes last."""
        flags = [c for method in self.choice.fitted for c in columns.flag_columns(method)]
        if self.choice.method[0] == PREDICTIVE:
            return (*self.own, *fitted, *flags)
        return (*fitted, *self.own, *flags)

    def in_zones(self, values: Values, zones: Zones | None) -> Values:
        values = values | self.flags.in_zones(values, zones) | _blank(self.own, values)
        if self.predictive is not None:
            model = self.predictive
            values |= model.in_whole_catalog() if zones is None else model.in_zones(zones)
            if not self.choice.fitted:
                values[STATUS.name][:] = Status.OK
        return {name: each.astype(np.float32) for name, each in values.items()}

    def to_task(self, task: MmaxTask, reach: float | Grid) -> "WholeTask":
        """`reach` is the circles' radius in km, or the grid of the cells."""
        at_points = None
        if (model := self.predictive) is not None:
            at_points = (
                model.in_cells(reach) if isinstance(reach, Grid) else model.in_circles(reach)
            )
        return WholeTask(
            self.around(task.columns), task, self.flags, reach, at_points, self._epicentres
        )


@dataclass(frozen=True, eq=False)
class WholeTask:
    """The engine's task. The status is that of the fitted methods, if there are any."""

    columns: tuple[Column, ...]
    fitted: MmaxTask
    flags: Flags
    reach: float | Grid
    predictive: AtPoints | None
    epicentres: Floats

    def __call__(self, sites: SiteBlock, budget: int) -> Values:
        longitude, latitude = sites.longitude, sites.latitude
        vectors = unit_vectors(longitude, latitude)
        values = self.fitted(sites, budget, vectors)
        if self.flags.methods:
            values |= self.flags.at_points(values, longitude, latitude, self.reach)
        if self.predictive is None:
            return _blank(self.columns, values) | values
        if not self.flags.methods:
            values[STATUS.name] = np.where(is_far(vectors, self.epicentres), Status.FAR, Status.OK)
        return values | self.predictive(longitude, latitude, vectors)


def _blank(wanted: tuple[Column, ...], like: Values) -> Values:
    return dict.fromkeys((c.name for c in wanted), np.full(len(like[STATUS.name]), np.nan))


def _predictive(
    events: Events, selection: EventOptions, choice: Choice, forecast: Forecast
) -> Predictive | None:
    events = above_floor(events, selection)
    if not can_make_model(events):
        warn(
            f"predictive gives no values: its source model needs {FEWEST_EVENTS} mainshocks in "
            "the complete parts, not all of one magnitude. Use a longer or wider catalog."
        )
        return None
    predictive = Predictive(events, choice, forecast)
    note(predictive.model.in_words().replace("Sources,", "The sources of predictive,", 1))
    return predictive
