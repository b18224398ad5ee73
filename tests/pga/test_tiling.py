"""A value depends on its place alone, not on the tile, block or grid that it is computed in."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hazmap
from hazmap._catalog.prepare import EventOptions, prepare_events
from tests.reference.pga import LAWS, LG_G, site_sample

COLUMNS = ["pga_50y_q90", "pga_50y_q90_lgsd", "pga_observed", "n_events", "status"]


@pytest.mark.parametrize("source", ["simulated", "aegean.csv"])
def test_a_cell_equals_the_site_at_its_centre(named, source):
    catalog = named(source)
    whole = hazmap.pga(catalog, bounds=(19, 34, 30, 42), cell=0.05)
    window = hazmap.pga(catalog, bounds=(21.35, 36.1, 25.2, 39.55), cell=0.05)
    rows, columns = np.random.default_rng(0).integers(0, (160, 220), (300, 2)).T
    sites = hazmap.pga(catalog, np.column_stack([19.025 + 0.05 * columns, 41.975 - 0.05 * rows]))
    for name in COLUMNS:
        np.testing.assert_allclose(window[name], whole[name][49:118, 47:124], rtol=2e-5)
        np.testing.assert_allclose(sites[name], whole[name][rows, columns], rtol=2e-5)


@settings(max_examples=12)
@given(
    west=st.sampled_from([-179.0, -30.0, 100.0, 177.0]),
    south=st.sampled_from([-90.0, -40.0, 10.0, 84.0]),
    cell=st.sampled_from([0.002, 0.05, 0.5]),
    law=st.sampled_from(list(LAWS)),
    seed=st.integers(0, 100),
)
def test_pruning_loses_no_event_that_matters(west, south, cell, law, seed):
    def box(side):
        return west, south, (west + side + 180) % 360 - 180, south + side

    catalog = hazmap.simulate_catalog(box(6), rate=6, seed=seed)
    result = hazmap.pga(catalog, bounds=box(12 * cell), cell=cell, law=law, min_mag=4)
    events = prepare_events(catalog, EventOptions(min_mag=4))
    table = result.to_dataframe()[::13]
    for row in table.itertuples():
        sample = site_sample(events, row.longitude, row.latitude, LAWS[law])
        posterior = sample.posterior(size=(32, 12, 12))
        assert row.n_events == len(sample.values)
        assert np.log10(row.pga_observed) + LG_G == pytest.approx(sample.values[0], abs=1e-4)
        expected = sample.threshold + posterior.quantile(50, 0.9)[0]
        assert np.log10(row.pga_50y_q90) + LG_G == pytest.approx(expected, abs=0.01)


def test_the_order_of_rows_does_not_matter(simulated):
    shuffled = simulated[np.random.default_rng(0).permutation(len(simulated))]
    one, other = (hazmap.pga(c, bounds=(21, 37, 25, 40), cell=0.25) for c in (simulated, shuffled))
    np.testing.assert_array_equal(one["pga_50y_q90"], other["pga_50y_q90"])
