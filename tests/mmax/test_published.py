"""The papers' tables, and the values that Ha3Py gives."""

import jax
import numpy as np
import pytest
from pytest import approx

from hazmap import estimators
from hazmap._compiling import quick_jit
from hazmap.estimators import Historical

LN10 = np.log(10)


def bound(estimator, *arguments, **keywords):
    return np.array(quick_jit()(lambda: estimator(*arguments, **keywords).bound())())


@pytest.mark.parametrize(
    ("count", "threshold", "printed"),
    [(7, 5.4, (7.28, 0.68)), (38, 4.8, (7.03, 0.43)), ([7, 38], [5.4, 4.8], (6.86, 0.26))],
)
def test_1996_table_1(count, threshold, printed):
    assert bound(estimators.unbiased, 6.6, count, threshold, 1.93) == approx(printed, abs=0.0051)


def test_1996_table_2():
    count, largest, b, threshold, *printed = np.transpose(
        [
            (94, 7.2, 0.88, 5, 7.65, 0.45),
            (85, 7.2, 0.90, 5, 7.74, 0.54),
            (52, 7.1, 0.98, 5, 8.06, 0.96),
            (54, 7.7, 0.75, 5.6, 8.09, 0.40),
            (44, 7.1, 0.76, 5, 7.59, 0.49),
        ]
    )
    fits = quick_jit()(jax.vmap(lambda *sample: estimators.unbiased(*sample).bound()))
    found = fits(largest, count, threshold, b * LN10)
    np.testing.assert_allclose(found, printed, atol=0.011)


def test_2022_table_1():
    kurils = 8.296, 158, 5.7, 2.0
    assert bound(estimators.bias_corrected, *kurils)[0] == approx(8.619, abs=6e-4)
    assert bound(estimators.bias_corrected, *kurils)[1] == approx(0.28, abs=0.01)
    assert bound(estimators.unbiased, *kurils)[0] == approx(8.862, abs=6e-4)
    assert bound(estimators.ks, *kurils)[0] == approx(9.052, abs=6e-4)


@pytest.mark.parametrize(("z", "count", "series"), [(0.8, 200, 0.0195211), (0.9, 400, 0.0219625)])
def test_the_series_that_cancels_as_printed(z, count, series):
    largest = -np.log(1 - z)
    found = bound(estimators.bias_corrected, largest, count, 0.0, 1.0, refit=False)[0]
    assert found - largest == approx(series, abs=1e-6)


@pytest.fixture(scope="module")
def sample(shared):
    return np.loadtxt(shared / "reference" / "sample-magnitudes.txt")


def test_ha3py_generic_equations(sample):
    sums = sample.max(), len(sample), 5.0, LN10
    assert bound(estimators.ks, *sums)[0] == approx(7.4885965, abs=2e-5)
    assert bound(estimators.ksb, *sums, beta_sd=0.1 * LN10)[0] == approx(7.4652130, abs=2e-5)
    found = bound(estimators.npg, sample, 5.0, bandwidth=0.1323320562)[0]
    assert found == approx(7.3849849, abs=2e-5)


def test_ha3py_joint(sample, shared):
    maxima = np.loadtxt(shared / "reference" / "sample-historical.txt")

    @quick_jit()
    def fitted(years):
        fit = estimators.joint(sample, 5.0, 100.0, historical=Historical(maxima, years))
        return fit.rate().value, fit.slope().value, fit.bound().value

    # Intervals of no length are padding.
    assert np.array(fitted(0.0)) == approx([3.0, 1.93498, 7.35466], abs=1e-4)
    assert np.array(fitted(20.0)) == approx([2.94669, 2.09775, 7.57141], abs=1e-4)
