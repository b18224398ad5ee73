"""Column names, compared without regard to case, accents, punctuation or units."""

import re
import unicodedata

_BRACKETED = re.compile(r"\([^)]*\)|\[[^\]]*\]|\{[^}]*\}")
_UNITS = {"km", "m", "g", "deg", "degree", "degrees", "dd", "utc", "yr", "yrs", "years", "wgs84"}


def words(name: str) -> list[str]:
    """The words of a name in lower case: 'ErrLat_km' gives err, lat, km."""
    letters = unicodedata.normalize("NFKD", name.replace("ı", "i").replace("º", "°"))
    text = "".join(c for c in letters if not unicodedata.combining(c))
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFC", text))
    return re.findall(r"[^\W_]+", text.casefold())


def bare_words(name: str) -> list[str]:
    """The words outside any brackets."""
    return words(_BRACKETED.sub(" ", name)) or words(name)


def key(name: str) -> str:
    """A name reduced to its letters and digits, less a unit at its end."""
    found = bare_words(name)
    while len(found) > 1 and (found[-1] in _UNITS or _is_direction(found)):
        found.pop()
    return "".join(found)


def _is_direction(found: list[str]) -> bool:
    return found[0].startswith(("lat", "lon")) and found[-1] in ("n", "s", "e", "w")


def unique(names: list[str]) -> list[str]:
    """Names for every column: a blank one is numbered, and a repeated one gets a count."""
    taken: dict[str, None] = {}
    for position, written in enumerate(names, 1):
        name = base = written or f"column {position}"
        count = 1
        while name in taken:
            count += 1
            name = f"{base} ({count})"
        taken[name] = None
    return list(taken)
