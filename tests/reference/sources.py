"""The smoothed source model of docs/hazard.md, event by event in float64."""

import numpy as np
from scipy.optimize import minimize_scalar

from tests.reference.pga import haversine


def slope(magnitudes, starts, years):
    """b by the joint Poisson likelihood of the parts, with the prior 1 ± 0.2."""
    top = magnitudes.max() + 0.5

    def cost(b):
        expected = years @ (10 ** (-b * starts) - 10 ** (-b * top))
        return -np.log(b * 10 ** (-b * magnitudes) / expected).sum() + ((b - 1) / 0.2) ** 2 / 2

    return minimize_scalar(cost, bounds=(0.3, 2), options={"xatol": 1e-8}).x


def prior_of(event, km, known):
    """The ends of the uniform prior of M_max. `km` is the distance to each known event."""
    largest = known.magnitude[km <= 150].max()
    floor = max(7.5, min(known.magnitude[km <= 500].max() + 0.7, 8))
    if event.on_interface and (known.on_interface & (known.magnitude >= 6))[km <= 150].any():
        floor = 9.5
    return max(largest, 6), max(largest + 0.7, floor)


def smoothed(known, thresholds, years, edges):
    """Each layer's b, and for each of its events the kernel's width and the rates in the bins.

    `known` is a table of mainshocks, with the columns `counts` and `on_interface`.
    """
    lowest, middles = min(thresholds), (edges[1:] + edges[:-1]) / 2
    counted = known.magnitude[known.counts]
    cuts = [cut for cut in (lowest, lowest + 1, lowest + 2) if (counted >= cut).sum() >= 50]
    weights = np.array([np.clip(middles - cut + 0.5, cut == lowest, 1) for cut in cuts])
    slopes, widths, rates = [], [], []
    for cut, weight in zip(cuts, weights / weights.sum(axis=0), strict=True):
        is_own, starts = known.counts & (known.magnitude >= cut), np.maximum(thresholds, cut)
        b = slope(known.magnitude[is_own].to_numpy(), starts, years)
        slopes.append(b)
        worth = 1 / (years @ 10 ** (-b * (starts - cut)))
        for event in known[is_own].itertuples():
            km = haversine(event.longitude, event.latitude, known.longitude, known.latitude)
            widths.append(np.clip(0.6 * np.sort(km[is_own])[6], 15, 600))
            bounds = np.linspace(*prior_of(event, km, known), 401)[1::2, None]
            unseen = 10 ** (-b * (np.maximum(bounds, starts) - cut)) @ years
            posterior = np.exp((km[is_own] <= 150).sum() * worth * unseen)
            above = 10 ** (-b * (np.minimum(edges, bounds) - cut))
            laws = -np.diff(above) / (1 - 10 ** (-b * (bounds - cut)))
            rates.append(worth * weight * (posterior @ laws) / posterior.sum())
    return slopes, np.array(widths), np.array(rates)
