import hashlib
import pickle

import numpy as np
import pandas as pd
import pytest
import rasterio
from pyproj import Transformer

from hazmap import Grid, HazmapError, HazmapWarning
from hazmap._places import band, vs30
from hazmap._places.site_list import read_sites
from hazmap._places.sites import Sites
from hazmap._places.vs30 import resolve_vs30
from tests.places.rasters import write_raster

GRID = Grid((20, 38, 22, 40), 1)


def sites_of(tmp_path, *cells, name="VS30"):
    rows = "".join(f"s{i};{20 + i};38;{cell}\n" for i, cell in enumerate(cells))
    (tmp_path / "sites.csv").write_text(f"name;lon;lat;{name}\n{rows}")
    return read_sites(tmp_path / "sites.csv")


def test_a_number():
    assert resolve_vs30(None, GRID).constant == 760
    soil = resolve_vs30("400", GRID)
    assert soil([1, 2], [3, 4]).tolist() == [400, 400]
    assert (soil.distinct, soil.description) == ((400,), "Vs30 400 m/s")


@pytest.mark.parametrize(
    ("value", "words"),
    [
        (0, "not 0"),
        ("-760", "not -760"),
        ("0.76", "km/s, give 760"),
        (76000, "to 4000 m/s"),
        ("inf", "not inf"),
        ("nan", "neither a number nor a file"),
        ("rock", "neither a number nor a file"),
        ([400, 760], "neither a number nor a file"),
    ],
)
def test_a_wrong_number(value, words):
    with pytest.raises(HazmapError, match=words):
        resolve_vs30(value, GRID)


def test_a_raster_with_scale_offset_and_nodata(tmp_path):
    stored = np.array([[10, 20], [-1, 66]], np.int16)
    path = write_raster(
        tmp_path / "v.tif", stored, 20, 40, 1, nodata=-1, scales=[10], offsets=[100]
    )
    checksum = hashlib.sha256(path.read_bytes()).hexdigest()
    with pytest.warns(HazmapWarning, match="at 1 cell"):
        soil = pickle.loads(pickle.dumps(resolve_vs30(path, GRID)))
    path.unlink()  # A worker on another machine does not have it.
    values = soil(*GRID.centres())
    assert values.dtype == np.float32
    np.testing.assert_equal(values, [[200, 300], [np.nan, 760]])
    assert (soil.range, soil.distinct, soil.constant) == ((200, 760), (200, 300, 760), None)
    assert soil.sources[0].sha256 == checksum


@pytest.mark.parametrize("west", [-180, 0])
def test_across_180_and_from_0_to_360(tmp_path, west):
    longitude = (west + 0.5 + np.arange(360)) % 360
    path = write_raster(tmp_path / "v.tif", np.tile(100 + longitude, (2, 1)), west, 1, 1)
    across = Grid((178, 0, -178, 1), 1)
    expected = [278.5, 279.5, 280.5, 281.5]
    assert resolve_vs30(path, across)([178.5, 179.5, -179.5, 181.5], [0.5] * 4).tolist() == expected
    assert resolve_vs30(path, Sites.of_pairs([-0.5, 0.5])).constant == 459.5


@pytest.mark.parametrize("kept", [0, 10**6])
def test_a_projected_raster_agrees_with_gdal(tmp_path, monkeypatch, kept):
    monkeypatch.setattr(vs30, "_MOST_KEPT", kept)
    monkeypatch.setattr(vs30, "_CELLS_AT_ONCE", 100)
    monkeypatch.setattr(band, "_SIDE", 16)
    values = np.random.default_rng(1).uniform(150, 1500, (120, 150)).astype(np.float32)
    path = write_raster(tmp_path / "v.tif", values, 450e3, 4400e3, 1e3, "EPSG:32634", np.nan)
    grid = Grid((20, 38, 22, 40), 0.05)
    lon, lat = (axis.ravel() for axis in grid.centres())
    x, y = Transformer.from_crs(4326, 32634, always_xy=True).transform(lon, lat)
    with rasterio.open(path) as raster:
        expected = np.ravel(list(raster.sample(zip(x, y, strict=True))))
    soil = resolve_vs30(path, grid)
    np.testing.assert_equal(soil(lon, lat), expected)
    assert soil.range == (np.nanmin(expected), np.nanmax(expected))
    assert (soil.distinct, soil.missing) == (None, np.isnan(expected).sum())


def test_a_site_has_its_cell_s_value_also_on_the_raster_s_edges(tmp_path):
    path = write_raster(tmp_path / "v.tif", 200.0 + np.arange(1600).reshape(40, 40), 20, 40, 0.05)
    grid = Grid((20, 38, 22, 40), 0.1)
    lon, lat = (axis.ravel() for axis in grid.centres())
    sites = Sites(lon.round(2), lat.round(2))
    at_sites = resolve_vs30(path, sites)(sites.longitude, sites.latitude)
    assert (at_sites == resolve_vs30(path, grid)(lon, lat)).all()


@pytest.mark.parametrize(
    ("value", "settings", "words"),
    [
        (0.0, {}, "nodata"),
        (0.76, {}, "km/s"),
        (2500.0, {"units": ["ft/s"]}, "Convert it"),
        (760.0, {"crs": None}, "no coordinate system"),
        (760.0, {"west": 120}, "misses the map.*around 121, 39"),
        (760.0, {"nodata": 760}, "misses the map"),
    ],
)
def test_a_wrong_raster(tmp_path, value, settings, words):
    layout = {"west": 20, "north": 40, "cell": 1} | settings
    with pytest.raises(HazmapError, match=words):
        resolve_vs30(write_raster(tmp_path / "v.tif", np.full((2, 2), value), **layout), GRID)


def test_a_raster_cut_short(tmp_path):
    path = write_raster(tmp_path / "v.tif", np.full((200, 200), 760.0), 20, 40, 0.01)
    path.write_bytes(path.read_bytes()[:100_000])
    with pytest.raises(HazmapError, match="not a readable raster"):
        resolve_vs30(path, GRID)


@pytest.mark.parametrize("name", ["VS30", "Vs30 (m/s)", "vs_30"])
def test_the_sites_column_wins(tmp_path, name):
    sites = sites_of(tmp_path, "350,5", "", "1100", "n/a", name=name)
    with pytest.warns(HazmapWarning, match="in place of --vs30"):
        soil = resolve_vs30(500, sites)
    backward = soil(sites.longitude[::-1], sites.latitude)
    np.testing.assert_equal(backward, [np.nan, 1100, np.nan, 350.5])


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        (["400", "rock"], r"row 2 \(s1\).*'rock' is not a number"),
        (["400", "180-360"], "row 2.*not a number"),
        (["400", "0"], "row 2.*not 0"),
        (["0.4", "0.76"], "row 1.*km/s"),
        (["", ""], "is blank"),
    ],
)
def test_a_wrong_column(tmp_path, cells, words):
    with pytest.raises(HazmapError, match=words):
        resolve_vs30(None, sites_of(tmp_path, *cells))


def test_one_point_with_several_soils():
    soils = [760, 200, np.nan, 760, 300]
    sites = read_sites(pd.DataFrame({"lon": [20] * 4 + [21], "lat": 38, "vs30": soils}))
    soil = resolve_vs30(None, sites)
    np.testing.assert_equal(soil.for_engine, soils)
    assert soil([21], [38]) == 300
    with pytest.raises(HazmapError, match="no single site"):
        soil(sites.longitude, sites.latitude)
