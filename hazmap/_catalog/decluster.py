"""Clusters by the windows of Gardner and Knopoff (1974).

The rule is sequential: the largest free event claims every free event in its window, then the
next largest, and so on. Here a batch of events, next to each other in that order, look up their
windows at once. Only the claims within the batch are settled one by one, so the result is exactly
that of the sequential rule.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray

from hazmap._catalog.catalog import Catalog
from hazmap._catalog.dates import DAY, TICK
from hazmap._sphere import km_to_chord, unit_vectors

METHODS = ("gardner-knopoff", "none")

Indices = NDArray[np.int64]

_MOST_PAIRS = 1 << 19  # looked at in one batch, which bounds the memory
_MOST_EVENTS = 1 << 13
_SMALLEST_CELL = 1e-3  # of the Earth's radius; keeps the look-up keys inside 64 bits
_CORNERS = np.array(list(product((0, 1), repeat=3)))


@dataclass(frozen=True)
class Clusters:
    """Each event's cluster, numbered from 0 in the order of the mainshocks' times."""

    cluster: Indices
    mainshock: NDArray[np.bool_]

    @classmethod
    def of_owners(cls, owner: Indices) -> "Clusters":
        """From the index of each event's mainshock."""
        mainshock = owner == np.arange(len(owner))
        return cls((np.cumsum(mainshock) - 1)[owner], mainshock)


def window_km(magnitude: NDArray[np.float64]) -> NDArray[np.float64]:
    """How far a mainshock's window reaches."""
    return 10 ** (0.1238 * magnitude + 0.983)


def window_days(magnitude: NDArray[np.float64]) -> NDArray[np.float64]:
    """How long a mainshock's window lasts."""
    return 10 ** np.where(magnitude >= 6.5, 0.032 * magnitude + 2.7389, 0.5409 * magnitude - 0.547)


def in_time_order(catalog: Catalog) -> Catalog:
    """The events by time, with ties broken by their other values and never by their rows."""
    order = np.argsort(catalog.time, kind="stable")
    same = np.diff(catalog.time[order]) == np.timedelta64(0, "us")
    tied = np.flatnonzero(np.append(same, False) | np.append(False, same)) if same.any() else None
    if tied is not None:
        ties = catalog[order[tied]]
        keys = (ties.time, ties.longitude, ties.latitude, ties.magnitude, ties.depth)
        last_keys = (ties.magnitude_sd, ties.type.astype(str))
        order[tied] = order[tied][np.lexsort((*keys, *last_keys)[::-1])]
    return catalog[order]


def decluster(
    catalog: Catalog, method: str = "gardner-knopoff", foreshocks: float = 0.0
) -> Clusters:
    """The clusters of a catalog that is `in_time_order`.

    `foreshocks` extends each window backward by that fraction of its length.
    """
    if method == "none" or not len(catalog):
        return Clusters.of_owners(np.arange(len(catalog)))
    return Clusters.of_owners(_owners(catalog, foreshocks))


class _Lookup:
    """Events sorted by the cube of space that they lie in, then by time."""

    def __init__(self, points: NDArray[np.float64], events: Indices, reach: float) -> None:
        # A window then touches at most two cubes along each axis.
        self._side = max(2.001 * reach, _SMALLEST_CELL)
        across = int(2 / self._side) + 4
        self._strides = len(points) * across ** np.arange(3)
        self._keys = np.sort(self._cubes(points[events]) @ self._strides + events)
        self.events = self._keys % len(points)

    def _cubes(self, points: NDArray[np.float64]) -> Indices:
        return ((points + 1) / self._side + 1).astype(np.int64)

    def runs(
        self,
        centres: NDArray[np.float64],
        reach: NDArray[np.float64],
        start: Indices,
        stop: Indices,
    ) -> tuple[Indices, Indices, Indices]:
        """The runs of `events` that may lie in each window: window, first position and length."""
        low, high = (self._cubes(centres + sign * reach[:, None]) for sign in (-1, 1))
        window, corner = np.nonzero((low[:, None] + _CORNERS <= high[:, None]).all(axis=2))
        cube = (low @ self._strides)[window] + (_CORNERS @ self._strides)[corner]
        first = np.searchsorted(self._keys, cube + start[window])
        return window, first, np.searchsorted(self._keys, cube + stop[window]) - first


def _owners(catalog: Catalog, foreshocks: float) -> Indices:
    """The index of each event's mainshock."""
    count = len(catalog)
    magnitude = np.round(catalog.magnitude, 6)  # 6.4999999 is 6.5
    by_size = np.argsort(-magnitude, kind="stable")
    rank = np.empty(count, np.int64)
    rank[by_size] = np.arange(count)
    points = unit_vectors(catalog.longitude, catalog.latitude)
    reach = km_to_chord(window_km(magnitude))
    time = catalog.time.astype("M8[us]").astype(np.int64)
    length = window_days(magnitude) * (DAY / TICK)
    start = np.searchsorted(time, time - (foreshocks * length).astype(np.int64))
    stop = np.searchsorted(time, time + length.astype(np.int64), side="right")

    free = count  # as a claim, it loses to every rank
    claim = np.full(count, free)
    done, size, looked_at = 0, 16, 0
    lookup = _Lookup(points, by_size, reach[by_size[0]])
    while done < count:
        batch = by_size[done : done + size]
        batch = batch[claim[batch] == free]
        if not batch.size:
            done, size = done + size, min(2 * size, _MOST_EVENTS)
            continue
        if looked_at > 2 * count:
            # Dropping the claimed events and shrinking the cubes now costs less than it saves.
            lookup, looked_at = _Lookup(points, np.flatnonzero(claim == free), reach[batch[0]]), 0

        window, first, run = lookup.runs(points[batch], reach[batch], start[batch], stop[batch])
        too_many = np.searchsorted(np.cumsum(run), _MOST_PAIRS)
        if too_many < len(run):
            batch = batch[: max(window[too_many], 1)]
            run = np.where(window < len(batch), run, 0)
        source = np.repeat(batch[window[run > 0]], run[run > 0])
        target = lookup.events[np.repeat(first - np.cumsum(run) + run, run) + np.arange(run.sum())]
        looked_at += len(target)

        open_to_claim = (claim[target] == free) & (rank[target] > rank[source])
        source, target = source[open_to_claim], target[open_to_claim]
        apart = points[source] - points[target]
        near = np.einsum("ij,ij->i", apart, apart) <= reach[source] ** 2
        source, target = source[near], target[near]

        last = rank[batch[-1]]
        stands = _standing(rank[source] - done, rank[target] - done, last - done + 1)
        claim[batch] = np.where(stands[rank[batch] - done], rank[batch], free)
        valid = stands[rank[source] - done]
        np.minimum.at(claim, target[valid], rank[source[valid]])

        # In a swarm most of a large batch looks up windows that it never gets to use.
        wasted = len(valid) - np.count_nonzero(valid)
        size = max(size // 2, 1) if wasted > 8 * len(batch) + 5000 else min(2 * size, _MOST_EVENTS)
        done = last + 1
    return by_size[claim]


def _standing(source: Indices, target: Indices, size: int) -> NDArray[np.bool_]:
    """Which of the first `size` ranks no standing rank claims. Claims come sorted by source."""
    inside = target < size
    stands = [True] * size
    for claimant, claimed in zip(source[inside].tolist(), target[inside].tolist(), strict=True):
        if stands[claimant]:
            stands[claimed] = False
    return np.array(stands)
