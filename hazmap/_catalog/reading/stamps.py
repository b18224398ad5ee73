"""Columns of text as dates and times of day."""

import re
from collections.abc import Callable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from hazmap._catalog.reading import instants
from hazmap._catalog.reading.date_order import (
    Excerpt,
    check_months,
    in_settled_order,
    warn_of_century,
)
from hazmap._catalog.reading.instants import Times
from hazmap._catalog.reading.spelling import DateFormat, in_digits, order_in
from hazmap._io import cells
from hazmap._io.arrays import picked, string, strings, to_arrow, to_numpy
from hazmap._io.cells import Cells, Floats, Mask
from hazmap._io.table import Table
from hazmap._messages import warn

_CLOCK = (
    r"(?P<hour>\d\d?)(?:(?:[:.h_-] ?| +)(?P<minute>\d\d?)"
    r"(?:(?:[:.m_-] ?| +)(?P<second>\d\d?(?:[.,:]\d*)?)s?)?)?"
    r" ?(?P<half>[ap]\.? ?m\.?)? ?(?P<zone>(?:[a-z]{1,5} ?)?(?:[+-]\d\d?:?(?:\d\d)?)?)"
)
_DATE = r"(?P<a>[+-]?\d{1,6})(?:[-/._ ] ?(?P<b>\d\d?)(?:[-/._ ] ?(?P<c>\d{1,4})\.?)?)?"
_STAMP = rf"(?i)^{_DATE}(?:[T _,:/-]+{_CLOCK}|Z| UTC)?$"
_PACKED_CLOCK = r"(^|[T _])(\d\d)(\d\d)(\d\d(?:[.,]\d*)?)?( ?[A-Za-z]*(?:[+-][\d:]+)?)$"
# Hours east of Greenwich. Names with two meanings, such as CST and IST, are left out.
_ZONES = {
    **dict.fromkeys(("", "Z", "UT", "UTC", "GMT", "TU", "WET"), 0),
    **{"CET": 1, "CEST": 2, "MEZ": 1, "MESZ": 2, "EET": 2, "EEST": 3, "MSK": 3, "TRT": 3},
    **{"WIB": 7, "WITA": 8, "WIT": 9, "PHT": 8, "JST": 9, "KST": 9, "NZST": 12, "NZDT": 13},
    **{"AWST": 8, "AEST": 10, "AEDT": 11, "HST": -10, "AKST": -9, "AKDT": -8, "PST": -8},
    **{"PDT": -7, "MST": -7, "MDT": -6, "CDT": -5, "EST": -5, "EDT": -4},
}
_ISO_DATE = (
    r"(?:[1-9]\d{3}|0[1-9]\d\d)-"
    r"(?:(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30)|(?:0[13578]|1[02])-31)"
)
_ISO_CLOCK = r"[T ](?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.\d{1,6})?)?"
_ISO_ZONE = r"(?:Z|[+-](?:0\d|1[0-4]):?[0-5]\d)"


def read_stamps(table: Table, name: str, stated: DateFormat) -> tuple[Times, Mask]:
    """Dates, each with or without a time of day, and which of them stated their zone.

    NaT where a cell cannot be read.
    """
    text = cells.as_text(table.cells(name))
    if stated.pattern:
        text = _rewritten(text, stated.respelled)
    if stated.has_short_years:
        warn_of_century(table.label)
    times, zoned = np.full(len(text), instants.NOT_A_TIME), np.zeros(len(text), bool)
    # Arrow reads strict ISO 8601 ten times as fast as the pattern that takes everything else.
    for ending, zone in ((f"(?:{_ISO_CLOCK})?", None), (_ISO_CLOCK + _ISO_ZONE, "UTC")):
        if np.isnat(times).any():
            strict = cells.matching(text, f"^{_ISO_DATE}{ending}$")
            ticks = picked(text, strict).cast(pa.timestamp("us", zone)).cast(pa.int64())
            times[strict], zoned[strict] = to_numpy(ticks).view("M8[us]"), bool(zone)
    if (rows := np.flatnonzero(np.isnat(times))).size:
        column, order = Excerpt(table, name, rows), stated.order or order_in(table.header(name))
        times[rows], zoned[rows] = _loose_stamps(picked(text, rows), column, order)
    return times, zoned


def _loose_stamps(text: Cells, column: Excerpt, order: str) -> tuple[Times, Mask]:
    found = _parts(text)
    a, b, c = (cells.plain_numbers(found[part]) for part in "abc")
    year_first = cells.matching(found["a"], r"^[+-]|\d{3}")
    year, month, day = (np.where(year_first, part, np.nan) for part in (a, b, c))
    if not order and len(text) > len(column.table) / 4:
        check_months(column.label, month, day, "--date-format %Y-%d-%m")
    if (rest := ~year_first & ~np.isnan(c)).any():
        short = cells.matching(found["c"], r"^\d\d?$")[rest]
        parts = a[rest], b[rest], c[rest]
        year[rest], month[rest], day[rest] = in_settled_order(column[rest], parts, short, order)
    if cells.matching(text, r"^(\d\d?[-/ ]?\pL{3,}[-/ ]?|\pL{3,} \d\d?, )\d\d($|[ :]\d)").any():
        warn_of_century(column.label)
    # A spreadsheet turns the dates that it knows into day numbers, and leaves older ones as text.
    serial = cells.matching(text, r"^\d{5}([.,]\d+)?$")
    # Beside those, 1456 may be a year or a day in 1903; 1995.5 may be May or July.
    year[np.isnan(b) & (serial.any() | (a > 9999))] = np.nan
    year[cells.matching(text, r"^\d+\.\d+$")] = np.nan
    seconds, zoned = _seconds(found, column)
    times = instants.later(instants.from_date(year, month, day), seconds)
    times[serial] = instants.from_excel(cells.numbers(picked(text, serial)))
    return times, zoned


def read_clocks(table: Table, name: str) -> tuple[Floats, Mask]:
    """Times of day as seconds, NaN where unreadable, and which of them stated their zone."""
    column = table.cells(name)
    if pa.types.is_duration(column.type):
        seconds = to_numpy(column.cast(pa.duration("us"), safe=False).cast(pa.int64())) / 1e6
        return seconds, np.zeros(len(table), bool)
    text = cells.as_text(column)
    filled = ~cells.blank(text)
    if cells.matching(text, r"^\d*[.,]?\d*(e-\d+)?$")[filled].mean() > 0.9:
        return _numeric_clocks(text), np.zeros(len(table), bool)
    # Spreadsheets put a date of their own before a time of day.
    text = pc.replace_substring_regex(text, r"^'|^\d{4}-\d\d-\d\d[T ]", "")
    found = _groups(_unpacked(text), f"(?i)^{_CLOCK}$")
    seconds, zoned = _seconds(found, Excerpt(table, name, np.arange(len(table))))
    # 23:45.6 is what a spreadsheet leaves of a time when it hides the hours.
    unread = cells.blank(found["hour"]) | cells.matching(text, r"^\d+:\d+\.\d$")
    return np.where(filled & unread, np.nan, seconds), zoned


def holds_dates(text: Cells) -> Mask:
    """Which cells look like a whole date, with or without a time of day."""
    return cells.matching(_parts(text)["c"], r"\d")


def holds_clocks(text: Cells) -> Mask:
    """Which cells look like a time of day alone."""
    clocks = cells.matching(text, r"^'?(18(99)-12-3[01][T ]|1900-01-01[T ])?\d\d?[:h] ?\d")
    return clocks | cells.matching(text, r"^([01]?\d|2[0-4])[. -][0-5]?\d[. -][0-6]?\d(\.\d+)?$")


def zone_hours(zone: str) -> float:
    """Hours east of Greenwich for such as JST, +0900 or UTC-3; NaN if unknown."""
    found = re.fullmatch(r"([A-Z]*) ?(?:([+-])(\d\d?):?(\d\d)?)?", zone.upper().strip())
    if not found or not found[2]:
        return _ZONES.get(found[1], np.nan) if found else np.nan
    return (int(found[3]) + int(found[4] or 0) / 60) * (-1 if found[2] == "-" else 1)


def _parts(text: Cells) -> dict[str, Cells]:
    odd = ~cells.matching(text, _STAMP)
    if odd.any():
        respelled = _rewritten(picked(text, odd), _digits_and_colons)
        text = pc.replace_with_mask(text, to_arrow(odd), respelled)
    return _groups(text, _STAMP)


def _digits_and_colons(cell: str) -> str:
    text = in_digits(cell)
    packed = re.search(_PACKED_CLOCK, text)
    if packed and re.fullmatch(r"-?\d+\D+\d+\D+\d+", text[: packed.start()]):
        return "{0} {2}:{3}:{4}{5}".format(text[: packed.start()], *packed.groups("00"))
    return text


def _unpacked(text: Cells) -> Cells:
    return pc.replace_substring_regex(text, r"^(\d\d)(\d\d) ?(\d\d)", r"\1:\2:\3")


def _rewritten(text: Cells, rewrite: Callable[[str], str]) -> Cells:
    encoded = text.dictionary_encode()
    return strings(list(map(rewrite, encoded.dictionary.to_pylist()))).take(encoded.indices)


def _groups(text: Cells, pattern: str) -> dict[str, Cells]:
    """The text of each named group; '' where it or the whole pattern does not match."""
    found = pc.extract_regex(text, pattern)
    pairs = zip(found.type, found.flatten(), strict=True)
    return {field.name: group.fill_null(string("")) for field, group in pairs}


def _seconds(found: dict[str, Cells], column: Excerpt) -> tuple[Floats, Mask]:
    hour, minute = cells.plain_numbers(found["hour"]), cells.plain_numbers(found["minute"])
    second = pc.replace_substring(pc.replace_substring(found["second"], ",", "."), ":", ".")
    half = cells.by_distinct(found["half"], lambda half: " ap".index(half[:1].lower()), np.int64)
    hour = np.where((half > 0) & (hour <= 12), hour % 12 + 12 * (half - 1), hour)
    offset = cells.by_distinct(found["zone"], zone_hours, np.float64)
    if (unknown := np.isnan(offset)).any():
        warn(
            f"{column.label}: the time zone of {column.example(unknown)} is unknown or has two "
            "meanings, and was taken as UTC. Write it as an offset, such as +08:00."
        )
    seconds = instants.clock_seconds(hour, minute, cells.plain_numbers(second))
    return seconds - 3600 * np.nan_to_num(offset), to_numpy(pc.binary_length(found["zone"])) > 0


def _numeric_clocks(text: Cells) -> Floats:
    """A fraction of a day, hhmm or hhmmss, perhaps with its leading zeros lost; or hours."""
    values = np.where(cells.blank(text), 0, cells.numbers(text))
    largest, whole = np.nanmax(values), not np.nansum(values % 1)
    digits = to_numpy(pc.find_substring_regex(text, r"[.,]|$")).max()
    if largest < 1 and digits < 4:
        return np.round(values * instants.DAY_SECONDS, 3)
    if largest <= 24 and digits <= 2:
        return values * 3600
    if digits <= 4 and whole:
        values = values * 100
    return instants.clock_seconds(values // 10_000, values // 100 % 100, values % 100)
