"""`hazmap report`."""

from pathlib import Path
from typing import Any

import click

import hazmap
from hazmap._cli import options
from hazmap._cli.console import shows_progress, speaks
from hazmap._jobs.keywords import REPORT


@click.command(epilog="Try: hazmap report catalog.csv --site -118.24 34.05 -o reports/")
@click.argument("catalogs", metavar="[CATALOG]...", nargs=-1, type=click.Path(path_type=Path))
@click.option("-o", "--output", metavar="FOLDER", required=True, help="The folder to write in.")
@click.option("--overwrite", is_flag=True, help="Replace files that exist in the folder.")
@options.of(REPORT)
@speaks
def command(catalogs: tuple[Path, ...], **settings: Any) -> None:
    """Write a page on PGA for each site, or on M_max for each zone.

    A page is one HTML file that needs no network, and prints on A4. Its numbers are also written
    as CSV. The first of --years, --level and --values gives the headline value. Options from
    --law to --location-error are for sites, and those from --method to --seed for zones.

    With --model hazard, a site's page has the curves, spectra, disaggregation and fractiles of
    'hazmap hazard', and takes the options from --levels on. --max-depth is then 300, and the
    return periods are 475 and 2475.
    """
    hazmap.report(list(catalogs) or None, progress=shows_progress(), **options.given(settings))
