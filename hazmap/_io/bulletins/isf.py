"""ISF and IMS1.0 bulletins, also inside the page that the ISC's search returns.

ObsPy's reader refuses the ISC's `DATA_TYPE EVENT`, and builds every phase of every event.
"""

import html
import re
from collections.abc import Iterator
from itertools import pairwise

from hazmap._io.bulletins.entries import Entry, as_number
from hazmap._io.event_codes import ISF_TYPES
from hazmap._io.scales import Magnitude
from hazmap._messages import warn

_START = re.compile(rb"(?im)^(?:.*<pre>)? *DATA_TYPE +(?:BULLETIN|EVENT) +(?:IMS1\.0|ISF)")
_TAG = re.compile(r"</?[A-Za-z][^<>\n]*>")
_EVENT = re.compile(r"(?i)event +\S")
_ORIGIN = re.compile(r"\d{4}/[ \d]\d/[ \d]\d ")
_HEADING = re.compile(r"(?i) *(date +time|magnitude +err|sta +dist|year +volume|effects|stop$)")


def is_isf(text: bytes) -> bool:
    return _START.search(text, 0, 100_000) is not None


def isf_entries(text: bytes, label: str) -> Iterator[tuple[int, Entry]]:
    """Each event, with the line on which it starts."""
    page = text.decode()
    if re.search(r"(?i)<pre[\s>]", page[:100_000]):
        page = html.unescape(_TAG.sub("", page))
    events: list[tuple[int, list[str], list[str]]] = []
    block = ""
    for number, line in enumerate(map(str.rstrip, page.split("\n")), 1):
        if heading := _HEADING.match(line):
            block = heading[1][:3].lower()
        elif _EVENT.match(line):
            events.append((number, [], []))
            block = "event"
        elif not events:
            continue
        elif block in ("event", "dat") and (_ORIGIN.match(line) or "(#PRIME)" in line.upper()):
            events[-1][1].append(line)
        elif block == "mag" and line and not line.lstrip().startswith("("):
            events[-1][2].append(line)
    if events and block != "sto":
        warn(f"{label} does not end in STOP, so it may be cut short. If so, download it again.")
    for number, origins, magnitudes in events:
        yield number, _entry(origins, magnitudes)


def _entry(lines: list[str], magnitudes: list[str]) -> Entry:
    origins = [line for line in lines if _ORIGIN.match(line)]
    marked = [line for line, after in pairwise(lines) if line in origins and after not in origins]
    placed = [line for line in origins if line[36:54].strip()]
    # With no mark, the prime origin is the last.
    prime = next(reversed(marked or placed or origins), "")
    types = {ISF_TYPES.get(line[115:117], "") for line in origins} - {""}
    return Entry(
        time=prime[:22],
        longitude=prime[45:54],
        latitude=prime[36:44],
        depth=prime[71:76],
        magnitudes=[
            Magnitude(
                as_number(line[6:10]),
                label=line[:5].strip(),
                error=line[11:14],
                author=line[20:29].strip(),
                of_prime=line[30:].split()[:1] == prime[128:].split()[:1],
            )
            for line in magnitudes
        ],
        event_type=ISF_TYPES.get(prime[115:117]) or (types.pop() if len(types) == 1 else None),
    )
