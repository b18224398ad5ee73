"""The bytes of a user's file: read once, unpacked, and kept within limits."""

import bz2
import gzip
import hashlib
import io
import lzma
import os
import tarfile
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import TypeAlias

from hazmap._io.source import Source
from hazmap._messages import HazmapError

PathLike: TypeAlias = str | os.PathLike[str]

MAX_FILE_BYTES = 1_000_000_000
MAX_UNPACKED_BYTES = 1_000_000_000

_CHUNK = 1 << 22
_MAX_WRAPPERS = 3
_DAMAGE = (
    OSError,
    EOFError,
    ValueError,
    RuntimeError,
    zlib.error,
    lzma.LZMAError,
    zipfile.BadZipFile,
    tarfile.TarError,
)


@dataclass(frozen=True)
class Content:
    """What a file holds, out of any gzip, bzip2, xz, tar or zip wrapper.

    `label` names the file in messages; `suffix` is that of the unpacked file, in lower case.
    A zip that is itself a format (a workbook, a zipped shapefile) stays whole.
    """

    label: str
    suffix: str
    data: bytes
    source: Source


def load(path: PathLike, what: str) -> Content:
    """Read a file. `what` names its part in messages, such as 'catalog'."""
    file = Path(os.path.expanduser(path))  # noqa: PTH111 (Path.expanduser fails on '~$a.xlsx')
    label = str(path)
    data = _read(file, label, what)
    source = Source(file.name, hashlib.sha256(data).hexdigest())
    name = file.name
    try:
        for _ in range(_MAX_WRAPPERS):
            if (inner := _unwrap(name, data, label)) is None:
                break
            name, data = inner
    except HazmapError:
        raise
    except _DAMAGE as error:
        raise damaged(label, "archive", error) from error
    if not data or data.isspace():
        raise HazmapError(f"{label} is empty. Export or download the {what} again.")
    return Content(label, PurePosixPath(name).suffix.lower(), data, source)


def damaged(label: str, kind: str, cause: object) -> HazmapError:
    """The error for a file that a parser gave up on."""
    reason = shortened(str(cause) or type(cause).__name__, 160).rstrip(".")
    return HazmapError(
        f"{label} is not a readable {kind} ({reason}). "
        "It may be cut short or damaged: export or download it again."
    )


def shortened(text: str, length: int = 40) -> str:
    """A user's text on one line, with no control characters, for a message."""
    line = " ".join("".join(c if c.isprintable() else " " for c in text[: 4 * length]).split())
    return line if len(line) <= length else line[: length - 1] + "…"


def too_large(label: str, verb: str, limit: int) -> HazmapError:
    return HazmapError(
        f"{label} {verb} more than the limit of {limit / 1e6:,.10g} MB. "
        "Split it, or leave out rows or columns that are not needed."
    )


def _read(file: Path, label: str, what: str) -> bytes:
    try:
        if file.is_dir():
            raise HazmapError(f"{label} is a folder. Name the file that holds the {what}.")
        size = file.stat().st_size
        if size > MAX_FILE_BYTES:
            raise too_large(label, "holds", MAX_FILE_BYTES)
        with file.open("rb") as stream:
            return stream.read() if size else _drain(stream, label, "holds", MAX_FILE_BYTES)
    except FileNotFoundError:
        remedy = "Download it first." if ":/" in label[2:] else "Check its name and folder."
        raise HazmapError(f"Cannot read the {what} {label}: it does not exist. {remedy}") from None
    except OSError as error:
        raise HazmapError(f"Cannot read the {what} {label}: {error.strerror}.") from error


def _drain(stream: io.BufferedIOBase, label: str, verb: str, limit: int) -> bytes:
    kept = io.BytesIO()
    while chunk := stream.read(_CHUNK):
        if kept.tell() + len(chunk) > limit:
            raise too_large(label, verb, limit)
        kept.write(chunk)
    return kept.getvalue()


def _unwrap(name: str, data: bytes, label: str) -> tuple[str, bytes] | None:
    """The name and bytes inside one wrapper, or None if there is none."""
    stream: io.BufferedIOBase
    if data.startswith(b"\x1f\x8b"):
        stream = gzip.GzipFile(fileobj=io.BytesIO(data))
    elif data.startswith(b"BZh") and data[4:10] == b"1AY&SY":
        stream = bz2.BZ2File(io.BytesIO(data))
    elif data.startswith(b"\xfd7zXZ\0"):
        stream = lzma.LZMAFile(io.BytesIO(data))  # noqa: SIM115 (in memory)
    elif data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _unzip(name, data, label)
    elif data[257:262] == b"ustar":
        return _untar(data, label)
    else:
        return None
    stem = name.rpartition(".")[0] if name.lower().endswith((".gz", ".bz2", ".xz")) else name
    return stem, _drain(stream, label, "unpacks to", MAX_UNPACKED_BYTES)


def _unzip(name: str, data: bytes, label: str) -> tuple[str, bytes] | None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        # zipfile never yields more than a member's declared size.
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise too_large(label, "unpacks to", MAX_UNPACKED_BYTES)
        members = [member for member in archive.infolist() if not member.is_dir()]
        names = [member.filename for member in members]
        whole = None
        if "[Content_Types].xml" in names:
            whole = ".xlsx"
        elif "mimetype" in names and "content.xml" in names:
            whole = ".ods"
        elif any(n.lower().endswith((".shp", ".gdbtable")) for n in names):
            whole = ".zip"
        if whole:
            return None if name.lower().endswith(whole) else (name + whole, data)
        if any(member.flag_bits & 1 for member in members):
            raise HazmapError(f"{label} is protected by a password. Unpack it first.")
        chosen = _only_data_file(names, label)
        return chosen, archive.read(chosen)


def _untar(data: bytes, label: str) -> tuple[str, bytes]:
    with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as archive:
        members = {member.name: member for member in archive if member.isfile()}
        chosen = members[_only_data_file(list(members), label)]
        if chosen.size > MAX_UNPACKED_BYTES:
            raise too_large(label, "unpacks to", MAX_UNPACKED_BYTES)
        stream = archive.extractfile(chosen)
        return chosen.name, stream.read() if stream else b""


def _only_data_file(names: list[str], label: str) -> str:
    def is_companion(name: str) -> bool:
        file = PurePosixPath(name.lower())
        return (
            "__macosx" in file.parts
            or file.name.startswith((".", "readme", "licen", "citation", "thumbs.db"))
            or file.suffix in (".pdf", ".md", ".doc", ".docx", ".png", ".jpg", ".qml", ".qmd")
        )

    files = [name for name in names if not is_companion(name)]
    if len(files) == 1:
        return files[0]
    if not files:
        raise HazmapError(f"{label} holds no data file. Check that it is the right archive.")
    listing = ", ".join(shortened(name) for name in files[:4]) + (", …" if files[4:] else "")
    raise HazmapError(
        f"{label} holds {len(files):,} files ({listing}). Unpack it and name the ones to read."
    )
