"""The area sources of PEER report 2018/03, against the values of the USGS's nshmp-haz."""

import numpy as np
import pandas as pd
from timing import SHARED
from trust import percent, print_table

import hazmap
from hazard_checks import print_targets

FOLDER = SHARED / "data" / "peer"
SITES = {1: "at the centre", 2: "inside", 3: "on the edge", 4: "outside"}
LEAST = 1e-6


def errors(case, rows):
    sites = rows.drop_duplicates("site")[["longitude", "latitude"]].to_numpy()
    curves = hazmap.hazard(
        None, sites, sources=FOLDER / f"set1-case{case}.xml", gmm="SadighEtAl1997", vs30=800,
        truncation=None, levels=rows.level.unique(),
    ).curves  # fmt: skip
    both = rows[rows.probability > LEAST].merge(curves, on=["site", "level"])
    return (-np.expm1(-both.rate) / both.probability - 1).abs().groupby(both.site).max()


def run():
    expected = pd.read_csv(FOLDER / "expected.csv")
    worst = pd.DataFrame({case: errors(case, rows) for case, rows in expected.groupby("case")})
    print(f"The largest difference among the yearly probabilities above {LEAST:g}.\n")
    print_table(
        ("site", *(f"case {case}" for case in worst)),
        *((SITES[site], *map(percent, row)) for site, row in worst.iterrows()),
    )
    print_targets(
        ("the two inner sites, %", 100 * worst.loc[[1, 2]].max(axis=None), None, 5),
        ("on and beyond the edge, %", 100 * worst.loc[[3, 4]].max(axis=None), None, 10),
    )
