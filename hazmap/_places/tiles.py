"""Points put in an order in which neighbours follow each other, and cut into tiles."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def hilbert_order(x: NDArray[Any], y: NDArray[Any], bits: int) -> NDArray[np.intp]:
    """The order of points along a Hilbert curve; x and y are whole numbers under 2**bits."""
    x, y = x.astype(np.int64), y.astype(np.int64)
    position = np.zeros_like(x)
    for bit in reversed(range(bits)):
        right, up = (x >> bit) & 1, (y >> bit) & 1
        position = 4 * position + ((3 * right) ^ up)
        mirror = -(right & (1 - up))
        x, y = np.where(up, x, y ^ mirror), np.where(up, y, x ^ mirror)
    return np.argsort(position, kind="stable")


def padded(array: NDArray[Any], multiple: int) -> NDArray[Any]:
    """The array with its last row repeated until its length is a multiple of `multiple`."""
    missing = -len(array) % multiple
    return np.concatenate([array, np.repeat(array[-1:], missing, axis=0)]) if missing else array


def power_of_two(at_least: int) -> int:
    """The smallest power of two that is `at_least` this; padding to it keeps shapes few."""
    return 1 << max(int(at_least) - 1, 0).bit_length()


def enclosing_balls(tiles: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """The centre and radius of a ball around each tile of unit vectors, (tiles, points, 3).

    Both are in the space of the vectors, so the triangle inequality bounds any chord to a tile.
    """
    along = np.ascontiguousarray(tiles.transpose(2, 0, 1))
    centres = (along.min(axis=2) + along.max(axis=2)) / 2
    radii = np.sqrt(np.square(along - centres[..., None]).sum(axis=0).max(axis=1))
    return centres.T, radii
