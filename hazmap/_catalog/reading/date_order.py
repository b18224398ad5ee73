"""Whether 03/04/2001 is in March or in April, settled from its whole column."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from hazmap._catalog.reading import instants
from hazmap._io.cells import Floats, Mask
from hazmap._io.content import shortened
from hazmap._io.table import Table
from hazmap._messages import HazmapError, note, warn

Parts = tuple[Floats, Floats, Floats]

_IN_WORDS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


@dataclass(frozen=True)
class Excerpt:
    """Some rows of one column, as messages speak of them."""

    table: Table
    name: str
    rows: NDArray[np.int64]

    def __getitem__(self, among: Mask) -> "Excerpt":
        return replace(self, rows=self.rows[among])

    @property
    def label(self) -> str:
        return f"{self.table.label}, column {shortened(self.name)}"

    def example(self, among: Mask) -> str:
        """Such as "'03/04/2001' (line 7)"."""
        row = np.arange(len(self.table)) == self.rows[among.argmax()]
        return f"{self.table.quoted(self.name, row)} ({self.table.where(self.table.lines[row])})"


def in_settled_order(column: Excerpt, parts: Parts, short: Mask, stated: str) -> Parts:
    """Year, month and day, in the order stated or else in the only one that fits.

    `short` marks the dates whose last part has two digits.
    """

    def arranged(order: str) -> Parts:
        year, month, day = (parts[order.index(letter)] for letter in "ymd")
        return np.where(short, instants.with_century(year), year), month, day

    best = stated
    if not stated:
        orders = ("dmy", "mdy", "ymd") if short.all() else ("dmy", "mdy")
        best = _only_order(
            column, {order: instants.from_date(*arranged(order)) for order in orders}
        )
        note(f"{column.label}: read the dates as {_IN_WORDS[best]}.")
    if short.any():
        warn_of_century(column.label)
    return arranged(best)


def check_months(label: str, month: Floats, day: Floats, remedy: str) -> None:
    """Where many months are days, the dates that do look right are wrong too."""
    if np.count_nonzero((month > 12) & (month <= 31) & (day <= 12)) > max(len(month) / 10, 1):
        raise HazmapError(
            f"{label}: months run to {month[month <= 31].max():.0f}, so months and days seem to "
            f"be swapped. If so, pass {remedy}."
        )


def warn_of_century(label: str) -> None:
    now = instants.this_year()
    warn(
        f"{label}: years of two digits were read as {now - 99} to {now}. "
        "If any event is older, write the years in full."
    )


def _only_order(column: Excerpt, dates: dict[str, instants.Times]) -> str:
    unfit = {order: np.isnat(times) for order, times in dates.items()}
    best, *others = sorted(dates, key=lambda order: unfit[order].sum())
    for other in others:
        only_best, only_other = unfit[other] & ~unfit[best], unfit[best] & ~unfit[other]
        # A stray date among hundreds is a slip, and is dropped and counted.
        if only_other.sum() > only_best.sum() / 100:
            raise HazmapError(
                f"{column.label} mixes two orders of date: {column.example(only_best)} is "
                f"{_IN_WORDS[best]}, and {column.example(only_other)} {_IN_WORDS[other]}. "
                f"Correct the file, or pass --date-format {best} to drop the rows that do not fit."
            )
        differing = (dates[other] != dates[best]) & ~unfit[best]
        if differing.any() and not only_best.any():
            raise HazmapError(
                f"{column.label}: dates such as {column.example(differing)} may be "
                f"{_IN_WORDS[best]} or {_IN_WORDS[other]}. Say which with --date-format {best} or "
                f"--date-format {other}, or give a pattern such as %d/%m/%Y."
            )
    return best
