"""Whole `hazmap report` commands: one site and a hundred by each model, and Italy's 36 zones.

Run it on an idle machine. It exits with 1 if 100 pages of hazard take over three times as long as
100 pages of pga: those of the checkout in --against, or else this one's.
"""

import sys
import tempfile
from pathlib import Path

from timing import CATALOGS, SHARED, Pair, command_line, time_pair

WEST, ZONES = CATALOGS / "western-us.csv", SHARED / "data" / "zones" / "italy-zs9.geojson"
PARTS = ("site", "hundred", "zones")
TARGET = 3


def timed(title: str, arguments: tuple[object, ...], against: Path | None, repeat: int) -> Pair:
    command = ("report", *arguments, "-o", "reports")
    first = time_pair(*command, against=against, cold=True)
    later = time_pair(*command, against=against, repeat=repeat)
    print(f"{title}: first run {first}; later {later}", flush=True)
    return later


def by_both_models(
    title: str, place: tuple[object, ...], against: Path | None, repeat: int
) -> float:
    """How many times as long `hazard` takes as `pga`. 0.1.0 has only the latter."""
    pga = timed(f"{title}, pga", (WEST, *place), against, repeat)
    hazard = timed(f"{title}, hazard", (WEST, *place, "--model", "hazard"), None, repeat)
    return hazard.ours.seconds / (pga.theirs or pga.ours).seconds


def main() -> int:
    options, missed = command_line(__doc__, PARTS), False
    runs = options.against, options.repeat
    if "site" in options.parts:
        by_both_models("1 site", ("--site", -118.24, 34.05), *runs)
    if "hundred" in options.parts:
        with tempfile.TemporaryDirectory() as scratch:
            sites = Path(scratch, "sites.csv")
            rows = (f"{-122 + 0.7 * (i % 10):.1f},{33 + 0.7 * (i // 10):.1f}" for i in range(100))
            sites.write_text("\n".join(["longitude,latitude", *rows, ""]))
            ratio = by_both_models("100 sites", ("--sites", sites), *runs)
        missed = ratio > TARGET
        print(f"hazard ÷ pga: {ratio:.2f}, which {'MISSES' if missed else 'is within'} {TARGET}")
    if "zones" in options.parts:
        timed("36 zones, every method", (CATALOGS / "italy-cpti15.csv", "--zones", ZONES), *runs)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
