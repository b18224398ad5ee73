"""The outline of an area source on the sphere."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hazmap._seismicity.sources import Floats
from hazmap._sphere import EARTH_RADIUS_KM, chord_to_km, unit_vectors

_STEP_KM, _SAMPLE_KM = 10, 100


@dataclass(frozen=True, eq=False)
class Outline:
    """Rings of unit vectors, close enough that straight lines join them on any chart.

    Attributes:
        centre, radius_km: of a circle around it.
        area: in km², less the holes.
    """

    rings: tuple[Floats, ...]
    centre: Floats
    radius_km: float
    area: float

    @classmethod
    def of(cls, rings: Sequence[Floats]) -> "Outline":
        """From `AreaSource.rings`."""
        dense = tuple(_along_great_circles(unit_vectors(*ring.T)) for ring in rings)
        points = np.concatenate(dense)
        centre = points.mean(axis=0) / np.linalg.norm(points.mean(axis=0))
        radius = chord_to_km(np.linalg.norm(points - centre, axis=1).max())
        return cls(dense, centre, float(radius), sum(_area(ring, centre) for ring in dense))

    def samples(self) -> Floats:
        """Points along the rings, and inside them about 100 km apart."""
        edge = np.concatenate(self.rings)
        steps = np.arange(1, self.radius_km // _SAMPLE_KM + 1) * _SAMPLE_KM / self.radius_km
        stride = _SAMPLE_KM // _STEP_KM
        drawn_in = self.centre + (1 - steps[:, None, None]) * (edge[::stride] - self.centre)
        points = drawn_in.reshape(-1, 3)
        points /= np.linalg.norm(points, axis=1, keepdims=True)
        return np.concatenate([edge, points[self.holds(points)]])

    def holds(self, points: Floats) -> NDArray[np.bool_]:
        """Whether each unit vector is inside."""
        import shapely

        first = np.cross(self.centre, np.eye(3)[np.abs(self.centre).argmin()])
        axes = np.stack([first, np.cross(self.centre, first)], axis=1)
        rings = [shapely.contains_xy(shapely.Polygon(r @ axes), points @ axes) for r in self.rings]
        return np.logical_xor.reduce(rings) & (points @ self.centre > 0)


def _along_great_circles(corners: Floats) -> Floats:
    closed = np.concatenate([corners, corners[:1]])
    length = chord_to_km(np.linalg.norm(np.diff(closed, axis=0), axis=1))
    ends = np.concatenate([[0], np.cumsum(np.maximum(np.ceil(length / _STEP_KM), 1))])
    points = np.stack([np.interp(np.arange(ends[-1]), ends, axis) for axis in closed.T], axis=-1)
    return points / np.linalg.norm(points, axis=1, keepdims=True)


def _area(ring: Floats, centre: Floats) -> float:
    """The signed areas of the triangles from the centre to each side, summed."""
    following = np.roll(ring, -1, axis=0)
    volume = np.cross(ring - centre, following - centre) @ centre
    cosines = 1 + ring @ centre + following @ centre + (ring * following).sum(axis=1)
    return float(2 * np.arctan2(volume, cosines).sum() * EARTH_RADIUS_KM**2)
