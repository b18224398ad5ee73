"""Sources as NRML 0.5 that OpenQuake runs."""

import itertools
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from xml.sax.saxutils import quoteattr

import numpy as np

from hazmap._io.atomic import staged
from hazmap._io.content import PathLike, shortened
from hazmap._messages import HazmapError
from hazmap._seismicity.nrml.magnitude_laws import BIN_WIDTH
from hazmap._seismicity.nrml.ruptures import any_strike
from hazmap._seismicity.regions import NRML_NAMES
from hazmap._seismicity.rings import ring_area, without_holes
from hazmap._seismicity.sources import AreaSource, Floats, PointSources, Ruptures, SeismicSource
from hazmap._sphere import distance_km, wrap_longitude

_HEAD = (
    '<?xml version="1.0" encoding="utf-8"?>\n'
    '<nrml xmlns="http://openquake.org/xmlns/nrml/0.5" xmlns:gml="http://www.opengis.net/gml">'
)
# OpenQuake lacks the relation for all kinds of slip. The one for strike-slip is within 6 % of it.
_STAND_INS = {"WC1994-all": "WC1994"}
# OpenQuake keeps this many decimals of a degree.
_DECIMALS = 5
_COARSEST_MESH_KM = 10.0


def write_source_model(sources: Iterable[SeismicSource], path: PathLike, name: str) -> None:
    """Write the file whole or not at all, in place of any that exists.

    Points and areas whose rates are all 0 are left out, since OpenQuake refuses them.
    """
    by_region: defaultdict[str, list[SeismicSource]] = defaultdict(list)
    for source in sources:
        if isinstance(source, PointSources) and source.widths is not None:
            raise ValueError("NRML has no kernels. Spread the rates over points first.")
        if not (np.isfinite(source.rates).all() and (source.rates >= 0).all()):
            raise ValueError("A source has a rate that is negative or not a number.")
        if source.rates.any():
            by_region[source.ruptures.region].append(source)
    if not by_region:
        raise HazmapError(f"Cannot write {path}: no source has a rate above 0.")
    with staged([Path(path)]) as [stand_in], stand_in.open("w", encoding="utf-8") as stream:
        stream.writelines(f"{line}\n" for line in _model(by_region, name))


def _model(by_region: dict[str, list[SeismicSource]], name: str) -> Iterator[str]:
    ids = itertools.count(1)
    yield _HEAD
    yield f"<sourceModel name={_quoted(name or 'hazmap')}>"
    for region, sources in by_region.items():
        words = _quoted(NRML_NAMES.get(region, region))
        yield f"<sourceGroup name={words} tectonicRegion={words}>"
        for source in sources:
            if isinstance(source, AreaSource):
                yield from _areas(source, ids, words)
            else:
                yield from _points(source, next(ids), words)
        yield "</sourceGroup>"
    yield "</sourceModel>\n</nrml>"


def _areas(source: AreaSource, ids: Iterator[int], region: str) -> Iterator[str]:
    """OpenQuake knows no holes and no parts, so each piece is a source with its share of rate."""
    try:
        pieces = without_holes(source.rings)
    except HazmapError as error:
        raise HazmapError(f"Cannot write {shortened(source.name)!r} as NRML: {error}") from None
    outlines = [outline for outline in map(_rounded, pieces) if len(outline) >= 3]
    areas = np.array([abs(ring_area(outline)) for outline in outlines])
    if not areas.any():
        raise HazmapError(f"Cannot write {shortened(source.name)!r} as NRML: it has no area.")
    outlines, areas = list(itertools.compress(outlines, areas)), areas[areas > 0]
    for part, (outline, area) in enumerate(zip(outlines, areas, strict=True), 1):
        name = source.name or "area"
        name += f" ({part} of {len(outlines)})" if len(outlines) > 1 else ""
        yield f'  <areaSource id="{next(ids)}" name={_quoted(name)} tectonicRegion={region}>'
        yield f'    <areaGeometry discretization="{_mesh_km(outline, area):.2g}">'
        yield "      <gml:Polygon><gml:exterior><gml:LinearRing>"
        yield f"        <gml:posList>{_listed(outline.ravel(), 9)}</gml:posList>"
        yield "      </gml:LinearRing></gml:exterior></gml:Polygon>"
        yield from _layer(source.ruptures)
        yield "    </areaGeometry>"
        yield from _law(source.magnitudes, source.rates * area / areas.sum())
        yield from _ruptures(source.ruptures)
        yield "  </areaSource>"


def _rounded(outline: Floats) -> Floats:
    corners = outline.round(_DECIMALS)
    return corners[(corners != np.roll(corners, 1, axis=0)).any(axis=1)]


def _mesh_km(outline: Floats, area: float) -> float:
    """The spacing at which OpenQuake lays points: some 8 across a strip, but not a myriad."""
    perimeter = distance_km(*outline.T, *np.roll(outline, 1, axis=0).T).sum()
    return min(max(area / perimeter / 4, np.sqrt(area) / 100), _COARSEST_MESH_KM)


def _law(magnitudes: Floats, rates: Floats) -> Iterator[str]:
    width = _bin_width(magnitudes)
    if width:
        yield f'    <incrementalMFD minMag="{magnitudes[0]:.7g}" binWidth="{width:.7g}">'
    else:
        yield f"    <arbitraryMFD>\n      <magnitudes>{_listed(magnitudes)}</magnitudes>"
    yield f"      <occurRates>{_listed(rates)}</occurRates>"
    yield "    </incrementalMFD>" if width else "    </arbitraryMFD>"


def _points(source: PointSources, identifier: int, region: str) -> Iterator[str]:
    active = source.rates.any(axis=1)
    rates, magnitudes = source.rates[active], source.magnitudes
    places = np.column_stack([wrap_longitude(source.longitude), source.latitude])[active]
    lengths = len(magnitudes) - (rates[:, ::-1] > 0).argmax(axis=1)
    width = _bin_width(magnitudes)
    yield f'  <multiPointSource id="{identifier}" name="points" tectonicRegion={region}>'
    yield "    <multiPointGeometry>\n      <gml:posList>"
    yield from (_listed(place, 9) for place in places.round(_DECIMALS))
    yield "      </gml:posList>"
    yield from _layer(source.ruptures)
    yield "    </multiPointGeometry>"
    yield f'    <multiMFD kind="{"incremental" if width else "arbitrary"}MFD" size="{len(rates)}">'
    if width:
        yield f"      <min_mag>{magnitudes[0]:.7g}</min_mag><bin_width>{width:.7g}</bin_width>"
    else:
        yield "      <magnitudes>"
        yield from (_listed(magnitudes[:length]) for length in lengths)
        yield "      </magnitudes>"
    yield "      <occurRates>"
    yield from (_listed(row[:length]) for row, length in zip(rates, lengths, strict=True))
    yield f"      </occurRates>\n      <lengths>{_listed(lengths)}</lengths>\n    </multiMFD>"
    yield from _ruptures(source.ruptures)
    yield "  </multiPointSource>"


def _bin_width(magnitudes: Floats) -> float | None:
    """None unless the magnitudes rise evenly."""
    steps = np.diff(magnitudes)
    if not steps.size:
        return BIN_WIDTH
    return float(steps.mean()) if steps[0] >= 0.001 and np.ptp(steps) < 1e-7 else None


def _layer(ruptures: Ruptures) -> Iterator[str]:
    yield f"      <upperSeismoDepth>{ruptures.upper_depth:g}</upperSeismoDepth>"
    yield f"      <lowerSeismoDepth>{ruptures.lower_depth:g}</lowerSeismoDepth>"


def _ruptures(ruptures: Ruptures) -> Iterator[str]:
    yield f"    <magScaleRel>{_STAND_INS.get(ruptures.scaling, ruptures.scaling)}</magScaleRel>"
    yield f"    <ruptAspectRatio>{ruptures.aspect_ratio:g}</ruptAspectRatio>"
    planes = []
    for weight, strike, dip, rake in ruptures.planes:
        strikes = any_strike(dip) if strike is None else (strike % 360,)
        angles = f'dip="{dip:g}" rake="{180 if rake == -180 else rake:g}"'
        planes += [(weight / len(strikes), f'strike="{each:g}" {angles}') for each in strikes]
    yield from _distribution("nodalPlane", planes)
    yield from _distribution("hypoDepth", [(w, f'depth="{km:g}"') for w, km in ruptures.depths])


def _distribution(tag: str, members: list[tuple[float, str]]) -> Iterator[str]:
    weights: defaultdict[str, float] = defaultdict(float)
    for weight, attributes in members:
        weights[attributes] += float(weight)
    total = sum(weights.values())
    yield f"    <{tag}Dist>"
    for attributes, weight in weights.items():
        if weight > 0:
            yield f'      <{tag} probability="{weight / total:.15g}" {attributes}/>'
    yield f"    </{tag}Dist>"


def _listed(values: Floats, digits: int = 7) -> str:
    return " ".join([f"{value:.{digits}g}" for value in values.tolist()])


def _quoted(text: str) -> str:
    return quoteattr(shortened(text, 200))
