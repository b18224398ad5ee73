"""The outline of an area source on the sphere."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hazmap._seismicity.sources import Floats
from hazmap._sphere import EARTH_RADIUS_KM, chord_to_km, unit_vectors

_STEP_KM = 10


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
