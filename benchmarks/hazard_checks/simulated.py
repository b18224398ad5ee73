"""Simulated catalogs of 100 years, with aftershocks, against the hazard of the law that made them.

The true model is the simulator's magnitude law, on two million of its epicentres in cells of 5 km.
"""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from trust import percent, print_table

import hazmap
from hazard_checks import print_targets
from hazmap._seismicity.default_ruptures import default_ruptures
from hazmap._seismicity.nrml.write import write_source_model
from hazmap._seismicity.sources import PointSources

# All of it is active crust, so the defaults choose the models that the truth has.
BOX = (-119.5, 36.0, -113.5, 41.0)
SITES = np.column_stack([axis.ravel() for axis in hazmap.Grid(BOX, 0.25).centres()])
LEVELS = np.geomspace(0.002, 4, 60)
SEEDS = 4
WORLDS = {
    "busy faults": {"rate": 30, "b": 1.0, "max_mag": 7.6},
    "quiet faults": {"rate": 3, "b": 1.0, "max_mag": 7.0},
    "low b, large M_max": {"rate": 10, "b": 0.85, "max_mag": 8.0},
    "high b, small M_max": {"rate": 10, "b": 1.15, "max_mag": 6.5},
    "no faults": {"rate": 10, "b": 1.0, "max_mag": 7.3, "background": 1},
}


def true_hazard(rate, b, max_mag, **layout):
    many = hazmap.simulate_catalog(BOX, rate=20_000, aftershocks=False, seed=1000, **layout)
    counts, x, y = np.histogram2d(many.longitude, many.latitude, (105, 111), [BOX[::2], BOX[1::2]])
    centres = np.meshgrid((x[1:] + x[:-1]) / 2, (y[1:] + y[:-1]) / 2, indexing="ij")
    edges = np.arange(4.5, max_mag + 0.05, 0.1)
    law = -rate * np.diff(10 ** (-b * (edges - 4))) / (1 - 10 ** (-b * (max_mag - 4)))
    rates = np.outer(counts / counts.sum(), law)
    points = PointSources(
        *map(np.ravel, centres), edges[:-1] + 0.05, rates, default_ruptures("active")
    )
    with tempfile.TemporaryDirectory() as folder:
        write_source_model([points], Path(folder, "true.xml"), "the truth")
        result = hazmap.hazard(None, SITES, sources=Path(folder, "true.xml"), levels=LEVELS)
    return result["pga_rp475"], result.curves.rate.to_numpy().reshape(len(SITES), -1)


def true_chance(curves, values):
    """That each site's value is exceeded in 50 years."""
    ln_rates = [
        np.interp(np.log(value), np.log(LEVELS), np.log(curve + 1e-30))
        for curve, value in zip(curves, values, strict=True)
    ]
    return -np.expm1(-50 * np.exp(ln_rates))


def trials(name, world):
    truth, curves = true_hazard(**world)
    for seed in range(SEEDS):
        catalog = hazmap.simulate_catalog(BOX, since=1925, until=2074, seed=seed, **world)
        made = hazmap.hazard(catalog, SITES, until=2024, return_period=475, level=0.9)
        later = hazmap.verify(catalog, SITES, split=2025, model="hazard", gmm="joyner-boore")
        ratio = made["pga_rp475"] / truth
        yield {
            "world": name,
            "ratio": np.median(ratio),
            "error": np.median(np.abs(ratio - 1)),
            "chance": true_chance(curves, made["pga_50y_q90"]).mean(),
            "exceeded": later.to_dataframe().exceeded[0],
        }


def run():
    rows = pd.DataFrame([row for name, world in WORLDS.items() for row in trials(name, world)])
    means = rows.groupby("world", sort=False).mean()
    means.loc["all"] = means.mean()
    print(
        f"Simulated data: means of {SEEDS} catalogs a world, at {len(SITES)} sites. The backtest "
        "takes joyner-boore without scatter, and 50 more years.\n"
    )
    laws = {
        n: "{rate} a year of M ≥ 4, b {b}, M_max {max_mag}".format(**w) for n, w in WORLDS.items()
    }
    print_table(
        (
            *("simulated world", "law", "475 years: median ratio to the truth", "median error"),
            *("true chance of exceeding the 0.9-quantile", "exceeded in a backtest"),
        ),
        *(
            (name, laws.get(name, ""), f"{ratio:.2f}", *map(percent, shares))
            for name, ratio, *shares in means.itertuples()
        ),
    )
    print_targets(
        ("median ratio to the truth", means.ratio["all"], 0.85, 1.15),
        ("median error, %", 100 * means.error["all"], None, 15),
        ("true chance of exceeding the 0.9-quantile, %", 100 * means.chance["all"], 7, 13),
        ("0.9-quantile exceeded in backtests, %", 100 * means.exceeded["all"], 7, 13),
    )
