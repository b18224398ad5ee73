from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hazmap
from hazmap._hazard.curves import ladder, level_at
from tests.hazard import models
from tests.seismicity import nrml

CENTRES = st.tuples(st.floats(-180, 180), st.floats(-75, 75))
KINDS = [models.area, lambda centre: models.points(centre, 40), models.spread]


@settings(max_examples=6)
@given(CENTRES, st.sampled_from(KINDS))
def test_doubling_every_rate_doubles_every_curve(centre, kind):
    source, sites = kind(centre), models.scattered(centre, 5, 150, seed=0)
    once, twice = (
        models.curves(models.integral_of([each], "BooreEtAl2014"), *sites)
        for each in (source, replace(source, rates=2 * source.rates))
    )
    assert once[:, 0].min() > 0.01
    np.testing.assert_allclose(twice, 2 * once, rtol=1e-4, atol=1e-10)


@settings(max_examples=4)
@given(st.lists(st.tuples(st.floats(16, 25), st.floats(35, 42)), min_size=1, max_size=5))
def test_curves_never_rise(area_file, sites):
    levels = np.geomspace(1e-4, 8, 32)
    result = hazmap.hazard(None, sites, sources=area_file, gmm="BooreEtAl2014", levels=levels)
    rates = result.curves["rate"].to_numpy().reshape(len(sites), -1)
    assert (np.diff(rates) <= 0).all()
    assert rates.min() >= 0


@given(st.floats(0.02, 0.5), st.floats(1.5, 4), st.floats(0, 0.4), st.floats(-4.3, -1.5))
def test_a_value_is_read_off_a_curve_of_known_form(scale, slope, bend, lg_rate):
    def curve(g):
        x = np.log(g / scale)
        return 0.002 * np.exp(-slope * x - bend * np.maximum(x + 2, 0) ** 2)

    found = level_at(curve(ladder(1))[None].astype(np.float32), ladder(1), 10**lg_rate)
    assert curve(found[0]) == pytest.approx(10**lg_rate, rel=0.01)


def test_the_columns_agree_with_the_curve(area_file):
    place = {"place": (20.4, 38.5), "sources": area_file, "gmm": "BooreEtAl2014"}
    result = hazmap.hazard(**place, return_period=50 / -np.log(0.9), years=50, exceed=0.3)
    at_period, quantile, chance = (result[column.name][0] for column in result.columns[:3])
    assert [column.name for column in result.columns[1:3]] == ["pga_50y_q90", "poe_0p3g_50y"]
    assert at_period == pytest.approx(quantile, rel=1e-4)
    rates = hazmap.hazard(**place, levels=[0.3, quantile]).curves.set_index("level")["rate"]
    assert 1 - np.exp(-50 * rates[0.3]) == pytest.approx(chance, rel=1e-4)
    assert 1 - np.exp(-50 * rates[float(quantile)]) == pytest.approx(0.1, rel=0.005)


@pytest.mark.parametrize(
    ("corners", "bounds"),
    [
        ("20 38 21 38 21 39 20 39", (19.5, 37.5, 21.5, 39.5)),
        ("179.5 -17 -179.5 -17 -179.5 -16 179.5 -16", (179, -17.5, -179, -15.5)),
        ("0 88.5 120 88.5 -120 88.5", (-180, 88, 180, 90)),
    ],
)
def test_a_cell_equals_a_site_at_its_centre(corners, bounds, tmp_path):
    path = tmp_path / "model.xml"
    path.write_text(nrml.model(nrml.group(nrml.area(corners))))
    options = {"sources": path, "gmm": "BooreEtAl2014"}
    grid = hazmap.Grid(bounds, 1 if bounds[3] == 90 else 0.05)
    cells = hazmap.hazard(None, grid, **options).to_dataframe().sample(6, random_state=0)
    sites = hazmap.hazard(None, cells[["longitude", "latitude"]], **options)
    assert cells["pga_rp475"].min() > 0.01
    np.testing.assert_allclose(sites["pga_rp475"], cells["pga_rp475"], rtol=1e-3)


def test_a_cell_depends_neither_on_the_bounds_nor_on_the_order_of_rows(catalog):
    whole = hazmap.hazard(catalog, bounds=models.BOUNDS, cell=0.1).to_dataframe()
    shuffled = catalog.to_dataframe().sample(frac=1, random_state=1)
    part = hazmap.hazard(shuffled, bounds=(12.5, 42, 16, 43), cell=0.1).to_dataframe()
    both = pd.merge(
        *(t.round({"longitude": 4, "latitude": 4}) for t in (whole, part)),
        on=["longitude", "latitude"],
    )
    assert len(both) == 150
    np.testing.assert_allclose(both["pga_rp475_x"], both["pga_rp475_y"], rtol=1e-4)


def test_a_measure_is_the_same_alone_and_among_others(catalog):
    place = {"bounds": (11, 42, 13, 43), "cell": 0.1}
    alone = hazmap.hazard(catalog, imt="SA1", **place)["sa1_rp475"]
    among = hazmap.hazard(catalog, imt="PGA,SA(0.2),SA1", **place)["sa1_rp475"]
    np.testing.assert_allclose(among, alone, rtol=1e-4)
