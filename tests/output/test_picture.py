import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import matplotlib as mpl
import numpy as np
import pytest
import shapely
from matplotlib.colors import LogNorm, to_rgb

from hazmap import Grid, HazmapWarning
from hazmap._output import basemap, symbology
from hazmap._output.contents import Spread
from hazmap._output.scale import Scale
from hazmap._output.style import NO_VALUE, hazard_colours, new_figure
from hazmap._output.view import View, bounds_around
from tests.output import results


def new_axes():
    return new_figure(6, 6).add_subplot()


def colour_at(ax, x, y):
    """The median colour of the pixels round a point, which a thin line does not change."""
    ax.figure.canvas.draw()
    pixels = np.asarray(ax.figure.canvas.buffer_rgba())[::-1, :, :3] / 255
    column, row = ax.transData.transform((x, y)).astype(int)
    return np.median(pixels[row - 3 : row + 4, column - 3 : column + 4], axis=(0, 1))


def words_of(result, folder):
    result.to_file(folder / "a.svg", overwrite=True)
    texts = ElementTree.parse(folder / "a.svg").iterfind(".//{*}text")
    return " ".join("".join(text.itertext()) for text in texts)


@pytest.mark.parametrize("name", results.GRIDS)
def test_a_cell_is_drawn_where_it_lies(name):
    grid = Grid(**results.GRIDS[name])
    values, status = np.ones(grid.shape), np.zeros(grid.shape)
    values[1, 2], values[-1, -1], status[-1, -1] = 2, np.nan, 1
    ax = results.result_of(grid, values, status=status).plot(ax=new_axes())
    low, high = (hazard_colours()(end)[:3] for end in (0.0, 1.0))
    rows, columns = grid.shape
    expected = {(2.3, 1.3): high, (2.7, 1.7): high, (3.3, 1.3): low, (2.3, 0.7): low}
    for cell, colour in {**expected, (columns - 0.4, rows - 0.4): to_rgb(NO_VALUE)}.items():
        x = grid.bounds[0] + cell[0] * grid.transform.a
        y = grid.bounds[3] + cell[1] * grid.transform.e
        np.testing.assert_allclose(colour_at(ax, x, y), colour, atol=0.02)


@pytest.mark.parametrize(
    ("bounds", "crs", "land", "sea"),
    [
        ((19, 34, 30, 42), None, (22, 39.5), (25, 36)),
        ((170, 60, -160, 72), None, (-177, 67), (-175, 62)),
        ((-180, -90, 180, 90), None, (90, -80), (-140, 0)),
        ((-9, -90, 9, -66), None, (-1, -80), (0, -67)),
        ((0, 0, 360, 90), None, (-100, 40), (-40, 30)),
        ((200e3, 4000e3, 900e3, 4500e3), "EPSG:32634", (22, 39.5), (19, 37)),
        ((-3e6, -3e6, 3e6, 3e6), "EPSG:3413", (-40, 75), (170, 85)),
        ((-3e6, -3e6, 3e6, 3e6), "EPSG:3031", (60, -80), (-30, -65)),
        ((-17e6, -8e6, 17e6, 8e6), "EPSG:8859", (-100, 45), (-140, -20)),
    ],
)
def test_land_and_sea(bounds, crs, land, sea):
    ax = new_axes()
    view = basemap.draw_basemap(ax, bounds, crs)
    for point, colour in ((land, basemap._LAND), (sea, basemap._SEA)):
        np.testing.assert_allclose(colour_at(ax, *view.project(*point)), to_rgb(colour), atol=0.01)


@pytest.mark.parametrize("name", ["projected", "projected-180"])
def test_ticks_of_a_projected_map_stand_at_their_degrees(name):
    ax, grid = new_axes(), Grid(**results.GRIDS[name])
    view = basemap.draw_basemap(ax, grid.bounds, grid.crs)
    x = ax.get_xticks()
    longitude, _ = view.in_degrees(x, np.full_like(x, grid.bounds[1]))
    labels = [float(label.get_text().split("°")[0]) for label in ax.get_xticklabels()]
    assert len(labels) >= 3
    np.testing.assert_allclose(np.abs(longitude), labels, atol=1e-3)


def test_a_map_in_degrees_is_true_to_scale_at_its_middle():
    assert View.of((0, 55, 20, 65)).proportion == pytest.approx(1)
    west, _, east, _ = bounds_around([179, -179], [0, 1])
    assert 177 < west < 179 < 181 < east < 183


def test_the_picture_explains_itself(tmp_path):
    status = np.repeat([0, 1, 2, 0], 88)
    values = np.where(status == 1, np.nan, np.geomspace(0.01, 1, 352))
    magnitudes = np.r_[np.full(500, 4.0), np.linspace(6, 7.5, 50)]
    quakes = results.events(np.linspace(20, 29, 550), np.full(550, 38), magnitudes)
    grid = Grid(**results.GRIDS["degrees"])
    options = {"status": status, "capped": np.arange(352) > 300, "epicentres": quakes}
    words = words_of(results.result_of(grid, values, simulated=True, **options), tmp_path)
    cautions = ["No value: too few events", "Capped", "within 300 km", "SIMULATED", "M ≥ 6:"]
    for part in [*cautions, "in 50 years", "Made-up values", "(g)", "0.05", "22°E", "GSHHG"]:
        assert part in words
    words = words_of(results.on_grid(), tmp_path)
    assert not any(part in words for part in cautions)


def test_colours_are_logarithmic_only_over_decades():
    pga = results.COLUMNS[0]
    wide = Scale.of(pga, Spread(9, 0.013, 0.1, 0.7))
    assert isinstance(wide.norm, LogNorm)
    assert list(wide.ticks.values()) == ["0.02", "0.05", "0.1", "0.2", "0.5"]
    assert not isinstance(Scale.of(pga, Spread(9, 0.2, 0.3, 0.7)).norm, LogNorm)
    assert Scale.of(pga, Spread(9, 0, 0.3, 0.7)).open_below


def test_users_text_stays_text(tmp_path):
    names = ["$a_b$", "Θεσσαλονίκη", "<b>\x00$\\oops{$"]
    result = results.at_sites(name=names)
    result.provenance["subtitle"] = "$x^$ \\$"
    words = words_of(result, tmp_path)
    for part in ("$a_b$: 0.250 g", "Θεσσαλονίκη", "$\\oops{$", "$x^$ \\$"):
        assert part in words


def test_letters_without_a_font_get_one_warning(tmp_path):
    with pytest.warns(HazmapWarning, match="No font") as caught:
        results.at_sites(name=["\U00013000", "\U00013001", "c"]).to_file(tmp_path / "a.png")
    assert len(caught) == 1


def test_zones_are_a_choropleth_with_holes_and_across_180():
    ring = shapely.box(172, -30, 188, -22) - shapely.box(183, -28, 187, -24)
    ax = results.in_zones([ring, shapely.box(-176, -35, -170, -31)]).plot(ax=new_axes())
    colours = hazard_colours()
    expected = {(174, -29): colours(0.0), (189, -34.5): colours(1.0), (185, -26): basemap._SEA}
    for point, colour in expected.items():
        np.testing.assert_allclose(colour_at(ax, *point), to_rgb(colour), atol=0.02)


def test_a_large_grid_is_thinned_but_the_scale_holds_every_value(monkeypatch):
    monkeypatch.setattr(symbology, "_MOST_PIXELS", 5)
    values = np.ones(352)
    values[0] = 3
    ax = results.result_of(Grid(**results.GRIDS["degrees"]), values).plot(ax=new_axes())
    assert ax.images[0].get_array().shape == (5, 5, 4)
    assert ax.child_axes[0].get_ylim() == (1, 3)


def test_one_zone_and_no_values(tmp_path):
    assert "pga = 7.50" in words_of(results.result_of(None, [7.5]), tmp_path)
    empty = results.result_of(Grid((0, 0, 1, 1), 1), [np.nan], status=3)
    assert "No value: data above the bound" in words_of(empty, tmp_path)


@pytest.mark.parametrize("column", results.NAMES)
def test_any_column_can_be_plotted(column):
    ax = results.at_sites().plot(column, new_axes())
    ax.figure.canvas.draw()
    assert ax.child_axes[0].get_ylabel() == ("PGA (g)" if column == "pga" else column)


def test_the_users_settings_neither_apply_nor_change(tmp_path):
    with mpl.rc_context({"text.usetex": True, "font.size": 30}):
        before = dict(mpl.rcParams.copy())
        results.on_grid().to_file([tmp_path / "a.png", tmp_path / "a.pdf"])
        assert dict(mpl.rcParams.copy()) == before
    results.on_grid().to_file(tmp_path / "b.png")
    assert (tmp_path / "a.png").read_bytes() == (tmp_path / "b.png").read_bytes()
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")


def test_a_grid_in_degrees_loads_few_libraries(tmp_path):
    code = f"""
import sys, numpy, hazmap
from hazmap._columns import Column, MemoryStore
store, grid = MemoryStore({{"a": numpy.arange(4.0)}}), hazmap.Grid((0, 0, 2, 2), 1)
result = hazmap.Result(grid, (Column("a", "A"),), store, {{}}, None)
result.to_file([{str(tmp_path / "a.png")!r}, {str(tmp_path / "a.tif")!r}])
print(*{{"matplotlib.pyplot", "geopandas", "pyproj", "shapely", "scipy"}} & set(sys.modules))
"""
    root = Path(__file__).parents[2]
    assert subprocess.check_output([sys.executable, "-c", code], cwd=root).strip() == b""


def test_thinning_takes_the_cell_under_each_pixel(monkeypatch):
    monkeypatch.setattr(symbology, "_MOST_PIXELS", 10)
    monkeypatch.setattr(symbology, "CHUNK", 300)
    grid = Grid((0, -15, 30, 15), 1)
    contents = results.on_grid(grid)._contents
    values = symbology.Symbology.of(
        contents, contents.column("n_events"), View.of(grid.bounds)
    ).values
    np.testing.assert_array_equal(values, np.arange(900).reshape(30, 30)[1::3, 1::3])


def test_capped_cells_are_hatched_and_no_others():
    grid = Grid((-140, -10, -120, 10), 5)
    capped = np.zeros(grid.shape)
    capped[0, 1:3] = 1
    ax = results.result_of(grid, np.ones(16), capped=capped).plot(ax=new_axes())
    ax.figure.canvas.draw()
    pixels = np.asarray(ax.figure.canvas.buffer_rgba())[::-1, :, 0]
    spots = ax.transData.transform(np.stack(grid.centres(), -1).reshape(-1, 2)).astype(int)
    striped = [np.ptp(pixels[y - 8 : y + 8, x - 8 : x + 8]) > 30 for x, y in spots]
    np.testing.assert_array_equal(striped, capped.ravel())


def test_a_capped_value_is_starred_wherever_it_is_written(tmp_path):
    words = words_of(results.at_sites(), tmp_path)
    assert all(part in words for part in ("C: 6.10 g*", "* Capped"))
    assert "0.250 g*" not in words


def test_a_zones_label_stands_on_that_zone():
    horseshoe = shapely.box(20, 36, 26, 42) - shapely.box(21, 37, 25, 42)
    shapes = [horseshoe, shapely.box(21, 37, 25, 42), shapely.box(22, 38, 24, 41)]
    ax = results.in_zones(shapes).plot(ax=new_axes())
    spots = {text.get_text()[:2]: shapely.Point(text.xy) for text in ax.texts}
    for name, seen in {"Z0": shapes[0], "Z1": shapes[1] - shapes[2], "Z2": shapes[2]}.items():
        assert seen.contains(spots[name])


def test_a_strip_gets_surroundings_and_stays_in_place():
    ax = results.on_grid(Grid((19, 38, 30, 38.1), 0.1)).plot(ax=new_axes())
    assert np.ptp(ax.get_ylim()) > 2
    assert ax.images[0].get_extent() == pytest.approx([19, 30, 38, 38.1])


def test_differences_that_mean_nothing_get_nearly_one_colour():
    scale = Scale.of(results.COLUMNS[0], Spread(9, 0.5, 0.5, 0.5005))
    assert np.ptp(scale.norm([0.5, 0.5005])) < 0.02


def test_the_colours_darken_evenly():
    colours = hazard_colours()(np.linspace(0, 1, 17))[:, :3]
    linear = np.where(colours < 0.04045, colours / 12.92, ((colours + 0.055) / 1.055) ** 2.4)
    steps = -np.diff(116 * np.cbrt(linear @ [0.2126, 0.7152, 0.0722]))  # Of CIE L*.
    assert steps.min() > 0.7 * steps.max()
