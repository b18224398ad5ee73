"""The hazard at one block of places."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hazmap._columns import STATUS, VS30, Column, Status
from hazmap._forecast import Forecast
from hazmap._hazard import columns as named
from hazmap._hazard.columns import columns_of, curve_column, estimate_columns, rate_of
from hazmap._hazard.curves import level_at, never_rising, requests_for
from hazmap._hazard.integral import Integral
from hazmap._hazard.logic_tree import LogicTree, Sum
from hazmap._hazard.tables import EPSILON_OFFSET, LEVELS_AT_ONCE, Singles
from hazmap._places.block import SiteBlock
from hazmap._places.far import is_far
from hazmap._seismicity.sources import Floats
from hazmap._sphere import unit_vectors
from hazmap.gmm import Imt

Values = dict[str, NDArray[Any]]
# A block's curves are held a few measures at a time, and its branches a few points at a time.
_CURVES_AT_ONCE, _BRANCHED_AT_ONCE = 2**17, 2**14


@dataclass(frozen=True, eq=False)
class Details:
    """What a task adds to the mean hazard of the measures `imts`.

    Attributes:
        fractiles: rising; they need the `tree`.
        has_swings: whether to keep how far each part of the tree alone moves each value.
        means: those of `columns.MEANS` to compute.
    """

    imts: tuple[Imt, ...] = ()
    tree: LogicTree | None = None
    fractiles: tuple[float, ...] = ()
    has_swings: bool = False
    means: tuple[named.Mean, ...] = ()

    @property
    def swinging(self) -> tuple[str, ...]:
        return self.tree.parts if self.tree and self.has_swings else ()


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
    details: Details = Details()

    @property
    def columns(self) -> tuple[Column, ...]:
        details = self.details
        curves = [curve_column(imt, level) for imt in self.imts for level in self.curve_levels]
        found = [*estimate_columns(self.imts, self.forecast), VS30, STATUS, *curves]
        for imt in details.imts:
            own = columns_of(imt, self.forecast)
            own += [curve_column(imt, level) for level in self.curve_levels]
            found += [named.fractile_of(c, share) for c in own for share in details.fractiles]
            for column in named.motions(imt, self.forecast):
                found += [named.mean_of(column, mean) for mean in details.means]
                found += [end for part in details.swinging for end in named.swing(column, part)]
        return tuple(found)

    @property
    def _ladder(self) -> Floats:
        has_motions = bool(self.forecast.return_period or self.forecast.level)
        return self.integral.ladder if has_motions else np.empty(0)

    @property
    def _own_levels(self) -> list[float]:
        return sorted({*self.forecast.exceed, *self.curve_levels})

    def __call__(self, sites: SiteBlock, budget: int) -> Values:
        assert sites.vs30 is not None
        far = is_far(unit_vectors(sites.longitude, sites.latitude), self.seismicity)
        values = {VS30.name: sites.vs30, STATUS.name: np.where(far, Status.FAR, Status.OK)}
        stretches = len(self.integral.ladder) // LEVELS_AT_ONCE
        step = max(_CURVES_AT_ONCE // len(sites) // stretches, 1)
        for first in range(0, len(self.imts), step):
            imts = self.imts[first : first + step]
            for imt, curves in zip(imts, self._curves(self.integral, sites, imts), strict=True):
                values |= {column.name: value for column, value in self._read(imt, curves)}
                if imt in self.details.imts:
                    values |= self._means(sites, imt, curves, values)
                    values |= self._spreads(sites, imt, curves)
        return values

    def _curves(self, integral: Sum, sites: SiteBlock, imts: Sequence[Imt]) -> list[Singles]:
        """For each measure, (points, levels): those of the ladder, and then the task's own."""
        ladder, own = self._ladder, self._own_levels
        requests = [
            r for imt in imts for levels in (ladder, own) for r in requests_for(imt, levels)
        ]
        by_imt = np.split(integral.rates(sites, requests), len(imts))
        return [_joined(stretches)[:, : len(ladder) + len(own)] for stretches in by_imt]

    def _read(self, imt: Imt, curves: Singles) -> Iterator[tuple[Column, Singles]]:
        ladder = self._ladder
        on_ladder = np.ascontiguousarray(curves[:, : len(ladder)])
        at = dict(zip(self._own_levels, never_rising(curves[:, len(ladder) :]).T, strict=True))
        for column in columns_of(imt, self.forecast):
            if column.exceed is None:
                yield column, level_at(on_ladder, ladder, rate_of(column))
            else:
                assert column.years is not None
                yield column, -np.expm1(-at[column.exceed] * column.years)
        yield from ((curve_column(imt, level), at[level]) for level in self.curve_levels)

    def _means(self, sites: SiteBlock, imt: Imt, curves: Singles, values: Values) -> Values:
        """Each is the ratio of a weighted curve to the plain one, at the value's level."""
        found = {}
        for mean in self.details.means:
            requests = [r._replace(factor=mean.factor) for r in requests_for(imt, self._ladder)]
            weighted = _joined(self.integral.rates(sites, requests))
            offset = EPSILON_OFFSET if mean.factor == "epsilon" else 0
            for column in named.motions(imt, self.forecast):
                ratio = _ratio_at(weighted, curves, self._ladder, values[column.name], column)
                found[named.mean_of(column, mean).name] = ratio - offset
        return found

    def _spreads(self, sites: SiteBlock, imt: Imt, curves: Singles) -> Values:
        if self.details.tree is None:
            return {}
        runs = (slice(i, i + _BRANCHED_AT_ONCE) for i in range(0, len(sites), _BRANCHED_AT_ONCE))
        parts = [dict(self._branched(sites[run], imt, curves[run])) for run in runs]
        return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}

    def _branched(
        self, sites: SiteBlock, imt: Imt, curves: Singles
    ) -> Iterator[tuple[str, Singles]]:
        details, motions = self.details, named.motions(imt, self.forecast)
        assert details.tree is not None
        known = details.tree.uncertainty(
            np.maximum(curves, 0), lambda each: np.maximum(self._curves(each, sites, [imt])[0], 0)
        )
        on_ladder, rates = len(self._ladder), [rate_of(column) for column in motions]
        spread = known.branches().quantiles(details.fractiles, rates, on_ladder)
        lower: dict[Column, Singles] = {}
        for fractile, own in zip(details.fractiles, spread, strict=True):
            for column, value in self._read(imt, own):
                # Interpolation must not make close fractiles cross.
                lower[column] = np.maximum(value, lower.get(column, value))
                yield named.fractile_of(column, fractile).name, lower[column]
        for part in details.swinging:
            ends = known.alone(part).quantiles(named.SWING, rates, on_ladder)
            for column, rate in zip(motions, rates, strict=True):
                for end, own in zip(named.swing(column, part), ends, strict=True):
                    yield end.name, level_at(own[:, :on_ladder].copy(), self._ladder, rate)


def _joined(stretches: Singles) -> Singles:
    return np.concatenate(stretches, axis=1) if len(stretches) > 1 else stretches[0]


def _ratio_at(
    weighted: Singles, plain: Singles, ladder: Floats, level: Singles, column: Column
) -> Singles:
    """Linear in ln level; NaN where the level is 0."""
    position = np.interp(np.log(np.maximum(level, 1e-30)), np.log(ladder), np.arange(len(ladder)))
    lower, rows = np.minimum(position.astype(np.intp), len(ladder) - 2), np.arange(len(level))
    below, above = (
        weighted[rows, i] / np.maximum(plain[rows, i], 1e-30) for i in (lower, lower + 1)
    )
    # Where truncation ends the curve, the next level says nothing.
    above = np.where(plain[rows, lower + 1] > 1e-3 * rate_of(column), above, below)
    return np.where(level > 0, below + (position - lower) * (above - below), np.nan)
