"""The origin time of each row, from whichever columns hold it."""

import re

import numpy as np
import pyarrow as pa

from hazmap._catalog.reading import instants, stamps
from hazmap._catalog.reading.date_order import check_months, warn_of_century
from hazmap._catalog.reading.instants import Times
from hazmap._catalog.reading.numeric_times import is_packed_date, read_numeric_times
from hazmap._catalog.reading.roles import Roles
from hazmap._catalog.reading.spelling import DateFormat, month_number
from hazmap._io import cells
from hazmap._io.arrays import to_numpy
from hazmap._io.cells import Floats, Mask
from hazmap._io.content import shortened
from hazmap._io.table import Table
from hazmap._io.vocabulary import GUESSED, is_about_record
from hazmap._messages import HazmapError, counted, note, warn

_MIDDLE_DAY = 182
_FRACTIONS = {"millisecond": 1e-3, "microsecond": 1e-6}


def read_times(table: Table, roles: Roles, stated: DateFormat) -> tuple[Times, list[str]]:
    """Times in UTC, NaT where a row has none; and the columns that hold their dates."""
    kinds = {name: _kind(table, name) for name in roles.all("time") + roles.all("date")}
    name = clock = _date_column(table, roles, kinds)
    roles.note_guess(table, name)
    zoned, dated_by = np.zeros(len(table), bool), [name]
    if name == roles.best("year"):
        times = _from_split_dates(table, roles, name)
        dated_by += [*roles.all("month")[:1], *roles.all("day")[:1]]
    elif kinds.get(name) == "number" and not _is_spelled(table, name, stated):
        times = read_numeric_times(table, name, stated.number_kind)
    else:
        times, zoned = _from_dates(table, name, stated)
    untimed = ~np.isnat(times) & (times.view(np.int64) % (instants.DAY_SECONDS * 10**6) == 0)
    if untimed.sum() > np.count_nonzero(~np.isnat(times)) / 2:
        beside = [n for n in table.names[table.names.index(name) + 1 :][:1] if roles.is_free(n)]
        clocks = [other for other, kind in kinds.items() if other != name and kind != "date"]
        clocks += [other for other in beside if _kind(table, other) == "clock"]
        seconds, stated_zone, clock = _time_of_day(table, roles, clocks, name)
        if (unread := np.isnan(seconds) & untimed).any():
            warn(
                f"{table.label}: the time of day cannot be read in {counted(unread.sum(), 'row')} "
                f"({table.where(table.lines[unread])}), and was taken as 00:00. Correct it there."
            )
        times = instants.later(times, np.where(untimed & ~unread, seconds, 0))
        zoned = zoned | stated_zone
    return _in_utc(table, times, zoned, [clock, name]), dated_by


def _kind(table: Table, name: str) -> str:
    """Whether a column holds dates, clocks, numbers or none of these ('')."""
    column = table.cells(name)
    if pa.types.is_timestamp(column.type) or pa.types.is_date(column.type):
        return "date"
    if pa.types.is_duration(column.type):
        return "clock"
    text = table.sample(name)
    if not len(text):
        return ""
    if cells.matching(text, r"^(1[0-7]|19[1-9]|2)\d+-\d\d-\d\d").all():
        return "date"
    dates, clocks = stamps.holds_dates(text), stamps.holds_clocks(text)
    if clocks.mean() >= 0.5 and (clocks.all() or clocks.sum() >= dates.sum()):
        # 03.04.01 may be either.
        is_date = dates.mean() > 0.9 and not cells.matching(text, ":").any()
        return "date" if is_date and re.search(r"(?i)dat|fecha|tarih", name) else "clock"
    numbers = ~np.isnan(cells.numbers(text))
    if numbers.mean() > 0.5 and not (dates & ~numbers).any():
        return "number"
    return "date" if dates.any() or cells.matching(text, r"\d\d\d\d").mean() > 0.5 else ""


def _date_column(table: Table, roles: Roles, kinds: dict[str, str]) -> str:
    """The column that says most, and needs the least interpreting."""
    year = roles.best("year")
    for name, kind in kinds.items():
        if roles.is_chosen(name) and kind != "clock" and not (year and roles.is_chosen(year)):
            dated = roles.all("date") if kind == "number" else []
            return next((d for d in dated if kinds[d] == "date" or roles.is_chosen(d)), name)
    dates = [name for name, kind in kinds.items() if kind == "date"]
    plain = [name for name in dates if roles.meanings[name].rank < GUESSED]
    timed = [name for name in plain if cells.matching(table.sample(name), r"\d:\d").mean() > 0.5]
    if year and (roles.is_chosen(year) or _split_dates_say_more(table, roles, dates, timed)):
        return year
    if plain and kinds.get(roles.best("time") or "") == "clock":
        return plain[0]
    epochs = [n for n in roles.all("time") if kinds[n] == "number" and _is_epoch(table, n)]
    if ranked := timed + epochs + plain + dates:
        return ranked[0]
    numbers = [name for name in roles.all("date") + roles.all("time") if kinds[name] == "number"]
    if numbers and not (year and roles.best("day_of_year")):
        return numbers[0]
    for name in table.names:
        if name not in kinds and roles.is_free(name) and _is_plainly_dates(table, name):
            note(f"{table.label}: took the times from {shortened(name)}.")
            return name
    if found := year or next((name for name, kind in kinds.items() if kind != "clock"), None):
        return found
    raise HazmapError(
        f"{table.label} has no column of dates or times, and without them it cannot give rates "
        f"of earthquakes. Its columns are {table.listing()}. If one holds the origin time, name "
        "it with --columns time=NAME."
    )


def _split_dates_say_more(table: Table, roles: Roles, dates: list[str], timed: list[str]) -> bool:
    """Beside year, month and day, a column of dates is often blank for the oldest events."""
    if not dates or not roles.best("day"):
        return not dates and bool(roles.best("month"))
    return bool(roles.best("month") and (not timed or cells.blank(table.cells(timed[0])).any()))


def _is_epoch(table: Table, name: str) -> bool:
    return bool(np.nanmedian(np.abs(cells.numbers(table.sample(name)))) > 1e8)


def _is_plainly_dates(table: Table, name: str) -> bool:
    text = table.sample(name)
    if not len(text) or is_about_record(name):
        return False
    return bool((stamps.holds_dates(text) & np.isnan(cells.numbers(text))).mean() > 0.9)


def _is_spelled(table: Table, name: str, stated: DateFormat) -> bool:
    """Whether a column of numbers is to be read digit by digit."""
    if stated.number_kind:
        return False
    if stated.pattern and any(stated.respelled(c) != c for c in table.sample(name).to_pylist()):
        return True
    return is_packed_date(table.numbers(name))


def _from_dates(table: Table, name: str, stated: DateFormat) -> tuple[Times, Mask]:
    column = table.cells(name)
    if not pa.types.is_timestamp(column.type):
        return stamps.read_stamps(table, name, stated)
    ticks = to_numpy(column.cast(pa.int64()), np.iinfo(np.int64).min)
    times = ticks.view(f"M8[{column.type.unit}]").astype("M8[us]")
    return times, np.full(len(table), column.type.tz is not None)


def _from_split_dates(table: Table, roles: Roles, name: str) -> Times:
    year, day = table.numbers(name), _numbers(table, roles.best("day"))
    year[np.isin(year, (-9999, -999))] = np.nan
    known = year[~np.isnan(year)]
    if known.size and known.min() >= 0 and known.max() < 100:
        warn_of_century(table.label)
        year = instants.with_century(year)
    if not (month_name := roles.best("month")):
        ordinal = _numbers(table, roles.best("day_of_year") or roles.best("day"))
        if np.isnan(ordinal).all():
            return instants.from_decimal_year(year)
        ordinal[(ordinal < 0) | (ordinal >= 367)] = np.nan
        ordinal[ordinal == 0] = _MIDDLE_DAY
        first = np.ones(len(year))
        start = instants.from_date(np.floor(year), first, first)
        return instants.later(start, (np.maximum(ordinal, 1) - 1) * instants.DAY_SECONDS)
    month = cells.numbers(table.cells(month_name), _month)
    swap = f"--columns 'month={roles.best('day')},day={month_name}'"
    check_months(table.label, month, day, swap)
    # A decimal year beside a month, as in ZMAP, may have been rounded up past New Year.
    rounded_up = (month == 12) & (year % 1 < 0.01) & bool(np.nansum(year % 1))
    rounded_up &= (day >= 28) & (np.nanmean(year % 1 > 0) > 0.5)
    return instants.from_date(np.floor(year) - rounded_up, month, day)


def _month(cell: str) -> float:
    """A month that is not a plain number. A word that is no month makes the date unreadable."""
    number = month_number(cell) if cell[:1].isalpha() else cells.odd_number(cell)
    return 13 if np.isnan(number) and cells.is_word(cell) else number


def _numbers(table: Table, name: str | None) -> Floats:
    return table.numbers(name) if name else np.full(len(table), np.nan)


def _time_of_day(
    table: Table, roles: Roles, clocks: list[str], date: str
) -> tuple[Floats, Mask, str]:
    """Seconds after midnight or NaN, which of them stated a zone, and the column of hours."""
    zoned = np.zeros(len(table), bool)
    hour = roles.best("hour")
    clocks = [name for name in clocks if _may_be_clock(table, name)]
    if hour and _kind(table, hour) == "number" and (roles.best("minute") or not clocks):
        clocks = [] if roles.best("minute") else [hour]
    elif hour and len(table.sample(hour)):
        clocks.append(hour)
    second = np.nan_to_num(_numbers(table, roles.best("second")))
    for role, size in _FRACTIONS.items():
        second += np.nan_to_num(_numbers(table, roles.best(role))) * size
    if clocks:
        name = clocks[0]
        seconds, zoned = stamps.read_clocks(table, name)
        seconds += np.where((seconds % 60 == 0) & (np.abs(second) < 99), second, 0)
    else:
        name = hour or date
        minute = _numbers(table, roles.best("minute"))
        seconds = instants.clock_seconds(_numbers(table, hour), minute, second)
    return seconds, zoned, name


def _may_be_clock(table: Table, name: str) -> bool:
    if (kind := _kind(table, name)) != "number":
        return kind == "clock"
    values = cells.numbers(table.sample(name))
    is_years = "year" in name.lower() or (np.nanmin(values) > 1000 and np.nanmax(values) < 2200)
    return bool(np.nanmedian(values) < 240_000 and not (is_years and np.nansum(values % 1)))


def _in_utc(table: Table, times: Times, zoned: Mask, names: list[str]) -> Times:
    """Apply a zone that the header states, as in 'Time (JST)' or 'Date UTC+8'."""
    for name in names:
        header = table.header(name)
        stated = re.findall(r"(?i)(?:utc|gmt) ?[+-]\d\d?(?::?\d\d)?|[a-z]{3,4}(?![a-z])", header)
        hours = next((h for h in map(stamps.zone_hours, stated) if h and not np.isnan(h)), 0)
        if hours and not zoned.all():
            note(f"{table.label}: {shortened(name)} is in UTC{hours:+g}, and was changed to UTC.")
            return instants.later(times, np.where(zoned, 0, -3600.0 * hours))
        if re.search(r"(?i)local|地震の発生時刻|发震时刻", header) and not zoned.all():
            note(f"{table.label}: {shortened(name)} is local time in no stated zone; taken as UTC.")
            break
    return times
