"""The scores against counts made here, on simulated stationary catalogs."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hazmap
from hazmap._catalog.prepare import EventOptions, prepare_events
from hazmap._pga.strongest import StrongestTask
from hazmap._places.block import SiteBlock
from hazmap.attenuation import get_law
from tests.reference.pga import LAWS, LG_G, haversine, site_sample
from tests.verify.simulated import BOUNDS, GRID, SPAN, SPLIT, YEARS, stationary, with_events

COMPLETE = {"since": 1925, "min_mag": 4}


def largest(catalog, longitude, latitude, law="aptikaev"):
    """Every event at every site."""
    km = haversine(longitude[:, None], latitude[:, None], catalog.longitude, catalog.latitude)
    return np.maximum(LAWS[law](catalog.magnitude, km).max(axis=1), -1)


def loss(outcome, forecast, level):
    under, over = np.clip(outcome - forecast, 0, None), np.clip(forecast - outcome, 0, None)
    return np.mean(level * under + (1 - level) * over)


def lg(values):
    return np.log10(np.ravel(values).astype(float)) + LG_G


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_scores_are_those_of_a_map_from_a_catalog_that_ends_at_the_split(seed):
    catalog = stationary(seed)
    earlier, later = catalog[catalog.time < SPLIT], catalog[catalog.time >= SPLIT]
    table = hazmap.verify(catalog, GRID, level=[0.9, 0.5], **SPAN, **COMPLETE).to_dataframe()
    fitted = hazmap.pga(earlier, GRID, until=1994, years=YEARS, level=[0.9, 0.5], **COMPLETE)
    centres = [part.ravel() for part in GRID.centres()]
    outcome, past = largest(later, *centres), largest(earlier, *centres)

    assert table.level.tolist() == [0.9, 0.5]
    for row, name in zip(table.itertuples(), list(fitted)[:4:2], strict=True):
        forecast = lg(fitted[name])
        assert row.sites == 600
        assert row.exceeded * 600 == pytest.approx(np.count_nonzero(outcome > forecast))
        assert row.pinball == pytest.approx(loss(outcome, forecast, row.level), abs=1e-4)
        assert row.pinball_baseline == pytest.approx(loss(outcome, past, row.level), abs=1e-5)


def test_scores_agree_with_the_float64_reference():
    catalog = stationary(4)
    sites = np.random.default_rng(0).uniform(BOUNDS[:2], BOUNDS[2:], (40, 2))
    row = hazmap.verify(catalog, sites, level=0.5, **SPAN, **COMPLETE).to_dataframe().iloc[0]
    events = prepare_events(catalog[catalog.time < SPLIT], EventOptions(until=1994, **COMPLETE))
    samples = [site_sample(events, *site, LAWS["aptikaev"]) for site in sites]
    forecast = np.array([s.threshold + s.posterior().quantile(YEARS, 0.5)[0] for s in samples])
    outcome = largest(catalog[catalog.time >= SPLIT], *sites.T)

    assert 0 < np.mean(outcome > forecast + 0.01) <= row.exceeded
    assert row.exceeded <= np.mean(outcome > forecast - 0.01)
    assert row.pinball == pytest.approx(loss(outcome, forecast, 0.5), abs=0.003)


def test_on_stationary_catalogs_the_median_is_right_and_the_baseline_is_beaten():
    options = {"level": [0.5, 0.9], **SPAN, **COMPLETE}
    runs = [hazmap.verify(stationary(seed), GRID, **options).to_dataframe() for seed in range(10)]
    median, upper = (sum(runs) / len(runs)).itertuples()
    assert median.exceeded == pytest.approx(0.5, abs=0.1)
    assert median.pinball < median.pinball_baseline
    assert upper.pinball < upper.pinball_baseline


@settings(max_examples=12)
@given(
    st.sampled_from([(20, 38), (179.5, -40), (0, 85)]),
    st.sampled_from([0.1, 4.0]),
    st.sampled_from(list(LAWS)),
    st.integers(1, 3000),
    st.integers(1, 500),
)
def test_pruning_never_changes_the_largest_later_value(centre, spread, law, events, sites):
    rng = np.random.default_rng(events)
    places = centre + rng.uniform(-4, 4, (events, 2))
    rows = [(SPLIT, *place, 4 + rng.exponential(0.45)) for place in places]
    catalog = with_events(stationary()[:0], *rows)
    longitude, latitude = (centre + rng.uniform(-spread, spread, (sites, 2))).T

    found = StrongestTask.build(catalog, get_law(law))(SiteBlock(longitude, latitude), 2**20)

    expected = largest(catalog, longitude, latitude, law)
    np.testing.assert_allclose(lg(found["pga_later"]), expected, atol=1e-5)
    shaken = np.isfinite(found["event"])
    np.testing.assert_array_equal(shaken, expected > -1)
    causes = catalog[found["event"][shaken].astype(int)]
    km = haversine(longitude[shaken], latitude[shaken], causes.longitude, causes.latitude)
    np.testing.assert_allclose(LAWS[law](causes.magnitude, km), expected[shaken], atol=1e-5)


def test_a_site_far_from_every_later_event_counts_with_the_floor_as_its_outcome():
    catalog = stationary()
    moved = with_events(catalog[catalog.time < SPLIT], ("2024-12-01", 20, 38, 7))
    backtest = hazmap.verify(moved, GRID, **SPAN, **COMPLETE)
    row = backtest.to_dataframe().iloc[0]

    assert (row.sites, row.exceeded) == (600, 0)
    assert row.pinball == pytest.approx(loss(-1, lg(backtest.sites["pga_q90"]), 0.9))
    assert any("At 600 cells no later event gave 0.1 cm/s²" in text for text in backtest.notes)
    assert any("holds 1 earthquake" in text for text in backtest.warnings)


def test_sites_with_no_forecast_are_left_out_and_a_surprise_there_is_told():
    catalog = with_events(stationary(), ("2000-01-01", 20, 38, 7))
    backtest = hazmap.verify(catalog, [(174.5, -41.5), (20, 38)], **SPAN, **COMPLETE)
    assert backtest.to_dataframe().sites.tolist() == [1]
    (warning,) = backtest.warnings
    reached = 10 ** (LAWS["aptikaev"](7, 0) - LG_G)
    assert (
        f"leave out 1 site with no forecast, where the later PGA reached {reached:.2f}" in warning
    )


def test_cells_outside_a_clip_are_neither_scored_nor_missed():
    import shapely

    half = GRID.clipped(shapely.box(171, -43.5, 178.5, -41))
    backtest = hazmap.verify(stationary(), half, **SPAN, **COMPLETE)
    assert backtest.to_dataframe().sites.tolist() == [300]
    assert not any("leave out" in text for text in backtest.notes + backtest.warnings)


def test_smoothing_changes_the_forecast_alone():
    plain, smooth = (
        hazmap.verify(stationary(), GRID, smooth=km, **SPAN, **COMPLETE) for km in (None, 30)
    )
    np.testing.assert_array_equal(plain.sites["pga_later"], smooth.sites["pga_later"])
    assert lg(smooth.sites["pga_q90"]).std() < 0.95 * lg(plain.sites["pga_q90"]).std()
    baselines = [run.to_dataframe().pinball_baseline[0] for run in (plain, smooth)]
    assert baselines[0] == pytest.approx(baselines[1])
