"""A table of exceedance, laid on a lattice: what a node feels from each node around it."""

import functools
from typing import Any

import numpy as np

from hazmap._hazard.cubic import interpolation_matrix
from hazmap._hazard.lattice import Band, Pyramid
from hazmap._hazard.polar import PolarGrid
from hazmap._hazard.tables import LEVELS_AT_ONCE, ExceedanceTable, Singles
from hazmap._seismicity.sources import Floats

# Sharing out the sources, laying out the table and interpolating the result each blur by
# 11/720 of a fourth difference. The stencil undoes all three.
_SHARPENING = 3 * 11 / 720


def band_stencil(
    tables: list[ExceedanceTable], pyramid: Pyramid, level: int, extent: float
) -> Singles:
    """Of shape (laws, x, y, levels), for a source at (x, y) − radius from the site."""
    radius = pyramid.radius(Band(level), extent)
    total: Any = 0
    for grid, strike, rates in tables:
        flat = rates.reshape(len(rates), -1)
        if strike is None:
            total = total + _ring_shares(pyramid, level, radius, grid) @ flat
        else:
            sampled = _sampling(pyramid, level, radius, grid, strike) @ flat
            total = total + _gathered(sampled, _samples(level, radius)[1])
    width = 2 * radius + 1
    return np.ascontiguousarray(np.moveaxis(total.reshape(width, width, -1, LEVELS_AT_ONCE), 2, 0))


def coarsened(stencil: Singles, steps: int, radius: int) -> Singles:
    """A stencil for the lattice that is `steps` levels coarser."""
    own = stencil.shape[1] // 2
    fine, coarse = np.arange(-own, own + 1) / 2**steps, np.arange(-radius, radius + 1)
    share = (interpolation_matrix(fine, coarse).T / 2**steps).astype(np.float32)
    rows = (share @ stencil.reshape(*stencil.shape[:2], -1)).reshape(
        len(stencil), len(coarse), len(fine), -1
    )
    return share @ rows


@functools.cache
def _samples(level: int, radius: int) -> tuple[Floats, Singles]:
    """Positions in cells at which to sample a table, and the share of each that a node takes."""
    in_a_cell = 4 if level == 0 else 2
    positions = (np.arange(-radius * in_a_cell, radius * in_a_cell) + 0.5) / in_a_cell
    shares = interpolation_matrix(positions, np.arange(-radius - 2, radius + 3)).T / in_a_cell
    sharpened = shares[2:-2] + _SHARPENING * np.diff(shares, 4, axis=0)
    return positions, sharpened.astype(np.float32)


@functools.lru_cache(maxsize=128)
def _sampling(
    pyramid: Pyramid, level: int, radius: int, grid: PolarGrid, strike: float | None
) -> Any:
    """A sparse matrix from a table to the band's share of it at each sample."""
    from scipy.sparse import csr_array

    index, weight = _sample_weights(pyramid, level, radius, grid, strike)
    columns = len(grid.radii) * (1 if strike is None else len(grid.bearings))
    starts = np.arange(0, index.size + 1, index.shape[-1])
    return csr_array((weight.ravel(), index.ravel(), starts), shape=(len(starts) - 1, columns))


def _sample_weights(
    pyramid: Pyramid, level: int, radius: int, grid: PolarGrid, strike: float | None
) -> tuple[Any, Singles]:
    km = _samples(level, radius)[0] * pyramid.spacing(level)
    east, north = np.meshgrid(-km, -km, indexing="ij")
    distance = np.hypot(east, north)
    share = pyramid.share_within(level, distance) - pyramid.share_within(level - 1, distance)
    index, weight = grid.interpolation(east, north, strike)
    return index, weight * share[..., None].astype(np.float32)


@functools.lru_cache(maxsize=128)
def _ring_shares(pyramid: Pyramid, level: int, radius: int, grid: PolarGrid) -> Singles:
    """Of shape (nodes, rings): without a strike, the whole step is one small matrix."""
    index, weight = _sample_weights(pyramid, level, radius, grid, None)
    sampled = np.zeros((*index.shape[:2], len(grid.radii)), np.float32)
    np.put_along_axis(sampled, index, weight, axis=-1)
    return _gathered(sampled, _samples(level, radius)[1])


def _gathered(sampled: Singles, shares: Singles) -> Singles:
    nodes, samples = shares.shape
    rows = (shares @ sampled.reshape(samples, -1)).reshape(nodes, samples, -1)
    return (shares @ rows).reshape(nodes * nodes, -1)
