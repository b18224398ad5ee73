"""Signs that a text table was joined from unlike files, or cut short."""

import numpy as np
import pyarrow.compute as pc

from hazmap._io import cells
from hazmap._io.arrays import picked, strings, to_numpy
from hazmap._io.sheet import Sheet
from hazmap._messages import HazmapError, warn

_ENOUGH_ROWS = 10


def check_one_header(sheet: Sheet, label: str) -> None:
    """A later header with the columns in another order would have its rows misread."""
    names = {name.lower() for name in sheet.names if cells.is_word(name)}
    if len(names) < 2 or not len(sheet.lines):
        return
    known = strings(sorted(names))
    rows = np.arange(len(sheet.lines))
    for column in sheet.columns[:2]:
        text = pc.ascii_lower(pc.ascii_trim(picked(column, rows), "# "))
        rows = rows[to_numpy(pc.is_in(text, known))]
    for row in rows[:10].tolist():
        found = [column[row].as_py().strip("# ").lower() for column in sheet.columns]
        pairs = zip(found, sheet.names, strict=True)
        if any(cell in names and cell != name.lower() for cell, name in pairs):
            raise HazmapError(
                f"{label} has a second header on {sheet.counter} {sheet.lines[row]:,}, with the "
                "columns in another order. Save each part as a file of its own."
            )


def warn_of_cut_number(sheet: Sheet, last_line: int, label: str) -> None:
    """For a file with no final line end: 5.1 may have become 5, which is as good a number."""
    if len(sheet.lines) < _ENOUGH_ROWS or sheet.lines[-1] != last_line:
        return
    *earlier, last = cells.as_text(sheet.columns[-1][-200:]).to_pylist()
    decimals = {len(cell.partition(".")[2]) for cell in earlier}
    is_even = len(decimals) == 1 and all(map(cells.is_value, earlier))
    if is_even and len(last.partition(".")[2]) < min(decimals):
        warn(
            f"{label} may be cut short: its last line, {last_line:,}, ends in {last!r}, with fewer "
            "digits than the rows above. If so, export or download it again."
        )
