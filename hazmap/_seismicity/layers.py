"""A catalog's mainshocks in layers of magnitude, each with a Gutenberg-Richter law of its own.

Small earthquakes draw the detail, and large ones remember the places that are quiet now.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hazmap._catalog.prepare import Events
from hazmap._catalog.rounding import reaches, rounding_step, unrounded_threshold
from hazmap._numerics.slope import likeliest_slope
from hazmap._seismicity.gutenberg_richter import LN10
from hazmap._seismicity.sources import Floats

# An estimated completeness goes no lower: smaller events are often on another scale.
COMPLETENESS_FLOOR = 4.0
_RISES = (0, 1, 2)
_FEWEST_EVENTS = 50
_PRIOR_B, _PRIOR_SD = 1.0, 0.2
# For the fit of b, the law ends this far above the largest magnitude.
_ROOM = 0.5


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
    """From the lowest threshold, and from one and two units above it where events are enough."""
    magnitude = events.catalog.magnitude
    counts = events.mainshock & (events.weight > 0)
    step, parts = rounding_step(magnitude[counts]), events.completeness.complete_parts
    thresholds = np.array([unrounded_threshold(p.min_mag, step, magnitude[counts]) for p in parts])
    years = np.array([part.years for part in parts])
    layers: list[Layer] = []
    for rise in _RISES:
        rows = np.flatnonzero(counts & reaches(magnitude, events.completeness.lowest + rise))
        if layers and len(rows) < _FEWEST_EVENTS:
            break
        start = float(thresholds.min() + rise)
        starts, above = np.maximum(thresholds, start), magnitude[rows] - start
        sums = len(rows), above.mean(), above.max() + _ROOM
        prior = _PRIOR_B * LN10, _PRIOR_SD * LN10
        beta, sd = likeliest_slope(np, *sums, starts - start, years, prior)
        layers.append(Layer(rows, start, float(beta) / LN10, float(sd) / LN10, starts, years))
    return layers


def layer_weights(layers: list[Layer], magnitudes: Floats) -> Floats:
    """Each layer's share in the rate at each magnitude. It comes in over one unit."""
    weights = np.clip([magnitudes - layer.start + 0.5 for layer in layers], 0, 1)
    weights[0] = 1
    return weights / weights.sum(axis=0)
