"""A zone's page against `hazmap mmax` and plain formulas."""

import numpy as np
import pandas as pd
import pytest
import shapely

import hazmap
from hazmap._catalog.prepare import EventOptions, prepare_events
from hazmap._jobs.report import _report_on
from hazmap._mmax.model import METHODS
from hazmap._places.zones import Zones
from tests.report import pages
from tests.report.pages import Page, table


@pytest.fixture
def east(zone_report):
    return table(zone_report, "summary").iloc[1]


def law_of(zone):
    """The truncated Gutenberg-Richter law of `ks`; its rate comes from the parts' counts."""

    def tail(m):
        return (10 ** (-zone.b * (m - 4.5)) - end) / (1 - end)

    end = 10 ** (-zone.b * (zone.mmax_ks - 4.5))
    return lambda m: zone.n_events / (55 + 45 * tail(5.5)) * tail(m)


def test_the_summary_is_that_of_mmax(zone_report, tmp_path):
    result = hazmap.mmax(pages.catalog(), pages.zones(), method="ks,bayes", **pages.EVENTS)
    result.to_file(tmp_path / "mmax.csv")
    expected, summary = pd.read_csv(tmp_path / "mmax.csv"), table(zone_report, "summary")
    expected = expected.loc[:, :"status"]  # A page has warnings in place of the flags.
    pd.testing.assert_frame_equal(summary.iloc[:, : expected.shape[1]], expected, check_exact=True)


def test_the_page_shows_each_method(zone_report, east):
    page = Page(zone_report / "East.html")
    assert not east.mmax_ks_capped
    assert page.text("headline").startswith(f"M {east.mmax_ks:.2f} ± {east.mmax_ks_sd:.2f}")
    for method in ("ks", "bayes"):
        names = (f"{stem}_{method}{end}" for stem in ("mmax", "mag_50y_q90") for end in ("", "_sd"))
        assert "{:.2f} ± {:.2f} {:.2f} ± {:.2f}".format(*east[list(names)]) in page.text("methods")
    assert f"475 years {east.mag_rp475_ks:.2f}" in page.text("quantiles")


def test_the_fitted_law_and_return_periods_follow_the_formula(zone_report, east):
    rate_above = law_of(east)
    fitted = table(zone_report, "frequency").query("zone == 'East' and series == 'fitted'")
    fitted = fitted[fitted.rate > 1e-4]
    assert len(fitted) > 20
    np.testing.assert_allclose(fitted.rate, rate_above(fitted.magnitude), rtol=0.01)
    *periods, beyond = table(zone_report, "return-periods").query("zone == 'East'").itertuples()
    assert periods[-1].magnitude < east.mmax_ks <= beyond.magnitude
    assert beyond.chance == 0
    for row in periods:
        assert row.return_period == pytest.approx(1 / rate_above(row.magnitude), rel=0.01)
        assert row.chance == pytest.approx(1 - np.exp(-50 / row.return_period), rel=1e-3)
    assert rate_above(east.mag_rp475_ks) == pytest.approx(1 / 475, rel=0.01)


def test_the_observed_rates_are_counts_over_the_complete_years(zone_report):
    events = prepare_events(pages.catalog(), EventOptions(**pages.EVENTS))
    shocks = events.catalog[events.mainshock]
    shocks = shocks[
        shapely.contains_xy(pages.zones().geometry[1], shocks.longitude, shocks.latitude)
    ]
    large, recent = shocks.magnitude >= 5.5, shocks.time >= np.datetime64("1970")
    observed = table(zone_report, "frequency").query("zone == 'East' and series == 'observed'")
    expected = large.sum() / 100 + (recent & ~large).sum() / 55
    assert observed.rate.iloc[0] == pytest.approx(expected, rel=2e-3)
    assert observed.magnitude.iloc[-1] == pytest.approx(shocks.magnitude.max())
    assert observed.rate.iloc[-1] == pytest.approx(1 / 100, rel=2e-3)


def test_an_empty_zone_gets_a_page_that_says_so(zone_report):
    assert "too few events" in Page(zone_report / "Empty.html").text("headline")
    assert "Empty too few events" in Page(zone_report / "index.html").text("places")


def test_a_cap_is_never_shown_as_an_estimate(tmp_path):
    settings = {"method": "ks,bayes", "cap": 0.01, **pages.EVENTS}
    with pytest.warns(hazmap.HazmapWarning, match="capped"):
        hazmap.report(pages.catalog(), pages.zones(), output=tmp_path, **settings)
    page = Page(tmp_path / "East.html")
    assert page.text("headline").startswith("Not bounded")
    assert "capped" in page.text("methods")
    assert "capped" in page.text("warnings")
    assert "East not bounded" in Page(tmp_path / "index.html").text("places")


def test_every_method_is_the_default():
    assert _report_on(Zones(shapely.box(0, 0, 1, 1)), {}).model.method == METHODS
