"""The layout of an existing raster."""

import warnings
from pathlib import Path
from typing import Any

from hazmap._messages import HazmapError, note
from hazmap._places.crs import coordinate_system
from hazmap._places.layout import GridLayout


def layout_of_raster(path: Path, crs: Any = None) -> GridLayout:
    """The raster's cells, north up. `crs` is for a raster that names none."""
    owner = f"--like {path}"
    if not path.is_file():
        raise HazmapError(f"{owner}: there is no such file. Check the path.")
    import rasterio

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
            with rasterio.open(path.resolve()) as raster:
                (rows, columns), transform, own_crs = raster.shape, raster.transform, raster.crs
    except rasterio.errors.RasterioError:
        raise HazmapError(
            f"{owner}: not a raster that can be read. Give a GeoTIFF or another GDAL raster."
        ) from None
    if transform.is_identity or transform.is_degenerate:
        raise HazmapError(
            f"{owner}: the raster is not georeferenced. Give --bounds and --cell instead."
        )
    width, height = abs(transform.a), abs(transform.e)
    if abs(transform.b) * rows > 1e-6 * width or abs(transform.d) * columns > 1e-6 * height:
        raise HazmapError(
            f"{owner}: the raster is rotated, and maps are written north up. "
            "Warp it first (gdalwarp), or give --bounds and --cell."
        )
    if not own_crs and crs is None:
        raise HazmapError(
            f"{owner}: the raster has no coordinate system. Name it with --crs, such as "
            "--crs EPSG:4326 for degrees."
        )
    system = coordinate_system(own_crs, owner) if own_crs else coordinate_system(crs)
    if crs is not None and coordinate_system(crs) != system:
        raise HazmapError(f"{owner}: the raster has its own coordinate system. Leave out --crs.")
    west = min(transform.c, transform.c + columns * transform.a)
    north = max(transform.f, transform.f + rows * transform.e)
    layout = GridLayout(west, north, width, height, rows, columns, system)
    if system.is_geographic and (abs(layout.y([0, rows - 1])).max() > 90 or abs(west) > 361):
        raise HazmapError(
            f"{owner}: its coordinate system is in degrees, but its cells ({layout}) do not lie "
            "on the Earth. Correct its coordinate system."
        )
    if transform.a < 0 or transform.e > 0:
        note(f"{path.name} is stored flipped. The map has the same cells, north up.")
    return layout
