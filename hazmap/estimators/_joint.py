"""The joint maximum likelihood of Kijko and Sellevoll (1989, 1992)."""

from dataclasses import dataclass
from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from hazmap._numerics.slope import HIGHEST_SLOPE, LOWEST_SLOPE
from hazmap.estimators._blurred import Blurred
from hazmap.estimators._compiled import compiled
from hazmap.estimators._elementary import floats
from hazmap.estimators._estimate import Estimate
from hazmap.estimators._fit import Fit, Quantity
from hazmap.estimators._generic import excess_of, solve
from hazmap.estimators._parts import LEAST_ROOM, Parts
from hazmap.estimators._recurrence import Exponential, Recurrence
from hazmap.estimators._roots import rising_root, with_slope


class Historical(NamedTuple):
    """Events of which each is only known to be the largest of its interval.

    Attributes:
        values: their magnitudes.
        years: the length of each one's interval; 0 where the arrays are padded.
        delta, sigma: the hard bound or the standard deviation of the error, for all or for each.
    """

    values: ArrayLike
    years: ArrayLike
    delta: ArrayLike | None = None
    sigma: ArrayLike | None = None


class _Terms(NamedTuple):
    """Magnitudes in the likelihood, each with its error and a weight: a count, or years."""

    x: Array
    weight: Array
    delta: Array | None
    sigma: Array | None

    @classmethod
    def of(
        cls, x: Array, weight: ArrayLike, delta: ArrayLike | None, sigma: ArrayLike | None
    ) -> "_Terms":
        weights = jnp.broadcast_to(floats(weight), x.shape)
        errors = (
            None if e is None else jnp.broadcast_to(floats(e), x.shape) for e in (delta, sigma)
        )
        return cls(jnp.where(weights > 0, x, 0.0), weights, *errors)

    def joined(self, other: "_Terms") -> "_Terms":
        def both(first: Array | None, second: Array | None) -> Array | None:
            if first is None and second is None:
                return None
            pairs = ((first, self.x), (second, other.x))
            return jnp.concatenate([jnp.zeros_like(x) if a is None else a for a, x in pairs])

        x, weight = (jnp.concatenate(pair) for pair in zip(self[:2], other[:2], strict=True))
        return _Terms(x, weight, both(self.delta, other.delta), both(self.sigma, other.sigma))

    def law(self, beta: Array) -> Blurred:
        return Blurred(beta, self.delta, self.sigma)


class _Likelihood(NamedTuple):
    """ln L = Σ ln ν(event) − Σ years × N(level). Its best rate has a closed form."""

    events: _Terms
    levels: _Terms
    prior: Estimate | None

    def rate(self, beta: Array, bound: Array) -> Array:
        tails = self.levels.law(beta).tail(self.levels.x, bound)
        return self.events.weight.sum() / (self.levels.weight * tails).sum()

    def cost(self, beta: Array, bound: Array) -> Array:
        """−ln L at the best rate, up to a constant."""
        densities = self.events.law(beta).log_density(self.events.x, bound)
        cost = -(self.events.weight * (densities + jnp.log(self.rate(beta, bound)))).sum()
        if self.prior is None:
            return cost
        return cost + ((beta - self.prior.value) / self.prior.sd) ** 2 / 2

    def gradient(self, beta: Array, bound: Array) -> tuple[Array, Array]:
        """The cost's first two derivatives in the slope."""
        return with_slope(lambda at: with_slope(lambda b: self.cost(b, bound))(at)[1])(beta)

    def best_slope(self, bound: Array) -> Array:
        beta, _ = rising_root(lambda at: self.gradient(at, bound), 2.0, LOWEST_SLOPE, HIGHEST_SLOPE)
        return beta


class _Propagated(NamedTuple):
    """The plug-in value, with errors carried by derivatives.

    Each row of `errors` is an independent change of (bound, rate, slope).
    """

    model: Recurrence
    errors: Array

    def estimate(self, quantity: Quantity) -> Estimate:
        law = self.model.law
        assert isinstance(law, Blurred)

        def at(point: Array) -> Array:
            return quantity(Recurrence(law._replace(beta=point[2]), point[0], point[1]))

        point = jnp.stack([self.model.bound, self.model.rate, law.beta])
        value, changes = jax.vmap(
            lambda error: jax.jvp(at, (point,), (error,)), out_axes=(None, 0)
        )(self.errors)
        return Estimate(value, jnp.sqrt((changes**2).sum(0)))

    def hazard(self, x: Array) -> Estimate:
        return self.estimate(lambda model: model.rate_above(x))


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class JointFit(Fit):
    """A `Fit` that has estimated the rate and the slope too.

    Attributes:
        covariance: of the rate λ and the slope β, in that order, shape (2, 2).
    """

    covariance: Array
    _rate: Array
    _beta: Array

    def rate(self) -> Estimate:
        """The yearly rate λ of true magnitudes above the lowest threshold."""
        return Estimate(self._rate, jnp.sqrt(self.covariance[..., 0, 0]))

    def slope(self) -> Estimate:
        """The slope β = b ln 10."""
        return Estimate(self._beta, jnp.sqrt(self.covariance[..., 1, 1]))


@compiled()
def joint(
    values: ArrayLike,
    threshold: ArrayLike,
    span: ArrayLike,
    *,
    part: ArrayLike | None = None,
    mask: ArrayLike | None = None,
    weights: ArrayLike | None = None,
    delta: ArrayLike | None = None,
    sigma: ArrayLike | None = None,
    historical: Historical | None = None,
    largest: ArrayLike | None = None,
    whole_span: ArrayLike | None = None,
    beta: ArrayLike | None = None,
    prior: Estimate | None = None,
    largest_sd: ArrayLike = 0.0,
    cap: ArrayLike | None = 1.0,
) -> JointFit:
    """The rate and slope of greatest likelihood, with the bound that solves the `ks` equation.

    After Kijko and Sellevoll (1989, 1992). Time that no part or interval covers is a gap.

    Args:
        values: the magnitudes of the complete parts, shape (n,).
        threshold, span: one of each, or one for each complete part.
        part: the index of each value's part; needed where the parts' errors differ.
        mask: which values are real, where the array is padded.
        weights: how many events each value stands for; by default 1.
        delta, sigma: the hard bound or the standard deviation of the magnitudes' error, for all
            parts or for each; where both are above 0, sigma holds. Forecasts of apparent
            magnitudes take the last part's.
        historical: events that are only known to be the largest of their intervals.
        largest: the largest known event, if it is larger than these; it may precede the catalog.
        whole_span: the years in which no larger event is known, gaps included. By default, the
            sum of the parts and intervals.
        beta: a known slope, in place of the fitted one.
        prior: a normal prior on β, which shrinks the slope toward it.
        largest_sd, cap: as in `ks`.
    """
    thresholds, spans = jnp.broadcast_arrays(
        *(jnp.atleast_1d(floats(a)) for a in (threshold, span))
    )
    lowest = thresholds.min()
    levels = _Terms.of(thresholds - lowest, spans, delta, sigma)
    if part is None and any(e is not None and floats(e).size > 1 for e in (delta, sigma)):
        raise ValueError("With an error for each part, `part` must give the part of each value.")
    own = 0 if part is None else jnp.asarray(part)
    counts = jnp.where(True if mask is None else mask, 1.0 if weights is None else weights, 0.0)
    errors = [None if error is None else error[own] for error in levels[2:]]
    latest = [None if error is None else error[-1] for error in levels[2:]]
    events = _Terms.of(floats(values) - lowest, counts, *errors)
    if historical is not None:
        old = _Terms.of(floats(historical.values) - lowest, *historical[1:])
        events, levels = (
            events.joined(old._replace(weight=floats(old.weight > 0))),
            levels.joined(old),
        )
    likelihood, count = _Likelihood(events, levels, prior), events.weight.sum()
    top = jnp.fmax(events.x.max(), 0.0 if largest is None else floats(largest) - lowest)
    top = jnp.where(count > 0, jnp.maximum(top, LEAST_ROOM), jnp.nan)
    years = levels.weight.sum() if whole_span is None else floats(whole_span)

    def slope_at(bound: Array) -> Array:
        return likelihood.best_slope(bound) if beta is None else floats(beta)

    def excess(bound: Array) -> tuple[Array, Array]:
        # The derivative leaves out the change of slope, so the steps fall a little short.
        slope = slope_at(bound)
        expected = years * likelihood.rate(slope, bound)
        return excess_of(Parts.of(top, expected, 0.0, years), Exponential(slope))(bound)

    root = solve(excess, top, largest_sd, cap)
    slope = slope_at(root.searched)
    rate, lean = with_slope(lambda at: likelihood.rate(at, root.searched))(slope)
    # These make the inverse Hessian: the rate's error at a known slope, and the slope's own.
    zero = jnp.zeros_like(slope)
    slope_sd = likelihood.gradient(slope, root.searched)[1] ** -0.5 if beta is None else zero
    rows = [
        [root.sd, zero, zero],
        [zero, rate / count**0.5, zero],
        [zero, lean * slope_sd, slope_sd],
    ]
    changes = jnp.asarray(rows)
    covariance = (changes[1:, 1:, None] * changes[1:, None, 1:]).sum(0)
    apparent, true = (
        _Propagated(Recurrence(Blurred(slope, *error), root.bound, rate), changes)
        for error in (latest, (None, None))
    )
    return JointFit(root.capped, lowest, apparent, true, covariance, rate, slope)
