"""The lattices beside a plain float64 sum over every source, magnitude, plane and depth."""

import numpy as np
import pytest

from hazmap._hazard.integral import Integral
from hazmap._seismicity.default_ruptures import default_ruptures
from hazmap.gmm import Imt
from tests.hazard import models
from tests.reference import hazard as plain

AEGEAN, DATE_LINE, POLE = (22.0, 38.0), (180.0, -20.0), (40.0, 89.6)
ANY_STRIKE = default_ruptures("active")
LEVELS = np.geomspace(2e-3, 6, 60)


def plain_motions(sources, shaking, sites, vs30, imt, levels=LEVELS):
    curves = [
        plain.rates(sources, shaking, *site, vs30, Imt.parse(imt), levels)
        for site in zip(*sites, strict=True)
    ]
    return np.array([[plain.level_at(c, levels, 1 / t) for t in (475, 2475)] for c in curves])


CASES = {
    "area": (AEGEAN, models.area(AEGEAN), "ChiouYoungs2014", 400, "PGA"),
    "area across 180": (DATE_LINE, models.area(DATE_LINE), "BooreEtAl2014", 250, "SA1"),
    "area over the pole": (POLE, models.area(POLE, ANY_STRIKE), "AkkarEtAlRjb2014", 760, "PGA"),
    "few points": (AEGEAN, models.points(AEGEAN, 3), None, 300, "SA0.2"),
    "many points": (DATE_LINE, models.points(DATE_LINE, 60), None, 760, "PGA"),
    "spread": (AEGEAN, models.spread(AEGEAN), "BooreEtAl2014", 760, "PGA"),
    "spread slab": (POLE, models.spread(POLE, "slab"), None, 500, "SA1"),
}


@pytest.mark.parametrize("case", CASES)
def test_values_are_within_one_per_cent(case):
    centre, source, gmm, vs30, imt = CASES[case]
    shaking = models.shaking_of([source], gmm)
    integral = Integral.build([source], shaking, [vs30])
    crowd = models.scattered(centre, 400, 130, seed=3)
    count = 3 if "spread" in case or "pole" in case else 8
    sites = [axis[:count] for axis in crowd]
    expected = plain_motions([source], shaking, sites, vs30, imt)
    assert expected.min() > 0.005
    # A few sites and a crowd of them are summed in different orders.
    np.testing.assert_allclose(models.motions(integral, *sites, vs30, imt), expected, rtol=0.01)
    together = models.motions(integral, *crowd, vs30, imt)[:count]
    np.testing.assert_allclose(together, expected, rtol=0.01)


@pytest.mark.parametrize("truncation", [0.0, 1.0, np.inf])
def test_other_truncations(truncation):
    sources = [models.area(AEGEAN)]
    shaking = models.shaking_of(sources, "BooreEtAl2014", truncation)
    sites = models.scattered(AEGEAN, 4, 60, seed=4)
    found = models.motions(Integral.build(sources, shaking, [760]), *sites)
    # Without scatter a curve is a staircase: it needs close levels, and its corners are blurred.
    levels = LEVELS if truncation else np.geomspace(0.05, 1, 400)
    expected = plain_motions(sources, shaking, sites, 760, "PGA", levels)
    np.testing.assert_allclose(found, expected, rtol=0.01 if truncation else 0.03)


def test_regions_add_up_each_with_its_own_models_and_reach():
    sources = [models.points(AEGEAN, 2, default_ruptures(r)) for r in ("stable", "interface")]
    sources.append(models.area(AEGEAN))
    shaking, sites = models.shaking_of(sources), models.around(AEGEAN, 60, [30, 200, 420])
    found = models.motions(Integral.build(sources, shaking, [760]), *sites)
    np.testing.assert_allclose(found, plain_motions(sources, shaking, sites, 760, "PGA"), rtol=0.01)
