"""The command line that makes a report again."""

import numbers
import os
import shlex
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from hazmap._options import Keywords, flag
from hazmap._places.sites import Sites

_NOT_REPEATED = ("site", "sites", "model", "device", "progress")
_MOST_SITES = 20


class Command(NamedTuple):
    """`words` go on one line each, if need be. `stand_ins` are those that the reader must fill."""

    words: list[str]
    stand_ins: list[str]


def command_for(
    catalog: Any,
    place: Any,
    sites: Sites,
    row: int,
    vs30: float | None,
    given: Mapping[str, Any],
    declared: Keywords,
) -> Command:
    """For the site in `row`, whose own `vs30` is given if it came from a column.

    Files are named as the user named them. What Python held in memory gets a word in capitals.
    """
    stand_ins: list[str] = []

    def spelt(name: str, value: Any) -> str:
        if (text := _text(value)) is None:
            stand_ins.append(text := name.upper())
        return shlex.quote(text)

    catalogs = catalog if isinstance(catalog, list | tuple) else [catalog] * (catalog is not None)
    words = ["hazmap report", *(spelt("catalog", each) for each in catalogs)]
    options = {name: value for name, value in given.items() if name not in _NOT_REPEATED}
    file = given.get("sites", place)
    if sites.sources and isinstance(file, str | os.PathLike):
        words.append(f"--sites {spelt('sites', file)}")
    else:
        rows = range(len(sites)) if len(sites) <= _MOST_SITES and vs30 is None else [row]
        words += [f"--site {_text(sites.longitude[i])} {_text(sites.latitude[i])}" for i in rows]
        options |= {} if vs30 is None else {"vs30": np.float32(vs30)}
        if options.get("zones") is None:
            options.pop("crs", None)
    words.append("--model hazard")
    for name, value in options.items():
        if value is None and name in ("truncation", "max_depth"):
            value = "none"
        for each in _repeated(value) if declared[name].repeats else [value] * (value is not None):
            words.append(f"{flag(name)} {spelt(name, each)}")
    return Command([*words, "-o again/"], stand_ins)


def _repeated(value: Any) -> Sequence[Any]:
    """The entries of an option such as `--gmm`, where a dict may be by region."""
    if isinstance(value, Mapping) and not all(isinstance(v, int | float) for v in value.values()):
        texts = {key: _text(entry) for key, entry in value.items()}
        return [None if text is None else f"{key}={text}" for key, text in texts.items()]
    return value if isinstance(value, list | tuple) else [value] * (value is not None)


def _text(value: Any) -> str | None:
    """None if the command line has no words for it."""
    if isinstance(value, str | os.PathLike):
        return os.fspath(value)
    if isinstance(value, numbers.Real):
        return str(value).removesuffix(".0")
    if isinstance(value, Mapping):
        if not all(isinstance(entry, numbers.Real) for entry in value.values()):
            return None
        parts = [None if _text(k) is None else f"{_text(k)}:{_text(v)}" for k, v in value.items()]
    elif isinstance(value, list | tuple | np.ndarray):
        parts = [_text(item) for item in value]
    else:
        return None
    return None if None in parts else ",".join(map(str, parts))
