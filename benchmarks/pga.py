"""Whole `hazmap pga` commands beside the per-site NumPy loop, and how they scale."""

import tempfile
import warnings
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from numpy_loop import loop
from timing import CATALOGS, command_line, time_pair

import hazmap

AEGEAN, WORLD = CATALOGS / "aegean.csv", CATALOGS / "world-iscgem.csv"
BOX = (19, 34, 30, 42)
AEGEAN_MAP = ("--bounds", *BOX, "--min-mag", 4)
BOTH = ("-o", "pga.tif", "-o", "pga.png")


def beside_the_loop(timed, title, path, bounds, cell, options, **selection):
    cells = len(hazmap.Grid(bounds, cell))
    sites = np.random.default_rng(0).uniform(bounds[:2], bounds[2:], (1000, 2))
    per_site, gap = loop(path, sites, **selection)
    pair = timed("pga", path, "--cell", cell, *options)
    ratios = [f"{per_site * cells / each.seconds:.0f}" for each in (pair.ours, pair.theirs) if each]
    print(
        f"{title}: {cells:,} cells, {pair}. The loop: {1e3 * per_site:.2f} ms a site, within "
        f"{gap:.3f} lg. Ratio {' against '.join(ratios)}."
    )


def aegean(timed):
    options = (*AEGEAN_MAP, *BOTH)
    beside_the_loop(timed, "Aegean, tif and png", AEGEAN, BOX, 0.01, options, min_mag=4)


def estimated(timed):
    options = ("--bounds", *BOX, *BOTH)
    beside_the_loop(timed, "Aegean, estimated completeness", AEGEAN, BOX, 0.01, options)


def world(timed):
    options = ("--grid", "world", "-o", "world.tif")
    beside_the_loop(timed, "World, tif", WORLD, (-180, -90, 180, 90), 0.1, options)


def start(timed):
    small = ("pga", AEGEAN, "--bounds", 19, 34, 29, 44, "--cell", 0.1, "--min-mag", 4, *BOTH)
    print("--help:", timed("--help"))
    print("One site:", timed("pga", AEGEAN, "--site", 22.94, 40.64))
    print("10,000 cells, tif and png:", timed(*small))
    print("The same with an empty cache:", timed(*small, cold=True))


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


def scaling(timed):
    raster = (*AEGEAN_MAP, "-o", "pga.tif")
    print("880,000 cells:", timed("pga", AEGEAN, *raster, "--cell", 0.01))
    print("Ten times the cells:", timed("pga", AEGEAN, *raster, "--cell", 0.01 / 10**0.5))
    with tempfile.TemporaryDirectory() as folder:
        larger = tenfold(Path(folder) / "tenfold.parquet")
        print("Ten times the events:", timed("pga", larger, *raster, "--cell", 0.01))


if __name__ == "__main__":
    parts = {part.__name__: part for part in (start, aegean, estimated, world, scaling)}
    options = command_line(__doc__, parts)
    warnings.simplefilter("ignore", hazmap.HazmapWarning)
    for name in options.parts:
        parts[name](partial(time_pair, against=options.against, repeat=options.repeat))
