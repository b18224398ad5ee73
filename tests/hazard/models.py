"""Small made-up source models, and the integral's answer for them."""

import numpy as np

from hazmap._hazard.curves import level_at, requests_for
from hazmap._hazard.integral import Integral
from hazmap._hazard.shaking import Shaking, read_mixes
from hazmap._places.block import SiteBlock
from hazmap._seismicity.default_ruptures import default_ruptures
from hazmap._seismicity.sources import AreaSource, Depth, NodalPlane, PointSources, Ruptures
from hazmap.gmm import Imt
from tests.reference.hazard import SPHERE

# Active crust throughout.
BOUNDS = (10, 41, 14, 44)
MAGNITUDES = np.arange(5.25, 7.5, 0.5)
DIPPING = Ruptures(
    "active",
    (NodalPlane(0.7, 40.0, 50.0, -90.0), NodalPlane(0.3, 115.0, 90.0, 0.0)),
    (Depth(0.6, 6.0), Depth(0.4, 14.0)),
    *(0.0, 18.0, 2.0, "WC1994"),
)


def around(centre, azimuths, km):
    azimuths, km = np.broadcast_arrays(np.array(azimuths, float), np.array(km, float))
    return SPHERE.fwd(0 * km + centre[0], 0 * km + centre[1], azimuths, km)[:2]


def scattered(centre, count, km, seed):
    rng = np.random.default_rng(seed)
    return around(centre, rng.uniform(0, 360, count), km * np.sqrt(rng.random(count)))


def laws(count, rate, seed=0):
    rng = np.random.default_rng(seed)
    b, largest = rng.uniform(0.7, 1.3, (count, 1)), rng.uniform(6.3, 7.6, (count, 1))
    return rate / count * 10 ** (-b * (MAGNITUDES - 5.25)) * (largest > MAGNITUDES)


def area(centre, ruptures=DIPPING):
    outline = np.column_stack(around(centre, [300, 230, 170, 100, 20], [70, 25, 80, 60, 45]))
    return AreaSource("zone", (outline,), MAGNITUDES, laws(1, 0.4)[0], ruptures)


def points(centre, count, ruptures=DIPPING):
    return PointSources(*scattered(centre, count, 80, 1), MAGNITUDES, laws(count, 0.4), ruptures)


def spread(centre, region="active"):
    widths = np.geomspace(15, 400, 12)
    places = scattered(centre, 12, 150, 2)
    return PointSources(*places, MAGNITUDES, laws(12, 1.5), default_ruptures(region), widths)


def shaking_of(sources, gmm=None, truncation=3.0):
    return Shaking.choose([s.ruptures.region for s in sources], read_mixes(gmm), truncation)


def curves(integral, longitude, latitude, vs30=760.0, imt="PGA"):
    """Rates on the integral's ladder, (sites, levels)."""
    longitude, latitude = np.atleast_1d(longitude, latitude)
    block = SiteBlock(longitude, latitude, np.broadcast_to(vs30, longitude.shape).astype(float))
    requests = requests_for(Imt.parse(imt), integral.ladder)
    return np.concatenate(integral.rates(block, requests), axis=1)


def motions(integral, longitude, latitude, vs30=760.0, imt="PGA"):
    """The 475- and 2475-year values, (sites, 2)."""
    found = curves(integral, longitude, latitude, vs30, imt)
    return np.column_stack([level_at(found, integral.ladder, 1 / years) for years in (475, 2475)])


def integral_of(sources, gmm=None, vs30=760.0, truncation=3.0):
    return Integral.build(sources, shaking_of(sources, gmm, truncation), [vs30])
