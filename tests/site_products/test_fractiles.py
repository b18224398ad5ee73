from dataclasses import replace
from itertools import product
from statistics import NormalDist

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hazmap
from hazmap._catalog.prepare import EventOptions, prepare_events
from hazmap._hazard.branch_sources import rate_errors, third, variants_of
from hazmap._hazard.branches import Branches, Factors
from hazmap._hazard.curves import ladder, level_at, requests_for
from hazmap._hazard.logic_tree import LogicTree
from hazmap._hazard.ring_sum import RingSum, RingTables
from hazmap._hazard.shaking import Shaking, read_mixes
from hazmap._places.block import SiteBlock
from hazmap._seismicity.model import SourceModel
from hazmap._seismicity.smoothed import SmoothedModel
from hazmap._sphere import distance_km
from hazmap.gmm import Imt
from tests.reference import hazard as reference
from tests.site_products import plain
from tests.site_products.plain import MIX, SITE

pytestmark = pytest.mark.filterwarnings("ignore::hazmap.HazmapWarning")

SHARES = (0.05, 0.16, 0.5, 0.84, 0.95)
NAMES = [f"pga_rp475_f{round(100 * share)}" for share in SHARES]
LEVELS = np.array([0.02, 0.1, 0.3, 0.8])
BLOCK = SiteBlock(*np.array([[SITE[0]], [SITE[1]], [760.0]]))
SHAKING = Shaking.choose(["active"], read_mixes(MIX))


def curves_of(each, levels=LEVELS):
    return each.rates(BLOCK, requests_for(Imt(), levels))[0][:, : len(levels)]


def uncertainty(model, mean):
    return LogicTree.build(model, SHAKING, None, 1).uncertainty(mean, curves_of)


@pytest.fixture(scope="module")
def at_the_site(smoothed):
    return plain.run(
        smoothed, SITE, gmm=MIX, fractiles=SHARES, curves=True, exceed=0.3, return_period=475
    )


def test_the_branches_mean_is_the_mean_curve_of_a_plain_sum(zoned):
    expected = reference.rates(zoned.sources, SHAKING, *SITE, 760, "PGA", LEVELS)
    tree = LogicTree.build(zoned, SHAKING, None, 1)
    # Summed apart, before any factor is scaled to a mean of 1.
    by_model = sum(weight * curves_of(each)[0] for each, weight in tree.choices[0])
    assert by_model == pytest.approx(expected, rel=0.02)
    fits = [
        [replace(f, bound_weights=third(f.bound_weights, i)) for f in zoned.zoned.fits]
        for i in range(3)
    ]
    thirds = [replace(zoned.zoned, fits=each).sources(4.5) for each in fits]
    tables = RingTables.of(zoned.sources, SHAKING)
    by_bound = np.array([curves_of(RingSum.of(each, tables))[0] for each in thirds])
    assert by_bound.mean(axis=0) == pytest.approx(expected, rel=0.02)
    known = tree.uncertainty(by_model[None].astype(np.float32), curves_of)
    assert known.mmax.values[0] * by_model[:, None] == pytest.approx(by_bound.T, rel=1e-3)
    rates, weights = known.branches().at(np.zeros(4, int), np.arange(4))
    assert rates @ weights == pytest.approx(expected, rel=0.02)


def test_a_zones_rate_errs_as_a_poisson_count_does(zoned):
    west = replace(zoned.zoned, fits=zoned.zoned.fits[:1])
    model = replace(zoned, zoned=west, sources=tuple(west.sources(4.5)))
    known = uncertainty(model, np.ones((1, 4), np.float32))
    assert known.rate == pytest.approx(west.fits[0].count ** -0.5, rel=0.01)


@pytest.mark.parametrize("side", [10, 30])
def test_a_smoothed_rate_errs_as_much_as_is_stated_on_simulated_even_catalogs(side):
    inner = np.random.default_rng(0).uniform(-0.4 * side, 0.4 * side, (2, 500, 1))
    misses = []
    for seed in range(4):
        box = np.array([-1, -1, 1, 1]) * side / 2
        catalog = hazmap.simulate_catalog(box, rate=15, background=1, aftershocks=False, seed=seed)
        model = SmoothedModel.of(prepare_events(catalog, EventOptions(min_mag=4, decluster="none")))
        rows = model.layer == 0
        km = distance_km(*inner, model.longitude[rows], model.latitude[rows])
        squared = model.widths[rows] ** 2 + 25**2
        shares = squared / (squared + km**2) ** 2
        stated = shares @ rate_errors(model)[rows] / shares.sum(axis=1)
        found = np.log(shares.sum(axis=1))
        misses.append((found - found.mean()) / np.sqrt(np.log1p(stated**2)))
    assert np.std(misses) == pytest.approx(1, abs=0.1)


def test_the_spread_from_b_is_that_of_a_plain_sum_and_adds_to_the_rates(smoothed):
    fitted = smoothed.smoothed
    layers = [replace(layer, b=layer.b - layer.b_sd) for layer in fitted.layers]
    plain_sum, flatter = (
        reference.rates(each.sources(4.5), SHAKING, *SITE, 760, "PGA", LEVELS)
        for each in (fitted, replace(fitted, layers=layers))
    )
    known = uncertainty(smoothed, np.ones((1, 4), np.float32))
    assert known.b[0] == pytest.approx(abs(np.log(flatter / plain_sum)), rel=0.02)
    both = known.branches().parts[-1]
    spread = np.sqrt(np.cov(np.log(both.values[0]), aweights=both.weights, ddof=0).diagonal())
    assert spread == pytest.approx(np.hypot(known.b, known.rate)[0], rel=0.03)


def test_varying_each_part_alone_gives_the_fractiles_of_the_whole_tree(smoothed, at_the_site):
    """Here every combination of a model, b and M_max has an integral of its own."""
    fitted, levels = smoothed.smoothed, ladder(1)
    tables = RingTables.of(smoothed.sources, SHAKING)
    normal = np.array([NormalDist().inv_cdf((i + 0.5) / 9) for i in range(9)])
    error = curves_of(RingSum.of(variants_of(smoothed).rate_sd, tables), levels)
    error /= np.maximum(curves_of(RingSum.of(smoothed.sources, tables), levels), 1e-30)
    curves, weights = [], []
    for z, part in product(normal, range(3)):
        layers = [replace(layer, b=layer.b + z * layer.b_sd) for layer in fitted.layers]
        branch = replace(fitted, layers=layers, bound_weights=third(fitted.bound_weights, part))
        whole = RingSum.of(branch.sources(4.5), tables)
        for model, weight in SHAKING.mixes["active"]:
            alone = replace(whole, shaking=replace(SHAKING, mixes={"active": ((model, 1),)}))
            curves.append(curves_of(alone, levels) * np.exp(normal[:, None] * error - error**2 / 2))
            weights += [weight] * len(normal)
    values = level_at(np.concatenate(curves).astype(np.float32), levels, 1 / 475)
    order = values.argsort()
    expected = np.interp(SHARES, np.cumsum(np.take(weights, order)) / sum(weights), values[order])
    assert [at_the_site[name][0] for name in NAMES] == pytest.approx(expected, rel=0.03)


def test_fractiles_rise_in_every_column_and_table(at_the_site):
    curves = at_the_site.curves.filter(like="rate_f").to_numpy()
    assert (np.diff(curves, axis=1) >= 0).all() and (np.diff(curves, axis=0) <= 0).all()
    for name in ("pga_rp475", "poe_0p3g_50y"):
        values = [at_the_site[each.replace("pga_rp475", name)][0] for each in NAMES]
        assert (np.diff(values) > 0).all() and values[1] < at_the_site[name][0] < values[3]
    swings = at_the_site.sensitivity
    assert swings.part.tolist() == ["gmm", "b", "rate", "mmax"]
    assert ((swings.low < swings["mean"]) & (swings["mean"] < swings.high)).all()


def test_a_map_has_the_fractiles_of_its_sites(smoothed, at_the_site):
    grid = hazmap.Grid(bounds=(174.65, -41.35, 174.95, -41.05), cell=0.1)
    result = plain.run(smoothed, grid, gmm=MIX, fractiles=SHARES)
    for name in NAMES:
        assert result[name][1, 1] == pytest.approx(at_the_site[name][0], rel=0.005)


def test_a_source_file_has_only_the_branches_of_its_models(zoned):
    model = SourceModel(zoned.sources, "a file")
    with pytest.warns(hazmap.HazmapWarning, match="span only the ground-motion models"):
        result = plain.run(model, SITE, gmm=MIX, fractiles=[0.16, 0.84])
    with pytest.warns(hazmap.HazmapWarning, match="every fractile is the mean"):
        alone = [plain.run(model, SITE, gmm=name, fractiles=0.5) for name in MIX]
    ends = sorted(each["pga_rp475"][0] for each in alone)
    assert [result["pga_rp475_f16"][0], result["pga_rp475_f84"][0]] == pytest.approx(ends, rel=2e-3)
    assert alone[0]["pga_rp475_f50"] == pytest.approx(alone[0]["pga_rp475"])
    assert result.sensitivity.part.tolist() == ["gmm"] and alone[0].sensitivity.empty


@given(st.integers(0, 999), st.floats(0.01, 0.99), st.floats(-8, 0))
def test_quantiles_are_numpys_wherever_a_value_is_read(seed, share, lg_rate):
    rng, levels = np.random.default_rng(seed), ladder(1)
    mean = np.exp(-np.cumsum(rng.uniform(0.3, 1, (5, 32)), axis=1)).astype(np.float32)
    models = np.tile(rng.lognormal(0, 1, (5, 1, 3)), (1, 32, 1)).astype(np.float32)
    parts = [Factors.relative(models, rng.dirichlet([3] * 3)), Factors.lognormal(0 * mean + 0.4)]
    branches = Branches(mean, parts)
    rates, weights = branches.at(*np.nonzero(mean))
    expected = np.quantile(rates, share, axis=1, weights=weights, method="inverted_cdf")
    expected = expected.reshape(mean.shape).astype(np.float32)
    assert (rates @ weights) == pytest.approx(mean.ravel(), rel=1e-5)
    assert (branches.quantiles([share])[0] == expected).all()
    (partial,) = branches.quantiles([share], [10**lg_rate], 32)
    assert (level_at(partial, levels, 10**lg_rate) == level_at(expected, levels, 10**lg_rate)).all()
