"""The numbers on a zone's page."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from hazmap._catalog.catalog import Catalog
from hazmap._columns import Status
from hazmap._forecast import Forecast
from hazmap._mmax import columns as names
from hazmap._mmax.model import KINDS, MmaxModel
from hazmap._report.chart import Floats
from hazmap._report.page_forecast import FEW_EXPECTED

# The fitted law is drawn through the magnitudes that have these return periods.
CURVE_PERIODS = tuple(float(f"{10 ** (step / 8):.3g}") for step in range(-40, 49))
# A span so short that the chance of exceeding in it still tells the rate, in years.
INSTANT = 1e-5


class MagnitudeWithSd(NamedTuple):
    value: float
    sd: float


class MethodResult(NamedTuple):
    """One method's M_max, and its quantile at the headline's span and level."""

    method: str
    mmax: MagnitudeWithSd
    capped: bool
    kind: str
    quantile: MagnitudeWithSd
    bootstrap_sd: float


class Exceedance(NamedTuple):
    """How often a magnitude is exceeded: the return period, and the chance in the first span."""

    magnitude: float
    period: float
    chance: float


@dataclass(frozen=True)
class ZonePage:
    """One zone.

    Attributes:
        own, shape: its own columns, and its polygon in degrees.
        forecast: what the tables show of the first method. The first span and level lead.
        columns: values under the names that `hazmap mmax` gives them.
        mainshocks, weights: all in the zone, and the yearly rate that each stands for, if any.
        threshold, step: the lowest threshold as the formulas take it, and the rounding step.
    """

    name: str
    file: str
    own: list[tuple[str, str]]
    shape: Any
    model: MmaxModel
    forecast: Forecast
    columns: dict[str, float]
    mainshocks: Catalog
    weights: Floats
    threshold: float
    step: float
    warnings: list[str]

    @property
    def status(self) -> Status:
        return Status(int(self.columns["status"]))

    @property
    def has_values(self) -> bool:
        return self.status == Status.OK

    @property
    def has_law(self) -> bool:
        """Whether the first method has an answer; with no cap, its equation may have no root."""
        return self.has_values and math.isfinite(self.headline.mmax.value)

    @property
    def _lead(self) -> tuple[str, str]:
        return self.model.method[0], self.forecast.values[0]

    @cached_property
    def answers(self) -> list[MethodResult]:
        return [self._answer(method) for method in self.model.method]

    def _answer(self, method: str) -> MethodResult:
        first = self.forecast.years[0], self.forecast.level[0]
        mmax = names.mmax_name(method)
        quantiles = {k: names.magnitude_quantile_name(method, k, *first) for k in KINDS}
        kind = next(k for k in (*self.forecast.values, *quantiles) if quantiles[k] in self.columns)
        capped = self.columns[f"{mmax}_capped"] == 1
        quantile, spread = (
            self._with_sd(quantiles[kind]),
            self.columns.get(f"{mmax}_boot_sd", math.nan),
        )
        return MethodResult(method, self._with_sd(mmax), capped, kind, quantile, spread)

    def _with_sd(self, name: str) -> MagnitudeWithSd:
        return MagnitudeWithSd(self.columns[name], self.columns[f"{name}_sd"])

    @property
    def headline(self) -> MethodResult:
        return self.answers[0]

    @property
    def by_method(self) -> list[float]:
        """The estimates of M_max, rising. A cap is none."""
        found = (answer.mmax.value for answer in self.answers if not answer.capped)
        return sorted(filter(math.isfinite, found))

    @property
    def unbounded(self) -> int:
        """How many methods reach the cap, or find no root."""
        return len(self.answers) - len(self.by_method) if self.has_values else 0

    def quantile(self, years: float, level: float) -> MagnitudeWithSd:
        return self._with_sd(names.magnitude_quantile_name(*self._lead, years, level))

    def return_level(self, period: float) -> float:
        return self.columns[names.return_period_name(*self._lead, period)]

    def is_rare(self, years: float) -> bool:
        return self.columns["rate"] * years < FEW_EXPECTED

    @property
    def tabled(self) -> list[str]:
        """The columns behind the tables of quantiles and return periods."""
        forecast = self.forecast
        pairs = product(forecast.years, forecast.level)
        quantiles = [names.magnitude_quantile_name(*self._lead, *pair) for pair in pairs]
        return [
            *(f"{name}{ending}" for name in quantiles for ending in ("", "_sd")),
            *(names.return_period_name(*self._lead, period) for period in forecast.return_period),
        ]

    @cached_property
    def recurrences(self) -> list[Exceedance]:
        """Up to the first magnitude that the law never reaches."""
        found: list[Exceedance] = []
        for magnitude in self.forecast.exceed if self.has_law else ():
            brief, chance = (
                self.columns[names.exceedance_name(*self._lead, magnitude, years)]
                for years in (INSTANT, self.forecast.years[0])
            )
            if brief == 0:
                return [*found, Exceedance(magnitude, math.inf, 0.0)]
            if brief < 1:
                found.append(Exceedance(magnitude, -INSTANT / math.log1p(-brief), chance))
        return found

    @cached_property
    def fitted(self) -> tuple[Floats, Floats]:
        """Magnitudes from the threshold up, and the yearly rate above each by the fitted law."""
        magnitudes = np.array([self.return_level(period) for period in CURVE_PERIODS])
        kept = (magnitudes >= self.threshold) & self.has_law
        return magnitudes[kept], 1 / np.array(CURVE_PERIODS)[kept]

    @cached_property
    def observed(self) -> tuple[Floats, Floats]:
        """Each counted magnitude, less half a rounding step, and the yearly rate from it up."""
        counted = self.weights > 0
        magnitudes, which = np.unique(
            self.mainshocks.magnitude[counted].round(6), return_inverse=True
        )
        rates = np.bincount(which, self.weights[counted])[::-1].cumsum()[::-1]
        return magnitudes - self.step / 2, rates.astype(np.float64)

    @cached_property
    def by_size(self) -> tuple[Catalog, Floats]:
        """The mainshocks and their weights, the largest first."""
        order = np.argsort(-self.mainshocks.magnitude, kind="stable")
        return self.mainshocks[order], self.weights[order]
