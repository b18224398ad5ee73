"""Truncated Gutenberg-Richter laws in the bins of the hazard integral."""

import math

import numpy as np

from hazmap._seismicity.sources import Floats

BIN = 0.1


def bin_edges(lowest: float, highest: float) -> Floats:
    return lowest + BIN * np.arange(max(math.ceil((highest - lowest) / BIN - 1e-6), 1) + 1)


def centres(edges: Floats) -> Floats:
    return (edges[:-1] + edges[1:]) / 2


def shares_in_bins(b: float, start: float, bounds: Floats, edges: Floats) -> Floats:
    """For each bound, the rate in each bin over the rate above `start`: (bounds, bins)."""
    # A bound at or under the threshold cannot hold the events that were counted.
    bounds = np.maximum(bounds, start + BIN / 2)[:, None]
    above = 10 ** (-b * (np.minimum(edges, bounds) - start))
    return -np.diff(above) / (1 - 10 ** (-b * (bounds - start)))
