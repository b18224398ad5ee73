"""Grids from bounds, rasters and points. rasterio and pyproj are the independent answers."""

import pickle

import numpy as np
import pyproj
import pytest
import rasterio
import shapely
from affine import Affine
from hypothesis import example, given
from hypothesis import strategies as st

from hazmap import Grid, HazmapError, HazmapWarning
from hazmap._messages import recording
from hazmap._places.resolve import resolve_place

UTM = {"bounds": (400_000, 4_400_000, 600_000, 4_500_000), "cell": 10_000, "crs": "EPSG:32634"}


def raster(path, transform, crs="EPSG:4326", shape=(4, 6)):
    with rasterio.open(path, "w", "GTiff", shape[1], shape[0], 1, crs, transform, "uint8") as file:
        file.write(np.zeros((1, *shape), "uint8"))
    return path


def test_values_stand_at_centres_from_the_north_west():
    lon, lat = Grid((19, 34, 20.5, 35), 0.5).centres()
    assert lon.tolist() == [[19.25, 19.75, 20.25]] * 2
    assert lat.tolist() == [[34.75] * 3, [34.25] * 3]


@pytest.mark.parametrize("bounds", [(179, 0, -179, 1), (179, 0, 181, 1), (-181, 0, -179, 1)])
def test_longitudes_run_past_180(bounds):
    grid = Grid(bounds, 1)
    assert grid.bounds == (179, 0, 181, 1)
    assert grid.centres()[0].tolist() == [[179.5, 180.5]]
    assert grid.locate([179.9, -179.9, 0], [0.5] * 3).tolist() == [0, 1, -1]


def test_bounds_from_0_to_360():
    assert Grid((235, 32, 246, 42), 1) == Grid((-125, 32, -114, 42), 1)


@given(
    st.integers(-1800, 1799), st.integers(1, 3600), st.integers(-900, 899), st.integers(1, 1800),
    st.sampled_from([0.7, 1, 2.5, 7, 1 / 3]),
)  # fmt: skip
def test_any_grid_covers_its_bounds_with_centres_on_the_earth(west, across, south, up, cell):
    west, south, north = west / 10, south / 10, min(south + up, 900) / 10
    east = west + across / 10
    grid = Grid((west, south, east if east <= 360 else east - 360, north), cell)
    lon, lat = grid.centres()
    assert np.abs(lat).max() <= 90
    assert (grid.locate([west, east, west, east], [south, south, north, north]) >= 0).all()
    x, y = rasterio.transform.xy(grid.transform, *np.indices(grid.shape).reshape(2, -1))
    np.testing.assert_allclose([lon.ravel(), lat.ravel()], [x, y], atol=1e-9)
    found = grid.locate(lon, lat).ravel()
    assert grid.bounds[2] - west > 360 or found.tolist() == list(range(len(grid)))


def test_bounds_are_extended_to_whole_cells_with_a_note():
    with recording() as said:
        assert Grid((0, 0, 1.1, 0.3), 0.1).shape == (3, 11)
        assert not said.notes
        assert Grid((0, 0, 1, 1), 0.3).bounds == (0, -0.2, 1.2, 1)
    assert "extended" in said.notes[0]


def test_a_point_between_cells_goes_east_and_north():
    assert Grid((0, 0, 0.6, 0.6), 0.3).locate([0.3, 0.6, 0], [0.3, 0.6, 0]).tolist() == [1, 1, 2]


@pytest.mark.parametrize(
    ("bounds", "crs"),
    [(UTM["bounds"], 32634), ((-1e5, -1e5, 1e5, 1e5), 3031), ((6e6, 2e6, 6.2e6, 2.2e6), 2227)],
)
def test_projected_centres(bounds, crs):
    grid = Grid(bounds, 10_000, crs)
    x, y = rasterio.transform.xy(grid.transform, *np.indices(grid.shape).reshape(2, -1))
    lon, lat = pyproj.Transformer.from_crs(crs, 4326, always_xy=True).transform(x, y)
    np.testing.assert_allclose(np.reshape(grid.centres(), (2, -1)), [lon, lat], atol=1e-9)
    assert grid.locate(lon, lat).tolist() == list(range(len(grid)))


def test_cells_off_the_earth_have_no_centre():
    with pytest.warns(HazmapWarning, match="off the Earth"):
        grid = Grid((-9e6, -9e6, 9e6, 9e6), 6e6, "+proj=ortho +R=6371000")
    assert np.isnan(grid.centres()[0]).tolist() == [[1, 0, 1], [0, 0, 0], [1, 0, 1]]


@pytest.mark.parametrize(("name", "crs"), [("aegean", 32634), ("new-zealand", 2193)])
def test_a_named_grid_in_another_system_covers_it(name, crs):
    plain, moved = Grid.named(name), resolve_place(grid=name, crs=crs, cell=20_000)
    assert (moved.locate(*plain.centres()) >= 0).all()
    assert (moved.law, moved.crs) == (plain.law, f"EPSG:{crs}")


def test_a_polar_grid_in_degrees_reaches_the_pole():
    grid = Grid((-1e6, -1e6, 1.3e6, 1e6), 1e5, 3031).resampled(0.1, 4326)
    assert grid.bounds[:3] == (-180, -90, 180)


@pytest.mark.parametrize(
    ("where", "words"),
    [
        ({"bounds": (19, 34, 30, 123)}, "north latitude must be .* at most 90, not 123"),
        ({"bounds": (19, 42, 30, 34)}, r"south \(42\) must be below north \(34\)"),
        ({"bounds": (19, 34, 19, 42)}, "more than 0°"),
        ({"bounds": (19, 34, 30)}, "four numbers"),
        ({"bounds": (19, 34, "east", 42)}, "must be a number"),
        ({"bounds": (19, 34, np.nan, 42)}, "must be a number"),
        ({"bounds": UTM["bounds"]}, "unless --crs"),
        ({"bounds": (19, 34, 30, 42), "crs": 32634}, "look like degrees"),
        ({"bounds": (19, 34, 30, 42), "crs": "EPSG:99999"}, "not a known coordinate system"),
        ({"bounds": (19, 34, 30, 42), "crs": 4978}, "neither a map projection"),
        ({"bounds": (19, 34, 30, 42), "cell": 0}, "--cell must be"),
        ({"bounds": (19, 34, 30, 42), "cell": 5000}, "--cell must be"),
        ({"grid": "world", "cell": 0.001}, "64,800,000,000 cells .* limit is 200,000,000"),
        ({**UTM, "cell": 0.05}, "cells of 0.05 m"),
        ({**UTM, "bounds": (6e5, 4.4e6, 4e5, 4.5e6)}, "must be less than east"),
        ({"bounds": (8e6, 8e6, 9e6, 9e6), "crs": "+proj=ortho"}, "off the Earth"),
        ({"grid": "world", "crs": "+proj=ortho"}, "cannot show all"),
        ({"grid": "califronia"}, "Did you mean 'california'"),
        ({"grid": "mine.toml"}, "no such file"),
        ({"grid": "italy", "bounds": (1, 2, 3, 4)}, "--grid and --bounds cannot"),
        ({"site": (1, 2), "cell": 1}, "--cell does not go with --site"),
        ({"cell": 1}, "--cell needs a place"),
        ({"bonds": (1, 2, 3, 4)}, "Did you mean 'bounds'"),
    ],
)
def test_bad_places(where, words):
    with pytest.raises(HazmapError, match=words):
        resolve_place(**where)


def test_the_limit_of_cells_is_exact():
    assert len(Grid((0, 0, 20, 10), 0.001)) == 200_000_000
    with pytest.raises(HazmapError, match="limit"):
        Grid((0, 0, 20.001, 10), 0.001)


def test_west_and_east_that_look_swapped_get_a_warning():
    with pytest.warns(HazmapWarning, match="349°"):
        Grid((30, 34, 19, 42), 1)


@given(
    st.lists(st.tuples(st.floats(-180, 180), st.floats(-90, 90)), min_size=1, max_size=6),
    st.sampled_from([None, 0.7, 1]),
)
@example([(1, 0), (-7e-7, 0)], 1)
@example([(0, 0), (1 + 7e-7, 1 + 7e-7)], 1)
@example([(1, 1), (-1e-8, -1e-8)], 1)
def test_with_no_place_the_grid_covers_the_catalog(points, cell):
    lon, lat = np.array(points).T
    grid = resolve_place(cover=(lon, lat), cell=cell)
    assert (grid.locate(lon, lat) >= 0).all()
    assert np.abs(grid.centres(columns=slice(1))[1]).max() <= 90
    assert cell or 10_000 < len(grid) < 200_000


def test_a_catalog_across_180_gets_a_narrow_grid():
    grid = resolve_place(cover=([166.2, 179, -176.5], [-47.5, -40, -35]), cell=1)
    assert grid.bounds == (166, -48, 184, -35)
    assert resolve_place() is None


@pytest.mark.parametrize(
    ("transform", "crs"),
    [
        (Affine(0.25, 0, 19, 0, -0.1, 42), "EPSG:4326"),
        (Affine(1 / 120, 0, 179.975, 0, -1 / 120, -40), "EPSG:4326"),
        (Affine(1000, 0, 4e5, 0, -1000, 4.5e6), "EPSG:32634"),
        (Affine(1000, 0, 0, 0, -1000, 0), "+proj=laea +lat_0=40 +lon_0=22 +datum=WGS84"),
    ],
)
def test_like_takes_a_raster_exactly(tmp_path, transform, crs):
    grid = resolve_place(like=raster(tmp_path / "a.tif", transform, crs))
    assert (grid.transform, grid.shape) == (transform, (4, 6))
    assert pyproj.CRS(grid.crs).equals(crs)
    assert grid.sources[0].name == "a.tif"


def test_like_turns_a_raster_north_up(tmp_path):
    grid = Grid.like(raster(tmp_path / "a.tif", Affine(1, 0, 19, 0, 1, 34)))
    assert grid == Grid((19, 34, 25, 38), 1)


@pytest.mark.parametrize(
    ("transform", "crs", "words"),
    [
        (Affine(1, 0.1, 19, 0, -1, 42), "EPSG:4326", "rotated"),
        (Affine(1, 0, 19, 0, -1, 42), None, "Name it with --crs"),
        (Affine(1000, 0, 4e5, 0, -1000, 4.5e6), "EPSG:4326", "do not lie on the Earth"),
    ],
)
def test_rasters_that_like_refuses(tmp_path, transform, crs, words):
    with pytest.raises(HazmapError, match=words):
        Grid.like(raster(tmp_path / "a.tif", transform, crs))


def test_like_needs_a_raster(tmp_path):
    with pytest.raises(HazmapError, match="no such file"):
        Grid.like(tmp_path / "a.tif")
    (tmp_path / "a.tif").write_text("not a picture")
    with pytest.raises(HazmapError, match="not a raster"):
        Grid.like(tmp_path / "a.tif")


def test_a_clip_leaves_out_holes_and_survives_pickling():
    ring = shapely.box(0, 0, 3, 3) - shapely.box(1, 1, 2, 2)
    grid = pickle.loads(pickle.dumps(Grid((0, 0, 4, 3), 1).clipped(ring)))
    assert np.isnan(grid.centres()[0]).tolist() == [[0, 0, 0, 1], [0, 1, 0, 1], [0, 0, 0, 1]]
    assert grid != Grid((0, 0, 4, 3), 1)


def test_a_clip_across_180():
    grid = resolve_place(bounds=(178, 0, -178, 1), cell=1, clip=shapely.box(179, 0, -179, 1))
    np.testing.assert_array_equal(grid.centres()[0], [[np.nan, 179.5, 180.5, np.nan]])


def test_a_clip_alone_is_a_place():
    assert resolve_place(clip=shapely.box(1.2, 2, 3, 3.7), cell=1).bounds == (1, 2, 3, 4)


def test_a_clip_that_misses_the_grid_is_refused():
    with pytest.raises(HazmapError, match="no cell of the grid"):
        resolve_place(grid="italy", clip=shapely.box(100, 0, 101, 1))
