"""The cells of a grid as places: their outlines, and the events that they hold."""

import math
from dataclasses import dataclass

import numpy as np

from hazmap._mmax.gather import Indices
from hazmap._mmax.predictive.field import RateField
from hazmap._mmax.predictive.shares import Kernels, area_of, density, in_rings
from hazmap._places.crs import Pair, coordinate_system
from hazmap._places.grid import Grid
from hazmap._seismicity.sources import Floats
from hazmap._sphere import EARTH_RADIUS_KM, unit_vectors

# The field of so small a circle is the density of the rate.
POINT_KM = 1.0
# From so many sides away, an event's density at the centre stands for the cell to within 3 %.
_CLEAR_SIDES = 5
# A great circle follows a parallel closely over so many km.
_STRAIGHT_KM = 100.0


@dataclass(frozen=True)
class CellShapes:
    grid: Grid

    @property
    def clearance(self) -> float:
        """The km within which the shape of a cell matters."""
        return _CLEAR_SIDES * self._side

    @property
    def _side(self) -> float:
        size = max(abs(self.grid.transform.a), abs(self.grid.transform.e))
        return size * coordinate_system(self.grid.crs).metres / 1000

    def around(self, longitude: Floats, latitude: Floats, x: Floats, y: Floats) -> Pair:
        """Points in the cells that hold these, (cells, points). x and y run from 0 to 1."""
        row, column = np.divmod(self.grid.locate(longitude, latitude), self.grid.shape[1])
        width, _, west, _, height, north = self.grid.transform[:6]
        on_map = west + width * (column[:, None] + x), north + height * (row[:, None] + 1 - y)
        return coordinate_system(self.grid.crs).to_degrees(*on_map)

    def answers(self, field: RateField, longitude: Floats, latitude: Floats) -> Floats:
        """NaN for a cell that reaches off the Earth."""
        steps = math.ceil(self._side / _STRAIGHT_KM)
        x = np.interp(np.arange(4 * steps) / steps, range(5), [0, 1, 1, 0, 0])
        rings = unit_vectors(*self.around(longitude, latitude, x, np.roll(x, steps)))
        areas, centres = area_of(rings), unit_vectors(longitude, latitude)
        reach = self.clearance / EARTH_RADIUS_KM

        def shares(cells: Indices, kernels: Kernels) -> Floats:
            cosines = centres[cells] @ kernels.vectors.T
            found = areas[cells, None] * density(cosines, kernels.beta)
            cell, event = np.nonzero(2 - 2 * cosines + kernels.widths**2 < reach**2)
            found[cell, event] = in_rings(rings[cells[cell]], kernels.take(event))
            # A projection may be a mirror image, and its rings then run clockwise.
            return np.abs(found)

        sizes = np.abs(areas) / (np.pi * (POINT_KM / EARTH_RADIUS_KM) ** 2)
        return field.answers(longitude, latitude, shares, sizes)
