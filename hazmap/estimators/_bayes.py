"""The Bayesian estimator of Pisarenko, Lyubushin and others (1996), for magnitudes and lg PGA."""

import functools
import operator
from collections.abc import Callable
from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import Array
from jax.scipy.special import xlogy
from jax.typing import ArrayLike

from hazmap.estimators import _error_law as law
from hazmap.estimators._elementary import floats, one_minus_exp, rough_log
from hazmap.estimators._posterior import Posterior, Quadrature
from hazmap.estimators._quadrature import (
    Interval,
    Nodes,
    likely_ratios,
    log_poisson,
    ratio_window,
    rule,
    zoomed,
)
from hazmap.estimators._reductions import highest, once, total
from hazmap.estimators._slope import along_first_axis, slope_from_sums

# The bound's nodes are even in ln(1 + (ρ − lowest ρ)/scale), with at most this scale.
_BOUND_SCALE = 0.3
# Samples up to this size are summed in straight-line code, which compiles to one loop.
_UNROLLED = 32
# So many factors of the likelihood can be multiplied without leaving float32's range.
_FACTORS_PER_LOG = 6
_FINE = Nodes()


class Sample(NamedTuple):
    """What the likelihood needs. Values count from `threshold`, the lowest of the parts'.

    `counts`, `offsets` (the parts' thresholds), `spans` and `deltas` have the shape
    (parts, *batch), or broadcast to it; the rest have the batch's. `end_term` gives, at the
    nodes, the log-likelihood that values lose by lying within 2δ of the law's end.
    """

    threshold: Array
    counts: Array
    offsets: Array
    spans: Array
    deltas: Array
    mean: Array
    largest: Array
    lowest_bound: Array
    end_term: Callable[[Array, Array], Array] | None = None


def bayes(
    values: ArrayLike,
    threshold: ArrayLike,
    span: ArrayLike,
    upper: ArrayLike,
    *,
    delta: ArrayLike = 0.0,
    gamma: ArrayLike = 0.5,
    beta: ArrayLike | None = None,
    beta_range: tuple[ArrayLike, ArrayLike] | None = None,
    mask: ArrayLike | None = None,
    weights: ArrayLike | None = None,
    part: ArrayLike | None = None,
) -> Posterior:
    """The posterior of the bound, slope and rate of a truncated exponential law.

    After Pisarenko, Lyubushin, Lysenko and Golubeva (1996), and Pisarenko and Lyubushin (1997).
    The prior is uniform on a box. If the values exceed `upper` by more than `delta`, every
    result is NaN.

    Args:
        values: magnitudes or lg PGA at or above the threshold, shape (n,).
        threshold: the threshold, or one for each part of the catalog.
        span: the years of observation, or those of each part.
        upper: the highest bound that the prior allows.
        delta: the half-width of the uniform error, or that of each part. Forecasts of apparent
            values take the last part's.
        gamma: the prior's slopes lie within this fraction of `beta`; the papers use 0.5.
        beta: the middle of the prior's slopes; by default the fitted slope.
        beta_range: the prior's lowest and highest slope, in place of `gamma`.
        mask: which values are real, where the array is padded.
        weights: how many events each value stands for; by default 1.
        part: the index of each value's part, where there are several.
    """
    sample = summarize(values, threshold, span, delta, mask=mask, weights=weights, part=part)
    return integrate(sample, upper, gamma=gamma, beta=beta, beta_range=beta_range)


def sample_from_sums(
    counts: ArrayLike, mean: ArrayLike, largest: ArrayLike, threshold: ArrayLike, span: ArrayLike
) -> Sample:
    """A sample with no error, which its mean, its largest value and the parts' counts describe."""
    top = floats(largest)
    counts, thresholds, spans = (along_first_axis(a, top.ndim) for a in (counts, threshold, span))
    lowest = thresholds.min(0)
    offsets, top = thresholds - lowest[None], top - lowest
    return Sample(
        lowest, counts, offsets, spans, jnp.zeros_like(offsets), floats(mean) - lowest, top, top
    )


def summarize(
    values: ArrayLike,
    threshold: ArrayLike,
    span: ArrayLike,
    delta: ArrayLike,
    *,
    mask: ArrayLike | None = None,
    weights: ArrayLike | None = None,
    part: ArrayLike | None = None,
) -> Sample:
    """The sample for values of shape (n, *batch); thresholds, spans and δ are (parts, *batch)."""
    given = floats(values)
    thresholds, spans, deltas = (
        along_first_axis(array, given.ndim - 1) for array in (threshold, span, delta)
    )
    parts = max(len(thresholds), len(spans), len(deltas))
    thresholds, deltas = (jnp.broadcast_to(a, (parts, *a.shape[1:])) for a in (thresholds, deltas))
    if parts > 1 and part is None:
        raise ValueError("With several parts, `part` must give the part of each value.")
    real = jnp.ones(given.shape, bool) if mask is None else jnp.asarray(mask)
    weight = jnp.where(real, 1.0 if weights is None else floats(weights), 0.0)
    real = weight > 0
    lowest = thresholds.min(0)
    offsets = thresholds - lowest[None]
    x = jnp.where(real, given - lowest[None], 0.0)
    if part is None:
        counts, own_delta = total(weight)[None], deltas
    else:
        inside = [jnp.asarray(part) == index for index in range(parts)]
        counts = jnp.stack([jnp.where(member, weight, 0.0).sum(0) for member in inside])
        own_delta = jnp.select(inside, [deltas[index][None] for index in range(parts)])
    lowest_bound = once(
        jnp.maximum(
            highest(jnp.where(real, x - own_delta, 0.0)), jnp.where(counts > 0, offsets, 0.0).max(0)
        )
    )
    exact = isinstance(delta, int | float) and delta == 0
    # Padding lies far from the end, so it loses nothing.
    least_true = jnp.where(real, x - own_delta, -1e6)
    end_term = functools.partial(
        _end_term, least_true, own_delta, None if weights is None else weight, lowest_bound
    )
    mean = total(weight * x) / counts.sum(0)
    return Sample(
        lowest, counts, offsets, spans, deltas, mean, highest(x), lowest_bound,
        None if exact else end_term,
    )  # fmt: skip


def _end_term(
    least_true: Array, delta: Array, weight: Array | None, lowest: Array, room: Array, beta: Array
) -> Array:
    """Σ w ln(d(x) / d(x) with no bound), where `room` is the bound less the lowest possible."""
    # Each ratio is (1 − ab)/full, with a from the bound and b from the value.
    a_lacks = one_minus_exp(beta * room)
    b_lacks = 1 - jnp.exp(beta[None] * once(least_true - lowest[None])[:, None, None])
    scale = 1 / one_minus_exp(law.error_width(beta[None], delta[:, None, None]))
    size = len(least_true)
    if size <= _UNROLLED:
        b_lacks = once(b_lacks)

    def ratio(index: int | Array) -> Array:
        # Where all values share their δ, only the last product and sum are a value's own.
        own = scale[index % len(scale)]
        unbounded = a_lacks * own + (1 - a_lacks) * own * b_lacks[index]
        # One instruction, where `minimum` takes several.
        return jnp.where(unbounded > 1, 1.0, unbounded)

    def add_term(index: Array, so_far: Array) -> Array:
        term = jnp.log(ratio(index))
        return so_far + (term if weight is None else weight[index][None, None] * term)

    if size > _UNROLLED:
        return jax.lax.fori_loop(0, size, add_term, jnp.zeros_like(a_lacks))
    if weight is None:
        groups = (range(size)[i : i + _FACTORS_PER_LOG] for i in range(0, size, _FACTORS_PER_LOG))
        terms = [rough_log(functools.reduce(operator.mul, map(ratio, group))) for group in groups]
    else:
        terms = [weight[i][None, None] * rough_log(ratio(i)) for i in range(size)]
    return once(functools.reduce(operator.add, terms))


def _likelihood(sample: Sample, room: Array, beta: Array) -> tuple[Array, Array]:
    """ln L at the nodes less its terms in λ, and the expected count for λ = 1."""
    counts, offsets, spans, deltas = (array[:, None, None] for array in sample[1:5])
    rho, slope = (sample.lowest_bound[None, None] + room)[None], beta[None]
    width = law.error_width(slope, deltas)
    factor = law.rate_factor(slope, deltas)
    if len(offsets) > 1:
        above = one_minus_exp(slope * jnp.maximum(rho - offsets, 0.0)) / one_minus_exp(slope * rho)
        factor = factor * above * jnp.exp(-slope * offsets)
    # Each part's density at its own threshold with no bound, over its tail there.
    start = slope * one_minus_exp(width) / width / law.tail(0.0, rho - offsets, slope, deltas)
    exposure = (spans * factor).sum(0)
    per_event = jnp.where(counts > 0, start * factor / exposure[None], 1.0)
    excess = sample.counts.sum(0) * sample.mean - (sample.counts * sample.offsets).sum(0)
    # A typical value is taken out of the logarithm, so that large samples keep their precision.
    typical = per_event[:, -1:, len(beta[0]) // 2][:, :, None]
    fit = xlogy(counts, per_event / typical).sum(0) - beta * excess[None, None]
    if sample.end_term is not None:
        fit = fit + sample.end_term(room, beta)
    return fit - jnp.log(exposure), exposure


def integrate(
    sample: Sample,
    upper: ArrayLike,
    *,
    gamma: ArrayLike = 0.5,
    beta: ArrayLike | None = None,
    beta_range: tuple[ArrayLike, ArrayLike] | None = None,
    nodes: Nodes = _FINE,
) -> Posterior:
    """The posterior of a sample; the arguments are those of `bayes`, and may be batched."""
    count = sample.counts.sum(0)
    zero = jnp.zeros_like(sample.mean)
    if beta is None:
        beta = slope_from_sums(
            count, sample.mean, sample.largest, sample.offsets, sample.spans
        ).value
    beta0 = zero + beta
    ends = (beta0 - beta0 * gamma, beta0 + beta0 * gamma) if beta_range is None else beta_range
    slopes = Interval(zero + ends[0], zero + ends[1])
    rates = _rate_box(sample, beta0)
    scale = _bound_scale(sample, beta0)
    space = floats(upper) - sample.threshold - sample.lowest_bound
    bounds = Interval(zero, jnp.log1p(jnp.where(space < 0, jnp.nan, space + 1e-6) / scale))
    if not nodes.zooms:
        slopes = _slopes_that_the_rate_allows(sample, slopes, rates)
    n = count[None, None]

    def evaluate(bounds: Interval, slopes: Interval) -> tuple[Array, Array, Array, Array, Array]:
        stretched, bound_weight = rule(bounds, nodes.bounds)
        slope, slope_weight = rule(slopes, nodes.slopes)
        slope, room = once(slope), once(scale[None] * jnp.expm1(stretched))[:, None]
        log_weight, exposure = _likelihood(sample, room, slope[None])
        log_weight += (stretched + jnp.log(bound_weight))[:, None] + jnp.log(slope_weight)[None]
        return stretched, slope, room, log_weight, exposure / n

    def allowed(per_rate: Array) -> Interval:
        return Interval(*(end[None, None] * per_rate for end in rates))

    def zoom(_: int, box: tuple[Interval, Interval]) -> tuple[Interval, Interval]:
        stretched, slope, _room, log_weight, per_rate = evaluate(*box)
        log_weight += log_poisson(jnp.clip(1.0, *allowed(per_rate)), n)
        return zoomed(box[0], stretched, log_weight.max(1)), zoomed(
            box[1], slope, log_weight.max(0)
        )

    if nodes.zooms:
        bounds, slopes = jax.lax.fori_loop(0, nodes.zooms, zoom, (bounds, slopes))
    _, slope, room, log_weight, per_rate = evaluate(bounds, slopes)
    window = ratio_window(allowed(per_rate), n)
    ratio, rate_weight = rule(window, nodes.rates)
    fit = log_poisson(ratio, n[None])
    best = highest(fit)
    rate_weight = rate_weight * jnp.exp(fit - best[None])
    mass = total(rate_weight)
    log_weight += best + jnp.log(mass * (window.high - window.low))
    weight = jnp.exp(log_weight - highest(log_weight, 2)[None, None])
    return Posterior(
        Quadrature(
            weight=weight / total(weight, 2)[None, None],
            rho=sample.lowest_bound[None, None] + room,
            beta=slope[None],
            rate=ratio / per_rate[None],
            rate_weight=rate_weight / mass[None],
            threshold=zero + sample.threshold,
            delta=zero + sample.deltas[-1],
        )
    )


def _rate_box(sample: Sample, beta0: Array) -> Interval:
    """Three standard deviations either side of the rate that the count gives at the slope β0."""
    years = sample.spans * jnp.exp(-beta0[None] * sample.offsets)
    rate = sample.counts.sum(0) / (years * law.rate_factor(beta0[None], sample.deltas)).sum(0)
    reach = 3 / jnp.sqrt(rate * years.sum(0))
    return Interval(rate * jnp.maximum(1 - reach, 0.0), rate * (1 + reach))


def _bound_scale(sample: Sample, beta0: Array) -> Array:
    """About how far above its lowest value the bound's likelihood begins to fall."""
    top = jnp.minimum(beta0 * jnp.maximum(sample.largest, 1e-3), 30.0)
    gap = jnp.expm1(top) / (sample.counts.sum(0) * beta0)
    return jnp.minimum(jnp.sqrt(gap * (gap + 4 * sample.deltas.min(0))), _BOUND_SCALE)


def _slopes_that_the_rate_allows(sample: Sample, slopes: Interval, rates: Interval) -> Interval:
    """With one part, drop the low slopes at which even the highest rate gives too few events."""
    count, delta = sample.counts[0], jnp.maximum(sample.deltas[0], 1e-6)
    factor = jnp.maximum(likely_ratios(count).low * count / (rates.high * sample.spans[0]), 1.0)
    # A lower bound of the u at which sinh(u)/u equals the factor.
    u = jnp.sqrt(6 * jnp.log(factor))
    u = jnp.arcsinh(factor * jnp.arcsinh(factor * u))
    return Interval(jnp.clip(u / delta, slopes.low, slopes.high), slopes.high)
