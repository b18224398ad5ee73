"""Times given as one number: decimal years, epoch seconds, a spreadsheet's days."""

import numpy as np

from hazmap._catalog.reading import instants
from hazmap._catalog.reading.instants import Times
from hazmap._catalog.reading.spelling import NUMBER_KINDS
from hazmap._io.cells import Floats
from hazmap._io.content import shortened
from hazmap._io.names import key
from hazmap._io.table import Table
from hazmap._messages import HazmapError, note

_PER_SECOND = {"epoch": 1, "epoch-ms": 1e3, "epoch-us": 1e6, "epoch-ns": 1e9}
_DAYS_AT_1970 = {"matlab": 719_529, "mjd": 40_587, "jd": 2_440_587.5}
_IN_WORDS = {
    "decimal-year": "decimal years",
    "epoch": "seconds since 1970",
    "epoch-ms": "milliseconds since 1970",
    "epoch-us": "microseconds since 1970",
    "epoch-ns": "nanoseconds since 1970",
    "excel": "Excel dates",
    "matlab": "MATLAB dates",
    "mjd": "modified Julian days",
    "jd": "Julian days",
}
_YEAR_SECONDS = 365.25 * instants.DAY_SECONDS


def read_numeric_times(table: Table, name: str, stated_kind: str) -> Times:
    values = table.numbers(name)
    kind = stated_kind or _kind(values[~np.isnan(values)], key(name))
    if not kind:
        raise HazmapError(
            f"{table.label}: {shortened(name)} holds numbers from {np.nanmin(values):.10g} to "
            f"{np.nanmax(values):.10g}, which are no dates that hazmap can recognise. Say what "
            f"they count with --date-format ({', '.join(NUMBER_KINDS)}, or a pattern such as "
            "%y%m%d), or name another column with --columns time=NAME."
        )
    if not stated_kind:
        note(f"{table.label}: read {shortened(name)} as {_IN_WORDS[kind]}.")
    if kind == "decimal-year":
        return instants.from_decimal_year(values)
    if kind == "excel":
        return instants.from_excel(values)
    if kind in _DAYS_AT_1970:
        return instants.from_days(values - _DAYS_AT_1970[kind], "1970-01-01")
    return instants.later(np.zeros(len(values), "M8[us]"), values / _PER_SECOND[kind])


def is_packed_date(values: Floats) -> bool:
    """Whether numbers spell dates, as 20030821 and 200308211212 do."""
    values = values[values > 0]
    if not values.size:
        return False
    digits = np.floor(np.log10(values)) + 1
    date = np.floor(values / 10 ** (digits - 8))
    year = date // 10_000
    # Ten digits that start with 1 0 to 1 7 are more likely seconds since 1970.
    earliest = np.where(digits == 10, 1900, 1000)
    fits = np.isin(digits, (8, 10, 12, 14)) & (year >= earliest) & (year <= 2100)
    return bool((fits & (date // 100 % 100 <= 12) & (date % 100 <= 31)).mean() > 0.95)


def _kind(values: Floats, name: str) -> str:
    """What the size of the numbers says that they count; '' for days after some unknown start."""
    if name in ("mjd", "jd"):
        return name
    low, middle, high = np.quantile(values, [0.02, 0.5, 0.98], method="nearest")
    years_since_1970 = instants.this_year() + 2 - 1970
    if "year" in name or "yr" in name or (low > 500 and 1000 < middle <= high <= 2200):
        return "decimal-year"
    # Days since a catalog's own start begin near 0.
    is_anchored = values.min() > 366 or (values.min() < -366 and high > 20_000)
    if is_anchored and 2200 < high < (70 + years_since_1970) * 365.25:
        return "excel"
    if low > 5e5 and high < 719_529 + years_since_1970 * 365.25 and (values % 1).any():
        return "matlab"
    if np.median(np.abs(values)) > 1e7 or "epoch" in name or "unix" in name:
        for kind, per_second in _PER_SECOND.items():
            first, last = np.array([low, high]) / per_second / _YEAR_SECONDS
            if first > -5000 and last < years_since_1970 + 50:
                return kind
    return ""
