"""The rate of exceeding a level at a site, split by region, magnitude, distance and ε."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from hazmap._hazard.shaking import Shaking
from hazmap._hazard.site_ruptures import Felt, SiteRuptures
from hazmap._seismicity.sources import Floats
from hazmap.gmm import Imt

MAGNITUDE_STEP, EPSILON_STEP = 0.2, 0.5
DISTANCE_EDGES = np.array(
    [*range(0, 30, 5), 30, 40, 50, 60, 80, 100, 125, 150, 200, 250, 300, 400, 500, 600, 800, 1000.0]
)
MAGNITUDES = (MAGNITUDE_STEP * np.arange(56)).round(1)
DISTANCES = (DISTANCE_EDGES[:-1] + DISTANCE_EDGES[1:]) / 2
# The outermost bins hold all beyond them.
EPSILONS = EPSILON_STEP * (np.arange(-20, 20) + 0.5)
_SHAPE = len(MAGNITUDES), len(DISTANCES), len(EPSILONS)
_LEAST_SHARE = 1e-6


class Earthquake(NamedTuple):
    magnitude: float
    distance: float
    epsilon: float


@dataclass
class Split:
    """One level's rate.

    Attributes:
        has_epsilon: false if motions have no scatter.
        bins: by region, the rates by `MAGNITUDES`, `DISTANCES` and `EPSILONS`.
        sums: the rate, and its products with magnitude, distance and ε.
    """

    has_epsilon: bool
    bins: dict[str, Floats] = field(default_factory=dict)
    sums: Floats = field(default_factory=lambda: np.zeros(4))

    @property
    def rate(self) -> float:
        return float(self.sums[0])

    @property
    def mean(self) -> Earthquake:
        return self._earthquake(*(self.sums[1:] / (self.rate or math.nan)))

    @property
    def mode(self) -> Earthquake:
        """The fullest bin of magnitude and distance, and the fullest bin of ε in it."""
        if not self.rate:
            return self.mean
        rates = np.sum(list(self.bins.values()), axis=0)
        m, r = np.unravel_index(rates.sum(axis=2).argmax(), _SHAPE[:2])
        return self._earthquake(MAGNITUDES[m], DISTANCES[r], EPSILONS[rates[m, r].argmax()])

    def _earthquake(self, magnitude: float, distance: float, epsilon: float) -> Earthquake:
        return Earthquake(magnitude, distance, epsilon if self.has_epsilon else math.nan)

    def rows(self) -> dict[str, Any]:
        """The bins that hold a share worth a row, by their centres."""
        rates = np.array(list(self.bins.values())).reshape(-1, *_SHAPE)
        kept = np.flatnonzero(rates > _LEAST_SHARE * self.rate)
        region, m, r, e = np.unravel_index(kept, rates.shape)
        held = rates.ravel()[kept]
        return {
            "region": np.array(list(self.bins), object)[region],
            "magnitude": MAGNITUDES[m],
            "distance": DISTANCES[r],
            "epsilon": EPSILONS[e] if self.has_epsilon else np.full(len(e), np.nan),
            "share": held / (held.sum() or 1),
        }


def disaggregate(
    ruptures: SiteRuptures,
    longitude: float,
    latitude: float,
    vs30: float,
    levels: Sequence[tuple[Imt, float]],
) -> list[Split]:
    """For each measure and level in g. A level that is 0 or NaN gets an empty split."""
    splits = [Split(ruptures.shaking.truncation > 0) for _ in levels]
    imts = list(dict.fromkeys(imt for imt, level in levels if level > 0))
    for imt, felt in ruptures.felt(longitude, latitude, vs30, imts) if imts else ():
        for split, (own, level) in zip(splits, levels, strict=True):
            if own == imt and level > 0:
                _add(split, felt, ruptures.shaking, math.log(level))
    return splits


def _add(split: Split, felt: Felt, shaking: Shaking, ln_level: float) -> None:
    from scipy.special import ndtr

    motions, cut, reach = felt.motions, shaking.truncation, shaking.reaches[felt.region]
    rates = np.broadcast_to(felt.rates, motions.distance.shape)
    epsilon = (ln_level - motions.mean) / (motions.sigma if cut else 1)
    exceeding = np.flatnonzero((epsilon < min(cut, 8)) & (rates > 0))
    if not len(exceeding):
        return
    model, rupture = np.divmod(exceeding, rates.size)
    epsilon = epsilon.ravel()[exceeding].astype(np.float64)
    weights = np.array([weight for _, weight in shaking.mixes[felt.region]])
    rate = weights[model] * rates.ravel()[rupture]
    if cut:
        rate *= np.minimum((ndtr(-epsilon) - ndtr(-cut)) / (1 - 2 * ndtr(-cut)), 1)
    magnitude = felt.magnitudes[rupture % len(felt.magnitudes)]
    distance = motions.distance.ravel()[rupture].astype(np.float64)
    stretch = np.maximum(motions.stretch.ravel()[rupture], 1e-6)
    # A ring counts in part where the reach, or the edge of a bin, passes through it.
    start = distance - stretch / 2 + 1e-6
    within = np.clip((reach - start) / stretch, 0, 1)
    r = np.searchsorted(DISTANCE_EDGES[1:-1], start, "right")
    nearer = np.minimum((DISTANCE_EDGES[r + 1] - start) / stretch, within).clip(0)
    m = np.floor(magnitude / MAGNITUDE_STEP + 0.5 + 1e-6).clip(0, _SHAPE[0] - 1)
    e = (np.floor(epsilon * bool(cut) / EPSILON_STEP) + _SHAPE[2] // 2).clip(0, _SHAPE[2] - 1)
    cell = ((m * _SHAPE[1] + r) * _SHAPE[2] + e).astype(np.intp)
    size = math.prod(_SHAPE)
    bins = np.bincount(cell, rate * nearer, size)
    bins[_SHAPE[2] :] += np.bincount(cell, rate * (within - nearer), size)[: -_SHAPE[2]]
    split.bins[felt.region] = split.bins.get(felt.region, 0) + bins.reshape(_SHAPE)
    rate *= within
    split.sums += rate.sum(), rate @ magnitude, rate @ distance, rate @ epsilon
