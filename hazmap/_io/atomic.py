"""Outputs that appear whole or not at all."""

import os
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

from hazmap._messages import HazmapError


def check_writable(path: Path, *, overwrite: bool) -> None:
    """Refuse, before any work, a file that could not or should not be written."""
    if not path.parent.is_dir():
        raise HazmapError(
            f"Cannot write {path}: the folder {path.parent} does not exist. Create it first."
        )
    if path.is_dir():
        raise HazmapError(f"Cannot write {path}: it is a folder. Name a file.")
    if path.exists() and not overwrite:
        raise HazmapError(f"{path} already exists. Pass --overwrite, or choose another name.")
    if not os.access(path.parent, os.W_OK):
        raise HazmapError(
            f"Cannot write {path}: {path.parent} is read-only. Choose another folder."
        )


@contextmanager
def staged(paths: Sequence[Path]) -> Iterator[list[Path]]:
    """Give a stand-in for each path, and move them all into place if the block succeeds.

    A stand-in has its path's file name and lies in a scratch folder beside it, so the move is
    atomic and a driver's side files vanish with the folder.
    """
    targets = [path.resolve() for path in paths]
    try:
        with ExitStack() as stack:
            scratch: dict[Path, Path] = {}
            for folder in {target.parent for target in targets}:
                scratch[folder] = Path(tempfile.mkdtemp(prefix=".hazmap-", dir=folder))
                stack.callback(shutil.rmtree, scratch[folder], ignore_errors=True)
            stand_ins = [scratch[t.parent] / p.name for t, p in zip(targets, paths, strict=True)]
            yield stand_ins
            for stand_in, target in zip(stand_ins, targets, strict=True):
                stand_in.replace(target)
    except OSError as error:
        named = ", ".join(map(str, paths[:3]))
        raise HazmapError(
            f"Cannot write {named}: {error.strerror or error}. "
            "Check the free space and permissions there, and that no program holds the file open."
        ) from error
