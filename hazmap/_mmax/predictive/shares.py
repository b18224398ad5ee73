"""The share of each event's spread rate that falls in a circle or a polygon.

The kernel (1 + r²/h²)⁻², with r the chord, is proportional to (1 − β cos θ)⁻² on the sphere. Its
integrals have closed forms, which on a plane become the usual ones.
"""

from typing import Any, NamedTuple

import numpy as np

from hazmap._seismicity.sources import Floats
from hazmap._sphere import EARTH_RADIUS_KM


class Kernels(NamedTuple):
    """`vectors` are the epicentres, and `widths` are h in radians."""

    vectors: Floats
    widths: Floats

    @property
    def beta(self) -> Floats:
        return 1 / (1 + self.widths**2 / 2)

    def take(self, rows: Any) -> "Kernels":
        return Kernels(self.vectors[rows], self.widths[rows])


def in_circles(centres: Floats, km: float, kernels: Kernels) -> Floats:
    """Shape (circles, kernels)."""
    angle, beta = min(km / EARTH_RADIUS_KM, np.pi - 1e-3), kernels.beta
    scale = 1 / (np.sqrt(1 - beta**2) * np.sin(angle))
    depth = centres @ (kernels.vectors.T * (beta * scale))
    depth -= np.cos(angle) * scale
    # ½ (1 + t/√(1 + t²)), in a form that keeps its digits far outside the circle.
    root = depth * depth
    root += 1
    np.sqrt(root, out=root)
    np.subtract(root, depth, out=depth)
    depth *= root
    return np.divide(0.5, depth, out=depth)


def density(cosines: Floats, beta: Floats) -> Floats:
    """The share in one steradian, at these cosines of the distance."""
    return (1 - beta**2) / (4 * np.pi * (1 - beta * cosines) ** 2)


def area_of(rings: Floats) -> Floats:
    """In steradians, of rings (..., corners, 3) that run anticlockwise; negative for a hole."""
    first, following = rings[..., :1, :], np.roll(rings, -1, axis=-2)
    volume = (np.cross(rings - first, following - first) * first).sum(axis=-1)
    cosines = 1 + (first * (rings + following) + rings * following).sum(axis=-1)
    return 2 * np.arctan2(volume, cosines).sum(axis=-1)


def in_rings(rings: Floats, kernels: Kernels) -> Floats:
    """The integral along the sides, which are great circles.

    One ring (corners, 3) serves all the kernels, or each has its own: (kernels, corners, 3).
    """
    following = np.roll(rings, -1, axis=-2)
    normal, middle = np.cross(rings, following - rings), rings + following
    chord, across = (np.linalg.norm(each, axis=-1) for each in (following - rings, middle))
    quarter = chord / (2 + across)  # The tangent of a quarter of the side.

    def toward(directions: Floats) -> Floats:
        unit = directions / np.maximum(np.linalg.norm(directions, axis=-1, keepdims=True), 1e-300)
        return np.einsum("...si,...i->...s", unit, kernels.vectors * kernels.beta[:, None])

    aside, along = toward(normal), toward(middle)
    root = np.sqrt(1 - kernels.beta[:, None] ** 2 + aside**2)
    turn = np.arctan2(2 * quarter * root, 1 - along - (1 + along) * quarter**2)
    return (area_of(rings) + (2 * aside / root * turn).sum(axis=-1)) / (4 * np.pi)
