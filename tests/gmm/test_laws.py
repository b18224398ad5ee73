"""Attenuation laws as ground-motion models."""

import hashlib
import math
import pickle

import jax.numpy as jnp
import numpy as np
import pytest

from hazmap import HazmapError
from hazmap._pga import selection
from hazmap._sphere import EARTH_RADIUS_KM, unit_vectors
from hazmap.attenuation import Law, get_law
from hazmap.gmm import Scenario, get_model

TABLE = "magnitude,distance,pga (g)\n5,10,0.1\n5,100,0.005\n7,10,0.4\n7,100,0.04\n"


@pytest.mark.parametrize(
    ("name", "scatter"), [("aptikaev", 0.30), ("joyner-boore", 0.28), ("fukushima_tanaka", 0.21)]
)
def test_the_median_is_what_pga_ranks_for_the_same_event(name, scatter):
    distance = np.array([0, 5, 14, 40, 250.0])
    sites = unit_vectors(np.zeros(5), np.degrees(distance / EARTH_RADIUS_KM)).T[:, None]
    event = np.float32([1, 0, 0, 6.5, 0, 0]).reshape(6, 1, 1)
    lg_cm, _ = selection.decode(selection._keys(get_law(name), jnp.asarray(sites), event))
    motion = get_model(name).on_host(Scenario.strike_slip(6.5, distance))
    np.testing.assert_allclose(np.exp(motion.ln_median), 10 ** lg_cm.ravel() / 980.665, rtol=1e-4)
    np.testing.assert_allclose(motion.sigma, scatter * math.log(10))


def test_aptikaev_is_held_within_its_location_error():
    near = 10 ** (0.28 * 6 - 0.8 * math.log10(10 * math.exp(0.35)) + 1.7) / 980.665
    motion = get_model("aptikaev").on_host(Scenario.strike_slip(6, np.array([0, 14.0])))
    np.testing.assert_allclose(np.exp(motion.ln_median), near, rtol=1e-9)


def test_a_law_has_no_spectrum():
    with pytest.raises(HazmapError, match=r"aptikaev gives PGA only, not SA0\.2"):
        get_model("aptikaev").check("SA(0.2)")


def test_a_table_is_a_model_known_by_its_checksum(tmp_path):
    path = tmp_path / "own.csv"
    path.write_bytes(TABLE.encode())
    model = pickle.loads(pickle.dumps(get_model(str(path))))
    assert model == get_model(path)
    assert hashlib.sha256(TABLE.encode()).hexdigest() in model.identity
    assert math.exp(model.on_host(Scenario.strike_slip(6, 10)).ln_median) == pytest.approx(0.2)
    assert (model.magnitudes, model.has_sigma, model.uses_vs30) == ((5, 7), False, False)
    with pytest.raises(HazmapError, match=r"own\.csv has no standard deviation"):
        model.with_scatter()


def test_identity_follows_a_function_and_its_settings():
    def falling(slope, **settings):
        return Law(lambda m, r: 0.5 * m - slope * jnp.log10(r + 10), "own", **settings)

    laws = [
        falling(1.5),
        falling(1.501),
        falling(1.5, scatter=0.3),
        falling(1.5, location_error=5),
        get_law("aptikaev"),
        get_law("aptikaev", location_error=5),
    ]
    identities = [get_model(law).identity for law in laws]
    assert len(set(identities)) == len(laws)
    assert get_model(falling(1.5)).identity == identities[0]
