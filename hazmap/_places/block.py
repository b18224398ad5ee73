"""The places that a task computes at once."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

_Floats: TypeAlias = NDArray[np.float64]
# One number, one for each place in the places' order, or a picklable function of longitude and
# latitude that several threads may call. NaN means that the place has none.
SiteProperty: TypeAlias = float | NDArray[Any] | Callable[[_Floats, _Floats], NDArray[Any]]


@dataclass(frozen=True, eq=False)
class SiteBlock:
    """Points in degrees with their own properties, one entry a point.

    Attributes:
        vs30: in m/s; None if the job asked for none.
    """

    longitude: _Floats
    latitude: _Floats
    vs30: _Floats | None = None

    def __len__(self) -> int:
        return len(self.longitude)

    def __getitem__(self, rows: Any) -> "SiteBlock":
        held = {name: each[rows] for name, each in vars(self).items() if each is not None}
        return SiteBlock(**held)
