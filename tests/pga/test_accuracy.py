"""PGA on simulated and real catalogs, against expected values and the float64 reference."""

import numpy as np
import pandas as pd
import pytest

import hazmap
from hazmap._catalog.prepare import EventOptions, prepare_events
from tests.reference.pga import LAWS, LG_G, site_sample

REGIONS = {
    "simulated": (15, 32, 33, 45),
    "aegean.csv": (17, 32, 32, 44),
    "western-us.csv": (-126, 30, -110, 44),
    "italy-cpti15.csv": (5, 35, 20, 48),
    "world-iscgem.csv": (-180, -60, 180, 70),
}
FORECASTS = [(5, 0.5, "5y_q50"), (50, 0.9, "50y_q90")]
ASKED = {"years": [5, 50], "level": [0.5, 0.9], "values": "apparent,true"}


def events_of(catalog, **selection):
    return prepare_events(catalog, EventOptions(**selection), completeness_floor=4.0)


def random_sites(name, count):
    west, south, east, north = REGIONS[name]
    return np.random.default_rng(1).uniform((west, south), (east, north), (count, 2))


def in_lg(result, name, site):
    return np.log10(result[name][site]) + LG_G


def errors_at(result, site, sample, **model):
    """The differences from the reference of every quantile, the bound, and their deviations."""
    posterior = sample.posterior(**model)
    expected = {"pga_true_max": posterior.summary(posterior.rho)}
    for years, level, label in FORECASTS:
        expected[f"pga_{label}"] = posterior.quantile(years, level)
        expected[f"pga_true_{label}"] = posterior.quantile(years, level, "true")
    errors = [in_lg(result, "pga_observed", site) - sample.values[0]]
    for name, (mean, sd) in expected.items():
        errors.append(in_lg(result, name, site) - sample.threshold - mean)
        errors.append(result[f"{name}_lgsd"][site] - sd)
    return errors


def assert_close(errors, least):
    errors = np.abs(errors)
    assert len(errors) >= least
    assert np.quantile(errors, 0.99) <= 0.01
    assert errors.max() <= 0.025


def test_every_expected_site(shared, named):
    table = pd.read_csv(shared / "reference/pga-sites.csv")
    values = [name for name in table if name.startswith("pga_")]
    checked = 0
    for (name, since, until, min_mag, law), rows in table.groupby(
        ["catalog", "since", "until", "min_mag", "law"]
    ):
        result = hazmap.pga(
            named(name), rows[["longitude", "latitude"]],
            since=int(since), until=int(until), min_mag=min_mag, law=law, **ASKED,
        ).to_dataframe()  # fmt: skip
        assert list(result["status"]) == list(rows["status"])
        assert list(result["n_events"]) == list(rows["n_events"])
        for column in values:
            scale = (lambda v: v) if column.endswith("_lgsd") else np.log10
            found, expected = (scale(frame[column].to_numpy(float)) for frame in (result, rows))
            np.testing.assert_allclose(found, expected, atol=0.01, err_msg=f"{name} {law} {column}")
        checked += len(rows)
    assert checked == 39


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("name", REGIONS)
@pytest.mark.parametrize("selection", [{"min_mag": 4.5}, {}], ids=["one part", "weighted"])
def test_against_the_float64_reference(named, name, law, selection):
    catalog, sites = named(name), random_sites(name, 40)
    result = hazmap.pga(catalog, sites, law=law, **selection, **ASKED)
    events, errors = events_of(catalog, **selection), []
    for site, (longitude, latitude) in enumerate(sites):
        sample = site_sample(events, longitude, latitude, LAWS[law])
        assert result["n_events"][site] == len(sample.values)
        if len(sample.values) < 10:
            assert result["status"][site] == 1
            assert np.isnan(result["pga_50y_q90"][site])
        else:
            assert result["status"][site] == (2 if sample.nearest_km > 300 else 0)
            errors += errors_at(result, site, sample)
    assert_close(errors, least=60)


@pytest.mark.parametrize(
    "options",
    [
        {"delta": 0.0},
        {"delta": 0.2},
        {"delta": 0.5, "upper": 4.0},
        {"delta": 1.0, "gamma": 0.1},
        {"gamma": 0.9},
        {"largest": 12},
        {"largest": 100},
        {"threshold": 0.8},
    ],
    ids=str,
)
@pytest.mark.parametrize("name", ["simulated", "aegean.csv"])
def test_other_settings_against_the_float64_reference(named, name, options):
    catalog = named(name)
    sites = np.random.default_rng(2).uniform((20, 35), (28, 41), (15, 2))
    result = hazmap.pga(catalog, sites, **options, **ASKED)
    keeping = {name: options[name] for name in ("largest", "threshold") if name in options}
    model = {name: options[name] for name in options.keys() - keeping}
    events, errors = events_of(catalog), []
    for site, (longitude, latitude) in enumerate(sites):
        sample = site_sample(events, longitude, latitude, LAWS["aptikaev"], **keeping)
        assert result["n_events"][site] == len(sample.values)
        if len(sample.values) >= 10:
            errors += errors_at(result, site, sample, **model)
    assert_close(errors, least=100)


@pytest.mark.parametrize("name", ["simulated", "aegean.csv", "western-us.csv"])
def test_curves_against_the_float64_reference(named, name):
    catalog, sites = named(name), random_sites(name, 8)
    result = hazmap.pga(
        catalog, sites, values="apparent,true,scattered", return_period=[475, 2475],
        exceed=[0.05, 0.3],
    )  # fmt: skip
    events, errors, chances = events_of(catalog), [], []
    for site in np.flatnonzero(result["status"] != 1):
        sample = site_sample(events, *sites[site], LAWS["aptikaev"])
        posterior = sample.posterior(size=(64, 16, 12))
        mean, sd = posterior.scattered_quantile(50, 0.9, 0.3)
        errors.append(in_lg(result, "pga_scattered_50y_q90", site) - sample.threshold - mean)
        errors.append(result["pga_scattered_50y_q90_lgsd"][site] - sd)
        for kind, infix in [("apparent", ""), ("true", "_true"), ("scattered", "_scattered")]:
            for period in (475, 2475):
                expected = sample.threshold + posterior.return_level(period, kind, 0.3)
                errors.append(in_lg(result, f"pga{infix}_rp{period}", site) - expected)
            for pga, label in [(0.05, "0p05g"), (0.3, "0p3g")]:
                if (x := np.log10(pga) + LG_G - sample.threshold) > 0:
                    expected = -np.expm1(-50 * posterior.hazard(x, kind, 0.3)[0])
                    chances.append((result[f"poe{infix}_{label}_50y"][site], expected))
    assert_close(errors, least=40)
    np.testing.assert_allclose(*np.transpose(chances), rtol=0.03, atol=2e-5)
