"""The events that PGA is computed from."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hazmap._catalog.catalog import Catalog
from hazmap._catalog.prepare import Events
from hazmap._messages import HazmapError
from hazmap._pga.selection import RATE_CLASSES
from hazmap._sphere import unit_vectors


@dataclass(frozen=True, eq=False)
class CountedEvents:
    """The events that count, in the order of their clusters.

    Attributes:
        rates: the different yearly rates that clusters stand for, rising.
        rate_class: each event's index among them.
    """

    catalog: Catalog
    is_mainshock: NDArray[np.bool_]
    cluster: NDArray[np.int32]
    vectors: NDArray[np.float64]
    rates: NDArray[np.float64]
    rate_class: NDArray[np.intp]

    @classmethod
    def of(cls, events: Events) -> "CountedEvents":
        rows = np.flatnonzero(events.weight > 0)
        rows = rows[np.argsort(events.cluster[rows], kind="stable")]
        catalog = events.catalog[rows]
        rates, rate_class = np.unique(events.weight[rows], return_inverse=True)
        if len(rates) > RATE_CLASSES:
            raise HazmapError(
                f"The completeness table has {len(rates)} different thresholds, and PGA allows "
                f"{RATE_CLASSES}. Round them to 0.1."
            )
        vectors = unit_vectors(catalog.longitude, catalog.latitude)
        cluster = events.cluster[rows].astype(np.int32)
        return cls(catalog, events.mainshock[rows], cluster, vectors, rates, rate_class)
