"""The earthquakes behind a site's values. A map keeps only the values; a page names them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hazmap._catalog.catalog import Catalog
from hazmap._catalog.prepare import Events
from hazmap._pga.counted import CountedEvents
from hazmap._pga.model import PgaModel
from hazmap._pga.selection import decode, keys_at
from hazmap._sphere import chord_to_km, unit_vectors

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Kept:
    """A site's values, falling: one for each cluster, in lg cm/s², with its yearly rate."""

    events: Catalog
    is_mainshock: NDArray[np.bool_]
    distance: Floats
    values: Floats
    rates: Floats

    def __len__(self) -> int:
        return len(self.values)


class Ranker:
    """Ranks by the keys of a map, one site at a time, and keeps the events."""

    def __init__(self, events: Events) -> None:
        self._counted = counted = CountedEvents.of(events)
        self.events, self._vectors = counted.catalog, counted.vectors
        self._starts = np.flatnonzero(np.diff(counted.cluster, prepend=-1))
        self._stops = np.append(self._starts[1:], len(counted.cluster))

    def distances(self, longitude: float, latitude: float) -> Floats:
        apart = self._vectors - unit_vectors(longitude, latitude)
        return chord_to_km(np.sqrt(np.einsum("ij,ij->i", apart, apart)))

    def lie_to_one_side(self, longitude: float, latitude: float) -> bool:
        """Whether a line through the point has every epicentre on one side of it."""
        east, north = (
            unit_vectors([longitude + 90, longitude], [0, latitude + 90]) @ self._vectors.T
        )
        bearings = np.sort(np.arctan2(east, north))
        return bool(np.diff(bearings, append=bearings[0] + 2 * np.pi).max() > np.pi)

    def kept(self, model: PgaModel, distance: Floats) -> Kept:
        counted = self._counted
        keys = keys_at(model.law, self.events.magnitude, distance, counted.rate_class)
        best = np.maximum.reduceat(keys, self._starts)
        clusters = np.flatnonzero(decode(best)[0] >= model.lowest)
        clusters = clusters[np.argsort(-best[clusters], kind="stable")][: model.largest]
        spans = zip(self._starts[clusters], self._stops[clusters], strict=True)
        rows = np.array([start + keys[start:stop].argmax() for start, stop in spans], np.intp)
        values, rate_class = decode(keys[rows])
        return Kept(
            self.events[rows],
            counted.is_mainshock[rows],
            distance[rows],
            values.astype(np.float64),
            counted.rates[rate_class],
        )
