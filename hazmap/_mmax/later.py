"""The largest later earthquake at each place, which tests a forecast of magnitudes."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hazmap._catalog.catalog import Catalog
from hazmap._columns import Column
from hazmap._mmax.gather import Cells, Circles, Group, Indices, listed
from hazmap._mmax.mainshocks import Floats
from hazmap._places.block import SiteBlock
from hazmap._places.grid import Grid
from hazmap._places.zones import Zones
from hazmap._sphere import km_to_chord, unit_vectors

LATER = Column(
    "mag_later", "Largest later magnitude", "magnitude", quantity="magnitude", statistic="data"
)
EVENT = Column("event", "Row of the later event that gives it", kind="count", statistic="data")


@dataclass(frozen=True, eq=False)
class LargestLater:
    """The engine's task. `rows` sort the later events, the largest first."""

    rows: Indices
    magnitudes: Floats
    reach: Circles | Cells | None

    @classmethod
    def of(cls, later: Catalog, reach: float | Grid | None) -> "LargestLater":
        """`reach` is the circles' radius in km, the grid of the cells, or None for zones."""
        rows = np.argsort(-later.magnitude, kind="stable")
        epicentres, places = (later.longitude[rows], later.latitude[rows]), None
        if isinstance(reach, Grid):
            return cls(rows, later.magnitude[rows], Cells.holding(reach.locate(*epicentres), reach))
        if reach is not None:
            places = Circles(unit_vectors(*epicentres), float(km_to_chord(reach)))
        return cls(rows, later.magnitude[rows], places)

    @property
    def columns(self) -> tuple[Column, ...]:
        return LATER, EVENT

    def __call__(self, sites: SiteBlock, budget: int) -> dict[str, NDArray[np.float32]]:
        assert self.reach is not None
        return self._largest(self.reach.groups(sites.longitude, sites.latitude), len(sites))

    def in_zones(self, later: Catalog, zones: Zones) -> dict[str, NDArray[np.float32]]:
        members = zones.members(later.longitude[self.rows], later.latitude[self.rows])
        return self._largest(listed(members), len(zones))

    def _largest(self, groups: Iterable[Group], size: int) -> dict[str, NDArray[np.float32]]:
        largest, row = np.full((2, size), np.nan, np.float32)
        for group in groups:
            held = np.asarray(group.holds.any(axis=1))[group.rows]
            first = group.events[group.holds.argmax(axis=1)][group.rows[held]]
            largest[group.places[held]] = self.magnitudes[first]
            row[group.places[held]] = self.rows[first]
        return {LATER.name: largest, EVENT.name: row}
