"""A completeness table as the user states it: typed, in a file or as a DataFrame."""

import os
import re
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from hazmap import _checks
from hazmap._catalog.completeness import Completeness, Kind, Part
from hazmap._catalog.dates import TICK, calendar_year, parse_end, parse_start
from hazmap._io.source import Source
from hazmap._messages import HazmapError, counted, note

LOWEST_MAGNITUDE, HIGHEST_MAGNITUDE = -5.0, 10.0

_LAST_YEAR = 9999
_FORMS = "Give auto, a file, or parts such as 1900:6,1932:5 or 1900-1939:6,1946:5."
# A hyphen parts two ends when a year follows it, not a month or a day.
_RANGE_MARK = re.compile(r"\s*(?:\.\.|–|\sto\s|(?<=\d)\s*-\s*(?=-\d|\d{3}))\s*")


@dataclass(frozen=True)
class StatedPart:
    """A part as written. With no `until` it runs to the next part, or to the end of the span."""

    name: str
    since: np.datetime64
    until: np.datetime64 | None
    min_mag: float
    error: float | None = None
    sigma: float | None = None
    kind: Kind = "complete"


@dataclass(frozen=True)
class StatedTable:
    """Checked parts in time order. `name` says where they come from, for messages."""

    name: str
    parts: tuple[StatedPart, ...]
    sources: tuple[Source, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "parts", tuple(sorted(self.parts, key=lambda part: part.since)))
        for part in self.parts:
            last = part.since if part.until is None else part.until - TICK
            if (year := calendar_year(last)) > _LAST_YEAR:
                raise HazmapError(
                    f"{self.name}: {part.name} runs to the year {year}. "
                    "Write years or dates, such as 1900-06-30, not a spreadsheet's count of days."
                )
            if part.until is not None and part.until <= part.since:
                raise HazmapError(
                    f"{self.name}: {part.name} is reversed: it ends before it starts. "
                    "Put the earlier date first."
                )
        for earlier, later in pairwise(self.parts):
            runs_into = earlier.until is not None and earlier.until > later.since
            if runs_into or earlier.since == later.since:
                raise HazmapError(
                    f"{self.name}: {earlier.name} and {later.name} overlap. Give each time one "
                    "threshold. Both ends count, so a part up to 1949 is followed by one from 1950."
                )
        if not any(part.kind == "complete" for part in self.parts):
            raise HazmapError(f"{self.name} has no complete part. Give at least one.")

    def within(
        self,
        since: np.datetime64 | None,
        until: np.datetime64 | None,
        min_mag: float | None,
        catalog_end: np.datetime64,
    ) -> Completeness:
        """The parts cut to `--since` and `--until`, with no threshold under `--min-mag`."""
        open_ends = [part.since for part in self.parts[1:]]
        open_ends.append(catalog_end if until is None else until)
        parts = []
        for part, open_end in zip(self.parts, open_ends, strict=True):
            start = part.since if since is None else max(part.since, since)
            end = open_end if part.until is None else part.until
            end = end if until is None else min(end, until)
            threshold = part.min_mag if min_mag is None else max(part.min_mag, min_mag)
            if start < end:
                parts.append(Part(start, end, threshold, part.error, part.sigma, part.kind))
        table = Completeness(tuple(parts), self.sources)
        if not table.complete_parts:
            raise HazmapError(
                f"{self.name} has no complete part inside the span of the events. "
                "Check its years against the catalog, --since and --until."
            )
        if len(parts) < len(self.parts):
            outside = counted(len(self.parts) - len(parts), "part")
            note(f"{self.name}: left out {outside} outside the span of the events.")
        return table


def threshold(option: str, value: Any, hint: str = "") -> float:
    """`value` as a magnitude."""
    return _checks.number(option, value, LOWEST_MAGNITUDE, HIGHEST_MAGNITUDE, hint=hint)


def stated_table(value: Any) -> StatedTable:
    """The table in a typed list, a file, a DataFrame, an array or a dict such as {1900: 6}."""
    from hazmap._catalog.stated_file import from_file, from_frame

    if isinstance(value, dict):
        value = ",".join(f"{since}:{min_mag}" for since, min_mag in value.items())
    if hasattr(value, "columns"):
        return from_frame(value)
    if isinstance(value, list | tuple | np.ndarray) and np.ndim(np.asarray(value, object)) == 2:
        import pandas as pd

        return from_frame(pd.DataFrame(list(map(list, value))))
    if isinstance(value, os.PathLike):
        return from_file(Path(value))
    if not isinstance(value, str):
        raise HazmapError(f"--completeness cannot be a {type(value).__name__}. {_FORMS}")
    if os.path.exists(value):  # noqa: PTH110 (Path.exists raises on a long typed table)
        return from_file(Path(value))
    if re.match(r"\s*[-−]?\d", value) and not re.search(r"\.[A-Za-z]+$", value):
        items = [item.strip() for item in re.split(r"[,;]", value) if item.strip()]
        return StatedTable("--completeness", tuple(map(_typed_part, items)))
    raise HazmapError(f"--completeness: there is no file {value!r}. {_FORMS}")


def _typed_part(item: str) -> StatedPart:
    name = f"the part {item!r}"
    span, colon, magnitude = item.rpartition(":")
    ends = _RANGE_MARK.split(span.strip())
    if not colon or len(ends) > 2:
        raise HazmapError(f"--completeness: cannot read {name}. {_FORMS}")
    until = ends[1] if len(ends) == 2 else ""
    return StatedPart(
        name,
        parse_start(f"--completeness: the start of {name}", ends[0]),
        parse_end(f"--completeness: the end of {name}", until) if until else None,
        threshold(f"--completeness: the magnitude of {name}", magnitude, "Write YEAR:MAGNITUDE."),
    )
