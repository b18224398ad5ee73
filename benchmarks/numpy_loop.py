"""The yardstick for PGA: one site at a time in float64 NumPy, by the tests' reference."""

import sys
import time
from pathlib import Path

import numpy as np

import hazmap
from hazmap._catalog.prepare import EventOptions, prepare_events

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from tests.reference.pga import LG_G, aptikaev, site_sample

# The same count of nodes as hazmap's.
NODES = (16, 8, 8)


def loop(path: Path, sites: np.ndarray, **selection: float) -> tuple[float, float]:
    """Seconds a site, reading and declustering aside; and its largest gap to hazmap, in lg."""
    catalog = hazmap.read_catalog(path)
    events = prepare_events(catalog, EventOptions(**selection), completeness_floor=4.0)
    values = np.full(len(sites), np.nan)
    start = time.perf_counter()
    for index, (longitude, latitude) in enumerate(sites):
        sample = site_sample(events, longitude, latitude, aptikaev)
        if len(sample.values) >= 10:
            values[index] = sample.threshold + sample.posterior(size=NODES).quantile(50, 0.9)[0]
    seconds = (time.perf_counter() - start) / len(sites)
    ours = np.log10(hazmap.pga(catalog, sites, **selection)["pga_50y_q90"]) + LG_G
    return seconds, float(np.nanmax(np.abs(values - ours)))
