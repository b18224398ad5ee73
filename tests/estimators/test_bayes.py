import jax
import jax.numpy as jnp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hazmap.estimators import bayes, fit_slope
from hazmap.estimators._bayes import integrate, summarize
from hazmap.estimators._elementary import rough_log
from hazmap.estimators._error_law import scattered
from hazmap.estimators._quadrature import Nodes
from tests.reference.bayes import DensePosterior, fitted_slope, inverse_tail, rate_factor, tail


def draw(rng, count, rho, beta, delta):
    """Apparent values above 0, by adding errors to true values that begin far enough below."""
    lowest, values = -delta, np.empty(0)
    while len(values) < count:
        chance = rng.uniform(size=4 * count) * -np.expm1(-beta * (rho - lowest))
        seen = lowest - np.log1p(-chance) / beta + rng.uniform(-delta, delta, 4 * count)
        values = np.append(values, seen[seen >= 0])
    return values[:count]


@jax.jit
def summaries(values, mask, delta):
    fit = bayes(values, 0.0, 100.0, 3.5, delta=delta, mask=mask)
    return fit.bound(), fit.slope(), fit.quantile(50, 0.9), fit.quantile(5, 0.5, "true")


@jax.jit
def posterior_of(values):
    return bayes(values, 0, 100, 3, delta=0.75)


@given(
    count=st.integers(10, 300),
    rho=st.floats(0.8, 3),
    beta=st.floats(0.7, 5),
    delta=st.sampled_from([0.0, 0.1, 0.75]),
    seed=st.integers(0, 1000),
)
def test_against_the_dense_reference(count, rho, beta, delta, seed):
    x = draw(np.random.default_rng(seed), count, rho, beta, delta)
    dense = DensePosterior(x, [(0.0, 100.0, delta)], 3.5, size=(96, 40, 24))
    expected = [
        dense.summary(dense.rho), dense.summary(dense.beta),
        dense.quantile(50, 0.9), dense.quantile(5, 0.5, "true"),
    ]  # fmt: skip
    padded = np.pad(x, (0, 300 - count), constant_values=np.nan)
    np.testing.assert_allclose(summaries(padded, np.isfinite(padded), delta), expected, atol=5e-3)


def test_parts_with_their_own_errors_against_the_dense_reference():
    rng = np.random.default_rng(4)
    x = np.concatenate([1 + draw(rng, 15, 1.6, 2.2, 0.4), draw(rng, 60, 2.6, 2.2, 0.1)])
    part = np.repeat([0, 1], [15, 60])
    dense = DensePosterior(x, [(1.0, 120.0, 0.4), (0.0, 50.0, 0.1)], 3.6, part=part)

    @jax.jit
    def estimates(values, thresholds, spans, deltas):
        fit = bayes(values, thresholds, spans, 7.6, delta=deltas, part=part)
        return fit.bound(), fit.quantile(50, 0.9), fit.rate()

    parts = np.array([[5.0, 4.0], [120.0, 50.0], [0.4, 0.1]])
    found = np.array(estimates(x + 4, *parts)) - [[4, 0], [4, 0], [0, 0]]
    expected = [dense.summary(dense.rho), dense.quantile(50, 0.9), dense.summary(dense.rate)]
    np.testing.assert_allclose(found, expected, atol=3e-3)


def test_a_weight_of_two_is_a_value_twice():
    x = draw(np.random.default_rng(0), 20, 2.0, 2.0, 0.5)
    quantile = jax.jit(lambda x, w: bayes(x, 0, 80, 3, delta=0.5, weights=w).quantile(50, 0.9))
    weighted, repeated = quantile(x, np.repeat([2, 1], 10)), quantile(np.append(x, x[:10]), None)
    np.testing.assert_allclose(weighted, repeated, atol=1e-4)


@pytest.mark.parametrize("kind", ["apparent", "true"])
def test_the_law_of_the_largest_event(kind):
    x = draw(np.random.default_rng(1), 30, 2.0, 2.0, 0.75)
    fit, dense = posterior_of(x), DensePosterior(x, [(0, 100, 0.75)], 3)
    at = np.linspace(0, 3.8, 3801)
    cdf, beyond, density = (
        jax.jit(jax.vmap(lambda value, method=method: method(value, 20, kind).value))(at)
        for method in (fit.largest_cdf, fit.largest_tail, fit.largest_density)
    )
    expected = [dense.largest_cdf(value, 20, kind)[0] for value in at[100::400]]
    np.testing.assert_allclose(cdf[100::400], expected, atol=2e-3)
    np.testing.assert_allclose(cdf + beyond, 1, atol=1e-5)
    np.testing.assert_allclose(np.cumsum(density[1:] + density[:-1]) * 0.0005, cdf[1:], atol=4e-3)


def test_values_above_the_highest_bound_give_nan():
    x = draw(np.random.default_rng(0), 20, 2.0, 2.0, 0.0)
    assert np.isnan(jax.jit(lambda x: bayes(x, 0, 80, x.max() - 0.1).bound().value)(x))


@pytest.mark.parametrize("delta", [0.0, 0.75])
def test_intervals_cover_a_truth_drawn_from_the_prior(delta):
    """The posterior's distribution function at the truth must be uniform.

    The routine centres the rate's box on the count, so the rate is drawn from a wide range.
    """
    rng, trials, years, size = np.random.default_rng(7), 1500, 100.0, 128
    rho, beta = rng.uniform(0, 3, trials), rng.uniform(1, 3, trials)
    rate = rng.uniform(0.15, 0.4, trials)
    counts = rng.poisson(rate * rate_factor(beta, delta) * years)
    values = np.full((size, trials), np.nan)
    for i, count in enumerate(counts):
        values[:count, i] = draw(rng, count, rho[i], beta[i], delta)
    sample = summarize(values, 0.0, years, delta, mask=np.isfinite(values))
    nodes = Nodes(bounds=96, slopes=12, rates=8, zooms=1)
    grid = jax.jit(lambda: integrate(sample, 3.0, beta_range=(1, 3), nodes=nodes).grid)()
    grid = jax.tree.map(np.float64, grid)

    def quantile(rho, beta, rate):
        expected = rate * rate_factor(beta, delta) * 50
        chance = -np.log(0.9 + 0.1 * np.exp(-expected)) / expected
        return inverse_tail(chance * tail(0, rho, beta, delta), rho, beta, delta)

    below_truth = {
        "bound": (grid.weight * (grid.rho < rho)).sum((0, 1)),
        "quantile": (
            grid.weight * grid.rate_weight
            * (quantile(grid.rho, grid.beta, grid.rate) < quantile(rho, beta, rate))
        ).sum((0, 1, 2)),
    }  # fmt: skip
    for name, chance in below_truth.items():
        for stated in (0.5, 0.9):
            covered = np.mean(np.abs(chance - 0.5) < stated / 2)
            assert covered == pytest.approx(stated, abs=0.035), name


def test_vmap_equals_a_loop():
    x = draw(np.random.default_rng(2), 90, 2.0, 2.0, 0.75).reshape(3, 30)
    one = jax.jit(lambda values: bayes(values, 0, 100, 3, delta=0.75).quantile(50, 0.9).value)
    np.testing.assert_allclose(jax.jit(jax.vmap(one))(x), [one(row) for row in x], atol=1e-5)


@given(count=st.integers(10, 200), beta=st.floats(0.3, 8), seed=st.integers(0, 1000))
def test_the_slope_maximises_the_likelihood(count, beta, seed):
    x = draw(np.random.default_rng(seed), count, 3.0, beta, 0.0)
    padded = np.pad(x + 5, (0, 200 - count))
    found = jax.jit(fit_slope)(padded, 5.0, mask=padded > 0).value
    assert found == pytest.approx(fitted_slope(x), abs=2e-3)


def test_the_rough_logarithm_and_its_derivative():
    x = np.geomspace(1e-30, 1e3, 100_001).astype(np.float32)
    np.testing.assert_allclose(rough_log(jnp.asarray(x)), np.log(np.float64(x)), atol=2.5e-5)
    assert rough_log(jnp.float32(1)) == 0
    assert jax.grad(rough_log)(4.0) == 0.25


@pytest.mark.parametrize("delta", [0.0, 0.02, 0.75, 2.0])
@pytest.mark.parametrize("sigma", [0.1, 0.3, 0.5])
def test_the_scattered_law_against_a_direct_convolution(delta, sigma):
    rho, beta, beyond = np.ix_([0.05, 0.5, 3], [0.05, 0.3, 0.4, 1, 3, 12], np.linspace(-6, 4, 21))
    x = np.maximum(rho + delta + sigma * beyond, 0)
    errors = np.linspace(-10, 16, 5201).reshape(-1, 1, 1, 1)
    chances = 0.005 * np.exp(-(errors**2) / 2) / np.sqrt(2 * np.pi)
    expected = (chances * tail(x - sigma * errors, rho, beta, delta)).sum(0)
    found = jax.jit(scattered)(x, rho, beta, delta, sigma)[0] * np.exp(beta * delta)
    seen = expected * np.exp(-beta * delta) > 1e-30
    np.testing.assert_allclose(found[seen], expected[seen], rtol=0.015)
