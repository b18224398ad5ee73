"""Reading and declustering: a real catalog, ten times its size, and OpenQuake's hmtk beside it.

    python benchmarks/catalogs.py [--hmtk PYTHON]

PYTHON is the interpreter of a separate environment that has `openquake.engine`.
"""

import argparse
import subprocess
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
from timing import CATALOGS, SHARED, time_command

from hazmap import Catalog, read_catalog
from hazmap._catalog.decluster import decluster, in_time_order
from hazmap._io.csv_text import write_csv

SOUTHERN_CALIFORNIA = CATALOGS / "southern-california.csv"

# Prints the CPU seconds of the declustering alone, and the number of mainshocks.
HMTK = """
import sys, time
import numpy as np
from openquake.hmtk.seismicity.catalogue import Catalogue
from openquake.hmtk.seismicity.declusterer.dec_gardner_knopoff import GardnerKnopoffType1
from openquake.hmtk.seismicity.declusterer.distance_time_windows import GardnerKnopoffWindow

catalogue = Catalogue.make_from_dict(dict(np.load(sys.argv[1])))
config = {"time_distance_window": GardnerKnopoffWindow(), "fs_time_prop": 0.0}
start = time.process_time()
_, flags = GardnerKnopoffType1().decluster(catalogue, config)
print(time.process_time() - start, np.count_nonzero(flags == 0))
"""


def declustering(catalog: Catalog) -> tuple[float, int]:
    """The median CPU seconds of three runs, sorting included, and the number of mainshocks."""
    seconds = []
    for _ in range(3):
        start = time.process_time()
        clusters = decluster(in_time_order(catalog))
        seconds.append(time.process_time() - start)
    return float(np.median(seconds)), int(clusters.mainshock.sum())


def by_hmtk(catalog: Catalog, python: str, folder: Path) -> tuple[float, int]:
    dates = catalog.to_dataframe()["time"].dt
    columns = {name: getattr(dates, name).to_numpy() for name in ("year", "month", "day")}
    columns |= {name: getattr(catalog, name) for name in ("longitude", "latitude", "magnitude")}
    np.savez(folder / "events.npz", **columns)
    printed = subprocess.check_output([python, "-c", HMTK, folder / "events.npz"], text=True)
    seconds, mainshocks = printed.split()[-2:]
    return float(seconds), int(mainshocks)


def tenfold(catalog: Catalog) -> dict[str, Catalog]:
    """Ten copies, one after another in time, and all in the same years and area."""
    copies = catalog[np.tile(np.arange(len(catalog)), 10)]
    copy = np.repeat(np.arange(10), len(catalog))
    span = np.ptp(catalog.time)
    turned = catalog.time.min() + (copies.time - catalog.time.min() + copy * (span // 10)) % span
    return {
        "ten times as long": replace(copies, time=copies.time - copy * span),
        "ten times as dense": replace(copies, time=turned),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--hmtk", metavar="PYTHON", help="an interpreter that has OpenQuake")
    peer = parser.parse_args().hmtk
    real = read_catalog(SOUTHERN_CALIFORNIA)
    with tempfile.TemporaryDirectory() as scratch:
        print("hazmap catalog FILE as a whole command, and its declustering in CPU time")
        for name, catalog in {"southern California": real, **tenfold(real)}.items():
            path = SOUTHERN_CALIFORNIA if catalog is real else Path(scratch, "copies.csv")
            if catalog is not real:
                with path.open("w") as stream:
                    write_csv(catalog.to_dataframe(), stream)
            whole, (seconds, _) = time_command("catalog", path), declustering(catalog)
            print(f"  {name}, {len(catalog):,} events: {whole}; {seconds:.2f} s", flush=True)
        if not peer:
            return
        print("Declustering in CPU time. hmtk counts whole days, so its mainshocks differ.")
        for name, catalog in {
            "simulated": read_catalog(SHARED / "reference" / "declustering.csv"),
            "southern California from M 2.5": real[real.magnitude >= 2.5],
        }.items():
            ours, found = declustering(catalog)
            theirs, their_count = by_hmtk(catalog, peer, Path(scratch))
            print(
                f"  {name}, {len(catalog):,} events: hazmap {ours:.3f} s ({found:,} mainshocks), "
                f"hmtk {theirs:.1f} s ({their_count:,}), {theirs / ours:,.0f} times"
            )


if __name__ == "__main__":
    main()
