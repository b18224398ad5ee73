"""Years and dates as the ends of a span. An end is typed inclusive and held exclusive."""

import datetime
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hazmap._messages import HazmapError

DAY = np.timedelta64(86_400_000_000, "us")
YEAR = np.timedelta64(31_557_600_000_000, "us")  # 365.25 days
TICK = np.timedelta64(1, "us")

_YEAR = re.compile(r"[-+]?\d{1,5}(\.\d*)?")
_DATE = re.compile(
    r"(?P<year>-?\d{3,5})(?P<mark>[-/.])(?P<month>\d\d?)(?:(?P=mark)(?P<day>\d\d?)"
    r"(?:[T ](?P<clock>\d\d:\d\d(?::\d\d(?:\.\d{1,6})?)?)\d* ?"
    r"(?:Z|UTC|(?P<sign>[-+])(?P<hours>\d\d):?(?P<minutes>\d\d)?)?)?)?",
    re.IGNORECASE,
)


def years_between(start: Any, end: Any) -> Any:
    """The time from `start` to `end` in years of 365.25 days; arrays broadcast."""
    return (end - start) / YEAR


def year_start(year: Any) -> Any:
    """1 January of a calendar year, or of each in an array."""
    return (np.asarray(year, np.int64) - 1970).astype("M8[Y]").astype("M8[us]")[()]


def calendar_year(time: Any) -> Any:
    """The year in which a time falls. 1 BC is year 0."""
    return time.astype("M8[Y]").astype(np.int64) + 1970


def decimal_year(time: Any) -> NDArray[np.float64]:
    """Such as 1995.5 for the middle of 1995."""
    year = calendar_year(time)
    return year + (time - year_start(year)) / (year_start(year + 1) - year_start(year))


def parse_start(option: str, value: Any) -> np.datetime64:
    """The first instant of a year, month, day or time."""
    return _period(option, value).astype("M8[us]")


def parse_end(option: str, value: Any) -> np.datetime64:
    """The first instant after a year, month, day or time: 1995 ends on 1 January 1996."""
    return (_period(option, value) + 1).astype("M8[us]")


def format_start(time: np.datetime64) -> str:
    """The shortest text that `parse_start` reads as this instant."""
    return _spell(time, _coarsest_unit(time))


def format_end(time: np.datetime64) -> str:
    """The shortest text that `parse_end` reads as this instant."""
    return _spell(time - TICK, _coarsest_unit(time))


def format_day(time: np.datetime64) -> str:
    """Such as '1995-01-17'."""
    return _spell(time, "D")


def format_span(since: np.datetime64, until: np.datetime64) -> str:
    """Such as '1900 to 1995' or '1904-04-04 to 1963', to the day at most."""
    first = format_start(since) if _coarsest_unit(since) == "Y" else format_day(since)
    last = format_end(until) if _coarsest_unit(until) == "Y" else format_day(until - TICK)
    return first if first == last else f"{first} to {last}"


def _coarsest_unit(time: np.datetime64) -> str:
    return next(unit for unit in ("Y", "D", "s", "us") if time.astype(f"M8[{unit}]") == time)


def _spell(time: np.datetime64, unit: str) -> str:
    return str(calendar_year(time) if unit == "Y" else time.astype(f"M8[{unit}]"))


def _period(option: str, value: Any) -> np.datetime64:
    """`value` in the unit of the last thing that it names."""
    try:
        period = _convert(value)
    except (ValueError, OverflowError):
        period = np.datetime64("NaT", "us")
    if np.isnat(period):
        raise HazmapError(
            f"{option} must be a year or a date, such as 1900 or 1900-06-30, not {str(value)!r}."
        )
    return period


def _convert(value: Any) -> np.datetime64:
    if isinstance(value, np.datetime64):
        finer = np.datetime_data(value.dtype)[0] in ("ns", "ps", "fs", "as")
        return value.astype("M8[us]") if finer else value
    if isinstance(value, datetime.datetime) and value.tzinfo is None:
        # pandas and spreadsheets hold a plain date as its midnight.
        value = value.isoformat().removesuffix("T00:00:00")
    text = str(value).strip().replace("−", "-")
    if _YEAR.fullmatch(text):
        year, fraction = divmod(float(text), 1)
        start = year_start(year)
        return (
            start + fraction * (year_start(year + 1) - start) if fraction else start.astype("M8[Y]")
        )
    date = _DATE.fullmatch(text)
    if not date:
        raise ValueError(text)
    iso = "-".join(field.zfill(2) for field in date.group("year", "month", "day") if field)
    period = np.datetime64(f"{iso}T{date['clock']}" if date["clock"] else iso)
    if date["sign"]:
        offset = np.timedelta64(60 * int(date["hours"]) + int(date["minutes"] or 0), "m")
        return period - offset if date["sign"] == "+" else period + offset
    return period
