"""The files of `hazmap sources`, run by OpenQuake's engine, against `hazmap hazard` on the catalog.

    python -m benchmarks.peers.sources [--openquake PYTHON]

Run it from the top of the checkout, after `benchmarks/peers/setup.sh`.
"""

import argparse
import math
import tempfile
import warnings
from pathlib import Path

import geopandas
import shapely

import hazmap
from benchmarks.peers.measure import add_interpreter, ask
from benchmarks.timing import CATALOGS, SHARED
from hazmap._seismicity.regions import NRML_NAMES

SITES = {"L'Aquila": (13.4, 42.35), "Messina": (15.55, 38.19)}
PERIODS = (475, 2475)
MODELS = {
    "active": "BooreEtAl2014",
    "stable": "AtkinsonBoore2006Modified2011",
    "interface": "AbrahamsonEtAl2015SInter",
    "slab": "AbrahamsonEtAl2015SSlab",
}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    add_interpreter(parser, "openquake")
    python, sites = parser.parse_args().openquake, list(SITES.values())
    warnings.simplefilter("ignore", hazmap.HazmapWarning)
    catalog = hazmap.read_catalog(CATALOGS / "italy-cpti15.csv")
    # OpenQuake is slow on areas, so only the zones that hold a site are taken.
    zs9 = geopandas.read_file(SHARED / "data/zones/italy-zs9.geojson")
    zs9 = zs9[zs9.intersects(shapely.MultiPoint(sites))]
    for name, zones in (("smoothed", None), (f"{len(zs9)} zones of ZS9", zs9)):
        ours = hazmap.hazard(
            catalog, sites, zones=zones, gmm=MODELS, max_distance=300, return_period=PERIODS
        )
        with tempfile.TemporaryDirectory() as folder:
            model = Path(folder, "model.xml")
            hazmap.sources(catalog, sites, zones=zones).to_file(model)
            version, theirs = ask(
                python, "by_engine", model=str(model), sites=sites,
                models={NRML_NAMES[region]: gmm for region, gmm in MODELS.items()},
                poes=[-math.expm1(-1 / period) for period in PERIODS],
            )  # fmt: skip
        for row, site in enumerate(SITES):
            for period, value in zip(PERIODS, theirs[row], strict=True):
                own = ours[f"pga_rp{period}"][row]
                print(
                    f"{name}, {site}, {period} years: hazmap {own:.4f} g, OpenQuake {version} "
                    f"{value:.4f} g, {value / own - 1:+.1%}",
                    flush=True,
                )


if __name__ == "__main__":
    main()
