"""Standard output as the place for a table."""

import codecs
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TextIO

from hazmap._messages import HazmapError


@contextmanager
def standard_output() -> Iterator[TextIO]:
    """The stream, for as long as anything reads it."""
    stream: Any = sys.stdout
    if hasattr(stream, "buffer"):
        # UTF-8 as in a file, whatever the terminal's encoding.
        stream.flush()
        stream = codecs.getwriter("utf-8")(stream.buffer)
    try:
        yield stream
        stream.flush()
    except OSError as error:
        # Python would complain again when it exits.
        with Path(os.devnull).open("w") as nowhere:
            os.dup2(nowhere.fileno(), sys.stdout.fileno())
        # A broken pipe means that the reader, such as `head`, has enough.
        if not isinstance(error, BrokenPipeError):
            raise HazmapError(
                f"Cannot write to standard output: {error.strerror or error}. "
                "The table there is incomplete. Check the free space where it leads."
            ) from error
