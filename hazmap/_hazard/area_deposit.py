"""Area sources shared out among a lattice's nodes, by Green's theorem along their outlines."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hazmap._hazard.charts import MapSquare
from hazmap._hazard.cubic import cumulative_weight
from hazmap._hazard.lattice import Band, Pyramid
from hazmap._hazard.tables import Earthquakes, Singles
from hazmap._seismicity.outlines import Outline
from hazmap._seismicity.sources import AreaSource, Floats, on_common_magnitudes

_PIECE_CELLS = 0.3
# An outline is pressed flat this far outside the nodes, which then do not feel the change.
_BORDER = 8


@dataclass(frozen=True, eq=False)
class AreaDeposit:
    """Area sources that share their kind of rupture. Each is a magnitude law of its own."""

    earthquakes: Earthquakes
    outlines: tuple[Outline, ...]

    @classmethod
    def of(cls, sources: Sequence[AreaSource]) -> "AreaDeposit":
        magnitudes, rates = on_common_magnitudes(sources)
        outlines = tuple(Outline.of(source.rings) for source in sources)
        return cls(Earthquakes(sources[0].ruptures, magnitudes, rates), outlines)

    def fields(self, chart: MapSquare, pyramid: Pyramid, extent: float) -> dict[Band, Singles]:
        fields: dict[Band, Singles] = {}
        for law, outline in enumerate(self.outlines):
            if chart.chord_km(outline.centre) > outline.radius_km + extent + chart.size:
                continue
            rings = [np.stack(chart.project(ring)) for ring in outline.rings]
            for band in map(Band, range(pyramid.top + 1)):
                nodes, spacing = pyramid.nodes(band, extent), pyramid.spacing(band.level)
                cells = _cells_inside([ring / spacing - nodes.start for ring in rings], len(nodes))
                if cells is not None:
                    shape = len(self.outlines), len(nodes), len(nodes)
                    field = fields.setdefault(band, np.zeros(shape, np.float32))
                    field[law] = cells * (spacing**2 / outline.area)
        return fields


def _cells_inside(rings: list[Floats], count: int) -> Floats | None:
    """The integral of each node's weight over a polygon; None if no node feels it.

    The rings have the shape (2, points), in cells from the first node.
    """
    corners = np.concatenate(rings, axis=1)
    if (corners.max(axis=1) < -2).any() or (corners.min(axis=1) > count + 1).any():
        return None
    pieces = [_pieces(np.clip(ring, -_BORDER, count + _BORDER)) for ring in rings]
    x, y_from, y_to = np.concatenate(pieces, axis=1)
    columns = np.floor(x)[:, None] + np.arange(-2, 4)
    rows = np.floor(np.minimum(y_from, y_to))[:, None] + np.arange(-1, 4)
    # A piece adds to every node west of it. Its steps are local, and a running sum does the rest.
    steps = -np.diff(cumulative_weight(x[:, None] - columns))
    rises = cumulative_weight(y_to[:, None] - rows) - cumulative_weight(y_from[:, None] - rows)
    pad = _BORDER + 4
    side = count + 2 * pad
    index = ((columns[:, :-1, None] + pad) * side + rows[:, None] + pad).astype(np.intp)
    total = np.bincount(index.ravel(), (steps[:, :, None] * rises[:, None]).ravel(), side * side)
    cells = np.cumsum(total.reshape(side, side)[::-1], axis=0)[::-1][pad:-pad, pad:-pad]
    return np.where(np.abs(cells) > 1e-12, cells, 0)


def _pieces(ring: Floats) -> Floats:
    """The ring in short pieces: the middle x, the first y and the last y of each."""
    x, y = np.concatenate([ring, ring[:, :1]], axis=1)
    # A level edge adds nothing, so it needs no cutting.
    length = np.where(np.diff(y) == 0, 0, np.hypot(np.diff(x), np.diff(y)))
    ends = np.concatenate([[0], np.cumsum(np.maximum(np.ceil(length / _PIECE_CELLS), 1))])
    along = np.arange(ends[-1] + 1)
    x, y = np.interp(along, ends, x), np.interp(along, ends, y)
    return np.stack([(x[:-1] + x[1:]) / 2, y[:-1], y[1:]])[:, np.diff(y) != 0]
