"""A catalog's source model with one of its uncertain parts changed: b, the rate or M_max."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hazmap._seismicity.layers import Layer, layers_of
from hazmap._seismicity.model import SourceModel
from hazmap._seismicity.smoothed import SmoothedModel
from hazmap._seismicity.sources import Floats, SeismicSource
from hazmap._seismicity.zoned import ZonedModel, ZoneFit
from hazmap._sphere import km_to_chord, unit_vectors

# Most of the hazard at an active site comes from within about this distance.
_FOOTPRINT_KM = 25.0
# A chance cluster also narrows its kernels, which makes the rate vary this much more than a count.
_ADAPTIVE_EXCESS = 0.3


class SourceVariants(NamedTuple):
    """
    Attributes:
        flatter: with every b lower by its standard deviation, and the same count of events.
        rate_sd: with each rate replaced by its standard deviation.
        low_bound, high_bound: with the lowest, and the highest, third of the posterior of M_max.
    """

    flatter: Sequence[SeismicSource]
    rate_sd: Sequence[SeismicSource]
    low_bound: Sequence[SeismicSource]
    high_bound: Sequence[SeismicSource]


def variants_of(model: SourceModel) -> SourceVariants | None:
    """None for a model from a file, which states no uncertainty."""
    if model.events is None:
        return None
    lowest = model.settings["hazard_min_mag"]
    if model.zoned is not None:
        return _of_zones(model.zoned, layers_of(model.events)[0], lowest)
    assert model.smoothed is not None
    return _of_layers(model.smoothed, lowest)


def third(weights: Floats, index: int) -> Floats:
    """Distributions along the last axis, cut to one third of their probability."""
    return 3 * np.diff(
        np.clip(weights.cumsum(axis=-1), index / 3, (index + 1) / 3), prepend=index / 3
    )


def _of_layers(model: SmoothedModel, lowest: float) -> SourceVariants:
    def weighted(weights: Floats) -> Sequence[SeismicSource]:
        return replace(model, bound_weights=weights).sources(lowest)

    # The layers share their events, so they err together.
    flatter = [replace(layer, b=layer.b - layer.b_sd) for layer in model.layers]
    return SourceVariants(
        replace(model, layers=flatter).sources(lowest),
        weighted(model.bound_weights * rate_errors(model)[:, None]),
        weighted(third(model.bound_weights, 0)),
        weighted(third(model.bound_weights, 2)),
    )


def rate_errors(model: SmoothedModel) -> Floats:
    """The relative error of the rate that sets the hazard around each epicentre.

    A rate smoothed by the kernel of width h varies as a plain count within √3 h does.
    """
    from scipy.spatial import KDTree

    vectors, counts = unit_vectors(model.longitude, model.latitude), np.ones(len(model.layer))
    widths = np.hypot(model.widths, _FOOTPRINT_KM)
    radii = km_to_chord(math.sqrt(3) * widths)
    for index in range(len(model.layers)):
        rows = model.layer == index
        own = vectors[rows]
        counts[rows] = KDTree(own).query_ball_point(own, radii[rows], return_length=True)
    return (1 + _ADAPTIVE_EXCESS * (model.widths / widths) ** 2) / np.sqrt(counts)


def _of_zones(model: ZonedModel, layer: Layer, lowest: float) -> SourceVariants:
    def flatter(fit: ZoneFit) -> ZoneFit:
        b = fit.b - fit.b_sd
        change = replace(layer, b=fit.b).exposure / replace(layer, b=b).exposure
        return replace(fit, b=b, rate=fit.rate * change)

    changed = (
        [flatter(fit) for fit in model.fits],
        [replace(fit, rate=fit.rate / math.sqrt(max(fit.count, 1))) for fit in model.fits],
        [replace(fit, bound_weights=third(fit.bound_weights, 0)) for fit in model.fits],
        [replace(fit, bound_weights=third(fit.bound_weights, 2)) for fit in model.fits],
    )
    return SourceVariants(*(replace(model, fits=tuple(fits)).sources(lowest) for fits in changed))
