"""An invalid outline keeps all that it encloses, in any coordinate system."""

import re

import geopandas as gpd
import numpy as np
import pytest
import shapely
from shapely import MultiPolygon, Polygon, box

import hazmap
from hazmap import HazmapError, HazmapWarning
from hazmap._places.clip import Clip
from hazmap._places.zones import Zones

# Each as written, and the valid pieces that it encloses, in units of 100 km.
BOW = [(0, 0), (2, 2), (2, 0), (0, 2)]
LOBES = [Polygon([(0, 0), (1, 1), (0, 2)]), Polygon([(2, 0), (1, 1), (2, 2)])]
CASES = {
    "bow tie": (Polygon(BOW), LOBES),
    "bow tie the other way": (Polygon(BOW[::-1]), LOBES),
    "beside a sound part": (
        MultiPolygon([Polygon(BOW), box(3, 0, 4, 1)]),
        [*LOBES, box(3, 0, 4, 1)],
    ),
    "overlapping parts": (
        MultiPolygon([box(0, 0, 2, 2), box(1, 1, 3, 3)]),
        [box(0, 0, 2, 2), box(1, 1, 3, 3)],
    ),
    "a loop drawn twice round": (
        Polygon([(0, 0), (3, 0), (3, 2), (1, 2), (1, 1), (2, 1), (2, 3), (0, 3)]),
        [box(0, 0, 3, 2), box(0, 2, 2, 3)],
    ),
    "a spike": (Polygon([(0, 0), (2, 0), (4, 0), (2, 0), (2, 2), (0, 2)]), [box(0, 0, 2, 2)]),
}


def frame_of(shape, crs):
    metres = shapely.transform(shape, lambda points: points * 1e5 + (2e5, 41e5))
    return gpd.GeoDataFrame({"name": ["odd"]}, geometry=[metres], crs=crs)


@pytest.mark.parametrize("crs", [2100, 32634, 3857])
@pytest.mark.parametrize("case", CASES)
def test_zones_and_clips_keep_every_lobe(case, crs):
    written, pieces = CASES[case]
    spots = np.random.default_rng(0).uniform(-0.5, 4.5, (2000, 2))
    inside = shapely.contains_xy(shapely.union_all(pieces), *spots.T)
    lon, lat = frame_of(shapely.multipoints(spots), crs).to_crs(4326).get_coordinates().to_numpy().T
    with pytest.warns(HazmapWarning, match="repaired 1 invalid polygon: 'odd'"):
        zones = Zones(frame_of(written, crs))
    np.testing.assert_array_equal(zones.members(lon, lat)[0], np.flatnonzero(inside))
    np.testing.assert_array_equal(Clip.of(frame_of(written, crs)).holds(lon, lat), inside)


def test_the_warning_says_what_changed():
    with pytest.warns(HazmapWarning) as caught:
        Zones(frame_of(Polygon(BOW), 32634))
    told = re.search(r"1 part measuring 0 km² became 2 parts of (\S+) km²", str(caught[0].message))
    assert float(told[1].replace(",", "")) == pytest.approx(20_000, rel=0.002)


def test_a_projected_outline_with_no_area_is_refused():
    with pytest.raises(HazmapError, match="without area"):
        Zones(frame_of(Polygon([(0, 0), (1, 1), (2, 2)]), 2100))


def test_the_aegean_bow_tie(shared):
    result = hazmap.mmax(
        shared / "data/catalogs/aegean.csv", zones=shared / "inputs/bowtie-2100.geojson",
        min_mag=5, decluster="none", method="ks",
    )  # fmt: skip
    assert result["n_events"][0] == 63
    assert result["m_observed"][0] == pytest.approx(7.36)
