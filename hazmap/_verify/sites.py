"""What was forecast at each site, beside what came."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hazmap._columns import Column, Store
from hazmap._forecast import chance_in_words, label, prefix
from hazmap._method import Outcome
from hazmap._mmax.columns import mmax_name


@dataclass(frozen=True)
class Quantile:
    """A quantile that is scored: as the method names it, and the backtest's two columns for it.

    `excess` is the later value over the forecast, or for magnitudes the later one less it.
    `bound` is the largest possible value by the same estimator, if it gives one.
    """

    fitted: Column
    level: float
    forecast: Column
    excess: Column
    bound: Column | None = None

    @classmethod
    def of(cls, fitted: Column, outcome: Outcome) -> "Quantile":
        assert fitted.years is not None and fitted.level is not None
        kind, level, quantity = fitted.values, fitted.level, outcome.later.quantity
        # The span is seldom a round number of years, so the names leave it out.
        ending = "_".join(filter(None, [f"q{label(100 * level)}", fitted.method.replace("-", "_")]))
        chance = chance_in_words(float(f"{fitted.years:.3g}"), level)
        forecast = replace(
            fitted,
            name=f"{prefix(outcome.stem, kind)}_{ending}",
            title=f"Forecast {kind} {quantity} with a {chance}",
            flag=None,
        )
        stem, word = ("ratio", "over") if fitted.is_ground_motion else ("excess", "less")
        title = f"Later {quantity} {word} the {kind} {level:g}-quantile"
        excess = Column(f"{prefix(stem, kind)}_{ending}", title, statistic=stem, of=forecast.name)
        return cls(fitted, level, forecast, excess)


def quantiles_among(columns: Sequence[Column], outcome: Outcome) -> list[Quantile]:
    found = (c for c in columns if c.statistic == "estimate" and c.level is not None)
    bounds = {c.method: c for c in columns if c.method and c.name == mmax_name(c.method)}
    return [replace(Quantile.of(c, outcome), bound=bounds.get(c.method)) for c in found]


def rival_column(quantile: Quantile) -> Column:
    forecast = quantile.forecast
    return replace(
        forecast, name=f"{forecast.name}_pga", title=f"{forecast.title}, by pga", method="pga"
    )


def site_columns(
    quantiles: Sequence[Quantile], outcome: Outcome, fitted: Sequence[Column]
) -> tuple[Column, ...]:
    """The quantiles, what came, and all that the method says of its data."""
    data = [c for c in fitted if c.statistic == "data" and c.name != outcome.past.name]
    pairs = [column for each in quantiles for column in (each.excess, each.forecast)]
    bounds = dict.fromkeys(replace(each.bound, flag=None) for each in quantiles if each.bound)
    return (*pairs, *bounds, outcome.later, outcome.past, *data)


@dataclass(frozen=True)
class Paired:
    """The stores of the forecast and of the later events, read as one.

    Attributes:
        rival: those of `pga`, if the method is shown beside it.
        only_where: a store and a column. Where that has no value, the forecasts here have none.
    """

    quantiles: Sequence[Quantile]
    outcome: Outcome
    fitted: Store
    later: Store
    rival: "Paired | None" = None
    only_where: tuple[Store, str] | None = None

    def beside(self, rival: "Paired") -> "Paired":
        """Both, cut down to the places where both have a forecast."""
        rival_cut = replace(rival, only_where=(self.fitted, self.quantiles[0].fitted.name))
        theirs = rival.fitted, rival.quantiles[0].fitted.name
        return replace(self, rival=rival_cut, only_where=theirs)

    def read(self, name: str, start: int, stop: int) -> NDArray[Any]:
        if name in (self.outcome.later.name, self.outcome.event.name):
            return self.later.read(name, start, stop)
        for quantile in self.quantiles:
            if name == quantile.forecast.name:
                return self._forecast(quantile, start, stop)
            if self.rival is not None and name == rival_column(quantile).name:
                return self.rival.read(quantile.forecast.name, start, stop)
            if name == quantile.excess.name:
                compare = np.divide if quantile.fitted.is_ground_motion else np.subtract
                later = self.later.read(self.outcome.later.name, start, stop)
                return compare(later, self._forecast(quantile, start, stop))
        return self.fitted.read(name, start, stop)

    def _forecast(self, quantile: Quantile, start: int, stop: int) -> NDArray[Any]:
        values = self.fitted.read(quantile.fitted.name, start, stop)
        if self.only_where is None:
            return values
        other, name = self.only_where
        return np.where(np.isnan(other.read(name, start, stop)), np.nan, values)
