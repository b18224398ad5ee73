"""`hazmap gmm`."""

from typing import Any

import click

from hazmap._cli import options
from hazmap._cli.console import speaks
from hazmap._jobs.gmm_options import GmmOptions
from hazmap._messages import HazmapError

_EXAMPLE = "hazmap gmm BooreEtAl2014 --mag 6,7 --distance 10,100 --vs30 400 --imt PGA,SA1"


@click.command(epilog=f"Try: {_EXAMPLE}")
@click.argument("names", metavar="[NAME]...", nargs=-1)
@options.of(GmmOptions.options())
@options.outputs(
    "A .csv table, a .png, .pdf or .svg picture, or - for CSV on standard output; may be "
    "repeated.  [default: -]"
)
@speaks
def command(
    names: tuple[str, ...], outputs: tuple[str, ...], overwrite: bool, **settings: Any
) -> None:
    """List the ground-motion models, or evaluate and draw them.

    A NAME is a built-in model, a law's CSV table, or one of OpenQuake's models where that is
    installed. The rupture is vertical and strike-slip, and reaches the surface. The median is
    in g and sigma in ln units.
    """
    from hazmap._jobs.gmm import evaluate_models, list_models

    settings = options.given(settings)
    if names:
        evaluate_models(names, outputs, overwrite, **settings)
    elif settings or outputs:
        raise HazmapError(f"Name a model to evaluate, as in: {_EXAMPLE}")
    else:
        click.echo(list_models())
