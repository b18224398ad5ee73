"""Bulletins that ObsPy reads, and ObsPy's own catalogs."""

import hashlib
import re
import tempfile
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from hazmap._io.bulletins.entries import Entry, entry_table, from_metres
from hazmap._io.content import Content, damaged, shortened
from hazmap._io.scales import Magnitude
from hazmap._io.source import Source
from hazmap._io.table import Table
from hazmap._messages import counted, missing_extra, warn

# ObsPy's name for each format, ours, and how its files begin. Left to guess, ObsPy tries every
# reader that it has.
_FORMATS = (
    ("NORDIC", "Nordic", rb"\A\s*?^ [ \d]{4} [ \d]{4}.[ \d]{4} [ \d.]{4}.[LRD ].{57}1 *$"),
    ("GSE2", "GSE2", rb"(?i)\A\s*BEGIN GSE2"),
    ("CMTSOLUTION", "CMTSOLUTION", rb"^event name:.*\n+time shift:"),
    ("NLLOC_HYP", "NonLinLoc", rb'\A\s*NLLOC +"'),
    ("MCHEDR", "PDE mchedr", rb"\AHY\d{8} \d{6}\."),
    ("HYPODDPHA", "hypoDD phase", rb"\A# +\d{4}(?: +-?[\d.]+| +nan){13} *\n *[A-Z]"),
    ("SC3ML", "SeisComP XML", rb"<seiscomp[\s>]"),
)
# The other formats mark no magnitude as preferred. ObsPy makes a choice up, such as mb before MS.
_WITH_PREFERENCE = ("SC3ML", "CMTSOLUTION")


def bulletin_format(text: bytes) -> tuple[str, str] | None:
    """ObsPy's name and ours for the format of a text, if it is a bulletin."""
    head = text[:20_000]
    found = (names for *names, start in _FORMATS if re.search(start, head, re.MULTILINE))
    return next(((code, name) for code, name in found), None)


def read_bulletin(
    content: Content, text: bytes, code: str, name: str, order: Sequence[str]
) -> Table:
    with warnings.catch_warnings(record=True) as caught, tempfile.TemporaryDirectory() as folder:
        warnings.simplefilter("always")
        try:
            import obspy
        except ImportError:
            raise missing_extra(f"{content.label} is a {name} bulletin, which", "obspy") from None
        copy = Path(folder) / "bulletin"
        # Fixed columns count one byte for each letter.
        copy.write_bytes(text if code == "SC3ML" else text.decode().encode("ascii", "replace"))
        try:
            events = obspy.read_events(str(copy), format=code, check_compression=False)
        except Exception as error:  # ObsPy's readers raise whatever a bad line leads to
            raise damaged(content.label, f"{name} bulletin", error) from error
    lost = [
        str(w.message) for w in caught if re.search(r"(?is)event.*(skip|ignor)", str(w.message))
    ]
    if lost:
        warn(
            f"{content.label}: ObsPy left something out in {counted(len(lost), 'place')}, first: "
            f"{shortened(lost[0], 120)} Compare the count of events with the bulletin's."
        )
    entries = (_entry(event, has_preference=code in _WITH_PREFERENCE) for event in events)
    return from_metres(entry_table(enumerate(entries, 1), content.label, content.source, order))


def obspy_table(events: Any, order: Sequence[str]) -> Table:
    """An ObsPy `Catalog`, or any sequence of its events."""
    entries = [_entry(event, has_preference=True) for event in events]
    source = Source("ObsPy catalog", hashlib.sha256(repr(entries).encode()).hexdigest())
    return from_metres(entry_table(enumerate(entries, 1), "The ObsPy catalog", source, order))


def _entry(event: Any, *, has_preference: bool) -> Entry:
    origins = sorted(event.origins, key=lambda o: o.resource_id != event.preferred_origin_id)
    sizes = [
        Magnitude(
            float(size.mag),
            label=size.magnitude_type or "",
            error=size.mag_errors.uncertainty if size.mag_errors else None,
            preferred=has_preference and size.resource_id == event.preferred_magnitude_id,
            author=_author(size.creation_info),
            of_prime=any(size.origin_id == origin.resource_id for origin in origins[:1]),
        )
        for size in event.magnitudes
        if size.mag is not None
    ]
    for origin in origins[:1]:
        place = origin.longitude, origin.latitude, origin.depth
        return Entry(origin.time, *place, sizes, event.event_type)
    return Entry(magnitudes=sizes, event_type=event.event_type)


def _author(creation: Any) -> str:
    return (creation.author or creation.agency_id or "") if creation else ""
