"""PGA for one block of points: prune on the host, then rank and estimate on the device."""

from dataclasses import dataclass
from typing import Any

import jax
import numpy as np
from jax import Array
from numpy.typing import NDArray

from hazmap._catalog.prepare import Events
from hazmap._columns import STATUS, Column, Status
from hazmap._forecast import Forecast
from hazmap._messages import HazmapError
from hazmap._pga import columns
from hazmap._pga.counted import CountedEvents
from hazmap._pga.estimate import estimate, estimate_few
from hazmap._pga.model import MOST_KEPT, PgaModel
from hazmap._pga.pruning import Candidates, Pruner
from hazmap._pga.selection import CHUNK, RATE_CLASSES, absorb, empty_ranking
from hazmap._places.block import SiteBlock
from hazmap._places.far import is_far
from hazmap._places.tiles import padded, power_of_two
from hazmap._sphere import unit_vectors

TILE = 64
_MOST_TILES = 256
# Few enough for a CPU's cache, whole vectors, and far from a power of two.
_SITES_IN_A_STEP = 13 * 16
_FLOAT_BYTES = 4
# Up to this many points, compiling takes longer than computing.
_FEW_POINTS = 1024


@dataclass(frozen=True)
class PgaTask:
    """The events that count, in the order of their clusters, and what to compute from them."""

    model: PgaModel
    forecast: Forecast
    pruner: Pruner
    vectors: NDArray[np.float64]
    table: NDArray[np.float32]
    rates: NDArray[np.float32]
    few_points: bool

    @classmethod
    def build(cls, events: Events, model: PgaModel, forecast: Forecast, points: int) -> "PgaTask":
        counted = CountedEvents.of(events)
        vectors, magnitude, rates = counted.vectors, counted.catalog.magnitude, counted.rates
        return cls(
            model,
            forecast,
            Pruner.build(
                vectors, magnitude, counted.cluster, model.law, model.lowest, model.largest
            ),
            vectors,
            np.vstack([vectors.T, magnitude, counted.rate_class], dtype=np.float32),
            np.asarray(rates[0] if len(rates) == 1 else padded(rates, RATE_CLASSES), np.float32),
            points <= _FEW_POINTS,
        )

    @property
    def columns(self) -> tuple[Column, ...]:
        return (*columns.result_columns(self.forecast), columns.RATE, columns.THRESHOLD)

    def __call__(self, sites: SiteBlock, budget: int) -> dict[str, NDArray[Any]]:
        points = unit_vectors(sites.longitude, sites.latitude)
        tiles = padded(points.astype(np.float32), TILE).reshape(-1, TILE, 3)
        names = tuple(column.name for column in self.columns)
        values = np.full((len(names), len(tiles), TILE), np.nan, dtype=np.float32)
        values[names.index(columns.N_EVENTS.name)] = 0
        values[names.index(STATUS.name)] = Status.FEW_EVENTS

        found = self.pruner.candidates(tiles)
        kept = self._capacity(found)
        # Tiles with as many events as each other share a batch, which keeps padding small.
        sizes = np.diff(found.starts)
        order = np.argsort(sizes, kind="stable")[np.count_nonzero(sizes == 0) :]
        size = self._tiles_in_a_batch(kept, budget)
        batches = padded(order, size).reshape(-1, size)
        model = self.model.without_law(keep_scatter="scattered" in self.forecast.values)
        kernel, steps = estimate_few if self.few_points else estimate, _steps(size)
        # The caller's own JAX settings must not change the arithmetic.
        with jax.enable_x64(False):
            ranked = (self._ranked(tiles, found, batch, kept) for batch in batches)
            results = [
                kernel(model, self.forecast, names, keys, self.rates, steps) for keys in ranked
            ]
        for batch, result in zip(batches, results, strict=True):
            values[:, batch] = np.asarray(result).reshape(len(names), size, TILE)

        named = dict(zip(names, values.reshape(len(names), -1)[:, : len(points)], strict=True))
        valued = np.flatnonzero(named[STATUS.name] == Status.OK)
        named[STATUS.name][valued[is_far(points[valued], self.vectors)]] = Status.FAR
        return named

    def _ranked(
        self, tiles: NDArray[np.float32], found: Candidates, batch: NDArray[np.intp], kept: int
    ) -> Array:
        """The best keys at the batch's sites. Nothing comes back to the host in between."""
        first, stop = found.starts[batch], found.starts[batch + 1]
        longest = int((stop - first).max())
        place = first + np.arange(longest + 1)[:, None]
        events = found.events[np.minimum(place, stop - 1)]
        cluster = np.where(place < stop, self.pruner.cluster[events], -1)
        table = np.zeros((6, -(-longest // CHUNK) * CHUNK, len(batch)), dtype=np.float32)
        table[:5, :longest] = self.table[:, events[:-1]]
        table[5, :longest] = cluster[:-1] != cluster[1:]
        sites = np.ascontiguousarray(tiles[batch].transpose(2, 0, 1))
        ranking = empty_ranking(kept, len(batch), TILE)
        for start in range(0, longest, CHUNK):
            count = np.int32(min(CHUNK, longest - start))
            ranking = absorb(self.model.law, ranking, sites, table[:, start : start + CHUNK], count)
        return ranking.best  # type: ignore[return-value]

    def _capacity(self, found: Candidates) -> int:
        """How many values a site may hold."""
        if self.model.largest is not None:
            return self.model.largest
        most = int(found.clusters.max())
        if most > MOST_KEPT:
            raise HazmapError(
                f"More than {MOST_KEPT:,} clusters reach --threshold {self.model.lowest:g} in "
                "one part of the map. Raise it, or use --largest."
            )
        return max(64, power_of_two(most))

    def _tiles_in_a_batch(self, kept: int, budget: int) -> int:
        if self.few_points:
            return 1
        nodes = self.model.nodes
        floats = 6 * nodes.bounds * nodes.slopes + 2 * kept * (nodes.slopes + 4)
        if self.forecast.return_period or self.forecast.exceed:
            floats *= 2
        fitting = budget // (_FLOAT_BYTES * floats * TILE)
        size = min(max(power_of_two(fitting + 1) // 2, 1), _MOST_TILES)
        # Rows a power of two long collide in a CPU's cache, and run a third slower.
        return size - 3 * size // 16


def _steps(tiles: int) -> int:
    """In how many equal steps a batch is estimated. A GPU takes it whole."""
    device = jax.config.values["jax_default_device"] or jax.devices()[0]
    on_cpu = getattr(device, "platform", device) == "cpu"
    steps, left = divmod(tiles * TILE, _SITES_IN_A_STEP)
    return steps if on_cpu and not left else 1
