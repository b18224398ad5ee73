"""The events in a service's answer: FDSN text, USGS's CSV or QuakeML."""

import csv
import datetime
import io
import math
import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from hazmap._io.bulletins.entries import Entry, as_number
from hazmap._io.bulletins.quakeml import quakeml_entries
from hazmap._io.content import shortened
from hazmap._io.fdsn.transport import PassingError, StrangeError
from hazmap._io.names import key
from hazmap._io.scales import Magnitude
from hazmap._io.xml import is_xml
from hazmap._messages import HazmapError

_FIELDS = {
    **dict.fromkeys(("time", "origintime"), "time"),
    **dict.fromkeys(("longitude", "longtitude"), "longitude"),  # SCEDC's spelling
    "latitude": "latitude",
    "depth": "depth",
    **dict.fromkeys(("magnitude", "mag"), "magnitude"),
    "magerror": "magnitude_sd",
    **dict.fromkeys(("magtype", "magnitudetype"), "magnitude_type"),
    "magauthor": "author",
    **dict.fromkeys(("eventtype", "type", "et"), "type"),
    **dict.fromkeys(("eventid", "id"), "id"),
    **dict.fromkeys(("eventlocationname", "place"), "place"),
}
_NEEDED = {"time", "longitude", "latitude", "magnitude"}
_TIME = re.compile(
    r"(\d{4})[-/](\d\d)[-/](\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d(?:\.\d*)?))?)?"
    r" ?(?:Z|UTC|([-+])(\d\d):?(\d\d))?"
)
_EPOCH = datetime.date(1970, 1, 1).toordinal()


class Event(NamedTuple):
    """`time` is in microseconds from 1970, and `depth` in km. Unknown is NaN or ''."""

    time: int
    longitude: float
    latitude: float
    depth: float
    magnitudes: tuple[Magnitude, ...]
    type: str
    id: str
    place: str


class Answer(NamedTuple):
    """The events in the service's order, and the ids of the rows that make none.

    `times` has one for every row, None where it cannot be read.
    """

    events: list[Event]
    unreadable: list[str]
    times: list[int | None]


def read_answer(body: bytes) -> Answer:
    try:
        text = body.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = body.decode("latin-1")
    answer = Answer([], [], [])
    data = text.encode()
    origins: dict[tuple[object, ...], int] = {}
    for entry in _quakeml_entries(data) if is_xml(data) else map(_entry, _text_rows(text)):
        answer.times.append(time := _microseconds(str(entry.time)))
        if time is None or (event := _event(entry, time)) is None:
            answer.unreadable.append(entry.id or str(entry.time))
            continue
        # The text format has a row for each of an event's magnitudes.
        at = origins.setdefault((event.id, *event[:3]), len(answer.events))
        if at == len(answer.events):
            answer.events.append(event)
        elif _scales(answer.events[at]) != _scales(event):
            sizes = answer.events[at].magnitudes + event.magnitudes
            answer.events[at] = answer.events[at]._replace(magnitudes=sizes)
        else:
            answer.events.append(event)
    return answer


def _scales(event: Event) -> set[str]:
    return {size.label for size in event.magnitudes}


def _event(entry: Entry, time: int) -> Event | None:
    lon, lat, depth = (as_number(str(value)) for value in entry[1:4])
    sizes = tuple(size for size in entry.magnitudes if math.isfinite(size.value))
    if not (abs(lon) <= 360 and abs(lat) <= 90 and sizes):
        return None
    if abs(lon) > 180:
        lon = round(lon - math.copysign(360, lon), 10)
    return Event(time, lon, lat, depth, sizes, str(entry.event_type), entry.id, entry.place)


def _entry(row: dict[str, str]) -> Entry:
    cell = defaultdict(str, row)
    size = Magnitude(
        as_number(cell["magnitude"]), cell["magnitude_type"], cell["magnitude_sd"],
        author=cell["author"],
    )  # fmt: skip
    origin = cell["time"], cell["longitude"], cell["latitude"], cell["depth"]
    return Entry(*origin, [size], cell["type"], cell["id"], cell["place"])


def _microseconds(text: str) -> int | None:
    if not (found := _TIME.fullmatch(text)):
        return None
    year, month, day, hour, minute, second, sign, zone_hours, zone_minutes = found.groups("0")
    try:
        days = datetime.date(int(year), int(month), int(day)).toordinal() - _EPOCH
    except ValueError:
        return None
    zone = (60 * int(zone_hours) + int(zone_minutes)) * (-1 if sign == "-" else 1)
    minutes = (days * 24 + int(hour)) * 60 + int(minute) - zone
    return minutes * 60_000_000 + round(float(second) * 1e6)


def _text_rows(text: str) -> Iterator[dict[str, str]]:
    header, _, rest = text.strip().partition("\n")
    if not header or re.match(r"#\s*of events\s*:\s*0$", header):
        return
    separator = "|" if "|" in header else ","
    fields = [_FIELDS.get(key(name), "") for name in header.split(separator)]
    if not _NEEDED.issubset(fields):
        raise _strange(text)
    quote = None if separator == "|" else '"'
    try:
        rows = list(csv.reader(io.StringIO(rest), delimiter=separator, quotechar=quote))
    except csv.Error:
        raise _strange(text) from None
    place = fields.index("place") if "place" in fields else len(fields)
    needed = max(map(fields.index, _NEEDED)) + 1
    for cells in rows:
        if not "".join(cells).strip() or cells[0].startswith("#"):
            continue
        # A service that fails midway can only stop, or write its error among the events.
        if len(cells) < max(needed, len(fields) - 1):
            raise PassingError(f"broke off its answer at {shortened(separator.join(cells), 80)!r}")
        if (extra := len(cells) - len(fields)) > 0:  # The text format cannot quote a separator.
            name = separator.join(cells[place : place + extra + 1]).strip(separator)
            cells[place : place + extra + 1] = [name]
        yield {field: cell.strip() for field, cell in zip(fields, cells, strict=False)}


def _quakeml_entries(data: bytes) -> Iterator[Entry]:
    if not re.search(rb"<(\w+:)?quakeml[\s>]", data[:10_000]):
        raise _strange(re.sub(r"<[^<>]*>", " ", data[:10_000].decode(errors="replace")))
    try:
        for entry in quakeml_entries(data, "The answer"):
            yield entry._replace(depth=round(as_number(str(entry.depth)) / 1000, 6))
    except HazmapError:
        raise PassingError("sent QuakeML that cannot be read") from None


def _strange(text: str) -> StrangeError:
    return StrangeError(f"sent no list of events, but {shortened(text.strip(), 120)!r}")
