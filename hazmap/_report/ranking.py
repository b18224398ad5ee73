"""The earthquakes behind a site's values. A map keeps only the values; a page names them."""

import functools
from dataclasses import dataclass

import jax
import numpy as np
from jax import Array
from numpy.typing import NDArray

from hazmap._catalog.catalog import Catalog
from hazmap._catalog.prepare import Events
from hazmap._pga.model import PgaModel
from hazmap._report.chart import Floats
from hazmap._sphere import chord_to_km, unit_vectors
from hazmap.attenuation import Law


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


@functools.partial(jax.jit, static_argnums=0)
def _shaking(law: Law, magnitude: Array, distance: Array) -> Array:
    return law(magnitude, distance)


class Ranker:
    """The events that count, in the order of their clusters."""

    def __init__(self, events: Events) -> None:
        rows = np.flatnonzero(events.weight > 0)
        rows = rows[np.argsort(events.cluster[rows], kind="stable")]
        self.events = events.catalog[rows]
        self._is_mainshock = events.mainshock[rows]
        self._vectors = unit_vectors(self.events.longitude, self.events.latitude)
        self._starts = np.flatnonzero(np.diff(events.cluster[rows], prepend=-1))
        self._stops = np.append(self._starts[1:], len(rows))
        self._rates = events.weight[rows][self._starts]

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
        values = np.asarray(_shaking(model.law, self.events.magnitude, distance), np.float64)
        best = np.maximum.reduceat(values, self._starts)
        least = model.lowest
        if model.largest is not None and len(best) > model.largest:
            least = max(least, np.partition(best, -model.largest)[-model.largest])
        clusters = np.flatnonzero(best >= least)
        # As on a map, of equal values the one that stands for the higher rate comes first.
        clusters = clusters[np.lexsort((-self._rates[clusters], -best[clusters]))][: model.largest]
        spans = zip(self._starts[clusters], self._stops[clusters], strict=True)
        rows = np.array([start + values[start:stop].argmax() for start, stop in spans], np.intp)
        return Kept(
            self.events[rows],
            self._is_mainshock[rows],
            distance[rows],
            values[rows],
            self._rates[clusters],
        )
