"""The columns of an M_max result."""

from functools import partial
from itertools import product
from typing import Any

from hazmap._columns import STATUS, Column
from hazmap._forecast import Forecast, chance_in_words, label, prefix, quantile_name
from hazmap._mmax.choice import PREDICTIVE
from hazmap._mmax.methods import RATE_UNIT, TRAITS
from hazmap._mmax.model import CAPPED_METHODS, ERROR_METHODS, MmaxModel

_magnitude = partial(Column, unit="magnitude", quantity="Magnitude")
_slope = partial(Column, quantity="b")

N_EVENTS = Column(
    "n_events", "Number of mainshocks in the complete parts", kind="count", statistic="data"
)
OBSERVED = _magnitude("m_observed", "Largest magnitude in the complete parts", statistic="data")
KNOWN = _magnitude("m_known", "Largest magnitude, in a complete part or not", statistic="data")
MIN_MAG = _magnitude("min_mag", "Lowest threshold of completeness", statistic="data")
# This one only feeds a warning.
ROOM = Column("m_room", "Largest magnitude less the threshold of an earlier part that holds events")
_FITTED = (
    _slope("b", "Gutenberg-Richter b"),
    _slope("b_sd", "Standard deviation of b", statistic="sd", of="b"),
    Column("rate", "Yearly rate of mainshocks from the lowest threshold", RATE_UNIT),
)

IMPLAUSIBLE, UPPER_LEVEL = 10, 0.95
_MEAN = _magnitude("mmax_predictive", "Largest possible magnitude (predictive)", method=PREDICTIVE)
BOUND = (
    _MEAN,
    _MEAN.companion("sd", "Standard deviation of M_max (predictive)", "sd"),
    _MEAN.companion(
        "upper", f"{UPPER_LEVEL:g}-quantile of the largest possible magnitude (predictive)", "upper"
    ),
    Column(
        "mmax_predictive_from_prior", "Whether the prior's floor sets M_max (predictive)",
        kind="flag", statistic="from_prior", of=_MEAN.name, method=PREDICTIVE,
    ),
)  # fmt: skip


def suffix(method: str) -> str:
    return method.replace("-", "_")


def mmax_name(method: str) -> str:
    return f"mmax_{suffix(method)}"


def kinds_of(method: str, forecast: Forecast) -> tuple[str, ...]:
    """The methods with no model of errors give the one kind that they have."""
    return forecast.values if method in ERROR_METHODS else ("apparent",)


def magnitude_quantile_name(method: str, kind: str, years: float, level: float) -> str:
    return f"{quantile_name('mag', kind, years, level)}_{suffix(method)}"


def return_period_name(method: str, kind: str, period: float) -> str:
    return f"{prefix('mag', kind)}_rp{label(period)}_{suffix(method)}"


def exceedance_name(method: str, kind: str, magnitude: float, years: float) -> str:
    return f"{prefix('poe', kind)}_m{label(magnitude)}_{label(years)}y_{suffix(method)}"


def estimate_names(method: str, forecast: Forecast) -> list[str]:
    """The columns that come with a standard deviation: M_max, then the quantiles."""
    asked = product(kinds_of(method, forecast), forecast.years, forecast.level)
    return [mmax_name(method), *(magnitude_quantile_name(method, *each) for each in asked)]


def _method_columns(method: str, model: MmaxModel, forecast: Forecast) -> list[Column]:
    flag = f"{mmax_name(method)}_capped" if method in CAPPED_METHODS else None
    kinds = kinds_of(method, forecast)
    nouns = {"apparent": "magnitude", "true": "true magnitude"}

    def column(name: str, title: str, **meaning: Any) -> Column:
        title = f"{title[0].upper()}{title[1:]} ({method})"
        return _magnitude(name, title, flag=flag, method=method, **meaning)

    def estimate(name: str, title: str, **meaning: Any) -> list[Column]:
        value = column(name, title, **meaning)
        spreads = {"sd": "Standard deviation"}
        if model.bootstrap:
            spreads |= {"boot_sd": "Bootstrap spread", "boot_bias": "Bootstrap bias"}
        titles = {each: f"{words} of the {title} ({method})" for each, words in spreads.items()}
        return [value, *(value.companion(each, titles[each], each) for each in titles)]

    mmax = mmax_name(method)
    columns = estimate(mmax, "largest possible magnitude")
    title = f"Whether M_max is the cap ({method})"
    capped = Column(
        f"{mmax}_capped", title, kind="flag", statistic="capped", of=mmax, method=method
    )
    columns.insert(2, capped)
    for kind, years, level in product(kinds, forecast.years, forecast.level):
        title = f"{nouns[kind]} with a {chance_in_words(years, level)}"
        name = magnitude_quantile_name(method, kind, years, level)
        columns += estimate(name, title, values=kind, years=years, level=level)
    for kind, period in product(kinds, forecast.return_period):
        title = f"{nouns[kind]} with a return period of {period:g} years"
        name = return_period_name(method, kind, period)
        columns.append(column(name, title, values=kind, return_period=period))
    for kind, value, years in product(kinds, forecast.exceed, forecast.years):
        title = f"chance of exceeding {nouns[kind]} {value:g} in {years:g} years"
        name = exceedance_name(method, kind, value, years)
        meaning = {"values": kind, "years": years, "exceed": value}
        columns.append(column(name, title, unit="probability", **meaning))
    return columns


def predictive_columns(forecast: Forecast) -> tuple[Column, ...]:
    """Its quantiles hold every uncertainty of the model, and so have no spread of their own."""
    named = _method_columns(PREDICTIVE, MmaxModel(), forecast)[1:]
    return (*BOUND, *(column for column in named if column.statistic == "estimate"))


def flag_columns(method: str) -> tuple[Column, ...]:
    titles = {
        "below_known": "Whether a known earthquake exceeds M_max",
        "implausible": f"Whether M_max is above {IMPLAUSIBLE}",
    }
    mmax = mmax_name(method)
    return tuple(
        Column(
            f"{mmax}_{flag}",
            f"{title} ({method})",
            kind="flag",
            statistic=flag,
            of=mmax,
            method=method,
        )
        for flag, title in titles.items()
    )


def result_columns(model: MmaxModel, forecast: Forecast) -> tuple[Column, ...]:
    """The first method's M_max is the headline value."""
    estimates = [c for method in model.method for c in _method_columns(method, model, forecast)]
    own = [column for method in model.method for column in TRAITS[method].columns]
    return (*estimates, N_EVENTS, OBSERVED, KNOWN, MIN_MAG, *_FITTED, *own, STATUS)
