"""Which estimates of M_max a known earthquake contradicts, and which no fault could reach."""

from dataclasses import dataclass

import numpy as np

from hazmap._catalog.prepare import Events
from hazmap._mmax import columns
from hazmap._mmax.estimate import Values
from hazmap._mmax.gather import Cells
from hazmap._mmax.mainshocks import Floats
from hazmap._places.grid import Grid
from hazmap._places.zones import Zones
from hazmap._seismicity.upper_bound import largest_near
from hazmap._sphere import unit_vectors

# The estimates are in float32.
_ROUNDING = 1e-5


@dataclass(frozen=True, eq=False)
class Flags:
    """It holds the aftershocks, which `m_known` leaves out: one may lie far from its mainshock."""

    methods: tuple[str, ...]
    longitude: Floats
    latitude: Floats
    magnitude: Floats

    @classmethod
    def of(cls, events: Events, methods: tuple[str, ...]) -> "Flags":
        others = events.catalog[~events.mainshock]
        return cls(methods, others.longitude, others.latitude, others.magnitude)

    def in_zones(self, values: Values, zones: Zones | None) -> Values:
        held = [slice(None)] if zones is None else zones.members(self.longitude, self.latitude)
        largest = np.array([self.magnitude[rows].max(initial=-np.inf) for rows in held])
        return self._flags(values, largest)

    def at_points(
        self, values: Values, longitude: Floats, latitude: Floats, reach: float | Grid
    ) -> Values:
        """`reach` is the circles' radius in km, or the grid of the cells."""
        lowest = np.fmin.reduce([values[columns.mmax_name(m)] for m in self.methods])
        points, largest = np.flatnonzero(np.isfinite(lowest)), np.full(len(lowest), -np.inf)
        rows = np.flatnonzero(self.magnitude > lowest[points].min(initial=np.inf))
        epicentres, magnitude = (self.longitude[rows], self.latitude[rows]), self.magnitude[rows]
        centres = longitude[points], latitude[points]
        if len(rows) and isinstance(reach, Grid):
            for group in Cells.holding(reach.locate(*epicentres), reach).groups(*centres):
                largest[points[group.places]] = magnitude[group.events].max()
        elif len(rows) and not isinstance(reach, Grid):
            vectors = unit_vectors(*centres), unit_vectors(*epicentres)
            largest[points] = largest_near(*vectors, magnitude, reach)
        return self._flags(values, largest)

    def _flags(self, values: Values, aftershock: Floats) -> Values:
        known, flags = np.fmax(values[columns.KNOWN.name], aftershock.astype(np.float32)), {}
        for method in self.methods:
            mmax = values[columns.mmax_name(method)]
            found = mmax < known - _ROUNDING, mmax > columns.IMPLAUSIBLE
            for column, holds in zip(columns.flag_columns(method), found, strict=True):
                flags[column.name] = 0 * mmax + holds
        return flags
