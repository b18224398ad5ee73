"""The root of a rising function, or the news that it has none."""

from collections.abc import Callable
from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from hazmap._numerics.roots import Bracket, narrowed
from hazmap.estimators._elementary import floats

WithSlope = Callable[[Array], tuple[Array, Array]]

# Enough for bisection alone to reach the tolerance.
_MOST_STEPS = 80


class _Search(NamedTuple):
    at: Bracket
    steps: Array
    done: Array


def with_slope(function: Callable[[Array], Array]) -> WithSlope:
    """A function that gives its derivative too."""
    return lambda x: jax.jvp(function, (x,), (jnp.ones_like(x),))


def rising_root(
    function: WithSlope, start: ArrayLike, low: ArrayLike, high: ArrayLike
) -> tuple[Array, Array]:
    """The root from `low` to `high`, and whether the function gets to zero at all.

    The first step looks at `high`: where the function is still negative there, the search ends
    with `high` and False. Then come steps until the root has settled. Under `vmap` each
    element stops by itself, so none depends on its neighbours.
    """
    start, low, high = floats(start), floats(low), floats(high)
    tolerance = float(jnp.finfo(start.dtype).eps) ** 0.65

    def step(search: _Search) -> _Search:
        value, slope = function(search.at.x)
        at = narrowed(jnp, search.at, value, slope, low, high)
        settled = ~(jnp.abs(at.x - search.at.x) > tolerance * (1 + jnp.abs(at.x) / 8))
        first, short = search.steps == 0, ~(value >= 0)
        x = jnp.where(first, jnp.where(short, high, jnp.clip(start, low, high)), at.x)
        return _Search(at._replace(x=x), search.steps + 1, jnp.where(first, short, settled))

    begin = _Search(Bracket(high, low, high), jnp.asarray(0), jnp.asarray(False))
    end = jax.lax.while_loop(lambda now: ~now.done & (now.steps < _MOST_STEPS), step, begin)
    return end.at.x, end.steps > 1


def inverse(
    function: Callable[[Array], Array], start: ArrayLike, low: ArrayLike, high: ArrayLike
) -> Array:
    """`rising_root` with the root's derivatives in all that the function depends on."""

    def solve(given: Callable[[Array], Array], guess: Array) -> Array:
        return rising_root(with_slope(given), guess, low, high)[0]

    def divide(linear: Callable[[Array], Array], change: Array) -> Array:
        slope = linear(jnp.ones_like(change))
        return change / jnp.where(slope > 0, slope, jnp.inf)

    # Without jit, custom_root fails where `function` holds a NumPy array that vmap has batched.
    return jax.jit(lambda guess: jax.lax.custom_root(function, guess, solve, divide))(floats(start))
