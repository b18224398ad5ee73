"""`hazmap.mmax` and its command on zones and whole catalogs."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from pytest import approx

import hazmap
from hazmap import HazmapError
from hazmap._catalog.prepare import EventOptions, prepare_events
from hazmap._forecast import Forecast
from hazmap._mmax import gather
from hazmap._mmax.bootstrap import Bootstrap, Truth
from hazmap._mmax.estimate import Estimator
from hazmap._mmax.mainshocks import Mainshocks
from hazmap._mmax.model import MmaxModel
from hazmap._mmax.samples import samples_of
from tests.reference import mmax as reference
from tests.reference.bayes import DensePosterior

LN10 = np.log(10)
METHODS = ["bias_corrected", "bayes", "unbiased", "ks", "ksb", "npg", "joint"]
CENTURY = {"since": 1900, "until": 1999, "min_mag": 5, "decluster": "none"}


def catalog_of(magnitudes, longitude=0.5, years=None, **more):
    size = len(magnitudes)
    years = np.linspace(1900, 1999, size).astype(int) if years is None else years
    times = [f"{year:04d}-07-01T{i % 24:02d}:{i // 24 % 60:02d}:00" for i, year in enumerate(years)]
    columns = {"time": times, "longitude": longitude, "latitude": 0.5, "magnitude": magnitudes}
    return pd.DataFrame(columns | more)


def boxes(count):
    shapes = [shapely.box(west, 0, west + 1, 1) for west in range(count)]
    return gpd.GeoDataFrame({"name": list("abcdefgh"[:count])}, geometry=shapes, crs=4326)


def only_row(result):
    return result.to_dataframe().iloc[0]


def said(result, words):
    return any(words in text for text in (*result.warnings, *result.notes))


@pytest.fixture(scope="module")
def magnitudes():
    return reference.draw(np.random.default_rng(8), 120, 5.0, 7.0, LN10)


def test_italian_zones_match_the_reference(cli, shared):
    run = cli(
        "mmax", shared / "data/catalogs/italy-cpti15.csv",
        "--zones", shared / "data/zones/italy-zs9.geojson", "--method", "all", "--since", 1871,
        "--until", 2014, "--min-mag", 4.5, "--bin", 0, "--b", "local", "--cap", "none",
        "-o", "zones.gpkg",
    )  # fmt: skip
    assert run.status == 0, run.err
    found = gpd.read_file("zones.gpkg")
    expected = pd.read_csv(shared / "reference/mmax-italy-zones.csv")
    assert found["id"].astype(int).tolist() == expected["id"].tolist()
    valued = expected["n_events"] >= 10
    assert found["status"].tolist() == np.where(valued, "ok", "few-events").tolist()
    assert found["n_events"].tolist() == expected["n_events"].tolist()
    for name in expected.columns[2:]:
        np.testing.assert_allclose(found[name][valued], expected[name][valued], atol=0.005)
    assert found.loc[~valued, [f"mmax_{method}" for method in METHODS]].isna().all(axis=None)
    no_root = found["mmax_ks"].isna() & valued
    assert found.loc[no_root, ["mmax_ks_sd", "mag_50y_q90_ks"]].isna().all(axis=None)
    assert f"no value, for ks in {no_root.sum()}," in run.err


def test_hard_samples_get_a_status(magnitudes):
    samples = [magnitudes, np.full(30, 5.5), magnitudes[:9], [], [*magnitudes[:20] / 5 + 4, 7.9]]
    longitude = np.repeat(np.arange(5) + 0.5, [len(sample) for sample in samples])
    catalog = catalog_of(np.concatenate(samples), longitude)
    result = hazmap.mmax(catalog, boxes(5), method="all", b="local", **CENTURY)
    table = result.to_dataframe()
    assert table["status"].tolist() == ["ok", *["few-events"] * 3, "ok"]
    assert table["n_events"].tolist() == [120, 30, 9, 0, 21]
    assert table.iloc[[0, 4]].notna().all(axis=None)
    assert table.filter(regex="^(mmax|mag)_(?!.*predictive)").iloc[1:4].isna().all(axis=None)
    assert table.filter(like="predictive").notna().all(axis=None)
    assert said(result, "All magnitudes are equal in 1 zone")
    for method in METHODS[2:]:
        assert table[f"mmax_{method}_capped"][4] == 1
        assert table[f"mmax_{method}"][4] == approx(8.9)
    assert said(result, "capped at the largest observed magnitude + 1 for unbiased in 1, ks in 1")
    flags = {column.name: column.flag for column in result.columns}
    assert flags["mag_50y_q90_ks"] == "mmax_ks_capped"


def test_parts_with_a_gap_rounding_and_a_shrunk_slope():
    rng = np.random.default_rng(9)
    old, new = (
        np.round(reference.draw(rng, (2, n), m0 - 0.05, 7.0, np.array([[1.6], [2.8]])), 1)
        for n, m0 in ((15, 5.5), (70, 4.5))
    )
    values = np.hstack([old, new])
    years = np.append(rng.integers(1800, 1900, 15), rng.integers(1950, 2000, 70))
    catalog = catalog_of(
        [*values.ravel(), 7.8],
        [*np.repeat([0.5, 1.5], 85), 0.5],
        [*years, *years, 1920],
        magnitude_sd=0.2,
    )
    result = hazmap.mmax(
        catalog, boxes(2), method="ks,unbiased,bias-corrected,bayes", decluster="none",
        completeness="1800..1899:5.5,1950..1999:4.5",
    )  # fmt: skip
    row, own = only_row(result), values[0]
    parts = [(15, 5.45, 100.0), (70, 4.45, 50.0)]
    whole, _ = reference.slope(values.ravel(), parts)
    beta, beta_sd = reference.slope(own, parts, (whole, 0.15 * LN10))
    assert abs(beta - reference.slope(own, parts)[0]) > 0.05
    law = reference.exponential(beta)
    root = reference.generic_root(law, parts, own.max())
    posterior = DensePosterior(
        own - 4.45, [(1.0, 100.0, 0), (0.0, 50.0, 0)], own.max() - 3.45,
        part=np.repeat([0, 1], [15, 70]), beta_range=(beta / 2, beta * 1.5),
    )  # fmt: skip
    expected = {
        "b": beta / LN10,
        "b_sd": beta_sd / LN10,
        "rate": reference.rate(law, parts, own.max()),
        "m_observed": own.max(),
        "min_mag": 4.5,
        "mmax_ks": root,
        "mmax_ks_sd": np.hypot(0.2, root - own.max()),
        "mmax_unbiased": reference.unbiased(lambda m: m, parts, own.max(), beta)[0],
        "mmax_bias_corrected": reference.bias_corrected(lambda m: m, parts, own.max(), beta),
        "mmax_bayes": 4.45 + posterior.summary(posterior.rho)[0],
    }
    assert {name: row[name] for name in expected} == approx(expected, abs=0.002)
    assert said(result, "rounded to 0.1") and said(result, "1 zone (a), an event outside")


def test_joint_takes_historical_maxima_errors_and_an_earlier_event(magnitudes):
    table = pd.DataFrame(
        {
            "since": [1600, 1850, 1950],
            "until": [1799, 1899, 1999],
            "min_mag": [None, 5.0, 5.0],
            "error": [0.4, None, None],
            "sigma": [None, 0.25, None],
            "kind": ["historical", "complete", "complete"],
        }
    )
    years = [1400, 1650, 1720, *np.linspace(1850, 1899, 60), *np.linspace(1950, 1999, 60)]
    catalog = catalog_of([7.05, 6.6, 6.9, *magnitudes], years=np.array(years, int))
    result = hazmap.mmax(
        catalog, method="joint", completeness=table, mag_sigma=0.1, decluster="none",
        values="apparent,true",
    )  # fmt: skip
    complete = [(magnitudes[:60], 5.0, 50.0, 0, 0.25), (magnitudes[60:], 5.0, 50.0, 0, 0.1)]
    maxima = [(6.6, 50.5, 0.4, 0), (6.9, 149.5, 0.4, 0)]
    rate, beta, bound, covariance = reference.joint(complete, maxima, 599.5, 7.05)
    expected = {
        "rate_joint": rate,
        "rate_joint_sd": covariance[0, 0] ** 0.5,
        "b_joint": beta / LN10,
        "b_joint_sd": covariance[1, 1] ** 0.5 / LN10,
        "rate_b_joint_cov": covariance[0, 1] / LN10,
        "mmax_joint": bound,
        "mmax_joint_sd": np.hypot(0.1, bound - 7.05),
        "mag_true_50y_q90_joint": reference.exponential_quantile(5, beta, rate * 50, 0.9)(bound),
        "m_known": 7.05,
        "n_events": 120,
    }
    row = only_row(result)
    assert {name: row[name] for name in expected} == approx(expected, abs=5e-4)
    assert row["mag_50y_q90_joint"] > row["mag_true_50y_q90_joint"]


def test_bayes_takes_errors_its_box_and_an_upper_bound(magnitudes):
    catalog = catalog_of([*magnitudes, *magnitudes + 2], np.repeat([0.5, 1.5], 120))
    result = hazmap.mmax(
        catalog, boxes(2), method="bayes", mag_error=0.2, b="local", b_range=(0.7, 1.3), upper=7.5,
        values="true,apparent", **CENTURY,
    )  # fmt: skip
    dense = DensePosterior(
        magnitudes - 5, [(0, 100, 0.2)], 2.5, beta_range=(0.7 * LN10, 1.3 * LN10)
    )
    table = result.to_dataframe()
    for name, (mean, sd) in {
        "mmax_bayes": dense.summary(dense.rho),
        "mag_50y_q90_bayes": dense.quantile(50, 0.9),
        "mag_true_50y_q90_bayes": dense.quantile(50, 0.9, "true"),
    }.items():
        assert [table[name][0], table[f"{name}_sd"][0]] == approx([5 + mean, sd], abs=0.003)
    assert table["status"].tolist() == ["ok", "above-bound"]
    assert np.isnan(table["mmax_bayes"][1]) and said(result, "exceed --upper")


@pytest.mark.parametrize(("count", "b"), [(10, 2.5), (1000, 0.3), (100_000, 0.3), (100_000, 2.5)])
def test_small_and_large_catalogs_agree_with_float64(count, b):
    values = reference.draw(np.random.default_rng(count), count, 5.0, 7.5, b * LN10)
    times = pd.date_range("1900-01-02", "1999-12-30", periods=count)
    catalog = pd.DataFrame({"time": times, "longitude": 0.5, "latitude": 0.5, "magnitude": values})
    row = only_row(hazmap.mmax(catalog, method="bayes,joint", **CENTURY))
    beta, beta_sd = reference.slope(values, [(count, 5.0, 100)])
    assert [row["b"], row["b_sd"]] == approx([beta / LN10, beta_sd / LN10], rel=1e-3)
    # With no errors, the posterior of the bound and the slope has a closed form.
    top = values.max() - 5
    rho = top + np.append(0, np.geomspace(1e-8, 1, 3000))[:, None]
    slope = np.linspace(max(beta / 2, beta - 8 * beta_sd), min(1.5 * beta, beta + 8 * beta_sd), 400)
    log_weight = count * (np.log(slope / -np.expm1(-slope * rho)) - slope * (values.mean() - 5))
    weight = np.exp(log_weight - log_weight.max()).sum(1)
    mean = np.trapezoid(weight * rho[:, 0], rho[:, 0]) / np.trapezoid(weight, rho[:, 0])
    assert row["mmax_bayes"] == approx(5 + mean, abs=0.003)
    law = reference.exponential(row["b_joint"] * LN10)
    root = reference.generic_root(law, [(count, 5.0, 100)], values.max(), 1.0)
    assert row["mmax_joint"] == approx(np.fmin(root, values.max() + 1), abs=0.003)


def test_hazard_curves_fall_and_agree_with_each_other(magnitudes):
    def asked(exceed):
        return hazmap.mmax(
            catalog_of(magnitudes), method="all", return_period=[20, 475, 2475], exceed=exceed,
            **CENTURY,
        )  # fmt: skip

    first = only_row(asked(np.linspace(5.5, 8.5, 7)))
    levels = [float(first[f"mag_rp475_{method}"]) for method in METHODS]
    second = only_row(asked(levels))
    for index, method in enumerate(METHODS):
        chances = first.filter(regex=f"^poe_.*y_{method}$").to_numpy(float)
        assert len(chances) == 7 and (np.diff(chances) <= 0).all() and chances[-1] == 0
        rising = first[[f"mag_rp{t}_{method}" for t in (20, 475, 2475)]].to_numpy(float)
        assert (np.diff(rising) > 0).all()
        chance = second.filter(regex=f"^poe_.*y_{method}$").iloc[index]
        assert chance == approx(-np.expm1(-50 / 475), abs=5e-4)
    beta, rate = first["b"] * LN10, first["rate"]
    plain = 5 - np.log(1 + (1 - 1 / (475 * rate)) * np.expm1(beta * (5 - first["mmax_ks"]))) / beta
    assert first["mag_rp475_ks"] == approx(plain, abs=1e-4)


def test_the_bootstrap_gives_the_spreads_of_the_2022_paper():
    values = reference.draw(np.random.default_rng(0), 158, 5.7, 8.296, 2.0)
    values[values.argmax()] = 8.296

    def run(seed):
        return only_row(
            hazmap.mmax(
                catalog_of(values), method="bias-corrected,unbiased,ks", b=2 / LN10, bootstrap=1900,
                seed=seed, **CENTURY | {"min_mag": 5.7},
            )
        )  # fmt: skip

    row = run(1)
    spreads = row[["mmax_bias_corrected_boot_sd", "mmax_unbiased_boot_sd"]]
    assert spreads.tolist() == approx([0.28, 0.36], abs=0.02)
    # The paper's 0.50 for ks does not follow from its equation, so compare with the equation.
    parts, law = [(158, 5.7, 100)], reference.exponential(2.0)
    tops = 5.7 - np.log1p(((np.arange(40) + 0.5) / 40) ** (1 / 158) * np.expm1(-2 * 2.596)) / 2
    roots = [np.fmin(reference.generic_root(law, parts, top, 1.0), top + 1) for top in tops]
    assert row["mmax_ks_boot_sd"] == approx(np.std(roots), abs=0.02)
    assert row["mmax_ks_boot_bias"] == approx(np.mean(roots) - 8.296, abs=0.025)
    for name in ("mmax_bias_corrected", "mag_50y_q90_bias_corrected"):
        assert row[f"{name}_boot_sd"] == approx(row[f"{name}_sd"], rel=0.06)
    for name in ("mmax_unbiased", "mag_50y_q90_unbiased"):
        assert abs(row[f"{name}_boot_bias"]) < 0.03
    assert row["mmax_bias_corrected_boot_bias"] < -0.03
    assert row.equals(run(1)) and row["mmax_ks_boot_sd"] != run(2)["mmax_ks_boot_sd"]


def test_the_bootstrap_draws_errors_and_historical_maxima():
    """The drawn catalogs are checked against the law itself."""
    table = pd.DataFrame(
        {
            "since": [1800, 1850, 1950],
            "until": [1849, 1949, 1999],
            "min_mag": [None, 5.5, 5.0],
            "error": [0.5, 0.3, None],
            "sigma": [None, None, 0.2],
            "kind": ["historical", "complete", "complete"],
        }
    )
    catalog = catalog_of([6.5, *np.linspace(5, 6, 50)], years=[1820, *range(1950, 2000)])
    options = EventOptions(completeness=table, decluster="none")
    model = MmaxModel("joint", bootstrap=5000, bin=0)
    shocks = Mainshocks.of(prepare_events(hazmap.read_catalog(catalog), options), model)
    estimator = Estimator.of(shocks, model, Forecast((50,), (0.9,), ("true",), (), ()), None)
    sample = samples_of(next(gather.listed([np.arange(51)])), shocks, np.inf, True)
    truths = [Truth(5.0, 7.0, 2.0, 0.7)]
    ((_, drawn),) = Bootstrap(estimator, shocks)._catalogs(sample, truths, ("joint",))

    def expected_above(m):
        hard = 100 * reference.apparent(max(m, 5.5) - 5, 2.0, 2.0, delta=0.3)[1]
        return hard + 50 * reference.apparent(m - 5, 2.0, 2.0, sigma=0.2)[1]

    for m in (5.3, 6.0, 6.9):
        share = np.mean(drawn.complete.values > m)
        assert share == approx(expected_above(m) / expected_above(5.0), rel=0.05)
        none_above = np.exp(-50 * 0.7 * reference.apparent(m - 5, 2.0, 2.0, delta=0.5)[1])
        assert np.mean(drawn.old.values <= m) == approx(none_above, abs=0.02)


def test_a_slope_that_bends_only_among_the_largest_events_is_told(shared):
    result = hazmap.mmax(shared / "data/catalogs/world-iscgem.csv", method="ks")
    assert said(result, "--min-mag 7.3 --completeness auto")


def test_doubtful_inputs_are_told(magnitudes):
    rng = np.random.default_rng(1)
    bent = np.append(reference.draw(rng, 400, 5, 6, 0.5), reference.draw(rng, 300, 6, 8, 3))
    result = hazmap.mmax(catalog_of(bent), method="ks", upper=9, years=0.2, **CENTURY)
    for words in ("do not follow one slope", "--upper changes no", "Fewer than 3 events"):
        assert said(result, words)
    assert hazmap.mmax(catalog_of(magnitudes), method="ks", **CENTURY).warnings == ()
    few = hazmap.mmax(catalog_of(magnitudes[:9]), method="ks", **CENTURY)
    assert said(few, "hold 9 mainshocks, and --min-events is 10")
    pinned = hazmap.mmax(
        catalog_of([6.52, *np.minimum(magnitudes[:49], 6.4)], years=[1850, *range(1951, 2000)]),
        method="ks", completeness="1800:6.5,1950:5", decluster="none",
    )  # fmt: skip
    assert said(pinned, "That pins M_max")


def test_small_events_in_a_historical_part_are_doubted(magnitudes):
    table = pd.DataFrame(
        {"since": [1500, 1900], "min_mag": [None, 5], "kind": ["historical", "complete"]}
    )
    years = [*range(1520, 1900, 40), *np.linspace(1900, 1999, 120).astype(int)]
    catalog = catalog_of([*np.full(10, 5.1), *magnitudes], years=years)
    result = hazmap.mmax(catalog, method="joint", completeness=table, decluster="none")
    assert said(result, "less than half the rate")


def test_a_threshold_between_rounding_steps_counts_from_the_next(magnitudes):
    catalog = catalog_of(np.round(magnitudes, 1))
    between, on_step = (
        hazmap.mmax(catalog, method="ks", **CENTURY | {"min_mag": m})["b"] for m in (5.02, 5.1)
    )
    assert between == on_step


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"method": "kijko"}, "Unknown method 'kijko'"),
        ({"b": "global"}, "shrunk or local"),
        ({"b_range": (1.2, 0.8)}, "a low and a higher b"),
        ({"mag_error": 0.1, "mag_sigma": 0.1}, "Give one of them"),
        ({"cap": 0}, "--cap must be above 0"),
        ({"cap": 8.5}, "step above the largest"),
        ({"bootstrap": 3}, "too few"),
        ({"radius": 50}, "--radius is for grids and sites"),
        ({"radius": "cell", "site": (0, 0)}, "needs a grid"),
        ({"radius": -5, "site": (0, 0)}, "--radius must be at least"),
        ({"values": "true", "method": "ks"}, "Add bayes or joint"),
        ({"values": "scattered"}, "Unknown kind of value"),
        ({"exceed": 475}, "it is a magnitude"),
        ({"completeness": "1900..1960:6,1950:5"}, "overlap"),
        ({"completeness": "1960..1900:6"}, "1960"),
        ({"zones": boxes(3).iloc[1:]}, "no zone holds any of the 120 mainshocks"),
        ({"zones": gpd.GeoDataFrame(geometry=[shapely.box(5e5, 4e6, 6e5, 5e6)])}, "--crs"),
    ],
)
def test_bad_input_names_its_cause(magnitudes, options, words):
    with pytest.raises(HazmapError, match=words):
        hazmap.mmax(catalog_of(magnitudes), **CENTURY | options)


def test_the_zone_whose_old_earthquake_exceeds_m_max_is_named(magnitudes):
    recent = [catalog_of(magnitudes, longitude) for longitude in (0.5, 1.5)]
    catalog = pd.concat([*recent, catalog_of([8.9], 1.5, years=[1500])])
    result = hazmap.mmax(
        catalog, boxes(2), method="bias-corrected", completeness="1900:5", decluster="none"
    )
    assert result["m_known"] == approx([magnitudes.max(), 8.9])
    assert result["mmax_bias_corrected"][1] < 8.9
    assert said(result, "In 1 zone (b), an event outside the complete parts")
