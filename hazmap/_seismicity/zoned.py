"""A source model from a catalog and zones: in each, a uniform rate with its own b and M_max."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from hazmap._catalog.prepare import Events
from hazmap._messages import HazmapError, counted, note, warn
from hazmap._places.zones import Indices, Zones
from hazmap._seismicity.default_ruptures import default_ruptures
from hazmap._seismicity.gutenberg_richter import FEWEST_EVENTS, catalog_law, fit_gutenberg_richter
from hazmap._seismicity.layers import Layer, layers_of
from hazmap._seismicity.magnitude_bins import bin_edges, centres, shares_in_bins
from hazmap._seismicity.outlines import Outline
from hazmap._seismicity.regions import REGIONS, tectonic_regions
from hazmap._seismicity.rings import rings_of
from hazmap._seismicity.sources import AreaSource, Floats
from hazmap._seismicity.upper_bound import (
    INTERFACE_FLOOR,
    NEIGHBOURHOOD_KM,
    REGION_KM,
    BoundPrior,
    Evidence,
    interface_events,
)
from hazmap._sphere import km_to_chord, unit_vectors

_NAMED = 5


@dataclass(frozen=True, eq=False)
class ZoneFit:
    """
    Attributes:
        count, rate: of the mainshocks that count, and of those a year above the lowest threshold.
        bound_weights: the posterior of M_max on the model's `bounds`.
        region_shares: the share of its mainshocks in each of `REGIONS`.
    """

    name: str
    rings: tuple[Floats, ...]
    count: int
    rate: float
    b: float
    b_sd: float
    bound_weights: Floats
    region_shares: Floats


@dataclass(frozen=True, eq=False)
class ZonedModel:
    """`start` is the unrounded lowest threshold."""

    zones: Zones
    fits: tuple[ZoneFit, ...]
    start: float
    bounds: Floats

    @classmethod
    def of(cls, events: Events, zones: Zones, region: str, prior: BoundPrior) -> "ZonedModel":
        catalog, layers = events.catalog, layers_of(events)
        members = zones.members(catalog.longitude, catalog.latitude)
        counting = [np.intersect1d(rows, layers[0].rows) for rows in members]
        _check_cover(events, zones, layers[0].rows, counting)
        if region == "auto":
            regions = tectonic_regions(catalog.longitude, catalog.latitude, catalog.depth)
        else:
            regions = np.full(len(catalog), REGIONS.index(region))
        rings = [rings_of(shape) for shape in zones.in_degrees()]
        bounds, weights = bounds_of_zones(events, layers[-1], rings, members, prior, region)
        whole = catalog_law(events)
        assert whole is not None
        fits = [
            ZoneFit(
                zones.names[zone],
                rings[zone],
                len(rows),
                *_rate_and_slope(catalog.magnitude[rows], layers[0], whole.b, whole.b_sd),
                weights[zone],
                np.bincount(regions[rows], minlength=len(REGIONS)) / max(len(rows), 1),
            )
            for zone, rows in enumerate(counting)
        ]
        if few := [fit.name for fit in fits if 0 < fit.count < FEWEST_EVENTS]:
            note(
                f"With under {FEWEST_EVENTS} mainshocks, {_listed(few)} take the catalog's b, "
                f"{whole.b:.2f}, and keep their own rate."
            )
        if empty := [fit.name for fit in fits if not fit.count]:
            warn(f"No mainshock counts in {_listed(empty)}, so no hazard comes from there.")
        return cls(zones, tuple(fits), layers[0].start, bounds)

    def sources(self, lowest: float) -> list[AreaSource]:
        """A zone gives one for each tectonic region that its mainshocks lie in."""
        edges, sources = bin_edges(lowest, float(self.bounds[-1])), []
        for fit in self.fits:
            shares = fit.bound_weights @ shares_in_bins(fit.b, self.start, self.bounds, edges)
            rates = np.trim_zeros(fit.rate * shares, "b")
            magnitudes = centres(edges)[: len(rates)]
            sources += [
                AreaSource(fit.name, fit.rings, magnitudes, share * rates, default_ruptures(region))
                for region, share in zip(REGIONS, fit.region_shares, strict=True)
                if share and len(rates)
            ]
        return sources


def bounds_of_zones(
    events: Events,
    top: Layer,
    rings: list[tuple[Floats, ...]],
    members: list[Indices],
    prior: BoundPrior,
    region: str = "auto",
) -> tuple[Floats, Floats]:
    """Values of M_max, and their posterior in each zone by the law of the `top` layer."""
    largest, counts, floors = evidence_of_zones(events, top, rings, members, prior, region)
    bounds = prior.bounds(float(events.catalog.magnitude.max()), float(floors.max()))
    return bounds, prior.posterior(bounds, largest, np.outer(counts, top.missing(bounds)), floors)


def evidence_of_zones(
    events: Events,
    top: Layer,
    rings: list[tuple[Floats, ...]],
    members: list[Indices],
    prior: BoundPrior,
    region: str,
) -> Evidence:
    """A zone smaller than a neighbourhood also learns from the events around its centre."""
    catalog, known = events.catalog, Evidence.none(len(rings))
    vectors = unit_vectors(catalog.longitude, catalog.latitude)
    interface, (sources, floors) = interface_events(catalog, region), prior.regional_floors(catalog)
    for zone, (outline, rows) in enumerate(zip(map(Outline.of, rings), members, strict=True)):
        if outline.area < math.pi * NEIGHBOURHOOD_KM**2:
            chords = np.linalg.norm(vectors - outline.centre, axis=1)
            rows = np.union1d(rows, np.flatnonzero(chords <= km_to_chord(NEIGHBOURHOOD_KM)))
        known.largest[zone] = catalog.magnitude[rows].max(initial=-np.inf)
        known.events[zone] = np.isin(rows, top.rows).sum()
        near = np.linalg.norm(sources - outline.centre, axis=1) <= km_to_chord(REGION_KM)
        known.floor[zone] = floors[near].max(initial=INTERFACE_FLOOR * interface[rows].any())
    return known


def _rate_and_slope(
    magnitudes: Floats, layer: Layer, b: float, b_sd: float
) -> tuple[float, float, float]:
    """As `mmax` fits them. `b` and `b_sd` are the whole catalog's."""
    if len(magnitudes) < FEWEST_EVENTS:
        exposure = replace(layer, b=b).exposure
        return len(magnitudes) / exposure, b, b_sd
    law = fit_gutenberg_richter(magnitudes, layer.starts, layer.years, shrink_to=b)
    return law.rate, law.b, law.b_sd


def _check_cover(
    events: Events, zones: Zones, counted_rows: Indices, by_zone: list[NDArray[np.intp]]
) -> None:
    held, times = np.unique(np.concatenate(by_zone), return_counts=True)
    total = counted(len(counted_rows), "mainshock")
    if not len(held):
        raise HazmapError(
            f"{zones.label}: no zone holds any of the {total}. Check that both cover the same "
            "region, the zones' CRS, and that longitude comes before latitude."
        )
    if len(outside := np.setdiff1d(counted_rows, held)):
        warn(
            f"{len(outside):,} of {total} lie outside every zone and add no hazard; the largest is "
            f"M {events.catalog.magnitude[outside].max():.1f}. To count them, add a background "
            "zone, or leave out --zones."
        )
    if shared := int(np.count_nonzero(times > 1)):
        warn(
            f"Zones overlap, and {counted(shared, 'mainshock')} count in each zone that holds "
            "them, which raises the hazard there. Cut the overlaps out."
        )


def _listed(names: list[str]) -> str:
    more = ", …" if len(names) > _NAMED else ""
    return f"{counted(len(names), 'zone')} ({', '.join(names[:_NAMED])}{more})"
