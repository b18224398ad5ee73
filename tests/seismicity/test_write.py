from dataclasses import replace

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from hazmap import HazmapError
from hazmap._seismicity.rings import ring_area, without_holes
from hazmap._seismicity.scaling import rupture_area
from hazmap._seismicity.source_model import read_source_model, rings_of, write_source_model
from hazmap._seismicity.sources import AreaSource, Depth, NodalPlane, PointSources, Ruptures

ANY_STRIKE = (NodalPlane(0.75, None, 90, 0), NodalPlane(0.25, None, 30, 90))
RUPTURES = Ruptures("slab", ANY_STRIKE, (Depth(0.4, 70), Depth(0.6, 80)), 60, 120, 1.5, "PeerMSR")
MAGNITUDES = np.array([5.05, 5.15, 5.25])
RATES = np.array([0.3, 0.2, 0.1])


@pytest.fixture
def round_trip(tmp_path):
    def run(*sources):
        write_source_model(sources, tmp_path / "model.xml", 'A <"model"> & \x07 more')
        return read_source_model(tmp_path / "model.xml")[0]

    return run


def test_the_aegean_model_comes_back(shared, round_trip):
    sources, _ = read_source_model(shared / "data/zones/aegean-sources.xml")
    models = sources, round_trip(*sources)
    grouped = (sorted(model, key=lambda s: s.ruptures.region) for model in models)
    for before, after in zip(*grouped, strict=True):
        assert (after.name, after.ruptures) == (before.name, before.ruptures)
        assert after.magnitudes.tolist() == before.magnitudes.tolist()
        assert after.rates == pytest.approx(before.rates, rel=1e-6)
        assert sorted(after.rings[0].tolist()) == sorted(before.rings[0].tolist())


@pytest.mark.parametrize("magnitudes", [MAGNITUDES, np.array([5.0, 5.5, 7.25])])
def test_points_come_back_with_any_strike(round_trip, magnitudes):
    rates = np.array([[3e-3, 1e-12, 0], [0, 0, 0], [0, 2e-5, 1e-6]])
    points = PointSources(np.array([179.5, 0, 180.5]), np.ones(3), magnitudes, rates, RUPTURES)
    [after] = round_trip(points)
    assert after.ruptures == RUPTURES
    assert after.longitude.tolist() == [179.5, -179.5]
    assert after.magnitudes.tolist() == magnitudes.tolist()
    assert after.rates.tolist() == rates[[0, 2]].tolist()


def test_holes_and_islands_keep_an_even_rate(round_trip):
    frame = shapely.box(177, 0, 183, 6) - shapely.box(178, 1, 182, 5)
    island = shapely.box(179, 2, 181, 4) - shapely.box(179.5, 2.5, 180.5, 3.5)
    rings = rings_of(frame | island)
    pieces = round_trip(AreaSource("Σ & <b>", rings, MAGNITUDES, RATES, RUPTURES))
    assert pieces[0].name == "Σ & <b> (1 of 4)"
    assert sum(piece.rates for piece in pieces) == pytest.approx(RATES, rel=1e-6)
    for piece in pieces:
        [outline] = piece.rings
        share = ring_area(outline) / sum(map(ring_area, rings))
        assert piece.rates == pytest.approx(RATES * share, rel=1e-4)
    drawn = shapely.union_all([shapely.Polygon(p.rings[0] % (360, np.inf)) for p in pieces[:2]])
    assert drawn.centroid.coords[0] == pytest.approx((180, 3), abs=0.05)


@given(st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9)), max_size=12))
def test_cutting_loses_no_ground(gaps):
    holes = shapely.union_all([shapely.Point(x, y + 40).buffer(0.7, quad_segs=2) for x, y in gaps])
    rings = rings_of(shapely.box(-1, 39, 10, 50) - holes)
    areas = [ring_area(piece) for piece in without_holes(rings)]
    assert min(areas) > 0
    assert sum(areas) == pytest.approx(sum(map(ring_area, rings)), rel=1e-9)


def test_the_stand_in_for_all_kinds_of_slip(round_trip):
    own = replace(RUPTURES, scaling="WC1994-all", region="Deep & odd")
    rings = rings_of(shapely.box(0, 0, 1, 1))
    [after] = round_trip(AreaSource("a", rings, MAGNITUDES, RATES, own))
    assert after.ruptures == replace(own, scaling="WC1994")
    magnitudes = np.linspace(4.5, 9.4)
    expected = 10 ** (-3.49 + 0.91 * magnitudes)
    assert rupture_area("WC1994-all", magnitudes, 90) == pytest.approx(expected)
    assert rupture_area("WC1994", magnitudes, 0) == pytest.approx(expected, rel=0.06)


def test_a_failure_leaves_the_old_file(tmp_path):
    (path := tmp_path / "model.xml").write_text("old")
    world = AreaSource(
        "world", rings_of(shapely.box(-170, -60, 170, 60)), MAGNITUDES, RATES, RUPTURES
    )
    with pytest.raises(HazmapError, match="half the Earth"):
        write_source_model([world], path, "model")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
