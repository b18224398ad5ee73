"""What NRML says of a source's ruptures: layer, scaling, nodal planes and depths."""

from collections import defaultdict
from functools import lru_cache
from typing import TypeAlias
from xml.etree.ElementTree import Element

from hazmap._io.content import shortened
from hazmap._io.xml import local_name
from hazmap._messages import HazmapError
from hazmap._seismicity.nrml.elements import check_attributes, not_built, number
from hazmap._seismicity.scaling import SCALINGS
from hazmap._seismicity.sources import Depth, NodalPlane, Ruptures

Rows: TypeAlias = tuple[tuple[str | None, ...], ...]

PLANE = ("probability", "strike", "dip", "rake")
DEPTH = ("probability", "depth")
# Thirds written to three decimals pass.
_WEIGHT_TOLERANCE = 0.0011
_DEEPEST_KM = 1000.0


def read_ruptures(parts: dict[str, Element], region: str) -> Ruptures:
    """`parts` holds the children of a source and of its geometry."""
    return _ruptures(
        region,
        _rows(parts["nodalPlaneDist"], "nodalPlane", PLANE),
        _rows(parts["hypoDepthDist"], "hypoDepth", DEPTH),
        parts["upperSeismoDepth"].text,
        parts["lowerSeismoDepth"].text,
        parts["ruptAspectRatio"].text,
        (parts["magScaleRel"].text or "").strip(),
    )


def any_strike(dip: float) -> tuple[float, ...]:
    """The strikes that stand for 'any strike', for which NRML has no word."""
    return tuple(map(float, range(15, 180 if dip == 90 else 360, 30)))


def _rows(listing: Element, name: str, attributes: tuple[str, ...]) -> Rows:
    if not len(listing):
        raise HazmapError(f"<{local_name(listing)}> is empty. Give at least one <{name}>.")
    for child in listing:
        if local_name(child) != name:
            raise not_built(f"<{shortened(local_name(child))}> in <{local_name(listing)}>")
        check_attributes(child, attributes)
    return tuple(tuple(map(child.get, attributes)) for child in listing)


@lru_cache(maxsize=4096)
def _ruptures(
    region: str,
    planes: Rows,
    depths: Rows,
    upper_text: str | None,
    lower_text: str | None,
    ratio_text: str | None,
    scaling: str,
) -> Ruptures:
    upper, lower = number("upperSeismoDepth", upper_text), number("lowerSeismoDepth", lower_text)
    if not 0 <= upper < lower <= _DEEPEST_KM:
        raise HazmapError(
            f"its seismogenic layer runs from {upper:g} to {lower:g} km. Depths are in km, "
            "positive downward, and upperSeismoDepth is the smaller."
        )
    hypocentres = tuple(Depth(*row) for row in _weighted(depths, DEPTH, "hypoDepth"))
    for _, km in hypocentres:
        if not upper <= km <= lower:
            raise HazmapError(
                f"its hypocentre at {km:g} km is outside its seismogenic layer, {upper:g} to "
                f"{lower:g} km. Move the hypocentre, or widen the layer."
            )
    ratio = number("ruptAspectRatio", ratio_text)
    if ratio <= 0:
        raise HazmapError(f"its ruptAspectRatio is {ratio:g}. It must be above 0.")
    if scaling not in SCALINGS:
        raise not_built(
            f"the scaling relation {shortened(scaling)!r}", f"Choose from: {', '.join(SCALINGS)}."
        )
    return Ruptures(region, _planes(planes), hypocentres, upper, lower, ratio, scaling)


def _weighted(rows: Rows, names: tuple[str, ...], what: str) -> list[tuple[float, ...]]:
    values = [
        [number(f"{name} of <{what}>", text) for name, text in zip(names, row, strict=True)]
        for row in rows
    ]
    weights = [row[0] for row in values]
    if min(weights) < 0:
        raise HazmapError(f"a <{what}> has probability {min(weights):g}. Give one from 0 to 1.")
    total = sum(weights)
    if abs(total - 1) > _WEIGHT_TOLERANCE:
        raise HazmapError(f"its <{what}> probabilities sum to {total:g}. Make them sum to 1.")
    return [(round(weight / total, 12), *rest) for weight, *rest in values if weight > 0]


def _planes(rows: Rows) -> tuple[NodalPlane, ...]:
    alike: defaultdict[tuple[float, float], dict[float, float]] = defaultdict(dict)
    for weight, strike, dip, rake in _weighted(rows, PLANE, "nodalPlane"):
        if not (0 <= strike <= 360 and 0 < dip <= 90 and -180 <= rake <= 180):
            raise HazmapError(
                f"a nodal plane has strike {strike:g}, dip {dip:g} and rake {rake:g}. Strike runs "
                "from 0 to 360, dip from above 0 to 90, and rake from -180 to 180."
            )
        alike[dip, rake][strike] = alike[dip, rake].get(strike, 0) + weight
    planes = []
    for (dip, rake), members in alike.items():
        strikes, weights = zip(*members.items(), strict=True)
        if strikes == any_strike(dip) and max(weights) - min(weights) < 1e-6:
            planes.append(NodalPlane(round(sum(weights), 9), None, dip, rake))
        else:
            planes += [NodalPlane(weight, strike, dip, rake) for strike, weight in members.items()]
    return tuple(planes)
