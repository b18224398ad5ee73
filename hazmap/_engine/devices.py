"""Which devices a run uses, and how much of their memory."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import jax
from jax.experimental.compilation_cache import compilation_cache

from hazmap._engine.code_cache import compiled_folder
from hazmap._engine.cores import cores
from hazmap._engine.options import Running
from hazmap._messages import HazmapError, counted, logger, note, unknown_name

_Value = TypeVar("_Value")
Device = Any

GPU_REMEDY = (
    "For an NVIDIA card, install the CUDA build from hazmap's source folder: "
    'pip install ".[cuda13]" (or cuda12).'
)
# On a CPU, larger batches fall out of the caches and run slower.
_CPU_BUDGET = 32 * 2**20
_LEAST_BUDGET = 2**18
# Two threads feed each device, and XLA needs room of its own.
_GPU_SHARE = 0.25


def gpus() -> list[Device]:
    """This machine's GPUs that JAX can use."""
    try:
        return list(jax.local_devices(backend="gpu"))
    except RuntimeError:
        return []


def check_device_name(name: str) -> None:
    if name not in ("auto", "cpu", "gpu"):
        raise unknown_name("device", str(name), ("auto", "cpu", "gpu"))


def choose_devices(name: str) -> list[Device]:
    """The devices for `--device`."""
    check_device_name(name)
    found = [] if name == "cpu" else gpus()
    if name == "gpu" and not found:
        raise HazmapError(f"JAX finds no GPU for --device gpu. Use --device cpu. {GPU_REMEDY}")
    return found or list(jax.local_devices(backend="cpu"))


def describe(devices: list[Device]) -> str:
    """Such as 'the CPU (2 cores)'."""
    if devices[0].platform != "cpu":
        return f"{counted(len(devices), 'GPU')} ({devices[0].device_kind})"
    several = f", {len(devices)} host devices" if len(devices) > 1 else ""
    return f"the CPU ({counted(cores(), 'core')}{several})"


def announced_devices(name: str) -> list[Device]:
    """`choose_devices`, and a note that says what was chosen."""
    devices = choose_devices(name)
    why = "; JAX finds no GPU" if name == "auto" and devices[0].platform == "cpu" else ""
    note(f"Computing on {describe(devices)}{why}.")
    return devices


class Lane:
    """A device, and the bytes that one batch on it may use if `processes` share it."""

    def __init__(self, device: Device, processes: int = 1) -> None:
        self.device = device
        limit = (device.memory_stats() or {}).get("bytes_limit")
        self.budget = int(limit * _GPU_SHARE / processes) if limit else _CPU_BUDGET

    def run(self, work: Callable[[int], _Value]) -> _Value:
        """Call `work(budget)` on the device, halving the budget while its memory runs out."""
        while True:
            budget = self.budget
            try:
                with jax.default_device(self.device):
                    return work(budget)
            except jax.errors.JaxRuntimeError as error:
                if "RESOURCE_EXHAUSTED" not in str(error):
                    raise
                if budget <= _LEAST_BUDGET:
                    raise HazmapError(
                        f"{self.device} is out of memory even for the smallest batch. Close other "
                        "programs that use it, or pass --device cpu."
                    ) from error
                self.budget = min(self.budget, budget // 2)
                logger.info("%s ran out of memory; going on with smaller batches.", self.device)


def use_disk_cache() -> dict[str, Any]:
    """Keep compiled code on disk, unless the user has set up a cache. Returns what it changed."""
    folder = None if jax.config.values["jax_compilation_cache_dir"] else compiled_folder()
    if folder is None:
        return {}
    settings = {
        "jax_compilation_cache_dir": str(folder),
        "jax_persistent_cache_min_compile_time_secs": 0.0,
        "jax_persistent_cache_min_entry_size_bytes": -1,
    }
    former = {name: getattr(jax.config, name) for name in settings}
    _configure(settings)
    return former


def _configure(settings: dict[str, Any]) -> None:
    for name, value in settings.items():
        jax.config.update(name, value)
    if settings:
        compilation_cache.reset_cache()


@contextmanager
def disk_cache() -> Iterator[None]:
    """`use_disk_cache` inside the block alone, so that a caller's own JAX work is not affected."""
    former = use_disk_cache()
    try:
        yield
    finally:
        _configure(former)


@contextmanager
def on_device(running: Running) -> Iterator[Lane]:
    """Run JAX work that is not spread over points on the first of the chosen devices."""
    device = choose_devices(running.device)[0]
    with disk_cache(), jax.default_device(device):
        yield Lane(device)
