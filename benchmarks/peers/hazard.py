"""One source model by OpenQuake's hazardlib and by `hazmap hazard`: sites a second, and values.

    python -m benchmarks.peers.hazard [--openquake PYTHON]

Run it from the top of the checkout, after `benchmarks/peers/setup.sh`. hazmap's figure is a whole
command. hazardlib's leaves out its imports and its fixed cost, and it runs once on every core.
"""

import argparse
import os
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np

import hazmap
from benchmarks.peers.measure import add_interpreter, ask
from benchmarks.timing import SHARED, time_command

MODEL, BOX, CELL = SHARED / "data" / "zones" / "aegean-sources.xml", (19, 34, 30, 42), 0.01
GMM, REACH = "BooreEtAl2014", 300
FEW, MORE = 50, 650


def by_hazardlib(python, sites):
    """The version, the PGA at the sites, and the seconds that a further site costs."""
    lists = [sites[:FEW].tolist(), sites.tolist()]
    version, _, _, (few, more) = ask(
        python, "by_hazardlib", path=str(MODEL), site_lists=lists, magnitude_step=0.1,
        reach=REACH, levels=32, gmm=GMM,
    )  # fmt: skip
    return version, more[0], (more[1] - few[1]) / (MORE - FEW)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    add_interpreter(parser, "openquake")
    python, cores = parser.parse_args().openquake, os.cpu_count()
    print(f"PGA with 10 % in 50 years from {MODEL.name}, {GMM}, out to {REACH} km", flush=True)
    options = "--gmm", GMM, "--max-distance", REACH, "--bounds", *BOX, "--cell", CELL
    measured = time_command("hazard", "--sources", MODEL, *options, "-o", "m.tif", "--overwrite")
    cells = len(hazmap.Grid(BOX, CELL))
    ours = cells / measured.seconds
    print(f"hazmap: {cells:,} cells, {measured}: {ours:,.0f} sites a second", flush=True)

    sites = np.random.default_rng(0).uniform(BOX[:2], BOX[2:], (cores, MORE, 2))
    with ThreadPoolExecutor(cores) as pool:
        runs = list(pool.map(lambda own: by_hazardlib(python, own), sites))
    versions, values, seconds = zip(*runs, strict=True)
    theirs = sum(1 / each for each in seconds)
    print(f"OpenQuake {versions[0]} on {cores} cores: {theirs:.1f} sites a second")
    print(f"Ratio: {ours / theirs:,.0f}")

    warnings.simplefilter("ignore", hazmap.HazmapWarning)
    found = hazmap.hazard(None, sites.reshape(-1, 2), sources=MODEL, gmm=GMM, max_distance=REACH)
    expected = np.ravel(values)
    errors = np.abs(found["pga_rp475"] / np.maximum(expected, 1e-9) - 1)[expected > 0.01]
    median, most = np.quantile(errors, [0.5, 0.95])
    print(f"At {len(errors):,} sites above 0.01 g, half agree within {median:.1%} and", end=" ")
    print(f"95 % within {most:.1%}. hazardlib cuts the areas into points 10 km apart.")


if __name__ == "__main__":
    main()
