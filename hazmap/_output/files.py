"""Several outputs of one result, written all whole or not at all."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import TextIO

from hazmap._io.atomic import check_writable, staged
from hazmap._output.contents import Contents
from hazmap._output.stdout import standard_output
from hazmap._output.targets import PICTURES, RASTERS, STDOUT, check_outputs, file_paths

Writer = Callable[[Path], None]


def write_outputs(
    contents: Contents,
    outputs: Sequence[str],
    overwrite: bool,
    others: Mapping[str, Writer] | None = None,
) -> None:
    """Write the files, and then CSV on standard output if `-` is among them.

    `others` are further files, each with what writes it, that stand or fall with these.
    One that is among the outputs is written in its own way.
    """
    check_outputs(outputs, overwrite, kind=contents.kind)
    writers = {file_paths([name])[0]: write for name, write in (others or {}).items()}
    for path in writers:
        check_writable(path, overwrite=overwrite)
    paths = list(dict.fromkeys([*file_paths(outputs), *writers]))
    with staged(paths) as stand_ins, ThreadPoolExecutor(1) as beside:
        finishing = []
        # Rasters go first, so that they are compressed while the others are written.
        pairs = zip(stand_ins, paths, strict=True)
        for stand_in, path in sorted(pairs, key=lambda pair: pair[1].suffix.lower() not in RASTERS):
            if path in writers:
                writers[path](stand_in)
            elif path.suffix.lower() in RASTERS:
                from hazmap._output.raster import begin_geotiff

                finishing.append(beside.submit(begin_geotiff(contents, stand_in)))
            else:
                _write(contents, stand_in, path)
        for raster in finishing:
            raster.result()
    for path in paths:
        if path.suffix.lower() in RASTERS:
            _remove_side_files(path)
    if STDOUT in outputs:
        _print_csv(contents)


def _write(contents: Contents, stand_in: Path, path: Path) -> None:
    suffix = path.suffix.lower()
    if suffix in PICTURES:
        from hazmap._output.picture import write_picture

        write_picture(contents, stand_in)
    elif suffix == ".csv":
        with stand_in.open("w", encoding="utf-8", newline="") as stream:
            _write_csv(contents, stream)
    else:
        from hazmap._output.vector import write_result

        write_result(contents, stand_in, older=path)


def _write_csv(contents: Contents, stream: TextIO) -> None:
    from hazmap._output.bare_sites import are_bare_sites, write_bare_rows

    if are_bare_sites(contents):
        write_bare_rows(contents, stream)
    else:
        from hazmap._output.rows import write_rows

        write_rows(contents, stream)


def _remove_side_files(raster: Path) -> None:
    """A GIS would show an older raster's statistics and overviews as the new one's."""
    for ending in (".aux.xml", ".ovr"):
        with suppress(OSError):
            Path(f"{raster}{ending}").unlink()


def _print_csv(contents: Contents) -> None:
    with standard_output() as stream:
        _write_csv(contents, stream)
