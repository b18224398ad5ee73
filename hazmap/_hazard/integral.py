"""The yearly rate at which each level of shaking is exceeded, summed over a source model."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import jax
import numpy as np

from hazmap._hazard.area_deposit import AreaDeposit
from hazmap._hazard.curves import ladder
from hazmap._hazard.lattice import Deposit, Pyramid
from hazmap._hazard.lattice_sum import LatticeSum
from hazmap._hazard.point_deposit import PointDeposit
from hazmap._hazard.point_sum import PointSum
from hazmap._hazard.shaking import Shaking
from hazmap._hazard.soil import bracket, soil_nodes
from hazmap._hazard.spread_deposit import SpreadDeposit
from hazmap._hazard.tables import LEVELS_AT_ONCE, Request, Singles
from hazmap._places.block import SiteBlock
from hazmap._places.vs30 import HARDEST, SOFTEST
from hazmap._seismicity.sources import AreaSource, Floats, PointSources, Ruptures, SeismicSource

_FEW_POINT_SOURCES = 32
_AREAS_TOGETHER = 16
# The widest stencil, in cells from its centre.
_MOST_CELLS = 79


@dataclass(frozen=True, eq=False)
class Integral:
    """A source model and ground-motion models, ready to be summed at any points.

    Attributes:
        soils: the values of Vs30 at which curves are computed.
        ladder: levels in g that are close enough to read any value off a curve.
    """

    sums: tuple[LatticeSum | PointSum, ...]
    soils: tuple[float, ...]
    ladder: Floats

    @classmethod
    def build(
        cls,
        sources: Sequence[SeismicSource],
        shaking: Shaking,
        soils: Sequence[float] | None,
        soil_range: tuple[float, float] = (SOFTEST, HARDEST),
    ) -> "Integral":
        """`soils` lists every Vs30 that will be asked for; with None, any in the range may be."""
        sources = [source for source in sources if source.rates.any()]
        models = shaking.models
        if not any(model.uses_vs30 for model in models):
            soils = [760.0]
        elif soils is None:
            soils = soil_nodes((step for model in models for step in model.vs30_steps), *soil_range)
        sums = tuple(_sums(sources, shaking))
        # Curves have corners where neither scatter nor a crowd of sources rounds them off.
        has_corners = shaking.truncation < 2 or any(isinstance(each, PointSum) for each in sums)
        return cls(sums, tuple(sorted(map(float, soils))), ladder(4 if has_corners else 1))

    def rates(self, sites: SiteBlock, requests: Sequence[Request]) -> Singles:
        """Of shape (requests, points, levels). Far down a curve's tail, they may dip below 0."""
        assert sites.vs30 is not None
        lower, share = bracket(sites.vs30, self.soils)
        between = np.flatnonzero(share)
        rows = np.concatenate([np.arange(len(lower)), between])
        soil = np.concatenate([lower, lower[between] + 1])
        rates = np.zeros((len(requests), len(rows), LEVELS_AT_ONCE), np.float32)
        # The caller's own JAX settings must not change the arithmetic.
        with jax.enable_x64(False):
            for each in self.sums:
                each.add_to(
                    rates, sites.longitude[rows], sites.latitude[rows], self.soils, soil, requests
                )
        rates, stiffer = np.split(rates, [len(lower)], axis=1)
        if len(between):
            rates[:, between] = _geometric(rates[:, between], stiffer, share[between, None])
        return rates


def _geometric(first: Singles, second: Singles, share: Singles) -> Singles:
    tiny = np.float32(1e-20)
    first, second = np.maximum(first, tiny), np.maximum(second, tiny)
    mean = first * np.exp(share * np.log(second / first))
    return np.where(mean > 2 * tiny, mean, 0)


def _sums(sources: Sequence[SeismicSource], shaking: Shaking) -> Iterator[LatticeSum | PointSum]:
    areas: dict[Ruptures, list[AreaSource]] = {}
    for source in sources:
        if isinstance(source, AreaSource):
            areas.setdefault(source.ruptures, []).append(source)
    epicentres = [source for source in sources if isinstance(source, PointSources)]
    points = [source for source in epicentres if source.widths is None]
    if spread := [SpreadDeposit.of(s) for s in epicentres if s.widths is not None]:
        yield _on_lattice(spread, shaking, finest=5, is_sharp=False)
    if areas:
        batches = itertools.chain.from_iterable(map(_batches, areas.values()))
        yield _on_lattice([AreaDeposit.of(batch) for batch in batches], shaking, finest=2.5)
    if sum(len(source.rates) for source in points) <= _FEW_POINT_SOURCES:
        yield from (PointSum(source, shaking) for source in points)
    else:
        yield _on_lattice([PointDeposit.of(source) for source in points], shaking, finest=1.25)


def _batches(areas: list[AreaSource]) -> list[list[AreaSource]]:
    return [areas[i : i + _AREAS_TOGETHER] for i in range(0, len(areas), _AREAS_TOGETHER)]


def _on_lattice(
    deposits: Sequence[Deposit], shaking: Shaking, finest: float, is_sharp: bool = True
) -> LatticeSum:
    """Sharp sources need wider bands, and small charts, on which north keeps its direction."""
    kinds = [deposit.earthquakes for deposit in deposits]
    shortest = min(shaking.reaches[kind.ruptures.region] for kind in kinds)
    longest = max(kind.extent(shaking) for kind in kinds)
    # The top level must resolve the edge of the shortest reach, and still span the longest.
    spacing = min(shortest, 300) / 14 if is_sharp else shortest / 7
    resolving = math.floor(math.log2(spacing / finest))
    top = max(resolving, math.ceil(math.log2(longest / _MOST_CELLS / finest)), 0)
    pyramid = Pyramid(finest, top, *((320, (6, 16)) if is_sharp else (1280, (2, 8.5))))
    return LatticeSum(tuple(deposits), pyramid, shaking)
