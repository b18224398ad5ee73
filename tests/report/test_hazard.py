"""`report --model hazard`, on a simulated catalog."""

import re
import shlex

import numpy as np
import pandas as pd
import pytest

import hazmap
from hazmap._report import words
from tests.report import pages
from tests.report.pages import HAZARD, Page

pytestmark = pytest.mark.filterwarnings("ignore::hazmap.HazmapWarning")

SITE = (174.8, -41.2)


def numbers(page, name):
    return re.findall(r"−?\d[\d,]*\.?\d*", page.text(name))


def holds(found, wanted):
    return any(found[i : i + len(wanted)] == wanted for i in range(len(found)))


def test_each_number_is_that_of_hazard_at_the_site_alone(hazard_report):
    asked = {"return_period": [475, 2475], "fractiles": [0.16, 0.5, 0.84], "disaggregate": True}
    alone = hazmap.hazard(pages.catalog(), SITE, vs30=400, imt="PGA,SA1,SA4", **asked, **HAZARD)
    value = {name: alone[name][0] for name in alone}
    page = Page(hazard_report / "Harbour.html")
    assert page.text("headline").startswith(f"{words.figure(value['pga_rp475'])} g")
    assert "10 % chance of being exceeded in 50 years" in page.text("headline")
    assert "Vs30 400 m/s" in page.text("headline")
    for imt, period in (("sa1", "1"), ("sa4", "4")):
        row = [words.figure(value[f"{imt}_rp{years}"]) for years in (475, 2475)]
        assert holds(numbers(page, "spectra"), [period, *row])
    for name in ("pga_rp475", "sa1_rp2475"):
        row = [words.figure(value[name + end]) for end in ("", "_f16", "_f50", "_f84")]
        assert holds(numbers(page, "fractiles"), row)
        m, r, e = (value[f"{name}_mean_{end}"] for end in ("mag", "distance", "epsilon"))
        assert holds(
            numbers(page, "controlling"), [words.fixed(m), words.figure(r), words.fixed(e)]
        )
    for swing in alone.sensitivity.query("imt == 'PGA' and return_period == 475").itertuples():
        assert f"{words.figure(swing.low)} to {words.figure(swing.high)} g" in page.text(
            "uncertainty"
        )
    summary = pages.table(hazard_report, "summary").iloc[0]
    for name in (
        name for name in value if not name.startswith(("sa4_rp475_", "sa4_rp2475_", "st"))
    ):
        assert summary[name] == pytest.approx(value[name], rel=1e-4), name


def test_the_tables_hold_every_site_with_a_value(hazard_report):
    spectra, bins = (pages.table(hazard_report, name) for name in ("spectra", "disaggregation"))
    harbour = spectra[spectra.page == "Harbour.html"]
    assert (harbour.period.min(), harbour.period.max()) == (0, 4)
    assert harbour.return_period.unique().tolist() == [475, 2475]
    sums = bins.groupby(["page", "imt", "return_period"]).share.sum()
    assert sums.tolist() == pytest.approx([1] * 4 * 3 * 2, abs=1e-5)
    assert "'=1+1" in set(bins.site) and "=1+1" not in set(bins.site)


def test_the_second_estimate_is_pgas_and_a_wide_gap_is_told(hazard_report):
    sites = pages.hazard_sites()[:4]
    theirs = hazmap.pga(pages.catalog(), sites, **pages.EVENTS)["pga_50y_q90"]
    summary = pages.table(hazard_report, "summary")[:4]
    assert summary.tail_fit_pga_50y_q90.to_numpy() == pytest.approx(theirs, rel=1e-5)
    is_wide = np.abs(np.log2(theirs / summary.pga_rp475)) > 1
    assert is_wide.any() and not is_wide.all()
    for file, value, wide in zip(summary.page, theirs, is_wide, strict=True):
        text = Page(hazard_report / file).text("comparison")
        assert words.figure(value) in text and ("more than a factor 2" in text) == wide


def test_the_strongest_past_earthquake_is_near_the_models_own_answer(hazard_report):
    listed = pages.table(hazard_report, "earthquakes").query("page == 'Harbour.html'")
    assert len(listed) == 10 and listed["median"].is_monotonic_decreasing
    # A small rupture lies at its epicentre, and this model knows only the distance to it.
    event = listed.loc[listed.magnitude.idxmin()]
    assert event.magnitude < 6
    known = {"magnitude": event.magnitude, "rjb": event.distance, "vs30": 400}
    seen = hazmap.gmm.Scenario(**dict.fromkeys(hazmap.gmm.Scenario._fields, 0) | known)
    medians = [hazmap.gmm.get_model(name)(seen).ln_median for name in HAZARD["gmm"]]
    assert 1 <= event["median"] / np.exp(np.mean(medians)) < 1.3


def test_quiet_and_soilless_sites_say_so(hazard_report):
    quiet, soilless = (Page(hazard_report / f"{name}.html") for name in ("Antipodes", "Unknown"))
    assert "does not mean that the site is safe" in quiet.text("headline")
    assert "within 300 km" in quiet.text("warnings")
    assert "no Vs30" in soilless.text("headline") and not soilless.text("curves")


def test_the_command_makes_the_page_again(cli, tmp_path):
    pages.catalog().to_dataframe().to_csv("simulated one.csv", index=False)
    options = {"gmm": {"active": {"SadighEtAl1997": 1}}, "imt": ["PGA"], "truncation": None}
    options |= {"min_mag": 5.5, "region": "active", "years": [30], "exceed": [0.2, 0.4]}
    (first, *_) = hazmap.report(
        "simulated one.csv", SITE, model="hazard", output="first", **options
    )
    command = shlex.split(Page(first).text("command").removeprefix("To make this page again"))
    assert cli(*command[1:]).status == 0
    for name in ("summary.csv", "tables/disaggregation.csv"):
        assert (tmp_path / "again" / name).read_text() == (tmp_path / "first" / name).read_text()
    assert "10 % chance of being exceeded in 30 years" in Page(first).text("headline")
    assert "0.4 g in 30 years" in Page(first).text("exceedances")


def test_a_source_model_needs_no_catalog(cli, shared, tmp_path):
    sources = "--sources", shared / "data" / "peer" / "set1-case10.xml", "--gmm", "joyner-boore"
    assert cli("report", *sources, "--site", -122, 38, "--model", "hazard", "-o", "r").status == 0
    page = Page(tmp_path / "r" / "site-1.html")
    assert "no past earthquakes" in page.text("record")
    assert "every fractile is the mean" in page.text("cautions")
    assert pd.read_csv("r/tables/spectra.csv").imt.unique().tolist() == ["PGA"]


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ("c.csv --site 1 2 --vs30 400", "--vs30 is for --model hazard"),
        ("c.csv --site 1 2 --model hazard --delta 0.1", "--delta is for --model pga"),
        ("c.csv --site 1 2 --model hazzard", "Did you mean 'hazard'"),
        ("c.csv --site 1 2 --model mmax", "needs --zones"),
        ("c.csv --model hazard", "Give --site"),
        ("--site 1 2 --model hazard", "Name a catalog"),
        ("--site 1 2", "Name a catalog"),
    ],
)
def test_mistakes_are_refused(cli, tmp_path, arguments, said):
    run = cli("report", *arguments.split(), "-o", "r")
    assert run.status == 2 and said in run.err
    assert not list(tmp_path.iterdir())
