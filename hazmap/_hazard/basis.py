"""Many magnitude laws as combinations of a few."""

import numpy as np

from hazmap._seismicity.sources import Floats

# Exceedance rises with magnitude over about this many units, so finer detail in a law is not felt.
_RISE = 0.25
_PROBE_STEP = 0.25


def few_laws(rates: Floats, magnitudes: Floats, tolerance: float) -> tuple[Floats, Floats]:
    """Amounts (sources, laws) and laws (laws, magnitudes) whose product acts as `rates` does.

    A law is judged by its smoothed rate above each of many magnitudes. `tolerance` is the
    root-mean-square error allowed in those, relative to their size.
    """
    probes = np.arange(magnitudes.min() - 1, magnitudes.max() + 0.3, _PROBE_STEP)
    felt = rates @ (1 / (1 + np.exp((probes - magnitudes[:, None]) / _RISE)))
    # A strong source must not outvote a weak one, nor small magnitudes the large.
    sizes = np.ones((len(rates), 1))
    for _ in range(3):
        scaled = felt / np.maximum((felt / sizes).mean(axis=0), 1e-300)
        sizes = np.maximum(np.linalg.norm(scaled, axis=1, keepdims=True), 1e-300)
    shapes = scaled / sizes
    variances, directions = np.linalg.eigh(shapes.T @ shapes)
    negligible = np.count_nonzero(np.cumsum(variances) < tolerance**2 * variances.sum())
    amounts = shapes @ directions[:, min(negligible, len(probes) - 1) :]
    if amounts.shape[1] >= len(magnitudes):
        return rates, np.eye(len(magnitudes))
    laws = np.linalg.solve(amounts.T @ amounts, amounts.T @ (rates / sizes))
    return amounts * sizes, laws
