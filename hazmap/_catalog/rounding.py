"""Rounded magnitudes: their step, and comparing them with a threshold."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

# Well above the error of a magnitude stored in single precision, well below any rounding step.
TOLERANCE = 1e-5

# Each unusual step, with the usual one that would hit its multiples by chance.
_UNUSUAL_STEPS = ((1.0, 0.5), (0.5, 0.1), (0.25, 0.05), (0.2, 0.1))
_NEARLY_ALL = 0.9


def reaches(magnitudes: ArrayLike, threshold: ArrayLike) -> NDArray[np.bool_]:
    """Whether magnitudes pass a threshold; 4.9999999 passes 5."""
    return np.asarray(magnitudes) >= np.asarray(threshold) - TOLERANCE


def lower_edge(threshold: float, step: float, offset: float = 0.0) -> float:
    """The unrounded magnitude that a threshold stands for: with a step of 0.1, 4.45 for 4.5.

    A threshold between two steps lets in the same events as the next one up, so 4.45 stays 4.45.
    The steps are counted from `offset`.
    """
    if not step:
        return threshold
    return offset + step * (math.ceil((threshold - offset - TOLERANCE) / step) - 0.5)


def unrounded_threshold(stated: float, step: float, magnitudes: NDArray[np.float64]) -> float:
    """The least magnitude that, rounded as these are, reaches the stated threshold."""
    if not step:
        return stated
    offset = _commonest_offset(magnitudes, step)
    on_steps = _on_steps(magnitudes, step, offset).mean() >= _NEARLY_ALL
    return round(lower_edge(stated, step, offset) if on_steps else stated - step / 2, 9)


def rounding_step(magnitudes: ArrayLike) -> float:
    """The step to which most magnitudes are rounded; 0 if it is finer than 0.01.

    Catalogs mix roundings, so the usual steps, 0.1 and 0.01, need only a majority beyond the one
    value in ten that lands on them by chance. Any other needs nine values in ten, and enough
    values that it is no accident. So do steps that miss the round numbers, as in 4.05, 4.15, 4.25.
    """
    values = np.asarray(magnitudes, dtype=np.float64).ravel()
    values = values[np.isfinite(values)]
    if not values.size:
        return 0.0

    def share(step: float) -> float:
        return float(_on_steps(values, step).mean())

    def no_accident(step: float, finer: float, count: int) -> bool:
        # Magnitudes crowd at the threshold, which is itself a round number: hence the 1.3.
        return min(1.3 * finer / step, 1) ** count < 1e-4

    def nearly_all(step: float, finer: float) -> bool:
        varied = np.ptp(values) > 1.5 * step
        return bool(varied and no_accident(step, finer, values.size) and share(step) >= _NEARLY_ALL)

    def nearly_all_shifted(step: float, finer: float) -> bool:
        held = values[_on_steps(values, step, _commonest_offset(values, step))]
        varied = np.unique(held.round(3)).size > 2
        enough = held.size >= _NEARLY_ALL * values.size
        return varied and enough and no_accident(step, finer, values.size - 1)

    for step, finer in _UNUSUAL_STEPS:
        if nearly_all(step, finer) or nearly_all_shifted(step, finer):
            return step
    # A linear conversion from another scale stretches its step: 0.1 in mb is 0.085 in Mw.
    gap = _commonest(np.diff(np.unique(values.round(5))).round(5)) if np.ptp(values) > 0.02 else 0
    for step in sorted({0.1, gap if gap > 0.05 else 0.1}, reverse=True):
        if nearly_all_shifted(step, 0.1 if step > 0.1 else 0.01):
            return step
    if nearly_all(0.05, 0.01) and share(0.1) < 0.75:
        return 0.05
    return next((step for step in (0.1, 0.01) if share(step) > 0.55), 0.0)


def _on_steps(values: NDArray[np.float64], step: float, offset: float = 0.0) -> NDArray[np.bool_]:
    return np.abs(values - offset - step * np.round((values - offset) / step)) <= TOLERANCE


def _commonest_offset(values: NDArray[np.float64], step: float) -> float:
    return _commonest(((values + TOLERANCE / 4) % step).round(5)) if values.size else 0.0


def _commonest(values: NDArray[np.float64]) -> float:
    distinct, counts = np.unique(values, return_counts=True)
    return float(distinct[counts.argmax()])
