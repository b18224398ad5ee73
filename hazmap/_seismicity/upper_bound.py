"""What is known of M_max around a place: a uniform prior, and the events that did not come."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hazmap._catalog.catalog import Catalog
from hazmap._catalog.rounding import reaches
from hazmap._seismicity.regions import INTERFACE, REGIONS, tectonic_regions
from hazmap._seismicity.sources import Floats
from hazmap._sphere import km_to_chord, unit_vectors

NEIGHBOURHOOD_KM = 150.0
_STEP = 0.05
_LOWEST, _ROOM = 6.0, 0.7
# No fault is long enough for much more than the largest earthquake on record, of M 9.5 or 9.6.
_CEILING, _LEAST_ROOM = 9.7, 0.1
# A subduction interface can break far beyond anything in its record.
INTERFACE_FLOOR = 9.5
# Where fewer of the large events around lie at its depths, they are crustal ones with a poor depth.
_ONE_IN = 5
# An earthquake shows what the faults of its region can do. Higher, the maps of hazard overshoot.
REGION_KM, _HIGHEST_REGIONAL = 500.0, 8.0


class Evidence(NamedTuple):
    """What each of some places knows.

    Attributes:
        largest: its largest event, or −inf.
        events: how many of a layer's it holds.
        floor: how high the prior must reach for its region or its interface, or −inf.
    """

    largest: Floats
    events: NDArray[np.intp]
    floor: Floats

    @classmethod
    def none(cls, size: int) -> "Evidence":
        return cls(np.full(size, -np.inf), np.zeros(size, np.intp), np.full(size, -np.inf))


@dataclass(frozen=True)
class BoundPrior:
    """M_max is uniform from max(μ, 6) to max(μ + 0.7, `floor`), μ being the largest known event.

    A place's `own_floor`, from `regional_floors` or `INTERFACE_FLOOR`, holds where it is higher.
    """

    floor: float = 7.5

    def ends(self, largest: Floats, own_floor: ArrayLike = 0) -> tuple[Floats, Floats]:
        low = np.maximum(largest, min(_LOWEST, self.floor - _ROOM))
        high = np.minimum(np.maximum(largest + _ROOM, np.maximum(self.floor, own_floor)), _CEILING)
        return low, np.maximum(high, low + _LEAST_ROOM)

    def bounds(self, largest: float, own_floor: float = 0) -> Floats:
        """The values of M_max to weigh, for a catalog with this largest magnitude and floor."""
        low, high = self.ends(np.array([-np.inf, largest]), own_floor)
        return _STEP * (np.arange(np.floor(low[0] / _STEP), np.ceil(high[1] / _STEP)) + 0.5)

    def posterior(
        self, bounds: Floats, largest: Floats, missing: Floats, own_floor: ArrayLike = 0
    ) -> Floats:
        """The weight of each of `bounds` at each place, (places, bounds).

        `missing` is the number of events above each bound that a law with no bound expects there
        over the record. None came, so a bound that rules out more of them is likelier.
        """
        low, high = (end[:, None] for end in self.ends(largest, own_floor))
        inside = np.minimum(bounds + _STEP / 2, high) - np.maximum(bounds - _STEP / 2, low)
        log_likelihood = np.where(inside > 1e-9, missing, -np.inf)
        weights = inside * np.exp(log_likelihood - log_likelihood.max(axis=1, keepdims=True))
        return np.abs(weights) / weights.sum(axis=1, keepdims=True)

    def rests_on_floor(self, largest: Floats, own_floor: ArrayLike) -> NDArray[np.bool_]:
        """Where the prior ends at a floor, and not at a step above the largest event."""
        return self.ends(largest, own_floor)[1] > largest + _ROOM + 1e-6

    def regional_floors(self, catalog: Catalog) -> tuple[Floats, Floats]:
        """The epicentres that raise the floor within `REGION_KM`, and to what, highest first."""
        floors = np.minimum(catalog.magnitude + _ROOM, _HIGHEST_REGIONAL)
        rows = np.flatnonzero(floors > self.floor)
        rows = rows[np.argsort(-floors[rows], kind="stable")]
        return unit_vectors(catalog.longitude[rows], catalog.latitude[rows]), floors[rows]


def interface_events(catalog: Catalog, region: str = "auto") -> NDArray[np.bool_]:
    """The earthquakes that show an interface to be there. Small ones' depths are too uncertain."""
    from scipy.spatial import KDTree

    large = reaches(catalog.magnitude, _LOWEST)
    if region != "auto":
        return large & (region == REGIONS[INTERFACE])
    longitude, latitude = catalog.longitude[large], catalog.latitude[large]
    deep = tectonic_regions(longitude, latitude, catalog.depth[large]) == INTERFACE
    vectors, chord = unit_vectors(longitude, latitude), km_to_chord(NEIGHBOURHOOD_KM)
    alike, every = (
        KDTree(others).query_ball_point(vectors[deep], chord, return_length=True)
        for others in (vectors[deep], vectors)
    )
    shows = np.zeros(len(large), bool)
    shows[np.flatnonzero(large)[deep]] = _ONE_IN * alike >= every
    return shows


def largest_near(
    points: Floats, vectors: Floats, magnitudes: Floats, km: float = NEIGHBOURHOOD_KM
) -> Floats:
    """The largest magnitude within `km` of each point, or −inf. Places are unit vectors."""
    from scipy.spatial import KDTree

    largest = np.full(len(points), -np.inf)
    order, chord = np.argsort(-magnitudes, kind="stable"), float(km_to_chord(km))
    first, count = 0, 16
    # The largest events settle most points, so that the many small ones meet few.
    while first < len(order) and len(open_points := np.flatnonzero(largest == -np.inf)):
        events = order[first : first + count]
        pairs = KDTree(points[open_points]).sparse_distance_matrix(
            KDTree(vectors[events]), chord, output_type="ndarray"
        )
        np.maximum.at(largest, open_points[pairs["i"]], magnitudes[events[pairs["j"]]])
        first, count = first + count, 4 * count
    return largest
