"""`hazmap verify`."""

from pathlib import Path
from typing import Any

import click

import hazmap
from hazmap._cli import options
from hazmap._cli.console import shows_progress, speaks
from hazmap._cli.job import checkpoint_for
from hazmap._jobs.keywords import VERIFY


@click.command(epilog="Try: hazmap verify catalog.csv --grid aegean --split 1983 -o backtest.png")
@options.catalogs
@options.option(
    "--split", "YEAR|DATE", "Fit on the events before this; 1985 is 1 January 1985.", required=True
)
@options.outputs(
    "The scores as .csv (- for standard output), the reliability plot and map as .png, .pdf or "
    ".svg, or each site's values as .tif, .gpkg, .geojson or .parquet; may be repeated.  "
    "[default: a table in the terminal]"
)
@options.of(VERIFY)
@speaks
def command(
    catalogs: tuple[Path, ...], outputs: tuple[str, ...], overwrite: bool, **settings: Any
) -> None:
    """Test a map against the earthquakes that came later.

    Fits on the events before --split, forecasts the rest of the span, and counts the sites where
    the later events gave more. This tests the statistics, not the attenuation law.

    --model hazard tests the hazard integral by the medians of --gmm, beside pga. It keeps events
    down to 300 km, unless --gmm is an attenuation law.

    --model mmax scores each --method against the largest later magnitude at each place.
    """
    from hazmap._engine.checkpoint import discard_checkpoint
    from hazmap._output.targets import check_outputs

    settings = options.given(settings)
    kind = "sites" if settings.keys() & {"site", "sites"} else None
    check_outputs(outputs, overwrite, kind=kind, inputs=[*catalogs, *settings.values()])
    checkpoint = checkpoint_for(outputs)
    backtest = hazmap.verify(
        list(catalogs), checkpoint=checkpoint, progress=shows_progress(), **settings
    )

    from hazmap._verify.deliver import deliver

    deliver(backtest._findings, outputs, overwrite)
    if checkpoint:
        discard_checkpoint(checkpoint)
