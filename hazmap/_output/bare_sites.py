"""The table of sites that have no columns of their own, as `--site` gives them.

It equals the table of `rows`, and needs no pandas, whose import is a sixth of such a job.
"""

import math
from typing import Any, TextIO

import numpy as np

from hazmap._columns import Column, Status
from hazmap._output.contents import Contents
from hazmap._output.text import significant
from hazmap._places.sites import Sites
from hazmap._sphere import wrap_longitude


def are_bare_sites(contents: Contents) -> bool:
    return isinstance(contents.place, Sites) and contents.place.columns is None


def bare_table(contents: Contents) -> dict[str, list[Any]]:
    """Each column as floats, integers or words, with None where there is no value."""
    sites = contents.place
    assert isinstance(sites, Sites)
    places = {"longitude": wrap_longitude(sites.longitude), "latitude": sites.latitude}
    table = {name: degrees.tolist() for name, degrees in places.items()}
    return table | {column.name: _typed(contents, column) for column in contents.columns}


def write_bare_rows(contents: Contents, stream: TextIO) -> None:
    """The table as CSV. It holds no text but hazmap's own, so nothing needs quotes."""
    table = bare_table(contents)
    for row in (table, *zip(*table.values(), strict=True)):
        stream.write(",".join(map(_written, row)) + "\n")


def _typed(contents: Contents, column: Column) -> list[Any]:
    values = contents.whole(column.name).astype(np.float64)
    if column.kind == "value":
        return [None if math.isnan(value) else value for value in significant(values).tolist()]
    whole = [None if math.isnan(value) else round(value) for value in values.tolist()]
    if column.kind == "status":
        return [code if code is None else Status(code).word for code in whole]
    return whole


def _written(value: Any) -> str:
    if not isinstance(value, float):
        return "" if value is None else str(value)
    if value and not 1e-6 <= abs(value) < 1e10:  # Arrow, which writes other tables, does so too.
        return np.format_float_scientific(value, trim="-", exp_digits=1)
    return np.format_float_positional(value, trim="0")
