"""What lies outside a model's stated ranges."""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from hazmap._messages import warn
from hazmap.gmm._model import Model, Range


class Use(NamedTuple):
    magnitudes: Range | None
    distance: float | None
    vs30s: Range | None


def warn_outside_range(
    models: Model | Iterable[Model],
    magnitudes: Range | None = None,
    distance: float | None = None,
    vs30s: Range | None = None,
) -> None:
    """Give one warning for all the models that are used outside their stated ranges.

    `magnitudes` and `vs30s` are the lowest and highest used, and `distance` the largest, in km.
    """
    listed = [models] if isinstance(models, Model) else models
    warn_of_uses({model: Use(magnitudes, distance, vs30s) for model in listed})


def warn_of_uses(uses: Mapping[Model, Use]) -> None:
    """The same, where each model has a use of its own."""
    found = []
    for model, (magnitudes, distance, vs30s) in uses.items():
        beyond = [
            *_beyond("M {}", magnitudes, model.magnitudes),
            *_beyond("{} km", None if distance is None else (distance, distance), model.distances),
            *_beyond("Vs30 {} m/s", vs30s, model.vs30s),
        ]
        if beyond:
            found.append(f"{model.name} at {', '.join(beyond)}")
    if found:
        warn(f"Extrapolated beyond the stated range: {'; '.join(found)}.")


def span(stated: Range) -> str:
    """Such as '4 to 8' or '180 and up'."""
    low, high = stated
    return f"{low:g} to {high:g}" if math.isfinite(high) else f"{low:g} and up"


def _beyond(quantity: str, used: Range | None, stated: Range) -> list[str]:
    # The margin is for magnitudes and distances that were rounded to float32.
    ends = [e for e in used or () if not stated[0] - 1e-4 <= e <= stated[1] + 1e-4]
    values = " and ".join(dict.fromkeys(f"{end:.4g}" for end in ends))
    return [f"{quantity.format(values)} (made for {span(stated)})"] if ends else []
