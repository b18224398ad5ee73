"""Whole `hazmap pga` commands beside the per-site NumPy loop, and how they scale.

Usage: python benchmarks/pga.py [maps] [start] [scaling]
"""

import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from numpy_loop import loop
from timing import CATALOGS, time_command

import hazmap

AEGEAN, WORLD = CATALOGS / "aegean.csv", CATALOGS / "world-iscgem.csv"
BOX = (19, 34, 30, 42)
AEGEAN_MAP = ("--bounds", *BOX, "--min-mag", 4)
BOTH = ("-o", "pga.tif", "-o", "pga.png")


def beside_the_loop(title, path, bounds, cell, options, **selection):
    cells = len(hazmap.Grid(bounds, cell))
    sites = np.random.default_rng(0).uniform(bounds[:2], bounds[2:], (1000, 2))
    per_site, gap = loop(path, sites, **selection)
    measured = time_command("pga", path, "--cell", cell, *options)
    print(
        f"{title}: {cells:,} cells, {measured}. The loop: {1e3 * per_site:.2f} ms a site, within "
        f"{gap:.3f} lg. Ratio {per_site * cells / measured.seconds:.0f}."
    )


def maps():
    beside_the_loop("Aegean, tif and png", AEGEAN, BOX, 0.01, (*AEGEAN_MAP, *BOTH), min_mag=4)
    estimated = ("--bounds", *BOX, *BOTH)
    beside_the_loop("The same, estimated completeness", AEGEAN, BOX, 0.01, estimated)
    world = ("--grid", "world", "-o", "world.tif")
    beside_the_loop("World, tif", WORLD, (-180, -90, 180, 90), 0.1, world)


def start():
    small = ("pga", AEGEAN, "--bounds", 19, 34, 29, 44, "--cell", 0.1, "--min-mag", 4, *BOTH)
    print("--help:", time_command("--help"))
    with tempfile.TemporaryDirectory() as cache:
        print("10,000 cells, cold cache:", time_command(*small, repeat=1, cache=Path(cache)))
        print("10,000 cells, warm cache:", time_command(*small, cache=Path(cache)))


def tenfold(path):
    """Ten copies of the Aegean catalog, each moved a little and 200 years before the last."""
    events, rng = hazmap.read_catalog(AEGEAN).to_dataframe(), np.random.default_rng(0)
    copies = [
        events.assign(
            time=events["time"] - copy * np.timedelta64(73_000, "D"),
            longitude=events["longitude"] + rng.normal(0, 0.1, len(events)),
            latitude=events["latitude"] + rng.normal(0, 0.1, len(events)),
        )
        for copy in range(10)
    ]
    pd.concat(copies).to_parquet(path)
    return path


def scaling():
    raster = (*AEGEAN_MAP, "-o", "pga.tif")
    print("880,000 cells:", time_command("pga", AEGEAN, *raster, "--cell", 0.01))
    print("Ten times the cells:", time_command("pga", AEGEAN, *raster, "--cell", 0.01 / 10**0.5))
    with tempfile.TemporaryDirectory() as folder:
        larger = tenfold(Path(folder) / "tenfold.parquet")
        print("Ten times the events:", time_command("pga", larger, *raster, "--cell", 0.01))


if __name__ == "__main__":
    warnings.simplefilter("ignore", hazmap.HazmapWarning)
    parts = {"maps": maps, "start": start, "scaling": scaling}
    for name in sys.argv[1:] or parts:
        parts[name]()
