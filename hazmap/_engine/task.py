"""What the engine asks of a job."""

from collections.abc import Mapping
from typing import Any, Protocol

from numpy.typing import NDArray

from hazmap._columns import Column
from hazmap._places.block import SiteBlock


class Task(Protocol):
    """A job's work on one block of points.

    Several threads call it at once, each under its own `jax.default_device`, and Dask pickles
    it. So it holds NumPy arrays and settings, changes nothing and says nothing.
    """

    @property
    def columns(self) -> tuple[Column, ...]:
        """The columns that it computes, the headline value first."""

    def __call__(self, sites: SiteBlock, budget: int) -> Mapping[str, NDArray[Any]]:
        """One value a point for each column, NaN where there is none.

        The points follow a Hilbert curve, so any run of them is a compact tile. One batch on the
        device should need about `budget` bytes; the engine halves it when memory runs out.
        """
