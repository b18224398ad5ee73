"""The `hazmap` command: finds the subcommand and turns failures into exit statuses."""

import gc
import io
import os
import signal
import sys
from contextlib import suppress
from importlib import import_module
from typing import NoReturn

import click

from hazmap._messages import HazmapError
from hazmap._version import __version__

COMMANDS = (
    *("hazard", "sources", "pga", "mmax", "report", "verify", "compare", "catalog", "fetch"),
    *("demo", "gmm", "grids", "info", "check-device"),
)
BAD_INPUT = 2
INTERRUPTED = 130


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        return import_module(f"hazmap._cli.{cmd_name.replace('-', '_')}").command


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="Try: hazmap demo",
)
@click.version_option(__version__, prog_name="hazmap")
def commands() -> None:
    """Seismic hazard maps from an earthquake catalog."""


def main(arguments: list[str] | None = None) -> int:
    """Run a command line and return its exit status."""
    try:
        return commands.main(arguments, prog_name="hazmap", standalone_mode=False) or 0
    except click.ClickException as error:
        error.show()
        return error.exit_code
    except HazmapError as error:
        click.echo(f"Error: {error}", err=True)
        return BAD_INPUT
    except (click.Abort, KeyboardInterrupt):
        click.echo("Interrupted.", err=True)
        return INTERRUPTED


def run() -> NoReturn:
    """The entry point of the process."""
    # A polite kill cleans up as Ctrl-C does.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    # The engine has its own threads, and idle BLAS threads spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # JAX would reserve 75 % of a GPU's memory, and leave too little for a worker or another run.
    os.environ.setdefault("XLA_PYTHON_CLIENT_PREALLOCATE", "false")
    # Imports make many objects and no garbage.
    gc.set_threshold(100_000)
    for stream in (sys.stdout, sys.stderr):
        # A summary holds ≥ and ±, which not every terminal's encoding has.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    status = main()
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError):
            stream.flush()
    # All files are closed. Python's own exit would wait for blocks that are no longer wanted.
    os._exit(status)
