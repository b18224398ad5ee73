"""The stencils of a lattice sum, each made when it is first needed."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np

from hazmap._hazard.folding import folded_stencils
from hazmap._hazard.lattice import Band, Deposit, Pyramid
from hazmap._hazard.memo import Memo
from hazmap._hazard.shaking import Shaking
from hazmap._hazard.soil import BESIDE_A_STEP
from hazmap._hazard.stencils import band_stencil, coarsened
from hazmap._hazard.tables import Request, Singles

Soils = tuple[float, ...]


class BandPart(NamedTuple):
    """Some magnitude laws of one deposit, in one band."""

    deposit: int
    band: Band
    laws: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class StencilStore:
    deposits: tuple[Deposit, ...]
    pyramid: Pyramid
    shaking: Shaking
    _memo: Memo = field(default_factory=lambda: Memo(400))

    def extent(self, deposit: int) -> float:
        earthquakes = self.deposits[deposit].earthquakes
        return self._memo.get(deposit, lambda: earthquakes.extent(self.shaking))

    def whole(self, deposit: int, band: Band, vs30: float, request: Request) -> Singles:
        """Of shape (laws, x, y, levels)."""
        earthquakes, extent = self.deposits[deposit].earthquakes, self.extent(deposit)
        vs30 = self._alike(earthquakes.ruptures.region, vs30)

        def compute() -> Singles:
            if band.is_inner:
                radius = self.pyramid.radius(band, extent)
                finer = [self.whole(deposit, Band(k), vs30, request) for k in range(band.level)]
                return np.sum(
                    [coarsened(each, band.level - k, radius) for k, each in enumerate(finer)], 0
                )
            tables = self._memo.get(
                (deposit, vs30, request), lambda: earthquakes.tables(self.shaking, request, vs30)
            )
            return band_stencil(tables, self.pyramid, band.level, extent)

        return self._memo.get((deposit, band, vs30, request), compute)

    def _alike(self, region: str, vs30: float) -> float:
        """The nodes beside another region's step are one soil to this region's models."""
        steps = {step for model in self.shaking.models for step in model.vs30_steps}
        steps -= {step for model, _ in self.shaking.mixes[region] for step in model.vs30_steps}
        return next((step for step in steps if abs(step - vs30) < 2 * BESIDE_A_STEP), vs30)

    def by_law(self, deposit: int, band: Band, vs30: float, request: Request) -> list[Any]:
        """On the device."""
        key = deposit, band, vs30, request
        return self._memo.get(("by law", *key), lambda: list(map(jnp.asarray, self.whole(*key))))

    def folded(self, parts: Sequence[BandPart], soils: Soils, request: Request) -> Any:
        """On the device, with the soils' levels side by side."""

        def of_soil(vs30: float) -> Singles:
            return folded_stencils(
                [self.whole(deposit, band, vs30, request)[laws,] for deposit, band, laws in parts]
            )

        key = tuple(parts), soils, request
        # A thread that would wait for another's stencils helps, from the other end.
        for vs30 in reversed(soils):
            if self._memo.is_under_way(key):
                of_soil(vs30)
        return self._memo.get(
            key, lambda: jnp.asarray(np.concatenate(list(map(of_soil, soils)), axis=1))
        )
