"""The values of Vs30 at which curves are computed, where there are too many to take each."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hazmap._seismicity.sources import Floats

# About 15 % apart, with a node at each velocity where a built-in model bends.
_NODES = (
    *(50, 60, 72, 86, 100, 115, 132, 152, 175, 200, 230, 263, 300, 350, 410, 480, 560, 650, 760),
    *(865, 1000, 1130, 1300, 1500, 1750, 2000, 2500, 3000, 4000, 5000),
)
BESIDE_A_STEP = 0.01


class SoilBracket(NamedTuple):
    """Each site's Vs30 lies `share` of the way, in its logarithm, from node `lower` to the next."""

    lower: NDArray[np.intp]
    share: NDArray[np.float32]


def soil_nodes(steps: Iterable[float], softest: float, hardest: float) -> tuple[float, ...]:
    """The nodes for models that jump at `steps`: each step has one on it and one on either side."""
    beside = [step + side * BESIDE_A_STEP for step in steps for side in (-1, 0, 1)]
    nodes = sorted({*map(float, _NODES), *beside})
    return tuple(nodes[bisect_right(nodes, softest) - 1 : bisect_left(nodes, hardest) + 1])


def bracket(vs30: Floats, nodes: tuple[float, ...]) -> SoilBracket:
    position = np.interp(np.log(vs30), np.log(nodes), np.arange(len(nodes)))
    # A Vs30 that went through single precision still counts as on its node.
    lower = (position + 1e-4).astype(np.intp)
    share = np.where(position - lower < 1e-4, 0, position - lower)
    return SoilBracket(lower, share.astype(np.float32))
