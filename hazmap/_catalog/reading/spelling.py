"""Dates written with words, without separators or to a stated format, respelled in digits."""

import re
from dataclasses import dataclass

import numpy as np

from hazmap._catalog.reading.instants import with_century
from hazmap._io.cells import plain
from hazmap._io.names import words
from hazmap._messages import HazmapError

# English, Spanish, Italian, French, German, Portuguese, Dutch, Turkish and Indonesian.
_MONTHS = (
    "jan|ene|gen|oca",
    "feb|fev|sub",
    "mar|mrz|mrt|maa",
    "apr|abr|avr|nis",
    "may|mag|mai|mei",
    "jun|giu|juin|haz",
    "jul|lug|juil|tem",
    "aug|ago|aou|agu|agt",
    "sep|set|eyl",
    "oct|ott|okt|out|eki",
    "nov|kas",
    "dec|dic|dez|des|ara",
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+", re.IGNORECASE)
_ERA = re.compile(r"(?i)\s*(?<![a-z])(?:(b\.?c\.?(?:e\.?)?)|a\.?d\.?|ce)(?![a-z])")
_NAME = r"(?P<name>[^\W\d_]{3,10})\.?"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_GAP = r"(?:[-/., ]+(?:de |of )?)?"
_END = r"(?P<rest>(?:[T ,_:].*)?)"
_WORDED = (
    rf"(?i)(?P<year>-?\d{{3,4}}){_GAP}{_NAME}(?:{_GAP}{_DAY})?{_END}",
    rf"(?i){_NAME} +{_DAY}(?P<rest> [\d:.]+(?: [A-Z]+)?) (?P<year>\d{{4}})",
    rf"(?i){_DAY}{_GAP}{_NAME}{_GAP}(?P<year>\d{{2,4}}){_END}",
    rf"(?i){_NAME}{_GAP}(?:{_DAY}[-/., ]+)?(?P<year>\d{{2,4}}){_END}",
)
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)(?:[T _.-]*(\d.*))?")
_ORDINAL = re.compile(r"(\d{4})[-.,/ ](\d{3})((?:[T ,_:].*)?)")
_DIRECTIVES = {
    "Y": r"(?P<year>-?\d{1,4})",
    "y": r"(?P<short>\d\d)",
    "m": r"(?P<month>\d\d?)",
    "d": r"(?P<day>\d\d?)",
    "j": r"(?P<ordinal>\d{1,3})",
    "b": _NAME,
    "H": r"(?P<hour>\d\d?)",
    "M": r"(?P<minute>\d\d?)",
    "S": r"(?P<second>\d\d?)",
    "f": r"(?P<fraction>\d+)",
    "p": r"(?P<half>[AP]M)",
    "z": r"(?P<zone>[A-Z]*(?:[+-][\d:]+)?)",
    "a": r"[^\W\d]+\.?",
}
_SAME_AS = str.maketrans("BheIZA", "bbdHza")
_LETTERED = {
    r"h+:mm?": "%H:%M",
    r"ss?\.[sf]+": "%S.%f",
    r"yyyy": "%Y",
    r"yy": "%y",
    r"mmm+": "%b",
    r"mm?": "%m",
    r"dd?": "%d",
    r"ss?": "%S",
}
_ORDERS = {"dayfirst": "dmy", "monthfirst": "mdy", "yearfirst": "ymd"}
NUMBER_KINDS = ("decimal-year", "epoch", "epoch-ms", "excel", "matlab", "mjd", "jd")


@dataclass(frozen=True)
class DateFormat:
    """`--date-format`: an order such as 'dmy', with any pattern; or one of `NUMBER_KINDS`."""

    order: str = ""
    pattern: re.Pattern[str] | None = None
    number_kind: str = ""
    digits: int = 0

    @classmethod
    def parse(cls, given: object) -> "DateFormat":
        if given is None:
            return cls()
        text = str(given).strip()
        word = "".join(words(text))
        if text == "%s" or text.lower() in NUMBER_KINDS:
            return cls(number_kind="epoch" if text == "%s" else text.lower())
        if word in _ORDERS or text.lower() in _ORDERS.values():
            return cls(_ORDERS.get(word, word))
        directives = text if "%" in text else _from_letters(text)
        directives = directives.replace("%F", "%Y-%m-%d").replace("%T", "%H:%M:%S")
        pieces = re.split(r"%[-#]?(.)", directives)
        letters = "".join(pieces[1::2]).translate(_SAME_AS)
        known = set(letters) <= set(_DIRECTIVES) and len(set(letters)) == len(letters)
        if not known or "y" not in letters.lower():
            raise HazmapError(
                f"--date-format {text!r} is not understood. Give a pattern with a year, such as "
                f"%d/%m/%Y or DD.MM.YYYY, or one of: dmy, mdy, ymd, {', '.join(NUMBER_KINDS)}."
            )
        digits = 0 if any(pieces[::2]) else sum({"Y": 4, "j": 3}.get(c, 2) for c in letters)
        pieces[::2] = [re.escape(piece).replace(r"\ ", r"\s+") for piece in pieces[::2]]
        pieces[1::2] = [_DIRECTIVES[letter] for letter in letters]
        order = re.sub("[^Yymdb]", "", letters).lower().replace("b", "m")
        pattern = re.compile("".join(pieces) + r"(?P<rest>(?:\D.*)?)", re.IGNORECASE)
        return cls(order if order in _ORDERS.values() else "", pattern, digits=digits)

    @property
    def has_short_years(self) -> bool:
        return self.pattern is not None and "short" in self.pattern.groupindex

    def respelled(self, cell: str) -> str:
        """A cell that fits the pattern as year-month-day and time; any other as it is."""
        # A spreadsheet takes the leading zeros off 03042001.
        padded = cell.zfill(self.digits) if cell.isdecimal() else cell
        found = self.pattern.fullmatch(padded) if self.pattern else None
        if not found:
            return cell
        part = {name: value for name, value in found.groupdict().items() if value}
        year = int(part.get("year") or _full_year(part["short"]))
        if "year" in part and len(part["year"]) < 3:
            return cell
        month = month_number(part["name"]) if "name" in part else int(part.get("month", 0))
        date = f"{year:05}-{month:.0f}-{part.get('day', 0)}"
        if "ordinal" in part:
            date = _ordinal_date(year, int(part["ordinal"]))
        if "hour" in part:
            date += f" {part['hour']}:{part.get('minute', 0)}:{part.get('second', 0)}"
            date += f".{part['fraction']}" if "fraction" in part else ""
        return date + "".join(part.get(name, "") for name in ("half", "zone", "rest"))


def order_in(header: str) -> str:
    """'dmy' for a header such as 'Date (dd/mm/yyyy)'; '' if it shows no order."""
    stated = re.search(
        r"(?i)([dmy])\1[-/.]?([dmy])\2[-/.]?([dmy])\3", re.sub("(?i)y+", "yy", header)
    )
    order = "".join(stated.groups()).lower() if stated else ""
    return order if order in _ORDERS.values() else ""


def month_number(name: str) -> float:
    """1 for January, Jan, enero or I; NaN for a word that is no month."""
    word = "".join(words(name))
    roman = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
    if word in roman:
        return roman.index(word) + 1
    return next((n for n, starts in enumerate(_MONTHS, 1) if re.match(starts, word)), np.nan)


def in_digits(cell: str) -> str:
    """Such as '2001-4-3 10:20' for '3 April 2001 10:20', '20010403T1020' or '2001年4月3日'."""
    text = _WEEKDAY.sub("", plain(cell[:80]).strip("'\" "))
    text = re.sub(r"\(([A-Z]{2,4}[-+\d:]*)\)$", r"\1", text)
    text = re.sub(r"^(\d{4}):(\d\d):(\d\d)\b", r"\1-\2-\3", text)
    text = re.sub(r"\s*\(.*\)$|\[.*\]$| at(?= )", "", text)
    text = re.sub(r"[年月년월] ?", "-", re.sub(r"[日일] ?", " ", text))
    text = re.sub(r"[時时分] ?", ":", text).rstrip("秒:- ")
    era = _ERA.search(text)
    text = _ERA.sub("", text).strip()
    if era and text.isdecimal():
        text = f"{text:0>4}-7-1"  # Not -0-0: for 1 BC, that is a database's empty date.
    elif compact := _COMPACT.fullmatch(text):
        text = "{}-{}-{} {}".format(*compact.groups("")).strip()
    elif ordinal := _ORDINAL.fullmatch(text):
        text = _ordinal_date(int(ordinal[1]), int(ordinal[2])) + ordinal[3]
    elif worded := next(filter(None, (re.fullmatch(form, text) for form in _WORDED)), None):
        month, day = f"{month_number(worded['name']):.0f}", worded["day"] or "0"
        year = worded["year"] if era else _full_year(worded["year"])
        text = f"{year:0>4}-{month}-{day}{worded['rest']}"
    if era and era[1]:
        # In ISO 8601, 1 BC is year 0.
        dated = re.fullmatch(r"(\d{3,})(-.*)", text)
        return f"{1 - int(dated[1]):05}{dated[2]}" if dated else ""
    return text


def _full_year(year: str) -> str:
    return f"{with_century(np.array([float(year)]))[0]:.0f}" if len(year) == 2 else year


def _ordinal_date(year: int, day: int) -> str:
    if not 1 <= day <= 366:
        return ""
    return str(np.datetime64(year - 1970, "Y") + np.timedelta64(day - 1, "D"))


def _from_letters(text: str) -> str:
    """'DD/MM/YYYY hh:mm' as '%d/%m/%Y %H:%M'."""
    forms = list(_LETTERED.values())
    pattern = "|".join(f"({letters})" for letters in _LETTERED)
    return re.sub(pattern, lambda found: forms[(found.lastindex or 1) - 1], text, flags=re.I)
