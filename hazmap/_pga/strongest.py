"""The largest PGA that the later events give at each point, and the event that gives it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hazmap._catalog.catalog import Catalog
from hazmap._columns import Column
from hazmap._pga.model import FLOOR
from hazmap._pga.pruning import Pruner
from hazmap._pga.selection import decode, keys_at
from hazmap._places.block import SiteBlock
from hazmap._places.tiles import padded
from hazmap._sphere import chord_to_km, unit_vectors
from hazmap.attenuation import Law
from hazmap.attenuation._law import LG_G

LATER = Column("pga_later", "Largest PGA computed from the later events", "g", quantity="PGA")
EVENT = Column("event", "Row of the later event that gives it", kind="count")

_TILE = 64
# Pairs of a tile and an event in one call, so that one shape is compiled.
_PAIRS = 1024


@dataclass(frozen=True)
class StrongestTask:
    """Far from every event the value is the floor, under which the laws mean nothing.

    Such a point keeps its place in the count: to drop it would be to choose sites by the outcome.
    """

    law: Law
    pruner: Pruner
    vectors: NDArray[np.float64]
    magnitude: NDArray[np.float32]

    @classmethod
    def build(cls, catalog: Catalog, law: Law) -> "StrongestTask":
        vectors = unit_vectors(catalog.longitude, catalog.latitude)
        # Pruning keeps what may be the largest value of a cluster, so all events form one.
        cluster = np.zeros(len(catalog), np.int32)
        pruner = Pruner.build(vectors, catalog.magnitude, cluster, law, FLOOR, None)
        return cls(law, pruner, vectors, catalog.magnitude.astype(np.float32))

    @property
    def columns(self) -> tuple[Column, ...]:
        return LATER, EVENT

    def __call__(self, sites: SiteBlock, budget: int) -> dict[str, NDArray[Any]]:
        tiles = padded(unit_vectors(sites.longitude, sites.latitude), _TILE).reshape(-1, _TILE, 3)
        found = self.pruner.candidates(tiles.astype(np.float32))
        owners = np.repeat(np.arange(len(tiles)), np.diff(found.starts))
        pairs = padded(np.column_stack([owners, found.events]), _PAIRS).reshape(-1, _PAIRS, 2)
        largest = np.full(tiles.shape[:2], FLOOR, np.float32)
        cause = np.full(tiles.shape[:2], np.nan)
        for tile, event in pairs.transpose(0, 2, 1):
            chord = np.linalg.norm(tiles[tile] - self.vectors[event, None], axis=-1)
            distance = chord_to_km(chord).astype(np.float32)
            magnitude = self.magnitude[event, None]
            values, _ = decode(keys_at(self.law, magnitude, distance, np.zeros(1, np.int32)))
            firsts = np.flatnonzero(np.diff(tile, prepend=-1))
            own = tile[firsts]
            largest[own] = np.maximum(largest[own], np.maximum.reduceat(values, firsts))
            pair, point = np.nonzero(values == largest[tile])
            cause[tile[pair], point] = event[pair]
        size = len(sites)
        return {
            LATER.name: 10 ** (largest.ravel()[:size].astype(np.float64) - LG_G),
            EVENT.name: cause.ravel()[:size],
        }
