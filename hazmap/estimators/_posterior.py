"""What the Bayesian estimator returns: the posterior, and the means taken over it."""

from typing import Literal, NamedTuple

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from hazmap._numerics.roots import root_in_steps
from hazmap.estimators import _error_law as law
from hazmap.estimators._elementary import floats, one_minus_exp
from hazmap.estimators._estimate import Estimate
from hazmap.estimators._largest import event_tail_at_level, largest_density, largest_tail
from hazmap.estimators._reductions import once, total

Kind = Literal["apparent", "true", "scattered"]


class Quadrature(NamedTuple):
    """Quadrature nodes, shaped (bounds, slopes, *batch), and the rate's on an axis before these.

    `rho` counts from the threshold. `weight` sums to 1, and `rate_weight` does at each node.
    """

    weight: Array
    rho: Array
    beta: Array
    rate: Array
    rate_weight: Array
    threshold: Array
    delta: Array


class Posterior(NamedTuple):
    """The posterior of the bound ρ, the slope β and the rate λ. `bayes` makes one.

    Its methods give posterior means, most with their standard deviation. `kind` is 'apparent'
    (with the uniform error), 'true' (without it) or 'scattered' (with a normal error of standard
    deviation `scatter` as well). Quantiles and Φ_T are conditional on at least one event in the
    span; rates and chances of exceeding are not. The field `grid` is not public.
    """

    grid: Quadrature

    def bound(self) -> Estimate:
        """The bound ρ of the true values."""
        return _above_threshold(self.grid, _summary(self.grid.weight, self.grid.rho, 2))

    def slope(self) -> Estimate:
        """The slope β = b ln 10."""
        return _summary(self.grid.weight, self.grid.beta, 2)

    def rate(self) -> Estimate:
        """The yearly rate λ of true values above the lowest threshold."""
        return _over_rates(self.grid, self.grid.rate)

    def bound_nodes(self) -> tuple[Array, Array]:
        """The bounds at which the posterior was evaluated, and the probability of each."""
        return self.grid.threshold[None] + self.grid.rho[:, 0], self.grid.weight.sum(1)

    def quantile(
        self, years: ArrayLike, level: ArrayLike, kind: Kind = "apparent", scatter: float = 0.0
    ) -> Estimate:
        """The value that the largest event in `years` stays under with the chance `level`."""
        values = _Values.of(self.grid, kind, scatter)
        expected = once(self.grid.rate * values.rate_factor()[None] * years)
        tails = event_tail_at_level(expected, level)
        log_tail, share = _two_nodes(jnp.log(tails), self.grid.rate_weight)
        x = values.inverse_tail(jnp.exp(log_tail))
        return _above_threshold(self.grid, _summary(share * self.grid.weight[None], x, 3))

    def largest_tail(
        self, value: ArrayLike, years: ArrayLike, kind: Kind = "apparent", scatter: float = 0.0
    ) -> Estimate:
        """1 − Φ_T: the chance that the largest event in `years` exceeds `value`."""
        expected, tail, _ = _one_event(self.grid, value, years, kind, scatter)
        return _over_rates(self.grid, largest_tail(expected, tail))

    def largest_cdf(
        self, value: ArrayLike, years: ArrayLike, kind: Kind = "apparent", scatter: float = 0.0
    ) -> Estimate:
        """Φ_T: the distribution function of the largest event in `years`."""
        tail = self.largest_tail(value, years, kind, scatter)
        return Estimate(jnp.maximum(1 - tail.value, 0.0), tail.sd)

    def largest_density(
        self, value: ArrayLike, years: ArrayLike, kind: Kind = "apparent", scatter: float = 0.0
    ) -> Estimate:
        """The derivative of Φ_T."""
        terms = _one_event(self.grid, value, years, kind, scatter)
        return _over_rates(self.grid, largest_density(*terms))

    def hazard(self, value: ArrayLike, kind: Kind = "apparent", scatter: float = 0.0) -> Estimate:
        """The hazard curve: the yearly rate of events above `value`."""
        values = _Values.of(self.grid, kind, scatter)
        rates = values.exceedance(_from_threshold(self.grid, value))[0]
        return _over_rates(self.grid, self.grid.rate * rates[None])

    def exceedance(
        self, value: ArrayLike, years: ArrayLike, kind: Kind = "apparent", scatter: float = 0.0
    ) -> Array:
        """The chance of exceeding `value` in `years`, read off the mean hazard curve."""
        return one_minus_exp(self.hazard(value, kind, scatter).value * years)

    def return_level(
        self, period: ArrayLike, kind: Kind = "apparent", scatter: float = 0.0
    ) -> Array:
        """The value exceeded once in `period` years on the mean hazard curve."""
        grid, values = self.grid, _Values.of(self.grid, kind, scatter)
        mean_rate = total(grid.rate * grid.rate_weight)

        weighted = grid.weight * mean_rate

        def log_rarity(x: Array) -> tuple[Array, Array]:
            rate, density = (total(weighted * term, 2) for term in values.exceedance(x[None, None]))
            return -jnp.log(rate * period), density / rate

        # Start from the mean of the nodes' own return levels, without their scatter.
        plain = values._replace(sigma=None)
        own = plain.inverse_tail(jnp.minimum(1 / (period * mean_rate * plain.rate_factor()), 1.0))
        end = (grid.rho + values.delta).max((0, 1)) + 8 * scatter
        lowest = -60 / grid.beta.max((0, 1))
        start = total(grid.weight * own, 2)
        return grid.threshold + root_in_steps(jnp, log_rarity, start, lowest, end, 12)


class _Values(NamedTuple):
    """The law of one kind of value at each node."""

    rho: Array
    beta: Array
    delta: Array
    sigma: float | None
    is_true: bool
    # The rate for a true rate of 1, over the tail.
    scale: Array

    @classmethod
    def of(cls, grid: Quadrature, kind: Kind, scatter: float) -> "_Values":
        if kind not in ("apparent", "true", "scattered"):
            raise ValueError(f"kind must be 'apparent', 'true' or 'scattered', not {kind!r}.")
        if kind == "scattered" and not scatter > 0:
            raise ValueError("Scattered values need `scatter`, a standard deviation above 0.")
        delta = floats(0.0) if kind == "true" else grid.delta[None, None]
        sigma = scatter if kind == "scattered" else None
        scale = law.rate_factor(grid.beta, delta) / law.tail(0.0, grid.rho, grid.beta, delta)
        return cls(grid.rho, grid.beta, delta, sigma, kind == "true", scale)

    def tail_and_density(self, x: ArrayLike) -> tuple[Array, Array]:
        at = (x, self.rho, self.beta, self.delta)
        if self.sigma is None:
            return law.tail(*at), law.density(*at)
        return law.scattered(*at, self.sigma)

    def exceedance(self, x: ArrayLike) -> tuple[Array, Array]:
        """The rate above x, and its density, for a true rate of 1."""
        tail, density = (self.scale * term for term in self.tail_and_density(x))
        if not self.is_true:
            return tail, density
        # The formula's mean diverges below the threshold, where ρ can approach it.
        below, plain = jnp.less(x, 0), jnp.exp(-self.beta * x)
        return jnp.where(below, plain, tail), jnp.where(below, self.beta * plain, density)

    def rate_factor(self) -> Array:
        """The rate above the threshold, for a true rate of 1."""
        if self.sigma is None:
            return law.rate_factor(self.beta, self.delta)
        return self.exceedance(0.0)[0]

    def inverse_tail(self, chance: Array) -> Array:
        """The x that an event above the threshold exceeds with this chance."""
        extra = (None,) * (chance.ndim - self.rho.ndim)
        values = self._replace(rho=self.rho[extra], beta=self.beta[extra])
        if self.delta.ndim:
            values = values._replace(delta=self.delta[extra])
        x = law.inverse_tail(chance * once(law.tail(0.0, *values[:3])), *values[:3])
        if self.sigma is None:
            return x
        target = chance * values.tail_and_density(0.0)[0]

        def log_shortfall(x: Array) -> tuple[Array, Array]:
            tail, density = values.tail_and_density(x)
            return -jnp.log(tail / target), density / tail

        return root_in_steps(
            jnp, log_shortfall, x, 0.0, values.rho + values.delta + 8 * self.sigma, 6
        )


def _from_threshold(grid: Quadrature, value: ArrayLike) -> Array:
    return (floats(value) - grid.threshold)[None, None]


def _above_threshold(grid: Quadrature, estimate: Estimate) -> Estimate:
    return Estimate(grid.threshold + estimate.value, estimate.sd)


def _one_event(
    grid: Quadrature, value: ArrayLike, years: ArrayLike, kind: Kind, scatter: float
) -> tuple[Array, Array, Array]:
    """The expected count in the span, and one event's tail and density at `value`."""
    values, x = _Values.of(grid, kind, scatter), _from_threshold(grid, value)
    tail, density = values.exceedance(jnp.maximum(x, 0.0))
    factor = values.rate_factor()
    density = jnp.where(x < 0, 0.0, density)
    return grid.rate * factor[None] * years, (tail / factor)[None], (density / factor)[None]


def _summary(weight: Array, values: Array, axes: int) -> Estimate:
    """The mean and standard deviation over the first `axes` axes."""
    mean = total(weight * values, axes)
    return Estimate(mean, jnp.sqrt(total(weight * (values - mean[(None,) * axes]) ** 2, axes)))


def _over_rates(grid: Quadrature, values: Array) -> Estimate:
    return _summary(grid.rate_weight * grid.weight[None], values, 3)


def _two_nodes(values: Array, weight: Array) -> tuple[Array, Array]:
    """Two nodes and their weights that keep the first three moments along the first axis."""
    mean = total(weight * values)[None]
    offset = values - mean
    variance = total(weight * offset**2)[None] + 1e-12
    lean = total(weight * offset**3)[None] / (2 * variance)
    half_gap = jnp.sqrt(variance + lean**2)
    side = jnp.array([-1.0, 1.0], values.dtype).reshape((2,) + (1,) * (values.ndim - 1))
    return mean + lean + side * half_gap, (1 - side * lean / half_gap) / 2
