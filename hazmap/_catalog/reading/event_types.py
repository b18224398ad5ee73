"""Event types, in QuakeML's words."""

import re

import numpy as np
from numpy.typing import NDArray

from hazmap._catalog.reading.roles import Roles
from hazmap._io import cells
from hazmap._io.table import Table, unescaped

# The two-letter codes of the ISC's bulletins, of the ANSS networks and of Kandilli.
_CODES = {
    "earthquake": "ke se fe de eq le re ts",
    "mining explosion": "km sm",
    "chemical explosion": "kh",
    "experimental explosion": "kx sx",
    "nuclear explosion": "kn nt",
    "explosion": "ex sh sn",
    "quarry blast": "qb",
    "rock burst": "kr sr",
    "induced or triggered event": "ki si",
    "landslide": "ls",
    "": "uk",
}
_TYPE_OF = {code: name for name, codes in _CODES.items() for code in codes.split()}


def read_types(table: Table, roles: Roles) -> NDArray[np.object_]:
    """In lower case; '' where unknown."""
    named = [name for name in roles.all("type") if len(table.sample(name))]
    if not named:
        return np.full(len(table), "", object)
    # 'event type' says more than 'type'.
    name = min(named, key=lambda name: not re.match(r"(?i)e", name))
    return cells.by_distinct(cells.as_text(table.cells(name)), _spelled_out, object)


def _spelled_out(cell: str) -> str:
    text = " ".join(cells.plain(unescaped(cell)).rstrip(".").lower().replace("_", " ").split())
    return "" if cells.is_blank(text) else _TYPE_OF.get(text, text)
