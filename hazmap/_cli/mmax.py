"""`hazmap mmax`."""

from pathlib import Path
from typing import Any

import click

from hazmap._cli import options
from hazmap._cli.console import speaks
from hazmap._cli.job import run_job
from hazmap._jobs.keywords import MMAX


@click.command(epilog="Try: hazmap mmax catalog.csv --zones zones.geojson -o zones.gpkg")
@options.catalogs
@options.result_outputs
@options.of(MMAX)
@speaks
def command(
    catalogs: tuple[Path, ...], outputs: tuple[str, ...], overwrite: bool, **settings: Any
) -> None:
    """Estimate the largest possible magnitude, and the largest in T years.

    Values are given for each zone, cell or site. With no place, the catalog is one zone.
    """
    run_job("mmax", list(catalogs), outputs, overwrite, settings)
