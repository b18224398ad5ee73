"""The sum over a few point sources, one by one. It resolves each rupture better than a lattice."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from hazmap._hazard.charts import grouped
from hazmap._hazard.memo import Memo
from hazmap._hazard.shaking import Shaking
from hazmap._hazard.tables import Earthquakes, ExceedanceTable, Request, Singles
from hazmap._seismicity.sources import Floats, PointSources
from hazmap._sphere import offsets_km, unit_vectors

_FINENESS = 3


@dataclass(frozen=True, eq=False)
class PointSum:
    points: PointSources
    shaking: Shaking
    _tables: Memo = field(default_factory=lambda: Memo(300))

    @property
    def _earthquakes(self) -> Earthquakes:
        return Earthquakes(self.points.ruptures, self.points.magnitudes, self.points.rates)

    def add_to(
        self,
        rates: Singles,
        longitude: Floats,
        latitude: Floats,
        soils: Sequence[float],
        soil: NDArray[np.intp],
        requests: Sequence[Request],
    ) -> None:
        """As `LatticeSum.add_to`."""
        sites, extent = unit_vectors(longitude, latitude), self._earthquakes.extent(self.shaking)
        for point, epicentre in enumerate(
            zip(self.points.longitude, self.points.latitude, strict=True)
        ):
            east, north = offsets_km(*epicentre, sites)
            near = np.flatnonzero(np.hypot(east, north) < extent)
            for index, chosen in grouped(soil[near]):
                rows = near[chosen]
                for curve, request in zip(rates, requests, strict=True):
                    for grid, strike, table in self._tables_of(request, soils[index]):
                        nodes, weights = grid.interpolation(east[rows], north[rows], strike)
                        curve[rows] += np.einsum("pn,pnl->pl", weights, table[nodes, point])

    def _tables_of(self, request: Request, vs30: float) -> list[ExceedanceTable]:
        return self._tables.get(
            (request, vs30),
            lambda: self._earthquakes.tables(self.shaking, request, vs30, _FINENESS),
        )
