"""How hazmap speaks: errors, warnings and notes."""

import difflib
import logging
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

logger = logging.getLogger("hazmap")


class HazmapError(ValueError):
    """Bad input. The message names the cause and the remedy."""


class HazmapWarning(UserWarning):
    """Something that bears on how far a result can be trusted."""


@dataclass
class Messages:
    """What was said during a piece of work, kept for result files and reports."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


_records: ContextVar[tuple[Messages, ...]] = ContextVar("records", default=())


@contextmanager
def recording() -> Iterator[Messages]:
    """Keep the notes and warnings given inside the block. They are still shown."""
    record = Messages()
    token = _records.set((*_records.get(), record))
    try:
        yield record
    finally:
        _records.reset(token)


def note(text: str) -> None:
    """Say what was read, dropped or chosen. `-q` hides it."""
    for record in _records.get():
        record.notes.append(text)
    logger.info("%s", text)


def warn(text: str) -> None:
    """Say what may make a number wrong. `-q` does not hide it."""
    for record in _records.get():
        record.warnings.append(text)
    warnings.warn(text, HazmapWarning, stacklevel=2)


def counted(number: int, noun: str) -> str:
    """Such as '1 event' or '1,200 events'."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def unknown_name(what: str, name: str, choices: Iterable[str]) -> HazmapError:
    """The error for a name that is not among `choices`, with the nearest one."""
    known = list(choices)
    nearest = difflib.get_close_matches(name.lower(), known, n=1, cutoff=0.4)
    hint = f" Did you mean {nearest[0]!r}?" if nearest else ""
    return HazmapError(f"Unknown {what} {name!r}.{hint} Choose from: {', '.join(known)}.")


def missing_extra(purpose: str, extra: str) -> HazmapError:
    """The error for an optional package that is not installed."""
    return HazmapError(
        f"{purpose} needs hazmap's '{extra}' extra. "
        f'In the folder that holds hazmap\'s source, run: pip install ".[{extra}]"'
    )
