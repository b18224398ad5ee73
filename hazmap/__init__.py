"""Seismic hazard maps from an earthquake catalog.

The names here, with those in `hazmap.estimators`, `hazmap.attenuation` and `hazmap.gmm`, are the
public interface. They load on first use, which keeps `hazmap --help` instant.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from hazmap._messages import HazmapError, HazmapWarning
from hazmap._version import __version__

if _TYPE_CHECKING:
    from hazmap import attenuation, estimators, gmm
    from hazmap._catalog.catalog import Catalog
    from hazmap._catalog.reading.read import read_catalog
    from hazmap._catalog.simulate import simulate_catalog
    from hazmap._compare.comparison import Comparison
    from hazmap._jobs.compare import compare
    from hazmap._jobs.fetch import fetch
    from hazmap._jobs.hazard import hazard
    from hazmap._jobs.mmax import mmax
    from hazmap._jobs.pga import pga
    from hazmap._jobs.report import report
    from hazmap._jobs.sources import sources
    from hazmap._jobs.verify import verify
    from hazmap._output.result import Result
    from hazmap._places.grid import Grid
    from hazmap._verify.backtest import Backtest

__all__ = [
    "Backtest",
    "Catalog",
    "Comparison",
    "Grid",
    "HazmapError",
    "HazmapWarning",
    "Result",
    "__version__",
    "attenuation",
    "compare",
    "estimators",
    "fetch",
    "gmm",
    "hazard",
    "mmax",
    "pga",
    "read_catalog",
    "report",
    "simulate_catalog",
    "sources",
    "verify",
]

_HOMES = {
    "Backtest": "_verify.backtest",
    "Catalog": "_catalog.catalog",
    "Comparison": "_compare.comparison",
    "Grid": "_places.grid",
    "Result": "_output.result",
    "compare": "_jobs.compare",
    "fetch": "_jobs.fetch",
    "hazard": "_jobs.hazard",
    "mmax": "_jobs.mmax",
    "pga": "_jobs.pga",
    "read_catalog": "_catalog.reading.read",
    "report": "_jobs.report",
    "simulate_catalog": "_catalog.simulate",
    "sources": "_jobs.sources",
    "verify": "_jobs.verify",
}


def __getattr__(name: str) -> object:
    if name in _HOMES:
        return getattr(_import_module(f"hazmap.{_HOMES[name]}"), name)
    if name in ("attenuation", "estimators", "gmm"):
        return _import_module(f"hazmap.{name}")
    raise AttributeError(f"module 'hazmap' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
