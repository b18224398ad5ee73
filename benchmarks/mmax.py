"""Whole `hazmap mmax` commands, with an empty compilation cache and then with a full one.

Run it on an idle machine. It exits with 1 if a target is missed.
"""

import sys

from timing import CATALOGS, SHARED, command_line, time_pair

AEGEAN = (CATALOGS / "aegean.csv", "--bounds", 19, 34, 30, 42, "-o", "mmax.tif")
ITALY = (CATALOGS / "italy-cpti15.csv", "--zones", SHARED / "data/zones/italy-zs9.geojson")
WORLD = (CATALOGS / "world-iscgem.csv", "--grid", "world", "--radius", 300, "-o", "mmax.tif")

# Each command's title and arguments, and the seconds and megabytes that it may take once compiled.
CASES = {
    "million": (
        "ks, a million Aegean cells",
        (*AEGEAN, "--cell", 0.00937, "--method", "ks"),
        (40, 1500),
    ),
    "aegean": ("default methods, 100,000 Aegean cells", (*AEGEAN, "--cell", 0.0296), (20, 1500)),
    "world": ("default methods, the world", WORLD, None),
    "zones": (
        "all methods, 36 Italian zones",
        (*ITALY, "--method", "all", "-o", "zones.gpkg"),
        None,
    ),
    "bootstrap": (
        "default methods, 36 zones, bootstrap of 1,000",
        (*ITALY, "--bootstrap", 1000, "-o", "zones.gpkg"),
        None,
    ),
    "site": ("default methods, one site", (CATALOGS / "aegean.csv", "--site", 22.94, 40.64), None),
}


def main() -> int:
    options, missed = command_line(__doc__, CASES), False
    for title, arguments, target in map(CASES.__getitem__, options.parts):
        first = time_pair("mmax", *arguments, against=options.against, cold=True)
        later = time_pair("mmax", *arguments, against=options.against, repeat=options.repeat)
        verdict = ""
        if target:
            met = later.ours.seconds <= target[0] and later.ours.megabytes <= target[1]
            verdict = f", {'within' if met else 'MISSES'} {target[0]} s and {target[1]:,} MB"
            missed |= not met
        print(f"{title}: first run {first}; later {later}{verdict}", flush=True)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
