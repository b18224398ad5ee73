"""The mainshocks and the parts of the catalog, as the estimators need them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hazmap._catalog.completeness import Part
from hazmap._catalog.dates import years_between
from hazmap._catalog.prepare import Events
from hazmap._catalog.rounding import rounding_step, unrounded_threshold
from hazmap._messages import HazmapError
from hazmap._mmax.model import MmaxModel

Floats = NDArray[np.float64]

# Magnitudes are kept as multiples of this, so that their sums are exact in any order.
_GRAIN = 2.0**-26
HISTORICAL, UNCOUNTED = -1, -2


class PartTable(NamedTuple):
    """One row for the complete parts that share a threshold and an error; the latest comes last.

    `thresholds` are those of the formulas: half a rounding step under the stated ones.
    """

    thresholds: Floats
    spans: Floats
    delta: Floats
    sigma: Floats


class OldParts(NamedTuple):
    """The historical parts. Times are years before the end of the catalog."""

    start: Floats
    end: Floats
    delta: Floats
    sigma: Floats


@dataclass(frozen=True, eq=False)
class Mainshocks:
    """Every selected mainshock, the largest first.

    Attributes:
        part: its row in `parts`, or HISTORICAL, or UNCOUNTED.
        old_part: its row in `old_parts`, if it is historical.
        age: years before the end of the catalog.
        sd: the standard error of its magnitude; 0 if unknown.
        min_mag: the lowest stated threshold.
        step: the rounding step.
        span: the years from the first part to the end, gaps included.
    """

    longitude: Floats
    latitude: Floats
    magnitude: Floats
    part: NDArray[np.int64]
    old_part: NDArray[np.int64]
    age: Floats
    sd: Floats
    parts: PartTable
    old_parts: OldParts
    min_mag: float
    step: float
    span: float

    @classmethod
    def of(cls, events: Events, model: MmaxModel) -> "Mainshocks":
        rows = np.flatnonzero(events.mainshock)
        rows = rows[np.argsort(-events.catalog.magnitude[rows], kind="stable")]
        catalog, stated = events.catalog[rows], events.completeness.parts
        counted = catalog.magnitude[events.weight[rows] > 0]
        step = rounding_step(counted) if model.bin is None else model.bin
        errors = np.array([_error_of(part, model) for part in stated])
        keys = {
            index: (unrounded_threshold(part.min_mag, step, counted), *errors[index])
            for index, part in enumerate(stated)
            if part.kind == "complete"
        }
        table = list(dict.fromkeys(reversed(keys.values())))[::-1]
        old = [index for index in range(len(stated)) if index not in keys]
        # The last entry of each is the one that an event in no part picks.
        part = np.array([*(HISTORICAL for _ in stated), UNCOUNTED])
        part[list(keys)] = [table.index(key) for key in keys.values()]
        old_part = np.zeros(len(stated) + 1, np.int64)
        old_part[old] = range(len(old))
        spans = np.bincount(part[list(keys)], [stated[index].years for index in keys])
        thresholds, delta, sigma = np.array(table).T
        stated_sd = np.append(errors[:, 1] + errors[:, 0] / 3**0.5, _option_sd(model))
        own = events.part[rows]
        ages = np.array([years_between(np.array([p.since, p.until]), events.until) for p in stated])
        return cls(
            catalog.longitude,
            catalog.latitude,
            np.round(catalog.magnitude / _GRAIN) * _GRAIN,
            part[own],
            old_part[own],
            np.asarray(years_between(catalog.time, events.until)),
            np.where(
                _states_error(stated, model)[own], stated_sd[own], _own_sd(catalog.magnitude_sd)
            ),
            PartTable(thresholds, spans.astype(np.float64), delta, sigma),
            OldParts(*ages[old].T, *errors[old].T),
            events.completeness.lowest,
            step,
            events.span,
        )

    def __len__(self) -> int:
        return len(self.magnitude)

    @property
    def has_errors(self) -> bool:
        """Whether a complete part has an error."""
        return bool(self.parts.delta.any() or self.parts.sigma.any())


def _error_of(part: Part, model: MmaxModel) -> tuple[float, float]:
    """δ and σ: the part's own, else the options'."""
    if part.error and part.sigma:
        raise HazmapError(
            f"The completeness part {part} has both an error and a sigma, which are two models of "
            "the same error. Leave one of them empty."
        )
    if part.error is None and part.sigma is None:
        return model.mag_error or 0.0, model.mag_sigma or 0.0
    return part.error or 0.0, part.sigma or 0.0


def _option_sd(model: MmaxModel) -> float:
    return model.mag_sigma or (model.mag_error or 0.0) / 3**0.5


def _states_error(parts: tuple[Part, ...], model: MmaxModel) -> NDArray[np.bool_]:
    """For each part, and then for no part, whether the user has said what the error is."""
    by_option = model.mag_error is not None or model.mag_sigma is not None
    return (
        np.array([*(p.error is not None or p.sigma is not None for p in parts), False]) | by_option
    )


def _own_sd(given: Floats) -> Floats:
    return np.where(given > 0, given, 0.0)
