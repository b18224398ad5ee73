"""The bridge to OpenQuake, against a stand-in with made-up models and hazardlib's interface."""

import math
import pickle
import sys
import warnings
from importlib.machinery import ModuleSpec
from types import ModuleType, SimpleNamespace

import jax
import numpy as np
import pytest

from hazmap import HazmapError, HazmapWarning
from hazmap.gmm import Scenario, _openquake, get_model

PGA, SA, PGV = (SimpleNamespace(__name__=name) for name in ("PGA", "SA", "PGV"))


class Plain:
    DEFINED_FOR_INTENSITY_MEASURE_TYPES = (PGA, SA)
    DEFINED_FOR_INTENSITY_MEASURE_COMPONENT = SimpleNamespace(name="GEOMETRIC_MEAN")
    REQUIRES_RUPTURE_PARAMETERS = ("mag",)
    REQUIRES_DISTANCES = ("rjb",)
    REQUIRES_SITES_PARAMETERS = ("vs30",)
    COEFFS = SimpleNamespace(sa_coeffs=[type("SA", (), {"period": p}) for p in (0.04, 2.5)])

    def motion(self, context, period):
        if period and not 0.04 <= period <= 2.5:
            raise KeyError(period)
        soil = 0.4 * (context.vs30 < 360) - 0.5 * np.log(context.vs30 / 760)
        return context.mag - 7 - np.log(context.rjb + 10) + soil - period, context.mag / 10


class Basin(Plain):
    REQUIRES_SITES_PARAMETERS = ("z1pt0", "z2pt5", "backarc", "vs30measured")

    def motion(self, context, period):
        assert not (context.backarc.any() or context.vs30measured.any())
        return context.z1pt0, context.z2pt5


class RockOnly(Plain):
    DEFINED_FOR_INTENSITY_MEASURE_TYPES = (SA,)

    def __init__(self):
        warnings.warn("RockOnly is experimental", stacklevel=1)

    def motion(self, context, period):
        if (context.vs30 < 800).any():
            raise ValueError("too soft")
        return -np.log(context.rjb), 0 * context.mag


class Volcanic(Plain):
    REQUIRES_DISTANCES = ("rrup", "rvolc")


class Vertical(Plain):
    DEFINED_FOR_INTENSITY_MEASURE_COMPONENT = SimpleNamespace(name="VERTICAL")


class Velocity(Plain):
    DEFINED_FOR_INTENSITY_MEASURE_TYPES = (PGV,)


class Wrapper(Plain):
    def __init__(self, gmpe_name):
        pass


REGISTRY = {kind.__name__: kind for kind in (Plain, *Plain.__subclasses__())}


class Maker:
    def __init__(self, gsims, imts, mags):
        [self.gsim], [imt] = gsims, imts
        self.period = 0 if imt == "PGA" else float(imt.removeprefix("SA(").removesuffix(")"))

    def new_ctx(self, size):
        names = sorted(_openquake._required(self.gsim))
        return np.full(size, np.nan, [(name, float) for name in names]).view(np.recarray)

    def get_mean_stds(self, contexts):
        [context] = contexts
        assert (np.diff(context.mag) >= 0).all()
        mean, sigma = self.gsim.motion(context, self.period)
        return np.array([mean, sigma, sigma / 2, sigma / 3])[:, None, None]


@pytest.fixture
def stand_in(monkeypatch):
    contents = {
        "": {},
        ".baselib": {"__version__": "0.0"},
        ".hazardlib": {"valid": SimpleNamespace(gsim=lambda name: REGISTRY[name]())},
        ".hazardlib.gsim": {"get_available_gsims": lambda: REGISTRY},
        ".hazardlib.contexts": {"simple_cmaker": Maker},
    }
    for name, members in contents.items():
        module = ModuleType(f"openquake{name}")
        vars(module).update(members, __spec__=ModuleSpec(module.__name__, None))
        monkeypatch.setitem(sys.modules, module.__name__, module)
    monkeypatch.setattr(_openquake, "_ROWS_AT_ONCE", 1000)
    yield
    _openquake._load.cache_clear()


def test_its_values_come_back_in_place(stand_in):
    model = pickle.loads(pickle.dumps(get_model("plain")))
    magnitude, distance = np.float32([[7], [5], [6]]), np.arange(700, dtype=np.float32)
    scenario = Scenario.strike_slip(magnitude, distance)
    right = magnitude - 7 - np.log(distance + 10) - 0.3
    for motion in (
        model.on_host(scenario, "SA0.3"),
        jax.jit(lambda s: model(s, "SA0.3"))(scenario),
    ):
        assert motion.ln_median.dtype == np.float32
        np.testing.assert_allclose(motion.ln_median, right, atol=1e-5)
        np.testing.assert_allclose(motion.sigma[:, -1], [0.7, 0.5, 0.6], atol=1e-6)


def test_what_is_known_of_it_is_found_out(stand_in):
    model = get_model("Plain")
    assert (model.periods, model.vs30_steps) == ((0.04, 2.5), (360,))
    assert (model.needs, model.has_sigma) == (("magnitude", "rjb", "vs30"), True)
    assert model.identity == "Plain (OpenQuake 0.0)"


def test_basin_depths_follow_from_vs30_and_that_is_said(stand_in, caplog):
    with caplog.at_level("INFO", "hazmap"):
        model = get_model("Basin")
    assert model.uses_vs30
    for words in ("Vs30 is inferred", "forearc", "Z1.0 follows", "Z2.5 follows"):
        assert words in caplog.text
    z1pt0, z2pt5 = model.on_host(Scenario.strike_slip(6, 10, 760))
    assert (z1pt0, z2pt5) == (pytest.approx(41.3, abs=0.1), pytest.approx(0.607, abs=1e-3))


def test_a_narrow_model_works_where_it_can_and_is_refused_elsewhere(stand_in):
    with pytest.warns(HazmapWarning, match="OpenQuake says: RockOnly is experimental"):
        model = get_model("RockOnly")
    assert not model.has_sigma
    assert model.on_host(Scenario.strike_slip(6, 10, 900), "SA1").ln_median == -math.log(10)
    with pytest.raises(HazmapError, match="RockOnly has no PGA"):
        model.check("PGA")
    with pytest.raises(HazmapError, match=r"fails for SA1 \(ValueError: too soft\)"):
        model.on_host(Scenario.strike_slip(6, 10, 400), "SA1")
    with pytest.raises(HazmapError, match="no number for SA1 at M 6, 0 km"):
        model.on_host(Scenario.strike_slip(6, np.array([5, 0]), 900), "SA1")


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("Volcanic", "it needs rvolc"),
        ("Vertical", "not a model of horizontal motion"),
        ("Velocity", "neither PGA nor SA"),
        ("Wrapper", "cannot be made from its name.*gmpe_name"),
        ("Volcanik", "Did you mean 'Volcanic'"),
    ],
)
def test_refusals_give_the_reason(stand_in, name, reason):
    with pytest.raises(HazmapError, match=reason):
        get_model(name)


def test_a_broken_installation_is_reported_and_spares_the_built_in_models(stand_in, monkeypatch):
    monkeypatch.setitem(sys.modules, "openquake.hazardlib.gsim", None)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert get_model("BooreEtAl2014").version == ""
    with pytest.warns(HazmapWarning, match="does not load"), pytest.raises(HazmapError):
        get_model("Plain")


def test_without_openquake_its_names_are_unknown(monkeypatch):
    monkeypatch.setitem(sys.modules, "openquake", None)
    with pytest.raises(HazmapError, match="OpenQuake's other models work where it is installed"):
        get_model("BindiEtAl2014Rjb")
