import jax
import jax.numpy as jnp
import numpy as np
import pandas as pd
import pytest

import hazmap
from hazmap import HazmapError, HazmapWarning, attenuation
from hazmap._catalog.prepare import EventOptions, prepare_events
from hazmap.attenuation import Law, get_law
from tests.reference.pga import LAWS, LG_G, site_sample

MAGNITUDES = np.arange(3.5, 8.6, 0.25)
DISTANCES = np.concatenate([[0], np.geomspace(1, 2000, 60)])
SITES = [(22.0, 38.0), (24.5, 39.5), (21.0, 40.0)]


@pytest.mark.parametrize(
    ("name", "expected"),
    [("joyner-boore", (218.6, 27.5)), ("fukushima-tanaka", (276.72, 54.645))],
)
def test_published_check_values(name, expected):
    found = 10 ** get_law(name)(jnp.array([6.0, 7.0]), jnp.array([10.0, 100.0]))
    np.testing.assert_allclose(found, expected, rtol=2e-3)


def test_the_laws_keep_their_published_scatter_and_range():
    found = {name: (get_law(name).scatter, get_law(name).magnitudes) for name in LAWS}
    assert found == {
        "aptikaev": (0.30, None),
        "joyner-boore": (0.28, (5.0, 7.7)),
        "fukushima-tanaka": (0.21, None),
    }


def test_scattered_values_take_the_chosen_laws_scatter(simulated):
    law, asked = get_law("fukushima-tanaka"), {"values": "scattered", "min_mag": 4}
    result = hazmap.pga(simulated, SITES[0], law=law, **asked)
    events = prepare_events(simulated, EventOptions(min_mag=4))
    sample = site_sample(events, *SITES[0], LAWS[law.name])
    expected = (
        sample.threshold + sample.posterior(size=(32, 12, 12)).scattered_quantile(50, 0.9, 0.21)[0]
    )
    assert np.log10(result["pga_scattered_50y_q90"][0]) + LG_G == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize("name", LAWS)
def test_laws_under_jit_and_vmap_match_float64(name):
    over_both = jax.jit(jax.vmap(jax.vmap(get_law(name), (None, 0)), (0, None)))
    expected = LAWS[name](MAGNITUDES[:, None], DISTANCES)
    np.testing.assert_allclose(over_both(MAGNITUDES, DISTANCES), expected, atol=1e-5)


def test_location_error_holds_the_law_near_the_epicentre():
    law = get_law("joyner-boore", location_error=20)
    assert law(6.0, 0.0) == law(6.0, 28.0)
    assert law(6.0, 0.0) == pytest.approx(LAWS["joyner-boore"](6, 20 * np.exp(0.35)), abs=1e-5)
    assert law(6.0, 29.0) < law(6.0, 28.0)


def test_a_mix_is_the_weighted_mean_in_lg():
    mix = get_law("aptikaev:0.6,joyner-boore:0.4")
    expected = 0.6 * LAWS["aptikaev"](6, DISTANCES) + 0.4 * LAWS["joyner-boore"](6, DISTANCES)
    np.testing.assert_allclose(mix(6.0, DISTANCES), expected, atol=1e-5)
    assert mix.scatter == pytest.approx(0.6 * 0.30 + 0.4 * 0.28)


@pytest.mark.parametrize(
    ("law", "words"),
    [
        ("joyner-bore", "Did you mean 'joyner-boore'"),
        ("aptikaev:0.6,joyner-boore:0.6", "add up to 1.2"),
        ("aptikaev,joyner-boore", "needs a weight"),
        ("aptikaev:x,joyner-boore:1", "weight"),
        ("absent.csv", "absent.csv"),
    ],
)
def test_bad_laws_are_named(law, words):
    with pytest.raises(HazmapError, match=words):
        get_law(law)


def test_a_users_function_is_a_law(simulated):
    def doubled(magnitude, distance):
        return attenuation.joyner_boore(magnitude, distance) + jnp.log10(2.0)

    plain = hazmap.pga(simulated, SITES, law="joyner-boore")
    own = hazmap.pga(simulated, SITES, law=doubled, upper=3.5 + np.log10(2))
    np.testing.assert_allclose(own["pga_50y_q90"], 2 * plain["pga_50y_q90"], rtol=1e-3)
    assert own.provenance["settings"]["law"] == "doubled"


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (lambda m, r: m - np.log10(r), "jax.numpy"),
        (lambda m, r: m + jnp.log10(r + 1), "does not fall"),
        (lambda m, r: m - jnp.log10(r - 5), "NaN"),
    ],
)
def test_unusable_functions_are_refused(simulated, function, words):
    with pytest.raises(HazmapError, match=words):
        hazmap.pga(simulated, SITES, law=function)


def test_scattered_values_need_a_scatter(simulated):
    with pytest.raises(HazmapError, match="scatter"):
        hazmap.pga(simulated, SITES, law=Law(attenuation.joyner_boore), values="scattered")


def test_events_beyond_the_laws_range_are_a_warning():
    catalog = hazmap.simulate_catalog((20, 36, 26, 41), b=0.5, max_mag=8.6, aftershocks=False)
    with pytest.warns(HazmapWarning, match="made for M up to 7.7"):
        hazmap.pga(catalog, SITES, law="joyner-boore")


def table_of(header="pga (g)", scale=lambda lg: 10 ** (lg - LG_G)):
    magnitude, distance = (grid.ravel() for grid in np.meshgrid(MAGNITUDES, DISTANCES))
    pga = scale(LAWS["joyner-boore"](magnitude, distance))
    return pd.DataFrame({"magnitude": magnitude, "distance": distance, header: pga})


@pytest.mark.parametrize(
    ("header", "scale"),
    [
        ("pga (g)", lambda lg: 10 ** (lg - LG_G)),
        ("pga", lambda lg: 10 ** (lg - LG_G)),
        ("pga", lambda lg: 10**lg),
        ("PGA [cm/s2]", lambda lg: 10**lg),
        ("pga (m/s2)", lambda lg: 10 ** (lg - 2)),
        ("pga (%g)", lambda lg: 10 ** (lg - LG_G + 2)),
        ("lg_pga", lambda lg: lg),
        ("ln pga (g)", lambda lg: (lg - LG_G) * np.log(10)),
    ],
)
def test_a_table_in_any_unit_gives_its_law(tmp_path, header, scale):
    table_of(header, scale).sample(frac=1, random_state=0).to_csv(tmp_path / "law.csv", index=False)
    magnitude, distance = np.random.default_rng(0).uniform((4, 0), (8, 500), (200, 2)).T
    found = get_law(tmp_path / "law.csv")(magnitude, distance)
    np.testing.assert_allclose(found, LAWS["joyner-boore"](magnitude, distance), atol=4e-3)


def test_a_table_maps_like_its_formula(simulated, tmp_path):
    table_of().assign(sigma=0.28).to_csv(tmp_path / "law.csv", index=False)
    tabled = hazmap.pga(simulated, SITES, law=tmp_path / "law.csv")
    formula = hazmap.pga(simulated, SITES, law="joyner-boore")
    np.testing.assert_allclose(tabled["pga_50y_q90"], formula["pga_50y_q90"], rtol=0.01)
    assert tabled.provenance["settings"]["scatter"] == pytest.approx(0.28)
    assert "law.csv" in [source["name"] for source in tabled.provenance["inputs"]]


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda t: t.drop(index=5), "lacks 1 row"),
        (lambda t: pd.concat([t, t[:1]]), "already given"),
        (lambda t: t.drop(columns="distance"), "no distance column"),
        (lambda t: t.assign(pga=-t["pga"]), "not above 0"),
        (lambda t: t.assign(pga=t["pga"] * 9.81), "unit in doubt"),
        (lambda t: t.assign(pga=0.1), "does not fall"),
    ],
)
def test_bad_tables_are_refused(tmp_path, spoil, words):
    spoil(table_of("pga")).to_csv(tmp_path / "law.csv", index=False)
    with pytest.raises(HazmapError, match=words):
        get_law(tmp_path / "law.csv")
