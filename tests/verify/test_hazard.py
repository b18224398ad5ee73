"""`verify --model hazard`."""

import numpy as np
import pandas as pd
import pytest

import hazmap
from hazmap._hazard.shaking import Shaking
from hazmap._places.block import SiteBlock
from hazmap._seismicity.default_ruptures import default_ruptures
from hazmap._seismicity.regions import REGIONS
from hazmap._seismicity.sources import PointSources
from hazmap._verify.medians import MedianTask
from tests.reference import hazard as reference
from tests.verify.simulated import GRID, SPAN, SPLIT, stationary, with_events, write

OPTIONS = {**SPAN, "min_mag": 4, "level": [0.5, 0.9]}


@pytest.fixture(scope="module")
def catalog():
    """With a deep event, which `pga` leaves out."""
    return with_events(stationary(), ("2001-01-01", 175, -41, 7.5, 200, "earthquake"))


@pytest.fixture(scope="module")
def by_law(catalog, tmp_path_factory):
    folder = tmp_path_factory.mktemp("checkpoint")
    options = {**OPTIONS, "model": "hazard", "gmm": "joyner-boore", "checkpoint": folder}
    return hazmap.verify(catalog, GRID, **options), options


def test_with_a_law_the_outcome_the_baseline_and_the_rival_are_those_of_pga(catalog, by_law):
    ours, theirs = by_law[0], hazmap.verify(catalog, GRID, **OPTIONS, law="joyner-boore")
    for name in ("pga_later", "pga_observed"):
        np.testing.assert_allclose(ours.sites[name], theirs.sites[name], rtol=1e-3)
    np.testing.assert_array_equal(ours.sites["pga_q90_pga"], theirs.sites["pga_q90"])
    table, usual = ours.to_dataframe(), theirs.to_dataframe()
    assert list(table) == [*usual, "exceeded_pga", "pinball_pga"]
    np.testing.assert_allclose(table.exceeded_pga, usual.exceeded)
    np.testing.assert_allclose(table.pinball_pga, usual.pinball)
    np.testing.assert_allclose(table.pinball_baseline, usual.pinball_baseline, rtol=1e-3)
    assert "times pga's" in repr(ours)


def test_the_forecast_is_the_map_of_the_earlier_events_without_scatter(catalog, by_law):
    backtest = by_law[0]
    made = hazmap.hazard(
        catalog[catalog.time < SPLIT], GRID, until=1994, min_mag=4, hazard_min_mag=4,
        gmm="joyner-boore", truncation=0, years=backtest.years,
    )  # fmt: skip
    forecast = made[made.columns[0].name]
    np.testing.assert_allclose(backtest.sites["pga_q90"], forecast, rtol=1e-4)
    exceeded = np.mean(backtest.sites["pga_later"] > forecast)
    assert backtest.to_dataframe().exceeded[1] == pytest.approx(exceeded)


def test_it_resumes(catalog, by_law):
    first, options = by_law
    again = hazmap.verify(catalog, GRID, **options, resume=True)
    assert any("Resuming: 1 of 1" in text for text in again.notes)
    assert again.to_dataframe().equals(first.to_dataframe())
    with pytest.raises(hazmap.HazmapError, match=r"Cannot resume.*gmm"):
        hazmap.verify(catalog, GRID, **options | {"gmm": "aptikaev"}, resume=True)


def test_the_outcome_is_the_largest_mean_of_the_medians(catalog):
    events = with_events(catalog[:0], ("2001", 175, -41, 7.2), ("2002", 176, -41, 6.9))
    regions, shaking = ["active", "slab"], Shaking.choose(REGIONS, truncation=0)
    indices = np.array([REGIONS.index(region) for region in regions])
    sites = SiteBlock(np.array([175.1, 175.4, 176, 179.5]), np.full(4, -41.0), np.full(4, 440.0))
    found = MedianTask.build(events, indices, shaking, (410.0, 480.0))(sites, 0)

    def median(row, longitude):
        place = events.longitude[[row]], events.latitude[[row]]
        kind = default_ruptures(regions[row])
        source = PointSources(*place, events.magnitude[[row]], np.ones((1, 1)), kind)
        terms = reference.scenarios(source, shaking, longitude, -41, 440)
        ln_g = sum(share @ model.on_host(seen).ln_median for share, seen, model in terms)
        return np.exp(ln_g) if ln_g else 0

    expected = np.array([[median(row, x) for x in sites.longitude] for row in (0, 1)])
    np.testing.assert_allclose(found["pga_later"], expected.max(axis=0), rtol=0.02)
    assert found["event"].tolist() == expected.argmax(axis=0).tolist() == [0, 0, 1, 1]


def test_the_command_scores_both_at_the_sites_where_both_have_values(cli, catalog, tmp_path):
    # No event gives pga a value at the last site.
    sites = ["--site", 175, -41, "--site", 174, -42, "--site", 20, 40]
    run = cli(
        "verify", write(catalog, tmp_path / "catalog.csv"), *sites, "--split", 1995,
        "--min-mag", 4, "--model", "hazard", "--gmm", "BooreEtAl2014", "-o", "scores.csv",
    )  # fmt: skip
    assert run.status == 0, run.err
    assert pd.read_csv("scores.csv").sites.tolist() == [2]
    assert "leave out 1 site with no forecast from one of the two" in run.err
    assert "losses do not compare" in run.err
    assert "the M 7.5 of 2001-01-01" in run.err


def test_an_option_of_pga_is_refused(catalog):
    with pytest.raises(hazmap.HazmapError, match="--law is for --model pga"):
        hazmap.verify(catalog, GRID, **SPAN, model="hazard", law="aptikaev")
