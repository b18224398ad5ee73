"""The runs whose outputs a release stores. All data are simulated."""

INPUTS = ("simulated.csv", "grid.toml", "sites.csv", "zones.geojson")

_EVENTS = "simulated.csv --min-mag 4.5"
_EVERY_PGA = "--values apparent,true,scattered --level 0.9,0.975 --return-period 475 --exceed 0.3"
_EVERY_MMAX = "--method all --values apparent,true --return-period 475 --exceed 7"

# The outputs of each command line.
RUNS = {
    f"pga {_EVENTS} --grid grid.toml": ("pga.tif", "pga.parquet"),
    f"pga {_EVENTS} --grid grid.toml --smooth 60": ("smooth.tif",),
    f"pga {_EVENTS} --sites sites.csv --law joyner-boore {_EVERY_PGA}": (
        "pga-sites.gpkg",
        "pga-sites.geojson",
        "pga-sites.csv",
    ),
    f"mmax {_EVENTS} --grid grid.toml --radius 150": ("mmax.tif",),
    f"mmax {_EVENTS} --zones zones.geojson {_EVERY_MMAX}": ("mmax.gpkg", "mmax.parquet"),
    f"mmax {_EVENTS} --method ks --bootstrap 20": ("bootstrap.csv",),
    "catalog simulated.csv": ("clean.csv", "clean.gpkg", "clean.parquet"),
    f"verify {_EVENTS} --grid grid.toml --split 2000": ("verify.csv", "verify.tif"),
    f"report {_EVENTS} --sites sites.csv": ("site-report",),
    f"report {_EVENTS} --zones zones.geojson --method bayes,ks": ("zone-report",),
}


def arguments(line, outputs):
    return [*line.split(), *(word for output in outputs for word in ("-o", output))]
