import csv
import io
import json
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import pytest

from hazmap import read_catalog
from hazmap._catalog.options import EventOptions
from hazmap._output.catalog_picture import draw_page
from hazmap._seismicity.survey import survey_catalog
from tests.events.simulated import catalog_of, recorded, steady

HEADER = (
    "time,longitude,latitude,depth,magnitude,magnitude_sd,type,cluster,mainshock,magnitude_type"
)
AWKWARD = """time,longitude,latitude,depth,magnitude,magnitude_sd,type
2000-01-03T00:00:00.000001,-179.95,-20,-1.5,4.123456789012345,,earthquake
2000-01-02T00:00:00,179.95,-20,650,6,0.1,
2000-01-01T00:00:00,179.95,-20,0,6.3,,nuclear explosion
1456-12-05T03:00:00,14.711,41.302,,7.19,0.1,"=hyperlink(""x"")"
-0550-06-01T00:00:00,22.4,37.1,,7,,@θ
"""


@pytest.fixture
def awkward(tmp_path):
    (tmp_path / "awkward.csv").write_text(AWKWARD, encoding="utf-8")
    return "awkward.csv"


@pytest.fixture
def simulated(tmp_path):
    catalog = recorded(steady(rate=100, b=0.9, bin=0.1), {1900: 5, 1950: 4})
    catalog.to_dataframe().to_csv(tmp_path / "simulated.csv", index=False)
    return "simulated.csv"


def test_every_row_is_kept_and_a_blast_claims_no_earthquake(cli, awkward):
    run = cli("catalog", awkward, "-o", "-")
    assert (run.status, run.out.splitlines()[0]) == (0, HEADER)
    table = pd.read_csv(io.StringIO(run.out))
    assert table.time.str[:11].tolist()[:2] == ["-0550-06-01", "1456-12-05T"]
    assert table.cluster.tolist() == [0, 1, 2, 3, 3]
    assert table.mainshock.tolist() == [1, 1, 1, 1, 0]
    assert "nuclear explosion 1" in run.err


def test_only_the_options_given_remove_rows(cli, awkward):
    run = cli("catalog", awkward, "--max-depth", 100, "--since", 1000, "--min-mag", 5, "-o", "-")
    assert pd.read_csv(io.StringIO(run.out)).magnitude.tolist() == [7.19, 6.3]
    assert "Left out: 1 before 1000; 1 deeper than 100 km; 1 under M 5." in run.err
    assert len(cli("catalog", awkward, "--completeness", "1400:7", "-o", "-").out.splitlines()) == 6


def test_no_cell_is_a_formula(cli, awkward):
    types = [
        row["type"] for row in csv.DictReader(io.StringIO(cli("catalog", awkward, "-o", "-").out))
    ]
    assert types[:2] == ["'@θ", '\'=hyperlink("x")']


@pytest.mark.parametrize("suffix", ["csv", "parquet", "gpkg", "geojson"])
def test_every_format_reads_back_unchanged(cli, awkward, suffix):
    first = cli("catalog", awkward, "-o", "-", "-o", f"clean.{suffix}")
    assert "4.123456789012345" in first.out
    assert cli("catalog", f"clean.{suffix}", "-o", "-").out == first.out


@pytest.mark.parametrize(
    "name",
    [
        *("catalogs/italy-cpti15.csv", "catalogs/new-zealand.csv"),
        *("formats/noaa.xlsx", "formats/comcat.geojson", "formats/fdsn-depth-in-metres.csv"),
    ],
)
def test_real_catalogs_read_back_unchanged(cli, shared, name):
    assert cli("catalog", shared / "data" / name, "-o", "clean.csv").status == 0
    written = Path("clean.csv").read_text(encoding="utf-8")
    assert written.count("\n") - 1 == len(read_catalog(shared / "data" / name))
    assert cli("catalog", "clean.csv", "-o", "-").out.splitlines() == written.splitlines()


def test_a_gis_finds_the_points_the_record_and_the_other_layers(cli, simulated):
    roads = gpd.GeoDataFrame(geometry=gpd.points_from_xy([1], [2]), crs=4326)
    roads.to_file("all.gpkg", layer="roads")
    outputs = ("-o", "all.gpkg", "-o", "all.parquet", "-o", "all.geojson", "--overwrite")
    assert cli("catalog", simulated, *outputs).status == 0
    assert len(gpd.read_file("all.gpkg", layer="roads")) == 1
    opened = gpd.read_file("all.gpkg", layer="hazmap"), gpd.read_parquet("all.parquet")
    for frame in (*opened, gpd.read_file("all.geojson")):
        assert frame.crs.is_geographic
        assert np.array_equal(frame.get_coordinates(), frame[["longitude", "latitude"]])
    tags = pyogrio.read_info("all.gpkg", layer="hazmap")["layer_metadata"]
    assert json.loads(tags["hazmap_inputs"])[0]["name"] == simulated
    assert [part["min_mag"] for part in json.loads(tags["hazmap_completeness"])] == [5, 4]


def test_the_summary_tells_the_span_the_slope_and_the_completeness(cli, simulated):
    run = cli("catalog", simulated, "--decluster", "none")
    assert "Span:      1900-" in run.out
    assert float(run.out.partition("b = ")[2][:4]) == pytest.approx(0.9, abs=0.03)
    assert "1950 to 1999-12-" in run.out
    assert "Warning" not in run.err
    beside_a_file = cli("catalog", simulated, "--decluster", "none", "-o", "clean.csv")
    assert not beside_a_file.out
    assert run.out in beside_a_file.err
    assert not cli("catalog", simulated, "-q", "-o", "quiet.csv").err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("-o", "map.tif"), ".tif is not a known extension"),
        (("-o", "awkward.csv", "--overwrite"), "also an input"),
        (("-o", "missing/map.png"), "does not exist"),
        (("--min-mag", 9), "--min-mag 9 leaves no events"),
        (("--completeness", "1950-1900:5"), "reversed"),
    ],
)
def test_bad_input_leaves_no_file(cli, awkward, arguments, message):
    run = cli("catalog", awkward, "-o", "clean.csv", *arguments)
    assert run.status == 2
    assert message in run.err
    assert [path.name for path in Path().iterdir()] == [awkward]


def test_a_files_name_stays_text_in_the_picture(cli, simulated):
    Path(simulated).rename("$a_b$ & <i>.csv")
    assert cli("catalog", "$a_b$ & <i>.csv", "-o", "page.svg").status == 0
    texts = set(ElementTree.parse("page.svg").getroot().itertext())
    assert {"$a_b$ & <i>.csv", "Epicentres", "Magnitude and time"} <= texts


def test_the_picture_shows_the_steps_the_gap_and_the_true_rates():
    catalog = recorded(steady(rate=100), {1900: 5, 1940: 99, 1950: 4})
    options = EventOptions(completeness="1900-1939:5,1950-1999:4", decluster="none")
    epicentres, *plots = draw_page(survey_catalog(catalog, options)).axes
    lines = {line.get_label(): line.get_xydata() for ax in plots for line in ax.lines}
    steps = [[1900, 5], [1940, 5], [np.nan, np.nan], [1950, 4], [2000, 4]]
    np.testing.assert_array_equal(lines["Taken as complete above"], steps)
    fitted = next(points for label, points in lines.items() if label.startswith("b = "))
    for points in (lines["M or larger"], fitted):
        assert np.interp([4, 5], *points.T) == pytest.approx([100, 10], rel=0.08)
    dots = [line for line in epicentres.lines if line.get_label().startswith("M ")]
    assert sum(len(line.get_xdata()) for line in dots) == len(catalog)


@pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")
@pytest.mark.parametrize(
    "catalog",
    [
        catalog_of(["2000-01-01"], 5),
        catalog_of(["2000-01-01", "2000-09-01"], 2, kind="quarry blast"),
        catalog_of([str(year) for year in range(1900, 2000, 5)], 5, latitude=90),
    ],
    ids=["one event", "only blasts", "all alike"],
)
def test_a_catalog_with_nothing_to_fit_is_still_drawn(cli, catalog):
    catalog.to_dataframe().to_csv("small.csv", index=False)
    run = cli("catalog", "small.csv", "-o", "page.png")
    assert run.status == 0
    assert "no b" in run.err
    assert Path("page.png").read_bytes().startswith(b"\x89PNG")


def test_a_table_loads_neither_jax_nor_matplotlib(tmp_path, simulated):
    script = (
        "import sys; from hazmap._cli.main import main; "
        f"status = main(['catalog', {simulated!r}, '-o', 'clean.csv']); "
        "print(status, {'jax', 'matplotlib'} & set(sys.modules))"
    )
    assert (
        subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path).strip() == b"0 set()"
    )
