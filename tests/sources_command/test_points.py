"""Spread rates as densities, and as plain points."""

import numpy as np
import pytest

from hazmap._seismicity.default_ruptures import default_ruptures
from hazmap._seismicity.kernel_sum import KernelSum
from hazmap._seismicity.mesh import FINEST_KM, as_points
from hazmap._seismicity.sources import PointSources
from hazmap._sphere import distance_km, unit_vectors

CENTRES = [(15, 42), (180, -20), (40, 87)]


def around(rng, centre, count, degrees):
    longitude, latitude = (centre + rng.uniform(-degrees, degrees, (count, 2))).T
    return longitude, np.minimum(latitude, 90)


@pytest.mark.parametrize("centre", CENTRES)
def test_the_density_is_the_plain_sum_of_the_kernels(centre):
    rng = np.random.default_rng(1)
    events, points = around(rng, centre, 200, 8), around(rng, centre, 5000, 3)
    widths, amounts = 15 * 30 ** rng.random(200), rng.random((200, 2))
    km = distance_km(points[0][:, None], points[1][:, None], *events)
    expected = (1 + (km / widths) ** 2) ** -2 / (np.pi * widths**2) @ amounts
    found = KernelSum(unit_vectors(*events), widths, amounts)(unit_vectors(*points))
    np.testing.assert_allclose(found, expected, rtol=3e-3)


@pytest.mark.parametrize("centre", CENTRES)
def test_points_hold_the_rate_that_a_kernel_has_within_each_distance(centre):
    # One event on the site, and one narrow one far from it, where points are sparse.
    longitude, latitude = np.full(2, float(centre[0])), centre[1] - np.array([0.0, 6])
    spread = PointSources(
        longitude, latitude, np.array([5.0, 6]), np.eye(2), default_ruptures("active"),
        np.array([40.0, 15]),
    )  # fmt: skip
    [points], spacing = as_points([spread], unit_vectors(*centre)[None], 0, 10_000)
    assert spacing == FINEST_KM
    np.testing.assert_allclose(points.rates.sum(axis=0), 1, rtol=5e-3)
    km = distance_km(points.longitude, points.latitude, *centre)
    for radius in (80, 200):
        share = radius**2 / (radius**2 + 40**2)
        assert points.rates[km < radius, 0].sum() == pytest.approx(share, abs=0.015)
    assert np.average(km, weights=points.rates[:, 1]) == pytest.approx(667, rel=0.01)
