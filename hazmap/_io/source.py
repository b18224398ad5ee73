"""The name and checksum of an input, as results record them."""

import hashlib
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Source:
    """One input: a file, or data given in Python."""

    name: str
    sha256: str

    @classmethod
    def of_file(cls, path: Path) -> "Source":
        with path.open("rb") as stream:
            return cls(path.name, hashlib.file_digest(stream, "sha256").hexdigest())
