"""Event types, in QuakeML's words."""

import re

import numpy as np
from numpy.typing import NDArray

from hazmap._catalog.reading.roles import Roles
from hazmap._io import cells
from hazmap._io.event_codes import ANSS_TYPES, ISF_TYPES, PLAIN_TYPES
from hazmap._io.table import Table, unescaped

# Beside these, other codes are the same agency's too. Elsewhere 'ss' or 'th' may be a mechanism.
_TELLING_CODES = ((r"(?i)^[ksfd]e$", ISF_TYPES), (r"(?i)^(eq|le|qb)$", ANSS_TYPES))


def read_types(table: Table, roles: Roles) -> NDArray[np.object_]:
    """In lower case; '' where unknown."""
    named = [name for name in roles.all("type") if len(table.sample(name))]
    if not named:
        return np.full(len(table), "", object)
    # 'event type' says more than 'type'.
    name = min(named, key=lambda name: not re.match(r"(?i)e", name))
    text = cells.as_text(table.cells(name))
    telling = (codes for sign, codes in _TELLING_CODES if cells.matching(text, sign).any())
    codes = next(telling, PLAIN_TYPES)
    return cells.by_distinct(text, lambda cell: _spelled_out(cell, codes), object)


def _spelled_out(cell: str, codes: dict[str, str]) -> str:
    text = " ".join(cells.plain(unescaped(cell)).rstrip(".").lower().replace("_", " ").split())
    return "" if cells.is_blank(text) else codes.get(text, text)
