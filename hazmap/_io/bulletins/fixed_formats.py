"""Large catalogs in fixed columns: Global CMT's NDK and JMA's hypocentre records."""

import math
import re
from collections.abc import Iterator, Sequence

import numpy as np

from hazmap._io.bulletins.entries import Entry, as_number, entry_table
from hazmap._io.content import Content, damaged
from hazmap._io.scales import Magnitude
from hazmap._io.table import Table
from hazmap._messages import note

_NDK = re.compile(rb"\s*.{4} ?\d{4}/\d\d/\d\d .*\n+.*\n+CENTROID:")
_JMA = re.compile(rb"\s*[JUI]\d{8}[\d ]{12}[-\d ]{28}.{44,47}(?:\n|$)")
_JMA_SCALES = {"J": "Mj", "D": "Mj", "V": "Mj", "W": "Mw", "B": "mb", "S": "Ms"}
_JMA_TYPES = {
    "1": "earthquake",
    "3": "anthropogenic event",
    "4": "other event",
    "5": "low-frequency earthquake",
}


def read_fixed_format(content: Content, text: bytes, order: Sequence[str]) -> Table | None:
    """The events of a text in one of these formats; None if it is in neither."""
    if _NDK.match(text):
        note(f"{content.label}: NDK; took each centroid, and Mw from the scalar moment.")
        entries = _ndk_entries(_lines(text), content.label)
    elif _JMA.match(text):
        note(f"{content.label}: JMA hypocentre records; times were changed from JST to UTC.")
        entries = ((number, _jma_entry(line.ljust(96))) for number, line in _lines(text))
    else:
        return None
    return entry_table(entries, content.label, content.source, order, "line")


def _lines(text: bytes) -> list[tuple[int, str]]:
    return [(n, line) for n, line in enumerate(text.decode().split("\n"), 1) if line.strip()]


def _ndk_entries(lines: list[tuple[int, str]], label: str) -> Iterator[tuple[int, Entry]]:
    for start in range(0, len(lines), 5):
        number, block = lines[start][0], [line for _, line in lines[start : start + 5]]
        if len(block) < 5 or not block[2].startswith("CENTROID:") or len(block[4]) < 56:
            raise damaged(label, "NDK file", f"the event on line {number:,} lacks its five lines")
        try:
            yield number, _ndk_entry(*block)
        except (ValueError, OverflowError):
            yield number, Entry(time=block[0][5:26] + "?")


def _ndk_entry(hypocentre: str, _: str, centroid: str, tensor: str, axes: str) -> Entry:
    day = np.datetime64(hypocentre[5:15].replace("/", "-"), "us")
    hour, minute, second = map(float, hypocentre[16:26].split(":"))
    seconds = 3600 * hour + 60 * minute + second + float(centroid[9:18])
    lg_dyne_cm = math.log10(float(axes[49:56])) + int(tensor[:2])
    moment = Magnitude(round(2 / 3 * (lg_dyne_cm - 16.1), 2), "Mw", preferred=True)
    reported = map(Magnitude, map(as_number, (hypocentre[48:51], hypocentre[52:55])), ("mb", "Ms"))
    return Entry(
        day + np.timedelta64(round(seconds * 1e6), "us"),
        longitude=centroid[34:42],
        latitude=centroid[22:29],
        depth=centroid[47:53],
        magnitudes=[moment, *(size for size in reported if size.value > 0)],
    )


def _jma_entry(line: str) -> Entry:
    year, month, day = line[1:5], line[5:7], line[7:9]
    clock = "{}:{}:{}.{}".format(*re.findall("..", line[9:17].replace(" ", "0").ljust(8, "0")))
    depth = line[44:49]
    sizes = (_jma_magnitude(line[52:55], first=True), _jma_magnitude(line[55:58], first=False))
    return Entry(
        f"{year}-{month}-{day}T{clock}+09:00",
        longitude=_jma_degrees(line[32:36], line[36:40]),
        latitude=_jma_degrees(line[21:24], line[24:28]),
        depth=depth if depth.endswith("  ") else _scaled(depth, 100),
        magnitudes=[size for size in sizes if size],
        event_type=_JMA_TYPES.get(line[60]),
    )


def _jma_magnitude(field: str, *, first: bool) -> Magnitude | None:
    # Under zero, A stands for −1, B for −2 and C for −3.
    digits = re.sub("^[ABC]", lambda letter: f"-{'ABC'.index(letter[0]) + 1}", field[:2])
    if (size := _scaled(digits, 10)) is None:
        return None
    return Magnitude(size, _JMA_SCALES.get(field[2].upper(), ""), preferred=first)


def _jma_degrees(degrees: str, minutes: str) -> float | None:
    whole, part = _scaled(degrees.replace("-", " "), 1), _scaled(minutes.replace(" ", "0"), 6000)
    if whole is None or part is None:
        return None
    return round(whole + part, 6) * (-1 if "-" in degrees else 1)


def _scaled(digits: str, divisor: int) -> float | None:
    return int(digits) / divisor if re.fullmatch(r" *-?[0-9]+ *", digits) else None
