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
import jaxlib
import numpy as np
from jax.experimental import serialize_executable


class Unnamed(Exception):
    """A value, such as a user's function, whose name does not say what it computes."""


def _checksum(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()


def _package_state() -> str:
    """Changes with any file of the package, as Python's own test for stale bytecode does."""
    files = []
    for folder, inner, names in os.walk(Path(__file__).parent):
        inner[:] = [name for name in inner if name != "__pycache__"]
        for name in names:
            with suppress(OSError):
                status = os.stat(f"{folder}/{name}")  # noqa: PTH116
                files.append((folder, name, status.st_size, status.st_mtime_ns))
    return _checksum(repr(sorted(files)))


# Taken on import, so that a later edit cannot lend its name to the code that is running.
_PACKAGE = _package_state()


def _own_name(thing: Any) -> str:
    if not str(thing.__module__).startswith("hazmap.") or "<" in thing.__qualname__:
        raise Unnamed
    return f"{thing.__module__}.{thing.__qualname__}"


def described(value: Any) -> Any:
    """A static argument in terms that mean the same in every process."""
    if value is None or type(value) in (bool, int, float, str) or isinstance(value, np.number):
        return repr(value)
    if isinstance(value, FunctionType):
        return _own_name(value)
    if isinstance(value, tuple):
        return _kind_of_tuple(value), *map(described, value)
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        fields = (getattr(value, field.name) for field in dataclasses.fields(value))
        return _own_name(type(value)), *map(described, fields)
    raise Unnamed


def shapes(value: Any) -> Any:
    """All that a program knows of a traced argument."""
    if isinstance(value, jax.core.Tracer):
        raise Unnamed
    if isinstance(value, np.ndarray | np.generic | jax.Array):
        return value.shape, value.dtype.name, getattr(value, "weak_type", False)
    if value is None or type(value) in (bool, int, float):
        return type(value).__name__
    if isinstance(value, tuple):
        return _kind_of_tuple(value), *map(shapes, value)
    raise Unnamed


def _kind_of_tuple(value: tuple[Any, ...]) -> str:
    return "tuple" if type(value) is tuple else _own_name(type(value))


def folder() -> Path | None:
    """JAX's cache, if it is a local folder and all work goes to one CPU device."""
    config: Any = jax.config
    cache = config.jax_compilation_cache_dir
    if not cache or "://" in cache or not config.jax_enable_compilation_cache:
        return None
    if config.jax_disable_jit or config.jax_debug_nans:
        return None
    return Path(cache) if [device.platform for device in jax.devices()] == ["cpu"] else None


@functools.cache
def _surroundings() -> tuple[Any, ...]:
    """The libraries and the processor, on which a program depends too."""
    processor = platform.node()
    with suppress(OSError, StopIteration), Path("/proc/cpuinfo").open() as lines:
        processor = next(line for line in lines if line.startswith(("flags", "Features")))
    versions = sys.version, jax.__version__, jaxlib.__version__, np.__version__
    return *versions, platform.machine(), processor, os.environ.get("XLA_FLAGS")


class _Entry(NamedTuple):
    """A program, with checksums of the package that it came from and of its lowered text."""

    package: str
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
        if entry.package == _PACKAGE:
            return serialize_executable.deserialize_and_load(*entry.parts)
    lowered = lower()
    text = _checksum(f"{lowered.out_tree}{lowered.as_text()}")
    with suppress(Exception):
        if entry is not None and entry.lowered == text:
            return _kept(path, entry._replace(package=_PACKAGE), trial)
    compiled = lowered.compile()
    with suppress(Exception):
        _kept(path, _Entry(_PACKAGE, text, serialize_executable.serialize(compiled)), trial)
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
