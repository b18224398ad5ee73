"""Where a catalog was cut out of a larger one, so that the earthquakes beyond are missing."""

import math
from collections.abc import Iterator

import numpy as np

from hazmap._catalog.prepare import Events
from hazmap._messages import counted, warn
from hazmap._places.grid import Grid
from hazmap._places.search_area import extent_of
from hazmap._places.sites import Sites
from hazmap._seismicity.sources import Floats
from hazmap._sphere import EARTH_RADIUS_KM, wrap_longitude

_KM_IN_A_DEGREE = math.radians(EARTH_RADIUS_KM)
# Seismicity fades out, so this many mainshocks do not line up along its last few km by chance.
_LINED_UP, _LINE_KM = 8, 12.0
_FELT_KM = 50.0
_LEAST_GAP_DEGREES = 10.0


def warn_of_cut_edges(events: Events, place: Grid | Sites) -> None:
    """Say if the place comes near a line at which the catalog stops short, or lies beyond it."""
    mainshocks = events.catalog[events.mainshock]
    west, south, east, north = extent_of(place)
    edges = [
        f"latitude {edge:.1f}" for edge in _cuts(mainshocks.latitude, south, north, _KM_IN_A_DEGREE)
    ]
    if isinstance(place, Sites):
        x, y, noun = place.longitude, place.latitude, None
    else:
        x, y = np.array([[west + (east - west) % 360 / 2], [(south + north) / 2]])
        noun = "The middle of the map lies"
    beyond = _km_beyond(mainshocks.latitude, y, _KM_IN_A_DEGREE) > _FELT_KM
    longitude = np.sort(wrap_longitude(mainshocks.longitude))
    gaps = np.diff(longitude, append=longitude[0] + 360)
    if gaps.max() > _LEAST_GAP_DEGREES:
        middle = longitude[gaps.argmax()] + gaps.max() / 2 + 180
        half = (east - west) % 360 / 2 if east - west < 360 else 180
        centre = float(wrap_longitude(west + half - middle))
        km = _KM_IN_A_DEGREE * math.cos(math.radians(np.median(mainshocks.latitude)))
        cuts = _cuts(wrap_longitude(longitude - middle), centre - half, centre + half, km)
        edges += [f"longitude {wrap_longitude(edge + middle):.1f}" for edge in cuts]
        if half < 180 or isinstance(place, Sites):
            around = wrap_longitude(longitude - middle), wrap_longitude(x - middle)
            beyond |= _km_beyond(*around, km) > _FELT_KM
    if edges:
        warn(
            f"The catalog seems cut off at {', '.join(edges)}. Within {_FELT_KM:g} km of there "
            "and beyond, the hazard is too low. Use a catalog that reaches 300 km past the map."
        )
    elif count := int(beyond.sum()):
        noun = noun or f"{counted(count, 'site')} {'lies' if count == 1 else 'lie'}"
        warn(
            f"{noun} outside the area that the catalog's epicentres cover. If the catalog ends "
            "there, the hazard is too low. Use one that reaches 300 km past the place."
        )


def _km_beyond(degrees: Floats, points: Floats, km: float) -> Floats:
    return km * np.maximum(degrees.min() - points, points - degrees.max())


def _cuts(degrees: Floats, low: float, high: float, km: float) -> Iterator[float]:
    """The ends of `degrees` that are cuts, and that a place from `low` to `high` comes near."""
    for sign, reach in ((-1, low), (1, high)):
        last = np.sort(sign * degrees)[-_LINED_UP:]
        if np.ptp(last) * km < _LINE_KM and (last[-1] - sign * reach) * km < _FELT_KM:
            yield float(sign * last[-1])
