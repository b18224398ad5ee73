"""The worksheets of an OpenDocument spreadsheet."""

import io
import re
import zipfile
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from hazmap._io.content import Content, too_large
from hazmap._io.xml import MAX_XML_BYTES, closed_elements, local_name

# Formatting repeats an empty cell or row to the edge of the sheet.
_MAX_REPEATS = 1_000
_MAX_CELLS = MAX_XML_BYTES // 10


def opendocument_pages(content: Content) -> Iterator[tuple[str, list[list[str]]]]:
    with zipfile.ZipFile(io.BytesIO(content.data)) as archive:
        text = archive.read("content.xml")
    rows: list[list[str]] = []
    size = 0
    for element in closed_elements(text, content.label):
        if local_name(element) == "table-row":
            row = _row(element)
            repeats = _repeats(element, "number-rows-repeated")
            size += (len(row) + 1) * repeats
            if size > _MAX_CELLS:
                raise too_large(content.label, "unpacks to", MAX_XML_BYTES)
            rows += [row] * repeats
            element.clear()
        elif local_name(element) == "table":
            yield _attributes(element).get("name", ""), rows
            rows = []


def _row(element: Element) -> list[str]:
    runs = [(_value(cell), _repeats(cell, "number-columns-repeated")) for cell in element]
    while runs and not runs[-1][0]:
        runs.pop()
    return [value for value, repeats in runs[:_MAX_REPEATS] for _ in range(repeats)]


def _value(cell: Element) -> str:
    """The value itself, where there is one: the text shown may be rounded."""
    attributes = _attributes(cell)
    if clock := re.fullmatch(r"PT(\d+)H(\d+)M([\d.]+)S", attributes.get("time-value", "")):
        return ":".join(clock.groups())
    displayed = " ".join("".join(part.itertext()) for part in cell if local_name(part) == "p")
    return attributes.get("value") or attributes.get("date-value") or displayed


def _repeats(element: Element, name: str) -> int:
    return min(int(_attributes(element).get(name, 1)), _MAX_REPEATS)


def _attributes(element: Element) -> dict[str, str]:
    return {name.rpartition("}")[2]: value for name, value in element.attrib.items()}
