"""What each estimator promises, on simulated catalogs with a known truth."""

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from pytest import approx
from scipy import special

from hazmap import estimators
from hazmap._compiling import quick_jit
from hazmap.estimators import Estimate, Historical
from hazmap.estimators._slope import slope_from_sums
from tests.reference import mmax as reference


def assert_no_bias(estimates, truth):
    estimates = np.asarray(estimates, float)
    assert abs(estimates.mean() - truth) < 3.5 * estimates.std() / np.sqrt(len(estimates))


def test_unbiased_has_no_bias_in_the_bound_or_the_quantile():
    rng, beta = np.random.default_rng(1), 2.0
    tops = [
        reference.draw(rng, (40_000, n), m0, 7.0, beta).max(1) for n, m0 in ((8, 5.5), (40, 4.8))
    ]
    largest = np.maximum(*tops)
    quantile = reference.exponential_quantile(4.8, beta, 30.0, 0.9)

    def estimates(top):
        fit = estimators.unbiased(top, np.array([8, 40]), np.array([5.5, 4.8]), beta, cap=None)
        k = reference.kappa(30.0, 0.9)
        own = fit.function_of_bound(
            lambda m: 4.8 - jnp.log1p(k * jnp.expm1(beta * (4.8 - m))) / beta
        )
        return fit.bound(), own.value

    bound, quantiles = jax.device_get(quick_jit()(jax.vmap(estimates))(largest))
    assert largest.mean() < 6.8
    assert_no_bias(bound.value, 7.0)
    assert_no_bias(quantiles, quantile(7.0))
    assert np.mean(bound.sd**2) == approx(np.var(bound.value), rel=0.03)


@pytest.mark.parametrize(
    ("law", "grid", "density"),
    [
        (estimators.gaussian(5, 0.8), np.linspace(5, 6.8, 9999), lambda m: -((m - 5) ** 2) / 1.28),
        (
            estimators.kagan(0.65, 1e20),
            np.geomspace(1e17, 3e19, 9999),
            lambda moment: -1.65 * np.log(moment) - moment / 1e20,
        ),
    ],
)
def test_any_law_has_no_bias(law, grid, density):
    cdf = np.cumsum(np.exp(density(grid) - density(grid[0])) * np.gradient(grid))
    largest = np.interp(np.random.default_rng(2).random(8000) ** (1 / 40), cdf / cdf[-1], grid)
    estimates = quick_jit()(
        jax.vmap(lambda top: estimators.unbiased_for_law(law, top, 40, grid[0]))
    )
    assert largest.mean() < 0.98 * grid[-1]
    assert_no_bias(estimates(largest).value, grid[-1])


@pytest.mark.parametrize(
    ("thresholds", "spans", "count", "largest", "prior"),
    [
        ([4.5], [100.0], 12, 5.6, None),
        ([4.5], [100.0], 200, 7.0, None),
        ([5.7, 4.7, 4.2], [285.0, 91.0, 55.0], 30, 6.6, Estimate(2.3, 0.35)),
    ],
)
def test_the_spread_of_bias_corrected_is_the_bootstrap(thresholds, spans, count, largest, prior):
    rng, beta = np.random.default_rng(3), 2.1
    thresholds, spans = np.array(thresholds), np.array(spans)
    share = spans * (np.exp(-beta * thresholds) - np.exp(-beta * largest))
    part = rng.choice(len(spans), (6000, count), p=share / share.sum())
    values = reference.draw(rng, part.shape, thresholds[part], largest, beta)
    counts = (part[..., None] == np.arange(len(spans))).sum(1)
    lowest = thresholds.min()

    @quick_jit()
    @jax.vmap
    def estimates(top, counts, mean, known):
        fitted = slope_from_sums(
            count, mean - lowest, top - lowest, thresholds - lowest, spans, prior
        )
        slope = jnp.where(known, beta, fitted.value)
        fit = estimators.bias_corrected(top, counts, thresholds, slope, spans, prior=prior)
        return jnp.array([fit.bound(), fit.quantile(50.0, 0.9)])

    # The first row is the catalog that the others are drawn from.
    tops = np.append(largest, values.max(1)[1:])
    found = np.array(estimates(tops, counts, values.mean(1), np.arange(6000) == 0))
    assert found[0, :, 1] == approx(found[1:, :, 0].std(0), rel=0.06)


def test_bayes_covers_at_its_stated_rate():
    """With bounds drawn from the prior, the posterior's rank of the truth is uniform."""
    rng, size, upper, box = np.random.default_rng(4), 1500, 8.0, (1.5, 3.0)
    bounds, slopes = rng.uniform(5.0, upper, size), rng.uniform(*box, size)
    values = reference.draw(rng, (size, 40), 5.0, bounds[:, None], slopes[:, None])

    def posterior(sample):
        found = estimators.bayes(sample, 5.0, 50.0, upper, beta_range=box)
        return found.bound(), found.bound_nodes()

    (mean, sd), (nodes, mass) = jax.device_get(quick_jit()(jax.vmap(posterior))(values))
    ranks = np.array(
        [np.interp(b, x, np.cumsum(p) - p / 2) for b, x, p in zip(bounds, nodes, mass, strict=True)]
    )
    for level in (0.5, 0.9):
        assert np.mean(np.abs(ranks - 0.5) < level / 2) == approx(level, abs=0.035)
    assert np.mean((mean - bounds) ** 2) == approx(np.mean(sd**2), rel=0.12)


def test_joint_recovers_rate_and_slope_where_ignoring_errors_does_not():
    rng, rate, beta, bound = np.random.default_rng(6), 4.0, 2.3, 7.2
    thresholds, spans, sigma = np.array([5.0, 4.0]), np.array([150.0, 50.0]), np.array([0.4, 0.15])
    size, width = 150, 420

    def apparent(years, error):
        """True magnitudes go on far below the threshold."""
        expected = (
            rate * years * (np.exp(beta * 1.2) - np.exp(-beta * 3.2)) / -np.expm1(-beta * 3.2)
        )
        true = reference.draw(rng, rng.poisson(expected), 2.8, bound, beta)
        return true + error * rng.standard_normal(len(true))

    values, part, maxima = np.zeros((size, width)), np.full((size, width), -1), np.zeros((size, 4))
    for row in range(size):
        old, new = (
            m[m >= m0] for m, m0 in zip(map(apparent, spans, sigma), thresholds, strict=True)
        )
        values[row, : len(old) + len(new)] = np.append(old, new)
        part[row, : len(old) + len(new)] = np.repeat([0, 1], [len(old), len(new)])
        maxima[row] = [apparent(25.0, 0.4).max() for _ in range(4)]

    @quick_jit()
    def fitted(share):
        def one(values, part, maxima):
            fit = estimators.joint(
                values, thresholds, spans, part=part, mask=part >= 0, sigma=share * sigma,
                historical=Historical(maxima, 25.0, sigma=share * 0.4), whole_span=400.0,
            )  # fmt: skip
            return jnp.array([fit.rate(), fit.slope()])

        return jax.vmap(one)(values, part, maxima)

    aware, unaware = np.array(fitted(1.0)), np.array(fitted(0.0))
    truth = np.array([rate, beta])
    assert aware[..., 0].mean(0) == approx(truth, rel=0.03)
    assert aware[..., 1].mean(0) == approx(aware[..., 0].std(0), rel=0.2)
    covered = np.abs(aware[..., 0] - truth) < special.ndtri(0.95) * aware[..., 1]
    assert (covered.mean(0) > 0.8).all()
    assert (np.abs(unaware[..., 0].mean(0) / truth - 1) > 0.04).all()
