"""The columns of an M_max result."""

from itertools import product

from hazmap._columns import STATUS, Column
from hazmap._forecast import Forecast, chance_in_words, label, prefix, quantile_name
from hazmap._mmax.model import CAPPED_METHODS, ERROR_METHODS, MmaxModel

KINDS = ("apparent", "true")
_UNIT = "magnitude"

N_EVENTS = Column("n_events", "Number of mainshocks in the complete parts", kind="count")
OBSERVED = Column("m_observed", "Largest magnitude in the complete parts", _UNIT)
KNOWN = Column("m_known", "Largest magnitude, in a complete part or not", _UNIT)
MIN_MAG = Column("min_mag", "Lowest threshold of completeness", _UNIT)
# This one only feeds a warning.
ROOM = Column("m_room", "Largest magnitude less the threshold of an earlier part that holds events")
_RATE_UNIT = "events a year"
_FITTED = (
    Column("b", "Gutenberg-Richter b"),
    Column("b_sd", "Standard deviation of b"),
    Column("rate", "Yearly rate of mainshocks from the lowest threshold", _RATE_UNIT),
)
_OWN = {
    "unbiased": (
        Column("delta_beta", "Relative error of the unbiased estimate that comes from the slope"),
        Column("delta_lambda", "Relative error of the unbiased estimate that comes from the rate"),
    ),
    "joint": (
        Column("b_joint", "Gutenberg-Richter b (joint)"),
        Column("b_joint_sd", "Standard deviation of b (joint)"),
        Column("rate_joint", "Yearly rate from the lowest threshold (joint)", _RATE_UNIT),
        Column("rate_joint_sd", "Standard deviation of the yearly rate (joint)", _RATE_UNIT),
        Column("rate_b_joint_cov", "Covariance of the yearly rate and b (joint)"),
    ),
}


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
    words = {"apparent": "magnitude", "true": "true magnitude"}

    def column(name: str, title: str, unit: str = _UNIT) -> Column:
        return Column(name, f"{title[0].upper()}{title[1:]} ({method})", unit, flag=flag)

    def estimate(name: str, title: str) -> list[Column]:
        found = [column(name, title), column(f"{name}_sd", f"standard deviation of the {title}")]
        if model.bootstrap:
            found.append(column(f"{name}_boot_sd", f"bootstrap spread of the {title}"))
            found.append(column(f"{name}_boot_bias", f"bootstrap bias of the {title}"))
        return found

    columns = estimate(mmax_name(method), "largest possible magnitude")
    title = f"Whether M_max is the cap ({method})"
    columns.insert(2, Column(f"{mmax_name(method)}_capped", title, kind="flag"))
    for kind, years, level in product(kinds, forecast.years, forecast.level):
        title = f"{words[kind]} with a {chance_in_words(years, level)}"
        columns += estimate(magnitude_quantile_name(method, kind, years, level), title)
    for kind, period in product(kinds, forecast.return_period):
        title = f"{words[kind]} with a return period of {period:g} years"
        columns.append(column(return_period_name(method, kind, period), title))
    for kind, value, years in product(kinds, forecast.exceed, forecast.years):
        title = f"chance of exceeding {words[kind]} {value:g} in {years:g} years"
        columns.append(column(exceedance_name(method, kind, value, years), title, "probability"))
    return columns


def result_columns(model: MmaxModel, forecast: Forecast) -> tuple[Column, ...]:
    """The first method's M_max is the headline value."""
    estimates = [c for method in model.method for c in _method_columns(method, model, forecast)]
    own = [column for method in model.method for column in _OWN.get(method, ())]
    return (*estimates, N_EVENTS, OBSERVED, KNOWN, MIN_MAG, *_FITTED, *own, STATUS)
