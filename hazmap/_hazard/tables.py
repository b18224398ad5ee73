"""How often ruptures around one epicentre exceed each level, by ring and bearing."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from numpy.typing import NDArray

from hazmap._compiling import quick_jit
from hazmap._hazard.polar import PolarGrid
from hazmap._hazard.ruptures import farthest_corner, scenario
from hazmap._hazard.shaking import Shaking
from hazmap._places.tiles import power_of_two
from hazmap._seismicity.sources import Floats, NodalPlane, Ruptures
from hazmap.gmm import Imt

Singles = NDArray[np.float32]

# Every kernel is compiled for this many levels at a time.
LEVELS_AT_ONCE = 32
# It keeps the sums positive, so that they can be interpolated like rates.
EPSILON_OFFSET = 30.0
_ROWS, _PLACES = 32, 256
# A rupture is followed this far from its epicentre, which only one over 1,000 km long exceeds.
FARTHEST_CORNER_KM = 500


class Request(NamedTuple):
    """One curve, or a stretch of one: `LEVELS_AT_ONCE` levels in g of one measure.

    With a `factor`, each rupture's rate of exceedance is multiplied by its magnitude, its rupture
    distance or its ε plus `EPSILON_OFFSET`. Divided by the plain curve, that gives their mean.
    """

    imt: Imt
    levels: tuple[float, ...]
    factor: Literal["magnitude", "distance", "epsilon"] | None = None


class ExceedanceTable(NamedTuple):
    """Yearly rates of exceedance, of shape (rings × bearings, laws, levels).

    With no strike they are averaged over the bearings.
    """

    grid: PolarGrid
    strike: float | None
    rates: Singles


@dataclass(frozen=True, eq=False)
class Earthquakes:
    """One kind of rupture, and magnitude laws of shape (laws, magnitudes) for it."""

    ruptures: Ruptures
    magnitudes: Floats
    laws: Floats

    def extent(self, shaking: Shaking) -> float:
        """The epicentral distance beyond which no rupture is within reach, rounded up to 25 km."""
        corner = farthest_corner(self.ruptures, float(self.magnitudes.max()))
        corner = min(corner, FARTHEST_CORNER_KM)
        return 25 * math.ceil((shaking.reaches[self.ruptures.region] + corner + 10) / 25)

    def tables(
        self, shaking: Shaking, request: Request, vs30: float, fineness: int = 1
    ) -> list[ExceedanceTable]:
        """A table for each nodal plane, with the plane's weight in it."""
        extent = self.extent(shaking)
        by_mechanism: dict[tuple[float, float], Singles] = {}
        tables = []
        for plane in self.ruptures.planes:
            grid = PolarGrid.around(plane, extent, fineness)
            mechanism = plane.dip, plane.rake
            if mechanism not in by_mechanism:
                by_mechanism[mechanism] = self._rates(shaking, request, vs30, plane, grid)
            rates = by_mechanism[mechanism]
            if plane.strike is None:
                by_ring = rates.reshape(len(grid.radii), len(grid.bearings), -1)
                rates = grid.bearing_weights.astype(np.float32) @ by_ring
            shape = -1, len(self.laws), LEVELS_AT_ONCE
            tables.append(ExceedanceTable(grid, plane.strike, plane.weight * rates.reshape(shape)))
        return tables

    def _rates(
        self, shaking: Shaking, request: Request, vs30: float, plane: NodalPlane, grid: PolarGrid
    ) -> Singles:
        terms = list(self._terms(shaking, request, vs30, plane, grid))
        places = len(grid.radii) * len(grid.bearings)
        motion = np.concatenate([term.reshape(3, -1, places) for term in terms], axis=1)
        laws = np.tile(self.laws, len(terms))
        return _weighted_exceedance(motion, laws, request, shaking.truncation)

    def _terms(
        self, shaking: Shaking, request: Request, vs30: float, plane: NodalPlane, grid: PolarGrid
    ) -> Iterator[Singles]:
        """The mean, the scatter and the weight by magnitude, ring and bearing.

        There is one term for each depth and ground-motion model.
        """
        region = self.ruptures.region
        along = grid.radii[:, None] * np.cos(grid.bearings)
        across = grid.radii[:, None] * np.sin(grid.bearings)
        magnitude = self.magnitudes[:, None, None]
        for depth in self.ruptures.depths:
            seen = scenario(self.ruptures, plane, depth.km, magnitude, along, across, vs30)
            # The ring that the edge of the reach crosses counts in part.
            ring_width = np.gradient(grid.radii).astype(np.float32)[:, None]
            within = np.clip(0.5 + (shaking.reaches[region] - seen.rrup) / ring_width, 0, 1)
            if request.factor in ("magnitude", "distance"):
                within = within * (seen.rrup if request.factor == "distance" else seen.magnitude)
            for model, weight in shaking.mixes[region]:
                term = np.empty((3, *within.shape), np.float32)
                term[0], term[1] = model.on_host(seen, request.imt)
                term[2] = depth.weight * weight * within
                if shaking.truncation == 0:
                    term[1] = _step_width(term[0])
                yield term


def _step_width(mean: Singles) -> Singles:
    """Without scatter, exceedance is a step. Blurred over one ring, it keeps its area."""
    return np.maximum(np.abs(np.gradient(mean, axis=1)), 1e-4)


def _weighted_exceedance(
    motion: Singles, laws: Floats, request: Request, truncation: float
) -> Singles:
    """Σ over rows of law × weight × P(Y > level), of shape (places, laws, levels)."""
    _, rows, places = motion.shape
    padding = (0, 0), (0, -places % _PLACES), (0, -rows % _ROWS)
    motion = np.pad(motion.swapaxes(1, 2), padding, constant_values=1)
    weights = np.zeros((power_of_two(len(laws)), motion.shape[2]), np.float32)
    weights[: len(laws), :rows] = laws
    ln_levels = np.log(request.levels).astype(np.float32)
    tail = np.float32(math.erfc(truncation / math.sqrt(2)) / 2)
    totals = []
    for first in range(0, places, _PLACES):
        total: Any = np.zeros((_PLACES, len(weights), LEVELS_AT_ONCE), np.float32)
        for row in range(0, rows, _ROWS):
            total = add_exceedance(
                total,
                motion[:, first : first + _PLACES, row : row + _ROWS],
                weights[:, row : row + _ROWS],
                ln_levels,
                tail,
                is_step=truncation == 0,
                by_epsilon=request.factor == "epsilon",
            )
        totals.append(total)
    return np.concatenate([np.asarray(total)[:, : len(laws)] for total in totals])[:places]


@quick_jit("is_step", "by_epsilon", optimize=True)
def add_exceedance(
    total: Array,
    motion: Array,
    laws: Array,
    ln_levels: Array,
    tail: Array,
    is_step: bool,
    by_epsilon: bool,
) -> Array:
    """`tail` is the probability that truncation cuts from each end of the normal distribution."""
    mean, scatter, weight = motion[..., None]
    epsilon = (ln_levels - mean) * (1 / scatter)
    if is_step:
        chance = 0.5 - epsilon
    else:
        chance = (jax.lax.erfc(epsilon * math.sqrt(0.5)) / 2 - tail) * (1 / (1 - 2 * tail))
    exceeding = weight * jnp.clip(chance, 0, 1)
    if by_epsilon:
        exceeding *= epsilon + EPSILON_OFFSET
    # With the rows first, XLA fuses this product on a CPU, and it runs eight times slower.
    return total + jnp.einsum("wr,prl->pwl", laws, exceeding, precision="highest")
