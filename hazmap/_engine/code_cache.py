"""The folder of compiled code. JAX runs what it finds there, and never replaces an entry."""

import importlib
import os
import stat
import zlib
from contextlib import suppress
from pathlib import Path

from hazmap._io.cache import cache_folder
from hazmap._messages import warn

_CHECKED = "checked.txt"
_ZSTD_MAGIC = b"\x28\xb5\x2f\xfd"


def compiled_folder() -> Path | None:
    """A folder that is the user's alone and holds only whole entries; None if there is none."""
    folder = cache_folder("compiled")
    if folder is None:
        return None
    folder = folder.resolve()
    if exposed := _open_to_others(folder):
        warn(
            f"Other users can write to {exposed}, so no compiled code is kept or read there, and "
            "each run compiles anew. Point HAZMAP_CACHE_DIR at a folder that is yours alone."
        )
        return None
    _remove_broken_entries(folder)
    return folder


def _open_to_others(folder: Path) -> Path | None:
    """The folder, or one above it, through which another user could put code into it."""
    if not hasattr(os, "getuid"):  # Windows has no modes, and a user's cache is private there.
        return None
    for path in (folder, *folder.parents):
        status = path.stat()
        writable = status.st_mode & stat.S_IWOTH or (
            status.st_mode & stat.S_IWGRP and not _is_own_group(status.st_gid)
        )
        # In a sticky folder such as /tmp, others can add names but not replace ours.
        guarded = path != folder and status.st_mode & stat.S_ISVTX
        if status.st_uid not in (os.getuid(), 0) or (writable and not guarded):
            return path
    return None


def _is_own_group(group_id: int) -> bool:
    """Many systems give each user a group of their own, and let it write to every new folder."""
    import grp
    import pwd

    try:
        group, user = grp.getgrgid(group_id), pwd.getpwuid(os.getuid())
    except KeyError:
        return False
    return group.gr_name == user.pw_name and set(group.gr_mem) <= {user.pw_name}


def _remove_broken_entries(folder: Path) -> None:
    """A kill or a full disk cuts an entry short. Each is unpacked once, and again if it changes."""
    listing, checked, whole = folder / _CHECKED, set(), set()
    with suppress(OSError):
        checked = set(listing.read_text(errors="replace").splitlines())
    for entry in folder.glob("*-cache"):
        with suppress(OSError):  # Another run may be at the same work.
            status = entry.stat()
            line = f"{entry.name} {status.st_size} {status.st_mtime_ns}"
            if line in checked or _is_whole(entry.read_bytes()):
                whole.add(line)
            else:
                entry.unlink()
    if whole != checked:
        with suppress(OSError):
            listing.write_text("\n".join(whole))


def _is_whole(entry: bytes) -> bool:
    """JAX packs with Zstandard where that is installed, and else with zlib."""
    unpack = None if entry.startswith(_ZSTD_MAGIC) else zlib.decompress
    for module in () if unpack else ("zstandard", "compression.zstd"):
        with suppress(ImportError):
            unpack = importlib.import_module(module).decompress
    try:
        return unpack is not None and bool(unpack(entry))
    except Exception:  # Each of the three has an error of its own.
        return False
