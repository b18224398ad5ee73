"""Small pieces that several formulas share. Each keeps the precision of its arrays."""

import math

from hazmap.gmm._model import Namespace
from hazmap.gmm._scenario import Values

LN_10 = math.log(10)
LN_CM_PER_G = math.log(980.665)


def choose(xp: Namespace, condition: Values, yes: float, no: float, like: Values) -> Values:
    """One of two numbers, in the type of `like`. NumPy's own `where` would give float64."""
    return xp.where(condition, xp.asarray(yes, like.dtype), xp.asarray(no, like.dtype))


def ramp(xp: Namespace, x: Values, start: float, end: float) -> Values:
    """0 up to `start`, 1 from `end`, and linear between."""
    return xp.clip((x - start) / (end - start), 0, 1)


def log_ramp(xp: Namespace, x: Values, start: float, end: float) -> Values:
    """The same, linear in ln x."""
    return xp.log(xp.clip(x, start, end) / start) / math.log(end / start)
