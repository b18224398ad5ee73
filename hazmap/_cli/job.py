"""The body of a command that turns catalogs into a result."""

import hashlib
import shutil
import time
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

import hazmap
from hazmap._cli.console import shows_progress
from hazmap._cli.options import given

_STALE_SECONDS = 30 * 24 * 3600


def run_job(
    job: str,
    catalogs: Any,
    outputs: Sequence[str],
    overwrite: bool,
    options: dict[str, Any],
    tables: Sequence[str] = (),
) -> None:
    """Check the outputs, run `hazmap.<job>` with a checkpoint, and deliver what it returns.

    `tables` are the options that name a further CSV file to write.
    """
    from hazmap._jobs.ahead import Ahead

    options = given(options)
    files = {name: options[name] for name in tables if name in options}
    options |= dict.fromkeys(files, True)
    inputs = [*(catalogs if isinstance(catalogs, list) else ()), *options.values()]
    kind = _kind_of_place(job, options)
    with closing(Ahead()) as ahead:
        # These come before any slow import, so that both processes load their libraries at once.
        catalogs = ahead.reading(catalogs, options)
        ahead.prepare_pictures(outputs if kind is None and "zones" not in options else ())

        from hazmap._engine.checkpoint import discard_checkpoint
        from hazmap._engine.progress import stage
        from hazmap._output.deliver import deliver
        from hazmap._output.side_tables import check_tables, table_writers
        from hazmap._output.targets import check_outputs

        check_outputs(outputs, overwrite, kind=kind, inputs=inputs)
        check_tables(files, outputs, overwrite, inputs)
        with stage("loading libraries"):
            compute = getattr(hazmap, job)
        checkpoint = checkpoint_for([*outputs, *files.values()])
        result = compute(catalogs, checkpoint=checkpoint, progress=shows_progress(), **options)
        with stage("writing"):
            writers = {**ahead.drawing(result._contents), **table_writers(result, files)}
            deliver(result, outputs, overwrite, writers)
    if checkpoint:
        discard_checkpoint(checkpoint)


def _kind_of_place(job: str, options: dict[str, Any]) -> str | None:
    if options.keys() & {"site", "sites"}:
        return "sites"
    if job == "mmax" and not options.keys() & {"zones", "grid", "bounds", "like", "cell", "clip"}:
        return "catalog"
    return None


def checkpoint_for(outputs: Sequence[str]) -> Path | None:
    """A folder in the cache, named for the first output, so the user's own folder stays clean."""
    from hazmap._io.cache import cache_folder

    files = [Path(output).resolve() for output in outputs if output != "-"]
    runs = cache_folder("runs") if files else None
    if runs is None:
        return None
    own = runs / hashlib.sha256(bytes(files[0])).hexdigest()[:24]
    for run in runs.iterdir():
        try:
            touched = max(path.stat().st_mtime for path in (run, *run.iterdir()))
        except OSError:  # Another run has just finished.
            continue
        if run != own and time.time() - touched > _STALE_SECONDS:
            shutil.rmtree(run, ignore_errors=True)
    return own
