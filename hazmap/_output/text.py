"""Users' text and our numbers, as people read them."""

import math
import unicodedata

import numpy as np
from numpy.typing import NDArray

# All that float32 holds. Further digits would turn M 6.1 into 6.099999905.
DIGITS = 7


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


def significant(values: NDArray[np.float64]) -> NDArray[np.float64]:
    """Values rounded to `DIGITS` significant digits, so that they print short."""
    with np.errstate(all="ignore"):
        decimals = DIGITS - 1 - np.floor(np.log10(np.abs(values)))
        scale = 10.0 ** np.abs(decimals)
        rounded = np.where(
            decimals >= 0, np.rint(values * scale) / scale, np.rint(values / scale) * scale
        )
    # Powers of ten are exact only up to 10²².
    for index in np.flatnonzero(np.isfinite(decimals) & (np.abs(decimals) > 22)):
        rounded[index] = float(f"{values[index]:.{DIGITS}g}")
    return np.where(np.isfinite(decimals), rounded, values)
