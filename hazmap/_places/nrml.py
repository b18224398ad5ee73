"""Area sources from an OpenQuake source model, in NRML 0.4 or 0.5."""

import re
from collections import Counter
from typing import Any
from xml.etree.ElementTree import Element

import geopandas as gpd
import numpy as np
import shapely

from hazmap._io.content import Content, shortened
from hazmap._io.encoding import as_utf8
from hazmap._io.xml import closed_elements, local_name
from hazmap._messages import HazmapError, counted, warn
from hazmap._places.crs import DEGREES

_TEXT_FIELDS = ("id", "name", "tectonicRegion")
_DEPTHS = ("upperSeismoDepth", "lowerSeismoDepth")
_LAW = ("aValue", "bValue", "minMag", "maxMag")


def is_nrml(content: Content) -> bool:
    start = content.data[:65536].replace(b"\0", b"")
    return re.search(rb"<(\w+:)?nrml[\s>]", start) is not None and b"<" in start.lstrip()[:8]


def area_sources(content: Content) -> gpd.GeoDataFrame:
    """One row for each area source, with its names, depths and Gutenberg-Richter values."""
    rows: list[dict[str, Any]] = []
    others: Counter[str] = Counter()
    ungrouped = 0
    for element in closed_elements(as_utf8(content), content.label):
        kind = local_name(element)
        if kind == "areaSource":
            rows.append(_row(element, content.label))
        elif kind.endswith("Source"):
            others[shortened(kind)] += 1
            element.clear()
        elif kind == "sourceGroup":
            for row in rows[ungrouped:]:
                row["tectonicRegion"] = row["tectonicRegion"] or element.get("tectonicRegion")
            ungrouped = len(rows)
    listing = ", ".join(counted(count, kind) for kind, count in others.items())
    if not rows:
        raise HazmapError(
            f"{content.label} has no area sources{f', only {listing}' if others else ''}. "
            "Give a source model with areaSource elements, or a vector file of polygons."
        )
    if others:
        warn(f"{content.label}: only area sources are zones. Left out: {listing}.")
    return gpd.GeoDataFrame(rows, crs=DEGREES.text)


def _row(source: Element, label: str) -> dict[str, Any]:
    row: dict[str, Any] = {name: source.get(name) for name in _TEXT_FIELDS}
    parts = {local_name(element): element for element in source.iter()}
    law = parts.get("truncGutenbergRichterMFD")
    try:
        row |= {name: float(parts[name].text or "nan") for name in _DEPTHS if name in parts}
        if law is not None:
            row |= {name: float(law.get(name, "nan")) for name in _LAW}
        shell, *holes = (_ring(item) for item in source.iter() if local_name(item) == "posList")
        row["geometry"] = shapely.Polygon(shell, holes)
    except (ValueError, shapely.errors.GEOSException):
        raise HazmapError(
            f"{label}: cannot read the area source {shortened(row['id'] or row['name'] or '')!r}. "
            "Its posList needs three or more pairs of longitude and latitude, and its depths and "
            "magnitudes must be numbers."
        ) from None
    return row


def _ring(positions: Element) -> Any:
    values = np.array((positions.text or "").split(), np.float64)
    return shapely.linearrings(values.reshape(-1, int(positions.get("srsDimension", 2)))[:, :2])
