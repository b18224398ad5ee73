"""Instants from the parts of a date, or from one number."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from hazmap._io.cells import Floats

Times: TypeAlias = NDArray[np.datetime64]

NOT_A_TIME = np.datetime64("NaT", "us")
DAY_SECONDS = 86_400
MAX_YEAR = 200_000  # datetime64[us] ends soon after

_UNKNOWN = (-1, -9, -99, -999, -9999, 99, 99.9, 99.99, 999, 9999)
_LAST_JULIAN_YEAR = 1923


def this_year() -> int:
    return int(np.datetime64("now", "Y").astype(np.int64)) + 1970


def from_date(year: Floats, month: Floats, day: Floats) -> Times:
    """Midnight of each date; NaT where there is no such date.

    A month or day that is 0 or blank puts the date in the middle of its year or month.
    """
    month, day = _or_zero(month), _or_zero(day)
    valid = (np.abs(year) <= MAX_YEAR) & (year == np.floor(year)) & (month == np.floor(month))
    valid &= (month >= 0) & (month <= 12) & (day >= 0) & (day < 32)
    valid &= (year != 0) | (month != 0) | (day != 0)  # a database's 0000-00-00
    day = np.where(day > 0, day, np.where(month > 0, 15, 1))
    count = np.where(valid, (year - 1970) * 12 + np.where(month > 0, month, 7) - 1, 0)
    months = count.astype(np.int64).astype("M8[M]")
    dates = later(months.astype("M8[us]"), (np.maximum(day, 1) - 1) * DAY_SECONDS * valid)
    # The Julian calendar has leap days that ours lacks; they become 1 March.
    julian = (month == 2) & (day == 29) & (year % 4 == 0) & (year <= _LAST_JULIAN_YEAR)
    return np.where(valid & ((dates < months + 1) | julian), dates, NOT_A_TIME)


def clock_seconds(hour: Floats, minute: Floats, second: Floats) -> Floats:
    """Seconds after midnight; NaN if out of range. Minute 60 and second 62.5 carry over."""
    hour, minute, second = _or_zero(hour), _or_zero(minute), _or_zero(second)
    valid = (hour >= 0) & (hour <= 24) & (minute >= 0) & (minute <= 60) & (np.abs(second) < 100)
    return np.where(valid, hour * 3600 + minute * 60 + second, np.nan)


def later(times: Times, seconds: Floats) -> Times:
    """NaT where `seconds` is NaN, or beyond any calendar."""
    valid = np.abs(seconds) < MAX_YEAR * 365.0 * DAY_SECONDS
    ticks = np.rint(np.where(valid, seconds, 0) * 1e6).astype(np.int64)
    return np.where(valid, times + ticks.astype("m8[us]"), NOT_A_TIME)


def from_decimal_year(years: Floats) -> Times:
    """Whole numbers throughout are no decimal years: their months are unknown."""
    whole, one = np.floor(years), np.ones(len(years))
    if not np.nansum(years - whole):
        return from_date(whole, 0 * one, 0 * one)
    start = from_date(whole, one, one)
    length = (from_date(whole + 1, one, one) - start) / np.timedelta64(1, "s")
    return later(start, np.round((years - whole) * length, 3))


def from_days(days: Floats, origin: str) -> Times:
    """Days after a date, to the millisecond, which is all that such numbers hold."""
    return later(np.full(len(days), origin, "M8[us]"), np.round(days * DAY_SECONDS, 3))


def from_excel(days: Floats) -> Times:
    # Excel counts a 29 February 1900, which never was. Programs that allow negative days do not.
    early = (days >= 1) & (days < 60) & ~(days < 0).any()
    return from_days(days + early, "1899-12-30")


def with_century(years: Floats) -> Floats:
    """Two-digit years as the latest that are not in the future."""
    now = this_year()
    return now - (now - years) % 100


def _or_zero(values: Floats) -> Floats:
    return np.where(np.isnan(values) | np.isin(values, _UNKNOWN), 0, values)
