"""Columns of cells, held as Arrow arrays, as numbers, coordinates and text."""

import math
import re
import unicodedata
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from hazmap._io.arrays import Cells as Cells
from hazmap._io.arrays import equal_to, picked, string, strings, to_arrow, to_numpy

Floats: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]

_NUMBER = r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_GROUPED = r"[+-]?[1-9][0-9]{0,2}(?:,[0-9]{3})+"
_NO_VALUE = (
    r"(?i)^(?:|[-–—?*./]+|nan|nat|n/?a|n\.a\.|n\.?d\.?|null|none|unknown|不明|#n/a|<na>|\\n)$"
)
# English, Indonesian, the Romance languages and German.
_HEMISPHERES = {
    "N": "n north lu norte nord",
    "S": "s south ls sur sud sul",
    "E": "e east bt este est leste ost",
    "W": "w west bb oeste ouest ovest",
}
_LETTER_OF = {word: letter for letter, names in _HEMISPHERES.items() for word in names.split()}
_SIDE = rf"(?:{'|'.join(sorted(_LETTER_OF, key=len, reverse=True))}|(?-i:O))"
_LONE_SIDE = re.compile(rf"(?i)°? ?({_SIDE})\.?")
_ANGLE = re.compile(
    rf"(?P<before>{_SIDE})?\s*(?P<sign>[+-])?(?P<d>\d+\.?\d*)\s*(?:°|(?-i:o)|deg|d)?"
    r"(?:(?<![\d.])\s*:?|:)?(?:(?<![\d.])(?P<m>\d+\.?\d*)\s*['′’:]?\s*"
    r"(?:(?<![\d.])(?P<s>\d+\.?\d*)\s*(?:\"|″|”|''|′′)?)?)?"
    rf"\s*(?P<after>{_SIDE})?",
    re.IGNORECASE,
)
_VALUE = re.compile(
    r"[NSEW]?\s*[+\-−]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?\s*[°º]?\s*(?:[NSEWnsew]|km)?"
    r"|[+-]?\d+[-/.]\d+[-/.]\d+(?:[T _]+\d+[:.]\d+[\d:.,]*)?\s*(?:[A-Z]{1,4})?(?:[+-][\d:]+)?"
    r"|\d+:\d+[\d:.,]*\s*[A-Z]{0,4}"
    r"|[NSEW]?\s*-?\d+[°º][\d\s.,'′\"″]*[NSEW]?"
)


def is_value(cell: str) -> bool:
    """Whether a cell looks like a number, date, time or coordinate, and not like a word."""
    return _VALUE.fullmatch(cell) is not None


def is_word(cell: str) -> bool:
    """Whether a cell holds something other than a value or a mark for 'no value'."""
    return not is_value(cell) and not is_blank(cell)


def is_blank(cell: str) -> bool:
    return re.match(_NO_VALUE, cell) is not None


def is_text(cells: Cells) -> bool:
    return bool(pa.types.is_string(cells.type) or pa.types.is_large_string(cells.type))


def as_text(cells: Cells) -> Cells:
    """Any column as trimmed strings, '' where blank."""
    if not is_text(cells):
        try:
            cells = cells.cast(pa.string())
        except pa.ArrowException:
            cells = strings(["" if v is None else str(v) for v in cells.to_pylist()])
    cells = cells.cast(pa.string())
    return pc.utf8_trim_whitespace(cells.fill_null(string("")) if cells.null_count else cells)


def matching(text: Cells, pattern: str) -> Mask:
    return to_numpy(pc.match_substring_regex(text, pattern))


def blank(cells: Cells) -> Mask:
    """Which cells are empty, or hold a mark such as NaN or n/a."""
    return matching(as_text(cells), _NO_VALUE)


def by_distinct(text: Cells, convert: Callable[[str], Any], dtype: Any) -> NDArray[Any]:
    """`convert` of each cell, computed once for each distinct text."""
    encoded = text.dictionary_encode()
    converted = np.array([convert(value) for value in encoded.dictionary.to_pylist()], dtype)
    return converted[to_numpy(encoded.indices)]


def plain(text: str) -> str:
    """Text with full-width digits and typographic minus signs in their ASCII forms."""
    return unicodedata.normalize("NFKC", text).replace("−", "-").replace("–", "-")


def numbers(cells: Cells, odd: Callable[[str], float] | None = None) -> Floats:
    """A column as float64; NaN where blank, infinite or not a number.

    `odd` reads the cells that are not plain numbers.
    """
    if pa.types.is_integer(cells.type) or pa.types.is_float64(cells.type):
        values = _floats(cells)
    else:
        # float32 goes through its shortest text, so that 4.1 stays 4.1.
        text = as_text(cells)
        try:
            values = plain_numbers(text)
        except pa.ArrowInvalid:
            values = _untidy_numbers(text, odd or odd_number)
    return np.where(np.isfinite(values), values, np.nan)


def plain_numbers(text: Cells) -> Floats:
    """Text that holds only numbers and blanks. Anything else raises `ArrowInvalid`."""
    filled = ~equal_to(text, "")
    if filled.all():
        return _floats(text)
    values = np.full(len(text), np.nan)
    values[filled] = _floats(picked(text, filled))
    return values


def coordinates(cells: Cells) -> Floats:
    """As `numbers`, and also 38.5°N, W 23.1, 23.1- and 38°30'15"S."""
    return numbers(cells, _angle)


def hemisphere(cell: str) -> str:
    """N, S, E, W or O, as a coordinate or a cell of its own gives it; else ''."""
    text = plain(cell[:60]).replace(",", ".")
    if found := _LONE_SIDE.fullmatch(text):
        return _LETTER_OF.get(found[1].lower(), "O")
    found = _ANGLE.fullmatch(text)
    side = found and (found["before"] or found["after"])
    return _LETTER_OF.get(side.lower(), "O") if side else ""


def minus_first(cell: str) -> str:
    """'-4.65' for '4.65-', as some databases write it."""
    return re.sub(r"^([\d.,]+) ?[-−–]$", r"-\1", cell)


def odd_number(cell: str) -> float:
    """A number with separators of thousands, a Fortran exponent, or 'km' after it."""
    text = re.sub(r"(?i)^'|\s*(km|°)$", "", plain(cell))
    if re.fullmatch(r"[+-]?\d{1,3}([ '’]\d{3})+([.,]\d*)?", text):
        text = re.sub(r"[ '’]", "", text)
    if re.fullmatch(r"[+-]?\d{1,3}(\.\d{3})+,\d*", text):
        text = text.replace(".", "")
    elif re.fullmatch(rf"{_GROUPED}(\.\d*|,\d{{3}})", text):
        text = text.replace(",", "")
    text = re.sub(r"(?<=\d)[dD](?=[+-]\d)", "e", text.replace(",", "."))
    return float(text) if re.fullmatch(_NUMBER, text) else math.nan


def _floats(cells: Cells) -> Floats:
    return to_numpy(cells.cast(pa.float64(), safe=False), np.nan)


def _untidy_numbers(text: Cells, odd: Callable[[str], float]) -> Floats:
    commas = matching(text, r"^[+-]?[0-9]*,[0-9]+(?:[eE][+-]?[0-9]+)?$")
    if commas.any():
        # 1,234 is a thousand only beside numbers that have a decimal point.
        grouped = matching(text, f"^{_GROUPED}$")[commas].all()
        thousands = grouped and matching(text, r"^[+-]?[0-9,]*\.[0-9]+$").sum() >= commas.sum()
        pointed = pc.replace_substring(text, ",", "" if thousands else ".")
        text = pc.if_else(to_arrow(commas), pointed, text)
    simple = matching(text, f"^{_NUMBER}$")
    values = np.empty(len(text))
    values[simple] = _floats(picked(text, simple))
    values[~simple] = by_distinct(picked(text, ~simple), odd, np.float64)
    return values


def _angle(cell: str) -> float:
    found = _ANGLE.fullmatch(minus_first(plain(cell[:60])).replace(",", "."))
    if not found:
        return odd_number(cell)
    minutes, seconds = float(found["m"] or 0), float(found["s"] or 0)
    backward = _LETTER_OF.get((found["before"] or found["after"] or "").lower()) in ("S", "W")
    if minutes > 60 or seconds > 60 or (found["m"] and "." in found["d"]):
        return math.nan
    size = float(found["d"]) + minutes / 60 + seconds / 3600
    return -size if backward or found["sign"] == "-" else size
