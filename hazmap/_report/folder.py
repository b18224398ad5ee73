"""The files of a report: their names, the checks before the work, and writing them as one."""

import os
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from hazmap._io.atomic import check_writable, staged
from hazmap._messages import HazmapError, counted, note, warn
from hazmap._places.identity import some

INDEX = "index.html"
SUMMARY = "summary.csv"
_TABLES = "tables"
_MOST_BYTES = 80
# Windows takes these for devices, whatever the extension.
_DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)[0-9]")
_GENERATOR = b'<meta name="generator" content="hazmap'


def page_names(names: Sequence[str], noun: str) -> list[str]:
    """A file name for each place: its letters and digits, distinct on any file system."""
    taken = {_folded(Path(INDEX).stem)}
    copies: dict[str, int] = {}
    found = []
    for row, name in enumerate(names, 1):
        stem = own = _stem(name) or f"{noun}-{row}"
        while _folded(stem) in taken or _DEVICES.fullmatch(_folded(stem)):
            copies[own] = copies.get(own, 1) + 1
            stem = f"{own}-{copies[own]}"
        taken.add(_folded(stem))
        found.append(f"{stem}.html")
    return found


def _stem(name: str) -> str:
    letters = unicodedata.normalize("NFC", name)
    kept = "".join(c if c == "_" or unicodedata.category(c)[0] in "LMN" else " " for c in letters)
    return "-".join(kept.split()).encode()[:_MOST_BYTES].decode(errors="ignore").rstrip("-")


def _folded(stem: str) -> str:
    return unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", stem).upper().casefold())


def table_file(name: str) -> str:
    return f"{_TABLES}/{name}.csv"


@dataclass(frozen=True)
class Folder:
    """A report's folder, with one page for each place and the names of its further tables."""

    path: Path
    pages: Sequence[str]
    tables: Sequence[str]

    @property
    def has_index(self) -> bool:
        return len(self.pages) > 1

    @property
    def files(self) -> list[str]:
        """The first is the one to open."""
        return [*[INDEX] * self.has_index, *self.pages, SUMMARY, *map(table_file, self.tables)]

    def check(self, overwrite: bool, inputs: Iterable[object]) -> None:
        """Refuse a folder that could not, or a file that should not, be written."""
        if self.path.suffix.lower() in (".html", ".htm", ".csv", ".pdf") and not self.path.is_dir():
            raise HazmapError(
                f"-o {self.path} names a file, and a report is a folder of pages and tables. "
                f"Try -o {self.path.with_suffix('')}/"
            )
        # Unlike Path.is_file, this takes an option's text of any length.
        read = [i for i in inputs if isinstance(i, str | os.PathLike) and os.path.isfile(i)]  # noqa: PTH113
        try:
            for folder in (self.path, self.path / _TABLES):
                _check_folder(folder)
            for path in (self.path / name for name in self.files):
                if path.exists() and any(path.samefile(other) for other in read):
                    raise HazmapError(f"{path} is also an input. Choose another folder.")
                if path.parent.is_dir():
                    check_writable(path, overwrite=overwrite)
        except OSError as error:
            raise self._unwritable(error) from error

    @contextmanager
    def writing(self) -> Iterator[dict[str, Path]]:
        """Give a stand-in for each file. They all move into place if the block succeeds."""
        tables = self.path / _TABLES
        new = [folder for folder in (tables, *tables.parents) if not folder.exists()]
        try:
            tables.mkdir(parents=True, exist_ok=True)
            # The index moves last, so that it never links to a page that is not there.
            files = self.files[::-1]
            with staged([self.path / name for name in files]) as stand_ins:
                yield dict(zip(files, stand_ins, strict=True))
        except OSError as error:
            raise self._unwritable(error) from error
        finally:
            for folder in new:
                with suppress(OSError):  # Only an empty one goes.
                    folder.rmdir()

    def announce(self) -> list[Path]:
        """Say what was written, and what is left of an earlier report."""
        paths = [self.path / name for name in self.files]
        note(f"Wrote {counted(len(self.pages), 'page')} and the tables. Open {paths[0]}")
        ours = {_folded(name) for name in self.files}
        others = (page for page in self.path.glob("*.html") if _folded(page.name) not in ours)
        if older := sorted(page.name for page in others if _is_a_report(page)):
            warn(
                f"{self.path} still holds {counted(len(older), 'page')} of an earlier report, "
                f"which the new tables do not describe: {some(older)}."
            )
        return paths

    def _unwritable(self, error: OSError) -> HazmapError:
        cause = error.strerror or error
        return HazmapError(f"Cannot write in {self.path}: {cause}. Choose another folder.")


def folder_path(output: str | os.PathLike[str]) -> Path:
    if os.fspath(output) in ("", "-"):
        raise HazmapError("A report needs a folder to be written in, such as -o reports/")
    return Path(os.path.expanduser(output))  # noqa: PTH111


def _check_folder(folder: Path) -> None:
    nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not nearest.is_dir():
        raise HazmapError(f"Cannot write in {folder}: {nearest} is a file. Choose another folder.")
    if not os.access(nearest, os.W_OK):
        raise HazmapError(
            f"Cannot write in {folder}: {nearest} is read-only. Choose another folder."
        )


def _is_a_report(page: Path) -> bool:
    try:
        with page.open("rb") as stream:
            return _GENERATOR in stream.read(600)
    except OSError:
        return False
