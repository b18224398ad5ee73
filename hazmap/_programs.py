"""Compiled programs on disk, found by their arguments.

JAX finds a program in its own cache only after tracing and lowering it again, which is most of a
small job's time. These lie in the same folder, and are trusted as far as JAX's entries are.
"""

import dataclasses
import functools
import hashlib
import os
import pickle
import platform
import sys
import tempfile
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from types import FunctionType
from typing import Any, NamedTuple

import jax
import jaxlib.version
import numpy as np
from jax.experimental import serialize_executable

from hazmap._version import IMPORTED_NS

# Some file systems round times to two seconds.
_COARSEST_CLOCK_NS = 2 * 10**9


class Unnamed(Exception):
    """A value, such as a user's function, whose name does not say what it computes."""


def _checksum(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()


def _package_state(root: Path = Path(__file__).parent) -> str | None:
    """Changes with any file of the package. None if the files may not be the code that runs."""
    files = []
    for folder, inner, names in os.walk(root):
        inner[:] = [name for name in inner if name != "__pycache__"]
        for name in names:
            with suppress(OSError):
                status = os.stat(f"{folder}/{name}")  # noqa: PTH116
                # An installer may set the time of modification, but not the time of change.
                files.append((folder, name, status.st_size, status.st_mtime_ns, status.st_ctime_ns))
    if not files or max(max(file[3:]) for file in files) > IMPORTED_NS - _COARSEST_CLOCK_NS:
        return None
    return _checksum(repr(sorted(files)))


_PACKAGE = _package_state()


def own_name(thing: Any) -> str:
    if not str(thing.__module__).startswith("hazmap.") or "<" in thing.__qualname__:
        raise Unnamed
    return f"{thing.__module__}.{thing.__qualname__}"


def described(value: Any) -> Any:
    """A static argument in terms that mean the same in every process."""
    if value is None or type(value) in (bool, int, float, str):
        return repr(value)
    if isinstance(value, np.number):
        return value.dtype.name, value.tobytes()
    if isinstance(value, FunctionType):
        # `functools.wraps` gives a user's function the name of one of ours.
        if getattr(sys.modules.get(value.__module__), value.__qualname__, None) is not value:
            raise Unnamed
        return own_name(value)
    if isinstance(value, tuple):
        return _kind_of_tuple(value), *map(described, value)
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        fields = (getattr(value, field.name) for field in dataclasses.fields(value))
        return own_name(type(value)), *map(described, fields)
    raise Unnamed


def shapes(value: Any) -> Any:
    """All that a program knows of a traced argument."""
    if isinstance(value, jax.core.Tracer):
        raise Unnamed
    if isinstance(value, np.ndarray | np.generic | jax.Array):
        return value.shape, _name_of(value.dtype), getattr(value, "weak_type", False)
    if value is None or type(value) in (bool, int, float):
        return type(value).__name__
    if isinstance(value, tuple):
        return _kind_of_tuple(value), *map(shapes, value)
    raise Unnamed


@functools.cache
def _name_of(dtype: Any) -> str:
    """NumPy spells it anew each time, and a large map calls kernels some 100,000 times."""
    return dtype.name


def _kind_of_tuple(value: tuple[Any, ...]) -> str:
    return "tuple" if type(value) is tuple else own_name(type(value))


def folder() -> Path | None:
    """JAX's cache, if it is a local folder and all work goes to one CPU device."""
    config: Any = jax.config
    cache = config.jax_compilation_cache_dir
    if not cache or "://" in cache or not config.jax_enable_compilation_cache:
        return None
    if config.jax_disable_jit or config.jax_debug_nans:
        return None
    return _path(cache) if [device.platform for device in jax.devices()] == ["cpu"] else None


_path = functools.cache(Path)


@functools.cache
def _surroundings() -> tuple[Any, ...]:
    """The libraries and the processor, on which a program depends too."""
    processor = platform.node()
    with suppress(OSError, StopIteration), Path("/proc/cpuinfo").open() as lines:
        processor = next(line for line in lines if line.startswith(("flags", "Features")))
    versions = sys.version, jax.__version__, jaxlib.version.__version__, np.__version__
    return *versions, platform.machine(), processor, os.environ.get("XLA_FLAGS")


class _Entry(NamedTuple):
    """A program, with checksums of the package that it came from and of its lowered text."""

    package: str | None
    lowered: str
    parts: tuple[Any, ...]


def program(cache: Path, name: Any, lower: Callable[[], Any], trial: Callable[[Any], Any]) -> Any:
    """The program of this name from the cache; if it is missing, stale or broken, a new one.

    `trial` calls a program. An entry can fail in the file system, zlib, pickle or XLA, each with
    errors of its own, and none of them matters.
    """
    flags = sorted((k, repr(v)) for k, v in jax.config.values.items() if not _is_incidental(k))
    path = cache / f"hazmap-{_checksum(repr((name, flags, _surroundings())))}.program"
    entry = None
    with suppress(Exception):
        entry = _Entry(*pickle.loads(zlib.decompress(path.read_bytes())))
        if _PACKAGE and entry.package == _PACKAGE:
            return serialize_executable.deserialize_and_load(*entry.parts)
    lowered = lower()
    text = _checksum(f"{lowered.out_tree}{lowered.as_text()}")
    # Tracing may have imported a file that was edited since.
    package = _package_state()
    with suppress(Exception):
        if entry is not None and entry.lowered == text:
            return _kept(path, entry._replace(package=package), trial)
    compiled = lowered.compile()
    with suppress(Exception):
        _kept(path, _Entry(package, text, serialize_executable.serialize(compiled)), trial)
    return compiled


def _kept(path: Path, entry: _Entry, trial: Callable[[Any], Any]) -> Any:
    loaded = serialize_executable.deserialize_and_load(*entry.parts)
    # What XLA itself loaded from JAX's cache is serialized without its code, and fails when run.
    jax.block_until_ready(trial(loaded))
    with suppress(OSError), tempfile.TemporaryDirectory(dir=path.parent) as scratch:
        draft = Path(scratch, path.name)
        draft.write_bytes(zlib.compress(pickle.dumps(tuple(entry)), 1))
        draft.replace(path)
    return loaded


def _is_incidental(flag: str) -> bool:
    return "cache" in flag or flag == "jax_default_device"
