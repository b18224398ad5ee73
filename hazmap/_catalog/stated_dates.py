"""The dates of a completeness table, as spreadsheets and people write them."""

import re
from collections.abc import Iterable

from hazmap._catalog.reading.spelling import in_digits
from hazmap._messages import HazmapError

GROUPED_YEAR = re.compile(r"([12])[,.'\s](\d{3})")
_YEAR_LAST = re.compile(r"(\d\d?)[-/.] ?(\d\d?)[-/.] ?(\d{4})\.?(?: 0?0:00(?::00)?)?")


def in_iso(cells: Iterable[str], label: str) -> dict[str, str]:
    """Each cell with its year first. Day first or month first is settled from them all."""
    spelled = {cell: _respelled(cell) for cell in cells}
    dates = [date for cell in spelled if (date := _YEAR_LAST.fullmatch(cell))]
    day_first, month_first = (any(int(date[at]) > 12 for date in dates) for at in (1, 2))
    for date in dates:
        if day_first == month_first and int(date[1]) != int(date[2]):
            cause = "mixes day first and month first" if day_first else "does not show the order"
            raise HazmapError(
                f"{label}: {date[0]!r} may be day first or month first, as the table {cause}. "
                "Write its dates with the year first, such as 1900-06-30."
            )
        day, month = date.group(1, 2) if day_first else date.group(2, 1)
        spelled[date[0]] = f"{date[3]}-{month}-{day}"
    return spelled


def _respelled(cell: str) -> str:
    if grouped := GROUPED_YEAR.fullmatch(cell):
        return grouped[1] + grouped[2]
    # The year has to be written in full: 'Jan-64' and 'Jun-30' show no century.
    if re.search(r"[^\W\d]{3}.*\d{4}$", cell) and "nan" not in (date := in_digits(cell)):
        return date.removesuffix("-0")
    return cell.replace(",", ".")
