"""Points with their own columns."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from hazmap._checks import listed, number
from hazmap._io.source import Source
from hazmap._messages import HazmapError, counted
from hazmap._places.identity import digest, names_of
from hazmap._sphere import wrap_longitude

if TYPE_CHECKING:
    import pandas as pd

_MOST_RECORDED = 20


@dataclass(frozen=True, eq=False, repr=False)
class Sites:
    """Points in input order, in degrees, with longitudes from −180 to 180."""

    longitude: NDArray[np.float64]
    latitude: NDArray[np.float64]
    columns: "pd.DataFrame | None" = None
    sources: tuple[Source, ...] = ()

    @classmethod
    def of_pairs(cls, given: Any) -> "Sites":
        """One (longitude, latitude) pair, or several."""
        pairs = [given] if isinstance(given, str) else listed(given)
        if len(pairs) == 2 and all(len(_items(item)) == 1 for item in pairs):
            pairs = [pairs]
        if not pairs:
            raise HazmapError("The list of sites is empty. Give a longitude and a latitude.")
        longitude, latitude = np.array([_checked(pair) for pair in pairs]).T
        return cls(within_180(longitude), latitude.copy())

    @cached_property
    def attributes(self) -> "pd.DataFrame":
        """Their own columns, if any."""
        import pandas as pd

        return pd.DataFrame(index=range(len(self))) if self.columns is None else self.columns

    @cached_property
    def names(self) -> tuple[str, ...]:
        if self.columns is None:
            return tuple(f"site {number}" for number in range(1, len(self) + 1))
        return names_of(self.columns, "site")

    @property
    def settings(self) -> dict[str, Any]:
        if self.sources:
            return {"sites": self.sources[0].name}
        if len(self) > _MOST_RECORDED:
            return {"sites": counted(len(self), "point")}
        return {"site": np.column_stack([self.longitude, self.latitude]).tolist()}

    def fingerprint(self) -> str:
        return digest(self.longitude.tobytes(), self.latitude.tobytes())

    def __len__(self) -> int:
        return len(self.longitude)

    def __repr__(self) -> str:
        return f"<{counted(len(self), 'site')}>"


def within_180(longitude: NDArray[np.float64]) -> NDArray[np.float64]:
    """Longitudes from −180 to 180, such that 241.76 is exactly −118.24."""
    return np.where(np.abs(longitude) <= 180, longitude, wrap_longitude(longitude).round(10))


def _items(pair: Any) -> Sequence[Any]:
    return pair.replace(",", " ").split() if isinstance(pair, str) else listed(pair)


def _checked(pair: Any) -> tuple[float, float]:
    items = _items(pair)
    if len(items) != 2:
        raise HazmapError(f"--site needs a longitude and a latitude, not {str(pair)[:60]}.")
    hint = "The order is LON LAT, in degrees."
    return (
        number("--site: the longitude", items[0], -360, 360, hint=hint),
        number("--site: the latitude", items[1], -90, 90, hint=hint),
    )
