"""The nine models against values computed by OpenQuake."""

from pathlib import Path

import jax
import numpy as np
import pandas as pd
import pytest

from hazmap.gmm import DEFAULT_MODELS, Scenario, get_model

NINE = [*(name for names in DEFAULT_MODELS.values() for name in names), "SadighEtAl1997"]


def scenario_of(rows, dtype):
    """What the table lacks is NaN, so that a model which read it would fail."""
    return Scenario(*(np.asarray(rows.get(field, np.nan), dtype) for field in Scenario._fields))


@pytest.fixture(scope="module")
def reference(shared):
    table = pd.read_csv(shared / "reference" / "gmm.csv")
    assert set(table.gmm) == set(NINE)
    return table


@pytest.mark.parametrize("name", NINE)
@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_every_row_by_numpy(reference, name, dtype):
    for imt, rows in reference[reference.gmm == name].groupby("imt"):
        motion = get_model(name).on_host(scenario_of(rows, dtype), imt)
        np.testing.assert_allclose(np.exp(motion.ln_median), rows["median"], rtol=5e-3)
        np.testing.assert_allclose(motion.sigma, rows.sigma, atol=5e-3, rtol=0)


@pytest.mark.parametrize("name", NINE)
def test_every_row_under_jit(reference, name):
    groups = dict(list(reference[reference.gmm == name].groupby("imt")))
    model = get_model(name)
    motions = jax.jit(lambda scenarios: {imt: model(s, imt) for imt, s in scenarios.items()})(
        {imt: scenario_of(rows, np.float32) for imt, rows in groups.items()}
    )
    for imt, rows in groups.items():
        np.testing.assert_allclose(np.exp(motions[imt].ln_median), rows["median"], rtol=5e-3)
        np.testing.assert_allclose(motions[imt].sigma, rows.sigma, atol=5e-3, rtol=0)


@pytest.mark.parametrize("name", NINE)
def test_between_periods_and_beyond_the_ranges(name):
    table = pd.read_csv(Path(__file__).with_name("between_periods.csv"), comment="#")
    groups = table[table.gmm == name].groupby("imt")
    assert len(groups) == 6
    for imt, rows in groups:
        motion = get_model(name).on_host(scenario_of(rows, float), imt)
        np.testing.assert_allclose(np.exp(motion.ln_median), rows["median"], rtol=1e-4)
        np.testing.assert_allclose(motion.sigma, rows.sigma, atol=1e-5, rtol=0)
