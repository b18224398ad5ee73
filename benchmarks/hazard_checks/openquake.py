"""475- and 2,475-year values of the Aegean source model, against those of OpenQuake 3.26.

OpenQuake took the models of active crust for every source, so `region="active"` does here.
"""

import pandas as pd
from timing import SHARED
from trust import percent, print_table

import hazmap
from hazard_checks import print_targets
from hazmap.gmm import Imt

PERIODS = (475, 2475)


def differences(gmm, rows):
    place = ["longitude", "latitude", "vs30"]
    sites = rows[place].drop_duplicates().reset_index(drop=True)
    result = hazmap.hazard(
        None, sites, sources=SHARED / "data" / "zones" / "aegean-sources.xml", region="active",
        gmm=None if gmm == "default" else gmm, imt=list(rows.imt.unique()), return_period=PERIODS,
    )  # fmt: skip
    rows = rows.merge(sites.reset_index(), on=place)
    return pd.concat(
        result[f"{Imt.parse(imt).label}_rp{period}"][own["index"]] / own[f"rp{period}"] - 1
        for imt, own in rows.groupby("imt")
        for period in PERIODS
    ).abs()


def run():
    expected = pd.read_csv(SHARED / "reference" / "hazard-aegean.csv")
    found = {gmm: differences(gmm, rows) for gmm, rows in expected.groupby("gmm")}
    found["all"] = pd.concat(found.values())
    print_table(
        ("model", "values", "median difference", "95th percentile", "largest"),
        *((gmm, len(d), *map(percent, d.quantile([0.5, 0.95, 1]))) for gmm, d in found.items()),
    )
    print_targets(
        ("95th percentile of the difference, %", 100 * found["all"].quantile(0.95), None, 4),
        ("largest difference, %", 100 * found["all"].max(), None, 8),
    )
