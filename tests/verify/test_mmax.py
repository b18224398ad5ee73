"""`verify --model mmax` against a count by hand, on a simulated catalog."""

import numpy as np
import pandas as pd
import pytest
import shapely
from pytest import approx

import hazmap
from hazmap._sphere import distance_km
from tests.verify.simulated import BOUNDS, SPAN, SPLIT, YEARS, stationary, with_events, write

METHODS = ["bias-corrected", "predictive"]


@pytest.fixture(scope="module")
def catalog():
    return with_events(stationary(), ("2003-04-05", 172, -39.5, 8.4))


def test_the_scores_are_those_of_mmax_on_the_earlier_events(catalog):
    sites = np.random.default_rng(0).uniform((170, -44), (179, -38), (120, 2))
    own = {"method": METHODS, "min_mag": 4, "radius": 80}
    scores = hazmap.verify(catalog, sites.tolist(), model="mmax", **own, **SPAN).to_dataframe()
    fitted = hazmap.mmax(catalog, sites.tolist(), until=1994, years=YEARS, **own).to_dataframe()
    later = catalog[catalog.time >= SPLIT]
    near = distance_km(*sites.T[:, :, None], later.longitude, later.latitude) <= 80
    came = np.where(near, later.magnitude, -np.inf).max(axis=1)
    scored = np.isfinite(came) & (fitted.n_events >= 10)
    came, fitted = came[scored], fitted[scored]

    def loss(forecast):
        return np.maximum(0.9 * (came - forecast), 0.1 * (forecast - came)).mean()

    assert scores.method.tolist() == METHODS and 30 < scored.sum() < 120
    assert scores.mmax_exceeded[0] > 0
    for row in scores.itertuples():
        name = row.method.replace("-", "_")
        forecast = fitted.filter(regex=f"^mag_.*q90_{name}$").squeeze()
        assert row.sites == scored.sum()
        assert row.exceeded == approx((came > forecast).mean())
        assert row.mmax_exceeded == approx((came > fitted[f"mmax_{name}"]).mean())
        assert (row.pinball, row.pinball_baseline) == approx(
            (loss(forecast), loss(fitted.m_known)), rel=1e-4
        )


def test_a_cell_is_scored_as_the_same_zone(catalog):
    own = {"model": "mmax", "method": "predictive", **SPAN}
    cells = hazmap.verify(catalog, hazmap.Grid(BOUNDS, 2.5), radius="cell", **own).sites
    zones = hazmap.verify(catalog, cells.to_geodataframe()[["geometry"]], **own).sites
    np.testing.assert_array_equal(cells["mag_later"].ravel(), zones["mag_later"])
    assert cells["mag_later"].max() == approx(8.4)
    with pytest.raises(hazmap.HazmapError, match="nothing to score"):
        hazmap.verify(catalog, [shapely.box(*BOUNDS)], min_events=5000, **own)


def test_the_command_writes_the_scores_the_map_and_the_picture(cli, catalog, tmp_path):
    line = ("verify", write(catalog, tmp_path / "events.csv"), "--split", 1995, "--model", "mmax")
    outputs = ("-o", "s.csv", "-o", "s.tif", "-o", "s.svg")
    run = cli(*line, "--bounds", *BOUNDS, "--cell", 0.5, "--method", ",".join(METHODS), *outputs)
    assert run.status == 0, run.err
    header = "method,level,sites,exceeded,pinball,pinball_baseline,mmax_exceeded"
    assert ",".join(pd.read_csv("s.csv")) == header
    assert "The predictive 0.9-quantile" in run.err and "M_max itself was exceeded" in run.err
    assert "Later magnitude − forecast" in (tmp_path / "s.svg").read_text()
    refused = cli(*line, "--law", "aptikaev")
    assert refused.status == 2 and "--law is for --model pga" in refused.err
