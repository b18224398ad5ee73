"""Branches of hazard curves, and their weighted quantiles.

A branch is the mean curve times one factor for each uncertain part. Each part's factors have a
weighted mean of 1, so the branches' weighted mean is the mean curve.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hazmap._hazard.tables import Singles
from hazmap._seismicity.sources import Floats

_VALUES_AT_ONCE = 2**18
# A normal distribution in nine slices, with the usual fractiles near the middles of theirs.
_SLICES = (0.025, 0.09, 0.24, 0.41, 0.59, 0.76, 0.91, 0.975)
_SLICE_WEIGHTS = np.diff([0, *_SLICES, 1])
_DENSITIES = [0, *(NormalDist().pdf(NormalDist().inv_cdf(edge)) for edge in _SLICES), 0]
_SLICE_MEANS = -np.diff(_DENSITIES) / _SLICE_WEIGHTS


class Factors(NamedTuple):
    """The alternatives for one part: `values`, (points, levels, alternatives), and `weights`."""

    values: Singles
    weights: Floats

    @classmethod
    def relative(cls, rates: Singles, weights: Floats) -> "Factors":
        """Alternative rates over their weighted mean; 1 where all are 0."""
        mean = (rates @ weights.astype(np.float32))[..., None]
        return cls(np.divide(rates, mean, out=np.ones_like(rates), where=mean > 1e-30), weights)

    @classmethod
    def lognormal(cls, ln_sd: Singles) -> "Factors":
        values = np.exp(ln_sd[..., None] * _SLICE_MEANS.astype(np.float32))
        return cls.relative(values, _SLICE_WEIGHTS)


@dataclass(frozen=True, eq=False)
class Branches:
    """Every combination of the parts' alternatives, around `mean`: (points, levels)."""

    mean: Singles
    parts: Sequence[Factors]

    def at(self, point: NDArray[np.intp], level: NDArray[np.intp]) -> tuple[Singles, Floats]:
        """The rates, (pairs of point and level, branches), and the branches' weights."""
        rates, weights = self.mean[point, level, None], np.ones(1)
        for part in self.parts:
            rates = (rates[:, :, None] * part.values[point, level, None]).reshape(len(point), -1)
            weights = np.outer(weights, part.weights).ravel()
        return rates, weights

    def quantiles(
        self, fractiles: Sequence[float], near: Sequence[float] = (), ladder: int = 0
    ) -> Singles:
        """The lowest rate that this share of the weight does not exceed, for each fractile.

        On the first `ladder` levels, the curves are right only where they cross the rates `near`.
        """
        curves = np.repeat(self.mean[None], len(fractiles), axis=0)
        wanted = self.mean > 0
        if ladder:
            wanted[:, :ladder] &= self._crossing(near, ladder)
        points, levels = np.nonzero(wanted)
        count = int(np.prod([len(part.weights) for part in self.parts]))
        step = max(_VALUES_AT_ONCE // count, 1)
        for first in range(0, len(points), step):
            point, level = points[first : first + step], levels[first : first + step]
            rates, weights = self.at(point, level)
            order, rows = rates.argsort(axis=1), np.arange(len(rates))
            below = weights[order].cumsum(axis=1)
            for curve, fractile in zip(curves, fractiles, strict=True):
                chosen = (below >= fractile - 1e-9).argmax(axis=1)
                curve[point, level] = rates[rows, order[rows, chosen]]
        return curves

    def _crossing(self, rates: Sequence[float], ladder: int) -> NDArray[np.bool_]:
        """The levels within two steps of where any branch can cross one of the rates."""
        lowest = highest = self.mean
        for part in self.parts:
            lowest, highest = lowest * part.values.min(axis=2), highest * part.values.max(axis=2)
        before = np.pad(highest[:, :ladder], ((0, 0), (2, 0)), constant_values=np.inf)[:, :-2]
        after = np.pad(lowest[:, :ladder], ((0, 0), (0, 2)))[:, 2:]
        return np.any([(before >= rate) & (after < rate) for rate in rates], axis=0)
