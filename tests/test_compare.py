import numpy as np
import pandas as pd
import pytest
import rasterio
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from pyproj import Transformer
from scipy.stats import spearmanr

import hazmap
from hazmap import Grid, HazmapError, Result
from hazmap._columns import STATUS, Column, MemoryStore
from hazmap._compare import pairs
from hazmap._compare.meaning import MapMeaning
from tests.places.rasters import write_raster


def field(longitude, latitude):
    return 0.2 * np.exp(np.sin(np.radians(longitude) * 20) + np.cos(np.radians(latitude) * 30) / 2)


def made_up(grid, **factors):
    values = {name: factor * field(*grid.centres()).ravel() for name, factor in factors.items()}
    columns = (*(Column(name, name, "g") for name in values), STATUS)
    return Result(grid, columns, MemoryStore(values | {"status": np.zeros(len(grid))}), {})


def points(longitude, latitude, **columns):
    return pd.DataFrame({"longitude": longitude, "latitude": latitude, **columns})


def scores(comparison):
    return comparison.to_dataframe().iloc[0].tolist()


def test_a_national_map_against_gdal_and_scipy(cli, shared):
    published = shared / "data/published/italy-mps04.csv"
    made_up(Grid((6, 38, 19, 48), 0.1), pga_rp475=0.5).to_file("pga.tif")
    run = cli("compare", "pga.tif", published, "-o", "scores.csv", "-o", "ratio.png")
    table = pd.read_csv(published)
    inside = table[table.latitude >= 38]
    with rasterio.open("pga.tif") as raster:
        ours = np.ravel(list(raster.sample(inside[["longitude", "latitude"]].to_numpy(), 1)))
    ratio = ours / inside.published_g
    expected = {
        "points": len(inside),
        "median_ratio": ratio.median(),
        "within_1p5": ratio.between(1 / 1.5, 1.5).mean(),
        "rank_correlation": spearmanr(ours, inside.published_g).statistic,
    }
    written = pd.read_csv("scores.csv")
    assert list(written) == list(expected)
    assert written.iloc[0].to_dict() == pytest.approx(expected, abs=2e-4)
    assert f"{len(table) - len(inside):,} outside" in run.err
    assert (run.status, "Warning" in run.err) == (0, False)
    assert Image.open("ratio.png").width > 1000


@pytest.mark.parametrize("suffix", ["tif", "csv", "gpkg", "parquet", "geojson"])
def test_every_format_of_a_result_gives_the_same_scores(tmp_path, suffix):
    result = made_up(Grid((178, 58, -178, 61), 0.2), pga_rp475=1, pga_rp2475=2)
    result.to_file(path := tmp_path / f"map.{suffix}")
    random = np.random.default_rng(0)
    lon, lat = random.uniform(178, 182, 50), random.uniform(58, 61, 50)
    table = points([*lon, 170], [*lat, 60], value=random.uniform(0.1, 0.5, 51))
    from_file = hazmap.compare(path, table)
    assert scores(from_file) == pytest.approx(scores(hazmap.compare(result, table)), rel=1e-5)
    assert from_file.left_out == {"outside": 1, "no value": 0, "zero": 0}
    assert "using 'pga_rp475'" in from_file.notes[0]
    assert scores(hazmap.compare(path, result)) == pytest.approx([300, 1, 1, 1], rel=1e-5)


@pytest.mark.parametrize("most", [100, 10**6])
def test_rasters_in_two_systems_either_way_round(tmp_path, monkeypatch, most):
    monkeypatch.setattr(pairs, "MOST_CELLS", most)
    x, y = np.meshgrid(400_500 + 1e3 * np.arange(300), 4_399_500 - 1e3 * np.arange(300))
    lon, lat = Transformer.from_crs(32634, 4326, always_xy=True).transform(x, y)
    fine = write_raster(tmp_path / "f.tif", 1.25 * field(lon, lat), 4e5, 44e5, 1e3, "EPSG:32634")
    coarse = made_up(Grid((0, 20, 40, 60), 0.1), pga_rp475=1)
    forward, backward = hazmap.compare(fine, coarse), hazmap.compare(coarse, fine)
    assert scores(forward)[1:] == pytest.approx([1.25, 1, 1], rel=0.005)
    assert (backward.points, backward.median_ratio) == (forward.points, pytest.approx(0.8, 0.005))
    drawn = forward.ratios
    assert drawn["second"] == pytest.approx(field(*drawn.grid.centres()))
    if most > 100:
        # 300 km square, in cells of 11.1 by 8.7 km.
        assert forward.points == pytest.approx(930, rel=0.05)
        assert forward.points + forward.left_out["outside"] == 160_000


def test_a_grid_in_a_table_is_read_at_the_points_of_a_finer_table():
    coarse = made_up(Grid((20, 38, 22, 40), 0.5), pga_rp475=1)
    fine = made_up(Grid((20, 38, 22, 40), 0.1), published=1).to_dataframe()
    expected = scores(hazmap.compare(coarse, fine))
    assert scores(hazmap.compare(coarse.to_dataframe(), fine)) == pytest.approx(expected)
    assert expected[0] == 400


def test_points_left_out_are_counted(tmp_path):
    values = np.array([[0.3, 0, np.nan, 0.1, 0.4, 0.2]], np.float32)
    raster = write_raster(tmp_path / "a.tif", values, 0, 1, 1)
    table = points(np.arange(7) + 0.5, 0.5, g=["0.2", "0.1", "0.1", "", "-9999", "0.4", "0.1"])
    comparison = hazmap.compare(raster, table)
    assert comparison.left_out == {"outside": 1, "no value": 2, "zero": 2}
    assert scores(comparison)[:3] == pytest.approx([2, 1, 0.5])
    assert np.isnan(comparison.rank_correlation)


def test_scattered_points_meet_only_their_like():
    towns = points([20, 21.3, 25, 22.2], [38, 39.1, 37, 40], a=[1, 2, 3, 4])
    others = points([22.2, 20.004, 25.1, 21.3], [40, 38, 37, 39.1], b=[2, 0.5, 9, 1])
    assert scores(hazmap.compare(towns, others)) == pytest.approx([3, 2, 0, 1])
    with pytest.raises(HazmapError, match="rows 1 and 5 give one point different values"):
        hazmap.compare(towns, pd.concat([others, others[:1].assign(b=7)]))


def test_a_result_s_own_value_is_not_passed_over_for_a_carried_column():
    published = points([20, 21, 23], 38, published_g=[0.1, 0.2, 0.3])
    assert hazmap.compare(published.assign(pga_rp475=0.4), published).median_ratio == 2


@given(st.lists(st.tuples(st.integers(1, 5), st.integers(1, 5)), min_size=3, max_size=30))
def test_ranks_with_ties_agree_with_scipy(rows):
    first, second = np.array([(1, 1), (2, 3), *rows], float).T
    lon = np.arange(len(first))
    comparison = hazmap.compare(points(lon, 0, a=first), points(lon, 0, b=second))
    assert comparison.rank_correlation == pytest.approx(spearmanr(first, second).statistic)


@pytest.mark.parametrize(
    ("name", "measure", "unit", "period"),
    [
        ("pga_50y_q90", "PGA", "g", 474.6),
        ("pga_true_50y_q97p5_lgsd", "PGA", None, 1974.9),
        ("sa0p2_rp2475", "SA(0.2 s)", "g", 2475),
        ("SA(1.0) 2% in 50 years", "SA(1 s)", None, 2474.9),
        ("PGA 975yr (cm/s²)", "PGA", "cm/s²", 975),
        ("PGA (%g)", "PGA", "% g", None),
        ("published_g", None, "g", None),
        ("poe_0p3g_500y", None, "probability", None),
    ],
)
def test_what_names_say(name, measure, unit, period):
    assert MapMeaning.of(name) == MapMeaning(
        measure, unit, period and pytest.approx(period, abs=0.1)
    )


def test_columns_warnings_and_refusals(cli, tmp_path):
    grid = Grid((20, 38, 22, 40), 0.5)
    made_up(grid, pga_rp475=1, pga_rp2475=2).to_file("a.tif")
    made_up(grid, pga_rp2475=4).to_file("b.tif")
    lon, lat = (axis.ravel() for axis in grid.centres())
    points(lon, lat, id=range(16), pga_gal=981 * field(lon, lat), other=1).to_csv("t.csv")
    points(lat, lon, pga=1).to_csv("swapped.csv", index=False)

    same = cli("compare", "a.tif", "b.tif", "-o", "-")
    assert same.out.splitlines()[1].split(",")[:2] == ["16", "0.5"]
    assert "Warning" not in same.err
    periods = cli("compare", "a.tif", "b.tif", "--first-column", "1")
    assert "ratio 0.25;" in periods.out
    assert "return periods differ: 475 and 2,475" in periods.err
    units = cli("compare", "a.tif", "t.csv", "--second-column", "PGA_gal")
    assert "units differ: g and cm/s²" in units.err

    for arguments, words in (
        (["t.csv"], "Name one with --second-column"),
        (["b.tif", "--first-column", "7"], "no band '7'"),
        (["swapped.csv"], "16 outside"),
        (["none.tif"], "no such file"),
    ):
        run = cli("compare", "a.tif", *arguments, "-o", "out.csv")
        assert (run.status, words in run.err) == (2, True), run.err
    assert not (tmp_path / "out.csv").exists()
