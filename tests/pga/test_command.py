import io
import os
import subprocess
import sys

import geopandas as gpd
import pandas as pd
import pytest
import rasterio

import hazmap
from hazmap._cli.main import COMMANDS

GRID = ("--bounds", 21, 37, 25, 40, "--cell", 0.25)


@pytest.fixture
def catalog(simulated, tmp_path):
    simulated.to_dataframe().to_csv(tmp_path / "events.csv", index=False)
    return "events.csv"


def test_every_file_holds_the_value_of_the_site_at_each_cell(cli, catalog):
    run = cli("pga", catalog, *GRID, "-o", "a.tif", "-o", "a.gpkg", "-o", "a.png")
    assert (run.status, run.out) == (0, "")
    assert "192 of 192 cells got values" in run.err
    site = pd.read_csv(io.StringIO(cli("pga", catalog, "--site", 21.625, 39.125, "-o", "-").out))
    expected = pytest.approx(site["pga_50y_q90"][0], rel=1e-4)
    with rasterio.open("a.tif") as raster:
        assert raster.descriptions == tuple(site.columns[-5:])
        assert next(raster.sample([(21.51, 39.24)]))[0] == expected
    cells = gpd.read_file("a.gpkg").set_index(["longitude", "latitude"])
    assert cells["pga_50y_q90"][21.625, 39.125] == expected


def test_column_names(cli, catalog):
    run = cli(
        "pga", catalog, "--site", 23, 38, "--years", "30,50", "--level", 0.975,
        "--values", "apparent,true", "--return-period", 475, "--exceed", 0.3, "-o", "-", "-q",
    )  # fmt: skip
    assert set(pd.read_csv(io.StringIO(run.out))) >= {
        "longitude", "latitude", "pga_30y_q97p5", "pga_50y_q97p5_lgsd", "pga_true_50y_q97p5",
        "pga_true_max", "pga_true_max_lgsd", "pga_observed", "pga_rp475", "pga_true_rp475",
        "poe_0p3g_50y", "n_events", "status",
    }  # fmt: skip
    assert "Selected" not in run.err


def test_with_no_place_the_map_covers_the_catalog(simulated):
    west, south, east, north = hazmap.pga(simulated).grid.bounds
    assert west <= simulated.longitude.min() < simulated.longitude.max() <= east < 28
    assert 34 < south <= simulated.latitude.min() < simulated.latitude.max() <= north


def test_a_named_grid_brings_its_law(simulated):
    result = hazmap.pga(simulated, grid="california", cell=2)
    assert result.provenance["settings"]["law"] == "joyner-boore"
    assert any("Check that the catalog covers" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["absent.csv"], "absent.csv"),
        (["empty.csv"], "empty"),
        (["unsized.csv"], "magnitude"),
        (["events.csv", "--min-mag", 9], "--min-mag"),
        (["events.csv", "--level", 90], "write 0.9"),
        (["events.csv", "--years", -50], "--years"),
        (["events.csv", "--years", "fifty"], "--years"),
        (["events.csv", "--law", "aptikayev"], "Did you mean 'aptikaev'"),
        (["events.csv", "--values", "real"], "apparent, true, scattered"),
        (["events.csv", "--site", 23, 123], "123"),
        (["events.csv", "--bounds", 19, 42, 30, 34], "south"),
        (["events.csv", "--since", 2000, "--until", 1990], "--since 2000 is after --until 1990"),
        (["events.csv", "--grid", "world", "--cell", 0.0001], "cells"),
        (["events.csv", "--largest", 20, "--threshold", 1], "one of them"),
        (["events.csv", "--upper", 981], "lg cm/s²"),
        (["events.csv", "--device", "tpu"], "auto, cpu, gpu"),
        (["events.csv", "-o", "kept.csv"], "--overwrite"),
        (["events.csv", "-o", "nowhere/a.csv"], "does not exist"),
        (["events.csv", "-o", "events.csv", "--overwrite"], "events.csv"),
    ],
    ids=lambda value: " ".join(map(str, value)) if isinstance(value, list) else "",
)
def test_bad_input_gets_one_message_and_no_file(cli, catalog, tmp_path, arguments, words):
    (tmp_path / "empty.csv").touch()
    (tmp_path / "unsized.csv").write_text("time,longitude,latitude\n2001-01-01,23,38\n")
    (tmp_path / "kept.csv").write_text("mine")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    run = cli("pga", *arguments, "-o", "out.csv", "-q")
    assert run.status == 2
    assert run.err.startswith("Error: ")
    assert run.err.count("\n") == 1
    assert words in run.err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_info_names_the_versions_and_the_processor(cli):
    assert {hazmap.__version__, "jax", "CPU"} <= set(cli("info").out.split())


def imported_by(code):
    listing = "import sys; print(*sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", f"{code}\n{listing}"], capture_output=True, check=True
    )
    return set(done.stdout.decode().split())


def test_help_loads_no_slow_library():
    helps = [["--help"], *([name, "--help"] for name in COMMANDS)]
    loaded = imported_by(f"from hazmap._cli.main import main\nfor a in {helps}: assert not main(a)")
    assert "hazmap._cli.pga" in loaded
    assert not loaded & {"jax", "numpy", "pandas", "rasterio", "matplotlib"}


def test_hazmap_leaves_the_settings_of_jax_alone(monkeypatch):
    for name in [name for name in os.environ if name.startswith("JAX_") and "CACHE" in name]:
        monkeypatch.delenv(name)
    assert "hazmap._pga.task" in imported_by(
        "import jax; before = dict(jax.config.values)\n"
        "import hazmap; [getattr(hazmap, name) for name in hazmap.__all__]\n"
        "hazmap.pga(hazmap.simulate_catalog(), (175, -41))\n"
        "assert before.items() <= jax.config.values.items()"
    )
