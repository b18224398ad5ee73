import datetime

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hazmap import HazmapError
from hazmap._catalog.dates import format_end, format_start, parse_end, parse_start
from hazmap._catalog.earthquakes import is_earthquake
from hazmap._catalog.prepare import EventOptions
from tests.events.simulated import catalog_of, prepared, steady


def test_counts_are_those_of_the_reference(shared, real):
    rows = pd.read_csv(shared / "reference/pga-sites.csv").drop_duplicates("catalog")
    assert len(rows) == 4
    for row in rows.itertuples():
        catalog = real(row.catalog.removesuffix(".csv"))
        events, _ = prepared(catalog, since=row.since, until=row.until, min_mag=row.min_mag)
        assert (len(events.catalog), events.mainshock.sum()) == (row.events, row.mainshocks)


def test_everything_dropped_is_counted_by_reason():
    catalog = catalog_of(
        ["1899-12-31T23:59:59", "1900", "1930", "1940", "1950", "1995-12-31T23:59:59", "1996"],
        magnitude=[6, 4.9999999, 6, 6, 4.99, 6, 6],
        depth=[10, np.nan, 10, 100.1, 10, 100, 10],
        kind=["", "", "quarry blast", "", "", "earthquake", ""],
    )
    events, said = prepared(catalog, since="1900", until="1995", min_mag="5")
    assert events.catalog.magnitude.tolist() == [4.9999999, 6]
    assert said.notes[0] == (
        "Selected 2 of 7 events. Left out: 1 before 1900; 1 after 1995; "
        "1 of other types (quarry blast 1); 1 deeper than 100 km; 1 under M 5."
    )
    assert events.span == pytest.approx(96, abs=0.01)
    assert events.weight == pytest.approx(1 / events.span)


def test_the_default_span_does_not_move_with_the_selection():
    events, _ = prepared(catalog_of(["1900", "1950", "2000"], [4, 7, 4]), min_mag=6)
    assert events.span == pytest.approx(100, abs=0.01)


def test_only_what_is_known_not_to_be_an_earthquake_goes():
    stay = ["", "earthquake", "induced or triggered event", "not reported", "new"]
    go = ["quarry blast", "nuclear explosion", "mining_explosion", "landslide", "not existing"]
    assert is_earthquake(np.array(stay + go, object)).tolist() == [True] * 5 + [False] * 5


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"min_mag": 9}, r"--min-mag 9 leaves no events.*M 4 to .*Lower it"),
        ({"since": 2005}, r"--since 2005 leaves no events.*1900-01-.* to 1999-12"),
        ({"max_depth": 1}, r"--max-depth 1 leaves no events"),
        ({"completeness": "1700-1800:4"}, r"--completeness leaves no events"),
        ({"completeness": "2100:4"}, r"no complete part inside the span"),
    ],
)
def test_an_empty_selection_names_the_option(options, message):
    with pytest.raises(HazmapError, match=message):
        prepared(steady(), **options)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"since": 2000, "until": 1990}, "--since 2000 is after --until 1990"),
        ({"since": "03/04/2001"}, "--since must be a year or a date"),
        ({"until": "2001-02-30"}, "--until must be a year or a date"),
        ({"min_mag": "45"}, "--min-mag must be"),
        ({"max_depth": -3}, "--max-depth must be at least 0"),
        ({"decluster": "gardner"}, "Did you mean 'gardner-knopoff'"),
        ({"foreshocks": 50}, "--foreshocks must be"),
        ({"foreshocks": 1, "decluster": "none"}, "no meaning with --decluster none"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(HazmapError, match=message):
        EventOptions(**options)


@pytest.mark.parametrize(
    ("typed", "start", "end"),
    [
        (1995, "1995", "1996"),
        ("1995.0", "1995", "1996"),
        ("-550", "-0550", "-0549"),
        ("1995-02", "1995-02", "1995-03"),
        ("1456/12/5", "1456-12-05", "1456-12-06"),
        (datetime.date(1995, 1, 17), "1995-01-17", "1995-01-18"),
        (pd.Timestamp("1995-01-17"), "1995-01-17", "1995-01-18"),
        ("1995-01-17T05:46:52+09:00", "1995-01-16T20:46:52", "1995-01-16T20:46:53"),
    ],
)
def test_both_ends_are_inclusive(typed, start, end):
    assert parse_start("--since", typed) == np.datetime64(start)
    assert parse_end("--until", typed) == np.datetime64(end)


@given(st.integers(-4000, 200), st.sampled_from(["Y", "D", "s", "us"]), st.integers(0, 10**4))
def test_an_instant_that_is_printed_reads_back(years, unit, count):
    time = (np.datetime64(years, "Y").astype(f"M8[{unit}]") + count % 400).astype("M8[us]")
    assert parse_start("", format_start(time)) == parse_end("", format_end(time)) == time
