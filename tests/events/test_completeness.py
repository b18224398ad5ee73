import hashlib
import math

import numpy as np
import pandas as pd
import pytest

from hazmap import HazmapError
from hazmap._catalog.prepare import EventOptions
from tests.events.simulated import catalog_of, prepared, recorded, steady

TYPED = "1900-1939:6,1946:5.5,1964:4.5"
TABLE = "since,until,min_mag\n1900,1939,6\n1946,1963,5.5\n1964,,4.5\n"
SAVED = {
    "plain": TABLE.encode(),
    "excel": ("\ufeff" + TABLE.replace(",", ";").replace(".", ",").replace("\n", "\r\n")).encode(),
    "utf-16": TABLE.replace(",", "\t").encode("utf-16"),
    "title": b"Completeness of the study\n\n" + TABLE.upper().encode() + b"\n,,\n",
    "other names": b"# parts\nMc,Start year,End\n4.5,1964,present\n5.5,1946,1963\n6,1900,1939\n",
    "spaces": b"since until min_mag\n1900 1939 6\n1946 1963 5.5\n1964 - 4.5\n",
    "thousands": b'since,until,min_mag\n"1,900","1,939",6\n"1,946",,5.5\n"1,964",,4.5\n',
    "day first": b"since,until,min_mag\n01.01.1900,31.12.1939,6\n1/1/1946,,5.5\n1 Jan 1964,,4.5\n",
    "month first": b"since,until,min_mag\n1/1/1900,12/31/1939,6\nJan 1946,,5.5\n1964,,4.5\n",
}


def parts_of(completeness, **options):
    return prepared(steady(), completeness=completeness, **options)[0].completeness.parts


def test_a_cluster_counts_by_its_mainshock_with_the_rate_of_its_magnitude():
    times = ["1905", "1910", "1910-01-02", "1939-12-30", "1940-01-02", "1943", "1950", "1970"]
    catalog = catalog_of(times, [5.9, 6.0, 4.5, 7.0, 5.0, 7.0, 5.4999999, 4.5])
    events, said = prepared(catalog, completeness=TYPED, until=1999)
    assert events.part.tolist() == [-1, 0, 0, 0, 0, -1, 1, 2]
    years = [math.inf, 94, 94, 94, 94, math.inf, 54, 36]
    assert events.weight == pytest.approx(1 / np.array(years), rel=1e-4)
    assert events.span == pytest.approx(100, abs=0.01)
    assert said.notes[-1].splitlines() == [
        "Completeness:",
        "  1900 to 1939, M ≥ 6: 2 mainshocks in 40.0 years",
        "  1946 to 1963, M ≥ 5.5: 1 mainshock in 18.0 years",
        "  1964 to 1999, M ≥ 4.5: 1 mainshock in 36.0 years",
        "  not counted, in no part or under its threshold: 2 mainshocks",
    ]


def test_weights_recover_the_true_rate_through_gaps():
    catalog = recorded(steady(rate=400), {1900: 6, 1940: 99, 1946: 5.5, 1964: 4.5})
    events, said = prepared(catalog, completeness=TYPED, decluster="none")
    for level in (4.5, 5.5, 6):
        weights = events.weight[events.catalog.magnitude >= level]
        truth = 400 * (10 ** (4 - level) - 10**-3.6) / (1 - 10**-3.6)
        assert weights.sum() == pytest.approx(truth, abs=3 * np.sqrt(np.sum(weights**2)))
    assert not said.warnings


@pytest.mark.parametrize("way", SAVED)
def test_a_file_as_people_save_it_is_the_typed_table(way, tmp_path):
    path = tmp_path / "parts.csv"
    path.write_bytes(SAVED[way])
    events, _ = prepared(steady(), completeness=str(path))
    assert events.completeness.parts == parts_of(TYPED)
    assert [source.sha256 for source in events.sources] == [hashlib.sha256(SAVED[way]).hexdigest()]


def test_workbooks_frames_and_dicts_are_tables_too(tmp_path):
    frame = pd.DataFrame({"since": [1900, 1946, 1964], "until": [1939, None, None]})
    frame["min_mag"] = [6, 5.5, 4.5]
    dated = frame.assign(since=pd.to_datetime(["1900", "1946", "1964"]))
    dated.to_excel(tmp_path / "parts.xlsx", index=False)
    as_dict = {"1900-1939": 6, 1946: 5.5, 1964: 4.5}
    for table in (frame, dated, tmp_path / "parts.xlsx", as_dict):
        assert parts_of(table) == parts_of(TYPED)


def test_the_recorded_table_reads_back():
    events, _ = prepared(steady(), completeness="1900-03-04..1939-06:6,1946:5")
    table = events.completeness
    assert parts_of(pd.DataFrame(table.to_records())) == table.parts
    assert parts_of(events.settings["completeness"], until=events.settings["until"]) == table.parts


def test_historical_parts_and_errors_are_kept_apart(tmp_path):
    path = tmp_path / "parts.csv"
    path.write_text(
        "since,until,min_mag,error,sigma,kind,source\n"
        "1500,1899,,0.4,,Historical,archive\n1900,1999,5,,0.1,,\n"
    )
    catalog = catalog_of(["1600", "1700", "1950"], [4.8, 7, 7])
    events, said = prepared(catalog, completeness=path)
    old, new = events.completeness.parts
    assert (old.kind, old.error, old.sigma, new.error, new.sigma) == (
        "historical",
        0.4,
        None,
        None,
        0.1,
    )
    assert events.part.tolist() == [0, 0, 1]
    assert events.weight == pytest.approx([0, 0, 0.01], rel=1e-3)
    assert any("not used: 'source'" in note for note in said.notes)


def test_other_options_cut_the_table():
    parts = parts_of(TYPED, since=1950, until=1980, min_mag=5)
    assert list(map(str, parts)) == ["1950 to 1963, M ≥ 5.5", "1964 to 1980, M ≥ 5"]


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("1900-1950:6,1950:5", "'1900-1950:6' and the part '1950:5' overlap"),
        ("1900:6,1900:5", "'1900:6' and the part '1900:5' overlap"),
        ("1950-1900:6", "'1950-1900:6' is reversed"),
        ("6:1900", "the magnitude of the part '6:1900'.*YEAR:MAGNITUDE"),
        ("1900", "cannot read the part '1900'"),
        ("1900:5,5", "cannot read the part '5'"),
        ("missing.csv", "there is no file 'missing.csv'"),
        (4.5, "cannot be a float"),
    ],
)
def test_a_bad_typed_table_is_refused_by_name(typed, message):
    with pytest.raises(HazmapError, match=message):
        EventOptions(completeness=typed)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("since,until,min_mag\n1900,1960,6\n1950,1990,5\n", "line 2 and line 3 overlap"),
        ("since,until,min_mag\n1900,1949,6\n1990,1950,5\n", "line 3 is reversed"),
        ("since,until,min_mag\n1900,1949,6\n1950,1990,\n", "line 3: min_mag is blank"),
        ("since,until\n1900,1949\n", "no column 'min_mag'"),
        ("since,untill,min_mag\n1900,1939,6\n1946,1990,5\n", "Did you mean 'until'"),
        ("since,until,min_mag\n1553,14610,6\n", "spreadsheet's count of days"),
        ("since,min_mag\n03/04/1900,6\n", "day first or month first"),
        ("since,min_mag,kind\n1900,6,historic\n", "Did you mean 'historical'"),
        ("since,min_mag,kind\n1900,6,historical\n", "no complete part"),
    ],
)
def test_a_bad_file_is_refused_by_line(text, message, tmp_path):
    (tmp_path / "parts.csv").write_text(text)
    with pytest.raises(HazmapError, match=f"parts.csv.*{message}"):
        EventOptions(completeness=tmp_path / "parts.csv")
