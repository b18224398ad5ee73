"""The columns that a table of sites or zones carries into a result."""

from typing import TYPE_CHECKING

from hazmap._io.cells import as_text, is_text, matching
from hazmap._io.names import words
from hazmap._io.records import text_dtype
from hazmap._io.table import Table

if TYPE_CHECKING:
    import pandas as pd

_LABEL_WORDS = {"id", "code", "name", "no", "nr", "ref", "key", "label", "site", "zone", "station"}


def own_columns(table: Table) -> "pd.DataFrame":
    """The table, with text kept as written wherever a number could change its meaning.

    So the sites 1.1 and 1.10 stay apart, and 1,975 becomes neither 1975 nor 1.975.
    """
    frame = table.frame.copy()
    written = {
        name: as_text(table.cells(name))
        for name in table.names
        if frame[name].dtype.kind == "f" and is_text(table.cells(name))
    }
    marks = ",." if any(matching(text, ",").any() for text in written.values()) else ","
    for name, text in written.items():
        grouped = matching(text, rf"^-?[1-9][0-9]{{0,2}}[{marks}][0-9]{{3}}$")
        is_unclear = grouped.any() and (grouped | ~matching(text, "[.,]")).all()
        if is_unclear or _LABEL_WORDS.intersection(words(name)[-1:]):
            frame[name] = (
                frame[name].astype(text_dtype()).where(frame[name].isna(), table.texts(name))
            )
    return frame
