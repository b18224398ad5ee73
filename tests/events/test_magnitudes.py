"""Rounding, the slope of a whole catalog, and the simulated catalogs that test them."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

from hazmap import HazmapError, mmax, simulate_catalog
from hazmap._catalog.rounding import lower_edge, rounding_step
from hazmap._messages import recording
from hazmap._seismicity.gutenberg_richter import catalog_law, checked_catalog_law
from tests.events.simulated import catalog_of, prepared, recorded, steady


@pytest.mark.parametrize("step", [0, 0.01, 0.05, 0.1, 0.2, 0.25, 0.5])
@pytest.mark.parametrize("stored", [np.float64, np.float32])
def test_the_step_is_detected(step, stored):
    assert rounding_step(steady(bin=step, rate=3).magnitude.astype(stored)) == step


def test_a_few_events_are_not_taken_for_a_coarser_step():
    assert rounding_step([5.0, 5.0, 5.2, 5.6, 6.0]) == 0.1


@pytest.mark.parametrize(("tenths", "step"), [(0.8, 0.1), (0.2, 0.01)])
def test_mixed_rounding_follows_the_majority(tenths, step):
    values = steady().magnitude
    assert (
        rounding_step(
            np.where(
                np.arange(len(values)) < tenths * len(values), values.round(1), values.round(2)
            )
        )
        == step
    )


@pytest.mark.parametrize(
    ("threshold", "step", "edge"), [(4.5, 0.1, 4.45), (4.45, 0.1, 4.45), (4.5, 0, 4.5)]
)
def test_a_threshold_stands_for_the_edge_of_its_bin(threshold, step, edge):
    assert lower_edge(threshold, step) == pytest.approx(edge)


def test_the_fit_solves_the_likelihood_equation():
    events, _ = prepared(steady(rate=2), min_mag=4, decluster="none")
    x = events.catalog.magnitude - 4
    beta = optimize.brentq(lambda s: 1 / s - x.max() / math.expm1(s * x.max()) - x.mean(), 0.1, 10)
    law = catalog_law(events)
    assert law.b == pytest.approx(beta / math.log(10), abs=1e-9)
    assert law.rate == pytest.approx(len(x) / events.span)


def test_slope_and_rate_are_recovered_from_rounded_parts_within_their_error():
    laws = []
    for seed in range(60):
        catalog = recorded(steady(seed=seed, b=0.9, bin=0.1), {1900: 5.5, 1940: 99, 1970: 4})
        events, _ = prepared(catalog, completeness="1900-1939:5.5,1970:4", decluster="none")
        laws.append(catalog_law(events))
    b, b_sd, rate = np.array([(law.b, law.b_sd, law.rate) for law in laws]).T
    assert b.mean() == pytest.approx(0.9, abs=0.012)
    assert b.std() == pytest.approx(b_sd.mean(), rel=0.25)
    assert rate.mean() == pytest.approx(60, rel=0.015)


@pytest.mark.parametrize("magnitudes", [[5.0] * 20, [4.0] + [7.0] * 19, [4, 4.1, 5]])
def test_no_slope_is_made_up(magnitudes):
    years = [str(1900 + 5 * i) for i in range(len(magnitudes))]
    assert not catalog_law(prepared(catalog_of(years, magnitudes), min_mag=4)[0]).is_meaningful


def test_a_bent_law_is_pointed_out(real):
    with recording() as said:
        checked_catalog_law(prepared(steady(rate=300))[0])
        assert not said.warnings
        checked_catalog_law(prepared(real("aegean"))[0])
    assert "do not follow one slope" in said.warnings[0]


def test_simulated_mainshocks_follow_their_laws():
    catalog = steady(rate=100, b=1.2, max_mag=6, seed=1)
    beta = 1.2 * math.log(10)
    assert len(catalog) == pytest.approx(10_000, abs=300)
    assert (
        stats.kstest(catalog.magnitude, stats.truncexpon(2 * beta, 4, 1 / beta).cdf).pvalue > 0.01
    )
    waits = np.diff(catalog.time) / np.timedelta64(1, "D")
    assert stats.kstest(waits, stats.expon(0, 3.6525).cdf).pvalue > 0.01


def test_simulated_aftershocks_are_declustered_away():
    alone, followed = steady(rate=10), steady(rate=10, aftershocks=True)
    assert len(followed) > 1.2 * len(alone)
    assert prepared(followed)[0].mainshock.sum() == pytest.approx(len(alone), rel=0.01)


def test_a_simulation_is_seeded_says_what_it_is_and_crosses_180():
    one, same, other = (simulate_catalog((175, -40, -175, -30), seed=seed) for seed in (1, 1, 2))
    assert one.sources == same.sources != other.sources
    assert one.sources[0].name == "simulated catalog"
    assert ((abs(one.longitude) > 174) & (abs(one.longitude) <= 180)).all()
    assert one.longitude.min() < 0 < one.longitude.max()


@pytest.mark.parametrize(
    "settings", [{"rate": 1e9}, {"b": 0}, {"max_mag": 3}, {"since": 2030}, {"bounds": (0, 9, 1, 2)}]
)
def test_a_bad_simulation_is_refused(settings):
    with pytest.raises(HazmapError, match=next(iter(settings))):
        simulate_catalog(**settings)


@pytest.mark.parametrize("off_the_step", [0, 0.3])
def test_the_summary_and_mmax_give_one_b(off_the_step):
    """With many magnitudes off the step, a threshold between two steps is not moved up."""
    catalog = steady(rate=20)
    mixed = np.arange(len(catalog)) < off_the_step * len(catalog)
    catalog = replace(
        catalog, magnitude=np.where(mixed, catalog.magnitude, catalog.magnitude.round(1))
    )
    options = {"min_mag": 4.23, "decluster": "none"}
    law, result = (
        catalog_law(prepared(catalog, **options)[0]),
        mmax(catalog, method="ks", **options),
    )
    assert (law.b, law.b_sd, law.rate) == pytest.approx(
        [result[name][0] for name in ("b", "b_sd", "rate")], rel=1e-5
    )
