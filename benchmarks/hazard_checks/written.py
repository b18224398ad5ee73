"""Hazard from the NRML file of `hazmap sources`, against hazard from the catalog that made it."""

import tempfile
from pathlib import Path

import numpy as np
from timing import CATALOGS, SHARED
from trust import percent, print_table

import hazmap
from hazard_checks import print_targets

ZS9 = SHARED / "data" / "zones" / "italy-zs9.geojson"
CASES = {
    "Italy, smoothed": ("italy-cpti15.csv", (6, 35, 19, 47.5), None),
    "Italy, zones of ZS9": ("italy-cpti15.csv", (6, 35, 19, 47.5), ZS9),
    "Tohoku, smoothed": ("japan-jma.csv", (140, 37.5, 142, 39), None),
}
PERIODS = (475, 2475)
SITES = 500
LEAST_G = 0.01


def differences(file, box, zones):
    """At random sites of the box, and which of the values are large enough to matter."""
    catalog = hazmap.read_catalog(CATALOGS / file)
    sites = np.random.default_rng(0).uniform(box[:2], box[2:], (SITES, 2))
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder, "model.xml")
        hazmap.sources(catalog, hazmap.Grid(box, 0.05), zones=zones).to_file(model)
        results = (
            hazmap.hazard(catalog, sites, zones=zones, return_period=PERIODS),
            hazmap.hazard(None, sites, sources=model, return_period=PERIODS),
        )
    direct, read = (np.concatenate([each[f"pga_rp{t}"] for t in PERIODS]) for each in results)
    return np.abs(read[direct > 0] / direct[direct > 0] - 1), direct[direct > 0] >= LEAST_G


def run():
    found = {name: differences(*case) for name, case in CASES.items()}
    print_table(
        ("model", "median difference", f"largest from {LEAST_G} g", "largest"),
        *(
            (name, *map(percent, (np.median(d), d[matters].max(), d.max())))
            for name, (d, matters) in found.items()
        ),
    )
    print_targets(("largest difference, %", 100 * max(d.max() for d, _ in found.values()), None, 3))
