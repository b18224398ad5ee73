import re

import numpy as np
import pytest

from hazmap._catalog.dates import decimal_year
from tests.events.simulated import prepared, recorded, starts, steady

CATALOGS = (
    *("aegean", "italy-cpti15", "japan-comcat", "japan-jma", "new-zealand"),
    *("southern-california", "western-us", "world-gcmt", "world-iscgem"),
)


def first_year(table, magnitude):
    return min(year for level, year in starts(table).items() if level <= magnitude)


@pytest.mark.parametrize("step", [0, 0.1])
@pytest.mark.parametrize("seed", range(4))
def test_known_steps_are_found(seed, step):
    catalog = recorded(steady(rate=200, seed=seed, bin=step), {1900: 5.5, 1930: 5, 1965: 4})
    events, said = prepared(catalog)
    assert starts(events.completeness) == {5.5: 1900, 5: 1930, 4: 1965}
    assert not said.warnings


def test_a_complete_catalog_is_nearly_always_left_whole():
    tables = [prepared(steady(seed=seed, rate=20))[0].completeness for seed in range(60)]
    assert sum(starts(table) == {4: 1900} for table in tables) >= 56


def test_a_network_that_fades_out_starts_above_the_most_frequent_magnitude():
    catalog = steady(rate=2000, min_mag=2, bin=0.1)
    detected = np.clip((catalog.magnitude - 2) / 1, 0, 1) ** 4  # all from M 3
    events, _ = prepared(catalog[np.random.default_rng(0).random(len(catalog)) < detected])
    assert events.completeness.lowest == 3.2


def test_a_cut_between_tenths_is_the_catalogs_own():
    assert prepared(steady(min_mag=3.95, rate=200))[0].completeness.lowest == 3.95


def test_classes_start_on_values_that_coarse_magnitudes_take():
    catalog = recorded(steady(rate=200, bin=0.2), {1900: 4.6, 1950: 4})
    assert starts(prepared(catalog)[0].completeness) == {4.6: 1900, 4: 1950}


@pytest.mark.parametrize(
    ("options", "lowest"),
    [
        ({}, 3),
        ({"completeness_floor": 4}, 4),
        ({"completeness_floor": 4, "completeness": "auto", "min_mag": 3.5}, 3.5),
        ({"completeness": "auto", "min_mag": 2}, 3),
    ],
)
def test_where_the_table_starts(options, lowest):
    assert prepared(steady(min_mag=3, rate=200), **options)[0].completeness.lowest == lowest


def test_california_is_complete_from_about_1930_and_1853(real):
    west = real("western-us")
    inside = (abs(west.longitude + 119.5) <= 5.5) & (abs(west.latitude - 37.25) <= 5.25)
    table = prepared(west[inside], completeness="auto", min_mag=4)[0].completeness
    assert first_year(table, 4) == pytest.approx(1930, abs=7)
    assert first_year(table, 4.5) == pytest.approx(1930, abs=7)
    assert first_year(table, 5.5) == pytest.approx(1853, abs=3)


def test_the_aegean_has_m_4_from_1964(real):
    table = prepared(real("aegean"), completeness_floor=4)[0].completeness
    assert first_year(table, 4) == first_year(table, 4.5) == 1964


@pytest.mark.parametrize("name", CATALOGS)
def test_real_tables_step_down_to_a_steady_rate_and_can_be_typed_back(real, name):
    events, said = prepared(real(name))
    parts = events.completeness.parts
    assert (np.diff([part.min_mag for part in parts]) < 0).all()
    counted = events.mainshock & (events.part == len(parts) - 1)
    halves, _ = np.histogram(decimal_year(events.catalog.time[counted]), 2)
    assert 0.6 < halves[0] / halves[1] < 1.6
    assert not said.warnings

    typed = re.search(r"--completeness (\S+)\)", said.notes[-1])[1]
    again, said = prepared(real(name), completeness=typed)
    assert again.completeness.parts == parts
    assert np.array_equal(again.weight, events.weight)
    assert not said.warnings
