"""What every built-in model promises."""

import math
import pickle
import subprocess
import sys
import warnings
from dataclasses import replace
from pathlib import Path

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hazmap import HazmapError, HazmapWarning
from hazmap.gmm import (
    DEFAULT_MODELS,
    MODELS,
    REACH_KM,
    Imt,
    Scenario,
    get_model,
    warn_outside_range,
)

every_model = pytest.mark.parametrize("model", list(map(get_model, MODELS)), ids=MODELS)
PUBLISHED = [model for model in map(get_model, MODELS) if model.region]
every_published = pytest.mark.parametrize("model", PUBLISHED, ids=lambda model: model.name)
# On the hanging wall of a reverse fault, on soft soil, so that every term counts.
ABOVE = Scenario(6.3, 90.0, 40.0, 2.0, 9.0, 12.0, 3.0, 9.0, 22.0, 20.0, 12.0, 0.0, 260.0)


def a_measure(model):
    return Imt(0.23 if model.periods[1] else 0)


@every_model
def test_jit_vmap_and_numpy_agree_and_gradients_are_finite_at_the_edges(model):
    imt = a_measure(model)
    edges = np.meshgrid([3, 4.5, 6.5, 8.5, 9.5], [0, 1, 1000], [150, 760, 2000], [0, 10])
    flat = Scenario.strike_slip(*(edge.ravel().astype(float) for edge in edges))
    scenario = Scenario(*np.broadcast_arrays(*flat))

    def with_slopes(one):
        return model(one, imt), jax.grad(lambda s: sum(model(s, imt)))(one)

    motion, slopes = jax.jit(jax.vmap(with_slopes))(scenario)
    np.testing.assert_allclose(motion, model.on_host(scenario, imt), atol=1e-4)
    assert np.isfinite(motion).all()
    assert np.isfinite(slopes).all()


@pytest.mark.parametrize("field", ["magnitude", "rrup", "vs30"])
def test_a_gradient_is_the_slope(field):
    model = get_model("ChiouYoungs2014")

    def ln_median(evaluate, value):
        return evaluate(ABOVE._replace(**{field: value}), "SA1").ln_median

    at = getattr(ABOVE, field)
    rise = ln_median(model.on_host, at + 1e-4) - ln_median(model.on_host, at - 1e-4)
    slope = jax.jit(jax.grad(lambda value: ln_median(model, value)))(at)
    assert slope == pytest.approx(rise / 2e-4, rel=1e-3)


@every_model
def test_arrays_broadcast_and_float32_stays_float32(model):
    magnitude = np.float32([5, 7]).reshape(2, 1, 1)
    scenario = Scenario.strike_slip(magnitude, np.float32([[1], [30], [200]]), np.array([300, 800]))
    for part in model.on_host(scenario, a_measure(model)):
        assert (type(part), part.shape, part.dtype) == (np.ndarray, (2, 3, 2), np.float32)
    # The formula itself must not pass through float64, which would double the memory.
    arrays = Scenario(*(np.asarray(field, np.float32) for field in scenario))
    for part in model.formula(np, arrays, a_measure(model)):
        assert type(part) is float or part.dtype == np.float32
    assert model.on_host(ABOVE).ln_median.dtype == np.float64


@every_model
def test_it_reads_just_what_it_needs(model):
    usual = model.on_host(ABOVE).ln_median
    deep = ABOVE._replace(hypo_depth=40.0)
    changed = {
        field
        for start in (ABOVE, deep)
        for field, value in start._asdict().items()
        if model.on_host(start._replace(**{field: value / 4 + 700 * (field == "vs30")})).ln_median
        != model.on_host(start).ln_median
    }
    assert changed == set(model.needs)
    unread = dict.fromkeys(set(Scenario._fields) - changed, math.nan)
    assert model.on_host(ABOVE._replace(**unread)).ln_median == usual


@every_published
def test_it_jumps_in_vs30_only_at_its_steps(model):
    vs30 = np.arange(150, 2500) + 0.5
    motion = model.on_host(ABOVE._replace(vs30=vs30), "SA1")
    jumps = np.abs(np.diff(motion)).max(axis=0) > 0.02
    assert tuple(vs30[:-1][jumps] + 0.5) == model.vs30_steps


@every_published
@pytest.mark.filterwarnings("ignore:invalid value")
def test_the_stated_periods_are_those_of_its_table(model):
    low, high = model.periods
    for period in (low, high):
        assert np.isfinite(model.on_host(ABOVE, Imt(period))).all()
    for period in (0.99 * low, 1.01 * high):
        with pytest.raises(HazmapError, match=f"{model.name} has no SA.*{low:g} to {high:g} s"):
            model(ABOVE, Imt(period))
        unchecked = replace(model, periods=(0.0, math.inf))
        assert np.isnan(
            unchecked.on_host(ABOVE._replace(vs30=np.array([300, 900])), Imt(period))[0]
        ).any()


@every_published
@given(st.floats(5, 7.5), st.floats(0, 100), st.floats(180, 1500))
def test_pga_is_far_lower_300_km_further(model, magnitude, distance, vs30):
    scenario = Scenario.strike_slip(magnitude, distance + np.array([0, 300]), vs30)
    near, far = model.on_host(scenario).ln_median
    assert far < near - math.log(2)


@every_model
def test_it_survives_pickling_as_the_same_model(model):
    copy = pickle.loads(pickle.dumps(model))
    assert (copy, hash(copy), copy.identity) == (model, hash(model), model.name)


def test_a_rake_may_run_to_360():
    model = get_model("BooreEtAl2014")
    normal, turned, sideways = model(ABOVE._replace(rake=jnp.array([-90, 270, 0]))).ln_median
    assert normal == turned != sideways


def test_the_sigma_of_boore_is_continuous_at_225_m_s():
    sigma = get_model("BooreEtAl2014").on_host(ABOVE._replace(vs30=[224.9, 225, 225.1])).sigma
    assert sigma == pytest.approx(math.hypot(0.348, 0.495 - 0.07), abs=1e-4)


def test_a_model_without_sigma_borrows_one_for_the_integral_and_says_so(caplog):
    bare = get_model("YenierAtkinson2015BSSA")
    with caplog.at_level("INFO", "hazmap"):
        lent = pickle.loads(pickle.dumps(bare.with_scatter()))
    assert "takes 0.69 (ln units) of Atkinson and Boore" in caplog.text
    assert (bare.has_sigma, lent.has_sigma) == (False, True)
    assert lent.identity != bare.identity
    assert lent.on_host(ABOVE) == (bare.on_host(ABOVE).ln_median, pytest.approx(0.6908, abs=1e-4))
    assert lent.with_scatter() is lent


def test_each_region_has_a_reach_and_models_made_for_it():
    assert DEFAULT_MODELS.keys() == REACH_KM.keys()
    for region, names in DEFAULT_MODELS.items():
        assert {get_model(name).region for name in names} == {region}


@pytest.mark.parametrize(
    ("text", "written", "label"),
    [
        (" pga", "PGA", "pga"),
        ("SA0.2", "SA0.2", "sa0p2"),
        ("sa(.20)", "SA0.2", "sa0p2"),
        ("SA(1.0)", "SA1", "sa1"),
        ("SA 10", "SA10", "sa10"),
    ],
)
def test_spellings_of_a_measure(text, written, label):
    assert (str(Imt.parse(text)), Imt.parse(text).label) == (written, label)


@given(st.floats(0, 100))
def test_a_measure_reads_what_it_writes(period):
    assert Imt.parse(str(Imt(period))) == Imt(period)


@pytest.mark.parametrize("text", ["PGV", "SA", "SA(0.2", "SA-1", "SAnan", "0.2", "", None])
def test_what_is_no_measure(text):
    with pytest.raises(HazmapError, match="Write PGA, or SA"):
        Imt.parse(text)


def test_one_warning_names_every_range_that_is_left():
    models = [get_model(name) for name in DEFAULT_MODELS["active"]]
    with pytest.warns(HazmapWarning) as caught:
        warn_outside_range(models * 2, (4.5, 8.2), 300, (160, 760))
    assert [str(warning.message) for warning in caught] == [
        "Extrapolated beyond the stated range: AkkarEtAlRjb2014 at M 8.2 (made for 4 to 8), "
        "300 km (made for 0 to 200); ChiouYoungs2014 at Vs30 160 m/s (made for 180 to 1500)."
    ]


def test_the_ends_of_a_range_are_inside_it():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warn_outside_range(get_model("AkkarEtAlRjb2014"), (4, 8), 200, (150, 1200))
        warn_outside_range(get_model("AbrahamsonEtAl2015SSlab"), (5, float(np.float32(7.9))))


def test_the_models_load_without_pandas():
    code = (
        "import sys, hazmap; hazmap.gmm.get_model('aptikaev'); assert 'pandas' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


def test_the_example_in_the_manual_runs():
    page = (Path(__file__).parents[2] / "docs/gmm.md").read_text(encoding="utf-8")
    names = {}
    exec(page.split("```python\n")[1].split("```")[0], names)
    assert names["sigma"].shape == (2, 3)
    assert 0 < names["slope"] < 1
