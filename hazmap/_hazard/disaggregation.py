"""The rate of exceeding a level at a site, split by region, magnitude, distance and ε."""

import functools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hazmap._hazard.site_ruptures import Felt, SiteRuptures
from hazmap._hazard.tables import Singles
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
_FARTHEST_EPSILON = EPSILON_STEP * len(EPSILONS) / 2
# The normal tail is looked up, in fine steps of ε.
_STEPS_TO_A_BIN = 2048
_LEAST_SHARE = 1e-6


class Controlling(NamedTuple):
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
    def mean(self) -> Controlling:
        return self._earthquake(*(self.sums[1:] / (self.rate or math.nan)))

    @property
    def mode(self) -> Controlling:
        """The fullest bin of magnitude and distance, and the fullest bin of ε in it."""
        if not self.rate:
            return self.mean
        rates = functools.reduce(np.add, self.bins.values())
        m, r = np.unravel_index(rates.sum(axis=2).argmax(), _SHAPE[:2])
        epsilon = EPSILONS[rates[m, r].argmax()]
        return self._earthquake(float(MAGNITUDES[m]), float(DISTANCES[r]), float(epsilon))

    def _earthquake(self, magnitude: float, distance: float, epsilon: float) -> Controlling:
        return Controlling(magnitude, distance, epsilon if self.has_epsilon else math.nan)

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
    shaking = ruptures.shaking
    splits = [Split(shaking.truncation > 0) for _ in levels]
    imts = list(dict.fromkeys(imt for imt, level in levels if level > 0))
    for felt in ruptures.felt(longitude, latitude, vs30, imts) if imts else ():
        binned = _Binned.of(felt, shaking.reaches[felt.region])
        weights = [weight for _, weight in shaking.mixes[felt.region]]
        for split, (imt, level) in zip(splits, levels, strict=True):
            if level > 0:
                motions = zip(weights, *felt.motions[imt], strict=True)
                binned.add_to(split, felt.region, motions, shaking.truncation, math.log(level))
    return splits


class _Binned(NamedTuple):
    """Ruptures by bin of magnitude and distance. One that straddles two bins is listed in both.

    Attributes:
        rupture: the index among those felt.
        cell: the index of the bin's first ε.
    """

    rupture: NDArray[np.intp]
    cell: NDArray[np.intp]
    rate: Floats
    magnitude: Floats
    distance: Floats

    @classmethod
    def of(cls, felt: Felt, reach: float) -> "_Binned":
        rates = np.broadcast_to(felt.rates, felt.distance.shape).ravel()
        distance, stretch = felt.distance.ravel(), np.maximum(felt.stretch.ravel(), 1e-6)
        # A ring counts in part where the reach, or the edge of a bin, passes through it.
        start = distance.astype(np.float64) - stretch / 2 + 1e-6
        within = np.clip((reach - start) / stretch, 0, 1)
        ring = np.searchsorted(DISTANCE_EDGES[1:-1], start, "right")
        nearer = np.minimum((DISTANCE_EDGES[ring + 1] - start) / stretch, within).clip(0)
        parts = np.concatenate([rates * nearer, rates * (within - nearer)])
        kept = np.flatnonzero(parts > 0)
        is_farther, rupture = np.divmod(kept, len(rates))
        magnitude = felt.magnitudes[rupture % len(felt.magnitudes)]
        m = np.floor(magnitude / MAGNITUDE_STEP + 0.5 + 1e-6).clip(0, _SHAPE[0] - 1).astype(np.intp)
        r = np.minimum(ring[rupture] + is_farther, _SHAPE[1] - 1)
        cell = (m * _SHAPE[1] + r) * _SHAPE[2]
        return cls(rupture, cell, parts[kept], magnitude, distance[rupture].astype(np.float64))

    def add_to(
        self,
        split: Split,
        region: str,
        motions: Iterable[tuple[float, Singles, Singles]],
        cut: float,
        ln_level: float,
    ) -> None:
        """`motions` holds each model's weight, and its mean and σ of ln Y for all ruptures felt."""
        for weight, mean, sigma in motions:
            epsilon = ((ln_level - mean) / (sigma if cut else 1)).take(self.rupture)
            rows = np.flatnonzero(epsilon < min(cut, _FARTHEST_EPSILON))
            if not len(rows):
                continue
            epsilon, rate, cell = epsilon[rows], weight * self.rate[rows], self.cell[rows]
            if cut:
                step = np.maximum(epsilon + _FARTHEST_EPSILON, 0) * (_STEPS_TO_A_BIN / EPSILON_STEP)
                index = np.minimum(step.astype(np.intp), _STEPS_TO_A_BIN * _SHAPE[2] - 1)
                rate *= _chances(cut)[index]
                cell += index // _STEPS_TO_A_BIN
            if region not in split.bins:
                split.bins[region] = np.zeros(_SHAPE)
            np.add.at(split.bins[region].ravel(), cell, rate)
            weighted = (
                rate * each for each in (self.magnitude[rows], self.distance[rows], epsilon)
            )
            split.sums += rate.sum(), *map(np.sum, weighted)


@functools.lru_cache(4)
def _chances(cut: float) -> Floats:
    """Of exceeding, at the middle of each step of ε."""
    from scipy.special import ndtr

    steps = np.arange(_STEPS_TO_A_BIN * _SHAPE[2]) + 0.5
    epsilon = steps * (EPSILON_STEP / _STEPS_TO_A_BIN) - _FARTHEST_EPSILON
    return np.clip((ndtr(-epsilon) - ndtr(-cut)) / (1 - 2 * ndtr(-cut)), 0, 1)
