import datetime
import json
import sqlite3
from contextlib import closing

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import pytest
import rasterio
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from hazmap import Grid, HazmapError
from hazmap._messages import recording
from hazmap._output import rows
from hazmap._output.text import significant
from tests.output import results

VECTORS = ["gpkg", "geojson", "parquet"]


def reopened(result, folder, extension):
    path = folder / f"a.{extension}"
    result.to_file(path)
    return {"csv": pd.read_csv, "parquet": gpd.read_parquet}.get(extension, gpd.read_file)(path)


@pytest.fixture(autouse=True)
def small_chunks(monkeypatch):
    monkeypatch.setattr(rows, "CHUNK", 50)


@pytest.mark.parametrize("extension", [*VECTORS, "csv"])
@pytest.mark.parametrize("grid", results.GRIDS)
def test_each_cell_has_its_own_value_and_shape(grid, extension, tmp_path):
    result = results.on_grid(grid)
    table = reopened(result, tmp_path, extension)
    assert list(table.columns[:6]) == ["longitude", "latitude", *results.NAMES]
    assert table.n_events.tolist() == list(range(len(result.grid)))
    np.testing.assert_allclose(table.pga, results.field(table.longitude, table.latitude), atol=1e-6)
    assert table.longitude.abs().max() <= 180
    if extension == "csv":
        return
    assert table.crs == ("EPSG:4326" if extension == "geojson" else result.grid.crs)
    centres = gpd.GeoSeries.from_xy(table.longitude, table.latitude, crs=4326).to_crs(table.crs)
    assert table.covers(centres).all()
    assert table.is_valid.all()
    if table.crs == result.grid.crs:
        area = shapely.area(table.geometry.to_numpy())
        np.testing.assert_allclose(area, results.GRIDS[grid]["cell"] ** 2)
    if table.crs.is_geographic:
        assert np.abs(table.total_bounds[::2]).max() <= 180
        assert shapely.area(table.geometry.to_numpy()).max() < 1.5


@pytest.mark.parametrize("extension", VECTORS)
def test_cells_on_both_sides_of_180_are_exact_squares(extension, tmp_path):
    table = reopened(results.on_grid(Grid((179.8, -0.1, -179.9, 0.1), 0.1)), tmp_path, extension)
    sides = [(179.8, 179.9), (179.9, 180), (-180, -179.9)]
    boxes = [shapely.box(w, s, e, s + 0.1) for s in (0, -0.1) for w, e in sides]
    assert shapely.equals(table.geometry.to_numpy(), boxes).all()
    assert shapely.is_ccw(table.exterior.to_numpy()).all()


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.lists(st.text(), min_size=3, max_size=3), st.lists(st.floats(), min_size=3, max_size=3))
def test_geojson_holds_any_text_and_number(tmp_path_factory, texts, numbers):
    path = tmp_path_factory.mktemp("geojson") / "a.geojson"
    result = results.at_sites(**{'"text"': texts, "number": numbers, "yes": [True, False, True]})
    result.to_file(path)
    features = json.loads(path.read_bytes(), parse_constant=pytest.fail)["features"]
    found = [[f["properties"][key] for f in features] for key in ('"text"', "number", "yes")]
    assert found == [texts, [n if np.isfinite(n) else None for n in numbers], [True, False, True]]


@pytest.mark.parametrize("bounds", [(-3e5, -3e5, 3e5, 3e5), (-2e5, -2e5, 2e5, 2e5)])
def test_geojson_cells_cover_a_pole_once(bounds, tmp_path):
    table = reopened(results.on_grid(Grid(bounds, 2e5, "EPSG:3413")), tmp_path, "geojson")
    assert table.is_valid.all()
    for longitude in np.arange(-179.5, 180, 20):
        assert table.covers(shapely.Point(longitude, 89.9)).sum() == 1


@pytest.mark.parametrize("extension", [*VECTORS, "csv"])
def test_cells_outside_a_clip_are_left_out(extension, tmp_path):
    grid = Grid((19, 34, 30, 42), 0.5).clipped(shapely.box(20, 35, 21, 36))
    table = reopened(results.on_grid(grid), tmp_path, extension)
    assert table.longitude.tolist() == [20.25, 20.75, 20.25, 20.75]
    assert table.latitude.tolist() == [35.75, 35.75, 35.25, 35.25]
    np.testing.assert_allclose(table.pga, results.field(table.longitude, table.latitude), atol=1e-6)


@pytest.mark.parametrize("extension", [*VECTORS, "csv"])
def test_sites_keep_their_order_and_columns(extension, tmp_path):
    table = reopened(results.at_sites(owner=["Θ", "x,y", 'a"b']), tmp_path, extension)
    assert table.owner.tolist() == ["Θ", "x,y", 'a"b']
    assert table.longitude.tolist() == [22.94, -179.5, 23.7]
    assert table.status.tolist() == ["ok", "few-events", "far"]
    np.testing.assert_array_equal(table.pga, [0.25, np.nan, 6.1])
    assert table.capped.isna().tolist() == [False, True, False]
    assert table.n_events.dtype.kind == "i"
    if extension != "csv":
        assert table.geometry.y.tolist() == [40.64, -17, 38]


def test_csv_text(tmp_path):
    results.at_sites(owner=["=1+1", "b", "c"]).to_file(tmp_path / "a.csv")
    lines = (tmp_path / "a.csv").read_text().splitlines()
    assert ",=1+1" not in lines[1]
    assert lines[2].endswith(",,,1,few-events")
    assert lines[3].endswith(",6.1,1,2,far")


@pytest.mark.parametrize("extension", [*VECTORS, "csv"])
def test_clashing_names_keep_both_columns(extension, tmp_path):
    own = {"Status": list("xyz"), "fid": [7, 7, 3], "geom": list("abc"), "pga": [1, 2, 3]}
    with recording() as said:
        table = reopened(results.at_sites(**own), tmp_path, extension)
    assert table.Status_input.tolist() == list("xyz")
    assert table.pga_input.tolist() == [1, 2, 3]
    assert table.fid.tolist() == [7, 7, 3]
    assert table.geom.tolist() == list("abc")
    assert table.status.tolist() == ["ok", "few-events", "far"]
    assert any("'Status_input'" in note for note in said.notes)


@pytest.mark.parametrize("extension", VECTORS)
def test_own_columns_of_any_type(extension, tmp_path):
    own = {
        "mixed": [1, "two", None],
        "lists": [[1, 2], {"a": 1}, None],
        "nothing": [None] * 3,
        "day": [datetime.date(2001, 2, 3), None, None],
        "when": pd.to_datetime(["2001-02-03", None, "2002-01-01"]),
        "kind": pd.Categorical(["a", "b", None]),
        "big": [2**60 + 1, 0, -1],
        "odd": [np.inf, np.nan, 1.5],
    }
    table = reopened(results.at_sites(**own), tmp_path, extension)
    assert set(own) < set(table.columns)
    assert table.mixed.tolist()[:2] == ["1", "two"]
    assert table.when.isna().tolist() == [False, True, False]
    assert table.big[0] == 2**60 + 1


@pytest.mark.parametrize("extension", VECTORS)
def test_zones_keep_their_shapes(extension, tmp_path):
    ring = shapely.box(20, 36, 24, 40) - shapely.box(21, 37, 22, 38)
    pair = shapely.box(25, 36, 26, 37) | shapely.box(25, 38, 26, 39)
    table = reopened(results.in_zones([ring, pair], crs=32634), tmp_path, extension)
    assert table.crs == (4326 if extension == "geojson" else 32634)
    for point, value in {(23, 39): [1], (21.5, 37.5): [], (25.5, 38.5): [2]}.items():
        assert table.pga[table.to_crs(4326).contains(shapely.Point(point))].tolist() == value


def test_the_record_is_strict_json(tmp_path):
    odd = {"max_depth": np.inf, "years": np.array([30, 50]), "file": "caf\udce9"}
    results.on_grid(settings=odd).to_file(tmp_path / "a.geojson")
    record = json.loads((tmp_path / "a.geojson").read_bytes(), parse_constant=pytest.fail)["hazmap"]
    assert record["settings"] == {**odd, "max_depth": "Infinity", "years": [30, 50]}


def test_geojson_follows_rfc_7946(tmp_path):
    results.in_zones([shapely.box(175, -20, 185, -15, ccw=False)]).to_file(tmp_path / "a.geojson")
    collection = json.loads((tmp_path / "a.geojson").read_text(), parse_constant=pytest.fail)
    parts = shapely.geometry.shape(collection["features"][0]["geometry"]).geoms
    assert sorted(part.bounds for part in parts) == [(-180, -20, -175, -15), (175, -20, 180, -15)]
    assert all(part.exterior.is_ccw for part in parts)
    assert "crs" not in collection
    assert collection["hazmap"]["inputs"] == results.PROVENANCE["inputs"]


@pytest.mark.parametrize("extension", [*VECTORS, "csv"])
def test_the_catalog_as_one_zone_is_one_row(extension, tmp_path):
    assert reopened(results.result_of(None, [7.5]), tmp_path, extension).pga.tolist() == [7.5]


def test_only_our_layer_of_a_geopackage_is_replaced(tmp_path):
    path = tmp_path / "a.gpkg"
    theirs = gpd.GeoDataFrame({"x": [5]}, geometry=[shapely.Point(1, 2)], crs=4326)
    theirs.to_file(path, layer="a")
    with pytest.raises(HazmapError, match="--overwrite"):
        results.at_sites().to_file(path)
    results.on_grid().to_file(path, overwrite=True)
    results.at_sites().to_file(path, overwrite=True)
    assert pyogrio.list_layers(path).tolist() == [["a", "Point"], ["hazmap", "Point"]]
    assert gpd.read_file(path, layer="a").x.tolist() == [5]
    info = pyogrio.read_info(path, layer="hazmap")
    assert info["features"] == 3
    assert json.loads(info["layer_metadata"]["hazmap_inputs"]) == results.PROVENANCE["inputs"]
    assert [file.name for file in tmp_path.iterdir()] == ["a.gpkg"]


def test_a_geopackage_of_rasters_keeps_them(tmp_path):
    path, place = tmp_path / "a.gpkg", Grid((0, 0, 4, 4), 1)
    with rasterio.open(path, "w", "GPKG", 4, 4, 1, place.crs, place.transform, "float32") as raster:
        raster.write(np.full((1, 4, 4), 7, "f4"))
    results.at_sites().to_file(path, overwrite=True)
    assert len(gpd.read_file(path, layer="hazmap")) == 3
    with rasterio.open(path) as raster:
        assert (raster.read(1) == 7).all()


@pytest.mark.filterwarnings("ignore:GPKG")
def test_a_database_that_gdal_cannot_open_is_kept(tmp_path):
    path = tmp_path / "a.gpkg"
    with closing(sqlite3.connect(path)) as database:
        database.executescript("CREATE TABLE boreholes (x)")
    before = path.read_bytes()
    with pytest.raises(HazmapError, match="'boreholes' would be lost"):
        results.at_sites().to_file(path, overwrite=True)
    assert path.read_bytes() == before


def test_a_geopackage_that_is_open_elsewhere_is_refused(tmp_path):
    path = tmp_path / "a.gpkg"
    results.at_sites().to_file(path)
    with closing(sqlite3.connect(path)) as other:
        other.executescript("PRAGMA journal_mode=WAL; CREATE TABLE edits (x)")
        with pytest.raises(HazmapError, match="has it open"):
            results.at_sites().to_file(path, overwrite=True)


@given(st.floats(width=32))
def test_rounding_keeps_seven_digits(value):
    rounded = significant(np.array([value]))[0]
    np.testing.assert_equal(rounded, float(f"{rounded:.7g}"))
    np.testing.assert_allclose(rounded, value, rtol=5.0001e-7)
