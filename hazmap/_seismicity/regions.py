"""The tectonic region of an earthquake, from its place and depth.

The layer of crust is a raster of the polygons in STREC, by the U.S. Geological Survey (public
domain, CC0). `scripts/make_crust.py` makes it. Volcanic crust counts as active.
"""

import re
from functools import cache, lru_cache
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

REGIONS = ("active", "stable", "interface", "slab")
ACTIVE, STABLE, INTERFACE, SLAB = range(4)
ACTIVE_CRUST, STABLE_CRUST, SUBDUCTION_CRUST = range(3)

INTERFACE_BELOW_KM = 25.0
SLAB_BELOW_KM = 60.0

LAYER = Path(__file__).with_name("crust.npz")
CELLS_PER_DEGREE = 20

NRML_NAMES = {
    "active": "Active Shallow Crust",
    "stable": "Stable Continental Crust",
    "interface": "Subduction Interface",
    "slab": "Subduction IntraSlab",
}

# Matched against a name's letters and digits. "Stable Cratonic" or "Subduction Interface Crete"
# is a modeller's own region, which may need its own ground-motion model, so it does not match.
_USUAL_NAMES = {
    "active": r"active(shallow)?(crust(al)?)?(region)?|volcanic",
    "stable": r"stable(shallow|continental){0,2}(crust(al)?)?(region)?",
    "interface": r"(subduction)?interface",
    "slab": r"(subduction)?(intra|in)?slab",
}


@lru_cache(maxsize=256)
def region_named(words: str) -> str:
    """One of `REGIONS` for its usual names in source models; other words stay as they are."""
    letters = re.sub(r"[\W_]", "", words.lower())
    for region, pattern in _USUAL_NAMES.items():
        if re.fullmatch(pattern, letters):
            return region
    return " ".join(words.split())


def crust(longitude: ArrayLike, latitude: ArrayLike) -> NDArray[np.intp]:
    """ACTIVE_CRUST, STABLE_CRUST or SUBDUCTION_CRUST at each point."""
    ends, kinds = _runs()
    rows, columns = 180 * CELLS_PER_DEGREE, 360 * CELLS_PER_DEGREE
    row = np.clip(_cell(90 - np.asarray(latitude, np.float64)), 0, rows - 1)
    column = _cell(np.asarray(longitude, np.float64) + 180) % columns
    return kinds[np.searchsorted(ends, row * columns + column, side="right")]


def tectonic_regions(
    longitude: ArrayLike, latitude: ArrayLike, depth: ArrayLike
) -> NDArray[np.intp]:
    """Indices into `REGIONS`. Depth is in km; NaN counts as shallow."""
    kind, km = crust(longitude, latitude), np.asarray(depth, np.float64)
    subducting = kind == SUBDUCTION_CRUST
    return np.select(
        [
            kind == STABLE_CRUST,
            subducting & (km > SLAB_BELOW_KM),
            subducting & (km > INTERFACE_BELOW_KM),
        ],
        [STABLE, SLAB, INTERFACE],
        ACTIVE,
    )


def _cell(degrees: NDArray[np.float64]) -> NDArray[np.int64]:
    # Rounded coordinates lie on cells' edges, where the last bit must not choose the side.
    return np.floor(degrees * CELLS_PER_DEGREE + 1e-6).astype(np.int64)


@cache
def _runs() -> tuple[NDArray[np.int64], NDArray[np.intp]]:
    """Where each run of like cells ends, row by row from the north-west, and its kind."""
    with np.load(LAYER) as layer:
        return np.cumsum(layer["lengths"], dtype=np.int64), layer["kinds"].astype(np.intp)
