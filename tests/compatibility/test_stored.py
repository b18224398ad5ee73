"""The files that 0.1.0 wrote from simulated data: made again, and used as inputs."""

import json
import re
import shutil
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pyogrio
import pytest
import rasterio

import hazmap

from . import runs

STORED = Path(__file__).parent / "0.1.0"
# Sums in float32 differ in their last digits from one processor to the next.
CLOSE = {"rtol": 2e-4, "atol": 2e-5}


@pytest.fixture
def run(cli, tmp_path):
    """Run a command line beside the stored inputs; all that was stored is in `old`."""
    shutil.copytree(STORED, tmp_path / "old")
    for name in runs.INPUTS:
        shutil.copy(STORED / name, name)

    def succeed(line, *outputs):
        done = cli(*runs.arguments(line, outputs))
        assert done.status == 0, done.err

    return succeed


def table_in(path):
    if path.suffix == ".csv":
        return pd.read_csv(path)
    return geopandas.read_parquet(path) if path.suffix == ".parquet" else geopandas.read_file(path)


def assert_same_columns(old, new):
    for name in old.columns:
        if name == "geometry":
            assert new.crs == old.crs
            assert new.geometry.geom_equals_exact(old.geometry, 1e-7).all()
        elif old[name].dtype.kind == "f":
            np.testing.assert_allclose(new[name], old[name], err_msg=name, **CLOSE)
        else:
            pd.testing.assert_series_equal(new[name], old[name])


def assert_keeps_entries(old, new):
    """A file's record of how it was made may only gain entries."""
    assert set(old) <= set(new)
    for name, text in old.items():
        if text.startswith("{"):
            assert set(json.loads(text)) <= set(json.loads(new[name])), name


def assert_extends(old, new):
    """`new` holds all of `old`, with any further columns or bands after the old ones."""
    if old.is_dir():
        assert {path.name for path in old.iterdir()} <= {path.name for path in new.iterdir()}
        for path in old.glob("*.csv"):
            assert_extends(path, new / path.name)
    elif old.suffix == ".tif":
        with rasterio.open(old) as was, rasterio.open(new) as now:
            for each_band in ("descriptions", "units", "dtypes"):
                assert getattr(now, each_band)[: was.count] == getattr(was, each_band)
            assert (now.crs, now.transform) == (was.crs, was.transform)
            assert np.isnan(now.nodata)
            np.testing.assert_allclose(now.read()[: was.count], was.read(), **CLOSE)
            assert_keeps_entries(was.tags(), now.tags())
    else:
        was, now = table_in(old), table_in(new)
        names = [[name for name in table.columns if name != "geometry"] for table in (was, now)]
        assert names[1][: len(names[0])] == names[0]
        assert_same_columns(was, now)
        if old.suffix == ".gpkg":
            was, now = pyogrio.read_info(old), pyogrio.read_info(new)
            assert now["layer_name"] == was["layer_name"]
            assert_keeps_entries(was["layer_metadata"], now["layer_metadata"])


@pytest.mark.parametrize(
    ("line", "outputs"), runs.RUNS.items(), ids=[o[0] for o in runs.RUNS.values()]
)
def test_a_command_gives_the_same_columns_and_values(run, line, outputs):
    run(line, *outputs)
    for name in outputs:
        assert_extends(STORED / name, Path(name))


@pytest.mark.parametrize("name", ["clean.csv", "clean.gpkg", "clean.parquet"])
def test_a_cleaned_catalog_opens_whole_and_gives_the_same_map(run, name):
    assert len(hazmap.read_catalog(STORED / name)) == len(pd.read_csv(STORED / "simulated.csv"))
    run(f"pga old/{name} --min-mag 4.5 --like old/pga.tif", "again.tif")
    with rasterio.open(STORED / "pga.tif") as was, rasterio.open("again.tif") as now:
        assert now.transform == was.transform
        np.testing.assert_allclose(now.read()[: was.count], was.read(), **CLOSE)


@pytest.mark.parametrize(
    ("option", "name"),
    [
        ("--sites sites.csv", "pga-sites.gpkg"),
        ("--sites sites.csv", "pga-sites.geojson"),
        ("--sites sites.csv", "pga-sites.csv"),
        ("--zones zones.geojson", "mmax.gpkg"),
        ("--zones zones.geojson", "mmax.parquet"),
    ],
)
def test_a_result_serves_as_the_places_of_the_same_run(run, option, name):
    line = next(line for line, outputs in runs.RUNS.items() if name in outputs)
    run(line.replace(option, f"{option.split()[0]} old/{name}"), name)
    assert_same_columns(table_in(STORED / name), table_in(Path(name)))


def test_a_stored_geopackage_has_its_layer_replaced(run):
    shutil.copy(STORED / "clean.gpkg", "clean.gpkg")
    run("catalog simulated.csv --overwrite", "clean.gpkg")
    assert len(pyogrio.list_layers("clean.gpkg")) == 1
    assert_extends(STORED / "clean.gpkg", Path("clean.gpkg"))


@pytest.mark.usefixtures("run")
def test_a_checkpoint_resumes_or_is_refused_with_the_reason():
    try:
        result = hazmap.pga(
            "simulated.csv", grid="grid.toml", min_mag=4.5, checkpoint="old/checkpoint", resume=True
        )
    except hazmap.HazmapError as error:
        refusal = str(error)
        assert re.search(r"(?s)Cannot resume.*(version|differs).*--resume", refusal), refusal
        for kept in (STORED / "checkpoint").iterdir():
            assert Path("old/checkpoint", kept.name).read_bytes() == kept.read_bytes()
        return
    assert any("1 of 1 blocks" in note for note in result.provenance["notes"])
    with rasterio.open(STORED / "pga.tif") as was:
        np.testing.assert_allclose(np.ravel(result["pga_50y_q90"]), was.read(1).ravel(), **CLOSE)
