"""XML from users' files: no entity is expanded, and size and nesting are limited."""

import io
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, ParseError, iterparse

from hazmap._io.content import damaged, too_large
from hazmap._messages import HazmapError

MAX_XML_BYTES = 500_000_000
MAX_XML_DEPTH = 100


def check_xml(text: bytes, label: str) -> None:
    """Hold a text to the limits before another library parses it."""
    for element in closed_elements(text, label):
        element.clear()


def is_xml(text: bytes) -> bool:
    return re.match(rb"\s*<[?!A-Za-z]", text) is not None


def local_name(element: Element) -> str:
    """An element's tag without its namespace."""
    return element.tag.rpartition("}")[2]


def closed_elements(text: bytes, label: str) -> Iterator[Element]:
    """Each element of UTF-8 text as its end is reached, the root last."""
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import iterparse as defused_iterparse

    if len(text) > MAX_XML_BYTES:
        raise too_large(label, "holds XML of", MAX_XML_BYTES)
    # The declaration may name the encoding that the text had before.
    if declaration := re.match(rb"\s*<\?xml\s[^>]*\?>", text):
        text = b"\n" * declaration[0].count(b"\n") + text[declaration.end() :]
    depth = 0
    try:
        # Entities are declared only before the root. After it the parser in C is safe, and quick.
        next(defused_iterparse(io.BytesIO(text), ("start",)), None)
        for event, element in iterparse(io.BytesIO(text), ("start", "end")):
            depth += 1 if event == "start" else -1
            if depth > MAX_XML_DEPTH:
                raise HazmapError(
                    f"{label} nests XML deeper than the limit of {MAX_XML_DEPTH} levels. "
                    "Export it again."
                )
            if event == "end":
                yield element
    except DefusedXmlException as error:
        raise HazmapError(
            f"{label} declares XML entities, which hazmap does not expand. "
            "Remove its DOCTYPE and write the entities out."
        ) from error
    except ParseError as error:
        raise damaged(label, "XML file", error) from error
