"""A source model: where ruptures happen, how often, and what they look like."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]


class NodalPlane(NamedTuple):
    """Angles in degrees. With no strike, every strike is as likely."""

    weight: float
    strike: float | None
    dip: float
    rake: float


class Depth(NamedTuple):
    weight: float
    km: float


@dataclass(frozen=True)
class Ruptures:
    """What a source's earthquakes look like.

    Attributes:
        region: 'active', 'stable', 'interface' or 'slab', or a source model's own words.
        depths: of the hypocentres.
        upper_depth, lower_depth: the seismogenic layer, in km.
        aspect_ratio: length over width, until a rupture fills the layer.
        scaling: the name of the relation between magnitude and area.
    """

    region: str
    planes: tuple[NodalPlane, ...]
    depths: tuple[Depth, ...]
    upper_depth: float
    lower_depth: float
    aspect_ratio: float
    scaling: str

    @property
    def has_strike(self) -> bool:
        return any(plane.strike is not None for plane in self.planes)


@dataclass(frozen=True, eq=False)
class AreaSource:
    """Epicentres spread evenly over a polygon.

    Attributes:
        rings: arrays of (longitude, latitude), joined by great circles, the first point not
            repeated. Outlines run anticlockwise and holes clockwise.
        magnitudes, rates: the centres of the bins, and the whole polygon's yearly rate in each.
    """

    name: str
    rings: tuple[Floats, ...]
    magnitudes: Floats
    rates: Floats
    ruptures: Ruptures


@dataclass(frozen=True, eq=False)
class PointSources:
    """Epicentres at points that share their kind of rupture.

    Attributes:
        rates: yearly, of shape (points, magnitudes).
        widths: if given, each point's rate is spread by the kernel (1 + r²/h²)⁻²/(πh²), with
            this h in km.
    """

    longitude: Floats
    latitude: Floats
    magnitudes: Floats
    rates: Floats
    ruptures: Ruptures
    widths: Floats | None = None


SeismicSource: TypeAlias = AreaSource | PointSources


def on_common_magnitudes(sources: Sequence[AreaSource]) -> tuple[Floats, Floats]:
    """Every magnitude that any of the sources has, and their rates: (sources, magnitudes)."""
    rounded = [np.round(source.magnitudes, 6) for source in sources]
    magnitudes = np.unique(np.concatenate(rounded))
    rates = np.zeros((len(sources), len(magnitudes)))
    for row, own, source in zip(rates, rounded, sources, strict=True):
        np.add.at(row, np.searchsorted(magnitudes, own), source.rates)
    return magnitudes, rates
