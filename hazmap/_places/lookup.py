"""A value for each place, found again from its coordinates."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hazmap._messages import HazmapError
from hazmap._places.grid import Grid
from hazmap._places.sites import Sites

Degrees = NDArray[np.float64]
Values = NDArray[np.float32]


@dataclass(frozen=True, eq=False)
class CellValues:
    """The value of the cell that holds a point; NaN outside the grid."""

    grid: Grid
    values: Values

    def __call__(self, longitude: Degrees, latitude: Degrees) -> Values:
        cells = self.grid.locate(longitude, latitude)
        return np.where(cells < 0, np.nan, self.values[cells])


@dataclass(frozen=True, eq=False)
class SiteLookup:
    """`points` are sorted, as longitude + i × latitude. `rows` is −1 where their sites disagree."""

    values: Values
    points: NDArray[np.complex128]
    rows: NDArray[np.intp]

    @classmethod
    def of(cls, sites: Sites, values: Values) -> "SiteLookup":
        keys = sites.longitude + 1j * sites.latitude
        points, rows, point = np.unique(keys, return_index=True, return_inverse=True)
        rows[point[~np.isclose(values, values[rows][point], 0, 0, equal_nan=True)]] = -1
        return cls(values, points, rows)

    def __call__(self, longitude: Degrees, latitude: Degrees) -> Values:
        wanted = longitude + 1j * latitude
        found = np.minimum(np.searchsorted(self.points, wanted), len(self.points) - 1)
        for point in wanted[(self.points[found] != wanted) | (self.rows[found] < 0)]:
            raise HazmapError(
                f"There is no single site's value at {point.real:g}, {point.imag:g}. "
                "Give each site its own coordinates."
            )
        return self.values[self.rows[found]]
