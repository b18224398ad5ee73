import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hazmap
from hazmap._hazard.disaggregation import DISTANCE_EDGES, DISTANCES, disaggregate
from hazmap._hazard.shaking import Shaking, read_mixes
from hazmap._hazard.site_ruptures import SiteRuptures
from hazmap._hazard.surroundings import AreaRates, ring_edges
from hazmap._seismicity.default_ruptures import default_ruptures
from hazmap._seismicity.model import SourceModel
from hazmap._seismicity.sources import AreaSource, Depth, NodalPlane, PointSources, Ruptures
from hazmap.gmm import Imt
from tests.site_products import plain
from tests.site_products.plain import SITE

pytestmark = pytest.mark.filterwarnings("ignore::hazmap.HazmapWarning")

THRUST = Ruptures("active", (NodalPlane(1, 40, 35, 90),), (Depth(1, 9),), 0, 20, 1.5, "WC1994-all")
MAGNITUDES = np.arange(5.25, 7.5, 0.5)
RATES = 10 ** (3.8 - MAGNITUDES)
OUTLINE = np.array([(174.9, -41.6), (175.8, -41.5), (175.6, -40.7), (174.85, -41.0)])
GRID = hazmap.Grid(bounds=(174.65, -41.35, 174.95, -41.05), cell=0.1)


def close(found, expected):
    """The bounds are a fifth of what an engineer would notice: 0.05, 5 % and 0.05."""
    found = np.ravel(found)
    assert found[[0, 2]] == pytest.approx(expected[[0, 2]], abs=0.01)
    assert found[1] == pytest.approx(expected[1], rel=0.01)


@pytest.fixture(scope="module")
def at_the_site(smoothed):
    result = plain.run(smoothed, SITE, gmm="BooreEtAl2014", disaggregate=True)
    shaking = Shaking.choose(["active"], read_mixes("BooreEtAl2014"))
    level = result["pga_rp475"][0]
    return result, *plain.ruptures(smoothed.sources, shaking, SITE, 760, "PGA", level)


def test_a_catalogs_means_and_bins_match_a_plain_sum(at_the_site):
    result, expected, rate = at_the_site
    assert rate == pytest.approx(1 / 475, rel=0.02)
    close(plain.columns(result, "pga_rp475"), plain.means(expected))
    bins = result.disaggregation
    assert bins.share.sum() == pytest.approx(1, abs=1e-9)
    for name, step, offset in (("magnitude", 0.2, 0.1), ("epsilon", 0.5, 0)):
        centres = (step * (np.floor((expected[name] + offset) / step) + 0.5) - offset).round(2)
        gap = (
            bins.groupby(name).share.sum().sub(expected.groupby(centres).share.sum(), fill_value=0)
        )
        assert gap.abs().max() < 0.01
    centres = DISTANCES[np.searchsorted(DISTANCE_EDGES, expected.distance, "right") - 1]
    wanted = expected.groupby(centres).share.sum()
    assert bins.groupby("distance").share.sum().sub(wanted, fill_value=0).abs().max() < 0.02


def test_the_mode_is_the_fullest_bin(at_the_site):
    result = at_the_site[0]
    bins = result.disaggregation.groupby(["magnitude", "distance", "epsilon"]).share.sum()
    cell = bins.groupby(["magnitude", "distance"]).sum().idxmax()
    mode = plain.columns(result, "pga_rp475", "mode").ravel()
    assert mode == pytest.approx([*cell, bins[cell].idxmax()])


def test_a_maps_bands_match_the_plain_sum(smoothed, at_the_site):
    result = plain.run(smoothed, GRID, gmm="BooreEtAl2014", disaggregate=True)
    bands = plain.columns(result, "pga_rp475")
    close(bands[:, 1, 1], plain.means(at_the_site[1]))
    table = result.disaggregation
    assert table.site.tolist() == list(range(1, 10))
    assert table.distance.to_numpy() == pytest.approx(bands[1].ravel())


@pytest.mark.parametrize(
    "source",
    [
        AreaSource("thrusts", (OUTLINE,), MAGNITUDES, RATES, THRUST),
        AreaSource("around", (OUTLINE - (0.4, 0),), MAGNITUDES, RATES, default_ruptures("active")),
        PointSources(*OUTLINE.T, MAGNITUDES, np.outer([1, 2, 3, 1], RATES), THRUST),
    ],
    ids=["area with a strike", "site inside an area", "points"],
)
def test_areas_and_points_match_a_plain_sum(source):
    shaking = Shaking.choose(["active"], read_mixes("ChiouYoungs2014:0.7,BooreEtAl2014:0.3"))
    (split,) = disaggregate(SiteRuptures.of([source], shaking), *SITE, 400, [(Imt(1), 0.15)])
    expected, rate = plain.ruptures([source], shaking, SITE, 400, "SA1", 0.15)
    assert split.rate == pytest.approx(rate, rel=0.015)
    assert sum(bins.sum() for bins in split.bins.values()) == pytest.approx(split.rate)
    close(split.mean, plain.means(expected))


@given(st.floats(-2, 2), st.floats(-2, 2), st.floats(0.01, 1))
def test_rings_hold_a_whole_polygon_less_its_hole(east, north, size):
    outline = np.array([180, -41]) + size * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1.0)])
    hole = (outline.mean(axis=0) + (outline - outline.mean(axis=0)) / 2)[::-1]
    source = AreaSource("", (outline, hole), MAGNITUDES, RATES, THRUST)
    rates = AreaRates.of([source]).around(180 + east, north - 41, ring_edges(500))
    assert rates.sum(axis=(0, 1)) == pytest.approx(RATES)


def test_one_point_of_one_magnitude_fills_one_bin():
    point = PointSources(*np.array([[174.8], [-41.0], [6.0]]), np.array([[0.02]]), THRUST)
    model = SourceModel((point,), "one point")
    result = plain.run(model, [SITE, (100, 0)], gmm="BooreEtAl2014", disaggregate=True)
    shaking = Shaking.choose(["active"], read_mixes("BooreEtAl2014"))
    expected, _ = plain.ruptures([point], shaking, SITE, 760, "PGA", result["pga_rp475"][0])
    (row,) = result.disaggregation.itertuples(index=False)
    _, distance, epsilon = plain.means(expected)
    centres = 5 * (distance // 5 + 0.5), 0.5 * (epsilon // 0.5 + 0.5)
    assert row == (1, "PGA", 475, "active", 6.0, *centres, 1)
    found = plain.columns(result, "pga_rp475")
    assert found[:, 0] == pytest.approx(plain.means(expected), rel=1e-3)
    assert result["pga_rp475"][1] == 0 and np.isnan(found[:, 1]).all()


def test_regions_share_the_rate_as_their_own_curves_do():
    kinds = [default_ruptures("active"), default_ruptures("slab")]
    sources = [AreaSource("", (OUTLINE,), MAGNITUDES, RATES, kind) for kind in kinds]
    shaking = Shaking.choose(["active", "slab"], read_mixes("active=BooreEtAl2014"))
    (split,) = disaggregate(SiteRuptures.of(sources, shaking), *SITE, 760, [(Imt(), 0.05)])
    rates = [plain.ruptures([each], shaking, SITE, 760, "PGA", 0.05)[1] for each in sources]
    shares = pd.DataFrame(split.rows()).groupby("region").share.sum()
    assert shares[["active", "slab"]].to_numpy() == pytest.approx(
        np.divide(rates, sum(rates)), abs=0.005
    )


def test_without_scatter_epsilon_is_blank():
    point = PointSources(*np.array([[174.8], [-41.0]]), MAGNITUDES, RATES[None], THRUST)
    model = SourceModel((point,), "one point")
    result = plain.run(model, SITE, gmm="BooreEtAl2014", disaggregate=True, truncation=0)
    assert np.isnan(result["pga_rp475_mean_epsilon"]).all()
    assert result.disaggregation.epsilon.isna().all()
    assert result["pga_rp475_mean_mag"][0] > 6.2
