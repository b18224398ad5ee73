"""The options of a run."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from hazmap._options import Settings, number, option, optional


@dataclass(frozen=True)
class Running(Settings):
    """Where and how a job runs. None of it changes a value.

    Attributes:
        scheduler: the address of a Dask scheduler, or a Dask client.
        checkpoint: a folder that keeps finished blocks, for `resume`.
        progress: draw a progress bar on a terminal.
    """

    device: str = option("auto", "DEVICE", "auto, cpu or gpu.")
    scheduler: Any = option(None, "ADDRESS", "Run on the Dask cluster at this address.")
    checkpoint: str | Path | None = option(None)
    resume: bool = option(False, help="Go on with a run that was interrupted.")
    progress: bool = option(False)
    worker_wait: float | None = option(
        None, "SECONDS", "Give up when the Dask cluster has had no worker for this long.",
        optional(number(0, hint="It is in seconds.")), usual="600 at the start, then 120",
    )  # fmt: skip

    def without_checkpoint(self) -> "Running":
        """For a job's second task: the folder holds the first one's blocks."""
        return replace(self, checkpoint=None, resume=False)


@dataclass(frozen=True)
class Smoothing(Settings):
    smooth: float | None = option(
        None, "KM", "Smooth a grid with a Gaussian kernel of this width.", optional(number(0, 1000))
    )
