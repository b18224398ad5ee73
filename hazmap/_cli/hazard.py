"""`hazmap hazard`."""

from pathlib import Path
from typing import Any

import click

from hazmap._cli import options
from hazmap._cli.console import speaks
from hazmap._cli.job import run_job
from hazmap._hazard.options import TABLES
from hazmap._jobs.keywords import HAZARD

_BINS = HAZARD["disaggregate"]


@click.command(epilog="Try: hazmap hazard catalog.csv --grid italy -o pga.tif -o pga.png")
@click.argument("catalogs", metavar="[CATALOG]...", nargs=-1, type=click.Path(path_type=Path))
@options.result_outputs
@options.of(HAZARD.without("disaggregate"))
@options.option("--disaggregate", _BINS.metavar, _BINS.help, is_flag=False, flag_value="")
@speaks
def command(
    catalogs: tuple[Path, ...], outputs: tuple[str, ...], overwrite: bool, **settings: Any
) -> None:
    """Map seismic hazard (PSHA) from a catalog or a source model.

    By default the value is the PGA on rock, in g, with a return period of 475 years. With no
    place, the map covers the earthquakes.
    """
    files = [name for name in TABLES if name != "disaggregate" or settings[name]]
    if settings["disaggregate"] == "":
        settings["disaggregate"] = True
    run_job("hazard", list(catalogs) or None, outputs, overwrite, settings, files)
