"""`hazmap check-device`."""

import click

from hazmap._cli import options


@click.command(epilog="Try: hazmap check-device --device gpu")
@options.device
@options.option(
    "--cells",
    "N",
    "About how many cells the maps have.  [default: 250000]",
    type=click.IntRange(100, 10_000_000),
    default=250_000,
)
def command(device: str | None, cells: int) -> None:
    """Check a GPU against the CPU, and time both.

    Both map a simulated catalog. The exit status is 1 if their values differ.
    """
    from hazmap._engine.devices import GPU_REMEDY, choose_devices, describe, gpus
    from hazmap._jobs.check_device import TOLERANCE, trials

    chosen = choose_devices(device or "auto")
    has_gpu = chosen == gpus()
    click.echo(f"Mapping a simulated catalog on {describe(choose_devices('cpu'))}", nl=False)
    click.echo(f" and on {describe(chosen)}." if has_gpu else ".")
    agree = True
    for trial in trials(cells, has_gpu):
        line = f"{trial.job:8}{trial.cells:>11,} cells   CPU {trial.cpu_seconds:6.2f} s"
        if trial.gpu_seconds is not None:
            line += f"   GPU {trial.gpu_seconds:6.2f} s   {trial.differing:,} cells differ"
        agree = agree and not trial.differing
        click.echo(line)
    if not has_gpu:
        click.echo(f"No GPU was checked. {GPU_REMEDY}")
    elif agree:
        click.echo(f"The GPU agrees with the CPU within {TOLERANCE:g} in lg g and in magnitude.")
    else:
        raise click.ClickException(
            f"The GPU differs from the CPU by more than {TOLERANCE:g}. Use --device cpu, and "
            "report this with the output of 'hazmap info'."
        )
