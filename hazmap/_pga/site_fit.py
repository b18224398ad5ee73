"""The posterior of several sites at once, and all that their pages read from it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import jax
import numpy as np
from jax import Array

from hazmap._columns import Status
from hazmap._compiling import quick_jit
from hazmap._forecast import Forecast
from hazmap._pga.estimate import forecast_columns, in_g, posterior, site_values, status_of
from hazmap._pga.kept import Floats, Kept
from hazmap._pga.model import PgaModel
from hazmap._places.tiles import power_of_two
from hazmap.attenuation._law import LG_G
from hazmap.estimators._posterior import Posterior

# Every call has this many sites, so that one compiled shape serves all.
BATCH = 16
SPANS = (5, 7, 10, 15, 20, 30, 50, 70, 100, 150, 200, 300, 500)
_CURVE_STEPS = 20
_LOWEST_RATE = 1e-7
_NO_VALUE = -6.0


@dataclass(frozen=True)
class Curve:
    """A posterior mean and its standard deviation, against `x`."""

    x: Floats
    mean: Floats
    sd: Floats


@dataclass(frozen=True)
class SiteFit:
    """One law at one site.

    Attributes:
        columns: the forecast's values, under the names that `hazmap pga` gives them.
        hazard: for each kind, the yearly rate against PGA in g, from the threshold up.
        growth: for each kind, the headline level's quantile in g against the span; sd in lg.
        bound: PGA in g, and the posterior density of the bound there, per lg unit.
        threshold: in g.
    """

    model: PgaModel
    kept: Kept
    status: Status
    threshold: float
    columns: dict[str, float]
    hazard: dict[str, Curve]
    growth: dict[str, Curve]
    bound: tuple[Floats, Floats]

    @property
    def has_values(self) -> bool:
        return self.status == Status.OK

    @property
    def rate(self) -> float:
        """Of values above the threshold, a year."""
        return float(self.kept.rates.sum())


@quick_jit("model")
def _fitted(model: PgaModel, values: Array, rates: Array) -> tuple[Posterior, Posterior, Any]:
    sample, count = site_values(model, values, rates)
    fit, fine = posterior(model, sample), posterior(model, sample, for_curves=True)
    status = status_of(model, sample, count)
    return fit, fine, (sample.threshold, status, fit.bound(), fine.bound_nodes())


@quick_jit("method", "kind", "scatter")
def _asked(fit: Posterior, *numbers: Any, method: str, kind: str, scatter: float) -> Any:
    return getattr(fit, method)(*numbers, kind=kind, scatter=scatter)


@quick_jit("kind", "scatter", optimize=True)
def _hazard(fit: Posterior, lg_pga: Array, *, kind: Any, scatter: float) -> Any:
    return fit.hazard(lg_pga, kind, scatter)


def _rates(fit: Posterior, steps: Floats, model: PgaModel, kind: str) -> Floats:
    """Mean and sd, (steps, 2, sites), as far as any site's rate means something."""
    found = []
    for step in steps.astype(np.float32):
        found.append(_on_host(_hazard(fit, step, kind=kind, scatter=_scatter(model, kind))))
        if not (found[-1][0] >= _LOWEST_RATE).any():
            break
    return np.array(found)


def _scatter(model: PgaModel, kind: str) -> float:
    return (model.law.scatter or 0.0) if kind == "scattered" else 0.0


def fit_sites(model: PgaModel, samples: Sequence[Kept], forecast: Forecast) -> list[SiteFit]:
    """Up to `BATCH` sites. The forecast's first level is the one that `growth` follows."""
    fit, fine, summary = _fitted(model.without_law(), *_padded(samples, model.largest))
    threshold, statuses, bound, (nodes, chances) = jax.tree.map(_on_host, summary)

    def ask(method: str, kind: str, arguments: Sequence[tuple[float, ...]]) -> list[Any]:
        """One question at a time, so that a longer list compiles nothing new."""
        how = {"kind": kind, "scatter": _scatter(model, kind)}
        if method == "hazard":
            answers = [_hazard(fine, np.full(BATCH, x, np.float32), **how) for (x,) in arguments]
        else:
            of = fit if method == "quantile" else fine
            answers = [_asked(of, *map(np.float32, x), method=method, **how) for x in arguments]
        return jax.tree.map(_on_host, answers)

    found = forecast_columns(forecast, ask, bound)
    spans = np.union1d(SPANS, forecast.years).astype(np.float64)
    steps, pairs = _curve_steps(model, threshold), list(product(spans, forecast.level[:1]))
    hazards = {kind: _rates(fine, steps, model, kind) for kind in forecast.values}
    growths = {kind: np.array(ask("quantile", kind, pairs)) for kind in forecast.values}

    def at(site: int, kept: Kept) -> SiteFit:
        status = Status(int(statuses[site]))
        if status != Status.OK:
            missing = dict.fromkeys(found, math.nan)
            return SiteFit(model, kept, status, math.nan, missing, {}, {}, (np.empty(0),) * 2)
        return SiteFit(
            model,
            kept,
            status,
            float(in_g(threshold[site])),
            {name: float(values[site]) for name, values in found.items()},
            {kind: _hazard_curve(steps[:, site], r[..., site]) for kind, r in hazards.items()},
            {k: Curve(spans, in_g(q[:, 0, site]), q[:, 1, site]) for k, q in growths.items()},
            _density(nodes[:, site], chances[:, site]),
        )

    return [at(site, kept) for site, kept in enumerate(samples)]


def _on_host(values: Any) -> Floats:
    return np.asarray(values, np.float64)


def _padded(samples: Sequence[Kept], largest: int | None) -> tuple[Any, Any]:
    size = largest or max(64, power_of_two(max(map(len, samples))))
    values = np.full((size, BATCH), _NO_VALUE, np.float32)
    rates = np.zeros_like(values)
    for site, kept in enumerate(samples):
        values[: len(kept), site], rates[: len(kept), site] = kept.values, kept.rates
    return values, rates


def _curve_steps(model: PgaModel, threshold: Floats) -> Floats:
    """In lg cm/s², (steps, sites): the threshold, then steps that all sites have in common."""
    first = np.floor((threshold - LG_G) * _CURVE_STEPS + 0.01) + 1
    end = model.upper + model.delta + 3 * (model.law.scatter or 0.0)
    count = math.ceil((end - model.lowest) * _CURVE_STEPS)
    return np.vstack([threshold, (first + np.arange(count)[:, None]) / _CURVE_STEPS + LG_G])


def _hazard_curve(steps: Floats, rates: Floats) -> Curve:
    """It ends with the first step at which the rate is too low to mean anything."""
    stop = min(np.count_nonzero(rates[:, 0] >= _LOWEST_RATE) + 1, len(rates))
    return Curve(in_g(steps[:stop]), rates[:stop, 0], rates[:stop, 1])


def _density(nodes: Floats, chances: Floats) -> tuple[Floats, Floats]:
    """A Gauss rule's weights are as wide as its nodes lie apart, except at the two ends."""
    return in_g(nodes[1:-1]), chances[1:-1] / np.maximum(np.gradient(nodes)[1:-1], 1e-9)
