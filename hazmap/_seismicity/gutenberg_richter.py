"""The Gutenberg-Richter law of a set of mainshocks, fitted on the host, with no JAX."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hazmap._catalog.prepare import Events
from hazmap._catalog.rounding import TOLERANCE, rounding_step, unrounded_threshold
from hazmap._messages import warn
from hazmap._numerics.slope import HIGHEST_SLOPE, LOWEST_SLOPE, likeliest_slope

FEWEST_EVENTS = 10
LN10 = math.log(10)
# How far the b of a place is expected to lie from the whole catalog's.
SHRINKAGE_SD = 0.15
# The slope is fitted again from so far above the threshold, if so many events are there.
_RISES, _ENOUGH_EVENTS = (1.0, 1.5), 50
# A change of slope is told when it both matters and is no accident.
_LEAST_CHANGE, _LEAST_DEVIATIONS = 0.15, 3


@dataclass(frozen=True)
class GutenbergRichter:
    """A law truncated at the largest magnitude.

    Attributes:
        count: the mainshocks that it was fitted to.
        rate: mainshocks a year from the lowest threshold up.
        step: the rounding of the magnitudes, 0 for none.
        lowest, largest: the ends of the law; `lowest` is half a step under the threshold.
        spread: the largest magnitude less the smallest.
    """

    b: float
    b_sd: float
    count: int
    rate: float
    step: float
    lowest: float
    largest: float
    spread: float

    @property
    def is_meaningful(self) -> bool:
        """False if the events are too few, or their magnitudes do not fall off."""
        inside = LOWEST_SLOPE * 1.001 < self.b * LN10 < HIGHEST_SLOPE * 0.999
        return self.count >= FEWEST_EVENTS and self.spread >= 0.01 and inside

    def rate_above(self, magnitudes: ArrayLike) -> NDArray[np.float64]:
        """Mainshocks a year above unrounded magnitudes."""
        beyond = 10 ** (-self.b * (self.largest - self.lowest))
        tail = 10 ** (-self.b * (np.asarray(magnitudes) - self.lowest))
        return self.rate * (tail - beyond) / (1 - beyond)


def fit_gutenberg_richter(
    magnitudes: NDArray[np.float64],
    thresholds: ArrayLike,
    spans: ArrayLike,
    *,
    step: float = 0.0,
    shrink_to: float | None = None,
) -> GutenbergRichter:
    """The likeliest law of one or more magnitudes, pooled from the parts of a catalog.

    `thresholds`, unrounded, and `spans`, in years, have one entry a part. `shrink_to` is the b
    of the whole catalog, where that of a zone is to be shrunk toward it.
    """
    lowest = float(np.min(thresholds))
    x, offsets = magnitudes - lowest, np.atleast_1d(thresholds) - lowest
    prior = None if shrink_to is None else (shrink_to * LN10, SHRINKAGE_SD * LN10)
    beta, sd = likeliest_slope(np, len(x), x.mean(), x.max(), offsets, np.atleast_1d(spans), prior)
    above = np.exp(-beta * offsets) * -np.expm1(-beta * np.maximum(x.max() - offsets, 0))
    years = float(np.sum(spans * above) / above.max()) if above.any() else float(np.sum(spans))
    b, b_sd, largest = float(beta) / LN10, float(sd) / LN10, float(magnitudes.max())
    return GutenbergRichter(b, b_sd, len(x), len(x) / years, step, lowest, largest, np.ptp(x))


def catalog_law(
    events: Events, step: float | None = None, rise: float = 0.0
) -> GutenbergRichter | None:
    """The law of the mainshocks that count, from `rise` above the lowest threshold; None if none.

    The rounding `step` is detected unless given.
    """
    magnitudes = events.catalog.magnitude[events.mainshock & (events.weight > 0)]
    if not len(magnitudes):
        return None
    step = rounding_step(magnitudes) if step is None else step
    parts = events.completeness.complete_parts
    thresholds = np.array([unrounded_threshold(part.min_mag, step, magnitudes) for part in parts])
    if rise:
        thresholds = np.maximum(thresholds, thresholds.min() + rise)
        magnitudes = magnitudes[magnitudes >= thresholds.min() - TOLERANCE]
    spans = [part.years for part in parts]
    return (
        fit_gutenberg_richter(magnitudes, thresholds, spans, step=step) if len(magnitudes) else None
    )


def checked_catalog_law(events: Events, step: float | None = None) -> GutenbergRichter | None:
    """`catalog_law`, with a warning if the larger events clearly have another slope."""
    whole, lowest = catalog_law(events, step), events.completeness.lowest
    for rise in _RISES:
        upper, higher = catalog_law(events, step, rise), lowest + rise
        if whole is None or upper is None or upper.count < _ENOUGH_EVENTS:
            break
        if abs(upper.b - whole.b) > max(_LEAST_CHANGE, _LEAST_DEVIATIONS * upper.b_sd):
            effect = "too sharp and too low" if whole.b < upper.b else "too high"
            warn(
                f"The magnitudes do not follow one slope: b is {whole.b:.2f} from M {lowest:g}, "
                f"but {upper.b:.2f} ± {upper.b_sd:.2f} from M {higher:g}. Small events may be "
                f"missing, or on another scale, and M_max may come out {effect}. To fit the larger "
                f"ones, use --min-mag {higher:g} --completeness auto."
            )
            break
    return whole
