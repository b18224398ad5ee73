"""Store what a release promises, in a folder named for its version.

Run `python -m tests.compatibility.record` once, at the release. Never edit what it wrote.
"""

import json
import os
import shutil
from pathlib import Path

import hazmap
from hazmap._cli.main import main

from . import runs, surface

HERE = Path(__file__).resolve().parent


def record(folder):
    folder.mkdir(exist_ok=True)
    os.chdir(folder)
    for name in runs.INPUTS:
        if not Path(name).exists():
            shutil.copy(HERE / "0.1.0" / name, name)
    for name, found in (("names", surface.names()), ("commands", surface.command_lines())):
        lines = ",\n".join(f"{json.dumps(key)}: {json.dumps(found[key])}" for key in found)
        Path(f"{name}.json").write_text(f"{{\n{lines}\n}}\n")
    for line, outputs in runs.RUNS.items():
        assert main(runs.arguments(line, outputs)) == 0
    for page in folder.glob("*/*.html"):
        page.write_text("")  # Only a page's name is promised.
    hazmap.pga("simulated.csv", grid="grid.toml", min_mag=4.5, checkpoint="checkpoint")
    Path("checkpoint/run.lock").unlink(missing_ok=True)


if __name__ == "__main__":
    record(HERE / hazmap.__version__)
