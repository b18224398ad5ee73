"""Every shell and Python example of the README and the manual runs, on simulated data."""

import os
import re
import runpy
import sys
from pathlib import Path

import pandas as pd
import pytest
import rasterio

import hazmap
from tests.docs.pages import PAGES, ROOT, blocks_of, text_of
from tests.docs.reader import NOT_RUN, follow
from tests.test_install import OFFLINE, PIP, run, wheel

TUTORIAL = "docs/tutorial.md"


def check_python(printed):
    assert re.search(r"M_max [78]\.\d\d ± 0\.\d\d", printed)


def check_messy_catalog(_):
    clean = pd.read_csv("clean.csv")
    assert list(clean["magnitude"]) == [4.6, 5.1, 5.8]
    assert (clean["time"][0][:10], clean["latitude"][0]) == ("2001-04-03", -41.2)


def check_contributing(_):
    (model,) = runpy.run_path("example_2026.py")["MODELS"]
    motion = model.on_host(hazmap.gmm.Scenario.strike_slip(6.0, 0.0), "PGA")
    assert (motion.ln_median, motion.sigma) == pytest.approx((1.0 - 1.1 * 2.302585, 0.65))


CHECKS = {
    "docs/python.md": check_python,
    "docs/how-to/messy-catalog.md": check_messy_catalog,
    "CONTRIBUTING.md": check_contributing,
}


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    return tmp_path_factory.mktemp("inputs")


@pytest.mark.parametrize("page", [page for page in PAGES if page != TUTORIAL and blocks_of(page)])
def test_the_examples_of_a_page_run(page, store, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    printed = follow(page, store)
    if page in CHECKS:
        CHECKS[page](printed)


def test_the_tutorial_runs_from_a_wheel_outside_the_checkout(tmp_path):
    target = tmp_path / "installed"
    run(*PIP, "install", *OFFLINE, "--target", target, wheel(tmp_path))
    program = (
        f"import sys, hazmap; print(hazmap.__file__); sys.path.append({str(ROOT)!r}); "
        f"from tests.docs.reader import follow; follow({TUTORIAL!r}, None, coarse=False)"
    )
    outside = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(target)}}
    assert Path(run(sys.executable, "-c", program, **outside).strip()).is_relative_to(target)

    with rasterio.open(tmp_path / "hazard.tif") as raster:
        bands = re.findall(r"(?m)^\| \d \| `(\w+)`", text_of(TUTORIAL))
        assert list(raster.descriptions) == bands
    for name in re.findall(r"`(report/[\w./-]+)`", text_of(TUTORIAL)):
        assert (tmp_path / name).exists()
    assert len(hazmap.read_catalog(tmp_path / "fetched.csv")) > 300


@pytest.mark.parametrize("reason", NOT_RUN)
def test_no_exemption_is_left_over(reason):
    blocks = [block for page in PAGES for block in blocks_of(page) if block.language == "sh"]
    lines = [" ".join(words) for block in blocks for words in block.commands()]
    assert any(re.match(NOT_RUN[reason], line) for line in lines)
