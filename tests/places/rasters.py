import numpy as np
import rasterio
from affine import Affine


def write_raster(path, values, west, north, cell, crs="EPSG:4326", nodata=None, **properties):
    """`properties` are such as `scales`, `units` or `descriptions`, one item a band."""
    bands = np.asarray(values)
    bands = bands.reshape(-1, *bands.shape[-2:])
    count, height, width = bands.shape
    transform = Affine(cell, 0, west, 0, -cell, north)
    with rasterio.open(
        path, "w", "GTiff", width, height, count, crs, transform, bands.dtype, nodata
    ) as raster:
        raster.write(bands)
        for name, value in properties.items():
            setattr(raster, name, value)
    return path
