"""The options that read a catalog and choose its events."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from hazmap import _checks
from hazmap._messages import HazmapError, unknown_name
from hazmap._options import Settings, number, option, optional

if TYPE_CHECKING:
    import numpy as np

    from hazmap._catalog.completeness import Completeness
    from hazmap._catalog.stated import StatedTable


@dataclass(frozen=True, eq=False)
class ReadOptions(Settings):
    """The keywords of `read_catalog`, which checks them against the file."""

    columns: Any = option(None, "LIST", "Name columns that are not recognised: magnitude=MwDef,...")
    date_format: str | None = option(None, "FORMAT", "How dates are written, such as %d/%m/%Y.")
    magnitude_order: Any = option(
        None, "LIST", "Where an event has several magnitudes, take these scales first: Mw,Ms,mb.",
        usual="the agency's choice, else the nearest to Mw",
    )  # fmt: skip
    convert_magnitudes: str | None = option(
        None, "RELATION", "Convert mb and Ms to Mw: scordilis-2006.", usual="none"
    )


def _magnitude(flag: str, given: Any) -> float:
    from hazmap._catalog.stated import threshold

    return threshold(flag, given)


def _depth(flag: str, given: Any) -> float | None:
    if _word(given) in ("none", "inf"):
        return None
    return _checks.number(flag, given, 0, hint="Give km, or none to keep every depth.")


def _declustering(flag: str, given: Any) -> str:
    from hazmap._catalog.decluster import METHODS

    if (method := _word(given).replace("_", "-")) not in METHODS:
        raise unknown_name(f"{flag} method", method, METHODS)
    return method


@dataclass(frozen=True, eq=False)
class EventOptions(Settings):
    """Which events to use.

    Attributes:
        since, until: a year, a date or a time, both inclusive, as given.
        completeness: 'auto', typed parts, a file, a DataFrame or a dict, as given.
        max_depth: km; None keeps every depth.
        start, end: `since` and `until` as instants, the end exclusive.
        table: the parts in `completeness`, if it states any.
    """

    since: Any = option(None, "YEAR|DATE", "Start of the span, inclusive.", usual="first event")
    until: Any = option(None, "YEAR|DATE", "End of the span, inclusive.", usual="last event")
    min_mag: float | None = option(
        None, "M", "The catalog is complete from M over the whole span.", optional(_magnitude)
    )
    completeness: Any = option(
        None, "TABLE", "auto, a file, or 1900:6,1932:5.", usual="auto, unless --min-mag is given"
    )
    max_depth: float | None = option(100, "KM", "Leave out deeper events.", _depth)
    decluster: str = option("gardner-knopoff", "METHOD", "gardner-knopoff or none.", _declustering)
    foreshocks: float = option(
        0.0, "FRACTION", "Extend each cluster's window backward.",
        number(0, 1, hint="It is a fraction of the aftershock window."),
    )  # fmt: skip
    start: "np.datetime64 | None" = field(init=False, default=None)
    end: "np.datetime64 | None" = field(init=False, default=None)
    table: "StatedTable | None" = field(init=False, default=None)

    def __post_init__(self) -> None:
        from hazmap._catalog.dates import parse_end, parse_start
        from hazmap._catalog.stated import stated_table

        super().__post_init__()
        if self.since is not None:
            self._settle("start", parse_start("--since", self.since))
        if self.until is not None:
            self._settle("end", parse_end("--until", self.until))
        if self.start is not None and self.end is not None and self.start >= self.end:
            raise HazmapError(f"--since {self.since} is after --until {self.until}. Swap them.")
        if self.foreshocks and self.decluster == "none":
            raise HazmapError(
                "--foreshocks has no meaning with --decluster none. Drop one of them."
            )
        if self.completeness is not None and not self._asks_for_estimate:
            self._settle("table", stated_table(self.completeness))

    @property
    def _asks_for_estimate(self) -> bool:
        return isinstance(self.completeness, str) and _word(self.completeness) == "auto"

    @property
    def estimates_completeness(self) -> bool:
        """Whether completeness is to be estimated from the events."""
        return self._asks_for_estimate or (self.completeness is None and self.min_mag is None)

    def settings(self, resolved: "Completeness | None") -> dict[str, Any]:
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
