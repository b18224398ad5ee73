"""What a map shows: its edges, its coordinate system and the way there from degrees."""

import functools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hazmap._output.coastlines import Box

Floats = NDArray[np.float64]

# A map's short side over its long one.
_NARROWEST = 0.3


@dataclass(frozen=True)
class View:
    """`bounds` are W, S, E, N in the units of `crs`; with no `crs`, in degrees with E > W."""

    bounds: Box
    crs: str | None = None

    @classmethod
    def of(cls, bounds: Any, crs: Any = None) -> "View":
        """Takes W > E across 180°, and a `crs` in degrees for none."""
        west, south, east, north = map(float, bounds)
        if crs is not None and str(crs).upper() != "EPSG:4326":
            from pyproj import CRS

            if not CRS(crs).is_geographic:
                return cls((west, south, east, north), str(crs))
        return cls((west, south, east + 360 if east <= west else east, north))

    @property
    def aspect(self) -> float:
        """How much longer a unit of y is drawn than a unit of x."""
        _, south, _, north = self.bounds
        if self.crs or north - south > 100:
            return 1.0
        return 1 / math.cos(math.radians(min(abs(south + north) / 2, 80)))

    @property
    def proportion(self) -> float:
        """Height over width, as drawn."""
        west, south, east, north = self.bounds
        return self.aspect * (north - south) / (east - west)

    def with_surroundings(self) -> "View":
        """The same, but a narrow strip gets surroundings, and so room for ticks and a scale."""
        west, south, east, north = self.bounds
        wider = max(self.proportion * _NARROWEST - 1, 0) * (east - west) / 2
        taller = max(_NARROWEST / self.proportion - 1, 0) * (north - south) / 2
        lowest, highest = (-math.inf, math.inf) if self.crs else (-90, 90)
        south, north = max(south - taller, lowest), min(north + taller, highest)
        return View((west - wider, south, east + wider, north), self.crs)

    def project(self, longitude: ArrayLike, latitude: ArrayLike) -> tuple[Floats, Floats]:
        """Degrees as the map's x and y; NaN where the projection has no such point."""
        lon, lat = np.asarray(longitude, np.float64), np.asarray(latitude, np.float64)
        if self.crs is None:
            middle = (self.bounds[0] + self.bounds[2]) / 2
            return lon - 360 * np.round((lon - middle) / 360), lat
        return _finite(*_transformer(self.crs).transform(lon, lat))

    def in_degrees(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """The inverse of `project` on a projected map; NaN off the Earth."""
        lon, lat = _finite(*_transformer(self.crs).transform(x, y, direction="INVERSE"))
        back_x, back_y = self.project(lon, lat)
        real = np.hypot(back_x - x, back_y - y) < (self.bounds[2] - self.bounds[0]) / 100
        return np.where(real, lon, np.nan), np.where(real, lat, np.nan)

    def holds(self, x: Floats, y: Floats) -> NDArray[np.bool_]:
        west, south, east, north = self.bounds
        return (x >= west) & (x <= east) & (y >= south) & (y <= north)

    @functools.cached_property
    def box(self) -> Box:
        """A box in degrees that holds all that the map shows, with a margin."""
        west, south, east, north = self.bounds
        if self.crs:
            x, y = np.meshgrid(np.linspace(west, east, 41), np.linspace(south, north, 41))
            lon, lat = self.in_degrees(x.ravel(), y.ravel())
            if np.isnan(lon).all():
                return (-180.0, -90.0, 180.0, 90.0)
            west, south, east, north = extent(lon[np.isfinite(lon)], lat[np.isfinite(lon)])
            poles = self.holds(*self.project([0, 0], [-90, 90]))
            if poles.any() or east - west > 300 or np.isnan(lon).any():
                # End at the far side of the projection, where it tears.
                centre = float(np.nan_to_num(self.in_degrees(x[20, 20:21], y[20, 20:21])[0][0]))
                south, north = -90 if poles[0] else south - 5, 90 if poles[1] else north + 5
                return (centre - 179.999, max(south, -90), centre + 179.999, min(north, 90))
        margin = 0.05 * max(east - west, north - south)
        return (west - margin, max(south - margin, -90), east + margin, min(north + margin, 90))


def extent(longitude: ArrayLike, latitude: ArrayLike) -> Box:
    """The narrowest box round some points. Its east passes 180° if that makes it narrower."""
    around = np.unique((np.asarray(longitude, np.float64) + 180) % 360 - 180)
    gaps = np.diff(around, append=around[0] + 360)
    widest = int(gaps.argmax())
    west = float(around[(widest + 1) % len(around)])
    lat = np.asarray(latitude)
    return (west, float(lat.min()), west + 360 - float(gaps[widest]), float(lat.max()))


def bounds_around(longitude: ArrayLike, latitude: ArrayLike, margin: float = 0.5) -> Box:
    """Bounds for a well-shaped map of some points, at least `margin` degrees beyond them."""
    west, south, east, north = extent(longitude, latitude)
    squeeze = math.cos(math.radians(min(abs(south + north) / 2, 80)))
    width, height = (east - west) * squeeze, north - south
    margin = max(margin, 0.06 * max(width, height))
    wider = (margin + max(0.9 * height - width, 0) / 2) / squeeze
    taller = margin + max(0.5 * width - height, 0) / 2
    west, east = west - wider, east + wider
    if east - west > 320:
        west, east = -180.0, 180.0
    return (west, max(south - taller, -90), east, min(north + taller, 90))


@functools.cache
def _transformer(crs: str) -> Any:
    from pyproj import Transformer

    return Transformer.from_crs("EPSG:4326", crs, always_xy=True)


def _finite(x: ArrayLike, y: ArrayLike) -> tuple[Floats, Floats]:
    real = np.isfinite(x) & np.isfinite(y)
    return np.where(real, x, np.nan), np.where(real, y, np.nan)
