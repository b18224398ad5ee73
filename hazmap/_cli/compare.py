"""`hazmap compare`."""

import click

import hazmap
from hazmap._cli import options
from hazmap._cli.console import speaks
from hazmap._messages import note

_WHICH = "A column's name, or a band's name or number.  [default: the headline value]"


@click.command(epilog="Try: hazmap compare pga.tif national-map.csv -o ratio.png")
@click.argument("first")
@click.argument("second")
@options.outputs(
    "The scores as .csv (- for standard output), the map of the ratio as .png, .pdf or .svg, or "
    "each point's values as .tif, .gpkg, .geojson or .parquet; may be repeated.  "
    "[default: the scores in the terminal]"
)
@options.option("--first-column", "NAME", _WHICH)
@options.option("--second-column", "NAME", _WHICH)
@speaks
def command(
    first: str, second: str, outputs: tuple[str, ...], overwrite: bool, **columns: str | None
) -> None:
    """Compare two maps, each a raster or a table of points.

    Gives the median ratio of FIRST to SECOND, the share of points within a factor 1.5, and the
    rank correlation.
    """
    from hazmap._output.targets import STDOUT, check_outputs, file_paths

    check_outputs(outputs, overwrite, inputs=[first, second])
    comparison = hazmap.compare(first, second, **columns)
    if outputs:
        comparison.to_file(outputs, overwrite)
    say = note if STDOUT in outputs else click.echo
    say(comparison.in_words())
    if paths := file_paths(outputs):
        note(f"Wrote {', '.join(map(str, paths))}.")
