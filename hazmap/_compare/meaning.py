"""What a column's name says of its values. Most maps come in files that say nothing else."""

import math
import re
from dataclasses import dataclass

from hazmap._messages import warn

_NUMBER = r"\d+(?:[p.]\d+)?"
_OWN_VALUE = re.compile(
    rf"(pga|sa{_NUMBER}|mag)(_true|_scattered)?_(rp{_NUMBER}|{_NUMBER}y_q{_NUMBER}).*"
    rf"|mmax_.+|poe_.*{_NUMBER}y.*"
)
_UNITS = {
    "% g": r"%_?g|(pct|perc|percent)_?g",
    "cm/s²": r"gals?|cm_?(s|sec)_?2|cm_?s_?s",
    "m/s²": r"m_?(s|sec)_?2|m_?s_?s",
    "g": r"g",
}
# 475 years and 10 % in 50 years, which is 474.6, are the same.
_SAME_PERIOD = 0.02


@dataclass(frozen=True)
class MapMeaning:
    """Each is None where it is not evident."""

    measure: str | None
    unit: str | None
    return_period: float | None

    @classmethod
    def of(cls, name: str, unit: str = "") -> "MapMeaning":
        text = _spelled(name)
        return cls(_measure(text), _unit(_spelled(unit)) or unit or _unit(text), _period(text))


def is_own_value(name: str) -> bool:
    """Whether hazmap gives its estimates such names."""
    return _OWN_VALUE.fullmatch(name) is not None


def warn_of_differences(first: MapMeaning, second: MapMeaning) -> None:
    for what, one, other in (
        ("measures", first.measure, second.measure),
        ("units", first.unit, second.unit),
    ):
        if one and other and one != other:
            warn(f"The {what} differ: {one} and {other}. The values are compared as they are.")
    one_period, other_period = first.return_period, second.return_period
    if one_period and other_period and abs(math.log(one_period / other_period)) > _SAME_PERIOD:
        warn(
            f"The return periods differ: {one_period:,.0f} and {other_period:,.0f} years. "
            "Choose other columns, or make the map again with --return-period."
        )


def _spelled(name: str) -> str:
    """In lower case, with an underscore between words."""
    return re.sub(r"[^a-z0-9.%]+", "_", name.lower().replace("²", "2")).strip("_")


def _number(text: str) -> float:
    return float(text.replace("p", "."))


def _measure(text: str) -> str | None:
    if found := re.search(rf"(?<![a-z])p?sa_?({_NUMBER})", text):
        # 'sa02' may be 0.2 s or 2 s.
        return None if re.match(r"0\d|\d\d+$", found[1]) else f"SA({_number(found[1]):g} s)"
    found = re.search(r"(?<![a-z])pg[av](?![a-z])", text)
    return found[0].upper() if found else None


def _unit(text: str) -> str | None:
    if is_own_value(text):
        if text.startswith("poe"):
            return "probability"
        if text.startswith("m"):
            return "magnitude"
        if re.search(r"\d$", text):
            return "g"
    for unit, pattern in _UNITS.items():
        if re.search(rf"(^|_)({pattern})(_|$)", text):
            return unit
    return None


def _period(text: str) -> float | None:
    if found := re.search(rf"(?<![a-z])(?:rp|tr)_?({_NUMBER})", text):
        return _number(found[1])
    if found := re.search(rf"({_NUMBER})y_q({_NUMBER})", text):
        years, chance = _number(found[1]), 1 - _number(found[2]) / 100
    elif found := re.search(rf"({_NUMBER})_?(?:(?:%|pct?)_?(?:in)?|in)_?(\d+)", text):
        years, chance = float(found[2]), _number(found[1]) / 100
    else:
        # Shorter spans are more often the years of a probability.
        found = re.search(r"(?<![\d.])(\d{3,})_?(?:y|yrs?|years?)(?![a-z])", text)
        return float(found[1]) if found and int(found[1]) > 100 and "poe" not in text else None
    return -years / math.log1p(-chance) if 0 < chance < 1 else None
