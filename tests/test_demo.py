from pathlib import Path

import numpy as np
import pytest
import rasterio

import hazmap


def test_the_demo_says_that_it_is_simulated_and_runs_twice(cli):
    for name in ("hazmap-demo.tif", "hazmap-demo.png", "hazmap-simulated.csv"):
        Path(name).write_text("from an earlier run")
    run = cli("demo")
    assert run.status == 0
    assert "simulated" in run.err.splitlines()[-1]
    assert "predictive: 7." in run.err
    assert Path("hazmap-demo.png").read_bytes().startswith(b"\x89PNG")
    with rasterio.open("hazmap-demo.tif") as raster:
        assert raster.descriptions[0] == "pga_rp475"
        assert 0.3 < np.nanmax(raster.read(1)) < 3
        assert "simulated catalog" in str(raster.tags())
        row, column = raster.index(175, -41)
        centre, value = raster.xy(row, column), raster.read(1)[row, column]
    again = hazmap.hazard("hazmap-simulated.csv", centre)["pga_rp475"][0]
    assert again == pytest.approx(value, rel=1e-3)


def test_a_file_that_the_user_names_is_not_replaced_unasked(cli):
    Path("mine.tif").write_text("mine")
    assert cli("demo", "-o", "mine.tif").status == 2
    assert Path("mine.tif").read_text() == "mine"
