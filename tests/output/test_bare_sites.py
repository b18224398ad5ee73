"""Sites with no columns of their own are written without pandas, and exactly as with it."""

import io

import numpy as np

from hazmap._output import terminal
from hazmap._output.bare_sites import write_bare_rows
from hazmap._output.rows import write_rows
from hazmap._places.sites import Sites
from tests.output.results import result_of


def test_the_csv_is_that_of_any_other_table():
    rng = np.random.default_rng(0)
    odd = [np.nan, 0, -0.0, 1, -3, 1e-6, 1e-7, 1e9, 1e10, 1e20, np.inf, -np.inf]
    values = np.append(odd, rng.normal(size=300) * 10 ** rng.uniform(-12, 14, 300))
    longitude = np.append([180, -180, 1e-9, 20], rng.uniform(-180, 180, len(values) - 4))
    status = rng.choice([0, 1, 2, 3, np.nan], len(values))
    result = result_of(Sites(longitude, longitude / 2), values, status=status, capped=status % 2)
    bare, general = io.StringIO(), io.StringIO()
    write_bare_rows(result._contents, bare)
    write_rows(result._contents, general)
    assert bare.getvalue().splitlines() == general.getvalue().splitlines()


def test_the_terminal_shows_what_it_shows_of_any_other_table(capsys, monkeypatch):
    sites = Sites(np.array([190.0, 22.94, -0.5]), np.array([-40.0, 40.64, 1e-7]))
    values, status = np.array([0.123456789, np.nan, 4e-9]), np.array([0.0, 1, 2])
    contents = result_of(sites, values, status=status, capped=np.array([1, np.nan, 0]))._contents
    terminal.print_result(contents)
    bare = capsys.readouterr().out
    monkeypatch.setattr(terminal, "are_bare_sites", lambda _: False)
    terminal.print_result(contents)
    assert "0.123" in bare
    assert bare == capsys.readouterr().out
