"""The b of the whole catalog, and whether one slope holds for small and large events."""

from dataclasses import replace

import numpy as np

from hazmap._forecast import Forecast
from hazmap._mmax import gather
from hazmap._mmax.estimate import Estimator
from hazmap._mmax.mainshocks import UNCOUNTED, Mainshocks
from hazmap._mmax.model import MmaxModel
from hazmap._mmax.samples import samples_of
from hazmap._seismicity.slope_change import ENOUGH_EVENTS, Slope, warn_of_slope_change


def checked_catalog_slope(
    shocks: Mainshocks, model: MmaxModel, forecast: Forecast, budget: int
) -> float:
    """The b of all mainshocks in complete parts, with a warning if larger ones have another."""

    def fitted(chosen: Mainshocks) -> tuple[float, float]:
        (everything,) = gather.listed([np.arange(len(chosen))])
        estimator = Estimator.of(chosen, replace(model, b_sd=None, bootstrap=0), forecast, None)
        found = estimator(samples_of(everything, chosen, 0, False), budget, ())
        return float(found["b"][0]), float(found["b_sd"][0])

    def slope_from(threshold: float) -> Slope | None:
        higher = _from(shocks, shocks.parts.thresholds.min() + threshold - shocks.min_mag)
        count = int(np.count_nonzero(higher.part >= 0))
        return Slope(*fitted(higher), count) if count >= ENOUGH_EVENTS else None

    b, _ = fitted(shocks)
    warn_of_slope_change(b, shocks.min_mag, slope_from)
    return b


def _from(shocks: Mainshocks, threshold: float) -> Mainshocks:
    parts = shocks.parts._replace(thresholds=np.maximum(shocks.parts.thresholds, threshold))
    part = np.where(shocks.magnitude >= threshold, shocks.part, UNCOUNTED)
    return replace(shocks, parts=parts, part=part)
