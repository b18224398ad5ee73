"""Choosing events, and saying what was left out."""

from collections import Counter

import numpy as np
from numpy.typing import NDArray

from hazmap._catalog.catalog import Catalog
from hazmap._catalog.dates import format_day, format_end, format_start
from hazmap._catalog.earthquakes import is_earthquake, is_possible, is_unforeseen
from hazmap._catalog.options import EventOptions
from hazmap._catalog.rounding import reaches
from hazmap._messages import HazmapError, counted, note


def name_types(types: NDArray[np.object_]) -> str:
    """Such as 'quarry blast 12, explosion 1'."""
    counts = sorted(Counter(types.tolist()).items(), key=lambda item: (-item[1], item[0]))
    named = [f"{''.join(filter(str.isprintable, name))[:40]} {n:,}" for name, n in counts[:4]]
    return ", ".join(named + ["..."] * (len(counts) > 4))


class Selection:
    """A catalog, narrowed step by step. A step that would leave nothing is an error."""

    def __init__(self, catalog: Catalog) -> None:
        if not len(catalog):
            raise HazmapError("The catalog holds no events. Give one that does.")
        self.catalog = catalog
        self._total = len(catalog)
        self._dropped: list[str] = []

    def apply(self, options: EventOptions, *, earthquakes_only: bool = True) -> None:
        """Select by time, event type, depth and `--min-mag`."""
        if options.start is not None:
            since = format_start(options.start)
            self._by_time(self.catalog.time >= options.start, f"before {since}", f"--since {since}")
        if options.end is not None:
            until = format_end(options.end)
            self._by_time(self.catalog.time < options.end, f"after {until}", f"--until {until}")
        if earthquakes_only:
            self._by_type()
            self._by_possible_magnitude()
        if options.max_depth is not None:
            self._by_depth(options.max_depth)
        if options.min_mag is not None:
            self.by_magnitude(options.min_mag, f"--min-mag {options.min_mag:g}", "Lower it.")

    def by_magnitude(
        self, lowest: float, cause: str, remedy: str, spared: NDArray[np.bool_] | bool = False
    ) -> None:
        """Drop the events under `lowest`, but for those `spared`."""
        magnitude = self.catalog.magnitude
        holds = f"M {magnitude.min():.3g} to {magnitude.max():.3g}"
        self._keep(reaches(magnitude, lowest) | spared, f"under M {lowest:g}", cause, holds, remedy)

    def summary(self) -> None:
        """Say what was left out, if anything was."""
        if self._dropped:
            note(
                f"Selected {len(self.catalog):,} of {counted(self._total, 'event')}. "
                f"Left out: {'; '.join(self._dropped)}."
            )

    def _by_time(self, keep: NDArray[np.bool_], reason: str, cause: str) -> None:
        holds = f"{format_day(self.catalog.time.min())} to {format_day(self.catalog.time.max())}"
        self._keep(keep, reason, cause, holds, "Widen the span.")

    def _by_type(self) -> None:
        keep = is_earthquake(self.catalog.type)
        others = name_types(self.catalog.type[~keep])
        remedy = "Hazard is computed from earthquakes; check the column of event types."
        self._keep(keep, f"of other types ({others})", "Keeping only earthquakes", others, remedy)
        if (unforeseen := self.catalog.type[is_unforeseen(self.catalog.type)]).size:
            note(
                f"Counted as earthquakes, though their type is not known: {name_types(unforeseen)}."
            )

    def _by_possible_magnitude(self) -> None:
        magnitude, cause = self.catalog.magnitude, "Leaving out magnitudes above 9.6"
        holds = f"M {magnitude.min():.3g} to {magnitude.max():.3g}"
        self._keep(is_possible(magnitude), "above M 9.6", cause, holds, "Correct them.")

    def _by_depth(self, deepest: float) -> None:
        depth = self.catalog.depth
        keep = ~(depth > deepest)  # unknown depths stay
        holds = f"{depth.min():g} to {depth.max():g} km deep"
        self._keep(
            keep, f"deeper than {deepest:g} km", f"--max-depth {deepest:g}", holds, "Raise it."
        )

    def _keep(
        self, keep: NDArray[np.bool_], reason: str, cause: str, holds: str, remedy: str
    ) -> None:
        if not keep.any():
            earlier = f" after leaving out {'; '.join(self._dropped)}" if self._dropped else ""
            raise HazmapError(
                f"{cause} leaves no events: the catalog holds {counted(len(keep), 'event')} "
                f"({holds}){earlier}. {remedy}"
            )
        if not keep.all():
            self._dropped.append(f"{np.count_nonzero(~keep):,} {reason}")
            self.catalog = self.catalog[keep]
