"""Where hazmap keeps compiled code and the checkpoints of unfinished runs."""

import os
from pathlib import Path

import platformdirs


def cache_root() -> Path:
    """HAZMAP_CACHE_DIR, or the user's usual cache folder."""
    return Path(os.environ.get("HAZMAP_CACHE_DIR") or platformdirs.user_cache_dir("hazmap"))


def cache_folder(name: str) -> Path | None:
    """A folder in the cache, made if need be; None where the cache cannot be written."""
    folder = cache_root() / name
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError:
        return None
    return folder if os.access(folder, os.W_OK) else None
