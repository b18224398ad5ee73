"""Sources from a simulated catalog, against a plain computation of the manual's steps."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import hazmap
from hazmap._catalog.prepare import EventOptions, prepare_events
from hazmap._seismicity.default_ruptures import default_ruptures
from hazmap._seismicity.smoothed import SmoothedModel
from tests.reference import sources as reference

pytestmark = pytest.mark.filterwarnings("ignore::hazmap.HazmapWarning")

EDGES = np.arange(45, 97) / 10


@pytest.fixture(scope="module")
def known():
    """A dense cluster and a wide cloud in stable crust, an old M 7.6, and the Japan trench."""
    random = np.random.default_rng(0)
    groups = [(30, 55, 0.2, 10, 250), (34, 56, 4, 10, 350), (142.5, 38.5, 0.5, 40, 200)]
    events = pd.concat(
        pd.DataFrame(
            {
                "longitude": x + random.uniform(-spread, spread, count),
                "latitude": y + random.uniform(-spread, spread, count),
                "depth": depth,
                "magnitude": 4 - np.log10(random.uniform(10**-2.2, 1, count)) / 0.9,
                "time": np.datetime64("1900-01-01", "s") + random.integers(0, 3.15e9, count),
            }
        )
        for x, y, spread, depth, count in groups
    ).reset_index(drop=True)
    events.loc[len(events)] = 40, 59, 10, 7.6, pd.Timestamp("1800-01-01")
    events.loc[len(events)] = 142.5, 38.5, 40, 6.5, pd.Timestamp("1800-01-02")
    year = events.time.dt.year
    counts = (year >= 1930) | ((year >= 1900) & (events.magnitude >= 5.3))
    return events.assign(counts=counts, on_interface=events.depth > 25).sort_values("time")


def test_each_event_has_the_kernel_and_the_law_of_the_manual(known):
    options = EventOptions(completeness="1810:6.6,1900:5.3,1930:4", until=1999, decluster="none")
    model = SmoothedModel.of(prepare_events(hazmap.read_catalog(known.iloc[:, :5]), options))
    slopes, widths, rates = reference.smoothed(known, (6.6, 5.3, 4), np.array([90, 30, 70]), EDGES)
    assert len(slopes) == 2 and widths.min() == 15
    assert [layer.b for layer in model.layers] == approx(slopes, abs=1e-3)
    assert model.widths == approx(widths, rel=1e-6)
    found, expected = (each[:, ::-1].cumsum(axis=1) for each in (model.rates(EDGES), rates))
    # Within a step of the prior's end, the model's coarser list of bounds shows.
    is_clear = np.pad(expected[:, :-4], ((0, 0), (4, 0))) > 0
    assert found[is_clear] == approx(expected[is_clear], rel=0.02)
    assert ((found > 0) == (expected > 0)).mean() > 0.99


@pytest.mark.parametrize(
    ("region", "depths"),
    {
        "active": (0, 10, 20),
        "stable": (0, 10, 20),
        "interface": (10, 30, 50),
        "slab": (60, 80, 100),
    }.items(),
)
def test_ruptures_are_those_of_the_manual(region, depths):
    ruptures = default_ruptures(region)
    (plane,), (depth,) = ruptures.planes, ruptures.depths
    assert (ruptures.upper_depth, depth.km, ruptures.lower_depth) == depths
    assert (plane.strike, plane.dip, plane.rake, ruptures.aspect_ratio) == (None, 90, 0, 1.5)
