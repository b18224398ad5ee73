"""From which magnitude, and when, a catalog holds every earthquake."""

import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hazmap._catalog.dates import format_end, format_span, format_start, years_between
from hazmap._catalog.rounding import reaches
from hazmap._io.source import Source

Kind = Literal["complete", "historical"]


@dataclass(frozen=True)
class Part:
    """A stretch of time with one threshold.

    Attributes:
        since, until: the end is exclusive.
        min_mag: the threshold; −inf in a historical part that has none.
        error, sigma: the hard bound, or the standard deviation, of its magnitudes' errors.
        kind: in a 'historical' part, an event is only known to be the largest of its interval.
    """

    since: np.datetime64
    until: np.datetime64
    min_mag: float
    error: float | None = None
    sigma: float | None = None
    kind: Kind = "complete"

    @property
    def years(self) -> float:
        return float(years_between(self.since, self.until))

    def __str__(self) -> str:
        what = "historical" if self.kind == "historical" else f"M ≥ {self.min_mag:g}"
        return f"{format_span(self.since, self.until)}, {what}"


@dataclass(frozen=True)
class Completeness:
    """Parts in time order that do not overlap. Time that none covers is a gap.

    `sources` holds the file that they were read from, if any.
    """

    parts: tuple[Part, ...]
    sources: tuple[Source, ...] = ()

    @property
    def complete_parts(self) -> tuple[Part, ...]:
        """The parts that are not historical."""
        return tuple(part for part in self.parts if part.kind == "complete")

    @property
    def lowest(self) -> float:
        """The lowest threshold of a complete part."""
        return min(part.min_mag for part in self.complete_parts)

    def time_above(self, magnitudes: ArrayLike) -> NDArray[np.float64]:
        """t(M): the years in which each magnitude would have counted."""
        years = np.zeros(np.shape(magnitudes))
        for part in self.complete_parts:
            years += part.years * reaches(magnitudes, part.min_mag)
        return years

    def part_of(self, time: NDArray[np.datetime64], magnitudes: ArrayLike) -> NDArray[np.int64]:
        """The index of the part in which each event lies and reaches the threshold, else −1."""
        index = np.searchsorted(np.array([part.since for part in self.parts]), time, "right") - 1
        inside = time < np.array([part.until for part in self.parts])[index]
        large = reaches(magnitudes, np.array([part.min_mag for part in self.parts])[index])
        return np.where(inside & large, index, -1)

    def to_records(self) -> list[dict[str, Any]]:
        """The rows of a completeness file that holds this table, ready for JSON."""
        return [
            {
                "since": format_start(part.since),
                "until": format_end(part.until),
                "years": part.years,
                "min_mag": part.min_mag if math.isfinite(part.min_mag) else None,
                "error": part.error,
                "sigma": part.sigma,
                "kind": part.kind,
            }
            for part in self.parts
        ]

    def to_text(self) -> str:
        """The complete parts as `--completeness` takes them, the last one left open."""
        parts = self.complete_parts
        items = []
        for part, following in zip(parts, (*parts[1:], None), strict=True):
            before_gap = following is not None and following.since != part.until
            end = f"..{format_end(part.until)}" if before_gap else ""
            items.append(f"{format_start(part.since)}{end}:{part.min_mag:g}")
        return ",".join(items)
