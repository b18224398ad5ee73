"""The hazard integral at a few sites, as each site's rates by ring times one table.

It takes sources of any strike that are spread or fill polygons, as a catalog gives them. Variants
of such a model share the tables, where each would need lattices of its own.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from hazmap._hazard.memo import Memo
from hazmap._hazard.ruptures import scenario
from hazmap._hazard.shaking import Shaking
from hazmap._hazard.surroundings import (
    AreaRates,
    SpreadRates,
    any_strike,
    by_kind,
    ring_edges,
    ring_radii,
)
from hazmap._hazard.tables import LEVELS_AT_ONCE, Earthquakes, Request, Singles
from hazmap._places.block import SiteBlock
from hazmap._seismicity.sources import Floats, PointSources, Ruptures, SeismicSource
from hazmap.gmm import Model

# The normal tail is looked up, in steps of ε this fine.
_EPSILONS, _STEP = 8, 1 / 1024


@dataclass(frozen=True, eq=False)
class RingTables:
    """For each kind of rupture, its rings' edges and magnitudes that hold any variant's."""

    shaking: Shaking
    layouts: dict[Ruptures, tuple[Floats, Floats]]
    _memo: Memo = field(default_factory=lambda: Memo(300))

    @classmethod
    def of(cls, sources: Sequence[SeismicSource], shaking: Shaking) -> "RingTables":
        layouts = {}
        for source in sorted(sources, key=lambda each: len(each.magnitudes)):
            extent = Earthquakes(source.ruptures, source.magnitudes, source.rates).extent(shaking)
            layouts[source.ruptures] = ring_edges(extent), source.magnitudes
        return cls(shaking, layouts)

    def rates_around(self, held: SpreadRates | AreaRates, place: tuple[float, float]) -> Singles:
        """Of shape (rings × magnitudes)."""
        edges, magnitudes = self.layouts[held.ruptures]

        def compute() -> Singles:
            rates = held.around(*place, edges).sum(axis=1).astype(np.float32)
            return np.pad(rates, ((0, 0), (0, len(magnitudes) - rates.shape[1]))).ravel()

        return self._memo.get((held, place), compute)

    def chances(self, ruptures: Ruptures, model: Model, vs30: float, request: Request) -> Singles:
        """Of exceeding each level, (rings × magnitudes, levels)."""
        key = ruptures, model, vs30, request
        return self._memo.get(key, lambda: self._chances(*key))

    def _chances(self, ruptures: Ruptures, model: Model, vs30: float, request: Request) -> Singles:
        (plane,), (depth,) = ruptures.planes, ruptures.depths
        edges, magnitudes = self.layouts[ruptures]
        bearings, weights = (each.reshape(-1, 1, 1) for each in any_strike(plane))
        along, across = (ring_radii(edges)[:, None] * turn(bearings) for turn in (np.cos, np.sin))
        seen = scenario(ruptures, plane, depth.km, magnitudes, along, across, vs30)
        mean, sigma = model.on_host(seen, request.imt)
        room = self.shaking.reaches[ruptures.region] - seen.rrup
        within = (weights * np.clip(0.5 + room / np.diff(edges)[:, None], 0, 1)).astype(np.float32)
        cut = self.shaking.truncation
        tail = self._memo.get("tail", lambda: _tail(cut))
        scale = 1 / (_STEP * (sigma if cut else np.full_like(mean, 0.01)))
        ln_levels = np.log(request.levels).astype(np.float32)
        total = np.zeros((LEVELS_AT_ONCE, *mean.shape[1:]), np.float32)
        for own, steps, weight in zip(mean, scale, within, strict=True):
            index = (ln_levels[:, None, None] - own) * steps + np.float32(len(tail) / 2)
            total += weight * tail.take(index.astype(np.intp), mode="clip")
        return total.reshape(LEVELS_AT_ONCE, -1).T


def _tail(cut: float) -> Singles:
    from scipy.special import ndtr

    epsilon = np.arange(-_EPSILONS, _EPSILONS, _STEP) + _STEP / 2
    cut = min(cut or 1, _EPSILONS - _STEP)
    return np.clip((ndtr(-epsilon) - ndtr(-cut)) / (1 - 2 * ndtr(-cut)), 0, 1).astype(np.float32)


@dataclass(frozen=True, eq=False)
class RingSum:
    """The sum over those of `kinds` whose region has models in `shaking`."""

    kinds: tuple[SpreadRates | AreaRates, ...]
    shaking: Shaking
    tables: RingTables

    @classmethod
    def of(cls, sources: Sequence[SeismicSource], tables: RingTables) -> "RingSum":
        kinds = tuple(held for held in by_kind(sources) if not isinstance(held, PointSources))
        return cls(kinds, tables.shaking, tables)

    def rates(self, sites: SiteBlock, requests: Sequence[Request]) -> Singles:
        """As `Integral.rates`."""
        assert sites.vs30 is not None
        rates = np.zeros((len(requests), len(sites), LEVELS_AT_ONCE), np.float32)
        for site in np.argsort(sites.vs30, kind="stable"):
            place = float(sites.longitude[site]), float(sites.latitude[site])
            vs30 = float(sites.vs30[site])
            for held in (k for k in self.kinds if k.ruptures.region in self.shaking.mixes):
                around = self.tables.rates_around(held, place)
                mix = self.shaking.mixes[held.ruptures.region] if around.any() else ()
                for model, weight in mix:
                    for curves, request in zip(rates, requests, strict=True):
                        table = self.tables.chances(held.ruptures, model, vs30, request)
                        curves[site] += weight * (around @ table)
        return rates
