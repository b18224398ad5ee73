"""The columns of a hazard result."""

import math
from collections.abc import Sequence
from itertools import product

from hazmap._columns import Column
from hazmap._forecast import Forecast, chance_in_words, label, quantile_name
from hazmap.gmm import Imt


def quantity(imt: Imt) -> str:
    return f"SA({imt.period:g} s)" if imt.period else "PGA"


def columns_of(imt: Imt, forecast: Forecast) -> list[Column]:
    """Values at return periods, then quantiles, then probabilities."""
    what = quantity(imt)
    columns = [
        Column(
            f"{imt.label}_rp{label(period)}",
            f"{what} with a return period of {period:g} years",
            "g", quantity=what, return_period=period,
        )
        for period in forecast.return_period
    ]  # fmt: skip
    for years, level in product(forecast.years, forecast.level):
        name = quantile_name(imt.label, "apparent", years, level)
        title = f"{what} with a {chance_in_words(years, level)}"
        columns.append(Column(name, title, "g", quantity=what, years=years, level=level))
    for g, years in product(forecast.exceed, forecast.years):
        name = f"poe_{f'{imt.label}_' if imt.period else ''}{label(g)}g_{label(years)}y"
        title = f"Chance that {what} exceeds {g:g} g in {years:g} years"
        columns.append(Column(name, title, "probability", quantity=what, years=years, exceed=g))
    return columns


def estimate_columns(imts: Sequence[Imt], forecast: Forecast) -> tuple[Column, ...]:
    return tuple(column for imt in imts for column in columns_of(imt, forecast))


def rate_of(column: Column) -> float:
    """The yearly rate at which a column of ground motion is exceeded."""
    if column.return_period is not None:
        return 1 / column.return_period
    assert column.level is not None and column.years is not None
    return -math.log(column.level) / column.years
