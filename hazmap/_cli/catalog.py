"""`hazmap catalog`."""

from pathlib import Path
from typing import Any

import click

from hazmap._cli import options
from hazmap._cli.console import speaks
from hazmap._jobs.keywords import CATALOG


@click.command(epilog="Try: hazmap catalog export.xlsx -o clean.csv -o overview.png")
@options.catalogs
@options.outputs(
    "A .csv, .gpkg, .geojson or .parquet table, a .png, .pdf or .svg picture, or - for CSV on "
    "standard output; may be repeated.  [default: only the summary]"
)
@options.of(CATALOG)
@speaks
def command(
    catalogs: tuple[Path, ...], outputs: tuple[str, ...], overwrite: bool, **settings: Any
) -> None:
    """Summarize a catalog, draw it, or write it as a clean table with clusters.

    The table has every row with a time, a place and a magnitude, less only what the options
    given remove.
    """
    from hazmap._jobs.catalog import clean_catalog

    clean_catalog(list(catalogs), outputs, overwrite, **options.given(settings))
