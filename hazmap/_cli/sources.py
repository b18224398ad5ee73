"""`hazmap sources`."""

from pathlib import Path
from typing import Any

import click

import hazmap
from hazmap._cli import options
from hazmap._cli.console import shows_progress, speaks
from hazmap._jobs.keywords import SOURCES
from hazmap._messages import note


@click.command(epilog="Try: hazmap sources catalog.csv --grid italy -o rates.tif -o model.xml")
@options.catalogs
@options.outputs(
    "An .xml file for the model in NRML; a .tif, .gpkg, .geojson, .parquet, .csv, .png, .pdf or "
    ".svg file, or - for CSV on standard output; may be repeated.  "
    "[default: a table in the terminal]"
)
@options.of(SOURCES)
@speaks
def command(
    catalogs: tuple[Path, ...], outputs: tuple[str, ...], overwrite: bool, **settings: Any
) -> None:
    """Write the source model that 'hazard' builds from a catalog.

    Maps hold the rate of earthquakes, b and M_max. An .xml file holds the model for OpenQuake, or
    for 'hazard --sources'. With --zones and no place, there is one row a zone.
    """
    from hazmap._output.deliver import deliver
    from hazmap._output.files import write_outputs
    from hazmap._output.sources_result import SourcesResult, check_source_outputs

    settings = options.given(settings)
    kind = "sites" if settings.keys() & {"site", "sites"} else None
    check_source_outputs(outputs, overwrite, kind, [*catalogs, *settings.values()])
    result = hazmap.sources(list(catalogs), progress=shows_progress(), **settings)
    assert isinstance(result, SourcesResult)
    usual, models = result._writers(outputs)
    if usual or not models:
        deliver(result, usual, overwrite, models)
    else:
        write_outputs(result._contents, (), overwrite, models)
        note(f"Wrote {', '.join(models)}.")
