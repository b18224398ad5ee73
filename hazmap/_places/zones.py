"""Polygons, each of which takes the events inside it."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hazmap._io.source import Source
from hazmap._messages import counted
from hazmap._places.crs import Pair, coordinate_system
from hazmap._places.grid import Grid, grid_of
from hazmap._places.layout import layout_around
from hazmap._sphere import wrap_longitude

if TYPE_CHECKING:
    import geopandas as gpd
    import pandas as pd

Indices = NDArray[np.intp]

# About 10 cm: wider than the rounding of a shared edge, finer than any epicentre.
_ON_EDGE = 1e-6


class Zones:
    """Zones in input order.

    Args:
        given: a vector file, an NRML source model, a GeoDataFrame or shapely polygons.
        cell, crs: those of the raster that the zones can be written as. `crs` is also taken
            for zones that name no coordinate system.
    """

    def __init__(self, given: Any, cell: Any = None, crs: Any = None) -> None:
        from hazmap._places.polygons import read_polygons

        self._system = coordinate_system(crs)
        self._polygons = read_polygons(given, "--zones", "zone", crs)
        self._cell = cell
        if cell is not None:
            self.raster_grid()  # A bad size is refused before the work.

    @property
    def geometry(self) -> "gpd.GeoSeries":
        """Valid polygons, in their own coordinate system."""
        return self._polygons.geometry

    @property
    def attributes(self) -> "pd.DataFrame":
        """Their own columns."""
        return self._polygons.features.attributes

    @property
    def names(self) -> tuple[str, ...]:
        return self._polygons.names

    @property
    def label(self) -> str:
        """Their file, as messages name it."""
        return self._polygons.features.label

    @property
    def sources(self) -> tuple[Source, ...]:
        return self._polygons.features.sources

    @property
    def settings(self) -> dict[str, Any]:
        name = self.sources[0].name if self.sources else counted(len(self), "polygon")
        return {"zones": name, **({} if self._cell is None else {"cell": float(self._cell)})}

    def fingerprint(self) -> str:
        return self._polygons.fingerprint()

    def in_degrees(self) -> NDArray[np.object_]:
        """The polygons in longitude and latitude. One that crosses 180° runs on past it."""
        return self._polygons.degrees

    def members(self, longitude: ArrayLike, latitude: ArrayLike) -> list[Indices]:
        """For each zone, the indices of its points, in rising order.

        A point counts in every zone that has it inside. Of the zones that have it on their edge,
        only the first gets it.
        """
        lon, lat = wrap_longitude(longitude).ravel(), np.asarray(latitude, np.float64).ravel()
        order = np.argsort(lat)
        lon, lat = lon[order], lat[order]
        claimed = np.zeros(len(order), bool)
        found = []
        for shape in self.in_degrees():
            inside, on_edge = _held(shape, lon, lat)
            mine = np.union1d(inside, on_edge[~claimed[on_edge]])
            claimed[on_edge] = True
            found.append(np.sort(order[mine]))
        return found

    def outlines(self) -> Pair:
        """Longitudes and latitudes along the edges."""
        return self._polygons.outlines()

    def raster_grid(self) -> Grid:
        """A grid that covers the zones."""
        return grid_of(layout_around(*self.outlines(), self._cell, self._system, "the zones"))

    def __len__(self) -> int:
        return len(self.names)

    def __repr__(self) -> str:
        return f"<{counted(len(self), 'zone')}>"


def _held(
    shape: Any, lon: NDArray[np.float64], lat: NDArray[np.float64]
) -> tuple[Indices, Indices]:
    """The points inside a shape, and those on its edge. `lat` is sorted."""
    import shapely

    west, south, east, north = np.add(shape.bounds, _ON_EDGE * np.array([-1, -1, 1, 1]))
    band = np.arange(*np.searchsorted(lat, [south, north]))
    x = lon[band] + np.array([[-360], [0], [360]])
    turn, column = np.nonzero((x >= west) & (x <= east))
    near, x = band[column], x[turn, column]
    edge = shape.boundary
    shapely.prepare([shape, edge])
    on_edge = shapely.dwithin(edge, shapely.points(x, lat[near]), _ON_EDGE)
    # A zone that circles the Earth meets itself at a seam, which is no edge.
    seam = np.bincount(column[on_edge], minlength=len(band))[column] > 1
    inside = seam | (~on_edge & shapely.contains_xy(shape, x, lat[near]))
    return near[inside], near[on_edge & ~seam]
