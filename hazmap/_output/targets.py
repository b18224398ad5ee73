"""The outputs that a user names, checked before the work. Nothing slow is imported here."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TypeAlias

from hazmap._io.atomic import check_writable
from hazmap._messages import HazmapError

Output: TypeAlias = str | os.PathLike[str]
Outputs: TypeAlias = Output | Iterable[Output]

STDOUT = "-"
RASTERS = (".tif", ".tiff")
TABLES = (".gpkg", ".geojson", ".parquet", ".csv")
PICTURES = (".png", ".pdf", ".svg")
EXTENSIONS = (*RASTERS, *TABLES, *PICTURES)

_NO_RASTER = {"sites": "sites are points", "catalog": "the catalog as one zone gives one row"}


def as_list(outputs: Outputs) -> list[str]:
    """One path or several, as text."""
    several = [outputs] if isinstance(outputs, str | os.PathLike) else outputs
    return [os.fspath(output) for output in several]


def file_paths(outputs: Outputs) -> list[Path]:
    """The outputs that are files."""
    return [Path(os.path.expanduser(o)) for o in as_list(outputs) if o != STDOUT]  # noqa: PTH111


def check_outputs(
    outputs: Outputs,
    overwrite: bool,
    *,
    kind: str | None = None,
    inputs: Iterable[object] = (),
    extensions: Iterable[str] = EXTENSIONS,
) -> None:
    """Refuse outputs that could not or should not be written.

    Args:
        outputs: files, and `-` for standard output.
        overwrite: whether a file may exist.
        kind: 'grid', 'sites', 'zones' or 'catalog' (as one zone), if it is known.
        inputs: the files that the job reads; items that are not paths are passed over.
        extensions: the formats that the command writes.
    """
    named = as_list(outputs)
    if named.count(STDOUT) > 1:
        raise HazmapError("-o - is given twice. Name each output once.")
    read = [Path(item) for item in inputs if isinstance(item, str | os.PathLike)]
    known = tuple(extensions)
    paths = file_paths(named)
    for number, path in enumerate(paths):
        try:
            _check_format(path, known, kind)
            if any(_same_file(path, other) for other in paths[:number]):
                raise HazmapError(f"{path} is named twice as an output. Name each output once.")
            if any(_same_file(path, other) for other in read):
                raise HazmapError(f"{path} is also an input. Choose another name for the output.")
            check_writable(path, overwrite=overwrite)
            _check_closed(path)
        except (OSError, RuntimeError) as error:
            cause = getattr(error, "strerror", None) or error
            raise HazmapError(f"Cannot write {path}: {cause}. Choose another name.") from error


def _check_format(path: Path, known: tuple[str, ...], kind: str | None) -> None:
    suffix = path.suffix.lower()
    if suffix not in known and not path.is_dir():
        cause = f"{path.suffix} is not a known extension" if suffix else "it has no extension"
        raise HazmapError(f"Cannot write {path}: {cause}. Use one of {', '.join(known)}.")
    if suffix in RASTERS and kind in _NO_RASTER:
        raise HazmapError(
            f"Cannot write {path}: {_NO_RASTER[kind]}, and a raster needs a grid or zones. "
            "Write a .gpkg or .csv file, or give --grid or --bounds."
        )


def _same_file(one: Path, other: Path) -> bool:
    if one.exists() and other.exists():
        return one.samefile(other)
    return one.resolve() == other.resolve()


def _check_closed(path: Path) -> None:
    # SQLite would replay this log into the new file and ruin it.
    log = Path(f"{path.resolve()}-wal")
    if path.suffix.lower() == ".gpkg" and log.exists():
        raise HazmapError(
            f"Cannot write {path}: {log.name} shows that another program, such as QGIS, has it "
            "open. Close it there, or choose another name."
        )
