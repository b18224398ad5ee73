"""The globe as a fixed atlas of flat charts, so that no value depends on a map's bounds."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hazmap._seismicity.sources import Floats
from hazmap._sphere import EARTH_RADIUS_KM, unit_vectors

# A patch of the globe is no square, and must fit into one.
_FILL = 0.9


@dataclass(frozen=True)
class MapSquare:
    """A square of `size` km in Lambert's azimuthal equal-area projection around its centre.

    x runs east and y north, from 0 to `size`.
    """

    longitude: float
    latitude: float
    size: float

    @property
    def _axes(self) -> Floats:
        lon, lat = self.longitude, self.latitude
        return unit_vectors([lon + 90, lon, lon], [0, lat + 90, lat])

    def project(self, vectors: Floats) -> tuple[Floats, Floats]:
        east, north, up = self._axes @ vectors.T
        scale = EARTH_RADIUS_KM * np.sqrt(2 / np.maximum(1 + up, 1e-12))
        return east * scale + self.size / 2, north * scale + self.size / 2

    def vectors(self, x: Floats, y: Floats) -> Floats:
        """The inverse of `project`."""
        east, north = (x - self.size / 2) / EARTH_RADIUS_KM, (y - self.size / 2) / EARTH_RADIUS_KM
        squared = east**2 + north**2
        scale = np.sqrt(np.maximum(1 - squared / 4, 0))
        return np.stack([east * scale, north * scale, 1 - squared / 2], axis=-1) @ self._axes

    def chord_km(self, vectors: Floats) -> Floats:
        """The straight distance from the centre, which is also the distance on the chart."""
        return EARTH_RADIUS_KM * np.sqrt(np.maximum(2 - 2 * (vectors @ self._axes[2]), 0))


def charts_of(
    longitude: Floats, latitude: Floats, size: float
) -> Iterator[tuple[MapSquare, NDArray[np.intp]]]:
    """The charts that hold these points, each with the indices of its points."""
    bands = math.ceil(math.pi * EARTH_RADIUS_KM / (_FILL * size))
    height = 180 / bands
    edges = np.cos(np.radians(np.linspace(-90, 90, bands + 1)))
    girth = 2 * math.pi * EARTH_RADIUS_KM * np.maximum(edges[:-1], edges[1:])
    sectors = np.ceil(girth / (_FILL * size)).astype(np.intp)
    band = np.minimum(((latitude + 90) / height).astype(np.intp), bands - 1)
    turns = (longitude + 180) / 360
    sector = ((turns - np.floor(turns)) * sectors[band]).astype(np.intp) % sectors[band]
    for key, rows in grouped(sector * bands + band):
        column, row = divmod(key, bands)
        centre = (column + 0.5) * 360 / int(sectors[row]) - 180, (row + 0.5) * height - 90
        yield MapSquare(*centre, size), rows


def grouped(keys: NDArray[np.intp]) -> Iterator[tuple[int, NDArray[np.intp]]]:
    """Each distinct key, with the indices at which it stands."""
    if len(keys) and keys.min() == keys.max():
        yield int(keys[0]), np.arange(len(keys))
    elif len(keys):
        order = np.argsort(keys, kind="stable")
        for rows in np.split(order, np.flatnonzero(np.diff(keys[order])) + 1):
            yield int(keys[rows[0]]), rows
