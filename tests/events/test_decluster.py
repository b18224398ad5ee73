import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hazmap import read_catalog, simulate_catalog
from hazmap._catalog import decluster as module
from hazmap._catalog.decluster import decluster, in_time_order
from tests.events.simulated import catalog_of

START = np.datetime64("2000-01-01", "us")
DAY = np.timedelta64(1, "D")


def one_by_one(catalog, foreshocks):
    """The published rule, with haversine distances: the row of each event's mainshock."""
    days, size = (catalog.time - START) / DAY, catalog.magnitude
    lon, lat = np.radians(catalog.longitude), np.radians(catalog.latitude)
    owner = np.full(len(catalog), -1)
    for i in np.lexsort((lat, lon, days, -size)):
        if owner[i] >= 0:
            continue
        half = np.sin((lat - lat[i]) / 2) ** 2
        half += np.cos(lat) * np.cos(lat[i]) * np.sin((lon - lon[i]) / 2) ** 2
        near = 2 * 6371 * np.arcsin(np.sqrt(half)) <= 10 ** (0.1238 * size[i] + 0.983)
        length = 10 ** (0.032 * size[i] + 2.7389 if size[i] >= 6.5 else 0.5409 * size[i] - 0.547)
        after = days - days[i]
        owner[(owner < 0) & near & (after >= -foreshocks * length) & (after <= length)] = i
    return owner


def owners(catalog, foreshocks=0.0):
    clusters = decluster(catalog, foreshocks=foreshocks)
    return np.flatnonzero(clusters.mainshock)[clusters.cluster]


@pytest.mark.parametrize(
    ("foreshocks", "column"), [(0, "expected"), (1, "expected_with_foreshocks")]
)
@pytest.mark.parametrize("shuffled", [False, True])
def test_flags_are_those_of_seismostats(shared, foreshocks, column, shuffled):
    table = pd.read_csv(shared / "reference/declustering.csv", parse_dates=["time"])
    if shuffled:
        table = table.sample(frac=1, random_state=1)
    catalog = in_time_order(read_catalog(table.iloc[:, :5]))
    expected = table.sort_values(["time", "longitude", "latitude"])[column]
    assert len(catalog) == 20_000
    assert decluster(catalog, foreshocks=foreshocks).mainshock.tolist() == (expected == 1).tolist()


@st.composite
def crowded(draw):
    """Events with many ties, round an ordinary point, 180° or a pole."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    count, days = draw(st.integers(1, 400)), draw(st.sampled_from([3, 300, 30_000]))
    lon, lat, spread = draw(st.sampled_from([(20, 40, 1), (180, -20, 1), (0, 89.2, 180)]))
    return catalog_of(
        START + rng.integers(0, days, count) * DAY,
        np.round(draw(st.sampled_from([-1, 3, 6])) + rng.exponential(0.5, count).clip(0, 3), 1),
        (np.round(lon + spread * rng.uniform(-1, 1, count), 1) + 180) % 360 - 180,
        np.round(lat + rng.uniform(-0.8, 0.8, count), 1),
    )


@given(crowded(), st.sampled_from([0, 0.3, 1]))
def test_clusters_are_those_of_the_sequential_rule(catalog, foreshocks):
    catalog = in_time_order(catalog)
    assert owners(catalog, foreshocks).tolist() == one_by_one(catalog, foreshocks).tolist()


@given(crowded())
def test_row_order_never_matters(catalog):
    shuffled = catalog[np.random.default_rng(0).permutation(len(catalog))]
    pd.testing.assert_frame_equal(*(in_time_order(c).to_dataframe() for c in (catalog, shuffled)))


def test_batches_cut_short_for_memory_give_the_same_clusters(monkeypatch):
    catalog = simulate_catalog((20, 40, 21, 41), since=2000, until=2004, rate=300, min_mag=2)
    monkeypatch.setattr(module, "_MOST_PAIRS", 50)
    assert owners(catalog).tolist() == one_by_one(catalog, 0).tolist()


def test_a_real_sequence_follows_the_rule(real):
    catalog = in_time_order(real("southern-california"))
    landers = catalog[
        (catalog.time > np.datetime64("1992-04")) & (catalog.time < np.datetime64("1993"))
    ]
    assert len(landers) > 5000
    assert owners(landers).tolist() == one_by_one(landers, 0).tolist()


def test_an_aftershock_joins_its_mainshock_across_180():
    catalog = catalog_of(["2000-01-01", "2000-01-02"], [6, 4], [179.95, -179.95])
    assert owners(catalog).tolist() == [0, 0]


@pytest.mark.parametrize("foreshocks", [0, 1])
def test_events_whose_nanoseconds_would_wrap_stay_apart(foreshocks):
    first = np.datetime64("1400-01-01", "us")
    later = first + np.timedelta64(2**64 // 1000, "us") + DAY  # 584.55 years
    assert owners(catalog_of([first, later], [7, 5]), foreshocks).tolist() == [0, 1]


def test_a_foreshock_joins_only_when_asked():
    catalog = catalog_of(["2000-01-01", "2000-02-01"], [4, 5])  # the window of M 5 is 144 days
    assert [owners(catalog, share)[0] for share in (0, 0.2, 0.25)] == [0, 0, 1]


def test_single_precision_does_not_change_the_branch_of_the_window():
    # At M 6.5 the window falls from 931 to 885 days.
    assert owners(catalog_of([START, START + 900 * DAY], [6.4999999, 4])).tolist() == [0, 1]


def test_none_keeps_every_event():
    assert decluster(catalog_of([START, START + DAY], [6, 4]), "none").mainshock.all()
