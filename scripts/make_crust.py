"""Make hazmap/_seismicity/crust.npz from the USGS's polygons of tectonic regions.

    pip download --no-deps usgs-strec==2.3.14
    python scripts/make_crust.py usgs_strec-2.3.14-py3-none-any.whl

The polygons come with STREC, by the U.S. Geological Survey, and are in the public domain (CC0).
The script ends by comparing the layer with them at random points.
"""

import json
import sys
import zipfile

import numpy as np
import shapely
from rasterio.features import rasterize
from rasterio.transform import from_origin
from scipy.ndimage import distance_transform_edt

from hazmap._seismicity import regions

# Where polygons overlap the later one wins, as in the USGS's own raster.
LAYERS = {
    "stable": regions.STABLE_CRUST,
    "active": regions.ACTIVE_CRUST,
    "volcanic": regions.ACTIVE_CRUST,
    "subduction": regions.SUBDUCTION_CRUST,
}
NONE = 255


def read_polygons(wheel):
    with zipfile.ZipFile(wheel) as archive:
        return [
            (shapely.geometry.shape(feature["geometry"]), kind)
            for name, kind in LAYERS.items()
            for feature in json.loads(archive.read(f"strec/data/{name}.geojson"))["features"]
        ]


def write_layer(polygons):
    density = regions.CELLS_PER_DEGREE
    cells = rasterize(
        polygons,
        out_shape=(180 * density, 360 * density),
        transform=from_origin(-180, 90, 1 / density, 1 / density),
        fill=NONE,
        dtype="uint8",
    )
    gaps = cells == NONE
    nearest = distance_transform_edt(gaps, return_distances=False, return_indices=True)
    flat = cells[tuple(nearest)].ravel()
    starts = np.flatnonzero(np.r_[True, flat[1:] != flat[:-1]])
    lengths = np.diff(starts, append=flat.size).astype(np.uint32)
    np.savez_compressed(regions.LAYER, lengths=lengths, kinds=flat[starts])
    print(f"{gaps.mean():.3%} of cells lay in no polygon and took the nearest kind.")


def compare(polygons, count=200_000):
    random = np.random.default_rng(0)
    longitude = random.uniform(-180, 180, count)
    latitude = np.degrees(np.arcsin(random.uniform(-1, 1, count)))
    exact = np.full(count, NONE)
    for polygon, kind in polygons:
        exact[shapely.contains_xy(polygon, longitude, latitude)] = kind
    same = regions.crust(longitude, latitude) == exact
    print(f"The layer agrees with the polygons at {same[exact != NONE].mean():.3%} of points.")


if __name__ == "__main__":
    polygons = read_polygons(sys.argv[1])
    write_layer(polygons)
    compare(polygons)
