"""From each site's largest values to its columns."""

import functools
import math
from collections.abc import Callable, Sequence
from itertools import product
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from hazmap._columns import STATUS, Status
from hazmap._compiling import fast_jit, quick_jit
from hazmap._forecast import Forecast, quantile_name
from hazmap._pga import columns
from hazmap._pga.model import PgaModel
from hazmap._pga.selection import decode
from hazmap.attenuation._law import LG_G
from hazmap.estimators._bayes import Sample, integrate, summarize
from hazmap.estimators._estimate import Estimate
from hazmap.estimators._posterior import Posterior
from hazmap.estimators._quadrature import Nodes
from hazmap.estimators._reductions import total

# A hazard curve has a kink in the bound, which takes more nodes than a quantile does.
_CURVE_NODES = Nodes(bounds=40, slopes=10, rates=8, zooms=0)
# A method of `Posterior` by name, for a kind of value, applied to each tuple of numbers.
Ask = Callable[[str, str, Sequence[tuple[float, ...]]], list[Any]]


class SiteValues(NamedTuple):
    """The sample of each site, and how many values it holds."""

    sample: Sample
    n_events: Array


def site_values(model: PgaModel, values: Array, rates: Array) -> SiteValues:
    """`values` is lg PGA, falling, (kept, *sites). `rates` is like it, or one number for all."""
    real = values >= model.lowest
    count = total(real.astype(values.dtype))
    threshold = jnp.full(count.shape, model.lowest, values.dtype)
    if model.largest is not None:
        threshold = jnp.where(count == model.largest, values[-1], threshold)
    weights, span = None, 1 / rates
    if rates.ndim:
        rates = jnp.where(real, rates, 0.0)
        span = total(rates) / total(jnp.square(rates))
        weights, span = span[None] * rates, span[None]
    sample = summarize(values, threshold[None], span, model.delta, mask=real, weights=weights)
    return SiteValues(sample, count)


def posterior(model: PgaModel, sample: Sample, *, for_curves: bool = False) -> Posterior:
    nodes = _CURVE_NODES if for_curves and not model.nodes.zooms else model.nodes
    return integrate(sample, model.upper, gamma=model.gamma, nodes=nodes)


def in_g(lg_pga: Any) -> Any:
    """From lg cm/s², on the device or on the host."""
    return (jnp if isinstance(lg_pga, Array) else np).exp(math.log(10) * (lg_pga - LG_G))


def _each(function: Any, arguments: Sequence[tuple[float, ...]]) -> list[Any]:
    """Apply a function to each tuple of numbers, compiling it only once."""
    if len(arguments) < 2:
        return [function(*numbers) for numbers in arguments]
    stacked = jax.lax.map(lambda numbers: function(*numbers), jnp.asarray(arguments))
    return [jax.tree.map(lambda leaf, i=i: leaf[i], stacked) for i in range(len(arguments))]


def forecast_columns(forecast: Forecast, ask: Ask, bound: Estimate) -> dict[str, Any]:
    """The forecast's columns and the bound's, from the answers of a posterior."""
    found: dict[str, Any] = {}

    def add(name: str, estimate: Estimate) -> None:
        found[name], found[f"{name}_lgsd"] = in_g(estimate.value), estimate.sd

    add("pga_true_max", bound)
    pairs = list(product(forecast.years, forecast.level))
    periods = forecast.return_period
    for kind in forecast.values:
        for pair, quantile in zip(pairs, ask("quantile", kind, pairs), strict=True):
            add(quantile_name("pga", kind, *pair), quantile)
        levels = ask("return_level", kind, [(period,) for period in periods])
        for period, level in zip(periods, levels, strict=True):
            found[columns.return_period_name(kind, period)] = in_g(level)
        rates = ask("hazard", kind, [(math.log10(pga) + LG_G,) for pga in forecast.exceed])
        for (pga, rate), years in product(zip(forecast.exceed, rates, strict=True), forecast.years):
            xp = rate.value.__array_namespace__()
            found[columns.exceedance_name(kind, pga, years)] = -xp.expm1(-rate.value * years)
    return found


def status_of(model: PgaModel, sample: Sample, count: Array) -> Array:
    beyond = model.upper - sample.threshold - sample.lowest_bound < 0
    status = jnp.where(beyond, Status.ABOVE_BOUND.value, Status.OK.value)
    return jnp.where(count < model.min_events, Status.FEW_EVENTS.value, status)


def _forecasts(model: PgaModel, forecast: Forecast, sample: Sample) -> dict[str, Array]:
    fit = curves = posterior(model, sample)
    if forecast.return_period or forecast.exceed:
        curves = posterior(model, sample, for_curves=True)

    def ask(method: str, kind: str, arguments: Sequence[tuple[float, ...]]) -> list[Any]:
        answer = getattr(fit if method == "quantile" else curves, method)
        scatter = model.law.scatter or 0.0
        return _each(functools.partial(answer, kind=kind, scatter=scatter), arguments)

    return forecast_columns(forecast, ask, fit.bound())


def _estimate(
    model: PgaModel, forecast: Forecast, names: tuple[str, ...], keys: Array, rates: Array
) -> Array:
    """The named columns, (names, sites), from ranked keys (kept, tiles, sites).

    `rates` holds the yearly rate of each class, or is one number if there is only one.
    """
    values, rate_class = decode(keys.reshape(len(keys), -1))
    sample, count = site_values(model, values, rates[rate_class] if rates.ndim else rates)
    found = _forecasts(model, forecast, sample) | {
        columns.OBSERVED.name: in_g(values[0]),
        columns.THRESHOLD.name: in_g(sample.threshold),
        columns.RATE.name: sample.counts[0] / sample.spans[0],
    }
    status = status_of(model, sample, count)
    found = {name: jnp.where(status == 0, column, jnp.nan) for name, column in found.items()}
    found |= {columns.N_EVENTS.name: count, STATUS.name: status}
    return jnp.stack([found[name].astype(jnp.float32) for name in names])


def _estimate_in_steps(
    model: PgaModel,
    forecast: Forecast,
    names: tuple[str, ...],
    keys: Array,
    rates: Array,
    steps: int = 1,
) -> Array:
    """The same for some of the sites at a time, so that their nodes stay in a CPU's cache."""
    if steps == 1:
        return _estimate(model, forecast, names, keys, rates)
    parts = keys.reshape(len(keys), steps, -1).swapaxes(0, 1)
    found = jax.lax.map(lambda part: _estimate(model, forecast, names, part, rates), parts)
    return found.swapaxes(0, 1).reshape(len(names), -1)


_STATIC = ("model", "forecast", "names")
estimate = fast_jit(*_STATIC, "steps")(_estimate_in_steps)
estimate_few = quick_jit(*_STATIC, "steps")(_estimate_in_steps)
