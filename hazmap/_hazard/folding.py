"""A stencil with no strike is the same in eight directions, so their sources can be added first.

What is left of the convolution is one matrix product, which all measures and soils share.
"""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from hazmap._hazard.lattice import TILE_NODES
from hazmap._hazard.tables import Singles

# Rows are filled up to a multiple of this, so that few shapes are compiled.
_ROWS = 256


def folded_sources(fields: Sequence[Singles]) -> Singles:
    """From windows (laws, x, y) to (offsets of every window and law, nodes of the tile)."""
    radii = [(field.shape[1] - TILE_NODES) // 2 for field in fields]
    counts = [len(field) * (r + 1) * (r + 2) // 2 for field, r in zip(fields, radii, strict=True)]
    folded = np.empty((sum(counts) + -sum(counts) % _ROWS, TILE_NODES, TILE_NODES), np.float32)
    *parts, filling = np.split(folded, np.cumsum(counts))
    filling[:] = 0
    for field, radius, part in zip(fields, radii, parts, strict=True):
        _fold(field, radius, part.reshape(-1, len(field), TILE_NODES, TILE_NODES))
    return folded.reshape(len(folded), -1)


def _fold(field: Singles, radius: int, out: Singles) -> None:
    by_x = sliding_window_view(field, TILE_NODES, axis=1).transpose(1, 0, 3, 2)
    mirrored = np.add(by_x[radius:], by_x[radius::-1], order="C")
    by_y = sliding_window_view(mirrored, TILE_NODES, axis=3).transpose(0, 3, 1, 2, 4)
    north, south = by_y[:, radius:], by_y[:, radius::-1]
    for far in range(radius + 1):
        rows, near = out[far * (far + 1) // 2 :][: far + 1], slice(far + 1)
        np.add(north[far, near], south[far, near], out=rows)
        rows += north[near, far]
        rows += south[near, far]


def folded_stencils(stencils: Sequence[Singles]) -> Singles:
    """From stencils (laws, x, y, curves' levels) to the rows that go with `folded_sources`."""
    parts = []
    for stencil in stencils:
        radius = stencil.shape[1] // 2
        far, near = np.tril_indices(radius + 1)
        # On an axis or a diagonal, the eight directions meet the same nodes more than once.
        times = np.prod(np.where([far == 0, near == 0, far == near], 2, 1), axis=0)
        rows = stencil[:, radius + far, radius + near] / times[:, None].astype(np.float32)
        parts.append(rows.swapaxes(0, 1).reshape(-1, stencil.shape[-1]))
    rows = np.concatenate(parts)
    return np.pad(rows, ((0, -len(rows) % _ROWS), (0, 0)))
