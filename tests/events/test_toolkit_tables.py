"""Completeness tables as OpenQuake's toolkit keeps them: a year and a magnitude in each row."""

import numpy as np
import pandas as pd
import pytest

from hazmap import HazmapError
from hazmap._catalog.stated import stated_table

ROWS = np.array([[1978, 4.1], [1964, 5.0], [1964, 5.5], [1922, 6.0], [1904, 7.0], [1904, 6.5]])
RIGHT = [("1904", 6.5), ("1922", 6.0), ("1964", 5.0), ("1978", 4.1)]


def parts(given):
    found = stated_table(given).parts
    assert all(part.until is None and part.since == part.since.astype("M8[Y]") for part in found)
    return [(str(part.since)[:4], part.min_mag) for part in found]


@pytest.mark.parametrize("delimiter", [",", " ", "\t", ";"])
@pytest.mark.parametrize("fmt", ["%.18e", "%g", "%.3f", "%8.1f"])
@pytest.mark.parametrize("names", [(), ("Year", "Mw")])
@pytest.mark.parametrize("step", [1, -1])
def test_as_numpy_saves_them(tmp_path, delimiter, fmt, names, step):
    header = delimiter.join(names[::step])
    np.savetxt(path := tmp_path / "table.txt", ROWS[:, ::step], fmt, delimiter, header=header)
    assert parts(path) == RIGHT


@pytest.mark.parametrize("given", [ROWS, ROWS.tolist(), pd.DataFrame(ROWS), ROWS.astype("f4")])
def test_from_python(given):
    assert parts(given) == RIGHT


@pytest.mark.parametrize(
    "text", ['"1,964",5\n"1,922",6\n', "1.964;5\n1.922;6\n", "１９６４,５\n1922,6\n"]
)
def test_years_as_spreadsheets_write_them(tmp_path, text):
    (path := tmp_path / "table.csv").write_text(text, encoding="utf-8")
    assert parts(path) == [("1922", 6), ("1964", 5)]


def test_one_row_and_rows_with_an_end(tmp_path):
    (path := tmp_path / "table.csv").write_text("1964,5\n")
    assert parts(path) == [("1964", 5)]
    path.write_text("1900,1939,6\n1946,2000,5\n")
    assert stated_table(path).parts[0].until == np.datetime64("1940")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1964,5,0.2\n1978,4.5,0.1\n", "no header, and its rows are not a year and a magnitude"),
        ("1978,1964,1922\n4.5,5,6\n", "no header, and its rows are not a year and a magnitude"),
        ("since,until,min_mag\n1964,1970,5\n1964,1980,5.5\n", "overlap"),
        ("since,min_mag,sigma\n1964,5,0.1\n1964,5.5,0.3\n", "overlap"),
    ],
)
def test_what_could_mean_two_things_is_refused(tmp_path, text, message):
    (path := tmp_path / "table.csv").write_text(text)
    with pytest.raises(HazmapError, match=message):
        stated_table(path)


@pytest.mark.parametrize("name", ["no-header", "repeated-year"])
def test_the_samples(shared, name):
    assert parts(shared / f"inputs/completeness-{name}.csv") == [*RIGHT[:3], ("1978", 4.5)]
