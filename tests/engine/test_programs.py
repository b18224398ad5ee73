"""Compiled programs are used again by later runs, and never for other arguments or other code."""

import functools
import os
import time
from dataclasses import replace

import jax
import numpy as np
import pytest

from hazmap import _programs
from hazmap._compiling import fast_jit
from hazmap._engine.devices import _configure
from hazmap.attenuation import Law, get_law

MAGNITUDE, DISTANCE = np.float32([5, 6, 7]), np.float32([3, 30, 300])
LAW = get_law("aptikaev")


class Runs:
    """Each call stands for a new process, which has a kernel of the package and nothing loaded."""

    def __init__(self, folder):
        self.folder, self.traces, self.shift = folder, 0, 0.0

    def __call__(self, law=LAW, magnitude=MAGNITUDE, distance=DISTANCE):
        def kernel(law, magnitude, distance):
            self.traces += 1
            return law(magnitude, distance) + self.shift

        kernel.__module__, kernel.__qualname__ = "hazmap.tested", "kernel"
        found = fast_jit("law")(kernel)(law, magnitude, distance=distance)
        np.testing.assert_allclose(found, law(magnitude, distance) + self.shift, atol=1e-5)

    @property
    def files(self):
        return list(self.folder.glob("*.program"))


def set_package(monkeypatch, state):
    monkeypatch.setattr(_programs, "_PACKAGE", state)
    monkeypatch.setattr(_programs, "_package_state", lambda: state)


@pytest.fixture
def run(tmp_path, monkeypatch):
    set_package(monkeypatch, "installed")
    settings = {
        "jax_compilation_cache_dir": str(tmp_path),
        "jax_persistent_cache_min_compile_time_secs": 0.0,
        "jax_persistent_cache_min_entry_size_bytes": -1,
    }
    former = {name: jax.config.values[name] for name in settings}
    _configure(settings)
    if _programs.folder() is None:
        _configure(former)
        pytest.skip("programs are kept only where JAX has one CPU device")
    yield Runs(tmp_path)
    _configure(former)


def test_a_later_run_does_not_trace(run):
    run()
    run(magnitude=MAGNITUDE + 1)
    assert run.traces == 1


def test_other_settings_shapes_and_types_get_programs_of_their_own(run):
    run()
    run(replace(LAW, location_error=25.0))
    run(replace(LAW, function=get_law("joyner-boore").function))
    run(distance=DISTANCE[:, None])
    run(magnitude=np.int32([5, 6, 7]))
    assert run.traces == len(run.files) == 5


def test_a_users_own_function_is_never_known_by_its_name(run):
    for slope in (1.0, 2.0):
        run(Law(lambda m, r, slope=slope: slope * m - r / 100))
    run(replace(LAW, function=functools.wraps(LAW.function)(lambda m, r: m - r)))
    assert not run.files


@pytest.mark.parametrize("shift", [0.0, 1.0])
def test_a_changed_package_is_traced_once_more(run, monkeypatch, shift):
    run()
    set_package(monkeypatch, "edited")
    run.shift = shift
    run()
    run()
    assert (run.traces, len(run.files)) == (2, 1)


def test_code_that_was_edited_while_it_ran_lends_nothing_to_later_runs(run, monkeypatch):
    monkeypatch.setattr(_programs, "_package_state", lambda: None)
    run()
    for run.shift, state in enumerate([None, "installed"], 1):
        set_package(monkeypatch, state)
        run()
    assert run.traces == 3


def test_a_change_deep_in_a_large_constant_is_seen(run, monkeypatch):
    distance = np.linspace(1, 100, 50_000, dtype=np.float32)
    for state in (0, 1):
        set_package(monkeypatch, f"version {state}")
        run.shift = np.sqrt(distance) + state * (np.arange(len(distance)) == 25_000)
        run(magnitude=np.float32(6), distance=distance)


def test_the_package_is_known_by_more_than_sizes_and_stated_times(tmp_path, monkeypatch):
    def state_after(text):
        time.sleep(0.02)
        (tmp_path / "law.py").write_text(text)
        os.utime(tmp_path / "law.py", (1, 1))
        return _programs._package_state(tmp_path)

    assert _programs._package_state(tmp_path) is None  # As inside a zip file.
    assert state_after("a = 0.27") is None
    monkeypatch.setattr(_programs, "IMPORTED_NS", time.time_ns() + 10**12)
    if os.name == "posix":
        assert len({state_after("a = 0.28"), state_after("a = 0.29"), None}) == 3


def test_other_libraries_processors_and_flags_get_programs_of_their_own(run, monkeypatch):
    assert {jax.__version__, np.__version__} < set(_programs._surroundings())
    run()
    with jax.numpy_rank_promotion("warn"):
        run()
    monkeypatch.setattr(_programs, "_surroundings", lambda: ("another processor",))
    run()
    assert run.traces == 3


def test_a_broken_program_is_passed_over(run):
    run()
    (file,) = run.files
    file.write_bytes(file.read_bytes()[:-20])
    run()  # This finds the code in JAX's own cache, from where it cannot be saved again.
    run()
