"""A job's keywords as options of the command line, and the arguments that commands share."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar

import click

from hazmap._engine.options import Running
from hazmap._options import Keywords, Option, flag

_Command = TypeVar("_Command", bound=Callable[..., Any])
Decorator = Callable[[_Command], _Command]


def group(*options: Decorator[Any]) -> Decorator[Any]:
    """Several options as one decorator, in the order given."""

    def decorate(command: _Command) -> _Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def option(name: str, metavar: str, text: str, **settings: Any) -> Decorator[Any]:
    """An option with a value. Left out, it leaves the job's own default in force."""
    return click.option(name, metavar=metavar, help=text, **settings)


def given(options: dict[str, Any]) -> dict[str, Any]:
    """The options that the user typed."""
    return {name: value for name, value in options.items() if value not in (None, ())}


catalogs = click.argument(
    "catalogs", metavar="CATALOG...", nargs=-1, required=True, type=click.Path(path_type=Path)
)


def of(keywords: Mapping[str, Option]) -> Decorator[Any]:
    """The options of a job. Its keywords with no help are for Python alone."""

    def one(name: str, declared: Option) -> Decorator[Any]:
        if not declared.metavar:
            return click.option(flag(name), is_flag=True, help=declared.help)
        shape = {"nargs": declared.words, "multiple": declared.repeats}
        return option(flag(name), declared.metavar, declared.full_help, **shape)

    return group(*(one(name, declared) for name, declared in keywords.items() if declared.help))


device = of(Keywords(Running).only("device"))


def outputs(text: str) -> Decorator[Any]:
    """`-o`, which may be repeated, and `--overwrite`."""
    return group(
        click.option("-o", "--output", "outputs", metavar="FILE", multiple=True, help=text),
        click.option("--overwrite", is_flag=True, help="Replace outputs that exist."),
    )


result_outputs = outputs(
    "A .tif, .gpkg, .geojson, .parquet, .csv, .png, .pdf or .svg file, or - for CSV on "
    "standard output; may be repeated.  [default: a table in the terminal]"
)
