"""A source model, with what it was made from."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hazmap._catalog.prepare import Events
from hazmap._io.source import Source
from hazmap._seismicity.outlines import Outline
from hazmap._seismicity.smoothed import SmoothedModel
from hazmap._seismicity.sources import AreaSource, Floats, SeismicSource
from hazmap._seismicity.zoned import ZonedModel
from hazmap._sphere import unit_vectors


@dataclass(frozen=True, eq=False)
class SourceModel:
    """
    Attributes:
        label: what it was made from, for a picture's subtitle.
        settings, inputs: the options and files that made it, besides those of `events`.
        events: None if it was read from a file.
        smoothed, zoned: the fits that `sources` were drawn from; a catalog has one of them.
    """

    sources: tuple[SeismicSource, ...]
    label: str
    settings: dict[str, Any] = field(default_factory=dict)
    inputs: tuple[Source, ...] = ()
    events: Events | None = None
    smoothed: SmoothedModel | None = None
    zoned: ZonedModel | None = None

    @property
    def regions(self) -> list[str]:
        return list(dict.fromkeys(source.ruptures.region for source in self.sources))

    def places(self) -> Floats:
        """Unit vectors that stand for everywhere that it has earthquakes."""
        return np.concatenate([_places(source) for source in self.sources])


def _places(source: SeismicSource) -> Floats:
    if isinstance(source, AreaSource):
        return Outline.of(source.rings).samples()
    return unit_vectors(source.longitude, source.latitude)
