"""The integrals behind the fractiles: one for each ground-motion model, and four for the sources.

Each part is varied alone, so a map costs a few integrals and not one for every branch.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import TypeAlias

import numpy as np

from hazmap._hazard.branch_sources import variants_of
from hazmap._hazard.branches import Branches, Factors
from hazmap._hazard.integral import Integral
from hazmap._hazard.ring_sum import RingSum, RingTables
from hazmap._hazard.shaking import Shaking
from hazmap._hazard.tables import Singles
from hazmap._seismicity.model import SourceModel
from hazmap._seismicity.sources import SeismicSource

Sum: TypeAlias = Integral | RingSum
Builder: TypeAlias = Callable[[Sequence[SeismicSource], Shaking], Integral]
Choices: TypeAlias = tuple[tuple[tuple[Sum, float], ...], ...]

_FEW_SITES = 500
# Far down a curve's tail, a ratio of two sums is mostly their rounding.
_NEGLIGIBLE_RATE, _WIDEST_LN_SD = 1e-14, 2.0


@dataclass(frozen=True, eq=False)
class Uncertainty:
    """What each part does to the curves `mean`, (points, levels).

    Attributes:
        b, rate: standard deviations of ln rate; None, like `mmax`, for a model from a file.
    """

    mean: Singles
    gmm: Factors
    b: Singles | None = None
    rate: Singles | None = None
    mmax: Factors | None = None

    def branches(self) -> Branches:
        """Of all parts. The two lognormal factors multiply into one."""
        if self.b is None or self.rate is None or self.mmax is None:
            return Branches(self.mean, [self.gmm])
        recurrence = Factors.lognormal(np.hypot(self.b, self.rate))
        return Branches(self.mean, [self.gmm, self.mmax, recurrence])

    def alone(self, part: str) -> Branches:
        """Of one of `LogicTree.parts`, with the others at their mean."""
        varied = getattr(self, part)
        factors = varied if isinstance(varied, Factors) else Factors.lognormal(varied)
        return Branches(self.mean, [factors])


@dataclass(frozen=True, eq=False)
class LogicTree:
    """
    Attributes:
        choices: for each set of regions that share their models, each model's integral over
            those regions, and its weight. Empty if no region has a choice.
        variants: if the sources come from a catalog, their own integral, or None to take the mean
            curve for it, and then those of `SourceVariants`.
    """

    choices: Choices
    variants: tuple[Sum | None, ...]

    @classmethod
    def build(
        cls, model: SourceModel, shaking: Shaking, integral_of: Builder, sites: int | None
    ) -> "LogicTree":
        """`sites` counts the points of a list; it is None for a map."""
        variants = variants_of(model) or ()
        # Each of these integrals would lay its sources on lattices, which a few sites do not repay.
        if variants and sites is not None and sites <= _FEW_SITES:
            tables = RingTables.of([*chain(model.sources, *variants)], shaking)
            whole = RingSum.of(model.sources, tables)
            choices = _choices(shaking, lambda alone: replace(whole, shaking=alone))
            return cls(choices, (whole, *(RingSum.of(each, tables) for each in variants)))

        def by_model(alone: Shaking) -> Integral:
            own = [source for source in model.sources if source.ruptures.region in alone.mixes]
            return integral_of(own, alone)

        varied = [integral_of(each, shaking) for each in variants]
        return cls(_choices(shaking, by_model), (None, *varied) if varied else ())

    @property
    def parts(self) -> tuple[str, ...]:
        """The uncertain parts that have branches."""
        return ("gmm",) * bool(self.choices) + ("b", "rate", "mmax") * bool(self.variants)

    def uncertainty(self, mean: Singles, curves_of: Callable[[Sum], Singles]) -> Uncertainty:
        """`curves_of` gives an integral's curves at the points and levels of `mean`."""
        gmm = self._by_model(mean, curves_of)
        if not self.variants:
            return Uncertainty(mean, gmm)
        plain, *varied = (mean if each is None else curves_of(each) for each in self.variants)
        flatter, rate_sd, low, high = (
            np.divide(each, plain, out=np.ones_like(mean), where=plain > _NEGLIGIBLE_RATE)
            for each in varied
        )
        b = np.minimum(np.abs(np.log(np.maximum(flatter, 1e-6))), _WIDEST_LN_SD)
        rate = np.sqrt(np.log1p(np.minimum(rate_sd, 1) ** 2))
        thirds = np.stack([low, np.maximum(3 - low - high, 0), high], axis=-1)
        return Uncertainty(mean, gmm, b, rate, Factors.relative(thirds, np.full(3, 1 / 3)))

    def _by_model(self, mean: Singles, curves_of: Callable[[Sum], Singles]) -> Factors:
        """Regions with different models choose among them independently."""
        totals, weights = np.zeros((*mean.shape, 1), np.float32), np.ones(1)
        for choice in self.choices:
            rates = np.stack([curves_of(integral) for integral, _ in choice], axis=-1)
            if rates.any():
                totals = (totals[..., None] + rates[:, :, None]).reshape(*mean.shape, -1)
                weights = np.outer(weights, [weight for _, weight in choice]).ravel()
        return Factors.relative(totals, weights)


def _choices(shaking: Shaking, sum_of: Callable[[Shaking], Sum]) -> Choices:
    """`sum_of` gets one model, for the regions that share a mix."""
    mixes = dict.fromkeys(shaking.mixes.values())
    if all(len(mix) == 1 for mix in mixes):
        return ()
    choices = []
    for mix in mixes:
        regions = [region for region, own in shaking.mixes.items() if own == mix]
        alone = [replace(shaking, mixes=dict.fromkeys(regions, ((m, 1.0),))) for m, _ in mix]
        choices.append(tuple(zip(map(sum_of, alone), (weight for _, weight in mix), strict=True)))
    return tuple(choices)
