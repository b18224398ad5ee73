"""Bulletins that ObsPy reads, and ObsPy's own catalogs."""

import hashlib
import re
import tempfile
import warnings
from pathlib import Path
from typing import Any

from hazmap._io.bulletins.entries import Entry, best_magnitude, entry_table, from_metres
from hazmap._io.content import Content, damaged, shortened
from hazmap._io.source import Source
from hazmap._io.table import Table
from hazmap._messages import counted, missing_extra, warn

# ObsPy's name for each format, ours, and how its files begin. Left to guess, ObsPy tries every
# reader that it has.
_FORMATS = (
    ("NORDIC", "Nordic", rb"\A\s*?^ [ \d]{4} [ \d]{4}.[ \d]{4} [ \d.]{4}.[LRD ].{57}1 *$"),
    ("IMS10BULLETIN", "ISF", rb"(?i)^DATA_TYPE +(?:BULLETIN|EVENT) +(?:IMS1\.0|ISF)"),
    ("GSE2", "GSE2", rb"(?i)\A\s*BEGIN GSE2"),
    ("CMTSOLUTION", "CMTSOLUTION", rb"^event name:.*\n+time shift:"),
    ("NLLOC_HYP", "NonLinLoc", rb'\A\s*NLLOC +"'),
    ("MCHEDR", "PDE mchedr", rb"\AHY\d{8} \d{6}\."),
    ("HYPODDPHA", "hypoDD phase", rb"\A# +\d{4}(?: +-?[\d.]+| +nan){13} *\n *[A-Z]"),
    ("SC3ML", "SeisComP XML", rb"<seiscomp[\s>]"),
)


def bulletin_format(text: bytes) -> tuple[str, str] | None:
    """ObsPy's name and ours for the format of a text, if it is a bulletin."""
    head = text[:20_000]
    found = (names for *names, start in _FORMATS if re.search(start, head, re.MULTILINE))
    return next(((code, name) for code, name in found), None)


def read_bulletin(content: Content, text: bytes, code: str, name: str) -> Table:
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
    entries = enumerate(map(_entry, events), 1)
    return from_metres(entry_table(entries, content.label, content.source))


def obspy_table(events: Any) -> Table:
    """An ObsPy `Catalog`, or any sequence of its events."""
    entries = [_entry(event) for event in events]
    source = Source("ObsPy catalog", hashlib.sha256(repr(entries).encode()).hexdigest())
    return from_metres(entry_table(enumerate(entries, 1), "The ObsPy catalog", source))


def _entry(event: Any) -> Entry:
    origins = sorted(event.origins, key=lambda o: o.resource_id != event.preferred_origin_id)
    sizes = [size for size in event.magnitudes if size.mag is not None]
    preferred = [size for size in sizes if size.resource_id == event.preferred_magnitude_id]
    size = best_magnitude([(size.magnitude_type, size) for size in preferred or sizes])
    entry = Entry(event_type=event.event_type)
    for origin in origins[:1]:
        entry = Entry(origin.time, origin.longitude, origin.latitude, origin.depth, *entry[4:])
    if size is None:
        return entry
    error = size.mag_errors.uncertainty if size.mag_errors else None
    return entry._replace(
        magnitude=size.mag, magnitude_error=error, magnitude_type=size.magnitude_type
    )
