"""A value for each site, found again from the coordinates that a task is given."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hazmap._messages import HazmapError
from hazmap._places.sites import Sites

# A tenth of a micron.
_NUDGE_DEGREES = 1e-12


@dataclass(frozen=True, eq=False)
class SiteValues:
    """Sites at one point with different values are told apart by `latitude`, which is nudged."""

    latitude: NDArray[np.float64]
    points: NDArray[np.complex128]
    values: NDArray[np.float32]

    @classmethod
    def of(cls, sites: Sites, values: NDArray[np.float32]) -> "SiteValues":
        _, first, point = np.unique(
            _keys(sites.longitude, sites.latitude), return_index=True, return_inverse=True
        )
        rank = np.unique(values, return_inverse=True)[1]
        shared = np.isin(point, point[rank != rank[first][point]])
        nudge = np.where(shared, (rank + 1) * _NUDGE_DEGREES, 0)
        latitude = sites.latitude - np.copysign(nudge, sites.latitude)
        points, order = np.unique(_keys(sites.longitude, latitude), return_index=True)
        return cls(latitude, points, values[order])

    def __call__(
        self, longitude: NDArray[np.float64], latitude: NDArray[np.float64]
    ) -> NDArray[np.float32]:
        wanted = _keys(longitude, latitude)
        found = np.minimum(np.searchsorted(self.points, wanted), len(self.points) - 1)
        for point in wanted[self.points[found] != wanted]:
            raise HazmapError(
                f"There is no single site's value at {point.real:g}, {point.imag:g}. "
                "Give each site its own coordinates."
            )
        return self.values[found]


def _keys(longitude: NDArray[Any], latitude: NDArray[Any]) -> NDArray[np.complex128]:
    """Complex numbers sort by their real part and then by the other."""
    return longitude + 1j * latitude
