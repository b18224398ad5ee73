"""Where the time of a PGA map goes: the command's stages, then the computation's on one thread."""

import argparse
import subprocess
import sys
import tempfile
import time
import warnings
from collections import Counter
from unittest.mock import patch

import jax
from timing import CATALOGS

import hazmap
from hazmap._engine import local
from hazmap._engine.checkpoint import Checkpoint
from hazmap._pga import task
from hazmap._pga.pruning import Pruner

MAPS = {
    "Aegean": ("aegean.csv", {"grid": "aegean", "cell": 0.01, "min_mag": 4}),
    "World": ("world-iscgem.csv", {"grid": "world", "cell": 0.1}),
}
STEPS = {
    "all of a block": (local, "compute_block"),
    "pruning": (Pruner, "candidates"),
    "gathering and ranking": (task.PgaTask, "_ranked"),
    "ranking alone": (task, "absorb"),
    "posterior": (task, "estimate"),
    "distance to the nearest event": (task, "is_far"),
    "storing": (Checkpoint, "save"),
}


def stages_of_the_command(catalog, options):
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
    command = [sys.executable, "-m", "hazmap", "pga", catalog, *flags, "-v", "-o", "pga.tif"]
    with tempfile.TemporaryDirectory() as folder:
        finished = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True)
    print(*(line for line in finished.stderr.splitlines() if line.startswith("[")), sep="\n")


def steps_of_the_computation(catalog, options):
    seconds = Counter()

    def timed(name, function):
        def run(*arguments):
            start = time.perf_counter()
            result = jax.block_until_ready(function(*arguments))
            seconds[name] += time.perf_counter() - start
            return result

        return run

    hazmap.pga(catalog, **options | {"cell": 1})  # Compiles.
    for name, (owner, attribute) in STEPS.items():
        patch.object(owner, attribute, timed(name, getattr(owner, attribute))).start()
    patch.object(local, "cores", lambda: 1).start()
    cells = len(hazmap.pga(catalog, device="cpu", **options).grid)
    patch.stopall()
    for name in STEPS:
        print(f"{1e6 * seconds[name] / cells:6.2f} µs a cell: {name}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=MAPS, help="one of the maps (default: both)")
    only = parser.parse_args().only
    warnings.simplefilter("ignore", hazmap.HazmapWarning)
    for title in [only] if only else MAPS:
        name, options = MAPS[title]
        print(title)
        stages_of_the_command(CATALOGS / name, options)
        steps_of_the_computation(CATALOGS / name, options)
