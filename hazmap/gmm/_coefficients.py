"""Tables of coefficients, one row a period."""

import csv
import math
from functools import cache, lru_cache
from pathlib import Path
from types import SimpleNamespace

import numpy as np

from hazmap.gmm._imt import Imt


@lru_cache(maxsize=1024)
def coefficients(module_file: str, imt: Imt) -> SimpleNamespace:
    """The coefficients for a measure, from the CSV file beside a model's module.

    The row of period 0 is PGA. Between periods, each coefficient is linear in ln period between
    the cells that its column fills. They are plain floats, which keep float32 arrays float32.
    """
    columns = _columns(Path(module_file).with_suffix(".csv"))
    return SimpleNamespace(**{name: _at(cells, imt.period) for name, cells in columns.items()})


@cache
def _columns(path: Path) -> dict[str, dict[float, float]]:
    lines = path.read_text(encoding="utf-8").splitlines()
    rows = list(csv.DictReader(line for line in lines if not line.startswith("#")))
    return {
        name: {float(row["period"]): float(row[name]) for row in rows if row[name]}
        for name in rows[0]
        if name != "period"
    }


def _at(cells: dict[float, float], period: float) -> float:
    if period in cells:
        return cells[period]
    periods = sorted(filter(None, cells))
    values = [cells[tabulated] for tabulated in periods]
    return float(np.interp(math.log(period), np.log(periods), values, math.nan, math.nan))
