"""Magnitudes on steps that miss the round numbers, such as the centres of bins."""

import numpy as np
import pytest

import hazmap
from hazmap._catalog.rounding import rounding_step, unrounded_threshold


def binned(step, offset, count=400, seed=0):
    """Simulated magnitudes with b = 1 from 4, as the centres of bins whose first edge is there."""
    exact = np.random.default_rng(seed).exponential(1 / np.log(10), count)
    return (4 + offset + step * np.floor(exact / step)).round(6)


@pytest.mark.parametrize("stored", [np.float64, np.float32])
@pytest.mark.parametrize(
    ("step", "offset"),
    [(0.1, 0.05), (0.1, 0.03), (0.2, 0.1), (0.25, 0.125), (0.5, 0.25), (0.3, 0), (0.085, 0.005)],
)
def test_the_step_and_the_edge_of_the_first_bin(step, offset, stored):
    values = binned(step, offset).astype(stored).astype(float)
    assert rounding_step(values) == step
    for stated in (4 + offset, 4 + offset - 0.4 * step, 4 + offset - 0.9 * step):
        assert unrounded_threshold(stated, step, values) == pytest.approx(4 + offset - step / 2)


@pytest.mark.parametrize("step", [0.01, 0.05, 0.1])
def test_few_events_are_not_taken_for_shifted_steps(step):
    found = [rounding_step(binned(step, 0, 15, seed)) for seed in range(200)]
    assert np.mean(np.array(found) > max(step, 0.1)) == 0
    assert step == 0.05 or set(found) == {step}


@pytest.mark.parametrize("min_mag", [4, 4.05])
def test_a_shift_of_half_a_step_changes_no_slope(min_mag):
    days = np.datetime64("1950") + np.arange(400) * np.timedelta64(60, "D")
    events = {"time": days, "lon": np.full(400, 23.0), "lat": np.full(400, 38.0)}
    how = {"decluster": "none", "method": "ks"}
    plain = hazmap.mmax(events | {"mag": binned(0.1, 0)}, min_mag=4, **how)
    shifted = hazmap.mmax(events | {"mag": binned(0.1, 0.05)}, min_mag=min_mag, **how)
    assert shifted["b"][0] == pytest.approx(plain["b"][0], rel=1e-5)
    assert shifted["mmax_ks"][0] == pytest.approx(plain["mmax_ks"][0] + 0.05, abs=1e-4)


def test_the_sample(cli, shared):
    path = shared / "inputs/magnitudes-bin-centres.csv"
    result = hazmap.mmax(path, min_mag=4.05, decluster="none", method="ks")
    assert result["b"][0] == pytest.approx(0.875, abs=5e-4)
    summary = cli("catalog", path, "--min-mag", 4.05, "--decluster", "none").out
    assert "b = 0.88 ± 0.07 from 200 events rounded to 0.1;" in summary
