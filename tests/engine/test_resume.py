import os
import re
import signal
import time
from pathlib import Path

import numpy as np
import pytest

import hazmap
from hazmap import HazmapError


def logs():
    return set(Path(os.environ["HAZMAP_CACHE_DIR"]).glob("runs/*/blocks.log"))


def interrupt(process, earlier_logs, how):
    """Send the signal once a few blocks are done."""
    while not any(len(log.read_text().split()) >= 6 for log in logs() - earlier_logs):
        assert process.poll() is None, process.stderr.read()
        time.sleep(0.01)
    process.send_signal(how)
    return process.communicate()[1]


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_an_interrupted_run_leaves_nothing_and_resumes(
    large_map, start, undisturbed, bands, cli, tmp_path, how
):
    command, earlier = [*large_map, "-o", tmp_path / "map.tif"], logs()
    process = start(*command)
    said = interrupt(process, earlier, how)
    assert process.returncode == (-how if how == signal.SIGKILL else 130)
    assert "Traceback" not in said
    assert not list(tmp_path.iterdir())

    changed = cli(*command, "--resume", "--delta", 0.6)
    assert changed.status == 2
    assert "differ from the interrupted run: delta." in changed.err

    resumed = cli(*command, "--resume")
    done, total = map(int, re.search(r"Resuming: (\d+) of (\d+) blocks", resumed.err).groups())
    assert 3 <= done < total
    np.testing.assert_array_equal(bands("map.tif"), undisturbed)
    assert logs() == earlier


@pytest.fixture
def small_map(catalog_file, tmp_path):
    def run(catalog=catalog_file, **options):
        where = {"bounds": (20, 36, 26, 41), "cell": 0.04} | options
        return hazmap.pga(catalog, checkpoint=tmp_path / "run", **where)

    return run


def test_a_block_that_never_reached_the_disk_is_computed_again(small_map, tmp_path):
    expected = small_map()["pga_50y_q90"]
    with (tmp_path / "run/values.bin").open("r+b") as values:
        values.write(bytes(100))
    with (tmp_path / "run/blocks.log").open("a") as log:
        log.write("1")
    resumed = small_map(resume=True)
    assert "Resuming: 5 of 6 blocks were already computed." in resumed.notes
    np.testing.assert_array_equal(resumed["pga_50y_q90"], expected)


def test_resuming_refuses_another_catalog_place_or_law(small_map, catalog_file, tmp_path):
    def law_with(shift):
        return lambda m, r: hazmap.attenuation.joyner_boore(m, r) + shift

    small_map(law=law_with(0.0))
    shorter = tmp_path / catalog_file.name
    shorter.write_text("".join(catalog_file.read_text().splitlines(keepends=True)[:-1]))
    for change, word in [
        ({"catalog": shorter}, "inputs"),
        ({"bounds": (21, 36, 27, 41)}, "bounds"),
        ({"law": law_with(0.1)}, "law's values"),
    ]:
        with pytest.raises(HazmapError, match=f"Cannot resume.*{word}"):
            small_map(resume=True, **{"law": law_with(0.0)} | change)


def test_with_nothing_to_resume_the_run_says_so(small_map, catalog_file):
    assert any("starts from the beginning" in note for note in small_map(resume=True).notes)
    with pytest.raises(HazmapError, match="no checkpoint"):
        hazmap.pga(catalog_file, (23, 38), resume=True)


def test_a_new_run_starts_beside_a_file_that_windows_would_not_delete(
    small_map, tmp_path, monkeypatch
):
    first = small_map()
    expected, unlink = first["pga_50y_q90"].copy(), Path.unlink

    def as_on_windows(path, **options):
        if path.name == "values.bin":
            raise PermissionError(13, "The file is being used by another process")
        unlink(path, **options)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "unlink", as_on_windows)
        second = small_map(delta=0.6)["pga_50y_q90"]
        resumed = small_map(delta=0.6, resume=True)
    assert "Resuming: 6 of 6 blocks were already computed." in resumed.notes
    np.testing.assert_array_equal(resumed["pga_50y_q90"], second)
    np.testing.assert_array_equal(first["pga_50y_q90"], expected)
    small_map()
    assert [path.name for path in (tmp_path / "run").glob("*.bin")] == ["values.bin"]
