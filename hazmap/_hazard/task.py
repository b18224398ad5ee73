"""The hazard at one block of places."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hazmap._columns import STATUS, VS30, Column, Status
from hazmap._forecast import Forecast
from hazmap._hazard.columns import columns_of, estimate_columns, rate_of
from hazmap._hazard.curves import level_at, never_rising, requests_for
from hazmap._hazard.integral import Integral
from hazmap._hazard.tables import LEVELS_AT_ONCE, Singles
from hazmap._places.block import SiteBlock
from hazmap._places.far import is_far
from hazmap._seismicity.sources import Floats
from hazmap._sphere import unit_vectors
from hazmap.gmm import Imt

# A block's curves are held a few measures at a time.
_CURVES_AT_ONCE = 2**17


@dataclass(frozen=True, eq=False)
class HazardTask:
    """
    Attributes:
        seismicity: unit vectors of the places that have earthquakes, for the status `far`.
        curve_levels: levels in g whose rates are kept too, as the columns of `curve_column`.
    """

    integral: Integral
    imts: tuple[Imt, ...]
    forecast: Forecast
    seismicity: Floats
    curve_levels: tuple[float, ...] = ()

    @property
    def result_columns(self) -> tuple[Column, ...]:
        return (*estimate_columns(self.imts, self.forecast), VS30, STATUS)

    @property
    def columns(self) -> tuple[Column, ...]:
        curves = (curve_column(imt, level) for imt in self.imts for level in self.curve_levels)
        return (*self.result_columns, *curves)

    def __call__(self, sites: SiteBlock, budget: int) -> dict[str, NDArray[Any]]:
        assert sites.vs30 is not None
        far = is_far(unit_vectors(sites.longitude, sites.latitude), self.seismicity)
        values = {VS30.name: sites.vs30, STATUS.name: np.where(far, Status.FAR, Status.OK)}
        step = max(
            _CURVES_AT_ONCE // len(sites) // (len(self.integral.ladder) // LEVELS_AT_ONCE), 1
        )
        for first in range(0, len(self.imts), step):
            values |= self._values(sites, self.imts[first : first + step])
        return values

    def _values(self, sites: SiteBlock, imts: Sequence[Imt]) -> dict[str, NDArray[Any]]:
        has_motions = bool(self.forecast.return_period or self.forecast.level)
        ladder = self.integral.ladder if has_motions else np.empty(0)
        own = sorted({*self.forecast.exceed, *self.curve_levels})
        requests = [
            r for imt in imts for levels in (ladder, own) for r in requests_for(imt, levels)
        ]
        rates = self.integral.rates(sites, requests)
        values = {}
        for imt, stretches in zip(imts, np.split(rates, len(imts)), strict=True):
            curves = np.concatenate(stretches, axis=1) if len(stretches) > 1 else stretches[0]
            on_ladder = np.ascontiguousarray(curves[:, : len(ladder)])
            at = dict(
                zip(own, never_rising(curves[:, len(ladder) :][:, : len(own)]).T, strict=True)
            )
            for column in columns_of(imt, self.forecast):
                values[column.name] = _read(column, on_ladder, ladder, at)
            values |= {curve_column(imt, level).name: at[level] for level in self.curve_levels}
        return values


def _read(column: Column, curves: Singles, ladder: Floats, at: dict[float, Singles]) -> Singles:
    if column.exceed is None:
        return level_at(curves, ladder, rate_of(column))
    assert column.years is not None
    return -np.expm1(-at[column.exceed] * column.years)


def curve_column(imt: Imt, level: float) -> Column:
    return Column(f"rate_{imt.label}_{level!r}", f"Yearly rate of {imt} above {level:g} g")
