"""The columns of a PGA result."""

from functools import partial
from itertools import product
from typing import Any

from hazmap._columns import STATUS, Column
from hazmap._forecast import Forecast, chance_in_words, label, prefix, quantile_name

_pga_column = partial(Column, unit="g", quantity="PGA")

OBSERVED = _pga_column("pga_observed", "Largest PGA computed from the catalog", statistic="data")
N_EVENTS = Column(
    "n_events", "Number of values behind the estimate", kind="count", statistic="data"
)
# These two only feed the warnings.
RATE = Column("rate", "Yearly rate above the threshold", statistic="data")
THRESHOLD = _pga_column("pga_threshold", "Smallest PGA kept", statistic="data")


def _pga(kind: str) -> str:
    return "PGA" if kind == "apparent" else f"{kind} PGA"


def _with_sd(name: str, title: str, **meaning: Any) -> list[Column]:
    column = _pga_column(name, title[0].upper() + title[1:], **meaning)
    return [column, column.companion("lgsd", f"Standard deviation of {title}", "sd", unit="lg")]


def return_period_name(kind: str, period: float) -> str:
    return f"{prefix('pga', kind)}_rp{label(period)}"


def exceedance_name(kind: str, pga: float, years: float) -> str:
    return f"{prefix('poe', kind)}_{label(pga)}g_{label(years)}y"


def result_columns(forecast: Forecast) -> tuple[Column, ...]:
    """The headline value comes first."""
    columns: list[Column] = []
    for kind, years, level in product(forecast.values, forecast.years, forecast.level):
        title = f"{_pga(kind)} with a {chance_in_words(years, level)}"
        name = quantile_name("pga", kind, years, level)
        columns += _with_sd(name, title, values=kind, years=years, level=level)
    if "true" in forecast.values:
        columns += _with_sd("pga_true_max", "the upper bound of true PGA", values="true")
    for kind, period in product(forecast.values, forecast.return_period):
        title = f"{_pga(kind)} with a return period of {period:g} years"
        name = return_period_name(kind, period)
        columns.append(_with_sd(name, title, values=kind, return_period=period)[0])
    for kind, pga, years in product(forecast.values, forecast.exceed, forecast.years):
        title = f"Chance that {_pga(kind)} exceeds {pga:g} g in {years:g} years"
        name = exceedance_name(kind, pga, years)
        columns.append(
            _pga_column(name, title, unit="probability", values=kind, years=years, exceed=pga)
        )
    return (*columns, OBSERVED, N_EVENTS, STATUS)
