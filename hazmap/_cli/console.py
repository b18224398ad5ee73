"""Notes and warnings on standard error."""

import functools
import logging
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import click

from hazmap._messages import HazmapWarning, logger


class _Echo(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        click.echo(record.getMessage(), err=True)


def _show_warning(message: Warning | str, *_: object) -> None:
    click.echo(f"{click.style('Warning:', fg='yellow', bold=True)} {message}", err=True)


@contextmanager
def _speaking(level: int) -> Iterator[None]:
    handler, former_level = _Echo(), logger.level
    logger.addHandler(handler)
    logger.setLevel(level)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("default", category=HazmapWarning)
            warnings.showwarning = _show_warning  # type: ignore[assignment]
            yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(former_level)


def speaks(command: Callable[..., Any]) -> Callable[..., Any]:
    """Give a command `-q` and `-v`, and show its notes and warnings."""

    @click.option("-q", "--quiet", is_flag=True, help="Show only warnings and errors.")
    @click.option("-v", "--verbose", is_flag=True, help="Also show where the time goes.")
    @functools.wraps(command)
    def wrapper(*, quiet: bool, verbose: bool, **options: Any) -> Any:
        with _speaking(logging.WARNING if quiet else logging.DEBUG if verbose else logging.INFO):
            return command(**options)

    return wrapper


@contextmanager
def without_notes() -> Iterator[None]:
    """As under `-q`, for a step whose notes would repeat an earlier one's."""
    former_level = logger.level
    logger.setLevel(logging.WARNING)
    try:
        yield
    finally:
        logger.setLevel(former_level)


def shows_progress() -> bool:
    """False under `-q`."""
    return logger.isEnabledFor(logging.INFO)
