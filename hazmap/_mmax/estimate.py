"""From samples to the columns of every method: batches of a few fixed shapes for the kernels."""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from typing import Any

import jax
import numpy as np
from numpy.typing import NDArray

from hazmap._forecast import Forecast
from hazmap._mmax import columns, kernels
from hazmap._mmax.gather import Indices
from hazmap._mmax.kernels import Answers, Row, Shared
from hazmap._mmax.mainshocks import Floats, Mainshocks
from hazmap._mmax.methods import TRAITS
from hazmap._mmax.model import ERROR_METHODS, MmaxModel
from hazmap._mmax.samples import Lists, Samples
from hazmap._places.tiles import padded, power_of_two
from hazmap._seismicity.gutenberg_richter import LN10, SHRINKAGE_SD
from hazmap.estimators import Estimate
from hazmap.estimators._npg import MOST_EVENTS

Values = dict[str, NDArray[Any]]

# About the bytes that a slope takes on the device, and that each listed event adds.
_SLOPE_BYTES, _EVENT_BYTES = 2**14, 2**8
_LARGEST_BATCH = 2**16
# A job of so few estimates is brief.
_MOST_BRIEF, _BRIEF_BATCH = 2000, 32


@dataclass(frozen=True)
class Estimator:
    """The model and the forecast, ready for the kernels."""

    model: MmaxModel
    forecast: Forecast
    shared: Shared
    has_errors: bool
    has_old: bool
    is_brief: bool

    @classmethod
    def of(
        cls,
        shocks: Mainshocks,
        model: MmaxModel,
        forecast: Forecast,
        shrink_to: float | None,
        places: int = 1,
    ) -> "Estimator":
        """`shrink_to` is the b of the whole catalog, where slopes are shrunk."""

        def slope(b: Any) -> Any:
            return None if b is None else np.multiply(b, LN10)

        def error(sizes: Floats) -> Floats | None:
            return sizes if sizes.any() else None

        years, levels = _pairs(forecast.years, forecast.level)
        exceed, exceed_years = _pairs(forecast.exceed, forecast.years)
        shared = Shared(
            thresholds=shocks.parts.thresholds,
            spans=shocks.parts.spans,
            delta=error(shocks.parts.delta),
            sigma=error(shocks.parts.sigma),
            old_delta=error(shocks.old_parts.delta),
            old_sigma=error(shocks.old_parts.sigma),
            step=shocks.step,
            beta=slope(model.fixed_b),
            beta_range=None if model.b_range is None else tuple(slope(model.b_range)),
            prior=None if shrink_to is None else Estimate(slope(shrink_to), slope(SHRINKAGE_SD)),
            upper=model.upper,
            cap=np.inf if model.cap is None else model.cap,
            years=years,
            levels=levels,
            periods=np.array(forecast.return_period),
            exceed=exceed,
            exceed_years=exceed_years,
        )
        shared = jax.tree.map(lambda value: np.asarray(value, np.float32), shared)
        has_old = bool(len(shocks.old_parts.start))
        is_brief = places * (1 + model.bootstrap) <= _MOST_BRIEF
        return cls(model, forecast, shared, shocks.has_errors, has_old, is_brief)

    def listed(self, *methods: str) -> float:
        """How many of a sample's largest magnitudes these methods need."""
        if self.has_errors and set(methods) & set(ERROR_METHODS):
            return math.inf
        # One more tells that some were left out.
        return MOST_EVENTS + 1 if "npg" in methods else 0

    def __call__(self, samples: Samples, budget: int, methods: tuple[str, ...]) -> Values:
        """The slope, the rate and these methods' columns. Each sample must hold some events."""
        sums = samples.sums
        rows = Row(sums.counts, sums.mean, sums.largest, *sums[4:])
        rows = jax.tree.map(lambda column: column.astype(np.float32), rows)
        kernel = functools.partial(self._kernels.slopes, self.shared)
        size = self._batch_size(budget, _SLOPE_BYTES)
        fitted = _batched(kernel, functools.partial(_picked, rows), np.arange(samples.size), size)
        if self.model.b_sd is not None:
            fitted["beta_sd"] = np.full_like(fitted["beta"], self.model.b_sd * LN10)
        rows = rows._replace(beta=fitted["beta"], beta_sd=fitted["beta_sd"])
        values = {"b": rows.beta / LN10, "b_sd": rows.beta_sd / LN10, "rate": fitted["rate"]}
        for method in methods:
            values |= self._named(method, self._answers(method, samples, rows, budget))
        return values

    @property
    def _kernels(self) -> kernels.Programs:
        return kernels.QUICK_TO_COMPILE if self.is_brief else kernels.QUICK_TO_RUN

    def _batch_size(self, budget: int, bytes_each: int) -> int:
        fitting = max(power_of_two(budget // bytes_each + 1) // 2, 1)
        return min(fitting, _BRIEF_BATCH if self.is_brief else _LARGEST_BATCH)

    def _shapes(self, method: str, samples: Samples) -> NDArray[np.int64]:
        """The widths of each sample's two lists, and whether it needs the finer quadrature.

        They depend on the sample alone, so its values do not depend on its neighbours.
        """
        shapes = np.zeros((3, samples.size), np.int64)
        if most := self.listed(method):
            shapes[0] = _widths(samples.complete.sizes, 64) if most == math.inf else most
        if method == "joint" and self.has_old:
            shapes[1] = _widths(samples.old.sizes, 16)
        if method == "bayes":
            shapes[2] = samples.sums.counts.sum(axis=1) > kernels.LARGE_SAMPLE
        return shapes

    def _answers(self, method: str, samples: Samples, rows: Row, budget: int) -> Values:
        kinds, shapes = columns.kinds_of(method, self.forecast), self._shapes(method, samples)
        keys = np.ravel_multi_index(tuple(shapes), shapes.max(axis=1) + 1)
        found: Values = {}
        for key in np.unique(keys):
            chosen = np.flatnonzero(keys == key)
            width, old_width, large = shapes[:, chosen[0]].tolist()
            cost = TRAITS[method].device_bytes * 2**large + _EVENT_BYTES * (width + old_width)
            kernel = functools.partial(
                self._kernels.answers, method, kinds, bool(large), self.shared
            )
            lists = (samples.complete, width), (samples.old, old_width)
            batch = functools.partial(_with_lists, rows, lists)
            for name, part in _batched(
                kernel, batch, chosen, self._batch_size(budget, cost)
            ).items():
                if name not in found:
                    found[name] = np.empty((*part.shape[:-1], samples.size), np.float32)
                found[name][..., chosen] = part
        return found

    def _named(self, method: str, found: Values) -> Values:
        forecast = self.forecast
        kinds = columns.kinds_of(method, forecast)
        mmax, *quantiles = columns.estimate_names(method, forecast)
        periods = product(kinds, forecast.return_period)
        chances = product(kinds, forecast.exceed, forecast.years)
        tables = {
            "quantiles": quantiles,
            "quantiles_sd": [f"{name}_sd" for name in quantiles],
            "return_levels": [columns.return_period_name(method, *each) for each in periods],
            "chances": [columns.exceedance_name(method, *each) for each in chances],
        }
        renamed = {"mmax": mmax, "mmax_sd": f"{mmax}_sd", "capped": f"{mmax}_capped"}
        values: Values = {}
        for name, answer in found.items():
            if name in tables:
                # With no bound there is no law, whatever a search inside it came back with.
                known = np.where(np.isnan(found["mmax"]), np.nan, answer)
                values |= dict(zip(tables[name], known, strict=True))
            else:
                values[renamed.get(name, name)] = answer
        return values


def _pairs(first: tuple[float, ...], second: tuple[float, ...]) -> Floats:
    return np.array(list(product(first, second))).reshape(-1, 2).T


def _widths(sizes: Indices, least: int) -> NDArray[np.int64]:
    """`least` times a power of four: few shapes to compile."""
    return least * 4 ** np.ceil(np.log2(np.maximum(sizes / least, 1)) / 2).astype(np.int64)


def _picked(rows: Row, batch: Indices) -> Row:
    return jax.tree.map(lambda column: column[batch], rows)


def _with_lists(rows: Row, lists: tuple[tuple[Lists, int], ...], batch: Indices) -> Row:
    complete, old = (each.padded(batch, width) if width else None for each, width in lists)
    return _picked(rows, batch)._replace(complete=complete, old=old)


def _batched(
    kernel: Callable[[Row], Answers], rows: Callable[[Indices], Row], chosen: Indices, size: int
) -> Values:
    # The caller's own JAX settings must not change the arithmetic.
    with jax.enable_x64(False):
        results = [kernel(rows(batch)) for batch in padded(chosen, size).reshape(-1, size)]
    return {
        name: np.concatenate([result[name] for result in results], axis=-1)[..., : len(chosen)]
        for name in results[0]
    }
