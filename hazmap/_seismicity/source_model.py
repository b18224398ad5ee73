"""OpenQuake's source models: NRML 0.4 and 0.5 are read, and 0.5 is written."""

from collections import Counter, defaultdict
from dataclasses import replace
from xml.etree.ElementTree import Element

import numpy as np

from hazmap._io.content import PathLike, load, shortened
from hazmap._io.encoding import as_utf8
from hazmap._io.source import Source
from hazmap._io.xml import closed_elements, is_xml, local_name
from hazmap._messages import HazmapError, counted, warn
from hazmap._seismicity.nrml.elements import check_attributes, not_built
from hazmap._seismicity.nrml.magnitude_laws import Law
from hazmap._seismicity.nrml.source import KINDS, StatedSource, read_source
from hazmap._seismicity.nrml.write import write_source_model
from hazmap._seismicity.regions import region_named
from hazmap._seismicity.rings import rings_of
from hazmap._seismicity.sources import AreaSource, Floats, PointSources, Ruptures, SeismicSource

__all__ = ["read_source_model", "region_named", "rings_of", "write_source_model"]

# The values of a group's attributes that leave its sources independent and Poisson.
_PLAIN_GROUP = {
    "src_interdep": ("indep",),
    "rup_interdep": ("indep",),
    "cluster": ("false", "0"),
    "grp_probability": ("1", "1.", "1.0", "none"),
    "srcs_weights": ("1", "1.", "1.0"),
    "tom": ("poissontom",),
}
_MOST_RATES = 100_000_000


def read_source_model(path: PathLike) -> tuple[tuple[SeismicSource, ...], Source]:
    """The sources of an NRML file, areas first, and the file's name and checksum.

    Points with the same kind of rupture become one `PointSources`. A file with anything that
    hazmap cannot compute is refused whole.
    """
    content = load(path, "source model")
    text, label = as_utf8(content), content.label
    if not is_xml(text):
        raise HazmapError(
            f"{label} is not XML. A source model is an OpenQuake NRML file; polygons in a "
            "vector file go to --zones, with a catalog."
        )
    entries = _Reading(label).entries(text)
    sources: list[SeismicSource] = []
    alike: defaultdict[Ruptures, list[StatedSource]] = defaultdict(list)
    for entry in entries:
        if entry.rings:
            magnitudes, rates = _tabulated(entry.laws, label)
            sources.append(
                AreaSource(entry.name, entry.rings, magnitudes, rates[0], entry.ruptures)
            )
        else:
            alike[entry.ruptures].append(entry)
    for ruptures, members in alike.items():
        points = np.concatenate([entry.points for entry in members if entry.points is not None])
        magnitudes, rates = _tabulated([law for entry in members for law in entry.laws], label)
        longitude, latitude = points.T.copy()
        sources.append(PointSources(longitude, latitude, magnitudes, rates, ruptures))
    if not any(source.rates.any() for source in sources):
        raise HazmapError(f"{label}: every rate is 0. Check the sources' magnitude laws.")
    return tuple(sources), content.source


class _Reading:
    """One pass over a file. A source is read as it closes, and then let go."""

    def __init__(self, label: str) -> None:
        self.label = label
        self.found: list[StatedSource] = []
        self.ids: Counter[str] = Counter()
        self.refused: dict[str, list[str]] = {}
        # Sources since the last group closed: a group may state their region.
        self.loose: list[tuple[str, StatedSource]] = []

    def entries(self, text: bytes) -> list[StatedSource]:
        for element in closed_elements(text, self.label):
            if element.tag.endswith("Source"):
                self._source(element)
            elif element.tag.endswith("sourceGroup"):
                self._group(element)
        self._check_root(element)
        if self.refused:
            listing = " and ".join(
                f"{counted(len(names), kind)} ({names[0]}{', …' if names[1:] else ''})"
                for kind, names in self.refused.items()
            )
            raise HazmapError(
                f"{self.label} holds {listing}. Only area, point and multi-point sources are "
                "supported: remove the others, which lowers the hazard, or run it in OpenQuake."
            )
        if not self.found:
            raise HazmapError(f"{self.label} holds no sources. Check that it is the right file.")
        self._settle_regions(self.loose, "")
        if repeated := [name for name, count in self.ids.items() if name and count > 1]:
            warn(
                f"{self.label}: more than one source has the id {shortened(repeated[0])!r}. "
                "All are counted; remove any that is a copy."
            )
        return self.found

    def _source(self, element: Element) -> None:
        kind, identifier = local_name(element), element.get("id", "")
        title = repr(shortened(identifier or element.get("name", "")))
        if kind in KINDS:
            try:
                entry = read_source(element, region_named(element.get("tectonicRegion", "")))
            except HazmapError as error:
                raise HazmapError(f"{self.label}, {kind} {title}: {error}") from None
            self.found.append(entry)
            self.loose.append((f"{kind} {title}", entry))
            self.ids[identifier] += 1
        else:
            self.refused.setdefault(shortened(kind), []).append(f"id {title}")
        element.clear()

    def _group(self, group: Element) -> None:
        try:
            for name, plain in _PLAIN_GROUP.items():
                value = group.get(name, "")
                if not set(value.lower().split()) <= set(plain):
                    raise not_built(
                        f'{name}="{shortened(value)}"',
                        "Sources must be independent, unweighted and Poisson.",
                    )
            check_attributes(group, ("id", "name", "tectonicRegion", *_PLAIN_GROUP))
        except HazmapError as error:
            title = shortened(group.get("name") or group.get("id") or "")
            raise HazmapError(f"{self.label}, sourceGroup {title!r}: {error}") from None
        self._check_children(group, ())
        own = len(self.loose) - sum(local_name(child) in KINDS for child in group)
        self._settle_regions(self.loose[own:], region_named(group.get("tectonicRegion", "")))
        del self.loose[own:]

    def _settle_regions(self, members: list[tuple[str, StatedSource]], region: str) -> None:
        for title, entry in members:
            own = entry.ruptures.region
            if not own and not region:
                raise HazmapError(
                    f"{self.label}, {title}: it has no tectonicRegion. "
                    'Add one, such as tectonicRegion="Active Shallow Crust".'
                )
            if not own:
                entry.ruptures = replace(entry.ruptures, region=region)
            elif region and own != region:
                raise HazmapError(
                    f"{self.label}, {title}: its tectonic region is {shortened(own)!r}, but its "
                    f"group's is {shortened(region)!r}. Make them agree."
                )

    def _check_root(self, root: Element) -> None:
        held = [local_name(child) for child in root]
        if "logicTree" in held:
            raise HazmapError(
                f"{self.label} is a logic tree, which is not supported. "
                "Give one source model, such as a file that it names."
            )
        if local_name(root) != "nrml" or held != ["sourceModel"]:
            tags = held if local_name(root) == "nrml" else [local_name(root)]
            listing = ", ".join(f"<{shortened(tag)}>" for tag in tags[:3]) or "nothing"
            raise HazmapError(
                f"{self.label} is not an NRML source model: it holds {listing}. "
                "Give a file with one <sourceModel> inside <nrml>."
            )
        self._check_children(root[0], ("sourceGroup",))

    def _check_children(self, parent: Element, others: tuple[str, ...]) -> None:
        for name in map(local_name, parent):
            if not name.endswith("Source") and name not in others:
                raise not_built(f"{self.label}: <{shortened(name)}> in <{local_name(parent)}>")


def _tabulated(laws: list[Law], label: str) -> tuple[Floats, Floats]:
    """The union of the laws' magnitudes, and a row of rates for each law."""
    listed, rates = (np.concatenate(column) for column in zip(*laws, strict=True))
    listed = listed.round(6)
    magnitudes = np.unique(listed)
    size = len(laws) * len(magnitudes)
    if size > _MOST_RATES:
        raise HazmapError(
            f"{label}: {len(laws):,} points with {len(magnitudes):,} different magnitudes are "
            "too many. Put their magnitudes on common bins."
        )
    rows = np.repeat(np.arange(len(laws)), [len(law[0]) for law in laws])
    cells = rows * len(magnitudes) + np.searchsorted(magnitudes, listed)
    table = np.bincount(cells, rates, size).astype(np.float64, copy=False)
    return magnitudes, table.reshape(len(laws), -1)
