"""How often the band between the fractiles 0.16 and 0.84 holds the true PGA, on simulated catalogs.

python benchmarks/fractiles.py [CATALOGS]

Each catalog covers 100 years from M 4.5, and has its own true b, from 0.9 to 1.1, and M_max, from
6.5 to 7.5. The ground-motion model is fixed. A right band holds the truth at 68 % of sites.
"""

import sys
import warnings

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

import hazmap
from hazmap._engine.options import Running
from hazmap._hazard.options import HazardOptions, forecast_of
from hazmap._jobs.hazard import hazard_from_model
from hazmap._messages import Messages
from hazmap._places.sites import Sites
from hazmap._seismicity.default_ruptures import default_ruptures
from hazmap._seismicity.model import SourceModel
from hazmap._seismicity.sources import AreaSource

LOWEST = 4.5
ASKED = {"gmm": "BooreEtAl2014", "return_period": [475, 2475]}
EVENTS = {"since": 1925, "until": 2024, "min_mag": LOWEST, "decluster": "none", "region": "active"}
# Strips from latitude −4 to 4: their west and east, and their mainshocks a year.
WORLDS = {
    "even, 200 events": [(0, 8, 2)],
    "even, 2,000 events": [(0, 8, 20)],
    "a belt 110 km wide, 1,000 events": [(0, 3.5, 2), (3.5, 4.5, 6), (4.5, 8, 2)],
}


def simulate(strips, rng):
    """A catalog, and the sources that it was drawn from."""
    b, bound = rng.uniform(0.9, 1.1), rng.uniform(6.5, 7.5)
    beyond = 10 ** (-b * (bound - LOWEST))
    edges = np.arange(LOWEST, 7.55, 0.1)
    shares = -np.diff(10 ** (-b * (np.minimum(edges, bound) - LOWEST))) / (1 - beyond)
    parts, sources = [], []
    for west, east, rate in strips:
        count = rng.poisson(100 * rate)
        days = pd.to_timedelta(rng.uniform(0, 36_524, count), "D")
        events = {
            "time": pd.Timestamp("1925-01-01") + days,
            "longitude": rng.uniform(west, east, count),
            "latitude": rng.uniform(-4, 4, count),
            "magnitude": LOWEST - np.log10(rng.uniform(beyond, 1, count)) / b,
        }
        parts.append(pd.DataFrame(events))
        ring = np.array([(west, -4), (east, -4), (east, 4), (west, 4)], float)
        law = edges[:-1] + 0.05, rate * shares
        sources.append(AreaSource("", (ring,), *law, default_ruptures("active")))
    return pd.concat(parts), SourceModel(tuple(sources), "the truth")


def outcomes(strips, seed):
    """For smoothed and zoned sources: −1, 0 or 1 where the truth is under, in or over the band."""
    rng = np.random.default_rng(seed)
    catalog, truth = simulate(strips, rng)
    sites = Sites(rng.uniform(2, 6, 30), rng.uniform(-2, 2, 30))
    asked = HazardOptions.of(ASKED), forecast_of(ASKED), Running(), Messages()
    true = hazard_from_model(truth, sites, *asked)
    boxes = [shapely.box(west, -4, east, 4) for west, east, _ in strips]
    for sources, zones in (
        ("smoothed", None),
        ("zoned", gpd.GeoDataFrame(geometry=boxes, crs=4326)),
    ):
        found = hazmap.hazard(
            catalog, sites, zones=zones, fractiles=[0.16, 0.84], **ASKED, **EVENTS
        )
        for period in ASKED["return_period"]:
            name = f"pga_rp{period}"
            side = 1 * (true[name] > found[f"{name}_f84"]) - (true[name] < found[f"{name}_f16"])
            yield sources, period, *(100 * np.mean(side == each) for each in (-1, 0, 1))


def main(catalogs: int = 40) -> None:
    warnings.simplefilter("ignore", hazmap.HazmapWarning)
    rows = [
        (world, *outcome)
        for number, (world, strips) in enumerate(WORLDS.items())
        for seed in range(catalogs)
        for outcome in outcomes(strips, (2, number, seed))
    ]
    names = ["world", "sources", "years", "under", "inside", "over"]
    groups = pd.DataFrame(rows, columns=names).groupby(names[:3], sort=False)
    print(f"Percent of sites, and the standard error of 'inside' over {catalogs} catalogs:")
    print(groups.mean().assign(error=groups["inside"].sem()).round().astype(int))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
