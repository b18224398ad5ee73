"""The estimators in float32 against the float64 reference."""

import functools
from itertools import product

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import integrate

from hazmap import estimators
from hazmap._compiling import quick_jit
from hazmap.estimators import Historical
from hazmap.estimators._bandwidth import cross_validated
from tests.reference import mmax as reference

LN10 = np.log(10)
YEARS, LEVEL = 50.0, 0.9


def fits_from_sums(largest, count, threshold, beta, span):
    sample = largest, count, threshold, beta, span
    return {
        "unbiased": estimators.unbiased(*sample, cap=None),
        "bias-corrected": estimators.bias_corrected(*sample, refit=False),
        "ks": estimators.ks(*sample, cap=2.0),
        "ksb": estimators.ksb(*sample, beta_sd=beta / 10, cap=2.0),
    }


@jax.jit
def from_sums(*sample):
    """For each method: M_max, its sd, the quantile, its sd, and whether it is capped."""
    return {
        name: jnp.array([*fit.bound(), *fit.quantile(YEARS, LEVEL), fit.capped])
        for name, fit in fits_from_sums(*sample).items()
    }


def check_against_reference(largest, parts, beta):
    counts, thresholds, spans = np.array(parts, float).T
    found = jax.device_get(from_sums(largest, counts, thresholds, beta, spans))
    lowest, law = thresholds.min(), reference.exponential(beta)
    expected = reference.rate(law, parts, largest) * YEARS
    functions = (lambda m: m), reference.exponential_quantile(lowest, beta, expected, LEVEL)
    unbiased = np.ravel([reference.unbiased(f, parts, largest, beta) for f in functions])
    assert found["unbiased"][:4] == approx(unbiased, abs=2e-4, rel=2e-5)
    corrected = [reference.bias_corrected(f, parts, largest, beta) for f in functions]
    assert found["bias-corrected"][[0, 2]] == approx(corrected, abs=2e-4)
    for name, own in (("ks", law), ("ksb", reference.compound(beta, beta / 10, lowest))):
        root = reference.generic_root(own, parts, largest, reach=2.0)
        assert found[name][4] == np.isnan(root)
        bound, expected = np.fmin(root, largest + 2), reference.rate(own, parts, largest) * YEARS
        quantile = functools.partial(
            reference.quantile, own, lowest, expected=expected, level=LEVEL
        )
        sd = reference.derivative(quantile, bound) * (bound - largest)
        assert found[name][:4] == approx([bound, bound - largest, quantile(bound), sd], abs=2e-3)


@pytest.mark.parametrize(("count", "b"), list(product([10, 100, 3000, 100_000], [0.3, 1.0, 2.5])))
def test_one_part_agrees_with_float64(count, b):
    rng = np.random.default_rng(count)
    for bound in (5.0, 6.5, 9.0):
        largest = reference.draw(rng, count, 4.0, bound, b * LN10).max()
        check_against_reference(largest, [(count, 4.0, 80.0)], b * LN10)


@pytest.mark.parametrize(
    ("largest", "counts"),
    [(7.1, (3, 20, 150)), (6.1, (1, 2, 7)), (5.8, (0, 5, 60)), (7.9, (900, 9000, 90_000))],
)
@pytest.mark.parametrize("b", [0.3, 1.0, 2.5])
def test_parts_agree_with_float64(largest, counts, b):
    parts = list(zip(counts, (6.0, 5.0, 4.0), (300.0, 70.0, 50.0), strict=True))
    check_against_reference(largest, parts, b * LN10)


@quick_jit()
def uncapped_ks(largest, count, beta):
    fit = estimators.ks(largest, count, 4.0, beta, cap=None)
    return fit.bound().value, fit.quantile(YEARS, LEVEL).value, fit.capped


@given(st.integers(10, 100_000), st.floats(0.3, 2.5), st.floats(0.002, 0.3))
def test_ks_has_a_root_exactly_under_the_harmonic_number(count, b, margin):
    beta = b * LN10
    limit = 4 + (1 / np.arange(1, count + 1)).sum() / beta
    assert uncapped_ks(limit - margin, count, beta)[0] > limit - margin
    bound, quantile, capped = uncapped_ks(limit + margin, count, beta)
    assert np.isnan(bound) and np.isnan(quantile) and not capped


@given(st.floats(0.05, 4), st.integers(2, 100_000), st.floats(0.3, 2.5))
def test_estimates_keep_their_order(room, count, b):
    found = from_sums(
        4 + room, np.array([count], float), np.array([4.0]), b * LN10, np.ones(1) * 80
    )
    assert np.isfinite(list(found.values())).all()
    mmax = {name: float(values[0]) for name, values in found.items()}
    assert 4 + room - 1e-5 <= mmax["bias-corrected"] <= mmax["unbiased"] + 1e-5
    assert min(mmax["unbiased"], 6 + room) <= mmax["ks"] + 1e-4
    assert all(4 < values[2] <= values[0] + 1e-5 for values in found.values())


@pytest.mark.parametrize(("largest", "count"), [(3.5, 20.0), (6.0, 0.0), (np.nan, 20.0)])
def test_an_impossible_sample_gives_nan(largest, count):
    found = from_sums(largest, np.array([count]), np.array([4.0]), LN10, np.ones(1) * 80)
    for values in found.values():
        assert np.isnan(values[:4]).all() and not values[4]


def test_several_samples_at_once_are_refused():
    with pytest.raises(ValueError, match="vmap"):
        estimators.ks(np.array([6.0, 7.0]), 50, 4.0, LN10)


def test_the_checks_of_the_1996_paper():
    largest, count, threshold, beta, beta_sd = 7.2, 94, 5.0, 2.03, 0.2
    share = np.exp(beta * (largest - threshold)) / (largest * count * beta)
    expected = share * (largest - threshold) * beta_sd, share / np.sqrt(count)
    found = quick_jit()(estimators.unbiased_checks)(largest, count, threshold, beta, beta_sd)
    assert np.array(found) == approx(expected, rel=1e-5)


@pytest.mark.parametrize("method", ["unbiased", "bias-corrected", "ksb"])
def test_curves_agree_with_the_quantiles(method):
    magnitudes = np.linspace(3.9, 8.0, 1200)

    @quick_jit()
    def curves():
        fit = fits_from_sums(6.9, 60, 4.0, 1.7, 900.0)[method]
        at = jnp.append(magnitudes, fit.quantile(YEARS, LEVEL).value)
        return fit.largest_cdf(at, YEARS).value, fit.largest_density(at, YEARS), fit.bound().value

    cdf, density, bound = jax.device_get(curves())
    assert cdf[-1] == approx(LEVEL, abs=1e-4)
    cdf, density = cdf[:-1], density[:-1]
    assert (np.diff(cdf) > -1e-6).all() and cdf[0] == approx(0, abs=1e-5)
    assert (cdf[magnitudes >= bound] == 1).all() and (cdf[magnitudes < bound - 0.01] < 1).all()
    assert integrate.cumulative_trapezoid(density, magnitudes) == approx(cdf[1:], abs=2e-3)


@quick_jit()
def kernel_fit(values, part, mask, step):
    thresholds, spans = np.array([5.0, 4.0]), np.array([200.0, 50.0])
    fit = estimators.npg(values, thresholds, spans, mask=mask, part=part, step=step)
    return fit.bound().value, fit.quantile(YEARS, LEVEL).value


@pytest.mark.parametrize(("count", "bound"), [(12, 5.4), (60, 5.8), (400, 6.0), (400, 8.0)])
@pytest.mark.parametrize("step", [0.0, 0.1])
def test_npg_agrees_with_float64(count, bound, step):
    rng = np.random.default_rng(count)
    part = (rng.random(400) < 0.8).astype(int)
    values = reference.draw(rng, 400, np.where(part, 4.0, 5.0), bound, LN10)
    values = np.round(values / step) * step if step else values
    found = kernel_fit(values, part, np.arange(400) < count, step)

    kept = np.argsort(-values[:count], kind="stable")[:100]
    values, part = values[kept], part[kept]
    lowest = values.min() if count > 100 else 4.0
    rates = 1 / np.where(values >= 5 - 1e-9, 250, 50)
    width = reference.bandwidth(values, rates / rates.sum(), max(step, 0.01))
    law = reference.kernels(values, rates, width)
    parts = [(np.sum(part == 0), max(5.0, lowest), 200), (np.sum(part == 1), lowest, 50)]
    root = np.fmin(reference.generic_root(law, parts, values.max(), 1.0), values.max() + 1)
    quantile = reference.quantile(law, lowest, root, rates.sum() * YEARS, LEVEL)
    assert np.array(found) == approx([root, quantile], abs=2e-3)


def test_the_bandwidth_has_the_least_score():
    rng, weights, chosen = (
        np.random.default_rng(3),
        np.full(40, 1 / 40),
        quick_jit()(cross_validated),
    )
    for _ in range(6):
        values = reference.draw(rng, 40, 0.0, 2.5, LN10)
        found, best = float(chosen(values, weights, 0.0)), reference.bandwidth(values, weights)
        scores = [reference.cross_validation_score(values, weights, h) for h in (found, best)]
        assert scores[0] == approx(scores[1], abs=1e-4)
    assert chosen(np.round(values * 2) / 2, weights, 0.5) == approx(0.5)


@quick_jit()
def joint_fit(values, part, weights, delta, sigma, historical, largest):
    fit = estimators.joint(
        values, np.array([5.0, 4.0]), np.array([100.0, 40.0]), part=part, weights=weights,
        delta=delta, sigma=sigma, historical=historical, largest=largest, whole_span=700.0,
    )  # fmt: skip
    point = fit.rate().value, fit.slope().value, fit.bound().value
    return jnp.array(point), fit.covariance, fit.quantile(YEARS, LEVEL).value


@pytest.mark.parametrize(
    ("delta", "sigma", "largest", "copies"),
    [
        ((0, 0), (0, 0), 0.0, 1),
        ((0.4, 0.15), (0, 0), 0.0, 1),
        ((0, 0), (0.3, 0.1), 7.0, 1),
        ((0.3, 0), (0, 0.2), 8.9, 1),
        ((0.3, 0), (0, 0.2), 0.0, 800),
    ],
)
def test_joint_agrees_with_float64(delta, sigma, largest, copies):
    rng = np.random.default_rng(5)
    part = np.repeat([0, 1], [25, 100])
    values = reference.draw(rng, 125, np.where(part, 4.0, 5.0), 6.8, LN10)
    old = [(6.3, 80.0, 0.5, 0.0), (6.7, 120.0, 0.0, 0.35), (6.1, 50.0, 0.0, 0.0)]
    errors = np.array(delta, float), np.array(sigma, float)
    found, covariance, quantile = joint_fit(
        values, part, np.full(125, float(copies)), *errors, Historical(*np.array(old).T), largest
    )
    complete = [
        (np.tile(values[part == j], copies), threshold, years, delta[j], sigma[j])
        for j, (threshold, years) in enumerate([(5.0, 100.0), (4.0, 40.0)])
    ]
    rate, beta, bound, expected = reference.joint(complete, old, 700.0, largest)
    assert np.array(found) == approx([rate, beta, bound], rel=1e-4)
    assert np.array(covariance) == approx(expected, rel=0.01, abs=1e-7)
    # So many events are expected that the condition of at least one does not matter.
    above = rate * reference.apparent(float(quantile) - 4, bound - 4, beta, delta[1], sigma[1])[1]
    assert np.exp(-above * YEARS) == approx(LEVEL, abs=2e-3)


def test_any_law_agrees_with_the_formula_and_across_units():
    beta, counts, thresholds = 1.93, np.array([7.0, 0.0, 38.0]), np.array([5.4, 7.0, 4.8])
    parts = [(7, 5.4, 1), (38, 4.8, 1)]

    @quick_jit()
    def found():
        law, in_moments = estimators.gutenberg_richter(beta), estimators.kagan(beta / LN10 / 1.5)
        return (
            estimators.unbiased_for_law(law, 6.6, counts, thresholds, jnp.sin),
            estimators.unbiased(6.6, counts, thresholds, beta).function_of_bound(jnp.sin),
            estimators.unbiased_for_law(
                in_moments, 10 ** (1.5 * 6.6 + 9.1), counts, 10 ** (1.5 * thresholds + 9.1),
                lambda moment: jnp.sin((jnp.log10(moment) - 9.1) / 1.5),
            ),
        )  # fmt: skip

    for estimate in found():
        assert np.array(estimate) == approx(reference.unbiased(np.sin, parts, 6.6, beta), abs=1e-4)


def test_a_direct_call_takes_lists_and_follows_float64():
    with jax.enable_x64(True):
        fit = estimators.ks(6.6, [7, 38], [5.4, 4.8], 1.93)
        bound = fit.bound().value
        with pytest.raises(ValueError, match="kind must be"):
            fit.quantile(YEARS, LEVEL, "scattered")
    parts = [(7, 5.4, 1), (38, 4.8, 1)]
    assert bound.dtype == np.float64
    assert float(bound) == approx(
        reference.generic_root(reference.exponential(1.93), parts, 6.6), abs=2e-6
    )


def test_a_fit_of_many_samples_answers_many_questions():
    tops, periods = np.array([6.2, 6.6, 7.0]), np.array([100.0, 475.0])

    def fit(top):
        return estimators.bias_corrected(top, 60, 4.5, 2.0, 80.0, refit=False)

    @quick_jit()
    def answers():
        many = jax.vmap(fit)(tops)
        levels = many.return_level(periods)
        return levels, fit(tops[2]).return_level(periods[0]), many.hazard(levels[1]).value

    levels, alone, rates = jax.device_get(answers())
    assert levels.shape == (3, 2) and levels[2, 0] == approx(alone)
    assert rates[1] == approx(1 / periods, rel=1e-3)
