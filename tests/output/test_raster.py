import json

import numpy as np
import pytest
import rasterio
import rasterio.warp
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from rasterio.features import rasterize

from hazmap import Grid, HazmapError, HazmapWarning, Result
from hazmap._output import raster as writer
from hazmap._places.zones import Zones
from tests.output import results


@pytest.mark.parametrize("grid", results.GRIDS)
def test_each_value_is_at_its_cells_centre(grid, tmp_path):
    results.on_grid(grid).to_file(tmp_path / "a.tif")
    with rasterio.open(tmp_path / "a.tif") as raster:
        x, y = raster.xy(*np.indices(raster.shape).reshape(2, -1))
        expected = results.field_at(x, y, raster.crs)
        np.testing.assert_allclose(raster.read(1).ravel(), expected, atol=1e-6)
        west, south, east, north = results.GRIDS[grid]["bounds"]
        assert raster.bounds == (west, south, east + 360 * (east < west), north)
        assert raster.transform.e < 0
        assert raster.crs == results.GRIDS[grid].get("crs", "EPSG:4326")


def test_bands_and_record(tmp_path):
    results.on_grid().to_file(tmp_path / "a.tif")
    with rasterio.open(tmp_path / "a.tif") as raster:
        assert list(raster.descriptions) == results.NAMES
        assert raster.units[0] == "g"
        assert set(raster.dtypes) == {"float32"}
        assert np.isnan(raster.nodata)
        assert raster.tags(4)["status_1"] == "few-events"
        tags = raster.tags()
    assert (tags["hazmap_format"], tags["hazmap_version"]) == ("1", "0.1.0")
    for key in ("settings", "completeness", "inputs", "notes", "simulated"):
        assert json.loads(tags[f"hazmap_{key}"]) == results.PROVENANCE[key]
    assert [path.name for path in tmp_path.iterdir()] == ["a.tif"]


def test_cloud_optimized_layout_with_real_codes_in_overviews(tmp_path):
    grid = Grid((0, 0, 11, 6), 0.01)
    status = np.random.default_rng(0).choice([0, 3], len(grid))
    results.on_grid(grid, status=status).to_file(tmp_path / "a.tif")
    with rasterio.open(tmp_path / "a.tif") as raster:
        assert raster.tags(ns="IMAGE_STRUCTURE")["LAYOUT"] == "COG"
        assert raster.overviews(1) == [2, 4, 8]
        headers, tiles = (
            [int(raster.get_tag_item(item, "TIFF", 1, level)) for level in (None, 0, 1, 2)]
            for item in ("IFD_OFFSET", "BLOCK_OFFSET_0_0")
        )
    assert headers == sorted(headers)
    assert max(headers) < min(tiles)
    assert tiles == sorted(tiles, reverse=True)
    for level in range(3):
        with rasterio.open(tmp_path / "a.tif", overview_level=level) as overview:
            cells = overview.read(3).astype(int)
            np.testing.assert_array_equal(overview.read(4), status[cells])


@pytest.mark.parametrize(("width", "height"), [(1027, 515), (1100, 1), (3, 769)])
def test_an_overview_shows_the_cell_at_each_pixels_centre(width, height, tmp_path, monkeypatch):
    monkeypatch.setattr(writer, "_WINDOW_COLUMNS", 256)
    results.on_grid(Grid((0, 0, width / 100, height / 100), 0.01)).to_file(tmp_path / "a.tif")
    for level in range(2):
        with rasterio.open(tmp_path / "a.tif", overview_level=level) as overview:
            row, column = np.divmod(overview.read(3), width)
        centres = (np.indices(row.shape).T + 0.5) * np.divide((height, width), row.shape)
        assert np.abs(np.array([row, column]).T + 0.5 - centres).max() <= 0.5 + 1e-6
    assert [path.name for path in tmp_path.iterdir()] == ["a.tif"]


def test_a_wide_grid_is_read_in_windows(tmp_path, monkeypatch):
    monkeypatch.setattr(writer, "_WINDOW_COLUMNS", 256)
    sizes = []

    class Numbering:
        def read(self, name, start, stop):
            sizes.append(stop - start)
            return np.arange(start, stop, dtype="f4")

    grid = Grid((0, 0, 6, 3), 0.01)
    Result(grid, results.COLUMNS[:1], Numbering(), {}, None).to_file(tmp_path / "a.tif")
    with rasterio.open(tmp_path / "a.tif") as raster:
        np.testing.assert_array_equal(raster.read(1).ravel(), np.arange(len(grid)))
    assert max(sizes) <= 256


@pytest.mark.parametrize("crs", [4326, 32634])
def test_the_smallest_zone_gets_an_overlap(crs, tmp_path):
    shapes = [shapely.box(21, 37, 22, 38), shapely.box(20, 36, 24, 40), shapely.box(25, 36, 26, 37)]
    with pytest.warns(HazmapWarning, match="overlap"):
        results.in_zones(shapes, crs).to_file(tmp_path / "a.tif")
    with rasterio.open(tmp_path / "a.tif") as raster:
        lon, lat = [21.5, 23, 25.5, 25.5], [37.5, 39, 36.5, 39]
        points = zip(*rasterio.warp.transform("EPSG:4326", raster.crs, lon, lat), strict=True)
        np.testing.assert_array_equal([v[0] for v in raster.sample(points)], [1, 2, 3, np.nan])


def test_a_zone_that_gets_no_cell_is_named(tmp_path):
    shapes = [shapely.box(20, 36, 24, 40), shapely.box(25, 36, 25.00001, 36.00001)]
    with pytest.warns(HazmapWarning, match="leaves out 1 zone.*Z1"):
        results.in_zones(shapes).to_file(tmp_path / "a.tif")


def test_zones_fill_a_raster_of_many_windows(tmp_path, monkeypatch):
    monkeypatch.setattr(writer, "_WINDOW_COLUMNS", 256)
    shapes = [
        shapely.Polygon([(177, -20), (183, -19), (179, -16)]),
        shapely.box(182, -18, 184, -17),
    ]
    zones = Zones(shapes, cell=0.0125)
    results.result_of(zones, [1, 2]).to_file(tmp_path / "a.tif")
    with rasterio.open(tmp_path / "a.tif") as raster:
        assert min(raster.shape) > 256
        burnt = rasterize(
            zip(shapes, [1, 2], strict=True), raster.shape, transform=raster.transform
        )
        # GDAL and hazmap differ only on centres that lie exactly on an edge.
        assert np.mean(np.nan_to_num(raster.read(1)) != burnt) < 0.0005


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.integers(-180, 179), st.integers(-90, 60), st.integers(1, 600), st.integers(1, 300))
def test_any_grid_keeps_every_cell_in_place(tmp_path_factory, west, south, width, height):
    path = tmp_path_factory.mktemp("raster") / "a.tif"
    results.on_grid(Grid((west, south, west + width / 10, south + height / 10), 0.1)).to_file(path)
    with rasterio.open(path) as raster:
        np.testing.assert_array_equal(raster.read(3).ravel(), np.arange(width * height))
        assert raster.xy(height - 1, 0) == pytest.approx((west + 0.05, south + 0.05))


def test_a_failure_while_compressing_leaves_nothing(tmp_path, monkeypatch):
    monkeypatch.setitem(writer._COG, "blocksize", 7)
    with pytest.raises(HazmapError, match="Cannot write"):
        results.on_grid().to_file([tmp_path / "a.csv", tmp_path / "a.tif"])
    assert not list(tmp_path.iterdir())


def test_sites_cannot_be_a_raster(tmp_path):
    with pytest.raises(HazmapError, match="sites are points"):
        results.at_sites().to_file([tmp_path / "a.csv", tmp_path / "a.tif"])
    assert not list(tmp_path.iterdir())


def test_an_older_rasters_side_files_go_with_it(tmp_path):
    for name in ("a.tif", "a.tif.aux.xml", "a.tif.ovr"):
        (tmp_path / name).write_text("old")
    results.on_grid().to_file(tmp_path / "a.tif", overwrite=True)
    assert [path.name for path in tmp_path.iterdir()] == ["a.tif"]
