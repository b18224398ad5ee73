"""The rings and bearings around an epicentre at which shaking is tabulated."""

import functools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hazmap._seismicity.sources import Floats, NodalPlane

_RING_STEP = 0.08
_BEARING_STEPS = 16
# An average over strikes needs fewer bearings than a table that is read between them.
_ANY_STRIKE_NODES = 6
_FINE = np.linspace(0, 1, 2001)


def _ring_scale(km: Any) -> Any:
    """Rings widen with distance, but stay narrow enough to place the edge of a model's reach."""
    return np.log1p(km / 5) + km / 200


def _bearing(step: Floats) -> Floats:
    """Bearings crowd around the strike, where a long rupture makes a narrow ridge of shaking."""
    return np.pi / 2 * (0.25 * step + 0.75 * step**3)


@dataclass(frozen=True)
class PolarGrid:
    """Rings out to `extent` km, and bearings from the strike of a plane.

    A rupture is symmetric along its strike, so bearings run from −90° on the footwall to 90° on the
    hanging wall, and from 0° where it is vertical. `fineness` divides every step.
    """

    extent: float
    is_vertical: bool
    has_strike: bool
    fineness: int = 1

    @classmethod
    def around(cls, plane: NodalPlane, extent: float, fineness: int = 1) -> "PolarGrid":
        return cls(extent, plane.dip == 90, plane.strike is not None, fineness)

    @functools.cached_property
    def radii(self) -> Floats:
        step = _RING_STEP / self.fineness
        scale = step * np.arange(math.ceil(_ring_scale(self.extent) / step) + 1)
        km = 5 * np.expm1(_FINE * math.log1p((self.extent + 50) / 5))
        return np.interp(scale, _ring_scale(km), km)

    @functools.cached_property
    def bearings(self) -> Floats:
        if not self.has_strike:
            return _bearing(self._quadrature[0])
        steps = _BEARING_STEPS * self.fineness
        return _bearing(np.arange(0 if self.is_vertical else -steps, steps + 1) / steps)

    @functools.cached_property
    def bearing_weights(self) -> Floats:
        """The weights that average over every strike."""
        steps, weights = self._quadrature
        weights = weights * (0.25 + 2.25 * steps**2)
        return weights / weights.sum()

    @functools.cached_property
    def _quadrature(self) -> Floats:
        """Gauss's steps and weights, on each side of the strike."""
        # A lone source has no neighbours among which the error would even out.
        nodes, weights = np.polynomial.legendre.leggauss(_ANY_STRIKE_NODES * self.fineness**2)
        side = np.stack([(nodes + 1) / 2, weights])
        return side if self.is_vertical else np.hstack([side * [[-1], [1]], side])

    def interpolation(
        self, east: Floats, north: Floats, strike: float | None
    ) -> tuple[NDArray[np.intp], NDArray[np.float32]]:
        """Indices into a flattened table, and their weights, for sites at these offsets in km.

        With no strike, the table has one value a ring. Sites beyond the last ring get no weight.
        """
        distance = np.hypot(east, north)
        ring, outward = _between(distance, self.radii)
        inside = distance < self.radii[-1]
        index = np.stack([ring, ring + 1], axis=-1)
        weight = np.stack([1 - outward, outward], axis=-1) * inside[..., None]
        if strike is None:
            return index, weight.astype(np.float32)
        sin, cos = math.sin(math.radians(strike)), math.cos(math.radians(strike))
        bearing = np.arctan2(east * cos - north * sin, np.abs(east * sin + north * cos))
        sector, onward = _between(np.abs(bearing) if self.is_vertical else bearing, self.bearings)
        index = index * len(self.bearings) + sector[..., None]
        onward = onward[..., None]
        return (
            np.concatenate([index, index + 1], axis=-1),
            np.concatenate([weight * (1 - onward), weight * onward], axis=-1, dtype=np.float32),
        )


def _between(values: Floats, nodes: Floats) -> tuple[NDArray[np.intp], Floats]:
    position = np.interp(values, nodes, np.arange(len(nodes)))
    lower = np.minimum(position.astype(np.intp), len(nodes) - 2)
    return lower, position - lower
