"""Cells and sites: which events they hold, and that tiling changes nothing."""

import pickle

import jax
import numpy as np
import pytest
import rasterio
from hypothesis import given
from hypothesis import strategies as st

import hazmap
from hazmap._catalog.prepare import EventOptions, prepare_events
from hazmap._forecast import Forecast
from hazmap._mmax import gather, kernels
from hazmap._mmax.estimate import Estimator
from hazmap._mmax.mainshocks import Mainshocks
from hazmap._mmax.model import METHODS, MmaxModel
from hazmap._mmax.task import Evaluation, MmaxTask
from hazmap._places.block import SiteBlock
from hazmap._sphere import distance_km

# The box crosses 180°.
BOUNDS = (177.0, -42.0, -178.0, -38.0)
PLAIN = {"min_mag": 4, "decluster": "none"}
FORECAST = Forecast((50,), (0.9,), ("apparent", "true"), (475,), (6.5,))


@pytest.fixture(scope="module")
def catalog():
    return hazmap.simulate_catalog(BOUNDS, rate=12, aftershocks=False)


@pytest.fixture(scope="module")
def events(catalog):
    return prepare_events(catalog, EventOptions(completeness="1925:5,1960:4", decluster="none"))


@given(st.floats(1, 3000), st.floats(0.01, 60), st.integers(0, 99))
def test_circles_hold_what_lies_within_the_radius(events, radius, spread, seed):
    shocks = Mainshocks.of(events, MmaxModel())
    east, north = np.random.default_rng(seed).uniform(-spread, spread, (2, 400))
    lon, lat = 179.5 + east, np.maximum(north - 40, -90)
    holds = np.zeros((400, len(shocks)), bool)
    for group in gather.Circles.of(shocks, radius).groups(lon, lat):
        holds[np.ix_(group.places, group.events)] = group.holds[group.rows]
    distances = distance_km(lon[:, None], lat[:, None], shocks.longitude, shocks.latitude)
    assert (holds == (distances <= radius)).all()


def test_a_map_equals_its_sites_and_their_own_catalogs(catalog, cli):
    catalog.to_dataframe().to_csv("simulated.csv", index=False)
    run = cli(
        "mmax", "simulated.csv", "--bounds", 175, -44, -176, -36, "--cell", 0.1, "--radius", 80,
        "--method", "ks", "--b", "local", "--min-mag", 4, "--decluster", "none", "-o", "map.tif",
    )  # fmt: skip
    assert run.status == 0, run.err
    with rasterio.open("map.tif") as raster:
        bands = dict(zip(raster.descriptions, raster.read(), strict=True))
        assert raster.descriptions[0] == "mmax_ks"
        rows, columns = np.random.default_rng(0).integers(0, 80, (2, 200))
        lon, lat = raster.xy(rows, columns)
    assert set(np.unique(bands["status"])) == {0, 1}
    options = {"method": "ks", "b": "local", **PLAIN}
    sites = hazmap.mmax(catalog, list(zip(lon, lat, strict=True)), radius=80, **options)
    for name, band in bands.items():
        np.testing.assert_allclose(sites[name], band[rows, columns], atol=2e-4, err_msg=name)
    at = np.argmax(sites["n_events"])
    near = catalog[distance_km(lon[at], lat[at], catalog.longitude, catalog.latitude) <= 80]
    assert hazmap.mmax(near, **options)["mmax_ks"] == pytest.approx(sites["mmax_ks"][at])


def test_radius_cell_counts_every_event_once(catalog):
    result = hazmap.mmax(catalog, bounds=BOUNDS, cell=1, radius="cell", method="ks", **PLAIN)
    edges = np.arange(-42, -37), np.arange(177, 183)
    counts = np.histogram2d(catalog.latitude, catalog.longitude % 360, edges)[0][::-1]
    assert (result["n_events"] == counts).all()
    assert (np.isfinite(result["mmax_ks"]) == (counts >= 10)).all()


def test_a_site_with_only_distant_events_is_far(catalog):
    result = hazmap.mmax(catalog, [(179, -40), (168, -40)], radius=1500, method="ks", **PLAIN)
    assert result.to_dataframe()["status"].tolist() == ["ok", "far"]
    assert np.isfinite(result["mmax_ks"]).all()


def test_values_do_not_depend_on_the_tiling(events):
    model = MmaxModel("all", bootstrap=20, min_events=30)
    shocks = Mainshocks.of(events, model)
    forecast = Forecast((50,), (0.9,), ("apparent",), (), ())
    evaluation = Evaluation(shocks, Estimator.of(shocks, model, forecast, 1.0))
    task = pickle.loads(pickle.dumps(MmaxTask(evaluation, gather.Circles.of(shocks, 70))))
    lon, lat = shocks.longitude[:9], shocks.latitude[:9]
    whole = task(SiteBlock(lon, lat), 2**25)
    assert np.isfinite(whole["mmax_npg_boot_sd"]).sum() >= 5
    for tile in ([8, 2, 5], [0], [7, 6, 4, 3, 1]):
        for name, values in task(SiteBlock(lon, lat)[tile], 2**25).items():
            np.testing.assert_allclose(values, whole[name][tile], 1e-6, 1e-7, err_msg=name)


@pytest.mark.parametrize("method", ["slopes", *METHODS, "bayes with errors"])
def test_kernels_lower_for_cuda_with_no_matrix_product(events, method):
    """A GPU multiplies matrices at a lower precision."""
    model = MmaxModel()
    shared = Estimator.of(Mainshocks.of(events, model), model, FORECAST, 1.0).shared
    column, table = np.ones(8, np.float32), np.ones((8, 64), np.float32)
    lists = table, table.astype(np.int32), table, table > 0
    rows = kernels.Row(table[:, :2], *[column] * 8)
    if method in ("npg", "joint", "bayes with errors"):
        error = np.full(2, 0.1, np.float32)
        shared = shared._replace(delta=error, sigma=error, old_delta=error, old_sigma=error)
        rows = rows._replace(complete=lists, old=lists)

    def kernel():
        if method == "slopes":
            return kernels.slopes(shared, rows)
        return kernels.answers(method.split()[0], ("apparent",), False, shared, rows)

    with jax.numpy_rank_promotion("raise"):
        text = jax.export.export(jax.jit(kernel), platforms=["cuda"])().mlir_module()
    assert "stablehlo.exponential" in text
    assert "stablehlo.dot" not in text and "stablehlo.convolution" not in text
    assert "f64" not in text
