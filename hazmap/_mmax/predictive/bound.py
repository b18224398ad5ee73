"""The posterior of M_max at a place, in a few numbers."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hazmap._catalog.prepare import Events
from hazmap._mmax import columns
from hazmap._mmax.gather import Indices
from hazmap._seismicity.layers import Layer
from hazmap._seismicity.sources import Floats
from hazmap._seismicity.upper_bound import INTERFACE_FLOOR, BoundPrior, Evidence, interface_events
from hazmap._sphere import unit_vectors

# The floor sets M_max where the data leave the 0.95-quantile in this top share of the prior.
_TOP_OF_PRIOR = 0.25
_ABOVE_ANY_FLOOR = 16


class Witnesses(NamedTuple):
    """The events that bear on M_max, the largest first."""

    longitude: Floats
    latitude: Floats
    magnitude: Floats
    in_top_layer: NDArray[np.bool_]
    interface: NDArray[np.bool_]

    @classmethod
    def of(cls, events: Events, top: Layer, bounds: Floats, region: str) -> "Witnesses":
        catalog = events.catalog
        in_top = np.isin(np.arange(len(catalog)), top.rows)
        rows = np.flatnonzero(in_top | (catalog.magnitude > bounds[0] - 0.1))
        rows = rows[np.argsort(-catalog.magnitude[rows], kind="stable")]
        interface = interface_events(catalog, region)
        position = catalog.longitude[rows], catalog.latitude[rows]
        return cls(*position, catalog.magnitude[rows], in_top[rows], interface[rows])

    @property
    def vectors(self) -> Floats:
        return unit_vectors(self.longitude, self.latitude)

    def add(
        self, to: Evidence, places: Indices | slice, events: Indices, holds: NDArray[np.bool_]
    ) -> None:
        """`holds` tells which of `events`, in rising order, each of the places has."""
        first = holds.argmax(axis=1)
        largest = np.where(
            holds[np.arange(len(holds)), first], self.magnitude[events[first]], -np.inf
        )
        to.largest[places] = np.maximum(to.largest[places], largest)
        to.events[places] += holds[:, self.in_top_layer[events]].sum(axis=1)
        on_interface = holds[:, self.interface[events]].any(axis=1)
        to.floor[places] = np.where(on_interface, INTERFACE_FLOOR, to.floor[places])


@dataclass(frozen=True, eq=False)
class Bound:
    prior: BoundPrior
    top: Layer
    bounds: Floats

    def __call__(self, evidence: Evidence) -> dict[str, Floats]:
        """Neighbours mostly know the same events, and then share one posterior."""
        rows = np.array(evidence)
        opens = np.append(True, (rows[:, 1:] != rows[:, :-1]).any(axis=0))
        largest, count, floor = np.maximum(rows[:, opens], 0)
        keys = largest + 1j * (_ABOVE_ANY_FLOOR * count + floor)
        _, first, of_run = np.unique(keys, return_index=True, return_inverse=True)
        distinct = Evidence(*(each[opens][first] for each in evidence))
        own = of_run[np.cumsum(opens) - 1]
        return {name: values[own] for name, values in self._summary(distinct).items()}

    def _summary(self, evidence: Evidence) -> dict[str, Floats]:
        bounds, (largest, count, floor) = self.bounds, evidence
        missing = np.outer(count, self.top.missing(bounds))
        weights = self.prior.posterior(bounds, largest, missing, floor)
        low, high = self.prior.ends(largest, floor)
        # Each weight lies evenly on the part of its step that the prior covers.
        half = (bounds[1] - bounds[0]) / 2
        start, end = (np.clip(bounds + s, low[:, None], high[:, None]) for s in (-half, half))
        middle, width = (start + end) / 2, end - start
        mean = (weights * middle).sum(axis=1)
        variance = (weights * ((middle - mean[:, None]) ** 2 + width**2 / 12)).sum(axis=1)
        before = np.cumsum(weights, axis=1) - weights
        taken = np.clip((columns.UPPER_LEVEL - before) / np.maximum(weights, 1e-300), 0, 1)
        upper = low + (taken * width).sum(axis=1)
        from_prior = self.prior.rests_on_floor(largest, floor)
        from_prior &= upper > high - _TOP_OF_PRIOR * (high - low)
        found = mean, np.sqrt(variance), upper, from_prior
        return {c.name: v.astype(np.float32) for c, v in zip(columns.BOUND, found, strict=True)}
