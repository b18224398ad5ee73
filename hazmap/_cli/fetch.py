"""`hazmap fetch`."""

from typing import Any

import click

from hazmap._cli import options
from hazmap._cli.console import shows_progress, speaks
from hazmap._jobs.keywords import FETCH


@click.command(
    epilog="Try: hazmap fetch --grid california --since 1900 --min-mag 4 -o california.csv"
)
@options.outputs("A .csv file, or - for standard output.")
@options.of(FETCH)
@speaks
def command(outputs: tuple[str, ...], overwrite: bool, **settings: Any) -> None:
    """Download a catalog for a place from an FDSN event service.

    The margin takes in the distant earthquakes that also shake the place.
    """
    from hazmap._jobs.fetch import fetch_to_files

    fetch_to_files(outputs, overwrite, progress=shows_progress(), **options.given(settings))
