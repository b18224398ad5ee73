"""The options that choose events, checked."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hazmap import _checks
from hazmap._catalog.completeness import Completeness
from hazmap._catalog.dates import parse_end, parse_start
from hazmap._catalog.decluster import METHODS
from hazmap._catalog.stated import StatedTable, stated_table, threshold
from hazmap._messages import HazmapError, unknown_name


@dataclass(frozen=True, eq=False)
class EventOptions:
    """Which events to use. Values may be strings from the command line.

    Attributes:
        since, until: a year, a date or a time, both inclusive, as given.
        completeness: 'auto', typed parts, a file, a DataFrame or a dict, as given.
        max_depth: km; None or 'none' keeps every depth.
        start, end: `since` and `until` as instants, the end exclusive.
        table: the parts in `completeness`, if it states any.
    """

    since: Any = None
    until: Any = None
    min_mag: float | None = None
    completeness: Any = None
    max_depth: float | None = 100
    decluster: str = "gardner-knopoff"
    foreshocks: float = 0.0
    start: np.datetime64 | None = field(init=False, default=None)
    end: np.datetime64 | None = field(init=False, default=None)
    table: StatedTable | None = field(init=False, default=None)

    def __post_init__(self) -> None:
        def settle(name: str, value: Any) -> None:
            object.__setattr__(self, name, value)

        if self.since is not None:
            settle("start", parse_start("--since", self.since))
        if self.until is not None:
            settle("end", parse_end("--until", self.until))
        if self.start is not None and self.end is not None and self.start >= self.end:
            raise HazmapError(f"--since {self.since} is after --until {self.until}. Swap them.")
        if self.min_mag is not None:
            settle("min_mag", threshold("--min-mag", self.min_mag))
        if _word(self.max_depth) in ("none", "inf"):
            settle("max_depth", None)
        else:
            hint = "Give km, or none to keep every depth."
            settle("max_depth", _checks.number("--max-depth", self.max_depth, 0, hint=hint))
        settle("decluster", _word(self.decluster).replace("_", "-"))
        if self.decluster not in METHODS:
            raise unknown_name("--decluster method", self.decluster, METHODS)
        hint = "It is a fraction of the aftershock window."
        settle("foreshocks", _checks.number("--foreshocks", self.foreshocks, 0, 1, hint=hint))
        if self.foreshocks and self.decluster == "none":
            raise HazmapError(
                "--foreshocks has no meaning with --decluster none. Drop one of them."
            )
        if self.completeness is not None and not self._asks_for_auto:
            settle("table", stated_table(self.completeness))

    @property
    def _asks_for_auto(self) -> bool:
        return isinstance(self.completeness, str) and _word(self.completeness) == "auto"

    @property
    def estimates_completeness(self) -> bool:
        """Whether completeness is to be estimated from the events."""
        return self._asks_for_auto or (self.completeness is None and self.min_mag is None)

    def settings(self, resolved: Completeness | None) -> dict[str, Any]:
        """All but the span, ready for JSON. `resolved` is the table that came of them."""
        stated = None if self.table is None or resolved is None else resolved.to_text()
        return {
            "min_mag": self.min_mag,
            "completeness": "auto" if self.estimates_completeness else stated,
            "max_depth": self.max_depth,
            "decluster": self.decluster,
            "foreshocks": self.foreshocks,
        }


def _word(value: Any) -> str:
    return str(value).strip().lower()
