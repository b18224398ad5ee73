"""The columns of a hazard result."""

import math
from collections.abc import Sequence
from itertools import product
from typing import Literal, NamedTuple

from hazmap._columns import Column
from hazmap._forecast import Forecast, chance_in_words, label, quantile_name
from hazmap.gmm import Imt

# The fractiles between which one uncertain part alone moves a value.
SWING = (0.16, 0.84)


class Mean(NamedTuple):
    """What a disaggregation averages, and how its columns are spelt."""

    factor: Literal["magnitude", "distance", "epsilon"]
    suffix: str
    words: str
    quantity: str
    unit: str


MEANS = (
    Mean("magnitude", "mag", "magnitude", "Magnitude", "magnitude"),
    Mean("distance", "distance", "rupture distance", "Distance", "km"),
    Mean("epsilon", "epsilon", "ε", "Epsilon", "epsilon"),
)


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


def motions(imt: Imt, forecast: Forecast) -> list[Column]:
    """The columns of ground motion, each of which is exceeded at a stated rate."""
    return [column for column in columns_of(imt, forecast) if column.is_ground_motion]


def return_period_of(column: Column) -> float:
    """In years; 10 % in 50 years is 474.561."""
    return column.return_period or float(f"{1 / rate_of(column):.6g}")


def curve_column(imt: Imt, level: float) -> Column:
    return Column(f"rate_{imt.label}_{level!r}", f"Yearly rate of {imt} above {level:g} g")


def fractile_suffix(fractile: float) -> str:
    return f"f{label(100 * fractile)}"


def fractile_of(column: Column, fractile: float) -> Column:
    title = f"{column.title}: the {fractile:g} fractile"
    return column.companion(fractile_suffix(fractile), title, "fractile", fractile=fractile)


def swing(column: Column, part: str) -> list[Column]:
    """The ends of `SWING` with one part of the logic tree varied."""
    return [fractile_of(column.companion(part, column.title, part), end) for end in SWING]


def mean_of(column: Column, mean: Mean, statistic: str = "mean") -> Column:
    """With the statistic 'mode', the modal value."""
    kind = "Mean" if statistic == "mean" else "Modal"
    title = f"{kind} {mean.words} behind the {column.title}"
    suffix = f"{statistic}_{mean.suffix}"
    return column.companion(suffix, title, suffix, unit=mean.unit, quantity=mean.quantity)
