"""A report's CSV files, filled a few places at a time."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hazmap._catalog.catalog import Catalog
from hazmap._io.csv_text import write_csv
from hazmap._output.rows import free_name
from hazmap._output.text import significant

Rows = dict[str, Any]


def write_summary(
    path: Path, job: pd.DataFrame, more: Sequence[Mapping[str, float]], pages: Sequence[str]
) -> None:
    """The job's own table, then the further values on each page, and the page's file."""
    added = _table({**{name: [row[name] for row in more] for name in more[0]}, "page": pages})
    # Only a column of the input can have the name of an added one.
    renamed = {
        name: free_name(f"{name}_input", job.columns)
        for name in job.columns
        if name.lower() in added.columns
    }
    with path.open("w", encoding="utf-8", newline="") as stream:
        write_csv(pd.concat([job.rename(columns=renamed), added], axis=1), stream)


def append_rows(path: Path, columns: Sequence[str], groups: Sequence[Rows]) -> None:
    """Add groups of rows. In a group, a column is an array, or one value for all its rows."""
    filled = [np.broadcast_arrays(*(np.atleast_1d(g[name]) for name in columns)) for g in groups]
    stacked = map(np.concatenate, zip(*filled, strict=True)) if filled else ([] for _ in columns)
    is_new = not path.exists()
    with path.open("a", encoding="utf-8", newline="") as stream:
        write_csv(_table(dict(zip(columns, stacked, strict=True))), stream, header=is_new)


def of_events(events: Catalog) -> Rows:
    names = ("time", "longitude", "latitude", "depth", "magnitude")
    return {name: getattr(events, name) for name in names}


def _table(columns: Mapping[str, Any]) -> pd.DataFrame:
    """Floats get as many digits as in a result's table."""
    arrays = {name: np.asarray(values) for name, values in columns.items()}
    return pd.DataFrame(
        {n: significant(a) if a.dtype == np.float64 else a for n, a in arrays.items()}
    )
