"""What was forecast at each site, beside what came."""

from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hazmap._columns import STATUS, Column, Store
from hazmap._forecast import Forecast, chance_in_words, label, prefix, quantile_name
from hazmap._pga.columns import N_EVENTS, OBSERVED
from hazmap._verify.strongest import EVENT, LATER

PAST = Column(OBSERVED.name, "Largest PGA computed from the earlier events", "g", quantity="PGA")


def forecast_name(kind: str, level: float) -> str:
    """Such as 'pga_q90'. The span is seldom a round number of years, so it is left out."""
    return f"{prefix('pga', kind)}_q{label(100 * level)}"


def ratio_name(kind: str, level: float) -> str:
    return f"{prefix('ratio', kind)}_q{label(100 * level)}"


def site_columns(kinds: tuple[str, ...], levels: list[float], years: float) -> tuple[Column, ...]:
    columns = []
    for kind, level in product(kinds, levels):
        chance = chance_in_words(float(f"{years:.3g}"), level)
        columns += [
            Column(ratio_name(kind, level), f"Later PGA over the {kind} {level:g}-quantile"),
            Column(
                forecast_name(kind, level),
                f"Forecast {kind} PGA with a {chance}",
                "g",
                quantity="PGA",
            ),
        ]
    return (*columns, LATER, PAST, N_EVENTS, STATUS)


@dataclass(frozen=True)
class Paired:
    """The stores of the forecast and of the later events, read as one."""

    forecast: Forecast
    fitted: Store
    later: Store

    def read(self, name: str, start: int, stop: int) -> NDArray[Any]:
        if name in (LATER.name, EVENT.name):
            return self.later.read(name, start, stop)
        (years,) = self.forecast.years
        for kind, level in product(self.forecast.values, self.forecast.level):
            if name == forecast_name(kind, level):
                return self.fitted.read(quantile_name("pga", kind, years, level), start, stop)
            if name == ratio_name(kind, level):
                forecast = self.read(forecast_name(kind, level), start, stop)
                return np.divide(self.read(LATER.name, start, stop), forecast)
        return self.fitted.read(name, start, stop)
