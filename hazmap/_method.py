"""What reports and backtests ask of a method. Each job's module fills it, and uses it itself."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Protocol, TypeVar, runtime_checkable

from hazmap._catalog.catalog import Catalog
from hazmap._catalog.prepare import Events
from hazmap._columns import Column, Store
from hazmap._forecast import Forecast
from hazmap._messages import Messages
from hazmap._output.result import Result

_Model_co = TypeVar("_Model_co", covariant=True)


class Method(Protocol[_Model_co]):
    """A method with its places and its options, made as `Method(place, keywords)`.

    Attributes:
        KINDS: the kinds of value that it gives.
        COMPLETENESS_FLOOR: the magnitude under which an estimated completeness need not go.
    """

    KINDS: ClassVar[tuple[str, ...]]
    COMPLETENESS_FLOOR: ClassVar[float | None]

    @property
    def model(self) -> _Model_co:
        """Its own options, checked."""

    def __call__(self, events: Events, forecast: Forecast, messages: Messages) -> Result:
        """The values at its places. `messages` is the caller's open recording."""


@dataclass(frozen=True)
class Outcome:
    """What a method forecasts, as a backtest measures it and speaks of it.

    Attributes:
        stem: how the names of its columns begin, such as 'pga'.
        later: the largest value that the later events give; NaN leaves a place unscored.
        event: the row of the later event that gives it; NaN if none does.
        past: the column of the method's result that the baseline forecasts.
        notable: a later value that deserves a warning where there was no forecast.
        caveat: what the backtest does not test.
        without_event: ends 'At 3 cells …', of places where `event` is NaN.
    """

    stem: str
    later: Column
    event: Column
    past: Column
    notable: float
    caveat: str
    without_event: str


class Backtested(Method[_Model_co], Protocol[_Model_co]):
    """A method whose quantiles later events can test. It finds them by their `level`."""

    OUTCOME: ClassVar[Outcome]

    def outcome(self, later: Catalog) -> Store:
        """The columns `later` and `event` of `OUTCOME`, at its places."""


@runtime_checkable
class Rivalled(Protocol):
    """A backtested method that is scored beside `pga`, at the places where both have values.

    Attributes:
        shares_outcome: false if `pga` is judged by a law of its own, so that losses do not compare.
    """

    @property
    def rival(self) -> Backtested[Any]: ...

    @property
    def shares_outcome(self) -> bool: ...


class Backtesting(Protocol):
    """What `verify --model NAME` asks of the module `_jobs/NAME_backtest.py`.

    It may also have `defaults(keywords)`, which gives those defaults that depend on other options.

    Attributes:
        KINDS: the kinds of value that later events can test.
    """

    KINDS: tuple[str, ...]
    COMPLETENESS_FLOOR: float | None

    def method_for(
        self, earlier: Events, place: Any, keywords: Mapping[str, Any]
    ) -> Backtested[Any]:
        """The method at the places that the user named, or on a grid over the earlier events."""
