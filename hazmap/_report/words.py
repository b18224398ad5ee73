"""Numbers, places and dates as a page spells them."""

import math
from typing import Any

import numpy as np

from hazmap._columns import Column
from hazmap._output.text import readable, shortened

NO_VALUE = "–"
_COMPASS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")
_REGIONS = {
    "active": "Active crust",
    "stable": "Stable crust",
    "interface": "Subduction interface",
    "slab": "Subducting slab",
}


def figure(value: float, digits: int = 3) -> str:
    """With so many significant digits; a dash where there is no value."""
    if not math.isfinite(value):
        return NO_VALUE
    if abs(value) >= 10**digits:
        return f"{float(f'{value:.{digits}g}'):,.0f}"
    return readable(value, digits).replace("-", "−")


def fixed(value: float, decimals: int = 2) -> str:
    return f"{value:,.{decimals}f}".replace("-", "−") if math.isfinite(value) else NO_VALUE


def plain(value: float) -> str:
    """A number that the user chose, with no digit added or lost."""
    return f"{value:,.10g}".replace("-", "−")


def lg_range(value: float, lg_sd: float) -> str:
    """One standard deviation either way, for a value whose logarithm has this one."""
    if not math.isfinite(value):
        return NO_VALUE
    return f"{figure(value / 10**lg_sd, 2)} to {figure(value * 10**lg_sd, 2)}"


def chance(level: float) -> str:
    """Of exceeding the quantile at this level."""
    return f"{100 * (1 - level):.6g} %"


def percent(share: float) -> str:
    if share < 1e-5:
        return "< 0.001 %"
    return "> 99.9 %" if share > 0.999 else f"{figure(100 * share)} %"


def years(span: float) -> str:
    return f"{plain(span)} year{'' if span == 1 else 's'}"


def how_often(column: Column) -> str:
    """Such as '475 years' or '10 % in 50 years'."""
    return chance_in_span(column) if column.return_period is None else years(column.return_period)


def _chance_and_span(column: Column) -> tuple[str, str]:
    """A return period is told as its chance in 50 years, to two digits."""
    if column.return_period is None:
        assert column.level is not None and column.years is not None
        return chance(column.level), years(column.years)
    share = -math.expm1(-50 / column.return_period)
    return "> 99 %" if share > 0.99 else f"{plain(float(f'{100 * share:.2g}'))} %", years(50)


def chance_in_span(column: Column) -> str:
    return " in ".join(_chance_and_span(column))


def chance_of(column: Column) -> str:
    return " chance of being exceeded in ".join(_chance_and_span(column))


def measure(column: Column) -> str:
    kind = "Peak ground acceleration (PGA)" if column.quantity == "PGA" else ""
    return kind or f"Spectral acceleration, {column.quantity},"


def region_in_words(region: str) -> str:
    return _REGIONS.get(region, region)


def mid_sentence(part: str) -> str:
    return f"the {part[0].lower()}{part[1:]}"


def heading(name: str, noun: str) -> str:
    """A place that has only a number becomes such as 'Zone 923'."""
    number = name.removeprefix(f"{noun} ")
    return f"{noun.capitalize()} {number}" if number.isdecimal() else shortened(name, 200)


def coordinates(longitude: float, latitude: float) -> str:
    def degrees(value: float, sides: str) -> str:
        return f"{abs(value):.5f}".rstrip("0").rstrip(".") + f"° {sides[int(value < 0)]}"

    return f"{degrees(latitude, 'NS')}, {degrees(longitude, 'EW')}"


def day(time: Any) -> str:
    return str(np.datetime_as_string(time, "D"))


def compass(east: float, north: float) -> str:
    return _COMPASS[round(math.degrees(math.atan2(east, north)) / 45) % 8]
