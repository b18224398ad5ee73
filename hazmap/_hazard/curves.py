"""The levels at which hazard curves are computed, and values read from them."""

from collections.abc import Sequence

import numpy as np

from hazmap._hazard.tables import LEVELS_AT_ONCE, Request, Singles
from hazmap._seismicity.sources import Floats
from hazmap.gmm import Imt

LOWEST_G, HIGHEST_G = 1e-5, 12.0


def ladder(stretches: int) -> Floats:
    """Levels in g, `LEVELS_AT_ONCE` to a stretch. They crowd where maps take their values."""
    t = np.linspace(0, 1, stretches * LEVELS_AT_ONCE)
    rise = t - 0.32 * np.expm1(-t / 0.12)
    return LOWEST_G * (HIGHEST_G / LOWEST_G) ** (rise / rise[-1])


def requests_for(imt: Imt, levels: Sequence[float] | Floats) -> list[Request]:
    """The levels in stretches, the last one filled up."""
    filled = np.pad(np.asarray(levels, float), (0, -len(levels) % LEVELS_AT_ONCE), "edge")
    return [Request(imt, tuple(row)) for row in filled.reshape(-1, LEVELS_AT_ONCE).tolist()]


def never_rising(rates: Singles) -> Singles:
    """Curves of shape (points, ascending levels), without the ripple of interpolation."""
    return np.minimum.accumulate(np.maximum(rates, 0), axis=-1)


def level_at(rates: Singles, levels: Floats, rate: float) -> Singles:
    """The level in g that each curve, (points, levels), exceeds at this yearly rate.

    It is 0 where even the lowest level is rarer. Past the highest, the curve runs on straight.
    ln rate is a monotone cubic in ln level.
    """
    last = len(levels) - 1
    is_rarer = rates < rate
    upper = is_rarer.argmax(axis=1)
    is_beyond = (upper == 0) & ~is_rarer[:, 0]
    upper = np.where(is_beyond, last, np.maximum(upper, 1))
    around = np.clip(upper + np.arange(-2, 2)[:, None], 0, last)
    values = rates.ravel()[around + len(levels) * np.arange(len(rates))]
    x = np.log(levels).astype(np.float32)[around]
    y = np.log(np.maximum(values, np.float32(1e-6 * rate)) / np.float32(rate))
    steps = np.diff(x, axis=0)
    slopes = np.diff(y, axis=0) / np.maximum(steps, 1e-9)
    slope = np.minimum(slopes[1], -1e-9)
    before = np.where(steps[0] > 0, slopes[0], slope)
    # A curve that ends, as truncation makes it, gives no slope there: it goes on bending as before.
    after = np.where((steps[2] > 0) & (values[3] > 0), slopes[2], 2 * slope - before)
    start, end = (
        np.clip((other * steps[1] + slope * step) / (steps[1] + step) / slope, 0, 2.9)
        for other, step in ((before, steps[0]), (after, np.where(steps[2] > 0, steps[2], steps[1])))
    )
    straight = -y[1] / (slope * steps[1])
    t = wanted = np.clip(straight, 0, 1)
    square, cube = 3 - 2 * start - end, start + end - 2
    for _ in range(3):
        miss = ((cube * t + square) * t + start) * t - wanted
        t = np.clip(t - miss / np.maximum((3 * cube * t + 2 * square) * t + start, 0.2), 0, 1)
    t = np.where(values[2] > 0, t, 1 - rate / np.maximum(values[1], np.float32(rate)))
    t = np.where(is_beyond, np.minimum(straight, 50), t)
    return np.where(is_rarer[:, 0], 0, np.exp(x[1] + t * steps[1])).astype(np.float32)
