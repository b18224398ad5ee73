"""What a result's columns are, and where their values lie."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, replace
from enum import IntEnum
from typing import TYPE_CHECKING, Any, Literal, Protocol

if TYPE_CHECKING:
    from numpy.typing import NDArray

FAR_KM = 300.0
_CHUNK = 2**20
# Units that are written after a number. The others, such as 'magnitude', are words for a scale.
_SYMBOLS = ("g", "m/s", "km", "years")


class Status(IntEnum):
    """Whether a place has values. Rasters hold the number, tables the word."""

    OK = 0
    FEW_EVENTS = 1
    FAR = 2
    ABOVE_BOUND = 3
    NO_VS30 = 4

    @property
    def word(self) -> str:
        return self.name.lower().replace("_", "-")


@dataclass(frozen=True)
class Column:
    """One column of a table, or band of a raster. Its meaning is here, never in its name.

    Attributes:
        title: what it holds in plain words, for pictures and reports.
        flag: the name of the column that is 1 where this one is capped.
        quantity: what is measured, as a colour bar says it: 'PGA', 'SA(0.2 s)', 'Vs30'.
        statistic: 'estimate'; 'data', if it describes the catalog or the site; or what it tells
            of the estimate that `of` names, such as 'sd'.
        values, method: the kind of value, such as 'apparent', and the estimator.
        years, level: of a quantile, the span and the chance of not being exceeded in it.
        exceed: of a probability, the value of `quantity` that is exceeded in `years`.
    """

    name: str
    title: str
    unit: str = ""
    kind: Literal["value", "count", "flag", "status"] = "value"
    flag: str | None = None
    _: KW_ONLY
    quantity: str = ""
    statistic: str = "estimate"
    of: str = ""
    values: str = ""
    method: str = ""
    years: float | None = None
    level: float | None = None
    return_period: float | None = None
    exceed: float | None = None
    fractile: float | None = None

    @property
    def is_ground_motion(self) -> bool:
        """Such values are compared, averaged and drawn by their logarithms."""
        return self.unit == "g"

    @property
    def symbol(self) -> str:
        """The unit, if it is one that is written after a number."""
        return self.unit if self.unit in _SYMBOLS else ""

    @property
    def axis_label(self) -> str:
        if self.symbol:
            return f"{self.quantity or self.name} ({self.symbol})"
        if self.unit == "lg":
            return "lg units"
        return self.unit[:1].upper() + self.unit[1:] or self.name

    def companion(self, suffix: str, title: str, statistic: str, **changes: Any) -> Column:
        """A column that tells more of this estimate, such as its standard deviation."""
        name = f"{self.name}_{suffix}"
        return replace(self, name=name, title=title, statistic=statistic, of=self.name, **changes)

    def meaning(self) -> dict[str, Any]:
        """What a file records of it."""
        known = {name: value for name, value in vars(self).items() if value not in (None, "")}
        return {"title": self.title, "unit": self.unit} | {
            name: value for name, value in known.items() if name != "name"
        }


STATUS = Column("status", "Status", kind="status", statistic="data")
VS30 = Column("vs30", "Vs30 of the site", "m/s", quantity="Vs30", statistic="data")


def find_column(columns: Iterable[Column], statistic: str = "estimate", **meaning: Any) -> Column:
    """The first column with these attributes."""
    meaning["statistic"] = statistic
    for column in columns:
        if all(getattr(column, name) == value for name, value in meaning.items()):
            return column
    raise LookupError(f"No column has {meaning}.")


class Store(Protocol):
    """Values as floats, NaN where there is none, one for each place in the places' order.

    A grid's places run row by row from the north-west corner. Cells outside a clip are NaN in
    every column, the status too.
    """

    def read(self, name: str, start: int, stop: int) -> NDArray[Any]:
        """The values of one column for the places from `start` up to `stop`."""


@dataclass(frozen=True)
class MemoryStore:
    """A store small enough to hold in memory."""

    values: Mapping[str, NDArray[Any]]

    def read(self, name: str, start: int, stop: int) -> NDArray[Any]:
        return self.values[name][start:stop]


def chunks(store: Store, size: int, *names: str) -> Iterator[list[NDArray[Any]]]:
    """The named columns, a bounded number of places at a time."""
    for start in range(0, size, _CHUNK):
        yield [store.read(name, start, min(start + _CHUNK, size)) for name in names]
