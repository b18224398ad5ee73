"""Cubic Lagrange interpolation on a lattice, and its transpose, which shares out a rate."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hazmap._seismicity.sources import Floats


def cubic_weights(t: Any) -> tuple[Any, Any, Any, Any]:
    """For the nodes −1, 0, 1 and 2, at t from 0 to 1; in NumPy or JAX."""
    inner, outer = t * (t - 1) / 6, (t + 1) * (t - 2) / 2
    return -inner * (t - 2), outer * (t - 1), -outer * t, inner * (t + 1)


def node_weight(offset: ArrayLike) -> Floats:
    """A node's weight at a point `offset` cells from it."""
    d = np.minimum(np.abs(offset), 2.0)
    return (d - 1) * (d - 2) * np.where(d < 1, (d + 1) / 2, (3 - d) / 6)


def cumulative_weight(offset: ArrayLike) -> Floats:
    """The integral of `node_weight` up to `offset`."""
    d = np.minimum(np.abs(offset), 2.0)
    inner = d * (1 + d * (-1 / 4 + d * (-1 / 3 + d / 8)))
    outer = 1 / 2 + (d - 2) ** 2 * (2 - (d - 2) ** 2) / 24
    return 0.5 + np.sign(offset) * np.where(d < 1, inner, outer)


def interpolation_matrix(positions: ArrayLike, nodes: ArrayLike) -> Floats:
    """Of shape (positions, nodes); both are in cells."""
    return node_weight(np.subtract.outer(positions, nodes))
