"""The finished blocks of a run, kept so that it can go on after Ctrl-C or a kill."""

import json
import re
import shutil
import weakref
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from hazmap._engine.blocks import Blocking
from hazmap._engine.store import BlockStore
from hazmap._messages import HazmapError, note

_IDENTITY, _LOG, _LOCK = "run.json", "blocks.log", "run.lock"
_stores: weakref.WeakValueDictionary[Path, BlockStore] = weakref.WeakValueDictionary()


@dataclass(frozen=True)
class Checkpoint:
    """A store, the blocks that it still lacks, and the log that finished ones go into."""

    store: BlockStore
    pending: list[int]
    log: IO[str] | None = None

    def save(self, block: int, values: NDArray[np.float32]) -> None:
        self.store.write_block(block, values)
        if self.log:
            # The checksum shows later whether the values reached the disk.
            print(block, zlib.crc32(values.tobytes()), file=self.log, flush=True)


@contextmanager
def open_checkpoint(
    folder: str | Path | None,
    resume: bool,
    names: Sequence[str],
    layout: Blocking,
    fingerprint: Mapping[str, Any],
) -> Iterator[Checkpoint]:
    """Begin a run in `folder`, or go on with the one there. With no folder nothing is kept."""
    if folder is None:
        if resume:
            raise HazmapError(
                "There is no checkpoint to resume from. Repeat the interrupted command with its "
                "-o FILE, or in Python pass the same checkpoint=FOLDER to both runs."
            )
        yield Checkpoint(BlockStore(names, layout), list(range(len(layout))))
        return
    folder = Path(folder)
    identity = _flat({**fingerprint, "columns": list(names), "blocks": layout.block_shape})
    with ExitStack() as stack:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            stack.enter_context(_alone_in(folder))
            going_on = _may_go_on(folder, identity, resume)
            if not going_on:
                _begin(folder, identity)
            store = BlockStore(names, layout, _value_files(folder)[-1].open("r+b"))
            _stores[folder] = store
            log = stack.enter_context((folder / _LOG).open("a+", errors="replace"))
        except OSError as error:
            raise HazmapError(
                f"Cannot keep a checkpoint in {folder}: {error.strerror}. Choose another folder."
            ) from error
        done = _finished(log, store)
        if going_on:
            note(f"Resuming: {len(done):,} of {len(layout):,} blocks were already computed.")
        yield Checkpoint(store, [block for block in range(len(layout)) if block not in done], log)


def discard_checkpoint(folder: Path) -> None:
    """Once its result has been written. The values are closed first, or Windows would keep them."""
    if (store := _stores.get(folder)) is not None:
        store.close()
    shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def _alone_in(folder: Path) -> Iterator[None]:
    import filelock

    try:
        lock = filelock.FileLock(folder / _LOCK).acquire(blocking=False)
    except filelock.Timeout:
        raise HazmapError(
            "Another hazmap run is making the same output. Wait for it, or choose another name."
        ) from None
    with lock:
        yield


def _flat(identity: Mapping[str, Any]) -> dict[str, Any]:
    """The settings beside the other entries, as JSON gives them back."""
    entries = {name: value for name, value in identity.items() if name != "settings"}
    return json.loads(json.dumps({**identity.get("settings", {}), **entries}, default=str))


def _may_go_on(folder: Path, identity: dict[str, Any], resume: bool) -> bool:
    try:
        former = json.loads((folder / _IDENTITY).read_text()) if _value_files(folder) else {}
    except (FileNotFoundError, ValueError):
        former = {}
    if resume and not former:
        note("There is no interrupted run to resume, so this one starts from the beginning.")
    if not resume or not former:
        return False
    changed = [name for name in {**former, **identity} if former.get(name) != identity.get(name)]
    if changed:
        raise HazmapError(
            f"Cannot resume: these differ from the interrupted run: {', '.join(changed)}. "
            "Restore them, or leave out --resume to start again."
        )
    return True


def _begin(folder: Path, identity: dict[str, Any]) -> None:
    # New files, not emptied ones: an earlier result may still be reading the old values.
    for name in (_IDENTITY, _LOG):
        (folder / name).unlink(missing_ok=True)
    for older in _value_files(folder):
        with suppress(PermissionError):  # Windows deletes no open file; a later run will.
            older.unlink()
    number = max((_number(held) + 1 for held in _value_files(folder)), default=0)
    (folder / f"values{number or ''}.bin").touch()
    (folder / _IDENTITY).write_text(json.dumps(identity))


def _value_files(folder: Path) -> list[Path]:
    """The files of values, that of the latest run last."""
    found = (path for path in folder.iterdir() if re.fullmatch(r"values[0-9]*\.bin", path.name))
    return sorted(found, key=_number)


def _number(values: Path) -> int:
    return int(values.stem.removeprefix("values") or 0)


def _finished(log: IO[str], store: BlockStore) -> set[int]:
    """The blocks whose values are whole. A kill may have cut the last line short."""
    log.seek(0)
    entries = [line.split() for line in log]
    print(file=log)
    logged = {int(e[0]): int(e[1]) for e in entries if len(e) == 2 and "".join(e).isdecimal()}
    return {
        block
        for block, checksum in logged.items()
        if block < len(store.layout) and zlib.crc32(store.block_bytes(block)) == checksum
    }
