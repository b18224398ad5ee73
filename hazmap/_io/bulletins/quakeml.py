"""QuakeML, read as a stream: a large bulletin takes seconds, and ObsPy is not needed."""

import re
from collections.abc import Iterator, Sequence
from xml.etree.ElementTree import Element

from hazmap._io.bulletins.entries import Entry, as_number, entry_table, from_metres
from hazmap._io.content import Content, shortened
from hazmap._io.scales import Magnitude
from hazmap._io.table import Table
from hazmap._io.xml import closed_elements, local_name
from hazmap._messages import counted, note

_BULKY = ("pick", "arrival", "amplitude", "stationMagnitude", "focalMechanism")
# Old ComCat exports have types of their own for man-made events, which QuakeML does not allow.
_INVALID_TYPE = re.compile(r"quarry|blast|nuclear|chemical|mining|sonic", re.IGNORECASE)


def read_quakeml(content: Content, text: bytes, order: Sequence[str]) -> Table:
    """The preferred origin of each event, and one of its magnitudes."""
    numbered = dict(enumerate(quakeml_entries(text, content.label), 1))
    invalid = [n for n, entry in numbered.items() if _INVALID_TYPE.fullmatch(str(entry.event_type))]
    types = [numbered.pop(number).event_type for number in invalid]
    table = entry_table(numbered.items(), content.label, content.source, order)
    if invalid:
        note(
            f"{content.label}: dropped {counted(len(invalid), 'event')} whose type is neither an "
            f"earthquake nor valid QuakeML ({table.where(invalid)}: {shortened(str(types[0]))!r})."
        )
    return from_metres(table)


def quakeml_entries(text: bytes, label: str) -> Iterator[Entry]:
    """Each event, as text. Depths are in metres."""
    for element in closed_elements(text, label):
        element.tag = local_name(element)
        if element.tag == "event":
            yield _entry(element)
        if element.tag == "event" or element.tag in _BULKY:
            element.clear()


def _entry(event: Element) -> Entry:
    origins = event.findall("origin") or [Element("origin")]
    origin = next((o for o in origins if _is(o, event, "preferredOriginID")), origins[0])
    sizes = [
        Magnitude(
            as_number(_text(size, "mag", "value")),
            label=_text(size, "type"),
            error=_text(size, "mag", "uncertainty"),
            preferred=_is(size, event, "preferredMagnitudeID"),
            author=_text(size, "creationInfo", "author") or _text(size, "creationInfo", "agencyID"),
            of_prime=_is(origin, size, "originID"),
        )
        for size in event.findall("magnitude")
    ]
    return Entry(
        time=_text(origin, "time", "value"),
        longitude=_text(origin, "longitude", "value"),
        latitude=_text(origin, "latitude", "value"),
        depth=_text(origin, "depth", "value"),
        magnitudes=sizes,
        event_type=_text(event, "type"),
        id=event.get("publicID", ""),
        place=_text(event, "description", "text"),
    )


def _is(element: Element, holder: Element, reference: str) -> bool:
    """Whether `element` is the one that a reference inside `holder` names."""
    return element.get("publicID", "").strip() == _text(holder, reference) != ""


def _text(parent: Element, name: str, part: str = "") -> str:
    child = parent.find(name)
    return "" if child is None else ((child.findtext(part) if part else child.text) or "").strip()
