"""A disaggregation as a plain float64 sum, and simulated source models to try it on."""

import numpy as np
import pandas as pd

import hazmap
from hazmap._engine.options import Running
from hazmap._hazard.options import HazardOptions, SiteProducts, forecast_of
from hazmap._jobs.hazard import hazard_from_model
from hazmap._messages import recording
from hazmap._places.sites import Sites
from tests.reference import hazard as reference

EVENTS = {"min_mag": 5.0, "decluster": "none", "region": "active"}
SITE = (174.8, -41.2)
MIX = {"BooreEtAl2014": 0.6, "AkkarEtAlRjb2014": 0.4}


def catalog():
    return hazmap.simulate_catalog(min_mag=5.0, rate=1.5, aftershocks=False, seed=3)


def run(model, place, **keywords):
    """`hazmap.hazard` on a source model that is already built."""
    points = place if isinstance(place, hazmap.Grid) else Sites.of_pairs(place)
    options, products = HazardOptions.of(keywords), SiteProducts.of(keywords)
    with recording() as messages:
        asked = forecast_of(keywords)
        return hazard_from_model(model, points, options, asked, Running(), messages, products)


def ruptures(sources, shaking, site, vs30, imt, level):
    """Every rupture's share of the rate of exceeding `level`, and that rate."""
    parts = []
    for source in sources:
        for rate, seen, model in reference.scenarios(source, shaking, *site, vs30):
            mean, sigma = model.on_host(seen, imt)
            rate = rate * reference.chance(mean, sigma, np.log(level), shaking.truncation)
            rows = np.array([seen.magnitude, seen.rrup, (np.log(level) - mean) / sigma, rate])
            parts.append(rows[:, rate > 0])
    table = pd.DataFrame(np.hstack(parts).T, columns=["magnitude", "distance", "epsilon", "share"])
    total = table.share.sum()
    return table.assign(share=table.share / total), total


def means(table):
    return (table.share @ table[["magnitude", "distance", "epsilon"]]).to_numpy()


def columns(result, name, statistic="mean"):
    return np.array([result[f"{name}_{statistic}_{end}"] for end in ("mag", "distance", "epsilon")])
