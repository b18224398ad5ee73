"""Every rupture that one site feels, with its rate: a direct sum, where a map uses lattices."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from hazmap._hazard.memo import Memo
from hazmap._hazard.ruptures import scenario
from hazmap._hazard.shaking import Shaking
from hazmap._hazard.surroundings import (
    SECTORS,
    AreaRates,
    SpreadRates,
    any_strike,
    by_kind,
    ring_edges,
    ring_radii,
)
from hazmap._hazard.tables import Earthquakes, Singles
from hazmap._seismicity.sources import (
    Floats,
    NodalPlane,
    PointSources,
    Ruptures,
    SeismicSource,
)
from hazmap._sphere import offsets_km, unit_vectors
from hazmap.gmm import Imt


class Motions(NamedTuple):
    """The mean and σ of ln Y, by model and then as `Felt.distance`."""

    mean: Singles
    sigma: Singles


class Felt(NamedTuple):
    """Ruptures of one kind, plane and depth, by (ring or epicentre, bearing, magnitude).

    Attributes:
        rates: yearly; they broadcast to `distance`.
        distance: to the rupture, in km. A ring's ruptures lie over `stretch` km around it.
    """

    region: str
    magnitudes: Floats
    rates: Floats
    distance: Singles
    stretch: Singles
    motions: dict[Imt, Motions]


_Seen = tuple[Singles, Singles, dict[Imt, Motions]]


class _Placed(NamedTuple):
    """Epicentres, the bearings of the site from their strike, and their rates by magnitude."""

    km: Floats
    bearings: Floats
    rates: Floats
    is_rings: bool


@dataclass(frozen=True, eq=False)
class SiteRuptures:
    kinds: tuple[SpreadRates | AreaRates | PointSources, ...]
    shaking: Shaking
    _motions: Memo = field(default_factory=lambda: Memo(200))

    @classmethod
    def of(cls, sources: Sequence[SeismicSource], shaking: Shaking) -> "SiteRuptures":
        return cls(tuple(by_kind(sources)), shaking)

    def felt(
        self, longitude: float, latitude: float, vs30: float, imts: Sequence[Imt]
    ) -> Iterator[Felt]:
        for index, kind in enumerate(self.kinds):
            extent = Earthquakes(kind.ruptures, kind.magnitudes, kind.rates).extent(self.shaking)
            if isinstance(kind, PointSources):
                by_plane = _points(kind, longitude, latitude, extent)
            else:
                edges = ring_edges(extent)
                by_plane = _rings(kind.ruptures, kind.around(longitude, latitude, edges), edges)
            for plane, placed in by_plane:
                for depth in kind.ruptures.depths if placed.rates.any() else ():
                    rates = placed.rates * (plane.weight * depth.weight)
                    seen = self._seen(index, plane, depth.km, placed, vs30, tuple(imts))
                    yield Felt(kind.ruptures.region, kind.magnitudes, rates, *seen)

    def _seen(
        self,
        index: int,
        plane: NodalPlane,
        depth: float,
        placed: _Placed,
        vs30: float,
        imts: tuple[Imt, ...],
    ) -> _Seen:
        """Rings are the same around every site, so their motions are computed once."""

        def compute() -> _Seen:
            kind, km = self.kinds[index], placed.km[:, None, None]
            along, across = (km * turn(placed.bearings)[..., None] for turn in (np.cos, np.sin))
            seen = scenario(kind.ruptures, plane, depth, kind.magnitudes, along, across, vs30)
            mix, motions = self.shaking.mixes[kind.ruptures.region], {}
            for imt in imts:
                motion = np.array([model.on_host(seen, imt) for model, _ in mix], np.float32)
                motions[imt] = Motions(*np.ascontiguousarray(motion.swapaxes(0, 1)))
            distance = np.ascontiguousarray(seen.rrup)
            stretch = np.gradient(distance, axis=0) if placed.is_rings else 0 * distance
            return distance, np.abs(stretch), motions

        if not placed.is_rings:
            return compute()
        return self._motions.get((index, plane, depth, vs30, imts), compute)


def _rings(
    ruptures: Ruptures, rates: Floats, edges: Floats
) -> Iterator[tuple[NodalPlane, _Placed]]:
    km = ring_radii(edges)
    for plane in ruptures.planes:
        if plane.strike is None or rates.shape[1] == 1:
            bearings, weights = any_strike(plane)
            own = rates.sum(axis=1, keepdims=True) * weights
        else:
            towards_site = 2 * np.pi * (np.arange(SECTORS) + 0.5) / SECTORS + np.pi
            bearings, own = towards_site[None] - np.radians(plane.strike), rates
        yield plane, _Placed(km, bearings, own, True)


def _points(
    source: PointSources, longitude: float, latitude: float, extent: float
) -> Iterator[tuple[NodalPlane, _Placed]]:
    epicentres = unit_vectors(source.longitude, source.latitude)
    km = np.hypot(*offsets_km(longitude, latitude, epicentres))
    near = np.flatnonzero(km < extent)
    # A strike is measured from north at its own epicentre.
    lon, lat, site = (
        source.longitude[near],
        source.latitude[near],
        unit_vectors(longitude, latitude),
    )
    azimuth = np.arctan2(unit_vectors(lon + 90, 0 * lat) @ site, unit_vectors(lon, lat + 90) @ site)
    rates = source.rates[near, None]
    for plane in source.ruptures.planes:
        if plane.strike is None:
            bearings, weights = any_strike(plane)
            yield plane, _Placed(km[near], bearings, rates * weights, False)
        else:
            yield (
                plane,
                _Placed(km[near], azimuth[:, None] - np.radians(plane.strike), rates, False),
            )
