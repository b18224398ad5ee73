"""`predictive` against plain sums over the hazard's sources, on simulated catalogs."""

import numpy as np
import pytest
import shapely
from pytest import approx

import hazmap
from hazmap._catalog.prepare import EventOptions, prepare_events
from hazmap._mmax.predictive.events import above_floor
from hazmap._mmax.predictive.shares import Kernels, in_circles, in_rings
from hazmap._places.zones import Zones
from hazmap._seismicity.layers import COMPLETENESS_FLOOR, layers_of
from hazmap._seismicity.smoothed import SmoothedModel
from hazmap._seismicity.upper_bound import BoundPrior
from hazmap._seismicity.zoned import ZonedModel
from hazmap._sphere import EARTH_RADIUS_KM, distance_km, unit_vectors
from tests.mmax.test_job import said
from tests.verify.simulated import with_events

# In stable crust, far from any interface.
BOX = (10.0, 48.0, 17.5, 53.0)
OWN = {"method": "predictive", "completeness": "1925:4"}
QUANTILE = "mag_50y_q90_predictive"


@pytest.fixture(scope="module")
def catalog():
    return hazmap.simulate_catalog(BOX, rate=10, max_mag=6.7, seed=2)


@pytest.fixture(scope="module")
def events(catalog):
    return prepare_events(catalog, EventOptions(completeness="1925:4"))


def flat_share(distance, width, radius):
    squares = distance**2 + radius**2 + width**2
    return (1 + (2 * radius**2 - squares) / np.sqrt(squares**2 - 4 * distance**2 * radius**2)) / 2


def test_shares_agree_with_the_plane_and_with_each_other():
    random = np.random.default_rng(0)
    latitude, widths = 90 - random.uniform(0, 4, 200), random.uniform(15, 100, 200)
    kernels = Kernels(unit_vectors(random.uniform(0, 360, 200), latitude), widths / EARTH_RADIUS_KM)
    in_circle = in_circles(unit_vectors([0], [90]), 100, kernels)[0]
    assert in_circle == approx(flat_share(distance_km(0, 90, 0, latitude), widths, 100), rel=2e-3)
    ring = unit_vectors(np.arange(720) / 2, np.full(720, 90 - np.degrees(100 / EARTH_RADIUS_KM)))
    assert in_rings(ring, kernels) == approx(in_circle, rel=2e-4)


@pytest.mark.parametrize("radius", [20, 100])
def test_the_curve_is_the_sum_over_the_sources_of_the_hazard(catalog, events, radius):
    sites = np.random.default_rng(1).uniform((5, 45), (22, 56), (150, 2))
    asked = {"return_period": [1, 475], "exceed": [3, 5.5], "radius": radius}
    found = hazmap.mmax(catalog, sites.tolist(), **OWN, **asked)
    rates = np.zeros((len(sites), 90))
    for source in SmoothedModel.of(events).sources(0.0):
        distance = distance_km(*sites.T[:, :, None], source.longitude, source.latitude)
        rates[:, : len(source.magnitudes)] += (
            flat_share(distance, source.widths, radius) @ source.rates
        )
    edges, above = 0.1 * np.arange(90), np.cumsum(rates[:, ::-1], axis=1)[:, ::-1]
    for name, rate in {
        QUANTILE: -np.log(0.9) / 50,
        "mag_rp475_predictive": 1 / 475,
        "mag_rp1_predictive": 1,
    }.items():
        expected = [np.interp(-rate, -curve, edges) for curve in above]
        assert found[name] == approx(expected, abs=0.015)
    for name, column in {"poe_m3_50y_predictive": 30, "poe_m5p5_50y_predictive": 55}.items():
        assert found[name] == approx(-np.expm1(-50 * above[:, column]), rel=0.02)
    assert said(found, "lies under the threshold")


@pytest.mark.parametrize("radius", [100, 250])
def test_the_bound_is_the_posterior_of_the_neighbourhood(catalog, events, radius):
    sites = np.random.default_rng(2).uniform((4, 44), (23, 57), (25, 2))
    found = hazmap.mmax(catalog, sites.tolist(), radius=radius, **OWN).to_dataframe()
    known, top = events.catalog, layers_of(events)[-1]
    for site, row in zip(sites, found.itertuples(), strict=True):
        near = distance_km(*site, known.longitude, known.latitude) <= max(radius, 150)
        bound = np.linspace(known.magnitude[near].max(initial=6), 7.5, 3000)
        weight = np.exp(near[top.rows].sum() * 10 ** (-top.b * (bound - top.start)))
        weight /= weight.sum()
        mean, upper = weight @ bound, np.interp(0.95, np.cumsum(weight), bound)
        assert (row.mmax_predictive, row.mmax_predictive_upper) == approx((mean, upper), abs=0.01)
        assert row.mmax_predictive_sd == approx(np.sqrt(weight @ (bound - mean) ** 2), abs=0.01)
    assert set(found.status) <= {"ok", "far"} and (found.n_events < 10).any()


@pytest.mark.parametrize("radius", [100, "cell"])
def test_a_value_does_not_depend_on_the_map(radius):
    catalog = hazmap.simulate_catalog((176, -20, -176, -14), rate=5)
    wide, part = (
        hazmap.mmax(catalog, hazmap.Grid(bounds, 0.25), radius=radius, **OWN)
        for bounds in ((174, -22, -174, -12), (-179.5, -18, -177, -15))
    )
    for name in (QUANTILE, "mmax_predictive", "mmax_predictive_upper"):
        assert part[name] == approx(wide[name][12:24, 26:36], abs=1e-4)


@pytest.mark.parametrize(("cell", "crs"), [(1.25, None), (60_000, "EPSG:3035"), (5, None)])
def test_a_cell_has_the_values_of_the_same_zone(catalog, cell, crs):
    grid = hazmap.Grid((44e5, 28e5, 47e5, 31e5) if crs else (10, 45, 20, 55), cell, crs)
    cells = hazmap.mmax(catalog, grid, radius="cell", **OWN).to_geodataframe()
    zones = hazmap.mmax(catalog, cells[["geometry"]], **OWN)
    assert cells[QUANTILE].to_numpy() == approx(zones[QUANTILE], abs=0.01)
    assert cells.mmax_predictive.to_numpy() == approx(zones["mmax_predictive"], abs=0.03)
    assert not (cells.mmax_predictive < cells.m_known).any()


def test_zones_have_the_bound_of_the_zoned_hazard(catalog, events):
    shapes = [shapely.box(*BOX), shapely.box(13, 49, 14, 50), shapely.box(-180, -80, 180, 80)]
    found = hazmap.mmax(catalog, shapes, **OWN)
    zoned = ZonedModel.of(events, Zones(shapes[:2]), "auto", BoundPrior())
    means = [fit.bound_weights @ zoned.bounds for fit in zoned.fits]
    assert found["mmax_predictive"][:2] == approx(means, abs=0.02)
    whole = hazmap.mmax(catalog, **OWN)
    for name in (QUANTILE, "mmax_predictive"):
        assert found[name][2] == approx(whole[name][0], abs=1e-3)
    top, bound = layers_of(events)[-1], np.linspace(catalog.magnitude.max(), 7.5, 3000)
    weight = np.exp(len(top.rows) * 10 ** (-top.b * (bound - top.start)))
    assert whole["mmax_predictive"][0] == approx(np.average(bound, weights=weight), abs=0.01)
    assert found["mmax_predictive_from_prior"].all()


def test_enough_events_bound_mmax_without_the_prior():
    found = hazmap.mmax(hazmap.simulate_catalog(BOX, rate=30, max_mag=6.2, seed=2), **OWN)
    assert found["mmax_predictive"][0] == approx(6.2, abs=0.1)
    assert found["mmax_predictive_from_prior"][0] == 0


def test_what_raises_the_prior(catalog):
    """An old event nearby, one in the region, and one on the interface off Japan."""
    more = with_events(catalog, ("1700-01-01", 40, 55, 7.9), ("1700-01-01", 143, 38.5, 6.2, 35.0))
    sites = [(41, 55), (45, 55), (60, 55), (143, 38)]

    def priors(**options):
        """With no event that counts, the posterior is the uniform prior."""
        found = hazmap.mmax(more, sites, **OWN, **options)
        half = found["mmax_predictive_sd"] * 3**0.5
        return np.c_[found["mmax_predictive"] - half, found["mmax_predictive"] + half]

    assert priors() == approx(np.array([[7.9, 8.6], [6, 8], [6, 7.5], [6.2, 9.5]]), abs=1e-3)
    assert priors(region="active", mmax_floor=8.2)[:, 1] == approx([8.6, 8.2, 8.2, 8.2], abs=1e-3)


def test_one_deep_event_among_shallow_ones_shows_no_interface(catalog):
    """Thessaly lies in the polygon of the Hellenic subduction, far behind its trench."""
    deep = ("1700-01-01", 22, 39.5, 6.2, 35.0)
    shallow = [(f"{1710 + 10 * i}-01-01", 22.3, 39.5, 6.2, 10.0) for i in range(5)]
    lone, outnumbered = (
        hazmap.mmax(with_events(catalog, *events), (22, 39.5), **OWN)["mmax_predictive"][0]
        for events in ([deep], [deep, *shallow])
    )
    assert (lone, outnumbered) == approx(((6.2 + 9.5) / 2, (6.2 + 7.5) / 2), abs=1e-3)


def test_an_estimated_completeness_stops_where_that_of_the_hazard_does(shared):
    catalog, options = hazmap.read_catalog(shared / "data/catalogs/aegean.csv"), EventOptions()
    own = prepare_events(catalog, options)
    hazards = prepare_events(catalog, options, completeness_floor=COMPLETENESS_FLOOR)
    assert own.completeness.lowest < COMPLETENESS_FLOOR
    np.testing.assert_array_equal(above_floor(own, options).weight, hazards.weight)


def test_a_catalog_of_small_events_or_of_few():
    small = hazmap.simulate_catalog(BOX, rate=5, min_mag=1, max_mag=3.5)
    found = hazmap.mmax(small, method="predictive")
    assert 3.5 < found[QUANTILE][0] < 6 and found["mmax_predictive_from_prior"][0] == 1
    few = hazmap.mmax(small[:6], (12, 50), method="predictive", min_mag=1)
    assert np.isnan(few["mmax_predictive"][0]) and said(few, "predictive gives no values")


def test_it_comes_after_the_old_columns_and_leads_the_terminal(cli, catalog, tmp_path):
    catalog.to_dataframe().to_csv("events.csv", index=False)
    run = cli("mmax", "events.csv")
    assert run.out.index("mmax_predictive") < run.out.index("mmax_bias_corrected")
    names = cli("mmax", "events.csv", "-o", "-").out.splitlines()[0].split(",")
    assert (
        names[0] == "mmax_bias_corrected" and names[names.index("status") + 1] == "mmax_predictive"
    )
    first = cli("mmax", "events.csv", "--method", "predictive,bayes", "-o", "-")
    assert first.out.startswith("mmax_predictive,")
    assert cli("mmax", "events.csv", "--site", 12, 50, "-o", "map.svg").status == 0
    assert "magnitude (predictive)" in (tmp_path / "map.svg").read_text()
