"""Rounded magnitudes: their step, and comparing them with a threshold."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

# Well above the error of a magnitude stored in single precision, well below any rounding step.
TOLERANCE = 1e-5

# Each unusual step, with the usual one that would hit its multiples by chance.
_UNUSUAL_STEPS = ((1.0, 0.5), (0.5, 0.1), (0.25, 0.05), (0.2, 0.1))


def reaches(magnitudes: ArrayLike, threshold: ArrayLike) -> NDArray[np.bool_]:
    """Whether magnitudes pass a threshold; 4.9999999 passes 5."""
    return np.asarray(magnitudes) >= np.asarray(threshold) - TOLERANCE


def lower_edge(threshold: float, step: float) -> float:
    """The unrounded magnitude that a threshold stands for: with a step of 0.1, 4.45 for 4.5.

    A threshold between two steps lets in the same events as the next one up, so 4.45 stays 4.45.
    """
    return step * (math.ceil((threshold - TOLERANCE) / step) - 0.5) if step else threshold


def rounding_step(magnitudes: ArrayLike) -> float:
    """The step to which most magnitudes are rounded; 0 if it is finer than 0.01.

    Catalogs mix roundings, so the usual steps, 0.1 and 0.01, need only a majority beyond the one
    value in ten that lands on them by chance. The steps 1, 0.5, 0.25, 0.2 and 0.05 need nine
    values in ten, and enough values that it is no accident.
    """
    values = np.asarray(magnitudes, dtype=np.float64).ravel()
    values = values[np.isfinite(values)]
    if not values.size:
        return 0.0

    def share(step: float) -> float:
        return float(np.mean(np.abs(values - step * np.round(values / step)) <= TOLERANCE))

    def nearly_all(step: float, finer: float) -> bool:
        varied = np.ptp(values) > 1.5 * step
        # Magnitudes crowd at the threshold, which is itself a round number: hence the 1.3.
        no_accident = (1.3 * finer / step) ** values.size < 1e-4
        return bool(varied and no_accident and share(step) >= 0.9)

    for step, finer in _UNUSUAL_STEPS:
        if nearly_all(step, finer):
            return step
    if nearly_all(0.05, 0.01) and share(0.1) < 0.75:
        return 0.05
    return next((step for step in (0.1, 0.01) if share(step) > 0.55), 0.0)
