"""A catalog's source model as values at places: the rate, b and M_max."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hazmap._columns import STATUS, Column, Status
from hazmap._places.block import SiteBlock
from hazmap._places.far import is_far
from hazmap._places.zones import Zones
from hazmap._seismicity.kernel_sum import KernelSum
from hazmap._seismicity.magnitude_bins import BIN, bin_edges, shares_in_bins
from hazmap._seismicity.outlines import Outline
from hazmap._seismicity.smoothed import SmoothedModel
from hazmap._seismicity.sources import Floats
from hazmap._seismicity.zoned import ZonedModel
from hazmap._sphere import unit_vectors

UNIT_AREA_KM2 = 10_000
# A local b is the slope over this many units, up to the lowest M_max that the prior allows.
_SLOPE_SPAN = 1.5
_Values = dict[str, NDArray[Any]]

_B = Column("b", "Gutenberg-Richter b", quantity="b")
_MMAX = Column("mmax", "Largest possible magnitude, M_max", "magnitude", quantity="Magnitude")
_MMAX_SD = _MMAX.companion("sd", "Standard deviation of M_max", "sd")
_OF_ZONES = (
    Column("zone_rate", "Yearly rate in the whole zone", "events a year"),
    _B.companion("sd", "Standard deviation of b", "sd"),
    Column("n_events", "Number of mainshocks that count", kind="count", statistic="data"),
)


def rate_columns(lowest: float, by_zone: bool = False) -> tuple[Column, ...]:
    title = f"Yearly rate of mainshocks of M ≥ {lowest:g}"
    rate = Column("rate", title, f"events a year in {UNIT_AREA_KM2:,} km²")
    return rate, _B, _MMAX, _MMAX_SD, *(_OF_ZONES if by_zone else ()), STATUS


@dataclass(frozen=True, eq=False)
class RateTask:
    """`values` gives all the columns but the status. `epicentres` are unit vectors."""

    columns: tuple[Column, ...]
    values: Callable[[SiteBlock], _Values]
    epicentres: Floats

    def __call__(self, sites: SiteBlock, budget: int) -> _Values:
        far = is_far(unit_vectors(sites.longitude, sites.latitude), self.epicentres)
        return self.values(sites) | {STATUS.name: np.where(far, Status.FAR, Status.OK)}


@dataclass(frozen=True, eq=False)
class SmoothedValues:
    """b is the slope of the local law. M_max mixes the events' by their rates of large ones."""

    kernels: KernelSum

    @classmethod
    def of(cls, model: SmoothedModel, lowest: float) -> "SmoothedValues":
        top = math.floor(model.bounds[0] / BIN) * BIN
        small, *_, large = model.rates(bin_edges(top - BIN - _SLOPE_SPAN, top)).T
        rate = model.rates(bin_edges(lowest, float(model.bounds[-1]))).sum(axis=1)
        moments = [large * (model.bound_weights @ model.bounds**power) for power in (1, 2)]
        vectors = unit_vectors(model.longitude, model.latitude)
        return cls(KernelSum(vectors, model.widths, np.stack([rate, small, large, *moments], 1)))

    def __call__(self, sites: SiteBlock) -> _Values:
        rate, small, large, *moments = self.kernels(unit_vectors(sites.longitude, sites.latitude)).T
        return _values(rate, np.log10(small / large) / _SLOPE_SPAN, *(moments / large))


@dataclass(frozen=True, eq=False)
class ZonedValues:
    """Where zones overlap their rates add up, and weigh their b and M_max.

    Attributes:
        table: for each zone, the rate in a km², b, and the mean and mean square of M_max.
    """

    zones: Zones
    table: Floats
    others: _Values

    @classmethod
    def of(cls, model: ZonedModel, lowest: float) -> "ZonedValues":
        edges, fits = bin_edges(lowest, float(model.bounds[-1])), model.fits
        shares = (shares_in_bins(fit.b, model.start, model.bounds, edges) for fit in fits)
        rates = [f.rate * (f.bound_weights @ s).sum() for f, s in zip(fits, shares, strict=True)]
        table = [
            (
                rate / Outline.of(f.rings).area,
                f.b,
                *(f.bound_weights @ model.bounds**n for n in (1, 2)),
            )
            for f, rate in zip(fits, rates, strict=True)
        ]
        others = rates, [fit.b_sd for fit in fits], [fit.count for fit in fits]
        named = {c.name: np.array(v, float) for c, v in zip(_OF_ZONES, others, strict=True)}
        return cls(model.zones, np.array(table), named)

    def by_zone(self) -> _Values:
        status = np.full(len(self.table), float(Status.OK))
        return _values(*self.table.T) | self.others | {STATUS.name: status}

    def __call__(self, sites: SiteBlock) -> _Values:
        rate, sums = np.zeros(len(sites)), np.zeros((4, len(sites)))
        members = self.zones.members(sites.longitude, sites.latitude)
        for rows, (density, *means) in zip(members, self.table, strict=True):
            rate[rows] += density
            sums[:, rows] += max(density, 1e-100) * np.array([1, *means])[:, None]
        return _values(rate, *(sums[1:] / np.where(sums[0] > 0, sums[0], np.nan)))


def _values(density: Floats, b: Floats, mmax: Floats, mean_square: Floats) -> _Values:
    return {
        "rate": density * UNIT_AREA_KM2,
        _B.name: b,
        _MMAX.name: mmax,
        _MMAX_SD.name: np.sqrt(np.maximum(mean_square - mmax**2, 0)),
    }
