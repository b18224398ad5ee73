"""The shaking that a catalog's earthquakes gave a site, by the integral's ruptures and models."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from hazmap._catalog.catalog import Catalog
from hazmap._catalog.prepare import Events
from hazmap._hazard.ruptures import scenario
from hazmap._hazard.shaking import Shaking
from hazmap._seismicity.default_ruptures import default_ruptures
from hazmap._seismicity.regions import REGIONS, tectonic_regions
from hazmap._seismicity.sources import Floats
from hazmap._sphere import DEEPEST_KM, chord_to_km, unit_vectors
from hazmap.gmm import Imt


@dataclass(frozen=True)
class Strongest:
    """Earthquakes by falling median motion in g, each with its epicentral distance in km."""

    events: Catalog
    is_mainshock: NDArray[np.bool_]
    distance: Floats
    median: Floats

    def __len__(self) -> int:
        return len(self.median)


class PastShaking:
    """Every selected event takes part, whether or not it lies in a complete part."""

    def __init__(self, events: Events, shaking: Shaking, region: str) -> None:
        catalog, self._events, self._shaking = events.catalog, events, shaking
        self._vectors = unit_vectors(catalog.longitude, catalog.latitude)
        found = tectonic_regions(catalog.longitude, catalog.latitude, catalog.depth)
        self._regions = found if region == "auto" else np.full(len(found), REGIONS.index(region))

    def strongest(
        self, longitude: float, latitude: float, vs30: float, imt: Imt, count: int
    ) -> Strongest:
        """One for each cluster, among those within their region's reach."""
        apart = self._vectors - unit_vectors(longitude, latitude)
        km = chord_to_km(np.sqrt(np.einsum("ij,ij->i", apart, apart)))
        ln_median = np.full(len(km), np.nan)
        for index, region in enumerate(REGIONS):
            rows = np.flatnonzero((self._regions == index) & (km < self._shaking.reaches[region]))
            if len(rows):
                ln_median[rows] = self._ln_median(region, rows, km[rows], vs30, imt)
        felt = np.flatnonzero(np.isfinite(ln_median))
        felt = felt[np.argsort(-ln_median[felt], kind="stable")]
        rows = felt[np.sort(np.unique(self._events.cluster[felt], return_index=True)[1])[:count]]
        events = self._events
        return Strongest(
            events.catalog[rows], events.mainshock[rows], km[rows], np.exp(ln_median[rows])
        )

    def _ln_median(
        self, region: str, rows: NDArray[np.intp], km: Floats, vs30: float, imt: Imt
    ) -> Floats:
        """The strike is unknown, so the site lies 45° from it."""
        catalog, ruptures = self._events.catalog, default_ruptures(region)
        depth = np.full(len(rows), ruptures.depths[0].km)
        if region == "slab":
            # Slabs span hundreds of km, so their events keep their own depth.
            depth = np.fmax(catalog.depth[rows], ruptures.upper_depth)
            ruptures = replace(ruptures, lower_depth=DEEPEST_KM)
        side, magnitude = km / np.sqrt(2), catalog.magnitude[rows]
        seen = scenario(ruptures, ruptures.planes[0], depth, magnitude, side, side, vs30)  # type: ignore[arg-type]
        mix = self._shaking.mixes[region]
        return np.sum(
            [weight * model.on_host(seen, imt).ln_median for model, weight in mix], axis=0
        )
