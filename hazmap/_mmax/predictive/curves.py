"""From the rates of a place to its quantiles and chances."""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np

from hazmap._forecast import Forecast
from hazmap._mmax import columns
from hazmap._mmax.choice import PREDICTIVE
from hazmap._seismicity.magnitude_bins import BIN, bin_edges
from hazmap._seismicity.smoothed import SmoothedModel
from hazmap._seismicity.sources import Floats

# It stands for a rate of 0 where a logarithm is taken.
NO_RATE = 1e-30


def rate_table(model: SmoothedModel) -> tuple[Floats, Floats]:
    """The edges of the hazard's bins, and each event's yearly rate above each: (edges, events).

    No rate lies above the last edge, so its row holds the rate in the first bin instead. From
    that the lowest layer's law goes on below the threshold.
    """
    lowest = BIN * math.floor(model.layers[0].start / BIN)
    edges = bin_edges(lowest, max(float(model.bounds[-1]), lowest + 2 * BIN))
    rates = model.rates(edges).T
    return edges, np.vstack([np.cumsum(rates[::-1], axis=0)[::-1], rates[0]])


@dataclass(frozen=True, eq=False)
class Questions:
    """What is read off the curves of `rate_table`. `b` is the lowest layer's."""

    edges: Floats
    b: float
    forecast: Forecast

    @property
    def least(self) -> float:
        """The magnitude that stands for no earthquake at all."""
        return min(0.0, float(self.edges[0]) - 2)

    def __call__(self, rates: Floats) -> Floats:
        """Answers that vary smoothly, one row each: magnitudes, then logarithms of rates."""
        asked = self.forecast
        targets = [-math.log(level) / years for years, level in product(asked.years, asked.level)]
        targets += [1 / period for period in asked.return_period]
        magnitudes = [self._magnitude_at(rates, target) for target in targets]
        logs = [np.log(self._rate_above(rates, value) + NO_RATE) for value in asked.exceed]
        return np.array([*magnitudes, *logs])

    def named(self, answers: Floats) -> dict[str, Floats]:
        asked, rows, own = self.forecast, iter(answers), (PREDICTIVE, "apparent")
        names = [
            *(columns.magnitude_quantile_name(*own, *q) for q in product(asked.years, asked.level)),
            *(columns.return_period_name(*own, period) for period in asked.return_period),
        ]
        values = {name: np.maximum(next(rows), self.least) for name in names}
        for value, log_rate in zip(asked.exceed, rows, strict=True):
            rate = np.where(log_rate < math.log(1e6 * NO_RATE), 0, np.exp(log_rate))
            for years in asked.years:
                values[columns.exceedance_name(*own, value, years)] = -np.expm1(-rate * years)
        return values

    def _magnitude_at(self, rates: Floats, target: float) -> Floats:
        last, places = len(rates) - 2, np.arange(rates.shape[1])
        passed = (rates[:-1] >= target).sum(axis=0, dtype=np.int16)
        under = np.maximum(passed - 1, 0)
        low, high = rates[under, places], np.where(under < last, rates[under + 1, places], 0)
        inside = self.edges[under] + BIN * (low - target) / np.maximum(low - high, NO_RATE)
        lacking = np.maximum(target - rates[0], 0) * (1 - 10 ** (-self.b * BIN))
        below = self.edges[0] - np.log10(1 + lacking / np.maximum(rates[-1], NO_RATE)) / self.b
        return np.where(passed > 0, inside, below)

    def _rate_above(self, rates: Floats, magnitude: float) -> Floats:
        if magnitude < self.edges[0]:
            growth = 10 ** (self.b * float(self.edges[0] - magnitude)) - 1
            return rates[0] + rates[-1] * growth / (1 - 10 ** (-self.b * BIN))
        weights = np.maximum(1 - np.abs(self.edges[:-1] - magnitude) / BIN, 0)
        return np.where(weights > 1e-9, weights, 0) @ rates[:-1]
