"""A pyramid of square lattices on a chart, each twice as coarse as the one below.

Shaking changes quickly near a source and slowly far from it. So the sum over sources is cut into
bands of distance, and each band is a convolution on the coarsest lattice that resolves it.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from hazmap._hazard.charts import MapSquare
from hazmap._hazard.tables import Earthquakes, Singles
from hazmap._seismicity.sources import Floats

TILE_CELLS = 32
# Interpolation reaches this many nodes past a tile's edge.
MARGIN = 2
TILE_NODES = TILE_CELLS + 1 + 2 * MARGIN
# Few sizes of stencil mean few kernels to compile.
_RADII = (9, 13, 17, 21, 27, 35, 45, 60, 80)


class Band(NamedTuple):
    """A level's own band of distance or, if `is_inner`, all the distances inside that band."""

    level: int
    is_inner: bool = False


@dataclass(frozen=True)
class Pyramid:
    """
    Attributes:
        finest: the spacing of level 0, in km.
        top: the coarsest level.
        chart_size: in km.
        taper: between these distances, in cells, a level hands over to the next.
    """

    finest: float
    top: int
    chart_size: float
    taper: tuple[float, float]

    def spacing(self, level: int) -> float:
        return self.finest * 2**level

    def share_within(self, level: int, km: Floats) -> Floats:
        """The share of the shaking at each distance that the levels up to this one carry."""
        if level < 0 or level == self.top:
            return np.full(np.shape(km), float(level >= 0))
        start, end = self.taper
        t = np.clip((km / self.spacing(level) - start) / (end - start), 0, 1)
        return 1 - t**3 * (10 + t * (6 * t - 15))

    def radius(self, band: Band, extent: float) -> int:
        """Half the width of the band's stencil, in nodes."""
        is_last = band == Band(self.top)
        cells = extent / self.spacing(band.level) + 1 if is_last else self.taper[1]
        return next((radius for radius in _RADII if radius >= cells), math.ceil(cells))

    def nodes(self, band: Band, extent: float) -> range:
        """The nodes along either axis whose sources the chart's tiles feel in this band."""
        tiles = math.ceil(self.chart_size / (TILE_CELLS * self.spacing(band.level)))
        border = MARGIN + self.radius(band, extent)
        return range(-border, tiles * TILE_CELLS + border + 1)


class Deposit(Protocol):
    """Sources of one kind of rupture, which can be shared out among a pyramid's nodes."""

    @property
    def earthquakes(self) -> Earthquakes: ...

    def fields(self, chart: MapSquare, pyramid: Pyramid, extent: float) -> dict[Band, Singles]:
        """How much of each magnitude law falls to each of `pyramid.nodes`: (laws, x, y).

        A band with no sources may be left out.
        """
