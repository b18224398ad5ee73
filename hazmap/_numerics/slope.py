"""The likeliest slope β = b ln 10 of the exponential law truncated at the largest value.

Values count from the lowest threshold. `offsets` (each part's threshold, counted in the same way)
and `spans` have the parts of the catalog on their first axis.
"""

from types import ModuleType
from typing import Any

from hazmap._numerics.roots import root_in_steps

LOWEST_SLOPE = 0.1
HIGHEST_SLOPE = 10.0


def _unit_moments(xp: ModuleType, u: Any) -> tuple[Any, Any]:
    """The mean and variance of the exponential law with slope u, truncated to [0, 1]."""
    small = u < 0.5
    safe = xp.where(small, 1.0, u)
    inverse, excess = 1 / safe, 1 / xp.expm1(xp.minimum(safe, 80.0))
    # The closed forms cancel near zero.
    mean = xp.where(small, 1 / 2 - u / 12 + u**3 / 720 - u**5 / 30240, inverse - excess)
    variance = xp.where(
        small, 1 / 12 - u**2 / 240 + u**4 / 6048, inverse**2 - excess * (1 + excess)
    )
    return mean, variance


def moments(xp: ModuleType, beta: Any, largest: Any, offsets: Any, spans: Any) -> tuple[Any, Any]:
    """The mean and variance of a value pooled from the parts."""
    width = xp.maximum(largest[None] - offsets, 1e-6)
    u = beta[None] * width
    unit_mean, unit_variance = _unit_moments(xp, u)
    means, variances = offsets + width * unit_mean, width**2 * unit_variance
    if len(offsets) == 1:
        return means[0], variances[0]
    share = spans * xp.exp(-beta[None] * offsets) * -xp.expm1(-u)
    share = share / share.sum(0, keepdims=True)
    mean = (share * means).sum(0)
    return mean, (share * (variances + (means - mean[None]) ** 2)).sum(0)


def likeliest_slope(
    xp: ModuleType,
    count: Any,
    mean: Any,
    largest: Any,
    offsets: Any,
    spans: Any,
    prior: tuple[Any, Any] | None = None,
) -> tuple[Any, Any]:
    """β and its standard deviation. `prior` is the mean and standard deviation of a normal one."""
    centre, precision = (0.0, 0.0) if prior is None else (prior[0], 1 / prior[1] ** 2)

    def minus_score(beta: Any) -> tuple[Any, Any]:
        expected, variance = moments(xp, beta, largest, offsets, spans)
        return count * (mean - expected) + precision * (beta - centre), count * variance + precision

    # The slope of the law with no bound, lowered by about what truncation takes from it.
    start = (1 - 2 * mean / xp.maximum(largest, 1e-6)) / xp.maximum(mean, 1e-6)
    steps = 6 if len(offsets) == 1 and prior is None else 12
    beta = root_in_steps(xp, minus_score, start, LOWEST_SLOPE, HIGHEST_SLOPE, steps)
    return beta, minus_score(beta)[1] ** -0.5
