"""The Gutenberg-Richter law of a whole catalog, for its summary.

This is the fit of `estimators.fit_slope` on the host, so that a summary need not load JAX.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hazmap._catalog.prepare import Events
from hazmap._catalog.rounding import lower_edge, reaches, rounding_step
from hazmap._seismicity.slope_change import Slope, warn_of_slope_change

FEWEST_EVENTS = 10
_SLOPE_STEP = 0.001
_SLOPES = np.arange(0.1, 10, _SLOPE_STEP)


@dataclass(frozen=True)
class GutenbergRichter:
    """A law truncated at the largest magnitude.

    Attributes:
        count: the mainshocks that it was fitted to.
        rate: mainshocks a year from the lowest threshold up.
        step: the rounding of the magnitudes, 0 for none.
        lowest, largest: the ends of the law; `lowest` is half a step under the threshold.
    """

    b: float
    b_sd: float
    count: int
    rate: float
    step: float
    lowest: float
    largest: float

    def rate_above(self, magnitudes: ArrayLike) -> NDArray[np.float64]:
        """Mainshocks a year above unrounded magnitudes."""
        beyond = 10 ** (-self.b * (self.largest - self.lowest))
        tail = 10 ** (-self.b * (np.asarray(magnitudes) - self.lowest))
        return self.rate * (tail - beyond) / (1 - beyond)


def checked_recurrence(events: Events) -> GutenbergRichter | None:
    """The law of all mainshocks that count, with a warning if larger ones have another slope."""

    def slope_from(threshold: float) -> Slope | None:
        law = fit_recurrence(events, threshold)
        return None if law is None else Slope(law.b, law.b_sd, law.count)

    whole = fit_recurrence(events)
    if whole is not None:
        warn_of_slope_change(whole.b, events.completeness.lowest, slope_from)
    return whole


def fit_recurrence(events: Events, threshold: float = -math.inf) -> GutenbergRichter | None:
    """The likeliest law of the mainshocks that count and reach `threshold`.

    None if they are too few, or their magnitudes do not fall off.
    """
    magnitude = events.catalog.magnitude[events.mainshock & (events.weight > 0)]
    step, magnitude = rounding_step(magnitude), magnitude[reaches(magnitude, threshold)]
    if len(magnitude) < FEWEST_EVENTS or np.ptp(magnitude) < 0.01:
        return None
    parts, largest = events.completeness.complete_parts, float(magnitude.max())
    starts = np.minimum([lower_edge(max(p.min_mag, threshold), step) for p in parts], largest)
    lowest = float(starts.min())

    def tail(magnitudes: ArrayLike) -> NDArray[np.float64]:
        return np.exp(-np.outer(_SLOPES, np.asarray(magnitudes) - lowest))

    exposure = (tail(starts) - tail([largest])) @ [part.years for part in parts]
    # For each event, at the rate that is best for each slope.
    log_likelihood = np.log(_SLOPES / exposure) - _SLOPES * (magnitude.mean() - lowest)
    best = int(log_likelihood.argmax())
    if best in (0, len(_SLOPES) - 1):
        return None
    curvature = -np.diff(log_likelihood, 2)[best - 1] / _SLOPE_STEP**2
    return GutenbergRichter(
        b=float(_SLOPES[best]) / math.log(10),
        b_sd=1 / math.sqrt(len(magnitude) * curvature) / math.log(10),
        count=len(magnitude),
        rate=float(len(magnitude) * (1 - tail([largest])[best, 0]) / exposure[best]),
        step=step,
        lowest=lowest,
        largest=largest,
    )
