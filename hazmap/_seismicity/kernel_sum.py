"""The density that spread epicentres give at any points."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

from hazmap._seismicity.sources import Floats
from hazmap._sphere import EARTH_RADIUS_KM

_NODES = chebyshev.chebpts1(7)
_FROM_NODES = np.linalg.inv(chebyshev.chebvander(_NODES, len(_NODES) - 1))
# From this many radii of a patch, a kernel is a polynomial on it to within 1 part in 10,000.
_SMOOTH_RADII = 3.5
_WIDEST_PATCH, _FEW_POINTS, _PAIRS_AT_ONCE = 0.2, 256, 2**17


@dataclass(frozen=True, eq=False)
class KernelSum:
    """Each epicentre spreads its row of `amounts` by (1 + r²/h²)⁻²/(πh²), with r as a chord.

    Attributes:
        vectors, widths: unit vectors, and h in km.
    """

    vectors: Floats
    widths: Floats
    amounts: Floats

    def __call__(self, points: Floats) -> Floats:
        """The amounts in a km² at these unit vectors, (points, amounts)."""
        total = np.zeros((len(points), self.amounts.shape[1]))
        waiting = [(np.arange(len(points)), np.arange(len(self.vectors)))]
        while waiting:
            rows, events = waiting.pop()
            patch = points[rows]
            if len(rows) <= _FEW_POINTS or not len(events):
                total[rows] += self._direct(patch, events)
                continue
            low, high = patch.min(axis=0), patch.max(axis=0)
            if np.linalg.norm(high - low) < 2 * _WIDEST_PATCH:
                centre = (low + high) / np.linalg.norm(low + high)
                radius = max(float(np.linalg.norm(patch - centre, axis=1).max()), 1e-9)
                scale = np.hypot(
                    np.linalg.norm(self.vectors[events] - centre, axis=1),
                    self.widths[events] / EARTH_RADIUS_KM,
                )
                if (is_smooth := scale > _SMOOTH_RADII * radius).any():
                    total[rows] += self._interpolated(patch, events[is_smooth], centre, radius)
                    events = events[~is_smooth]
            order = np.argsort(patch[:, np.argmax(high - low)])
            waiting += [(half, events) for half in np.array_split(rows[order], 2)]
        return total

    def _direct(self, points: Floats, events: NDArray[np.intp]) -> Floats:
        total = np.zeros((len(points), self.amounts.shape[1]))
        step, scale = _PAIRS_AT_ONCE // max(len(points), 1), 2 * EARTH_RADIUS_KM**2
        for first in range(0, len(events), step):
            rows = events[first : first + step]
            squares = self.widths[rows] ** 2
            u = (points * -scale) @ self.vectors[rows].T + (scale + squares)
            total += (squares / np.pi / (u * u)) @ self.amounts[rows]
        return total

    def _interpolated(
        self, points: Floats, events: NDArray[np.intp], centre: Floats, radius: float
    ) -> Floats:
        """From a few nodes on the plane that touches the Earth at `centre`."""
        axes = np.linalg.svd(centre[None])[2][1:]
        flat = radius * np.stack(np.meshgrid(_NODES, _NODES, indexing="ij"), axis=-1).reshape(-1, 2)
        nodes = flat @ axes + np.sqrt(1 - (flat**2).sum(axis=1, keepdims=True)) * centre
        x, y = chebyshev.chebvander(axes @ points.T / radius, len(_NODES) - 1) @ _FROM_NODES
        weights = (x[:, :, None] * y[:, None]).reshape(len(points), -1)
        return np.maximum(weights @ self._direct(nodes, events), 0)
