"""The command beside PEER's tests and beside OpenQuake."""

import numpy as np
import pandas as pd
import pytest

import hazmap
from hazmap._seismicity.source_model import read_source_model
from hazmap.gmm import Imt
from tests.hazard.models import shaking_of
from tests.reference import hazard as plain

# OpenQuake's 5 km mesh has a row of points on the edge of the zone that this site lies beside.
BESIDE_AN_EDGE = (21.923, 38.542)


@pytest.mark.parametrize("case", [10, 11])
def test_peer(case, shared, cli):
    expected = pd.read_csv(shared / "data/peer/expected.csv").query(f"case == {case}")
    sites = expected.drop_duplicates("site")[["longitude", "latitude"]].to_numpy()
    run = cli(
        *("hazard", "--sources", shared / f"data/peer/set1-case{case}.xml"),
        *(word for site in sites for word in ("--site", *site)),
        *("--gmm", "SadighEtAl1997", "--vs30", 800, "--truncation", "none"),
        *("--curves", "curves.csv", "--levels", ",".join(map(str, expected["level"].unique()))),
    )
    assert run.status == 0, run.err
    curves = pd.read_csv("curves.csv")
    assert list(curves) == ["site", "longitude", "latitude", "imt", "level", "rate"]
    both = expected.merge(curves, on=["site", "level"]).query("probability > 1e-6")
    assert len(both) == (expected["probability"] > 1e-6).sum() > 30
    error = np.abs(-np.expm1(-both["rate"]) / both["probability"] - 1)
    assert (error < np.where(both["site"] <= 2, 0.05, 0.1)).all()


@pytest.fixture(scope="module")
def beside_openquake(shared):
    """The default mix on one soil, and one model on each of the others."""
    table = pd.read_csv(shared / "reference/hazard-aegean.csv")
    rows = []
    for gmm, vs30 in [("default", 400), ("ChiouYoungs2014", 250), ("AkkarEtAlRjb2014", 760)]:
        part = table[(table["gmm"] == gmm) & (table["vs30"] == vs30)]
        for imt, sites in part.groupby("imt"):
            result = hazmap.hazard(
                place=sites[["longitude", "latitude"]],
                sources=shared / "data/zones/aegean-sources.xml",
                region="active",
                gmm=None if gmm == "default" else gmm,
                **{"vs30": vs30, "imt": imt, "return_period": [475, 2475]},
            )
            for period, column in zip(("rp475", "rp2475"), result.columns, strict=False):
                rows.append(sites.assign(error=np.abs(result[column.name] / sites[period] - 1)))
    found = pd.concat(rows)
    return found.assign(edge=(found[["longitude", "latitude"]] == list(BESIDE_AN_EDGE)).all(axis=1))


def test_openquake(beside_openquake):
    assert len(beside_openquake) == 360
    assert beside_openquake["error"].quantile(0.95) < 0.04
    assert beside_openquake.query("not edge")["error"].max() < 0.08


def test_beside_a_zones_edge_the_plain_sum_is_the_judge(shared):
    path, levels = shared / "data/zones/aegean-sources.xml", np.geomspace(0.1, 3, 30)
    sources = read_source_model(path)[0]
    near = [s for s in sources if np.abs(s.rings[0] - BESIDE_AN_EDGE).max(axis=1).min() < 1.5]
    shaking = shaking_of(near, "BooreEtAl2014")
    curve = plain.rates(near, shaking, *BESIDE_AN_EDGE, 760, Imt.parse("PGA"), levels)
    found = hazmap.hazard(None, BESIDE_AN_EDGE, sources=path, gmm="BooreEtAl2014")["pga_rp475"]
    assert found[0] == pytest.approx(plain.level_at(curve, levels, 1 / 475), rel=0.01)
