"""A task gets each place's own Vs30, and any column is written by what it says of itself."""

import numpy as np
import pytest
import rasterio
from matplotlib.figure import Figure

from hazmap import Grid, Result
from hazmap._columns import STATUS, VS30, Column, Status, find_column
from hazmap._engine.options import Running
from hazmap._engine.run import run_task
from hazmap._output.terminal import print_result
from hazmap._places.sites import Sites

SA = Column("x", "Spectral acceleration", "g", quantity="SA(0.2 s)", return_period=475)
GRID = Grid((20, 36, 29, 44), 0.1)


class Echo:
    columns = (SA, VS30, STATUS)

    def __call__(self, sites, budget):
        assert np.isfinite(sites.vs30).all()
        return {"x": 100 / sites.vs30, "vs30": sites.vs30, "status": np.zeros(len(sites))}


def soil(longitude, latitude):
    return np.where(longitude > 28, np.nan, 10 * longitude + latitude)


def result_of(place, vs30):
    return Result(place, Echo.columns, run_task(Echo(), place, Running(), {}, vs30=vs30), {})


@pytest.mark.parametrize("is_grid", [True, False])
@pytest.mark.parametrize("given", ["number", "array", "function"])
def test_each_place_gets_its_own_vs30_or_the_status_no_vs30(is_grid, given):
    longitude, latitude = (each.ravel() for each in GRID.centres())
    place = GRID if is_grid else Sites(longitude, latitude)
    expected = np.full(len(GRID), 400.0) if given == "number" else soil(longitude, latitude)
    result = result_of(place, {"number": 400, "array": expected, "function": soil}[given])
    np.testing.assert_allclose(result["vs30"].ravel(), expected, rtol=1e-6)
    status = np.where(np.isnan(expected), Status.NO_VS30, Status.OK)
    np.testing.assert_array_equal(result["status"].ravel(), status)


def test_outputs_name_the_quantity_and_the_unit(tmp_path, capsys):
    result = result_of(GRID, soil)
    for name, label in {"x": "SA(0.2 s) (g)", "vs30": "Vs30 (m/s)", "status": "status"}.items():
        ax = result.plot(name, Figure().add_subplot())
        assert [bar.get_ylabel() for bar in ax.child_axes] == [label]
    print_result(result._contents)
    printed = capsys.readouterr().out
    assert all(part in printed for part in ("x (g)", "vs30 (m/s)", "800 no-vs30"))
    result.to_file(tmp_path / "a.tif")
    with rasterio.open(tmp_path / "a.tif") as raster:
        assert raster.units[:2] == ("g", "m/s")
        assert '"return_period": 475' in raster.tags()["hazmap_columns"]
    assert find_column(result.columns, return_period=475) is SA
