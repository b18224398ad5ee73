"""Users' text and our numbers, as people read them."""

import math
import unicodedata


def printable(text: object) -> str:
    """Text on one line, with nothing that could steer a terminal or break an SVG file."""
    characters = []
    for character in str(text):
        if character.isspace():
            characters.append(" ")
        elif unicodedata.category(character) in ("Cc", "Cs", "Cn") or character in _REORDERING:
            characters.append("\N{REPLACEMENT CHARACTER}")
        else:
            characters.append(character)
    return "".join(characters)


def shortened(text: str, length: int) -> str:
    return text if len(text) <= length else f"{text[: length - 1]}…"


def readable(value: float, digits: int = 3) -> str:
    """A number with `digits` significant digits, and never fewer than its whole part has."""
    if value == 0 or not math.isfinite(value):
        return f"{value:g}"
    if abs(value) < 1e-4:
        return f"{value:.{digits - 1}e}"
    exponent = int(f"{value:.{digits - 1}e}".partition("e")[2])
    return f"{value:.{max(digits - 1 - exponent, 0)}f}"


# These would reverse the digits that follow them on the line.
_REORDERING = frozenset(map(chr, (*range(0x202A, 0x202F), *range(0x2066, 0x206A))))
