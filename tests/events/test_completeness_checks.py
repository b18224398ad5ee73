import numpy as np
import pytest

from hazmap import simulate_catalog
from tests.events.simulated import prepared, recorded, steady


def warning_of(catalog, **options):
    (warning,) = prepared(catalog, **options)[1].warnings
    return warning


def test_min_mag_is_obeyed_against_the_data_with_a_warning(real):
    events, said = prepared(real("aegean"), min_mag=4)
    assert [(part.min_mag, round(part.years)) for part in events.completeness.parts] == [(4, 109)]
    (warning,) = said.warnings
    assert "complete only from 1964" in warning
    assert "Rates and hazard will come out too low" in warning
    assert not prepared(real("aegean"), min_mag=4, since=1964)[1].warnings


def test_a_stated_part_that_starts_too_early():
    catalog = recorded(steady(), {1900: 5, 1960: 4})
    assert "complete only from 1960" in warning_of(catalog, completeness="1900:5,1930:4")


def test_a_threshold_under_the_catalogs_cut():
    assert "nothing under M 4." in warning_of(steady(bin=0.1), min_mag=3.8)


def test_a_threshold_where_the_network_fades():
    catalog = steady(rate=500, min_mag=3, bin=0.1)
    detected = np.clip(catalog.magnitude - 2.9, 0, 1) ** 4
    catalog = catalog[np.random.default_rng(0).random(len(catalog)) < detected]
    assert "recent years look complete only from M 4" in warning_of(catalog, min_mag=3)


def test_a_span_beyond_the_catalog():
    assert "26.0 years outside it" in warning_of(steady(), until=2025)


def test_a_mistyped_year_far_past_the_others():
    catalog = steady()
    catalog.time[-1] = np.datetime64("2199-06-01")
    assert "and 2199-06-01, too long to be chance" in warning_of(catalog)


def test_missing_years_inside_a_part():
    catalog = recorded(steady(), {1900: 4, 1975: 99, 1988: 4})
    assert "no event of M ≥ 4 between 1974-12" in warning_of(catalog, min_mag=4)


def test_a_catalog_carried_on_with_large_events_only():
    warning = warning_of(recorded(steady(), {1900: 4, 1980: 5}))
    assert "thins out from 1980" in warning
    assert "--until 1979" in warning


def test_a_span_of_days():
    catalog = steady(since="2000-01-01", until="2000-01-07", rate=5000)
    assert "too short a time" in warning_of(catalog)


@pytest.mark.parametrize("rate", [0.3, 3, 30])
def test_a_complete_catalog_seldom_draws_a_warning(rate):
    catalogs = (simulate_catalog(rate=rate, seed=seed, bin=0.1) for seed in range(40))
    assert sum(bool(prepared(catalog, min_mag=4)[1].warnings) for catalog in catalogs) <= 1
