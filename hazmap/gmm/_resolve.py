"""From what a user names to a model."""

import difflib
from collections.abc import Callable
from pathlib import Path
from typing import TypeAlias

from jax import Array

from hazmap._messages import HazmapError
from hazmap.attenuation import Law, get_law
from hazmap.attenuation._published import PUBLISHED as LAWS
from hazmap.gmm import _openquake, _published
from hazmap.gmm._laws import of_law
from hazmap.gmm._model import Model

ModelLike: TypeAlias = str | Path | Model | Law | Callable[[Array, Array], Array]

_BUILT_IN = {model.name: model for model in (*_published.find(), *map(of_law, LAWS.values()))}
MODELS: tuple[str, ...] = tuple(_BUILT_IN)
"""The names of the built-in models."""


def get_model(model: ModelLike) -> Model:
    """The model for a name, an attenuation law, or the path of a law's table.

    A name is one of `MODELS`, in any case, or any of OpenQuake's where that is installed.

    >>> get_model("chiouyoungs2014").periods
    (0.01, 10.0)
    """
    if isinstance(model, Model):
        return model
    if callable(model) or isinstance(model, Path):
        return of_law(get_law(model))
    name = str(model).strip()
    for known, found in _BUILT_IN.items():
        if known.lower() == name.lower().replace("_", "-"):
            return found
    if Path(name).suffix[1:].isalpha():
        return of_law(get_law(Path(name)))
    return _from_openquake(name)


def _from_openquake(name: str) -> Model:
    theirs = _openquake.names()
    spelt = {known.lower(): known for known in (*theirs, *MODELS)}
    if name in theirs or name.lower() in spelt:
        return _openquake.of_openquake(name if name in theirs else spelt[name.lower()])
    nearest = difflib.get_close_matches(name.lower(), spelt, n=1, cutoff=0.4)
    hint = f" Did you mean {spelt[nearest[0]]!r}?" if nearest else ""
    others = "" if theirs else "; OpenQuake's other models work where it is installed"
    raise HazmapError(
        f"Unknown ground-motion model {name!r}.{hint} `hazmap gmm` lists the built-in ones{others}."
    )
