"""Time `hazmap report` on one site, a hundred sites, and Italy's 36 zones, by each model.

python benchmarks/report.py
"""

import tempfile
from pathlib import Path

from timing import CATALOGS, SHARED, time_command


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        sites = Path(scratch, "sites.csv")
        rows = (f"{-122 + 0.7 * (i % 10):.1f},{33 + 0.7 * (i // 10):.1f}" for i in range(100))
        sites.write_text("\n".join(["longitude,latitude", *rows, ""]))
        west, zones = CATALOGS / "western-us.csv", SHARED / "data" / "zones" / "italy-zs9.geojson"
        cases = {
            "1 site": (west, "--site", -118.24, 34.05),
            "100 sites": (west, "--sites", sites),
            "1 site, hazard": (west, "--site", -118.24, 34.05, "--model", "hazard"),
            "100 sites, hazard": (west, "--sites", sites, "--model", "hazard"),
            "36 zones, every method": (CATALOGS / "italy-cpti15.csv", "--zones", zones),
        }
        later = {}
        for number, (name, arguments) in enumerate(cases.items()):
            command, cache = ("report", *arguments, "-o", "reports"), Path(scratch, str(number))
            first = time_command(*command, repeat=1, cache=cache)
            later[name] = time_command(*command, cache=cache)
            print(f"{name}: first run {first}; later {later[name]}")
        ratio = later["100 sites, hazard"].seconds / later["100 sites"].seconds
        print(f"100 pages of hazard take {ratio:.1f} times as long as 100 of pga; the aim is 3.")


if __name__ == "__main__":
    main()
