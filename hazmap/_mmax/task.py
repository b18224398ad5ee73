"""M_max for a set of places: gather on the host, estimate on the device."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hazmap._columns import FAR_KM, STATUS, Column, Status
from hazmap._mmax import columns
from hazmap._mmax.estimate import Estimator, Values
from hazmap._mmax.gather import Cells, Circles, Group, Indices
from hazmap._mmax.mainshocks import Floats, Mainshocks
from hazmap._mmax.samples import Samples, joined, samples_of
from hazmap._places.block import SiteBlock
from hazmap._places.far import is_far
from hazmap._sphere import km_to_chord, unit_vectors

# So many listed magnitudes are gathered before they are estimated, which bounds the memory.
_MOST_HELD = 2**21
_EQUAL = 1e-4


@dataclass(frozen=True)
class Evaluation:
    """The mainshocks, and what to estimate from each place's share of them."""

    shocks: Mainshocks
    estimator: Estimator

    @property
    def columns(self) -> tuple[Column, ...]:
        """The result's, and one that a warning needs."""
        public = columns.result_columns(self.estimator.model, self.estimator.forecast)
        return (*public, columns.ROOM)

    def __call__(self, groups: Iterable[Group], size: int, budget: int) -> Values:
        """Every column for `size` places. A place that is in no group holds no event."""
        values = {column.name: np.full(size, np.nan, np.float32) for column in self.columns}
        values[columns.N_EVENTS.name][:] = 0
        values[columns.MIN_MAG.name][:] = self.shocks.min_mag
        values[STATUS.name][:] = Status.FEW_EVENTS
        for places, rows, samples in self._gathered(groups):
            for name, found in self._of_samples(samples, budget).items():
                values[name][places] = found[rows]
        return values

    def _gathered(self, groups: Iterable[Group]) -> Iterator[tuple[Indices, Indices, Samples]]:
        """Samples, with the places that they serve and the row of each."""
        methods = self.estimator.model.method
        listed, with_old = self.estimator.listed(*methods), self.estimator.has_old
        places: list[Indices] = []
        rows: list[Indices] = []
        pieces: list[Samples] = []
        size = held = 0
        for group in groups:
            samples = samples_of(group, self.shocks, listed, with_old and "joint" in methods)
            places.append(group.places)
            rows.append(group.rows + size)
            pieces.append(samples)
            size, held = size + samples.size, held + len(samples.complete.values)
            if held > _MOST_HELD:
                yield np.concatenate(places), np.concatenate(rows), joined(pieces)
                places, rows, pieces, size, held = [], [], [], 0, 0
        if pieces:
            yield np.concatenate(places), np.concatenate(rows), joined(pieces)

    def _of_samples(self, samples: Samples, budget: int) -> Values:
        model, sums = self.estimator.model, samples.sums
        count = sums.counts.sum(axis=1)
        # Equal magnitudes say nothing of a slope or a bound, however many they are.
        enough = (count >= model.min_events) & (sums.largest - sums.smallest > _EQUAL)
        status = np.where(enough, Status.OK, Status.FEW_EVENTS)
        thresholds = self.shocks.parts.thresholds
        raised = (sums.counts > 0) & (thresholds > thresholds.min())
        values: Values = {
            columns.ROOM.name: sums.largest - np.where(raised, thresholds, -np.inf).max(axis=1),
            columns.N_EVENTS.name: count,
            columns.OBSERVED.name: sums.largest,
            columns.KNOWN.name: sums.known,
            STATUS.name: status,
        }
        rows = np.flatnonzero(enough)
        if not len(rows):
            return values
        found = self._estimated(samples.take(rows), budget)
        if model.upper is not None and "bayes" in model.method:
            beyond = np.isnan(found[columns.mmax_name("bayes")])
            status[rows[beyond]] = Status.ABOVE_BOUND
            rows, found = rows[~beyond], {name: each[~beyond] for name, each in found.items()}
        for name, each in found.items():
            values[name] = np.full(samples.size, np.nan, np.float32)
            values[name][rows] = each
        return values

    def _estimated(self, samples: Samples, budget: int) -> Values:
        values = self.estimator(samples, budget, self.estimator.model.method)
        if self.estimator.model.bootstrap and self.estimator.model.method:
            from hazmap._mmax.bootstrap import Bootstrap

            estimate_of = {column.name: column.of for column in self.columns}
            spreads = Bootstrap(self.estimator, self.shocks)(samples, values, budget)
            for name, each in spreads.items():
                values[name] = np.where(np.isnan(values[estimate_of[name]]), np.nan, each)
        return values


@dataclass(frozen=True)
class MmaxTask:
    """The engine's task, for cells and sites."""

    evaluation: Evaluation
    reach: Circles | Cells

    @property
    def columns(self) -> tuple[Column, ...]:
        return self.evaluation.columns

    def __call__(
        self, sites: SiteBlock, budget: int, vectors: Floats | None = None
    ) -> dict[str, NDArray[Any]]:
        """`vectors` are the sites', if the caller has them."""
        longitude, latitude = sites.longitude, sites.latitude
        if vectors is not None and isinstance(self.reach, Circles):
            groups = self.reach.groups_at(vectors)
        else:
            groups = self.reach.groups(longitude, latitude)
        values = self.evaluation(groups, len(longitude), budget)
        if isinstance(self.reach, Cells) or self.reach.chord > km_to_chord(FAR_KM):
            shocks, status = self.evaluation.shocks, values[STATUS.name]
            events = unit_vectors(shocks.longitude, shocks.latitude)[shocks.part >= 0]
            valued = np.flatnonzero(status == Status.OK)
            far = is_far(unit_vectors(longitude[valued], latitude[valued]), events)
            status[valued[far]] = Status.FAR
        return values
