"""The published models. Each module lists its own in `MODELS`, and has its table beside it."""

import pkgutil
from importlib import import_module

from hazmap.gmm._model import Model


def find() -> list[Model]:
    """The models of every module in this folder."""
    modules = (import_module(f"{__name__}.{m.name}") for m in pkgutil.iter_modules(__path__))
    return [model for module in modules for model in module.MODELS]
