"""The bias-corrected estimator of Pisarenko (2022)."""

import functools
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.typing import ArrayLike

from hazmap._numerics.slope import moments
from hazmap.estimators._compiled import compiled
from hazmap.estimators._elementary import floats, one_minus_exp
from hazmap.estimators._estimate import Estimate
from hazmap.estimators._fit import Fit, Quantity, hazard_from_levels
from hazmap.estimators._parts import LEAST_ROOM, ExponentialRule, Parts, added, sum_over
from hazmap.estimators._recurrence import Exponential, Recurrence
from hazmap.estimators._slope import slope_from_sums

# Enough for a spread. Each node is taken twice, with a low and a high mean of the other events.
_COARSE = ExponentialRule.between(-1.7, 2.3, 8)
_NODES, _WEIGHTS = np.tile(_COARSE.nodes, 2), np.tile(_COARSE.probabilities / 2, 2)
_SIDES = np.repeat([-1.0, 1.0], len(_COARSE.nodes))


class _Pooled(NamedTuple):
    """The largest event of a catalog whose events fall into the parts at random.

    The share of such events above a magnitude is a concave broken line in the law's own tail
    there; `pieces` are the lines of its inverse.
    """

    model: Recurrence
    total: Array
    pieces: list[tuple[Array, Array]]

    @classmethod
    def of(cls, parts: Parts, law: Exponential) -> "_Pooled":
        pairs = list(zip(parts.spans, parts.reaches(law, parts.largest), strict=True))
        exposure = added(span * reach for span, reach in pairs)
        pieces = []
        for _, corner in pairs:
            full = added(jnp.where(reach < corner, span * reach, 0.0) for span, reach in pairs)
            years = added(jnp.where(reach < corner, 0.0, span) for span, reach in pairs)
            pieces.append((exposure / years, full / years))
        return cls(Recurrence(law, parts.largest, parts.total / exposure), parts.total, pieces)

    def largest(self, node: Array) -> Array:
        share = one_minus_exp(node / self.total)
        tail = functools.reduce(jnp.maximum, (a * share - b for a, b in self.pieces))
        return jnp.maximum(self.model.law.inverse(tail, self.model.bound), LEAST_ROOM)

    def corrected(self, quantity: Quantity) -> Array:
        def term(node: Array, weight: Array) -> Array:
            return weight * quantity(self.model._replace(bound=self.largest(node)))

        return 2 * quantity(self.model) - sum_over(term, _COARSE.nodes, _COARSE.probabilities)


class _BiasCorrected(NamedTuple):
    """The plug-in value less its bias. `replicates` stand for the bootstrap's catalogs."""

    model: Recurrence
    parts: Parts
    law: Exponential
    replicates: _Pooled

    def estimate(self, quantity: Quantity) -> Estimate:
        plain = quantity(self.model)

        def miss(top: Array) -> Array:
            return quantity(self.model._replace(bound=jnp.maximum(top, LEAST_ROOM))) - plain

        bias = self.parts.mean_at_largest(miss, self.law, self.model.bound)
        values = jax.vmap(lambda each: each.corrected(quantity), out_axes=-1)(self.replicates)
        weight = jnp.broadcast_to(floats(_WEIGHTS), values.shape)
        mean = (weight * values).sum(-1, keepdims=True)
        return Estimate(plain - bias, jnp.sqrt((weight * (values - mean) ** 2).sum(-1)))

    def hazard(self, x: Array) -> Estimate:
        return hazard_from_levels(self, x)


@compiled("refit")
def bias_corrected(
    largest: ArrayLike,
    count: ArrayLike,
    threshold: ArrayLike,
    beta: ArrayLike,
    span: ArrayLike = 1.0,
    *,
    refit: bool = True,
    prior: Estimate | None = None,
) -> Fit:
    """The largest magnitude, less the bias that it would have if it were the bound.

    After Pisarenko (2022). It always has a value, and needs no cap. Its standard deviation is
    that of the parametric bootstrap, integrated by quadrature, so it has no random noise.

    Args:
        largest, count, threshold, beta, span: as in `unbiased`.
        refit: whether the bootstrap fits the slope anew; False if `beta` is known.
        prior: the prior that `fit_slope` was given, if any.

    >>> fit = bias_corrected(largest=8.296, count=158, threshold=5.7, beta=2.0)
    >>> print(f"{fit.bound().value:.2f}")
    8.62
    """
    parts, law = Parts.of(largest, count, threshold, span), Exponential(floats(beta))
    tops = _Pooled.of(parts, law).largest(floats(_NODES))
    slopes = jnp.full_like(tops, law.beta)
    if refit:
        slopes = _refitted(parts, slopes, tops, prior)
    replicates = jax.vmap(
        lambda top, slope: _Pooled.of(parts._replace(largest=top), Exponential(slope))
    )(tops, slopes)
    rule = _BiasCorrected(parts.recurrence(law), parts, law, replicates)
    return Fit(jnp.asarray(False), parts.threshold, rule, rule)


def _refitted(parts: Parts, slopes: Array, tops: Array, prior: Estimate | None) -> Array:
    """The slopes fitted to catalogs with these largest events.

    The fit needs only the sum of the other events, which is close to normal.
    """
    offsets, spans = jnp.stack(parts.offsets), jnp.stack(parts.spans)
    others = jnp.maximum(parts.total - 1, 0.0)
    mean, variance = moments(jnp, slopes, tops, offsets[:, None], spans[:, None])
    total = tops + jnp.maximum(others * mean + floats(_SIDES) * jnp.sqrt(others * variance), 0.0)
    return slope_from_sums(parts.total, total / parts.total, tops, offsets, spans, prior).value
