"""What lies outside a model's stated ranges, and what is no Vs30 at all."""

import math
from collections.abc import Iterable

from hazmap import _checks
from hazmap._messages import HazmapError, warn
from hazmap.gmm._model import Model, Range

# Peat is slower than any other ground, and granite no faster than this.
VS30_RANGE = (50.0, 5000.0)


def checked_vs30(value: object, option: str = "--vs30") -> float:
    """`value` as a Vs30 in m/s."""
    hint = "It is in m/s: 760 is rock, and 250 soft soil."
    vs30 = _checks.number(option, value, hint=hint)
    if VS30_RANGE[0] <= vs30 * 1000 <= VS30_RANGE[1]:
        raise HazmapError(f"{option} {vs30:g} looks like km/s. Give it in m/s: {vs30 * 1000:g}.")
    return _checks.number(option, vs30, *VS30_RANGE, hint=hint)


def warn_outside_range(
    models: Model | Iterable[Model],
    magnitudes: Range | None = None,
    distance: float | None = None,
    vs30s: Range | None = None,
) -> None:
    """Give one warning for all the models that are used outside their stated ranges.

    `magnitudes` and `vs30s` are the lowest and highest used, and `distance` the largest, in km.
    """
    distances = None if distance is None else (distance, distance)
    found = []
    for model in dict.fromkeys([models] if isinstance(models, Model) else models):
        beyond = [
            *_beyond("M {}", magnitudes, model.magnitudes),
            *_beyond("{} km", distances, model.distances),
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
