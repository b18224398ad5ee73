"""`hazmap pga`."""

from pathlib import Path
from typing import Any

import click

from hazmap._cli import options
from hazmap._cli.console import speaks
from hazmap._cli.job import run_job
from hazmap._jobs.keywords import PGA


@click.command(epilog="Try: hazmap pga catalog.csv --grid california -o pga.tif -o pga.png")
@options.catalogs
@options.result_outputs
@options.of(PGA)
@speaks
def command(
    catalogs: tuple[Path, ...], outputs: tuple[str, ...], overwrite: bool, **settings: Any
) -> None:
    """Map peak ground acceleration, or give it at sites.

    By default the value is the PGA, in g, with a 10 % chance of being exceeded in 50 years. With
    no place, the map covers the catalog.
    """
    run_job("pga", list(catalogs), outputs, overwrite, settings)
