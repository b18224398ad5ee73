"""`verify --model mmax`; see `Backtesting`."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from hazmap._catalog.catalog import Catalog
from hazmap._catalog.prepare import Events
from hazmap._columns import STATUS, MemoryStore, Status, Store
from hazmap._engine.run import run_task
from hazmap._forecast import Forecast
from hazmap._jobs.mmax import MmaxMethod, choice_of
from hazmap._messages import Messages, note
from hazmap._method import Outcome
from hazmap._mmax.choice import PREDICTIVE
from hazmap._mmax.columns import KNOWN, N_EVENTS
from hazmap._mmax.later import EVENT, LATER, LargestLater
from hazmap._output.result import Result
from hazmap._places.options import PlaceOptions
from hazmap._places.resolve import resolve_place
from hazmap._places.zones import Zones

KINDS = ("apparent",)
COMPLETENESS_FLOOR = MmaxMethod.COMPLETENESS_FLOOR


def method_for(earlier: Events, place: Any, keywords: Mapping[str, Any]) -> "MmaxForecasts":
    cover = earlier.catalog.longitude, earlier.catalog.latitude
    places = resolve_place(place, cover=cover, **PlaceOptions.of(keywords).as_keywords())
    return MmaxForecasts(places, keywords, choice_of(keywords))


class MmaxForecasts(MmaxMethod):
    """Every method at the places that have enough events for all; see `Backtested`."""

    OUTCOME: ClassVar[Outcome] = Outcome(
        stem="mag",
        later=LATER,
        event=EVENT,
        past=replace(KNOWN, title="Largest earlier magnitude"),
        notable=6.5,
        caveat="A few decades can show that an M_max is too low, but never that it is right.",
        without_event="no later earthquake came, so the scores leave them out.",
    )

    def __call__(self, events: Events, forecast: Forecast, messages: Messages) -> Result:
        found = super().__call__(events, forecast, messages)._contents
        own = frozenset(column.name for column in found.columns if column.method == PREDICTIVE)
        if own:
            note(
                f"Like the other methods, predictive is scored only where {self.model.min_events} "
                "earlier mainshocks count; --min-events changes that."
            )
        store = _WhereFitted(found.store, own, self.model.min_events)
        return Result(found.place, found.columns, store, found.provenance, found.epicentres)

    def outcome(self, later: Catalog) -> Store:
        assert self.place is not None
        if isinstance(self.place, Zones):
            return MemoryStore(LargestLater.of(later, None).in_zones(later, self.place))
        task = LargestLater.of(later, self._reach_of(self.place))
        return run_task(task, self.place, self.running.without_checkpoint(), {})


@dataclass(frozen=True)
class _WhereFitted:
    """A quiet place is scored only if an event came, which would count against its quantile."""

    store: Store
    masked: frozenset[str]
    min_events: int

    def read(self, name: str, start: int, stop: int) -> NDArray[Any]:
        values = self.store.read(name, start, stop)
        if name == STATUS.name:
            few = self.store.read(N_EVENTS.name, start, stop) < self.min_events
            return np.where(few, np.float32(Status.FEW_EVENTS), values)
        if name not in self.masked:
            return values
        valued = np.isin(self.read(STATUS.name, start, stop), (Status.OK, Status.FAR))
        return np.where(valued, values, np.nan)
