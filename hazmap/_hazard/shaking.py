"""Which ground-motion models each tectonic region takes, and how far they are followed."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

from hazmap import _checks
from hazmap._messages import HazmapError, note, unknown_name
from hazmap._seismicity.regions import REGIONS, region_named
from hazmap.gmm import DEFAULT_MODELS, REACH_KM, Model, get_model

Mix: TypeAlias = tuple[tuple[Model, float], ...]

# Attenuation laws belong to no region, and `pga` follows them to any distance.
_LAW_REACH_KM = 1000.0
_EVERY_REGION = ""
_MIX_HINT = "Write a mix as A:0.6,B:0.4."


@dataclass(frozen=True, eq=False)
class Shaking:
    """
    Attributes:
        mixes: for each tectonic region, its models and their weights.
        reaches: for each region, the distance to a rupture beyond which it is ignored, in km.
        truncation: in standard deviations; 0 is the median alone, and infinity cuts nothing.
    """

    mixes: Mapping[str, Mix]
    reaches: Mapping[str, float]
    truncation: float

    @classmethod
    def choose(
        cls,
        regions: Iterable[str],
        chosen: Mapping[str, Mix] | None = None,
        truncation: float = 3.0,
        max_distance: float | None = None,
    ) -> "Shaking":
        """For a source model with these regions. `chosen` comes from `read_mixes`."""
        regions, chosen = list(dict.fromkeys(regions)), chosen or {}
        known = {region.lower(): region for region in (*REGIONS, *regions)}
        for named in chosen:
            if named != _EVERY_REGION and named.lower() not in known:
                raise unknown_name("tectonic region in --gmm", named, known.values())
        chosen = {known.get(named.lower(), named): mix for named, mix in chosen.items()}
        for region in chosen.keys() - {_EVERY_REGION, *regions}:
            note(f"No source lies in the region {region}, so its --gmm is not used.")
        mixes = {region: _mix_for(region, chosen) for region in regions}
        if truncation:
            models = {model: model for mix in mixes.values() for model, _ in mix}
            models = {model: model.with_scatter() for model in models}
            mixes = {name: tuple((models[m], w) for m, w in mix) for name, mix in mixes.items()}
        reaches = {region: max_distance or _reach(region, mixes[region]) for region in regions}
        return cls(mixes, reaches, truncation)

    @property
    def models(self) -> tuple[Model, ...]:
        return tuple(dict.fromkeys(model for mix in self.mixes.values() for model, _ in mix))

    def in_words(self) -> str:
        """A line for each region."""
        return "\n  ".join(
            f"{region}, to {self.reaches[region]:g} km: "
            + ", ".join(
                model.name + (f" {weight:.2g}" if weight < 1 else "") for model, weight in mix
            )
            for region, mix in self.mixes.items()
        )

    def settings(self) -> dict[str, Any]:
        """Ready for JSON."""
        return {
            "gmm": {
                region: {model.identity: weight for model, weight in mix}
                for region, mix in self.mixes.items()
            },
            "max_distance": dict(self.reaches),
            "truncation": self.truncation if math.isfinite(self.truncation) else "none",
        }


def _reach(region: str, mix: Mix) -> float:
    """A region of the modeller's own takes the reach that its models were made for."""
    if all(model.needs == ("magnitude", "repi") for model, _ in mix):
        return _LAW_REACH_KM
    if region in REACH_KM:
        return REACH_KM[region]
    return max(REACH_KM.get(model.region or "", max(REACH_KM.values())) for model, _ in mix)


def _mix_for(region: str, chosen: Mapping[str, Mix]) -> Mix:
    if mix := chosen.get(region) or chosen.get(_EVERY_REGION):
        return mix
    if region not in DEFAULT_MODELS:
        raise HazmapError(
            f"The tectonic region {region!r} has no ground-motion model. Name one, as in "
            f'--gmm "{region}=BooreEtAl2014", or give every source one of hazmap\'s regions '
            f"with --region: {', '.join(REGIONS)}."
        )
    names = DEFAULT_MODELS[region]
    return tuple((get_model(name), 1 / len(names)) for name in names)


def read_mixes(gmm: Any) -> dict[str, Mix]:
    """The mixes that `--gmm` names, by region; the key '' stands for every region.

    An entry is a model, 'A:0.6,B:0.4' or a dict of weights, after 'region=' or under a region's
    key if it is for one region.
    """
    if isinstance(gmm, Mapping) and not _is_weights(gmm):
        entries = list(gmm.items())
    else:
        listed = gmm if isinstance(gmm, list | tuple) else [] if gmm is None else [gmm]
        entries = [_with_region(entry) for entry in listed]
    mixes: dict[str, Mix] = {}
    for words, entry in entries:
        region = region_named(str(words))
        if region in mixes:
            raise HazmapError(
                f"--gmm is given twice for {region or 'every region'}. To use both, mix them as "
                "A:0.5,B:0.5. To give one to a region, write stable=A."
            )
        mixes[region] = _mix(entry)
    return mixes


def _is_weights(entry: Any) -> bool:
    return isinstance(entry, Mapping) and all(isinstance(v, int | float) for v in entry.values())


def _with_region(entry: Any) -> tuple[str, Any]:
    if isinstance(entry, str) and "=" in entry:
        region, _, mix = entry.partition("=")
        return region, mix
    return _EVERY_REGION, entry


def _mix(entry: Any) -> Mix:
    if isinstance(entry, Mapping):
        shares = list(entry.items())
    elif isinstance(entry, str):
        shares = [_with_weight(item) for item in _checks.listed(entry)]
    else:
        shares = [(item, None) for item in (entry if isinstance(entry, list | tuple) else [entry])]
    if all(weight is None for _, weight in shares):
        shares = [(model, 1 / len(shares)) for model, _ in shares]
    weights: dict[Model, float] = {}
    for name, share in shares:
        model = get_model(name)
        if share is None:
            raise HazmapError(f"--gmm gives {model.name} no weight, but others one. {_MIX_HINT}")
        weight = _checks.number("A model's weight in --gmm", share, 0, 1, hint=_MIX_HINT)
        weights[model] = weights.get(model, 0) + weight
    total = sum(weights.values())
    if not math.isclose(total, 1, abs_tol=1.5e-3):
        raise HazmapError(f"The weights in --gmm add up to {total:g}. Make them add up to 1.")
    return tuple((model, weight / total) for model, weight in weights.items() if weight)


def _with_weight(item: str) -> tuple[str, str | None]:
    name, colon, weight = item.rpartition(":")
    is_path = "/" in weight or "\\" in weight
    return (name, weight) if colon and not is_path else (item, None)
