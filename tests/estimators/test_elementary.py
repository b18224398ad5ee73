"""The quick forms of elementary functions against float64."""

import jax
import numpy as np

from hazmap.estimators._elementary import one_minus_exp, rough_log


def test_one_minus_exp_holds_float32_everywhere():
    sizes = np.concatenate([np.geomspace(1e-30, 80, 5000), np.linspace(0.4, 0.6, 1000)])
    u = np.concatenate([sizes, -sizes, [0, 1e30, np.inf, np.nan]]).astype(np.float32)
    np.testing.assert_allclose(one_minus_exp(u), -np.expm1(-u.astype(float)), rtol=3e-7)
    slopes = jax.vmap(jax.grad(one_minus_exp))(u)
    np.testing.assert_allclose(slopes, np.exp(-u.astype(float)), rtol=3e-7)


def test_rough_log_is_within_its_stated_error():
    x = np.geomspace(1e-37, 1e37, 20_001).astype(np.float32)
    np.testing.assert_allclose(jax.jit(rough_log)(x), np.log(x.astype(float)), rtol=1e-7, atol=2e-5)
