"""Whether one slope holds for a catalog's small and large events."""

from collections.abc import Callable
from typing import NamedTuple

from hazmap._messages import warn

_RISES = (1.0, 1.5)
ENOUGH_EVENTS = 50
# A change of slope is told when it both matters and is no accident.
_LEAST_CHANGE, _LEAST_DEVIATIONS = 0.15, 3


class Slope(NamedTuple):
    b: float
    sd: float
    events: int


def warn_of_slope_change(
    b: float, lowest: float, slope_from: Callable[[float], Slope | None]
) -> None:
    """Warn if `b`, fitted from M `lowest`, is clearly not the slope from a higher threshold."""
    for higher in (lowest + rise for rise in _RISES):
        upper = slope_from(higher)
        if upper is None or upper.events < ENOUGH_EVENTS:
            return
        if abs(upper.b - b) > max(_LEAST_CHANGE, _LEAST_DEVIATIONS * upper.sd):
            effect = "too sharp and too low" if b < upper.b else "too high"
            warn(
                f"The magnitudes do not follow one slope: b is {b:.2f} from M {lowest:g}, but "
                f"{upper.b:.2f} ± {upper.sd:.2f} from M {higher:g}. Small events may be missing, "
                f"or on another scale, and M_max may come out {effect}. To fit the larger ones, "
                f"use --min-mag {higher:g} --completeness auto."
            )
            return
