"""The PGA that a catalog's events give by the medians of ground-motion models."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.scipy.ndimage import map_coordinates
from numpy.typing import NDArray

from hazmap._catalog.catalog import Catalog
from hazmap._columns import STATUS, Column, Status
from hazmap._hazard.ruptures import scenario
from hazmap._hazard.shaking import Mix, Shaking
from hazmap._hazard.soil import bracket
from hazmap._pga.strongest import EVENT, LATER, StrongestTask
from hazmap._places.block import SiteBlock
from hazmap._seismicity.default_ruptures import default_ruptures
from hazmap._seismicity.regions import REGIONS
from hazmap.attenuation import Law, get_law
from hazmap.attenuation._law import LG_G
from hazmap.gmm import Imt, Model, Motion, Scenario
from hazmap.gmm._laws import _LawFormula, of_law

_MAGNITUDES = np.linspace(2, 10, 161)
_DISTANCES = np.expm1(np.linspace(0, math.log1p(2000), 200))
# A vertical rupture looks the same from each quadrant.
_BEARINGS = (np.arange(6) + 0.5) * np.pi / 12
# This many lg units take any value under the floor.
_OUT_OF_REACH = 6


def law_of(mix: Mix) -> Law | None:
    """The attenuation law that `pga` would take for this mix, if it holds only laws."""
    laws = {m.formula.law: weight for m, weight in mix if isinstance(m.formula, _LawFormula)}
    if len(laws) < len(mix):
        return None
    return get_law(laws) if len(laws) > 1 else next(iter(laws))


def median_of(mix: Mix) -> Model:
    """One model with the weighted mean of the logarithms, so that an event has one value."""
    models = [model for model, _ in mix]
    if len(models) == 1:
        return models[0]
    if law := law_of(mix):
        return of_law(law)

    def shared(name: str) -> tuple[float, float]:
        lows, highs = zip(*(getattr(model, name) for model in models), strict=True)
        return max(lows), min(highs)

    return Model(
        "the mean of " + ", ".join(f"{model.name} {weight:.3g}" for model, weight in mix),
        _MeanFormula(mix),
        needs=tuple(dict.fromkeys(field for model in models for field in model.needs)),
        magnitudes=shared("magnitudes"),
        distances=shared("distances"),
        vs30s=shared("vs30s"),
        vs30_steps=tuple(step for model in models for step in model.vs30_steps),
        has_sigma=False,
        sources=tuple(source for model in models for source in model.sources),
        version="; ".join(model.version for model in models if model.version),
    )


@dataclass(frozen=True)
class _MeanFormula:
    mix: Mix

    def __call__(self, xp: Any, seen: Scenario, imt: Imt) -> Motion:
        terms = (weight * model.formula(xp, seen, imt).ln_median for model, weight in self.mix)
        return Motion(sum(terms), 0.0)


@dataclass(frozen=True)
class _Tabulated:
    """lg PGA at `_MAGNITUDES` and `_DISTANCES`. Bytes make it quick to hash."""

    values: bytes

    def __call__(self, magnitude: Array, distance: Array) -> Array:
        table = np.frombuffer(self.values, np.float32).reshape(len(_MAGNITUDES), -1)
        row = (magnitude - _MAGNITUDES[0]) / (_MAGNITUDES[1] - _MAGNITUDES[0])
        column = jnp.log1p(distance) / math.log1p(_DISTANCES[1])
        return map_coordinates(table, [row, column], order=1, mode="nearest")


def _as_law(shaking: Shaking, region: str, vs30: float) -> Law:
    """By epicentral distance. A catalog holds no strikes, so the logarithm is their mean."""
    mix, ruptures = shaking.mixes[region], default_ruptures(region)
    if law := law_of(mix):
        return law
    along, across = (np.outer(_DISTANCES, turn(_BEARINGS)) for turn in (np.cos, np.sin))
    rupture = ruptures.planes[0], ruptures.depths[0].km, _MAGNITUDES[:, None, None]
    seen = scenario(ruptures, *rupture, along, across, vs30)
    ln_g = np.mean(median_of(mix).on_host(seen).ln_median, axis=-1, dtype=np.float64)
    is_felt = np.mean(seen.rrup, axis=-1) <= shaking.reaches[region]
    lg = ln_g / math.log(10) + LG_G - np.where(is_felt, 0, _OUT_OF_REACH)
    return Law(_Tabulated(lg.astype(np.float32).tobytes()))


@dataclass(frozen=True)
class MedianTask:
    """The largest median at each point, and the event that gives it.

    Attributes:
        parts: for each of `soils`, a task for each law with the rows of its events.
    """

    soils: tuple[float, ...]
    parts: Sequence[Sequence[tuple[StrongestTask, NDArray[np.intp]]]]

    @classmethod
    def build(
        cls, catalog: Catalog, regions: NDArray[np.intp], shaking: Shaking, soils: Sequence[float]
    ) -> "MedianTask":
        """`regions` holds each event's index in `REGIONS`."""

        def part(vs30: float) -> list[tuple[StrongestTask, NDArray[np.intp]]]:
            alike: dict[Law, list[int]] = {}
            for index in np.unique(regions):
                alike.setdefault(_as_law(shaking, REGIONS[index], vs30), []).append(index)
            rows = {law: np.flatnonzero(np.isin(regions, own)) for law, own in alike.items()}
            return [(StrongestTask.build(catalog[own], law), own) for law, own in rows.items()]

        return cls(tuple(soils), [part(vs30) for vs30 in soils])

    @property
    def columns(self) -> tuple[Column, ...]:
        return LATER, EVENT, STATUS

    def __call__(self, sites: SiteBlock, budget: int) -> Mapping[str, NDArray[Any]]:
        assert sites.vs30 is not None
        lower, share = bracket(sites.vs30, self.soils)
        largest, cause = np.ones(len(sites)), np.full(len(sites), np.nan)
        for soil in range(len(self.soils)):
            weight = np.where(lower == soil, 1 - share, 0) + np.where(lower + 1 == soil, share, 0)
            if len(rows := np.flatnonzero(weight)):
                values, events = self._on_soil(soil, sites[rows], budget)
                largest[rows] *= values ** weight[rows]
                cause[rows] = np.where(weight[rows] >= 0.5, events, cause[rows])
        return {LATER.name: largest, EVENT.name: cause, STATUS.name: np.full(len(sites), Status.OK)}

    def _on_soil(self, soil: int, sites: SiteBlock, budget: int) -> tuple[NDArray[Any], ...]:
        largest, cause = np.zeros(len(sites)), np.full(len(sites), np.nan)
        for task, rows in self.parts[soil]:
            found = task(sites, budget)
            wins = (found[LATER.name] > largest) & np.isfinite(found[EVENT.name])
            cause[wins] = rows[found[EVENT.name][wins].astype(np.intp)]
            largest = np.maximum(largest, found[LATER.name])
        return largest, cause
