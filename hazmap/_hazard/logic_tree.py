"""The integrals behind the fractiles: one for each ground-motion model, and four for the sources.

Each part is varied alone, so a map costs a few integrals and not one for every branch.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from hazmap._hazard.branch_sources import variants_of
from hazmap._hazard.branches import Branches, Factors
from hazmap._hazard.integral import Integral
from hazmap._hazard.shaking import Mix, Shaking
from hazmap._hazard.tables import Singles
from hazmap._seismicity.model import SourceModel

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
        variants: the integrals of `SourceVariants`, if the sources come from a catalog.
    """

    choices: tuple[tuple[tuple[Integral, float], ...], ...]
    variants: tuple[Integral, ...]

    @classmethod
    def build(
        cls, model: SourceModel, shaking: Shaking, soils: Sequence[float] | None
    ) -> "LogicTree":
        def choice(mix: Mix) -> tuple[tuple[Integral, float], ...]:
            regions = [region for region, own in shaking.mixes.items() if own == mix]
            sources = [source for source in model.sources if source.ruptures.region in regions]
            alone = [replace(shaking, mixes=dict.fromkeys(regions, ((m, 1.0),))) for m, _ in mix]
            integrals = [Integral.build(sources, each, soils) for each in alone]
            return tuple(zip(integrals, (weight for _, weight in mix), strict=True))

        mixes = dict.fromkeys(shaking.mixes.values())
        choices = tuple(map(choice, mixes)) if any(len(mix) > 1 for mix in mixes) else ()
        variants = variants_of(model) or ()
        return cls(choices, tuple(Integral.build(each, shaking, soils) for each in variants))

    @property
    def parts(self) -> tuple[str, ...]:
        """The uncertain parts that have branches."""
        return ("gmm",) * bool(self.choices) + ("b", "rate", "mmax") * bool(self.variants)

    def uncertainty(self, mean: Singles, curves_of: Callable[[Integral], Singles]) -> Uncertainty:
        """`curves_of` gives an integral's curves at the points and levels of `mean`."""
        gmm = self._by_model(mean, curves_of)
        if not self.variants:
            return Uncertainty(mean, gmm)
        flatter, rate_sd, low, high = (
            np.divide(curves_of(each), mean, out=np.ones_like(mean), where=mean > _NEGLIGIBLE_RATE)
            for each in self.variants
        )
        b = np.minimum(np.abs(np.log(np.maximum(flatter, 1e-6))), _WIDEST_LN_SD)
        rate = np.sqrt(np.log1p(np.minimum(rate_sd, 1) ** 2))
        thirds = np.stack([low, np.maximum(3 - low - high, 0), high], axis=-1)
        return Uncertainty(mean, gmm, b, rate, Factors.relative(thirds, np.full(3, 1 / 3)))

    def _by_model(self, mean: Singles, curves_of: Callable[[Integral], Singles]) -> Factors:
        """Regions with different models choose among them independently."""
        totals, weights = np.zeros((*mean.shape, 1), np.float32), np.ones(1)
        for choice in self.choices:
            rates = np.stack([curves_of(integral) for integral, _ in choice], axis=-1)
            if rates.any():
                totals = (totals[..., None] + rates[:, :, None]).reshape(*mean.shape, -1)
                weights = np.outer(weights, [weight for _, weight in choice]).ravel()
        return Factors.relative(totals, weights)
