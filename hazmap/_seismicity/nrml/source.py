"""One area, point or multi-point source of an NRML file."""

from dataclasses import dataclass
from xml.etree.ElementTree import Element

import numpy as np

from hazmap._io.xml import local_name
from hazmap._messages import HazmapError
from hazmap._seismicity.nrml.elements import check_attributes, children, not_built, number, numbers
from hazmap._seismicity.nrml.magnitude_laws import Law, check_bins, read_law, read_laws
from hazmap._seismicity.nrml.ruptures import read_ruptures
from hazmap._seismicity.rings import checked_rings
from hazmap._seismicity.sources import Floats, Ruptures
from hazmap._sphere import wrap_longitude

# Each kind of source, with the element of its geometry and the one in that which places it.
KINDS = {
    "areaSource": ("areaGeometry", "Polygon"),
    "pointSource": ("pointGeometry", "Point"),
    "multiPointSource": ("multiPointGeometry", "posList"),
}
_RUPTURES = ("magScaleRel", "ruptAspectRatio", "nodalPlaneDist", "hypoDepthDist")
_LAYER = ("upperSeismoDepth", "lowerSeismoDepth")


@dataclass(slots=True)
class StatedSource:
    """A source as written. It has rings and one law, or points and a law for each."""

    name: str
    ruptures: Ruptures
    laws: list[Law]
    rings: tuple[Floats, ...] = ()
    points: Floats | None = None


def read_source(element: Element, region: str) -> StatedSource:
    kind = local_name(element)
    geometry, place = KINDS[kind]
    _check_poisson(element)
    check_attributes(element, ("id", "name", "tectonicRegion", "tom"))
    laws = [name for name in map(local_name, element) if name.endswith("MFD")]
    parts = children(element, (geometry, *_RUPTURES), (*laws, "tom"))
    if len(laws) != 1:
        raise HazmapError(
            f"it has {len(laws) or 'no'} magnitude laws. Give one, such as "
            "<truncGutenbergRichterMFD>."
        )
    parts |= children(parts[geometry], (place, *_LAYER))
    name = element.get("name") or element.get("id") or ""
    entry = StatedSource(name, read_ruptures(parts, region), [])
    if kind == "multiPointSource":
        entry.points = _positions(parts[place])
        entry.laws = read_laws(parts[laws[0]], len(entry.points))
        check_bins(*map(np.concatenate, zip(*entry.laws, strict=True)))
        return entry
    entry.laws = [read_law(parts[laws[0]])]
    if laws[0] != "truncGutenbergRichterMFD":
        check_bins(*entry.laws[0])
    if kind == "areaSource":
        entry.rings = _rings(parts[place])
    else:
        entry.points = _point(children(parts[place], ["pos"])["pos"])
    return entry


def _check_poisson(source: Element) -> None:
    stated = [child.get("name", "") for child in source if local_name(child) == "tom"]
    for model in (*stated, source.get("tom", "PoissonTOM")):
        if model != "PoissonTOM":
            raise not_built(f"the time model {model[:40]!r}", "Sources must be Poisson.")


def _rings(polygon: Element) -> tuple[Floats, ...]:
    sides: dict[str, list[Floats]] = {"exterior": [], "interior": []}
    for side in polygon:
        if local_name(side) not in sides:
            raise not_built(f"<{local_name(side)[:40]}> in <Polygon>", "Use <gml:exterior>.")
        ring = children(side, ["LinearRing"])["LinearRing"]
        sides[local_name(side)].append(_positions(children(ring, ["posList"])["posList"]))
    if len(sides["exterior"]) != 1:
        raise HazmapError("its polygon needs exactly one <gml:exterior>.")
    return checked_rings(sides["exterior"][0], sides["interior"])


def _point(position: Element) -> Floats:
    words = (position.text or "").split()
    if len(words) != 2:
        raise HazmapError("<gml:pos> needs two numbers, a longitude and then a latitude.")
    longitude, latitude = number("its longitude", words[0]), number("its latitude", words[1])
    _check_place(longitude, latitude)
    return np.array([[longitude - 360 * (longitude > 180), latitude]])


def _positions(listing: Element) -> Floats:
    values, width = numbers(listing), 3 if listing.get("srsDimension") == "3" else 2
    if len(values) % width:
        raise HazmapError(
            f"<gml:posList> has {len(values):,} numbers. Give pairs of longitude and latitude."
        )
    points = values.reshape(-1, width)[:, :2]
    for longitude, latitude in points.tolist():
        _check_place(longitude, latitude)
    return np.column_stack([wrap_longitude(points[:, 0]), points[:, 1]])


def _check_place(longitude: float, latitude: float) -> None:
    if -180 <= longitude <= 360 and abs(latitude) <= 90:
        return
    swapped = abs(longitude) <= 90 and -180 <= latitude <= 360
    remedy = "They look swapped: longitude comes first." if swapped else "Give both in degrees."
    raise HazmapError(
        f"longitude {longitude:g}, latitude {latitude:g} is not on the Earth. {remedy}"
    )
