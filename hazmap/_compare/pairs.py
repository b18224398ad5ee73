"""The values of two maps at the same points."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from hazmap._compare.maps import Floats, Map, PointValues
from hazmap._compare.meaning import is_own_value
from hazmap._messages import HazmapError, counted, note
from hazmap._places.band import RasterBand
from hazmap._places.grid import Grid, grid_of
from hazmap._places.layout import GridLayout
from hazmap._places.sites import Sites
from hazmap._sphere import chord_to_km, distance_km, unit_vectors, wrap_longitude

MOST_CELLS = 2_000_000
# Coordinates rounded to two decimals still name the same point.
SAME_POINT_KM = 1.0
# Of a lattice's spacing: a little more than from a node to the corner of its cell.
_REACH = 0.75
_PROBES = 200


@dataclass(frozen=True, eq=False)
class Pairs:
    """`basis` says whose points they are. `beyond` counts more that lie outside the other map."""

    place: Grid | Sites
    first: Floats
    second: Floats
    outside: NDArray[np.bool_]
    basis: str
    beyond: int = 0


def paired(first: Map, second: Map) -> Pairs:
    """At the points of a table, or else of the coarser map. The order does not choose."""
    if _coarseness(second) > _coarseness(first):
        pairs = _at_points_of(second, first)
        return replace(pairs, first=pairs.second, second=pairs.first)
    return _at_points_of(first, second)


def _coarseness(given: Map) -> tuple[int, float, int]:
    layer = given.layer
    if isinstance(layer, PointValues):
        # A result's grid gives the same scores from a table as from a raster.
        is_grid = layer.spacing and is_own_value(given.column)
        return 1 if is_grid else 2, round(layer.spacing or math.inf, 3), -len(layer.sites)
    rows, columns = _probes(layer, 9)
    here = layer.centres(rows, columns)
    steps = layer.centres(rows + 1, columns), layer.centres(rows, columns + 1)
    areas = distance_km(*here, *steps[0]) * distance_km(*here, *steps[1])
    known = areas[np.isfinite(areas)]
    size = float(np.median(known)) if known.size else 0.0
    if layer.system.is_geographic:  # Cells of equal degrees are equal, whatever the extents.
        size = abs(layer.transform.determinant) * (layer.system.metres / 1000) ** 2
    return 0, round(size, 6), -math.prod(layer.shape)


def _at_points_of(base: Map, other: Map) -> Pairs:
    beyond = 0
    place: Grid | Sites
    if isinstance(base.layer, PointValues):
        place, own = base.layer.sites, base.layer.values
        lon, lat, basis = place.longitude, place.latitude, f"points of {base.label}"
    else:
        assert isinstance(other.layer, RasterBand)
        rows, columns, beyond = _window(base.layer, other.layer, base.label)
        row, column = (index.ravel() for index in np.meshgrid(rows, columns, indexing="ij"))
        own, (lon, lat) = base.layer.cells(row, column), base.layer.centres(row, column)
        place = _grid(base.layer, rows, columns) or Sites(wrap_longitude(lon), lat)
        basis = f"cells of {base.label}"
    if isinstance(other.layer, RasterBand):
        position = other.layer.position(lon, lat)
        theirs, outside = other.layer.cells(*position), np.isnan(position[0])
    else:
        theirs, outside = _nearest(other.layer, other.label, lon, lat)
    return Pairs(place, own, theirs, outside, basis, beyond)


def _nearest(
    layer: PointValues, label: str, lon: Floats, lat: Floats
) -> tuple[Floats, NDArray[np.bool_]]:
    """A lattice's nodes stand for their cells; scattered points only for themselves."""
    sites = layer.sites
    if (
        len(sites) == len(lon)
        and distance_km(lon, lat, sites.longitude, sites.latitude).max() < 1e-3
    ):
        return layer.values, np.zeros(len(lon), bool)
    chords, nodes = layer.tree.query(unit_vectors(lon, lat), k=2)
    km, node = chord_to_km(chords[:, 0]), nodes[:, 0]
    reach = _REACH * layer.spacing if layer.spacing else SAME_POINT_KM
    outside = km > reach
    one, twin = nodes[~outside & np.isfinite(chords[:, 1])].T
    same_point = np.abs(layer.tree.data[one] - layer.tree.data[twin]).max(axis=1) < 1e-12
    for clash in np.flatnonzero(
        same_point & ~np.isclose(layer.values[one], layer.values[twin], atol=0, equal_nan=True)
    ):
        low, high = sorted((one[clash] + 1, twin[clash] + 1))
        raise HazmapError(
            f"Cannot compare {label}: rows {low} and {high} give one point different values. "
            "Keep one row for each point."
        )
    if (km[~outside] > 0.01).any() or outside.all():
        note(f"Each point takes the value of the nearest in {label}, within {reach:.3g} km.")
    return np.where(outside, np.nan, layer.values[node]), outside


def _probes(band: RasterBand, count: int) -> tuple[Floats, Floats]:
    """Rows and columns of cells all over a raster."""
    rows, columns = np.meshgrid(*(np.linspace(0, n - 1, count).round() for n in band.shape))
    return rows.ravel(), columns.ravel()


def _window(base: RasterBand, other: RasterBand, label: str) -> tuple[range, range, int]:
    """The rows and columns of `base` that may lie on `other`, and the number of cells beyond."""
    own = np.array(_probes(base, _PROBES))
    own = own[:, np.isfinite(other.position(*base.centres(*own))[0])]
    theirs = np.array(base.position(*other.centres(*_probes(other, _PROBES))))
    hits = np.hstack([own, theirs[:, np.isfinite(theirs[0])]])
    spans = []
    for found, length in zip(hits if hits.size else np.zeros((2, 1)), base.shape, strict=True):
        margin = math.ceil(length / (_PROBES - 1))
        spans.append(
            (max(int(found.min()) - margin, 0), min(int(found.max()) + margin + 1, length))
        )
    size = math.prod(stop - start for start, stop in spans)
    step = math.ceil(math.sqrt(size / MOST_CELLS))
    if step > 1:
        note(f"Of {counted(size, 'cell')} of {label}, one row and column in {step} are compared.")
    rows, columns = (range(start, stop, step) for start, stop in spans)
    return rows, columns, (math.prod(base.shape) - size) // step**2


def _grid(band: RasterBand, rows: range, columns: range) -> Grid | None:
    """The grid whose centres are those cells'; None unless the raster lies north up."""
    width, skew, west, shear, height, north = band.transform[:6]
    if skew or shear or width < 0 or height > 0:
        return None
    west += (columns.start + (1 - columns.step) / 2) * width
    north += (rows.start + (1 - rows.step) / 2) * height
    size = width * columns.step, -height * rows.step
    return grid_of(GridLayout(west, north, *size, len(rows), len(columns), band.system))
