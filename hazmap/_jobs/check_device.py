"""The same maps made on the CPU and on a GPU."""

import math
import time
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from hazmap._catalog.simulate import simulate_catalog
from hazmap._jobs.hazard import hazard
from hazmap._jobs.mmax import mmax
from hazmap._jobs.pga import pga
from hazmap._messages import HazmapWarning
from hazmap._output.result import Result
from hazmap._places.grid import Grid

TOLERANCE = 0.005
_FAINTEST_G = 1e-6


@dataclass(frozen=True)
class Trial:
    """One job's times, without compilation, and the cells at which the devices differ."""

    job: str
    cells: int
    cpu_seconds: float
    gpu_seconds: float | None = None
    differing: int = 0


def trials(cells: int, has_gpu: bool) -> Iterator[Trial]:
    catalog = simulate_catalog()
    west, south = catalog.longitude.min(), catalog.latitude.min()
    side = max(np.ptp(catalog.longitude), np.ptp(catalog.latitude))
    grid = Grid(bounds=(west, south, west + side, south + side), cell=side / math.isqrt(cells))
    jobs: dict[str, Callable[..., Result]] = {
        "pga": partial(pga, catalog, grid, values="apparent,true"),
        "mmax": partial(mmax, catalog, grid),
        # Three measures take the folded sum, and one takes the plain convolution.
        "hazard": partial(hazard, catalog, grid),
        "spectra": partial(hazard, catalog, grid, imt="PGA,SA0.2,SA1"),
    }
    for name, job in jobs.items():
        on_cpu, cpu_seconds = _timed(job, "cpu")
        if has_gpu:
            on_gpu, gpu_seconds = _timed(job, "gpu")
            yield Trial(name, len(grid), cpu_seconds, gpu_seconds, differing(on_cpu, on_gpu))
        else:
            yield Trial(name, len(grid), cpu_seconds)


def _timed(job: Callable[..., Result], device: str) -> tuple[Result, float]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", HazmapWarning)
        job(device=device)  # Compiles.
        start = time.perf_counter()
        return job(device=device), time.perf_counter() - start


def differing(one: Result, other: Result) -> int:
    """The places at which any column differs by more than `TOLERANCE`; shaking counts in lg."""
    same = []
    for column in one.columns:
        pair = [result[column.name].astype(float) for result in (one, other)]
        first, second = np.log10(np.maximum(pair, _FAINTEST_G)) if column.is_ground_motion else pair
        same.append(np.isclose(first, second, rtol=1e-4, atol=TOLERANCE, equal_nan=True))
    return int(np.count_nonzero(~np.all(same, axis=0)))
