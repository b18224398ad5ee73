"""Whole `hazmap hazard` commands, beside `hazmap pga` of the checkout given with --against."""

import tempfile
import warnings
from functools import partial
from pathlib import Path

import numpy as np
import rasterio
from pga import AEGEAN, BOTH, BOX, WORLD, tenfold
from scipy.ndimage import gaussian_filter
from timing import CHECKOUT, SHARED, command_line, time_command

import hazmap

MODEL = SHARED / "data" / "zones" / "aegean-sources.xml"
CELLS = ("--bounds", *BOX, "--cell", 0.01)
SPECTRA = ("--imt", "PGA,SA0.2,SA1", "--return-period", "475,2475")
RASTER = ("-o", "map.tif")


def show(title, measured, yardstick=None):
    ratio = f"; {measured.seconds / yardstick.seconds:.2f} times as long" if yardstick else ""
    print(f"{title}: {measured}{ratio}", flush=True)
    return measured


def simulated_soil(path):
    """Vs30 from 180 to 900 m/s at 30 arc seconds, in patches a few km wide."""
    shape = 960, 1320
    noise = gaussian_filter(np.random.default_rng(0).standard_normal(shape), 6)
    soil = np.clip(450 * np.exp(0.45 * noise / noise.std()), 180, 900)
    transform = rasterio.transform.from_bounds(*BOX, *shape[::-1])
    with rasterio.open(
        path, "w", "GTiff", *shape[::-1], 1, "EPSG:4326", transform, "float32"
    ) as raster:
        raster.write(soil, 1)
    return path


def aegean(hazard, pga):
    yardstick = show("pga, 880,000 cells, tif and png", pga(AEGEAN, *CELLS, "--min-mag", 4, *BOTH))
    show("hazard, the same", hazard(AEGEAN, *CELLS, *BOTH), yardstick)
    yardstick = show("pga, tif alone", pga(AEGEAN, *CELLS, "--min-mag", 4, *RASTER))
    one = show("hazard, tif alone", hazard(AEGEAN, *CELLS, *RASTER), yardstick)
    show("Three measures, two return periods", hazard(AEGEAN, *CELLS, *SPECTRA, *RASTER), one)
    with tempfile.TemporaryDirectory() as folder:
        soil = simulated_soil(Path(folder, "vs30.tif"))
        show("A Vs30 raster", hazard(AEGEAN, *CELLS, "--vs30", soil, *RASTER), one)


def sources(hazard, _):
    model = ("--sources", MODEL, *CELLS, *RASTER)
    one = show("13 area sources, 880,000 cells, tif", hazard(*model))
    show("Three measures, two return periods", hazard(*model, *SPECTRA), one)
    with tempfile.TemporaryDirectory() as folder:
        show("A Vs30 raster", hazard(*model, "--vs30", simulated_soil(Path(folder, "v.tif"))), one)


def world(hazard, pga):
    line = (WORLD, "--grid", "world", "--cell", 0.1, *BOTH)
    yardstick = show("pga, the world at 0.1°, tif and png", pga(*line))
    show("hazard, the same", hazard(*line), yardstick)


def scaling(hazard, _):
    one = show("880,000 cells, tif", hazard(AEGEAN, *CELLS, *RASTER))
    finer = ("--bounds", *BOX, "--cell", 0.01 / 10**0.5)
    show("Ten times the cells", hazard(AEGEAN, *finer, *RASTER), one)
    with tempfile.TemporaryDirectory() as folder:
        larger = tenfold(Path(folder, "tenfold.parquet"))
        show("Ten times the events", hazard(larger, *CELLS, *RASTER), one)


def start(hazard, _):
    show("One site", hazard(AEGEAN, "--site", 22.94, 40.64))
    small = (AEGEAN, "--bounds", 19, 34, 29, 44, "--cell", 0.1, *BOTH)
    show("10,000 cells, tif and png", hazard(*small))
    with tempfile.TemporaryDirectory() as cache:
        show("The same with an empty cache", hazard(*small, repeat=1, cache=Path(cache)))


if __name__ == "__main__":
    parts = {part.__name__: part for part in (start, aegean, sources, world, scaling)}
    options = command_line(__doc__, parts)
    warnings.simplefilter("ignore", hazmap.HazmapWarning)
    timed = partial(time_command, repeat=options.repeat)
    for name in options.parts:
        parts[name](
            partial(timed, "hazard", source=CHECKOUT),
            partial(timed, "pga", source=options.against or CHECKOUT),
        )
