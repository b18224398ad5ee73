"""Polygons outside which a grid has no values."""

import threading
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from hazmap._io.source import Source
from hazmap._messages import HazmapError
from hazmap._places.identity import digest
from hazmap._places.layout import GridLayout
from hazmap._places.outline import mended, shifted
from hazmap._places.polygons import Polygons, read_polygons
from hazmap._sphere import wrap_longitude

# GEOS builds a prepared shape's index on first use, and not safely for threads.
_LOCK = threading.Lock()
_CELLS_AT_ONCE = 250_000


@dataclass(frozen=True)
class Clip:
    """`shape` is in degrees and covers its area at least once between −180 and 180."""

    shape: Any
    label: str
    sources: tuple[Source, ...]

    @classmethod
    def of(cls, polygons: Any, within: "Clip | None" = None) -> "Clip":
        """All the polygons together, and no more than `within` allows."""
        if not isinstance(polygons, Polygons):
            polygons = read_polygons(polygons, "--clip", "clip")
        shape = shapely.union_all(polygons.degrees)
        west, _, east, _ = shape.bounds
        turns = [turn for turn, past in ((360, west <= -180), (-360, east >= 180)) if past]
        if turns:
            shape = shapely.union_all([shape, *(shifted(shape, turn) for turn in turns)])
        sources = polygons.features.sources
        label = sources[0].name if sources else "polygons"
        if within is None:
            return cls(shape, label, sources)
        both = mended(shape.intersection(within.shape))
        return cls(both, f"{within.label} and {label}", within.sources + sources)

    def holds(self, longitude: NDArray[np.float64], latitude: NDArray[np.float64]) -> Any:
        """True for each point inside or on an edge; False for NaN."""
        with _LOCK:
            shapely.prepare(self.shape)
            return shapely.intersects_xy(self.shape, wrap_longitude(longitude), latitude)

    def check_meets(self, layout: GridLayout) -> None:
        """Refuse a clip that leaves the grid no cell."""
        x = layout.x(np.arange(layout.columns))
        # Each pass takes rows from all over the grid, so the first one nearly always decides.
        passes = min(layout.rows, layout.rows * layout.columns // _CELLS_AT_ONCE + 1)
        for first in range(passes):
            y = layout.y(np.arange(first, layout.rows, passes))
            if self.holds(*layout.system.to_degrees(*np.meshgrid(x, y))).any():
                return
        raise HazmapError(
            f"--clip: no cell of the grid ({layout}) has its centre inside {self.label}. "
            "Check that they overlap, or use a smaller --cell."
        )

    def fingerprint(self) -> str:
        return digest(shapely.to_wkb(self.shape))
