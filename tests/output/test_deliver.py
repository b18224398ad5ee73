import io
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from hazmap import Grid, HazmapError, Result
from hazmap._output import rows
from hazmap._output.deliver import deliver
from hazmap._output.targets import check_outputs
from hazmap._output.text import readable
from tests.output import results

ROOT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")


@pytest.mark.parametrize(
    ("outputs", "options", "message"),
    [
        (["old.csv"], {"overwrite": False}, "old.csv already exists"),
        (["nowhere/a.tif"], {}, "folder nowhere does not exist"),
        (["a.shp"], {}, r"\.shp is not a known extension.*\.gpkg"),
        (["a"], {}, "no extension"),
        (["."], {}, "it is a folder"),
        (["a.csv", "./a.csv"], {}, "named twice"),
        (["-", "-"], {}, "twice"),
        (["old.csv"], {"inputs": [None, Path("./old.csv")]}, "also an input"),
        (["a.TIF"], {"kind": "sites"}, "sites are points"),
        (["a.tif"], {"kind": "catalog"}, "one zone"),
        (["a.tif"], {"extensions": [".csv"]}, r"Use one of \.csv\."),
        (["a" * 300 + ".csv"], {}, "too long"),
    ],
)
def test_refused_before_the_work(outputs, options, message):
    Path("old.csv").touch()
    with pytest.raises(HazmapError, match=message):
        check_outputs(outputs, **{"overwrite": True, **options})


def run_python(code, **options):
    return subprocess.Popen([sys.executable, "-c", code], cwd=ROOT, text=True, **options)


def test_the_check_imports_nothing_slow():
    code = "import sys, hazmap._output.targets; sys.exit('numpy' in sys.modules)"
    assert run_python(code).wait() == 0


@pytest.mark.parametrize("failure", [KeyboardInterrupt, OSError(28, "No space left on device")])
@pytest.mark.parametrize("last", ["b.tif", "b.gpkg", "b.geojson", "b.parquet", "b.csv", "b.png"])
def test_a_failure_midway_leaves_nothing_and_keeps_older_files(last, failure, monkeypatch):
    monkeypatch.setattr(rows, "CHUNK", 100)
    good = results.on_grid()
    good.to_file("old.gpkg")
    Path(last).write_text("older")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    reads = []

    class Failing:
        def read(self, name, start, stop):
            # Each output reads the last status once.
            if (name, stop) == ("status", len(good.grid)):
                reads.append(name)
                if len(reads) == (2 if last == "b.tif" else 3):
                    raise failure
            return good[name].ravel()[start:stop]

    result = Result(good.grid, good.columns, Failing(), good.provenance, None)
    with pytest.raises(KeyboardInterrupt if failure is KeyboardInterrupt else HazmapError):
        deliver(result, ["new.tiff", "old.gpkg", last], overwrite=True)
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@pytest.mark.parametrize("folder", ["a b!c", "Θ#1?%20", "x.zip"])
def test_odd_folder_names(folder):
    Path(folder).mkdir()
    names = ["A.TIF", "a!b.gpkg", "a.parquet", "a;b.gpkg", "draft.tif"]
    results.on_grid().to_file([Path(folder, name) for name in names])
    assert sorted(path.name for path in Path(folder).iterdir()) == names


def test_csv_on_standard_output(capsys):
    deliver(results.at_sites(), ["-", "a.csv"], overwrite=False)
    printed = capsys.readouterr().out
    assert printed.splitlines() == Path("a.csv").read_text(encoding="utf-8-sig").splitlines()
    assert pd.read_csv(io.StringIO(printed)).name.tolist() == ["A", "B", "C"]


def test_a_closed_pipe_is_quiet():
    code = "from tests.output.results import *; on_grid(Grid((0, 0, 9, 9), 0.05)).to_file('-')"
    with run_python(code, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        assert child.stdout.readline().startswith("longitude,latitude")
        child.stdout.close()
        assert child.stderr.read() == ""
        assert child.wait() == 0


def test_a_terminal_that_lacks_a_letter(monkeypatch):
    result = results.at_sites(name=["Θ", "B", "C"])
    for outputs, expected in ((["-"], "Θ,22.94"), ([], "? ")):
        monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "ascii"))
        deliver(result, outputs, overwrite=False)
        sys.stdout.flush()
        assert expected in sys.stdout.buffer.getvalue().decode()


@pytest.mark.skipif(os.name != "posix", reason="sends a signal")
def test_ctrl_c_while_a_geopackage_is_written(tmp_path):
    code = f"""
import os, signal
from tests.output.results import *
signal.signal(signal.SIGINT, signal.default_int_handler)
good = on_grid(Grid((0, 0, 40, 20), 0.1))
class Interrupting:
    def read(self, name, start, stop):
        if stop - start < 20_000 and start == 65_200:  # The table's second chunk.
            os.kill(os.getpid(), signal.SIGINT)
        return good[name].ravel()[start:stop]
os.chdir({str(tmp_path)!r})
Result(good.grid, good.columns, Interrupting(), {{}}, None).to_file(["a.tif", "a.gpkg"])
"""
    with run_python(code, stderr=subprocess.PIPE) as child:
        assert child.stderr.read().endswith("KeyboardInterrupt\n")
    assert not list(tmp_path.iterdir())


def shown(result, capsys):
    deliver(result, [], overwrite=False)
    return capsys.readouterr().out


def test_terminal_table(capsys):
    lines = [line.split() for line in shown(results.at_sites(), capsys).splitlines()]
    assert ["A", "22.94", "40.64", "0.250", "0", "0", "ok"] in lines
    assert ["B", "-179.5", "-17", "-", "-", "1", "few-events"] in lines


def test_users_text_is_not_markup_or_control_codes(capsys):
    text = shown(results.at_sites(**{"[/x]": ["[bold]a", "\x1b[2Jb", ":smile:\nc"]}), capsys)
    assert all(part in text for part in ("[/x]", "[bold]a", "[2Jb", ":smile: c"))
    assert "\x1b" not in text


@pytest.mark.parametrize("width", [10, 40, 80, 300])
def test_no_number_is_cut(width, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", str(width))
    own = {f"column_{i}": 123456789000 + 10 * i + np.arange(3) for i in range(8)}
    text = shown(results.at_sites(**own), capsys)
    assert {str(value) for values in own.values() for value in values} < set(text.split())
    if width == 80:
        assert text.split()[:4] == ["name", "A", "B", "C"]
    if width > 10:
        assert max(map(len, text.splitlines()[:-1])) <= width


def test_a_large_grid_gets_a_summary(capsys):
    grid = Grid((0, 0, 30, 30), 0.1)
    text = shown(results.result_of(grid, np.linspace(1, 3, len(grid)), simulated=True), capsys)
    assert ["pga", "(g)", "90,000", "1.00", "2.00", "3.00"] in map(str.split, text.splitlines())
    assert all(part in text for part in ("90,000 ok", "-o map.tif", "simulated"))


@pytest.mark.parametrize(
    ("value", "text"),
    [(0.25, "0.250"), (7.486, "7.49"), (9.996, "10.0"), (12345.6, "12346"), (3e-7, "3.00e-07")],
)
def test_readable_numbers(value, text):
    assert readable(value) == text
