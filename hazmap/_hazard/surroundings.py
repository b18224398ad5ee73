"""The sources around one site, as yearly rates by ring, sector and magnitude."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hazmap._seismicity.outlines import Outline
from hazmap._seismicity.sources import (
    AreaSource,
    Floats,
    NodalPlane,
    PointSources,
    Ruptures,
    SeismicSource,
    on_common_magnitudes,
)
from hazmap._sphere import EARTH_RADIUS_KM, chord_to_km, offsets_km, unit_vectors

SECTORS = 72
_RING_STEP = 0.06
# Rays from the site that each sector has, and that cross even the smallest polygon.
_RAYS_TO_A_SECTOR, _FEWEST_RAYS = 5, 60
# Gauss's rule averages over the bearings of a quarter turn.
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)
_BEARINGS, _BEARING_WEIGHTS = np.pi / 4 * (_NODES + 1), _WEIGHTS / 2


def ring_edges(extent: float) -> Floats:
    """In km, from 0 to `extent`, evenly in ln(1 + r / 5 km)."""
    end = math.log1p(extent / 5)
    return 5 * np.expm1(np.linspace(0, end, math.ceil(end / _RING_STEP) + 1))


def ring_radii(edges: Floats) -> Floats:
    """The mean distance of each ring's area."""
    return 2 / 3 * np.diff(edges**3) / np.diff(edges**2)


def any_strike(plane: NodalPlane) -> tuple[Floats, Floats]:
    """Bearings from the strike, as a row, and their weights, as a column."""
    if plane.dip == 90:
        return _BEARINGS[None], _BEARING_WEIGHTS[:, None]
    return np.append(_BEARINGS, -_BEARINGS)[None], np.tile(_BEARING_WEIGHTS / 2, 2)[:, None]


@dataclass(frozen=True, eq=False)
class SpreadRates:
    """Epicentres that are spread by their kernels. Their ruptures have any strike."""

    ruptures: Ruptures
    magnitudes: Floats
    rates: Floats
    vectors: Floats
    widths: Floats

    @classmethod
    def of(cls, source: PointSources) -> "SpreadRates":
        assert source.widths is not None
        vectors = unit_vectors(source.longitude, source.latitude)
        return cls(source.ruptures, source.magnitudes, source.rates, vectors, source.widths)

    def around(self, longitude: float, latitude: float, edges: Floats) -> Floats:
        """Of shape (rings, 1, magnitudes)."""
        apart = self.vectors - unit_vectors(longitude, latitude)
        d2 = chord_to_km(np.sqrt(np.einsum("ij,ij->i", apart, apart))) ** 2
        h2, r2 = self.widths**2, edges[:, None] ** 2
        # A circle holds (1 + this) / 2 of a kernel.
        inside = r2 - (d2 + h2)
        inside /= np.sqrt(inside**2 + 4 * h2 * r2)
        return np.maximum(np.diff(inside @ self.rates, axis=0) / 2, 0)[:, None]


@dataclass(frozen=True, eq=False)
class AreaRates:
    """Area sources that share their kind of rupture. `rates` has a row for each."""

    ruptures: Ruptures
    outlines: tuple[Outline, ...]
    magnitudes: Floats
    rates: Floats

    @classmethod
    def of(cls, sources: Sequence[AreaSource]) -> "AreaRates":
        outlines = tuple(Outline.of(source.rings) for source in sources)
        return cls(sources[0].ruptures, outlines, *on_common_magnitudes(sources))

    def around(self, longitude: float, latitude: float, edges: Floats) -> Floats:
        """Of shape (rings, sectors clockwise from north, magnitudes)."""
        site = unit_vectors(longitude, latitude)
        shares = np.zeros((len(self.outlines), len(edges) - 1, SECTORS))
        for share, outline in zip(shares, self.outlines, strict=True):
            distance = float(chord_to_km(np.linalg.norm(outline.centre - site)))
            if distance < outline.radius_km + edges[-1]:
                share[:] = _shares(outline, longitude, latitude, edges, distance)
        return np.tensordot(shares, self.rates, (0, 0))


def by_kind(sources: Sequence[SeismicSource]) -> list[SpreadRates | AreaRates | PointSources]:
    """The sources, gathered so that each entry has one kind of rupture."""
    areas: dict[Ruptures, list[AreaSource]] = {}
    kinds: list[SpreadRates | AreaRates | PointSources] = []
    for source in sources:
        if isinstance(source, AreaSource):
            areas.setdefault(source.ruptures, []).append(source)
        else:
            kinds.append(source if source.widths is None else SpreadRates.of(source))
    return [*kinds, *map(AreaRates.of, areas.values())]


def _cap_area(km: Floats) -> Floats:
    return 4 * np.pi * (EARTH_RADIUS_KM * np.sin(km / (2 * EARTH_RADIUS_KM))) ** 2


def _shares(
    outline: Outline, longitude: float, latitude: float, edges: Floats, distance: float
) -> Floats:
    """The polygon's share in each ring and sector, from where rays leave and enter it."""
    wanted = _FEWEST_RAYS * np.pi * distance / outline.radius_km
    to_a_sector = max(_RAYS_TO_A_SECTOR, math.ceil(wanted / SECTORS))
    rays = SECTORS * to_a_sector
    crossings = [_crossings(*offsets_km(longitude, latitude, r), rays) for r in outline.rings]
    ray, km, sign = np.concatenate(crossings, axis=1)
    sector = ray.astype(np.intp) // to_a_sector
    # A ray is inside from the site to where it leaves, less the stretch to where it enters.
    caps, reached = _cap_area(edges), _cap_area(km)
    ring = np.searchsorted(caps, reached, "right") - 1
    cell, size = ring * SECTORS + sector, len(edges) * SECTORS
    ends = np.bincount(cell, sign, size).reshape(-1, SECTORS)
    parts = np.bincount(cell, sign * (reached - caps[ring]), size).reshape(-1, SECTORS)
    passing = ends[::-1].cumsum(axis=0)[::-1][1:]
    areas = passing * np.diff(caps)[:, None] + parts[:-1]
    return np.maximum(areas, 0) / max(float(sign @ reached), 1e-30)


def _crossings(east: Floats, north: Floats, rays: int) -> Floats:
    """For each side that a ray crosses: the ray, the distance, and 1 if it leaves or else −1."""
    step = 2 * np.pi / rays
    azimuth = np.unwrap(np.arctan2(np.append(east, east[0]), np.append(north, north[0])))
    next_ray = np.ceil(azimuth / step - 0.5).astype(np.intp)
    counts = np.abs(np.diff(next_ray))
    side = np.repeat(np.arange(len(east)), counts)
    ray = np.minimum(next_ray[:-1], next_ray[1:])[side]
    ray += np.arange(len(side)) - np.repeat(counts.cumsum() - counts, counts)
    x, y = east[side], north[side]
    dx, dy = np.roll(east, -1)[side] - x, np.roll(north, -1)[side] - y
    slant = np.sin((ray + 0.5) * step) * dy - np.cos((ray + 0.5) * step) * dx
    km = np.divide(x * dy - y * dx, slant, out=np.zeros(len(side)), where=slant != 0)
    return np.stack([ray % rays, np.abs(km), -np.sign(np.diff(next_ray))[side]])
