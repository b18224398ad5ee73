"""The slope of the truncated exponential (Gutenberg-Richter) law."""

import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike

from hazmap._numerics.slope import likeliest_slope
from hazmap.estimators._elementary import floats
from hazmap.estimators._estimate import Estimate


def slope_from_sums(
    count: ArrayLike,
    mean: ArrayLike,
    largest: ArrayLike,
    offsets: ArrayLike = 0.0,
    spans: ArrayLike = 1.0,
    prior: Estimate | None = None,
) -> Estimate:
    """β from the count, mean and largest of values counted from the lowest threshold.

    These three may have any one shape. `offsets` (each part's threshold, counted in the same
    way) and `spans` have the parts on their first axis.
    """
    n, average, top = jnp.broadcast_arrays(floats(count), floats(mean), floats(largest))
    offsets, spans = (along_first_axis(part, top.ndim) for part in (offsets, spans))
    return Estimate(*likeliest_slope(jnp, n, average, top, offsets, spans, prior))


def along_first_axis(per_part: ArrayLike, batch_rank: int) -> Array:
    """A value for each part, shaped to broadcast against (parts, *batch)."""
    array = jnp.atleast_1d(floats(per_part))
    return array.reshape(array.shape + (1,) * (batch_rank + 1 - array.ndim))


def fit_slope(
    values: ArrayLike,
    threshold: ArrayLike,
    span: ArrayLike = 1.0,
    *,
    mask: ArrayLike | None = None,
    prior: Estimate | None = None,
) -> Estimate:
    """The maximum-likelihood slope β = b ln 10 of the law truncated at the largest value.

    It is kept from 0.1 to 10. The standard deviation comes from the likelihood's curvature.

    Args:
        values: magnitudes, shape (n,).
        threshold: the threshold of completeness, or one for each part of the catalog.
        span: the years that each part lasts; it matters only with several parts.
        mask: which values are real, where the array is padded.
        prior: a normal prior on β, which shrinks the slope toward it.
    """
    thresholds = jnp.atleast_1d(floats(threshold))
    x = floats(values) - thresholds.min()
    real = jnp.ones(x.shape, bool) if mask is None else jnp.asarray(mask)
    x, count = jnp.where(real, x, 0.0), floats(real).sum()
    offsets = thresholds - thresholds.min()
    return slope_from_sums(count, x.sum() / count, x.max(), offsets, span, prior)
