"""`hazmap fetch`."""

from typing import Any

import click

from hazmap._cli import options
from hazmap._cli.console import shows_progress, speaks
from hazmap._cli.options import option
from hazmap._io.fdsn.services import SHORT_NAMES


@click.command(
    epilog="Try: hazmap fetch --grid california --since 1900 --min-mag 4 -o california.csv"
)
@options.outputs("A .csv file, or - for standard output.")
@options.grid
@options.sites
@options.zones
@option("--margin", "KM", "Also take the events this far outside the place.  [default: 500]")
@option("--since", "YEAR|DATE", "Start of the span, inclusive.  [default: 1900]")
@option("--until", "YEAR|DATE", "End of the span, inclusive.  [default: now]")
@option("--min-mag", "M", "The smallest magnitude.  [default: 4]")
@option("--max-depth", "KM", "Leave out deeper events.  [default: keep all]")
@option("--service", "NAME|URL", f"{', '.join(SHORT_NAMES)}, or an address.  [default: usgs]")
@option("--timeout", "SECONDS", "How long to wait for an answer.  [default: 120]")
@speaks
def command(outputs: tuple[str, ...], overwrite: bool, **settings: Any) -> None:
    """Download a catalog for a place from an FDSN event service.

    The margin takes in the distant earthquakes that also shake the place.
    """
    from hazmap._jobs.fetch import fetch_to_files

    fetch_to_files(outputs, overwrite, progress=shows_progress(), **options.given(settings))
