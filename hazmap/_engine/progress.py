"""A progress bar, and where the time goes."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from hazmap._messages import logger


@contextmanager
def progress_bar(title: str, total: int, visible: bool) -> Iterator[Callable[[], None]]:
    """Give a function to call after each of `total` steps. The bar appears only on a terminal."""
    if not (visible and sys.stderr.isatty()):
        yield lambda: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as progress:
        bar = progress.add_task(title, total=total)
        yield lambda: progress.advance(bar)


@contextmanager
def stage(name: str) -> Iterator[None]:
    """Say under `-v` how long the block took."""
    start = time.perf_counter()
    yield
    logger.debug("[%6.2f s] %s", time.perf_counter() - start, name)
