"""Distances on the sphere, on the host and in float64."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

EARTH_RADIUS_KM = 6371.0
# No earthquake lies above the highest mountain or far below the deepest slab.
HIGHEST_KM, DEEPEST_KM = -9.0, 800.0


def unit_vectors(longitude: ArrayLike, latitude: ArrayLike) -> NDArray[np.float64]:
    """Points in degrees as unit vectors, shape (..., 3)."""
    lon = np.radians(np.asarray(longitude, dtype=np.float64))
    lat = np.radians(np.asarray(latitude, dtype=np.float64))
    across = np.cos(lat)
    return np.stack([across * np.cos(lon), across * np.sin(lon), np.sin(lat)], axis=-1)


def chord_to_km(chord: ArrayLike) -> NDArray[np.float64]:
    """The great-circle distance between unit vectors that lie `chord` apart."""
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(np.asarray(chord, np.float64) / 2, 1))


def km_to_chord(distance: ArrayLike) -> NDArray[np.float64]:
    """The inverse of `chord_to_km`."""
    half_angle = np.asarray(distance, np.float64) / (2 * EARTH_RADIUS_KM)
    return 2 * np.sin(np.minimum(half_angle, np.pi / 2))


def distance_km(
    lon1: ArrayLike, lat1: ArrayLike, lon2: ArrayLike, lat2: ArrayLike
) -> NDArray[np.float64]:
    """The great-circle distance between points in degrees; the arguments broadcast."""
    return chord_to_km(np.linalg.norm(unit_vectors(lon1, lat1) - unit_vectors(lon2, lat2), axis=-1))


def wrap_longitude(longitude: ArrayLike) -> NDArray[np.float64]:
    """Longitudes brought into −180 to 180; those already there keep their exact value."""
    values = np.asarray(longitude, dtype=np.float64)
    return np.where(np.abs(values) <= 180, values, (values + 180) % 360 - 180)


def offsets_km(
    longitude: float, latitude: float, vectors: NDArray[np.float64]
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """How far east and north of a point unit vectors lie, true in distance and azimuth."""
    axes = unit_vectors([longitude + 90, longitude, longitude], [0, latitude + 90, latitude])
    east, north, up = axes @ vectors.T
    azimuth = np.arctan2(east, north)
    distance = EARTH_RADIUS_KM * np.arctan2(np.hypot(east, north), up)
    return distance * np.sin(azimuth), distance * np.cos(azimuth)


def degrees_of(vectors: NDArray[np.float64]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The longitudes and latitudes of vectors, shape (..., 3)."""
    x, y, z = np.moveaxis(vectors, -1, 0)
    return np.degrees(np.arctan2(y, x)), np.degrees(np.arctan2(z, np.hypot(x, y)))
