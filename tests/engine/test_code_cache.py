import os
import warnings

import jax
import pytest

from hazmap import HazmapWarning
from hazmap._engine import code_cache
from hazmap._engine.devices import disk_cache


@pytest.fixture
def root(tmp_path, monkeypatch):
    monkeypatch.setenv("HAZMAP_CACHE_DIR", str(tmp_path / "cache"))
    (tmp_path / "cache/compiled").mkdir(0o700, parents=True)
    former = jax.config.jax_compilation_cache_dir
    jax.config.update("jax_compilation_cache_dir", None)
    yield tmp_path / "cache"
    jax.config.update("jax_compilation_cache_dir", former)


def compile_something():
    with disk_cache():
        assert jax.jit(lambda x: 3 * x + 1)(2.0) == 7


@pytest.mark.parametrize("share", [0, 0.5, 0.999])
def test_an_entry_cut_short_is_replaced(root, share):
    for _ in range(2):  # The second run finds it whole, and lists it as checked.
        compile_something()
    (entry,) = root.glob("compiled/*lambda*-cache")
    size = entry.stat().st_size
    os.truncate(entry, int(share * size))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        compile_something()
        written = entry.stat().st_mtime_ns
        compile_something()
    assert code_cache._is_whole(entry.read_bytes())
    assert entry.stat().st_mtime_ns == written


@pytest.mark.parametrize(("part", "mode"), [("compiled", 0o777), ("compiled", 0o1777), ("", 0o777)])
def test_a_folder_that_others_can_write_to_is_not_used(root, part, mode):
    (root / part).chmod(mode)
    with pytest.warns(HazmapWarning, match=f"Other users can write to {root / part},"):
        compile_something()
    assert not list((root / "compiled").iterdir())


@pytest.mark.parametrize("own", [True, False])
def test_a_group_counts_as_others_unless_it_is_the_users_own(root, monkeypatch, own):
    monkeypatch.setattr(code_cache, "_is_own_group", lambda _: own)
    root.chmod(0o775)
    assert (code_cache.compiled_folder() is not None) == own


def test_a_private_folder_inside_a_sticky_one_is_used(root):
    root.chmod(0o1777)
    assert code_cache.compiled_folder() == (root / "compiled").resolve()
