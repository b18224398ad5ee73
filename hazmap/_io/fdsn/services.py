"""FDSN event services, by short name or address."""

import re
from dataclasses import dataclass
from urllib.parse import parse_qsl, quote, urlsplit

from hazmap._messages import HazmapError, unknown_name

SHORT_NAMES = {
    "usgs": "https://earthquake.usgs.gov",
    "emsc": "https://www.seismicportal.eu",
    "isc": "https://www.isc.ac.uk",
    "geofon": "https://geofon.gfz.de",
    "geonet": "https://service.geonet.org.nz",
    "ingv": "https://webservices.ingv.it",
    "noa": "https://eida.gein.noa.gr",
    "sed": "https://eida.ethz.ch",
    "ncedc": "https://service.ncedc.org",
    "scedc": "https://service.scedc.caltech.edu",
}
_OTHER_NAMES = {"comcat": "usgs", "gfz": "geofon", "eth": "sed"}
_PATH = ("fdsnws", "event", "1", "query")
_FORMATS = ("text", "csv", "xml", "quakeml")
# With their abbreviations. An offset would skip events in every piece of a request.
_OURS = re.compile(r"(start|end)(time)?|(min|max)(lat|lon)\w*|minmag\w*|orderby|offset|nodata")


@dataclass(frozen=True)
class Service:
    """`url` is that of the query method; `parameters` go with every request.

    Without `has_preference`, a magnitude that it marks as preferred counts as any other.
    """

    name: str
    url: str
    parameters: dict[str, str]
    has_preference: bool = True


def find_service(given: str, *, all_magnitudes: bool = False) -> Service:
    """The service with this short name or address. `all_magnitudes` asks it for every one."""
    text = str(given).strip()
    name = _OTHER_NAMES.get(text.lower(), text.lower())
    if name in SHORT_NAMES:
        return _at(SHORT_NAMES[name], name.upper(), all_magnitudes)
    if not re.search(r"[./:]", text):
        raise unknown_name("--service", text, SHORT_NAMES)
    return _at(text, None, all_magnitudes)


def _at(address: str, name: str | None, all_magnitudes: bool) -> Service:
    try:
        parts = urlsplit(address)
        is_web = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
        host = parts.netloc.encode("idna").decode()
    except ValueError:
        is_web = False
    if not is_web or not re.fullmatch(r"[\w.:\[\]-]+", host):
        raise HazmapError(
            "--service must be a short name or an address with no password in it, such as "
            "https://example.org/fdsnws/event/1/"
        )
    parameters = {key.lower(): value for key, value in parse_qsl(parts.query)}
    for key in filter(_OURS.fullmatch, parameters):
        raise HazmapError(
            f"--service: take {key!r} out of the address. hazmap sets the span, the area, the "
            "smallest magnitude and the order itself."
        )
    # The ISC gathers every agency's magnitudes. Its text shows one, perhaps a saturated mb.
    is_isc = name == "ISC" or (parts.hostname or "").removeprefix("www.") == "isc.ac.uk"
    if (is_isc or all_magnitudes) and parameters.setdefault("format", "xml") in _FORMATS[2:]:
        parameters.setdefault("includeallmagnitudes", "true")
    # Only USGS's CSV, not its text, says which events are blasts.
    usual = "csv" if f"https://{parts.hostname}" == SHORT_NAMES["usgs"] else "text"
    if parameters.setdefault("format", usual) not in _FORMATS:
        raise HazmapError(f"--service: the format must be one of {', '.join(_FORMATS)}.")
    path = quote("/".join(_completed(parts.path)), safe="/%")
    return Service(name or host, f"{parts.scheme}://{host}/{path}", parameters, not is_isc)


def _completed(path: str) -> list[str]:
    """Any start of the standard path, continued to its end."""
    steps = [step for step in path.split("/") if step]
    if steps[-1:] == ["query"]:
        return steps
    if steps[-2:] == ["event", "1"]:
        return [*steps, "query"]
    given = next((n for n in (2, 1) if tuple(steps[-n:]) == _PATH[:n]), 0)
    return [*steps, *_PATH[given:]]
