"""Newton's method, kept inside a bracket by bisection. Every root in hazmap is found by it."""

from collections.abc import Callable
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

# It rises, and gives its value and its derivative.
Rising = Callable[[Any], tuple[Any, Any]]


class Bracket(NamedTuple):
    """A guess, and the nearest points known to lie on either side of the root; infinite if none."""

    x: Any
    below: Any
    above: Any


def narrowed(xp: ModuleType, at: Bracket, value: Any, slope: Any, low: Any, high: Any) -> Bracket:
    """One step from the function's value and slope at the guess, staying from `low` to `high`."""
    below, above = xp.where(value < 0, at.x, at.below), xp.where(value < 0, at.above, at.x)
    newton = xp.clip(at.x - value / slope, low, high)
    inside = ((newton > below) & (newton < above)) | (newton == at.x)
    middle = (xp.maximum(below, low) + xp.minimum(above, high)) / 2
    return Bracket(xp.where(inside, newton, middle), below, above)


def root_in_steps(
    xp: ModuleType, function: Rising, start: Any, low: Any, high: Any, steps: int
) -> Any:
    """The root in each element, or the nearer end if it has none.

    The count of steps is fixed, so no element's result depends on another's.
    """

    def step(_: int, at: Bracket) -> Bracket:
        value, slope = function(at.x)
        return narrowed(xp, at, value, slope, low, high)

    x = xp.clip(start, low, high)
    at = Bracket(x, xp.full_like(x, -np.inf), xp.full_like(x, np.inf))
    if xp is np:
        for number in range(steps):
            at = step(number, at)
        return at.x
    import jax

    return jax.lax.fori_loop(0, steps, step, at).x
