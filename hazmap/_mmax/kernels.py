"""The estimators over a batch of samples, compiled. Each takes `Shared` and a batch of `Row`."""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
from jax import Array

from hazmap import estimators
from hazmap._compiling import quick_jit
from hazmap.estimators import Estimate, Fit, Historical, Posterior
from hazmap.estimators._bayes import integrate, sample_from_sums, summarize
from hazmap.estimators._parts import Parts
from hazmap.estimators._quadrature import Nodes
from hazmap.estimators._recurrence import Exponential
from hazmap.estimators._slope import slope_from_sums

# Each keeps the posterior's means within about 0.003, up to `LARGE_SAMPLE` events and beyond.
_NODES = {False: Nodes(12, 14, 8, zooms=1), True: Nodes(24, 16, 8, zooms=3)}
LARGE_SAMPLE = 1000


class Shared(NamedTuple):
    """What holds for all samples. Values are arrays, so that changing one compiles nothing.

    `years` and `levels` go in pairs, as do `exceed` and `exceed_years`. `beta` is a fixed slope.
    """

    thresholds: Any
    spans: Any
    delta: Any
    sigma: Any
    old_delta: Any
    old_sigma: Any
    step: Any
    beta: Any
    beta_range: Any
    prior: Any
    upper: Any
    cap: Any
    years: Any
    levels: Any
    periods: Any
    exceed: Any
    exceed_years: Any


class Row(NamedTuple):
    """One sample; see `Sums`. `complete` and `old` are what `Lists.padded` gives, or None."""

    counts: Any
    mean: Any
    largest: Any
    largest_sd: Any
    known: Any
    known_sd: Any
    known_span: Any
    beta: Any = None
    beta_sd: Any = None
    complete: Any = None
    old: Any = None


Answers = dict[str, Array]


def slopes(shared: Shared, rows: Row) -> Answers:
    """The slope, its standard deviation and the rate."""
    lowest = shared.thresholds.min()
    beta, sd = slope_from_sums(
        rows.counts.sum(1), rows.mean - lowest, rows.largest - lowest,
        shared.thresholds - lowest, shared.spans, shared.prior,
    )  # fmt: skip
    beta = beta if shared.beta is None else jnp.full_like(beta, shared.beta)

    def rate(largest: Array, counts: Array, slope: Array) -> Array:
        parts = Parts.of(largest, counts, shared.thresholds, shared.spans)
        return parts.recurrence(Exponential(slope)).rate

    return {"beta": beta, "beta_sd": sd, "rate": jax.vmap(rate)(rows.largest, rows.counts, beta)}


def _forecasts(fit: Fit | Posterior, shared: Shared, kinds: tuple[str, ...]) -> Answers:
    """Each answer has the questions on its first axis, in the order of the columns."""

    def each(answer: Callable[..., Any], *questions: Array) -> Any:
        found = [jax.vmap(functools.partial(answer, kind=kind))(*questions) for kind in kinds]
        return jax.tree.map(lambda *pieces: jnp.concatenate(pieces), *found)

    answers = dict(zip(("mmax", "mmax_sd"), fit.bound(), strict=True))
    answers["quantiles"], answers["quantiles_sd"] = each(fit.quantile, shared.years, shared.levels)
    if len(shared.periods):
        answers["return_levels"] = each(fit.return_level, shared.periods)
    if len(shared.exceed):
        answers["chances"] = each(fit.exceedance, shared.exceed, shared.exceed_years)
    return answers


def _from_sums(method: str, shared: Shared, row: Row) -> tuple[Fit, Answers]:
    sample = row.largest, row.counts, shared.thresholds, row.beta
    if method == "bias-corrected":
        refit, prior = shared.beta is None, shared.prior
        return estimators.bias_corrected(*sample, shared.spans, refit=refit, prior=prior), {}
    if method == "unbiased":
        checks = estimators.unbiased_checks(*sample, row.beta_sd)
        named = dict(zip(("delta_beta", "delta_lambda"), checks, strict=True))
        return estimators.unbiased(*sample, shared.spans, cap=shared.cap), named
    common = {"largest_sd": row.largest_sd, "cap": shared.cap}
    if method == "ks":
        return estimators.ks(*sample, shared.spans, **common), {}
    return estimators.ksb(*sample, shared.spans, beta_sd=row.beta_sd, **common), {}


def _npg(shared: Shared, row: Row) -> tuple[Fit, Answers]:
    values, part, _, real = row.complete
    fit = estimators.npg(
        values, shared.thresholds, shared.spans, mask=real, part=part, step=shared.step,
        largest_sd=row.largest_sd, cap=shared.cap,
    )  # fmt: skip
    return fit, {}


def _joint(shared: Shared, row: Row) -> tuple[Fit, Answers]:
    if row.complete is None:
        # With no errors, the likelihood depends on the magnitudes only through their mean.
        values, part, weights = row.mean[None], None, row.counts.sum()[None]
    else:
        values, part, weights, _ = row.complete
    historical = None
    if row.old is not None:
        maxima, own, years, _ = row.old
        errors = (
            None if e is None else jnp.asarray(e)[own] for e in (shared.old_delta, shared.old_sigma)
        )
        historical = Historical(maxima, years, *errors)
    fit = estimators.joint(
        values, shared.thresholds, shared.spans, part=part, weights=weights, delta=shared.delta,
        sigma=shared.sigma, historical=historical, largest=row.known, whole_span=row.known_span,
        beta=shared.beta, prior=shared.prior, largest_sd=row.known_sd, cap=shared.cap,
    )  # fmt: skip
    b = Estimate(*(value / jnp.log(10.0) for value in fit.slope()))
    names = ("b_joint", "b_joint_sd", "rate_joint", "rate_joint_sd", "rate_b_joint_cov")
    found = (*b, *fit.rate(), fit.covariance[0, 1] / jnp.log(10.0))
    return fit, dict(zip(names, found, strict=True))


def _bayes(shared: Shared, rows: Row, nodes: Nodes) -> Posterior:
    """The routine is written for batches on the last axis."""
    if rows.complete is None:
        sample = sample_from_sums(
            rows.counts.T, rows.mean, rows.largest, shared.thresholds, shared.spans
        )
    else:
        values, part, _, real = (array.T for array in rows.complete)
        # It knows only a uniform error: take the one with the same standard deviation.
        delta = 0.0 if shared.delta is None else shared.delta
        delta += 0.0 if shared.sigma is None else 3**0.5 * shared.sigma
        sample = summarize(values, shared.thresholds, shared.spans, delta, mask=real, part=part)
    upper = rows.largest + 1 if shared.upper is None else shared.upper
    return integrate(sample, upper, beta=rows.beta, beta_range=shared.beta_range, nodes=nodes)


def answers(method: str, kinds: tuple[str, ...], large: bool, shared: Shared, rows: Row) -> Answers:
    """One method's answers, with the samples on the last axis."""
    if method == "bayes":
        never = jnp.zeros(rows.mean.shape, bool)
        return _forecasts(_bayes(shared, rows, _NODES[large]), shared, kinds) | {"capped": never}
    fitter = {"npg": _npg, "joint": _joint}.get(method, functools.partial(_from_sums, method))

    def one(row: Row) -> Answers:
        fit, own = fitter(shared, row)
        return _forecasts(fit, shared, kinds) | own | {"capped": fit.capped}

    return jax.vmap(one, out_axes=-1)(rows)


class Programs(NamedTuple):
    slopes: Callable[..., Answers]
    answers: Callable[..., Answers]


_STATIC = ("method", "kinds", "large")
# For a few hundred samples the compiler is most of the wait, so it does less.
QUICK_TO_RUN = Programs(jax.jit(slopes), jax.jit(answers, static_argnames=_STATIC))
QUICK_TO_COMPILE = Programs(quick_jit()(slopes), quick_jit(*_STATIC)(answers))
