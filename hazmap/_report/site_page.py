"""The numbers on a site's page, and what it must warn of."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from hazmap._columns import FAR_KM, Status
from hazmap._forecast import Forecast, quantile_name
from hazmap._messages import counted
from hazmap._pga import columns as names
from hazmap._pga.estimate import in_g
from hazmap._pga.site_fit import SiteFit
from hazmap._report import words
from hazmap._report.locator import offsets_km
from hazmap._report.page_forecast import FEW_EXPECTED, LISTED

# A posterior that keeps this share of its peak at the prior's end is cut off by it.
_CUT_OFF = 0.1


class Value(NamedTuple):
    """PGA in g, and the standard deviation of its logarithm."""

    g: float
    lg_sd: float


class Earthquake(NamedTuple):
    time: Any
    magnitude: float
    depth: float
    distance: float
    direction: str
    pga: float
    is_mainshock: bool


@dataclass(frozen=True)
class SitePage:
    """One site.

    Attributes:
        own: the site's own columns.
        forecast: what the tables show. The first span, level and kind are the headline's.
        columns: those values under their names; the ones that the user asked for are `pga`'s.
        fits: the chosen law, then the published ones that it is not.
        nearest: km to the nearest event that counts.
        is_outside: whether the site lies outside the area that the epicentres cover.
        span: the catalog's years.
    """

    name: str
    file: str
    longitude: float
    latitude: float
    own: list[tuple[str, str]]
    status: Status
    forecast: Forecast
    columns: dict[str, float]
    fits: Sequence[SiteFit]
    nearest: float
    is_outside: bool
    span: float

    @property
    def fit(self) -> SiteFit:
        return self.fits[0]

    @property
    def has_values(self) -> bool:
        return self.status in (Status.OK, Status.FAR) and self.fit.has_values

    @property
    def coordinates(self) -> str:
        return words.coordinates(self.longitude, self.latitude)

    @property
    def asked(self) -> tuple[str, float, float]:
        """The headline's kind, span and level."""
        return self.forecast.values[0], self.forecast.years[0], self.forecast.level[0]

    @property
    def headline(self) -> Value:
        return self.quantile(*self.asked)

    def quantile(self, kind: str, years: float, level: float) -> Value:
        return _value(self.columns, quantile_name("pga", kind, years, level))

    def return_level(self, kind: str, period: float) -> float:
        return self.columns[names.return_period_name(kind, period)]

    def exceedance(self, kind: str, pga: float, years: float) -> float:
        return self.columns[names.exceedance_name(kind, pga, years)]

    @property
    def bound(self) -> Value:
        return _value(self.columns, "pga_true_max")

    @property
    def upper(self) -> float:
        """The prior's highest bound, in g."""
        return float(in_g(self.fit.model.upper))

    @property
    def prior_cuts_bound(self) -> bool:
        _, density = self.fit.bound
        return bool(density[-1] > _CUT_OFF * density.max())

    def is_rare(self, years: float) -> bool:
        """Whether supposing one value above the threshold in this span makes a difference."""
        return self.fit.rate * years < FEW_EXPECTED

    @cached_property
    def laws(self) -> list[tuple[SiteFit, Value]]:
        """The headline value by each law."""
        name = quantile_name("pga", *self.asked)
        others = [(fit, _value(fit.columns, name)) for fit in self.fits[1:]]
        return [(self.fit, self.headline), *others]

    @property
    def by_law(self) -> list[float]:
        """The headline values that the laws give, rising."""
        return sorted(value.g for fit, value in self.laws if fit.has_values)

    @cached_property
    def earthquakes(self) -> list[Earthquake]:
        """Those that the page lists."""
        kept = self.fit.kept
        events = kept.events[:LISTED]
        offsets = offsets_km((self.longitude, self.latitude), events.longitude, events.latitude)
        return list(
            map(
                Earthquake, events.time, events.magnitude, events.depth, kept.distance,
                map(words.compass, *offsets), in_g(kept.values), kept.is_mainshock,
            )
        )  # fmt: skip

    @cached_property
    def warnings(self) -> list[str]:
        return [*self._about_the_place(), *(self._about_the_values() if self.has_values else ())]

    def _about_the_place(self) -> Iterator[str]:
        if self.nearest > FAR_KM:
            yield (
                f"No event that counts lies within {FAR_KM:g} km; the nearest is "
                f"{self.nearest:,.0f} km away. Local earthquakes are missing. Check that the "
                "catalog covers the site, and that longitude was given before latitude."
            )
        elif self.is_outside:
            yield (
                "The site lies outside the area that the catalog's epicentres cover. If the "
                "catalog was cut there, earthquakes beyond the cut are missing, and the hazard is "
                "understated."
            )

    def _about_the_values(self) -> Iterator[str]:
        fit, (_, years, _) = self.fit, self.asked
        if self.is_rare(years):
            yield (
                f"Values above this site's threshold, {words.figure(fit.threshold)} g, are "
                f"expected only {words.figure(fit.rate * years, 2)} times in {words.years(years)}. "
                "The headline supposes at least one, so it is higher than it would otherwise be."
            )
        if years > self.span:
            yield (
                f"The forecast of {words.years(years)} is longer than the catalog's "
                f"{words.figure(self.span)} years."
            )
        if self.headline.g > 1:
            yield "The headline value is over 1 g, which few records of shaking have reached."
        law, magnitudes = fit.model.law, fit.kept.events.magnitude
        if law.magnitudes is not None:
            low, high = law.magnitudes
            if beyond := np.count_nonzero((magnitudes < low - 1e-6) | (magnitudes > high + 1e-6)):
                yield (
                    f"The law {law.name} was made for M {low:g} to {high:g}, and is extrapolated "
                    f"for {beyond} of this site's {counted(len(magnitudes), 'earthquake')}."
                )
        shortest, lowest = min(self.forecast.return_period), min(self.forecast.exceed, default=1e9)
        if fit.rate * shortest < 1:
            yield (
                f"Return periods under {words.figure(1 / fit.rate)} years ask for a PGA under "
                "this site's threshold, where the hazard curve is extrapolated."
            )
        if lowest < fit.threshold:
            yield (
                f"The chance of exceeding {words.plain(lowest)} g is extrapolated: that is under "
                f"this site's threshold, {words.figure(fit.threshold)} g."
            )


def _value(columns: dict[str, float], name: str) -> Value:
    return Value(columns[name], columns[f"{name}_lgsd"])
