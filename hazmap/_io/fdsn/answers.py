"""The events in a service's answer: FDSN text, USGS's CSV or QuakeML."""

import csv
import datetime
import io
import math
import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple
from xml.etree.ElementTree import Element

from hazmap._io.bulletins.entries import best_magnitude
from hazmap._io.content import shortened
from hazmap._io.fdsn.transport import PassingError, StrangeError
from hazmap._io.names import key
from hazmap._io.xml import closed_elements, is_xml, local_name
from hazmap._messages import HazmapError

_FIELDS = {
    **dict.fromkeys(("time", "origintime"), "time"),
    **dict.fromkeys(("longitude", "longtitude"), "longitude"),  # SCEDC's spelling
    "latitude": "latitude",
    "depth": "depth",
    **dict.fromkeys(("magnitude", "mag"), "magnitude"),
    "magerror": "magnitude_sd",
    **dict.fromkeys(("magtype", "magnitudetype"), "magnitude_type"),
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
    magnitude: float
    magnitude_sd: float
    magnitude_type: str
    type: str
    id: str
    place: str


class Answer(NamedTuple):
    """The events in the service's order, and the ids of the rows that make none."""

    events: list[Event]
    unreadable: list[str]


def read_answer(body: bytes) -> Answer:
    try:
        text = body.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = body.decode("latin-1")
    answer = Answer([], [])
    data = text.encode()
    for row in _quakeml_rows(data) if is_xml(data) else _text_rows(text):
        if event := _event(row):
            answer.events.append(event)
        else:
            answer.unreadable.append(row.get("id") or row["time"])
    return answer


def _event(row: Mapping[str, str]) -> Event | None:
    time = _microseconds(row["time"])
    lon, lat, depth, magnitude, error = (_number(row.get(name)) for name in Event._fields[1:6])
    if time is None or not (abs(lon) <= 360 and abs(lat) <= 90) or math.isnan(magnitude):
        return None
    if abs(lon) > 180:
        lon = round(lon - math.copysign(360, lon), 10)
    texts = (row.get(field, "") for field in Event._fields[6:])
    return Event(time, lon, lat, depth, magnitude, error, *texts)


def _number(text: str | None) -> float:
    try:
        value = float(text or "nan")
    except ValueError:
        return math.nan
    return value if math.isfinite(value) else math.nan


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


def _quakeml_rows(data: bytes) -> Iterator[dict[str, str]]:
    if not re.search(rb"<(\w+:)?quakeml[\s>]", data[:10_000]):
        raise _strange(re.sub(r"<[^<>]*>", " ", data[:10_000].decode(errors="replace")))
    try:
        for element in closed_elements(data, "The answer"):
            if local_name(element) == "event":
                yield _quakeml_row(element)
                element.clear()
    except HazmapError:
        raise PassingError("sent QuakeML that cannot be read") from None


def _quakeml_row(event: Element) -> dict[str, str]:
    def text(parent: Element, path: str) -> str:
        return (parent.findtext("{*}" + path.replace("/", "/{*}")) or "").strip()

    def preferred(tag: str) -> Element:
        wanted, found = text(event, f"preferred{tag.title()}ID"), event.findall("{*}" + tag)
        chosen = [item for item in found if item.get("publicID") == wanted] or found
        # No origin has a moment magnitude's type, so of those this takes the first.
        best = best_magnitude([(text(item, "type"), item) for item in chosen])
        return Element(tag) if best is None else best

    origin, magnitude = preferred("origin"), preferred("magnitude")
    return {
        **{name: text(origin, f"{name}/value") for name in ("time", "longitude", "latitude")},
        "depth": str(round(_number(text(origin, "depth/value")) / 1000, 6)),
        "magnitude": text(magnitude, "mag/value"),
        "magnitude_sd": text(magnitude, "mag/uncertainty"),
        "magnitude_type": text(magnitude, "type"),
        "type": text(event, "type"),
        "id": event.get("publicID", ""),
        "place": text(event, "description/text"),
    }


def _strange(text: str) -> StrangeError:
    return StrangeError(f"sent no list of events, but {shortened(text.strip(), 120)!r}")
