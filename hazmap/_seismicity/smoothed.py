"""A source model from a catalog alone: each mainshock's rate, spread around its epicentre."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hazmap._catalog.prepare import Events
from hazmap._messages import counted
from hazmap._seismicity.default_ruptures import default_ruptures
from hazmap._seismicity.layers import Layer, layer_weights, layers_of
from hazmap._seismicity.magnitude_bins import bin_edges, centres, shares_in_bins
from hazmap._seismicity.regions import INTERFACE, REGIONS, tectonic_regions
from hazmap._seismicity.sources import Floats, PointSources
from hazmap._seismicity.upper_bound import (
    INTERFACE_FLOOR,
    NEIGHBOURHOOD_KM,
    REGION_KM,
    BoundPrior,
    interface_events,
    largest_near,
)
from hazmap._sphere import chord_to_km, km_to_chord, unit_vectors

# A kernel's width is this share of the distance to this neighbour. Where events lie evenly that is
# the distance to the second, but a chance cluster of three makes no spot.
_WIDTH, _NEIGHBOUR = 0.6, 6
_NARROWEST_KM, _WIDEST_KM = 15.0, 600.0


@dataclass(frozen=True, eq=False)
class SmoothedModel:
    """One row for each mainshock in each layer that holds it.

    Attributes:
        layer, region: indices into `layers` and `REGIONS`.
        widths: the kernel's h, in km.
        bound_weights: the posterior of M_max on `bounds`, (rows, bounds).
    """

    layers: list[Layer]
    layer: NDArray[np.intp]
    longitude: Floats
    latitude: Floats
    region: NDArray[np.intp]
    widths: Floats
    bounds: Floats
    bound_weights: Floats

    @classmethod
    def of(
        cls, events: Events, region: str = "auto", prior: BoundPrior | None = None
    ) -> "SmoothedModel":
        from scipy.spatial import KDTree

        catalog, layers, prior = events.catalog, layers_of(events), prior or BoundPrior()
        vectors = unit_vectors(catalog.longitude, catalog.latitude)
        if region == "auto":
            regions = tectonic_regions(catalog.longitude, catalog.latitude, catalog.depth)
        else:
            regions = np.full(len(catalog), REGIONS.index(region))
        floors, large = np.zeros(len(vectors)), interface_events(catalog, region)
        counted = layers[0].rows
        floors[counted] = largest_near(vectors[counted], *prior.regional_floors(catalog), REGION_KM)
        rows = counted[regions[counted] == INTERFACE]
        on_interface = np.isfinite(
            largest_near(vectors[rows], vectors[large], catalog.magnitude[large])
        )
        floors[rows[on_interface]] = INTERFACE_FLOOR
        bounds = prior.bounds(float(catalog.magnitude.max()), INTERFACE_FLOOR * large.any())
        telling = catalog.magnitude > bounds[0] - 0.1
        largest = np.full(len(vectors), -np.inf)
        largest[counted] = largest_near(
            vectors[counted], vectors[telling], catalog.magnitude[telling]
        )
        widths, weights = [], []
        for layer in layers:
            own = vectors[layer.rows]
            tree = KDTree(own)
            nearest = chord_to_km(tree.query(own, [_NEIGHBOUR + 1])[0][:, 0])
            widths.append(np.clip(_WIDTH * nearest, _NARROWEST_KM, _WIDEST_KM))
            near = tree.query_ball_point(own, km_to_chord(NEIGHBOURHOOD_KM), return_length=True)
            missing = np.outer(near, layer.missing(bounds))
            weights.append(
                prior.posterior(bounds, largest[layer.rows], missing, floors[layer.rows])
            )
        rows = np.concatenate([layer.rows for layer in layers])
        longitude, latitude = catalog.longitude[rows], catalog.latitude[rows]
        layer_of_row = np.repeat(np.arange(len(layers)), [len(layer.rows) for layer in layers])
        return cls(
            layers, layer_of_row, longitude, latitude, regions[rows], np.concatenate(widths),
            bounds, np.concatenate(weights),
        )  # fmt: skip

    def in_words(self) -> str:
        rows = [
            f"M ≥ {layer.start:.3g}: {counted(len(layer.rows), 'mainshock')}, "
            f"{len(layer.rows) / layer.exposure:.3g} a year, b = {layer.b:.2f} ± {layer.b_sd:.2f}"
            for layer in self.layers
        ]
        counts = np.bincount(self.region[self.layer == 0], minlength=len(REGIONS))
        regions = ", ".join(f"{n:,} {name}" for n, name in zip(counts, REGIONS, strict=True) if n)
        return "\n  ".join(["Sources, in layers:", *rows, f"by tectonic region: {regions}"])

    def rates(self, edges: Floats) -> Floats:
        """Each row's yearly rate in the bins between these magnitudes, with its layer's weight."""
        rates = np.empty((len(self.layer), len(edges) - 1))
        weights = layer_weights(self.layers, centres(edges))
        for index, layer in enumerate(self.layers):
            rows = self.layer == index
            shares = shares_in_bins(layer.b, layer.start, self.bounds, edges)
            rates[rows] = self.bound_weights[rows] @ (shares * weights[index] / layer.exposure)
        return rates

    def sources(self, lowest: float) -> list[PointSources]:
        """One for each tectonic region, with magnitudes from `lowest` up."""
        edges = bin_edges(lowest, float(self.bounds[-1]))
        rates, sources = self.rates(edges), []
        for index, region in enumerate(REGIONS):
            rows = (self.region == index) & rates.any(axis=1)
            if rows.any():
                bins = np.flatnonzero(rates[rows].any(axis=0))[-1] + 1
                places = self.longitude[rows], self.latitude[rows]
                law = centres(edges)[:bins], rates[rows, :bins]
                sources.append(
                    PointSources(*places, *law, default_ruptures(region), self.widths[rows])
                )
        return sources
