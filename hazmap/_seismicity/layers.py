"""A catalog's mainshocks in layers of magnitude, each with a Gutenberg-Richter law of its own.

Small earthquakes draw the detail, and large ones remember the places that are quiet now.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hazmap._catalog.prepare import Events
from hazmap._catalog.rounding import lower_edge, reaches, rounding_step
from hazmap._seismicity.sources import Floats

X = dict(rises=(0, 1, 2), fewest=50, prior=0.2, rank=2, hmin=10, hmax=600, ramp=0.5)
COMPLETENESS_FLOOR = 4.0
_SLOPES = np.arange(0.1, 4, 0.002)


@dataclass(frozen=True, eq=False)
class Layer:
    """The mainshocks that count and reach a threshold.

    Attributes:
        rows: their indices in the events' catalog.
        start: the unrounded magnitude that the threshold stands for.
        starts, years: the same for each complete part, and how long it lasts.
    """

    rows: NDArray[np.intp]
    start: float
    b: float
    b_sd: float
    starts: Floats
    years: Floats

    def share_above(self, magnitudes: ArrayLike) -> Floats:
        """By the law with no bound; over 1 below the threshold."""
        return 10 ** (-self.b * (np.asarray(magnitudes) - self.start))

    @property
    def exposure(self) -> float:
        """The years for which one event stands."""
        return float(self.years @ self.share_above(self.starts))

    def missing(self, bounds: Floats) -> Floats:
        """For each event of the layer, how many above each bound the record should hold."""
        seen = self.share_above(np.maximum(self.starts, bounds[:, None])) @ self.years
        return seen / self.exposure


def layers_of(events: Events) -> list[Layer]:
    magnitude = events.catalog.magnitude
    counts = events.mainshock & (events.weight > 0)
    step = rounding_step(magnitude[counts])
    parts = events.completeness.complete_parts
    years = np.array([part.years for part in parts])
    layers: list[Layer] = []
    for rise in X["rises"]:
        threshold = events.completeness.lowest + rise
        rows = np.flatnonzero(counts & reaches(magnitude, threshold))
        if layers and len(rows) < X["fewest"]:
            break
        starts = np.array([lower_edge(max(part.min_mag, threshold), step) for part in parts])
        b, b_sd = _fit(magnitude[rows], starts, years)
        layers.append(Layer(rows, float(starts.min()), b, b_sd, starts, years))
    return layers


def _fit(magnitude, starts, years, centre=1.0, sd=None):
    sd = sd or X["prior"]
    top, low = magnitude.max() + 0.5, starts.min()
    tail = lambda m: 10 ** -np.outer(_SLOPES, np.minimum(m, top) - low)
    exposure = (tail(starts) - tail([top])) @ years
    ll = len(magnitude) * (
        np.log(_SLOPES / exposure) - math.log(10) * _SLOPES * (magnitude.mean() - low)
    )
    ll -= ((_SLOPES - centre) / sd) ** 2 / 2
    best = int(np.clip(ll.argmax(), 1, len(ll) - 2))
    return float(_SLOPES[best]), float((-np.diff(ll, 2)[best - 1] / 0.002**2) ** -0.5)


def layer_weights(layers: list[Layer], magnitudes: Floats) -> Floats:
    """Each layer's share in the rate at each magnitude. It comes in around its threshold."""
    weights = np.clip([(magnitudes - layer.start) / X["ramp"] + 0.5 for layer in layers], 0, 1)
    weights[0] = 1
    return weights / weights.sum(axis=0)
