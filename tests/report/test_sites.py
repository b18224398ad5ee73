"""A site's page against `hazmap pga` and the float64 reference."""

import numpy as np
import pandas as pd
import pytest

import hazmap
from hazmap._catalog.prepare import EventOptions, prepare_events
from hazmap._output.text import readable
from tests.reference.pga import LAWS, LG_G, haversine, site_sample
from tests.report import pages
from tests.report.pages import Page, table

FIRST = "Harbour.html"


@pytest.fixture(scope="module")
def sample():
    events = prepare_events(pages.catalog(), EventOptions(**pages.EVENTS))
    site = pages.sites().iloc[0]
    return site_sample(events, site.longitude, site.latitude, LAWS["aptikaev"])


@pytest.fixture(scope="module")
def reference(sample):
    return sample.posterior()


def rows(folder, name, **where):
    found = table(folder, name)
    for column, value in {"page": FIRST, **where}.items():
        found = found[found[column] == value]
    assert len(found)
    return found


def test_every_tabled_number_is_that_of_pga(site_report):
    asked = {"years": [10, 30, 50, 100], "level": [0.5, 0.9, 0.98], "values": "apparent,true"}
    expected = hazmap.pga(
        pages.catalog(), pages.sites(), return_period=[95, 475, 975, 2475], **asked, **pages.EVENTS
    )
    summary = table(site_report, "summary")
    assert summary.status.tolist() == ["ok"] * (len(summary) - 2) + ["far", "few-events"]
    for name in set(expected) - {"status"}:
        np.testing.assert_allclose(summary[name], expected[name], rtol=2e-4, err_msg=name)

    page, first = Page(site_report / FIRST), summary.iloc[0]
    assert page.text("headline").startswith(
        f"{readable(first.pga_50y_q90)} g Peak ground acceleration (PGA) with a 10 % chance of "
        "being exceeded in 50 years"
    )
    for kind in ("pga", "pga_true"):
        cells = []
        for level in (50, 90, 98):
            value, sd = first[f"{kind}_100y_q{level}"], first[f"{kind}_100y_q{level}_lgsd"]
            ends = readable(value / 10**sd, 2), readable(value * 10**sd, 2)
            cells.append(f"{readable(value)} {ends[0]} to {ends[1]}")
        assert f"100 years {' '.join(cells)}" in page.text("quantiles")
    row = f"975 years {readable(first.pga_rp975)} {readable(first.pga_true_rp975)}"
    assert row in page.text("return-periods")


@pytest.mark.parametrize("law", ["joyner-boore", "fukushima-tanaka"])
def test_the_other_laws_are_those_of_pga(site_report, law):
    expected = hazmap.pga(pages.catalog(), pages.sites(), law=law, **pages.EVENTS)
    found = table(site_report, "laws").query("law == @law")
    np.testing.assert_allclose(found.pga, expected["pga_50y_q90"], rtol=2e-4)
    np.testing.assert_allclose(found.pga_lgsd, expected["pga_50y_q90_lgsd"], rtol=2e-4)
    np.testing.assert_array_equal(found.n_events, expected["n_events"])
    assert readable(found.pga.iloc[0]) in Page(site_report / FIRST).text("laws").split(law)[-1]


def test_the_earthquakes_are_those_that_the_reference_keeps(site_report, sample):
    found, site = rows(site_report, "earthquakes"), pages.sites().iloc[0]
    assert len(set(sample.rates)) == 2
    np.testing.assert_allclose(np.log10(found.pga) + LG_G, sample.values, atol=1e-5)
    np.testing.assert_allclose(found.rate, sample.rates, rtol=1e-6)
    distance = haversine(site.longitude, site.latitude, found.longitude, found.latitude)
    np.testing.assert_allclose(found.distance, distance, atol=0.01)
    np.testing.assert_allclose(
        LAWS["aptikaev"](found.magnitude, distance), sample.values, atol=1e-3
    )
    assert f"1 {found.time.iloc[0][:10]}" in Page(site_report / FIRST).text("earthquakes")


@pytest.mark.parametrize("kind", ["apparent", "true"])
def test_the_curves_are_those_of_the_reference(site_report, sample, reference, kind):
    curve = rows(site_report, "hazard", law="aptikaev", values=kind)
    assert (np.diff(curve.pga) > 0).all()
    assert (np.diff(curve.rate) < 0).all()
    assert np.log10(curve.pga.iloc[0]) + LG_G == pytest.approx(sample.threshold, abs=1e-5)
    for point in curve[curve.rate > 1e-4][::6].itertuples():
        expected = reference.hazard(np.log10(point.pga) + LG_G - sample.threshold, kind)
        assert (point.rate, point.rate_sd) == pytest.approx(expected, rel=0.05)
    for point in rows(site_report, "quantiles", values=kind)[::4].itertuples():
        mean, sd = reference.quantile(point.years, 0.9, kind)
        found = np.log10(point.pga) + LG_G, point.pga_lgsd
        assert found == pytest.approx((sample.threshold + mean, sd), abs=0.02)


def test_the_posterior_of_the_bound_is_that_of_the_reference(site_report, sample, reference):
    found = rows(site_report, "bound")
    x = np.log10(found.pga.to_numpy()) + LG_G - sample.threshold
    assert np.trapezoid(found.density, x) == pytest.approx(1, abs=0.02)
    mean, sd = reference.summary(reference.rho)
    assert np.trapezoid(found.density * x, x) == pytest.approx(mean, rel=0.02)
    assert np.trapezoid(found.density * (x - mean) ** 2, x) ** 0.5 == pytest.approx(sd, rel=0.03)


def test_a_page_says_when_the_prior_cuts_the_bound_off(site_report):
    said = {}
    for file, found in table(site_report, "bound").groupby("page"):
        said[file] = "The data do not limit it" in Page(site_report / file).text()
        assert said[file] == (found.density.iloc[-1] > found.density.max() / 10)
    assert set(said.values()) == {True, False}


def test_a_page_holds_its_figures_settings_and_limits(site_report):
    page = Page(site_report / FIRST)
    assert sum(attrs.get("role") == "img" for _, attrs in page.tags) == 6
    assert "simulated" in page.text("header")
    assert "delta 0.75" in page.text("settings")
    assert "1925 1969 45.0 M 5.5" in page.text("settings")
    assert pages.catalog().sources[0].sha256 in page.text("settings")
    assert "Rock or soil is not modelled" in page.text("limits")


def test_a_page_warns_of_its_own_site_alone(site_report):
    assert "No event that counts lies within 300 km" in Page(site_report / "Offshore.html").text()
    assert "300 km" not in Page(site_report / FIRST).text("warnings")


def test_a_site_with_too_few_events_gets_a_page_that_says_so(site_report):
    page = Page(site_report / "Antipodes.html")
    assert "No estimate There are too few events" in page.text("headline")
    assert not page.text("quantiles")
    assert "Antipodes 41° N, 5° W – too few events" in Page(site_report / "index.html").text()


def test_the_first_span_level_and_kind_lead_and_the_rest_are_added(tmp_path):
    asked = {"years": "2,75", "level": 0.975, "values": "true", "exceed": [1e-4, 0.03]}
    site = 170.5, -41.0
    files = hazmap.report(
        pages.catalog(), site, output=tmp_path, law="joyner-boore", **asked, **pages.EVENTS
    )
    page, found = Page(files[0]), table(tmp_path, "summary").iloc[0]
    assert page.text("headline").startswith(f"{readable(found.pga_true_2y_q97p5)} g")
    assert "2.5 % chance of being exceeded in 2 years , in true values" in page.text("headline")
    assert "2 years †" in page.text("quantiles")
    assert "100 years †" not in page.text("quantiles")
    assert readable(found.pga_75y_q97p5) in page.text("quantiles")
    assert f"0.03 g {readable(100 * found.poe_true_0p03g_2y)} %" in page.text("exceedances")
    for warning in ("outside the area", "supposes at least one", "0.0001 g is extrapolated"):
        assert warning in page.text("warnings")
    assert table(tmp_path, "laws").law.tolist() == ["joyner-boore", "aptikaev", "fukushima-tanaka"]


def test_a_law_of_ones_own_stands_beside_the_three_and_may_exceed_the_bound(tmp_path):
    def violent(magnitude, distance):
        return hazmap.attenuation.joyner_boore(magnitude, distance) + 3

    files = hazmap.report(pages.catalog(), (174, -42), output=tmp_path, law=violent, **pages.EVENTS)
    assert "more shaking than the settings allow" in Page(files[0]).text("headline")
    assert table(tmp_path, "summary").status.tolist() == ["above-bound"]
    assert table(tmp_path, "laws").pga.isna().tolist() == [True, False, False, False]


def test_los_angeles_from_the_command_line(cli, shared, tmp_path):
    place = shared / "data/catalogs/western-us.csv", "--site", -118.24, 34.05
    run = cli("report", *place, "-o", "reports/")
    assert (run.status, run.out) == (0, "")
    assert run.err.rstrip().endswith("site-1.html")
    assert cli("pga", *place, "-o", "pga.csv").status == 0
    expected, summary = pd.read_csv("pga.csv"), table(tmp_path / "reports", "summary")
    pd.testing.assert_frame_equal(summary.iloc[:, : expected.shape[1]], expected, check_exact=True)
    assert [path.name for path in (tmp_path / "reports").glob("*.html")] == ["site-1.html"]
    # Whittier Narrows lies east of the city, and Northridge north-west.
    listed = Page(tmp_path / "reports/site-1.html").text("earthquakes")
    assert "1987-10-01 5.9 10 15 E" in listed
    assert "1994-01-17 6.7 18 33 NW" in listed
