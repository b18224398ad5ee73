"""Point sources shared out among the sixteen nodes around each."""

from dataclasses import dataclass

import numpy as np

from hazmap._hazard.basis import few_laws
from hazmap._hazard.charts import MapSquare
from hazmap._hazard.cubic import cubic_weights
from hazmap._hazard.lattice import Band, Pyramid
from hazmap._hazard.tables import Earthquakes, Singles
from hazmap._seismicity.sources import Floats, PointSources
from hazmap._sphere import unit_vectors

_TOLERANCE = 5e-4


@dataclass(frozen=True, eq=False)
class PointDeposit:
    """`amounts`, of shape (points, laws), says how much of each law a point has."""

    earthquakes: Earthquakes
    vectors: Floats
    amounts: Floats

    @classmethod
    def of(cls, points: PointSources) -> "PointDeposit":
        amounts, laws = few_laws(points.rates, points.magnitudes, _TOLERANCE)
        vectors = unit_vectors(points.longitude, points.latitude)
        return cls(Earthquakes(points.ruptures, points.magnitudes, laws), vectors, amounts)

    def fields(self, chart: MapSquare, pyramid: Pyramid, extent: float) -> dict[Band, Singles]:
        from scipy.sparse import csr_array

        near = np.flatnonzero(chart.chord_km(self.vectors) < extent + chart.size)
        position = np.stack(chart.project(self.vectors[near]))
        fields = {}
        for band in map(Band, range(pyramid.top + 1)):
            nodes = pyramid.nodes(band, extent)
            side = len(nodes) + 6
            cells = position / pyramid.spacing(band.level) - nodes.start + 3
            felt = ((cells >= 1) & (cells < side - 2)).all(axis=0)
            if not felt.any():
                continue
            whole, part = np.divmod(cells[:, felt], 1)
            x, y = whole.astype(np.intp)[..., None] + np.arange(-1, 3)
            along_x, along_y = np.stack(cubic_weights(part), axis=-1)
            index = x[:, :, None] * side + y[:, None]
            weight = along_x[:, :, None] * along_y[:, None]
            starts = np.arange(0, index.size + 1, 16)
            shares = csr_array((weight.ravel(), index.ravel(), starts), (len(x), side * side))
            field = (shares.T @ self.amounts[near[felt]]).T.reshape(-1, side, side)
            fields[band] = field[:, 3:-3, 3:-3].astype(np.float32, order="C")
        return fields
