"""Sadigh and others (1997): California, on rock above 750 m/s and on deep soil otherwise."""

import math
from types import SimpleNamespace

from hazmap.gmm._coefficients import coefficients
from hazmap.gmm._imt import Imt
from hazmap.gmm._model import Model, Namespace
from hazmap.gmm._scenario import Motion, Scenario, Values
from hazmap.gmm._terms import choose

_STIFFEST_SOIL = 750.0


def motion(xp: Namespace, s: Scenario, imt: Imt) -> Motion:
    c = coefficients(__file__, imt)
    # (8.5 − M)^2.5 has no value for larger events, so they shake as M 8.5 does.
    m = xp.minimum(s.magnitude, 8.5)
    reverse = (s.rake >= 45) & (s.rake <= 135)
    pairs = zip(_rock(xp, m, s.rrup, reverse, c), _soil(xp, m, s.rrup, reverse, c), strict=True)
    return Motion(*(xp.where(s.vs30 > _STIFFEST_SOIL, rock, soil) for rock, soil in pairs))


def _rock(xp: Namespace, m: Values, rrup: Values, reverse: Values, c: SimpleNamespace) -> Motion:
    size = xp.where(m <= 6.5, c.c1_small + m, c.c1_large + 1.1 * m) + c.c3 * (8.5 - m) ** 2.5
    style = choose(xp, reverse, math.log(1.2), 0, m)
    saturation = xp.exp(xp.where(m <= 6.5, 1.29649 + 0.25 * m, -0.48451 + 0.524 * m))
    path = c.c4 * xp.log(rrup + saturation) + c.c7 * xp.log(rrup + 2)
    return Motion(size + style + path, xp.where(m > 7.21, c.sigma_large, c.sigma0 - 0.14 * m))


def _soil(xp: Namespace, m: Values, rrup: Values, reverse: Values, c: SimpleNamespace) -> Motion:
    size = m + c.soil_c7 * (8.5 - m) ** 2.5
    style = choose(xp, reverse, c.soil_c6_reverse - 1.92, c.soil_c6 - 2.17, m)
    saturation = xp.where(m <= 6.5, 2.1863 * xp.exp(0.32 * m), 0.3825 * xp.exp(0.5882 * m))
    path = -1.7 * xp.log(rrup + saturation)
    return Motion(size + style + path, c.soil_sigma0 - 0.16 * xp.minimum(m, 7))


MODELS = (
    Model(
        "SadighEtAl1997",
        motion,
        paper="Sadigh, Chang, Egan, Makdisi and Youngs (1997), Seismol. Res. Lett. 68, 180–189",
        region="active",
        needs=("magnitude", "rake", "rrup", "vs30"),
        periods=(0.075, 4.0),
        magnitudes=(4.0, 8.0),
        distances=(0.0, 100.0),
        vs30_steps=(_STIFFEST_SOIL,),
    ),
)
