"""Spread rates as plain points, since NRML has no kernels: close on a map, and sparser around."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from hazmap._seismicity.kernel_sum import KernelSum
from hazmap._seismicity.sources import Floats, PointSources
from hazmap._sphere import EARTH_RADIUS_KM, chord_to_km, degrees_of, unit_vectors

# At this spacing the hazard on a point and that between points agree to about 2 %.
FINEST_KM = 8.0
# The longest reach that `hazard` allows, and half a great rupture.
COVERED_KM = 1300.0
_KM_A_DEGREE = math.radians(EARTH_RADIUS_KM)
_WIDEST_CELL_KM = 200.0
_GROWTH = 0.1
# A tectonic region with under this share of the local rate needs fewer points.
_MINOR_SHARE, _SPARSEST = 0.15, 8
_CELLS_AT_ONCE = 2**13
_DIGITS = 3


@dataclass(frozen=True, eq=False)
class MeshCells:
    """Boxes of longitude and latitude: their centres and sizes in degrees, (cells, 2).

    `origin` is the row of the cell that each was cut from.
    """

    centre: Floats
    size: Floats
    origin: NDArray[np.intp]

    @classmethod
    def of_globe(cls, km: float, latitude: float) -> "MeshCells":
        """About square at this latitude, and no larger there than `km`."""
        around = 360 * max(math.cos(math.radians(latitude)), 0.1), 180
        counts = np.ceil(np.multiply(around, _KM_A_DEGREE / km)).astype(int)
        size = np.array([360, 180]) / counts
        centre = (np.indices(tuple(counts)).reshape(2, -1).T + 0.5) * size - [180, 90]
        return cls(centre, np.tile(size, (len(centre), 1)), np.arange(len(centre)))

    def __len__(self) -> int:
        return len(self.centre)

    def __getitem__(self, rows: NDArray[np.intp] | NDArray[np.bool_] | slice) -> "MeshCells":
        return MeshCells(self.centre[rows], self.size[rows], self.origin[rows])

    @property
    def vectors(self) -> Floats:
        return unit_vectors(*self.centre.T)

    @property
    def km(self) -> Floats:
        sides = self.size * _KM_A_DEGREE
        sides[:, 0] *= np.cos(np.radians(self.centre[:, 1]))
        return sides

    @property
    def area(self) -> Floats:
        return self.km.prod(axis=1)

    def gauss_nodes(self) -> "MeshCells":
        """The quarters of each cell, moved to where a sum over them is exact for a cubic."""
        corners = np.array([[-1, -1], [-1, 1], [1, -1], [1, 1]]) / math.sqrt(12)
        centre = (self.centre[:, None] + corners * self.size[:, None]).reshape(-1, 2)
        return MeshCells(centre, np.repeat(self.size / 2, 4, axis=0), np.repeat(self.origin, 4))

    def halved(self, axis: int, chosen: NDArray[np.bool_]) -> "MeshCells":
        rows = np.repeat(np.arange(len(self)), 1 + chosen)
        cut = self[rows]
        cut.size[chosen[rows], axis] /= 2
        cut.centre[chosen[rows], axis] += cut.size[chosen[rows], axis] * np.resize(
            [-0.5, 0.5], 2 * np.count_nonzero(chosen)
        )
        return cut

    def refined(
        self, widest: Callable[["MeshCells"], Floats], most: float = math.inf
    ) -> "MeshCells | None":
        """Cut until no side is longer than `widest` says, in km; None if that takes too many."""
        cells, done = self, []
        while len(cells):
            # Cells widen towards the equator; a little more is not worth twice as many.
            is_long = cells.km > widest(cells)[:, None] * [1.15, 1.001]
            is_cut = is_long[:, 0] | is_long[:, 1]
            done.append(cells[~is_cut])
            cells, is_long = cells[is_cut], is_long[is_cut]
            is_tall = np.repeat(is_long[:, 1], 1 + is_long[:, 0])
            cells = cells.halved(0, is_long[:, 0]).halved(1, is_tall)
            if len(cells) + sum(map(len, done)) > most:
                return None
        return MeshCells(
            *(np.concatenate([vars(each)[name] for each in done]) for name in vars(self))
        )


def as_points(
    sources: Sequence[PointSources], places: Floats, gap_km: float, most: int
) -> tuple[list[PointSources], float]:
    """Points for the hazard within `gap_km` of these unit vectors, and their least spacing.

    The spacing is `FINEST_KM`, unless that would take more than `most` points.
    """
    from scipy.spatial import KDTree

    tree = KDTree(places, balanced_tree=False, compact_nodes=False)

    def distance(cells: MeshCells) -> Floats:
        between = chord_to_km(tree.query(cells.vectors, eps=0.05)[0])
        return np.maximum(between - gap_km - np.hypot(*cells.km.T) / 2, 0)

    totals = [_kernels(source, source.rates.sum(axis=1, keepdims=True)) for source in sources]

    def widest(index: int, finest: float, cells: MeshCells) -> Floats:
        density = np.hstack([total(cells.vectors) for total in totals])
        share = density[:, index] / density.sum(axis=1)
        # A large cell's centre says little of a small cluster elsewhere in it.
        share[cells.km.max(axis=1) > _detail(totals[index], cells.vectors)] = 1
        sparser = np.clip(np.sqrt(_MINOR_SHARE / np.maximum(share, 1e-9)), 1, _SPARSEST)
        return finest * sparser + _GROWTH * distance(cells)

    finest, latitude = FINEST_KM, float(np.median(np.abs(degrees_of(places)[1])))
    while True:
        side = finest * 2 ** max(math.floor(math.log2(_WIDEST_CELL_KM / finest)), 0)
        globe = MeshCells.of_globe(side, latitude)
        covered, meshes = globe[distance(globe) < COVERED_KM], list[MeshCells]()
        for index in range(len(sources)):
            left = most - sum(map(len, meshes))
            if (mesh := covered.refined(partial(widest, index, finest), left)) is None:
                break
            meshes.append(mesh)
        else:
            return list(map(_gathered, sources, meshes)), finest
        finest = round(1.5 * finest)


def _kernels(source: PointSources, amounts: Floats) -> KernelSum:
    assert source.widths is not None
    return KernelSum(unit_vectors(source.longitude, source.latitude), source.widths, amounts)


def _detail(kernels: KernelSum, points: Floats) -> Floats:
    """The length in km over which the density may change: the least √(r² + h²)."""
    from scipy.spatial import KDTree

    tree = KDTree(np.column_stack([kernels.vectors * EARTH_RADIUS_KM, kernels.widths]))
    return tree.query(np.pad(points * EARTH_RADIUS_KM, ((0, 0), (0, 1))), eps=0.1)[0]


def _gathered(source: PointSources, mesh: MeshCells) -> PointSources:
    """Each cell's whole rate, at its centre of mass."""
    kernels = _kernels(source, source.rates)
    cells = MeshCells(mesh.centre, mesh.size, np.arange(len(mesh)))
    parts = cells.refined(lambda part: 0.7 * _detail(kernels, part.vectors))
    assert parts is not None
    parts = parts[np.argsort(parts.centre[:, 0], kind="stable")]
    rates, moments = np.zeros((len(mesh), len(source.magnitudes))), np.zeros((len(mesh), 3))
    for first in range(0, len(parts), _CELLS_AT_ONCE):
        some = parts[first : first + _CELLS_AT_ONCE].gauss_nodes()
        found = kernels(some.vectors) * some.area[:, None]
        np.add.at(rates, some.origin, found)
        np.add.at(moments, some.origin, some.vectors * found.sum(axis=1, keepdims=True))
    longitude, latitude = degrees_of(moments)
    return PointSources(longitude, latitude, source.magnitudes, _rounded(rates), source.ruptures)


def _rounded(rates: Floats) -> Floats:
    """More digits would only lengthen the file."""
    unit = 10.0 ** (np.floor(np.log10(np.maximum(rates, 1e-200))) - _DIGITS + 1)
    return np.round(rates / unit) * unit
