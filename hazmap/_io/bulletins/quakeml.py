"""QuakeML, read as a stream: a large bulletin takes seconds, and ObsPy is not needed."""

import re
from xml.etree.ElementTree import Element

from hazmap._io.bulletins.entries import Entry, best_magnitude, entry_table, from_metres
from hazmap._io.content import Content, shortened
from hazmap._io.table import Table
from hazmap._io.xml import closed_elements, local_name
from hazmap._messages import counted, note

_BULKY = ("pick", "arrival", "amplitude", "stationMagnitude", "focalMechanism")
# Old ComCat exports have types of their own for man-made events, which QuakeML does not allow.
_INVALID_TYPE = re.compile(r"quarry|blast|nuclear|chemical|mining|sonic", re.IGNORECASE)


def read_quakeml(content: Content, text: bytes) -> Table:
    """The preferred origin and magnitude of each event."""
    entries = []
    for element in closed_elements(text, content.label):
        element.tag = local_name(element)
        if element.tag == "event":
            entries.append(_entry(element))
        if element.tag == "event" or element.tag in _BULKY:
            element.clear()
    numbered = dict(enumerate(entries, 1))
    invalid = [n for n, entry in numbered.items() if _INVALID_TYPE.fullmatch(str(entry.event_type))]
    types = [numbered.pop(number).event_type for number in invalid]
    table = entry_table(numbered.items(), content.label, content.source)
    if invalid:
        note(
            f"{content.label}: dropped {counted(len(invalid), 'event')} whose type is neither an "
            f"earthquake nor valid QuakeML ({table.where(invalid)}: {shortened(str(types[0]))!r})."
        )
    return from_metres(table)


def _entry(event: Element) -> Entry:
    origins = event.findall("origin")
    origin = _preferred(origins, event.findtext("preferredOriginID"))
    if origin is None:
        origin = origins[0] if origins else Element("origin")
    sizes = [size for size in event.findall("magnitude") if _value(size, "mag")]
    size = _preferred(sizes, event.findtext("preferredMagnitudeID"))
    if size is None:
        size = best_magnitude([(size.findtext("type"), size) for size in sizes])
    if size is None:
        size = Element("magnitude")
    return Entry(
        _value(origin, "time"),
        _value(origin, "longitude"),
        _value(origin, "latitude"),
        _value(origin, "depth"),
        _value(size, "mag"),
        _value(size, "mag", "uncertainty"),
        size.findtext("type"),
        event.findtext("type"),
    )


def _preferred(elements: list[Element], identifier: str | None) -> Element | None:
    wanted = (identifier or "").strip()
    return next((e for e in elements if wanted and e.get("publicID", "").strip() == wanted), None)


def _value(parent: Element, name: str, part: str = "value") -> str | None:
    quantity = parent.find(name)
    return None if quantity is None else quantity.findtext(part)
