"""What the benchmarks share: where the real data lie, and how a whole command is timed."""

import argparse
import functools
import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]
SHARED = CHECKOUT.parent / "shared"
CATALOGS = SHARED / "data" / "catalogs"

# A process inherits its parent's peak memory, so a small one starts the command and measures it.
# On Linux, the peaks of the command and of the processes that it starts are added up.
_LAUNCHER = """
import contextlib, pathlib, resource, subprocess, sys, threading, time

def watch(pid):
    with contextlib.suppress(OSError, IndexError):
        status = pathlib.Path(f"/proc/{pid}/status").read_text()
        peaks[pid] = int(status.split("VmHWM:")[1].split()[0])
        for child in pathlib.Path(f"/proc/{pid}/task/{pid}/children").read_text().split():
            watch(child)

def keep_watching():
    while not ended.wait(0.05):
        watch(command.pid)

start, peaks, ended = time.perf_counter(), {}, threading.Event()
command = subprocess.Popen(sys.argv[1:], stdout=sys.stderr)
threading.Thread(target=keep_watching, daemon=True).start()
status, seconds = command.wait(), time.perf_counter() - start
ended.set()
largest = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(seconds, largest + sum(sorted(peaks.values())[:-1]))
sys.exit(status)
"""


@dataclass(frozen=True)
class Measured:
    """Wall time from the start of a process to its end, and its peak resident memory."""

    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.{2 if self.seconds < 10 else 1}f} s, {self.megabytes:,.0f} MB"


def _once(arguments: list[str], environment: dict[str, str]) -> Measured:
    with tempfile.TemporaryDirectory() as folder:
        launcher = [sys.executable, "-c", _LAUNCHER, *arguments]
        run = subprocess.run(launcher, cwd=folder, env=environment, capture_output=True, text=True)
    if run.returncode:
        raise SystemExit(f"{' '.join(arguments)} failed:\n{run.stderr}")
    seconds, peak = map(float, run.stdout.split())
    return Measured(seconds, peak * (1 if sys.platform == "darwin" else 1024) / 1e6)


@functools.cache
def _own_cache(_source: Path) -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory()


def time_command(
    *arguments: object, repeat: int = 3, cache: Path | None = None, source: Path | None = None
) -> Measured:
    """Run `hazmap ARGUMENTS` in an empty folder: the median time and the highest memory.

    `cache` replaces the user's compilation cache; an empty folder gives a cold start.
    `source` is a checkout to run in place of the installed package. Without `cache`, it has a
    cache of its own, which one untimed run fills.
    """
    command = [sys.executable, "-m", "hazmap", *map(str, arguments)]
    environment = dict(os.environ) | ({"HAZMAP_CACHE_DIR": str(cache)} if cache else {})
    if source:
        if not Path(source, "hazmap", "__main__.py").is_file():
            raise SystemExit(f"{source} is not a checkout of hazmap.")
        environment["PYTHONPATH"] = str(Path(source).resolve())
        # An installed package has its bytecode.
        environment.pop("PYTHONDONTWRITEBYTECODE", None)
        if not cache:
            environment["HAZMAP_CACHE_DIR"] = _own_cache(Path(source).resolve()).name
            _once(command, environment)
    runs = [_once(command, environment) for _ in range(repeat)]
    return Measured(
        statistics.median(run.seconds for run in runs), max(run.megabytes for run in runs)
    )


@dataclass(frozen=True)
class Pair:
    """A command in this checkout and, if one was named, in another."""

    ours: Measured
    theirs: Measured | None

    def __str__(self) -> str:
        if self.theirs is None:
            return str(self.ours)
        share = self.ours.seconds / self.theirs.seconds
        return f"{self.ours} ({share:.2f} of the other checkout's {self.theirs})"


def time_pair(
    *arguments: object, against: Path | None, repeat: int = 3, cold: bool = False
) -> Pair:
    """`time_command` here and in `against`. With `cold`, one run each with an empty cache."""

    def timed(source: Path) -> Measured:
        if not cold:
            return time_command(*arguments, repeat=repeat, source=source)
        with tempfile.TemporaryDirectory() as cache:
            return time_command(*arguments, repeat=1, cache=Path(cache), source=source)

    return Pair(timed(CHECKOUT), timed(against) if against else None)


def command_line(description: str | None, parts: Collection[str]) -> argparse.Namespace:
    """A benchmark's options: `parts`, `repeat` and `against`."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)} (default: all)")
    parser.add_argument("--repeat", type=int, default=3, help="timed runs of each (default: 3)")
    parser.add_argument(
        "--against", type=Path, metavar="FOLDER", help="another checkout to time, such as 0.1.0's"
    )
    options = parser.parse_args()
    if unknown := [part for part in options.parts if part not in parts]:
        parser.error(f"{unknown[0]} is not one of {', '.join(parts)}")
    if options.repeat < 1:
        parser.error("--repeat must be at least 1")
    options.parts = options.parts or list(parts)
    return options
