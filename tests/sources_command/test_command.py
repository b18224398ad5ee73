"""`hazmap sources`, on a simulated catalog whose truth is known."""

from pathlib import Path

import geopandas as gpd
import numpy as np
import pytest
import rasterio
import shapely
from pyproj import Geod

import hazmap
from hazmap._seismicity.source_model import read_source_model
from tests.verify.simulated import write

BOX = (-119.0, 36.0, -115.0, 40.0)
EVENTS = {"since": 1925, "until": 2024, "min_mag": 4, "decluster": "none"}
MAP = hazmap.Grid((-117.4, 37.4, -116.6, 38.2), 0.07)
# Of 20 a year above M 4, with b = 1 and M_max 7.
RATE = 20 * (10**-0.5 - 10**-3) / (1 - 10**-3)


@pytest.fixture(scope="module")
def catalog():
    return hazmap.simulate_catalog(BOX, rate=20, max_mag=7, aftershocks=False)


@pytest.fixture(scope="module")
def zones():
    halves = [shapely.box(-119, 36, -117, 40), shapely.box(-117, 36, -115, 40)]
    return gpd.GeoDataFrame({"name": ["west", "east"]}, geometry=halves, crs=4326)


def total(result):
    """The yearly rate on a grid of 0.1°."""
    area = 11.1195**2 * np.cos(np.radians(result.grid.centres()[1]))
    return (result["rate"] * area).sum() / 1e4


def test_the_maps_recover_the_rate_b_and_mmax(catalog):
    model = hazmap.sources(catalog, hazmap.Grid((-123, 33, -111, 43), 0.1), **EVENTS)
    assert list(model) == ["rate", "b", "mmax", "mmax_sd", "status"]
    assert total(model) == pytest.approx(RATE, rel=0.07)
    assert np.average(model["b"], weights=model["rate"]) == pytest.approx(1, abs=0.07)
    mmax = np.average(model["mmax"], weights=model["rate"])
    assert mmax == pytest.approx(7, abs=0.3)
    assert 0.1 < np.median(model["mmax_sd"]) < 0.5

    at = [axis[50, 60] for axis in model.grid.centres()]
    site = hazmap.sources(catalog, tuple(at), **EVENTS)
    for name in site:
        assert site[name][0] == pytest.approx(model[name][50, 60], rel=1e-3)


def test_zones_give_a_row_each_or_a_map(catalog, zones):
    table = hazmap.sources(catalog, zones=zones, **EVENTS).to_dataframe()
    assert table.name.tolist() == ["west", "east"]
    assert table.n_events.tolist() == [
        (catalog.longitude < -117).sum(),
        (catalog.longitude > -117).sum(),
    ]
    assert table.zone_rate.sum() == pytest.approx(RATE, rel=0.07)
    area = abs(Geod(a=6371, f=0).geometry_area_perimeter(zones.geometry[0])[0])
    np.testing.assert_allclose(table.rate, table.zone_rate / area * 1e4, rtol=2e-3)

    mapped = hazmap.sources(catalog, hazmap.Grid((-120, 36, -115, 40), 0.1), zones=zones, **EVENTS)
    assert total(mapped) == pytest.approx(table.zone_rate.sum(), rel=1e-3)
    np.testing.assert_allclose(mapped["b"][0, [0, 15, 45]], [np.nan, *table.b], rtol=1e-6)
    np.testing.assert_allclose(mapped["mmax"][0, [0, 15, 45]], [np.nan, *table.mmax], rtol=1e-6)


@pytest.mark.parametrize("is_zoned", [False, True])
def test_the_file_gives_the_hazard_of_the_catalog(catalog, zones, tmp_path, is_zoned):
    options = EVENTS | {"zones": zones if is_zoned else None}
    hazmap.sources(catalog, MAP, **options).to_file(tmp_path / "model.xml")
    asked = {"return_period": [475, 2475], "gmm": "BooreEtAl2014"}
    direct = hazmap.hazard(catalog, MAP, **options, **asked)
    from_file = hazmap.hazard(None, MAP, sources=tmp_path / "model.xml", **asked)
    for name in ("pga_rp475", "pga_rp2475"):
        np.testing.assert_allclose(from_file[name], direct[name], rtol=0.03)


def test_a_place_too_large_for_close_points_is_warned_of(catalog, tmp_path, monkeypatch):
    monkeypatch.setattr("hazmap._jobs.sources._MOST_POINTS", 2000)
    with pytest.warns(hazmap.HazmapWarning, match="km apart, not 8"):
        hazmap.sources(catalog, hazmap.Grid(BOX, 1), **EVENTS).to_file(tmp_path / "model.xml")
    [points], _ = read_source_model(tmp_path / "model.xml")
    assert len(points.rates) <= 2000
    assert points.rates.sum() == pytest.approx(RATE, rel=0.07)


def test_the_command_writes_all_its_files_or_none(cli, catalog, tmp_path):
    command = "sources", write(catalog, tmp_path / "catalog.csv"), "--min-mag", 4
    place = "--bounds", *MAP.bounds, "--cell", 0.07
    run = cli(*command, *place, "-o", "rates.tif", "-o", "rates.png", "-o", "model.xml")
    assert run.status == 0, run.err
    assert "Wrote rates.tif, rates.png, model.xml." in run.err
    with rasterio.open("rates.tif") as raster:
        assert raster.descriptions[:3] == ("rate", "b", "mmax")
        assert raster.units[0] == "events a year in 10,000 km²"

    for more, cause in [
        ((*place, "-o", "model.xml"), "model.xml already exists"),
        ((*place, "-o", "model.nrml"), ".xml"),
        (("--site", -117, 38, "-o", "site.tif"), "sites are points"),
    ]:
        run = cli(*command, "-o", "new.csv", *more)
        assert (run.status, cause in run.err, Path("new.csv").exists()) == (2, True, False)
