"""Which event types are earthquakes."""

import re

import numpy as np
from numpy.typing import NDArray

from hazmap._catalog.catalog import Catalog
from hazmap._io.scales import LARGEST_MAGNITUDE

# Words from the types of QuakeML, SeisComP (as at GeoNet) and ComCat, without their spaces. A list
# of what goes, not of what stays: a type that nobody foresaw is more likely an earthquake than not.
_NOT_AN_EARTHQUAKE = re.compile(
    # made by people
    r"blast|explos|quarry|nuclear|chemical|shot|roadcut|detonation|bomb|artillery|rocket|aircraft|"
    r"crash|sprengung|^anthropogenic(event)?$|^(qb|ex|nt)$|"
    # at the surface, or in air, water or ice
    r"collapse|slide|avalanche|rockfall|debris|sonic|acoustic|thunder|meteor|atmospheric|"
    r"icequake|frostquake|calving|"
    # volcanic, and no slip on a fault
    r"lahar|pyroclastic|eruption|volcanic(tremor|hybrid|(very)?longperiod)|tremorpulse|"
    # not where, or not what, the row says. A distant earthquake may be located falsely nearby.
    r"outside(of)?network|noise|no[nt]existing|notlocatable|duplicate|^other(event)?$|"
    r"^(fake|false|deleted)(event)?$|^no[nt](an?)?(earthquake|seismic)"
)
_EARTHQUAKE = re.compile(
    r"^$|quake|tectonic|induced|triggered|rockburst|reservoir|fluid|notreported|unknown|"
    r"^(local|regional|teleseism|[lrd])$"
)


def is_earthquake(types: NDArray[np.object_]) -> NDArray[np.bool_]:
    """False for blasts and the like. Induced earthquakes and unknown types are earthquakes."""
    return ~_matching(types, _NOT_AN_EARTHQUAKE)


def is_unforeseen(types: NDArray[np.object_]) -> NDArray[np.bool_]:
    """The types that count as earthquakes only because they are on neither list."""
    return is_earthquake(types) & ~_matching(types, _EARTHQUAKE)


def is_possible(magnitudes: NDArray[np.float64]) -> NDArray[np.bool_]:
    return magnitudes <= LARGEST_MAGNITUDE


def bears_on_hazard(catalog: Catalog) -> NDArray[np.bool_]:
    """The earthquakes of a magnitude that can be true."""
    return is_earthquake(catalog.type) & is_possible(catalog.magnitude)


def _matching(types: NDArray[np.object_], pattern: re.Pattern[str]) -> NDArray[np.bool_]:
    found = np.zeros(len(types), dtype=bool)
    for name in set(types.tolist()):
        if pattern.search(re.sub(r"[\s_-]", "", name.lower())):
            found |= types == name
    return found
