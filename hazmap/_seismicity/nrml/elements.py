"""Children and numbers of an element. An error here reads on from a source's name."""

import math
from collections.abc import Collection
from xml.etree.ElementTree import Element

import numpy as np

from hazmap._io.content import shortened
from hazmap._io.xml import local_name
from hazmap._messages import HazmapError
from hazmap._seismicity.sources import Floats


def not_built(what: str, remedy: str = "Remove it, or run the model in OpenQuake.") -> HazmapError:
    return HazmapError(f"{what} is not supported. {remedy}")


def children(
    element: Element, needed: Collection[str], optional: Collection[str] = ()
) -> dict[str, Element]:
    """The children by name. One that is not expected could change the hazard, so is refused."""
    found: dict[str, Element] = {}
    for child in element:
        name = local_name(child)
        if name not in needed and name not in optional:
            raise not_built(f"<{shortened(name)}> in <{local_name(element)}>")
        if name in found:
            raise HazmapError(f"it has <{name}> twice. Keep one.")
        found[name] = child
    for name in needed:
        if name not in found:
            raise HazmapError(f"<{local_name(element)}> lacks <{name}>. Add it.")
    return found


def check_attributes(element: Element, known: Collection[str]) -> None:
    for name, value in element.items():
        if name not in known and not name.startswith("{"):
            raise not_built(f'{shortened(name)}="{shortened(value)}" on <{local_name(element)}>')


def number(name: str, text: str | None) -> float:
    if text is None:
        raise HazmapError(f"{name} is missing. Add it.")
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise HazmapError(f"{name} must be a number, not {shortened(text.strip())!r}.")
    return value


def numbers(element: Element) -> Floats:
    name, words = local_name(element), (element.text or "").split()
    if not words:
        raise HazmapError(f"<{name}> is empty. Give its numbers.")
    try:
        values = np.array(words, np.float64)
        if np.isfinite(values).all():
            return values
    except ValueError:
        pass
    return np.array([number(f"each value of <{name}>", word) for word in words])
