"""The catalog that every reader returns."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from hazmap._io.source import Source
from hazmap._messages import counted

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = (
    *("time", "longitude", "latitude", "depth"),
    *("magnitude", "magnitude_sd", "type", "magnitude_type"),
)


@dataclass(frozen=True, eq=False, repr=False)
class Catalog:
    """Events that have a time, a place and a magnitude. `read_catalog` makes one.

    Attributes:
        time: UTC, as `datetime64[us]`, which holds historical dates.
        longitude, latitude: degrees; longitude runs from −180 to 180.
        depth: km, positive downward; NaN where unknown.
        magnitude, magnitude_sd: the standard error is NaN where unknown.
        type: 'earthquake', 'quarry blast' and so on, in lower case; '' where unknown.
        sources: the name and checksum of each input.
        notes, warnings: what was said while reading.
        magnitude_type: as the input gives it, such as 'mww' or 'ML'; '' where unknown.
    """

    time: NDArray[np.datetime64]
    longitude: NDArray[np.float64]
    latitude: NDArray[np.float64]
    depth: NDArray[np.float64]
    magnitude: NDArray[np.float64]
    magnitude_sd: NDArray[np.float64]
    type: NDArray[np.object_]
    sources: tuple[Source, ...] = ()
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    magnitude_type: NDArray[np.object_] = field(default_factory=lambda: np.empty(0, object))

    def __post_init__(self) -> None:
        if len(self.magnitude_type) != len(self.time):
            object.__setattr__(self, "magnitude_type", np.full(len(self.time), "", object))

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Version 0.1 pickled no magnitude types.
        self.__dict__.update({"magnitude_type": np.full(len(state["time"]), "", object)} | state)

    def __len__(self) -> int:
        return len(self.time)

    def __getitem__(self, rows: NDArray[Any] | slice) -> "Catalog":
        """The events picked by a mask, an array of indices or a slice."""
        return replace(self, **{name: getattr(self, name)[rows] for name in COLUMNS})

    def __repr__(self) -> str:
        if not len(self):
            return "<Catalog of 0 events>"
        first, last = (np.datetime_as_string(t, "D") for t in (self.time.min(), self.time.max()))
        return (
            f"<Catalog of {counted(len(self), 'event')}, {first} to {last}, "
            f"M {self.magnitude.min():.2f} to {self.magnitude.max():.2f}>"
        )

    def to_dataframe(self) -> "pd.DataFrame":
        """One row an event."""
        import pandas as pd

        return pd.DataFrame({name: getattr(self, name) for name in COLUMNS})
