"""What a page shows beyond what the user asked for."""

from collections.abc import Iterable
from typing import TypeVar

from hazmap._forecast import Forecast

_Item = TypeVar("_Item")
# Under this λT, the chance of no event at all is over 5 %.
FEW_EXPECTED = 3
# Earthquakes in a page's table; the CSV has them all.
LISTED = 10
_YEARS = (10.0, 30.0, 50.0, 100.0)
_LEVELS = (0.5, 0.9, 0.98)


def page_forecast(forecast: Forecast, kinds: Iterable[str], periods: Iterable[float]) -> Forecast:
    """The forecast with the usual spans and levels, and these, after the user's own."""
    return Forecast(
        _joined(forecast.years, _YEARS),
        _joined(forecast.level, _LEVELS),
        _joined(forecast.values, kinds),
        _joined(forecast.return_period, periods),
        forecast.exceed,
    )


def _joined(first: Iterable[_Item], more: Iterable[_Item]) -> tuple[_Item, ...]:
    return tuple(dict.fromkeys([*first, *more]))
