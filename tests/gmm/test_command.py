"""`hazmap gmm`."""

import io
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from PIL import Image

from hazmap._output.gmm_picture import draw_page
from hazmap._output.gmm_table import GmmCases
from hazmap._output.style import styled
from hazmap.gmm import MODELS, Imt, get_model


def test_with_no_name_it_lists_the_models(cli):
    run = cli("gmm")
    assert run.status == 0
    assert {line.split()[0] for line in run.out.splitlines()[1 : len(MODELS) + 1]} == set(MODELS)


def test_the_table_has_a_row_for_each_case(cli):
    cases = ("--mag", "6,7", "--distance", "0,10,100", "--vs30", "400,800", "--imt", "PGA,sa(1.0)")
    run = cli("gmm", "BooreEtAl2014,SadighEtAl1997", *cases, "-o", "-", "-o", "values.csv")
    assert (run.status, "Warning" in run.err) == (0, False)
    assert run.out.splitlines() == Path("values.csv").read_text().splitlines()
    assert run.out.splitlines()[0] == "gmm,imt,magnitude,distance,vs30,median,sigma"
    table = pd.read_csv("values.csv", index_col=list(range(5)))
    assert (len(table), table.index.is_unique, set(table.index.levels[1])) == (
        48,
        True,
        {"PGA", "SA1"},
    )
    # By hand from Sadigh's table for rock.
    median = np.exp(-0.624 + 6 - 2.1 * np.log(10 + np.exp(1.29649 + 0.25 * 6)))
    found = table.loc["SadighEtAl1997", "PGA", 6, 10, 800]
    assert found.tolist() == pytest.approx([median, 1.39 - 0.14 * 6], rel=1e-5)


def test_a_slab_model_asks_for_a_depth_and_uses_it(cli):
    shallow, deep = (cli("gmm", "AbrahamsonEtAl2015SSlab", *more) for more in ([], ["--depth", 80]))
    assert "--depth 80" in shallow.err
    assert "Warning" not in deep.err
    assert shallow.out != deep.out


def test_use_outside_the_ranges_is_warned_of_once(cli):
    cases = ("--mag", "8.5,9", "--distance", "250,300", "--vs30", "100", "--imt", "PGA,SA1")
    run = cli("gmm", "AkkarEtAlRjb2014", *cases, "-q", "-o", "-", "-o", "a.svg")
    [line] = run.err.splitlines()
    assert all(words in line for words in ("M 8.5 and 9", "300 km", "Vs30 100 m/s"))
    assert len(pd.read_csv(io.StringIO(run.out))) == 8


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("BoreEtAl2014", "Did you mean 'BooreEtAl2014'?"),
        ("AkkarEtAlRjb2014 --imt PGA,SA5", "no SA5: its periods run from 0.01 to 4 s"),
        ("aptikaev --imt SA1", "PGA only"),
        ("BooreEtAl2014 --imt PGV", "Unknown intensity measure 'PGV'"),
        ("BooreEtAl2014 --vs30 0", "m/s"),
        ("BooreEtAl2014 --vs30 0.76", "km/s"),
        ("BooreEtAl2014 --vs30 nan", "--vs30"),
        ("BooreEtAl2014 --mag 65", "--mag must be"),
        ("BooreEtAl2014 --distance -1", "--distance must be"),
        ("BooreEtAl2014 --distance 10,", "--distance must be a number"),
        ("BooreEtAl2014 -o a.tif", ".tif is not a known extension"),
        ("BooreEtAl2014 --mag 4,5,6,7,8 --vs30 200,300,400,500,600 -o a.png", "25 panels"),
        ("missing.csv", "missing.csv"),
        ("--mag 6", "Name a model"),
    ],
)
def test_refusals_leave_no_file(cli, arguments, words):
    run = cli("gmm", "-o", "values.csv", *arguments.split())
    assert (run.status, run.out, len(run.err.splitlines())) == (2, "", 1)
    assert words in run.err
    assert not list(Path().iterdir())


def test_a_users_law_is_drawn_and_never_overwritten(cli):
    law = Path("=$a_$.csv")
    law.write_text("magnitude,distance,pga (g)\n5,10,0.1\n5,100,0.005\n7,10,0.4\n7,100,0.04\n")
    assert cli("gmm", law, "-o", law, "--overwrite").status == 2
    run = cli("gmm", law, "--mag", 6, "--distance", 10, "-o", "-", "-o", "law.png")
    assert run.out.splitlines()[1].endswith(",PGA,6.0,10.0,760.0,0.2,0.0")
    assert not run.out.splitlines()[1].lstrip('"').startswith("=")
    assert "no standard deviation" in run.err
    with Image.open("law.png") as picture:
        assert picture.width > 1000


def test_the_picture_shows_the_values_of_the_table_and_pales_beyond_the_range():
    model = get_model("AkkarEtAlRjb2014")
    comparison = GmmCases((model,), (Imt(), Imt(1)), (6.0, 8.5), (300.0, 0.0), (400.0,), 10.0)
    with styled():
        panels = draw_page(comparison).axes
    dots = np.concatenate([ax.lines[2].get_ydata() for ax in panels])
    np.testing.assert_allclose(dots, comparison.table()["median"])
    assert (panels[3].get_title("left"), panels[3].get_ylabel()) == (
        "M 8.5, Vs30 400 m/s",
        "SA at 1 s (g)",
    )
    distance, solid = panels[0].lines[1].get_data()
    assert (np.isfinite(solid) == (distance <= 200)).all()
    assert np.isnan(panels[1].lines[1].get_ydata()).all()


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk_behind_standard_output_is_an_error():
    with Path("/dev/full").open("w") as full:
        command = [sys.executable, "-m", "hazmap", "gmm", "BooreEtAl2014"]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 2
    assert done.stderr.startswith("Error: Cannot write to standard output")
