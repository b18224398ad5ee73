"""Atkinson and Boore (2006): eastern North America, with the stress parameter of their 2011 paper.

The formulas give lg cm/s². The soil terms are those of Boore and Atkinson (2008).
"""

import math
from types import SimpleNamespace

from hazmap.gmm._coefficients import coefficients
from hazmap.gmm._imt import PGA, Imt
from hazmap.gmm._model import Model, Namespace
from hazmap.gmm._scenario import Motion, Scenario, Values
from hazmap.gmm._terms import LN_10, LN_CM_PER_G, log_ramp, ramp

_HARD_ROCK_VS30 = 2000.0


def motion(xp: Namespace, s: Scenario, imt: Imt) -> Motion:
    c = coefficients(__file__, imt)
    r = xp.maximum(s.rrup, 1)
    lg_r = xp.log10(r)
    near, far = xp.maximum(1 - lg_r, 0), xp.maximum(lg_r - math.log10(140), 0)
    middle = xp.minimum(lg_r, math.log10(70))
    m, stress = s.magnitude, _stress(xp, s.magnitude, c)

    def ln_g(table: SimpleNamespace, prefix: str = "") -> Values:
        k = {i: getattr(table, f"{prefix}c{i}") for i in range(1, 11)}
        size = k[1] + k[2] * m + k[3] * m**2 + stress
        spreading = (k[4] + k[5] * m) * middle + (k[6] + k[7] * m) * far + (k[8] + k[9] * m) * near
        return LN_10 * (size + spreading + k[10] * r) - LN_CM_PER_G

    ln_rock = ln_g(c)
    # As in OpenQuake, the PGA that the soil yields to takes this period's stress adjustment.
    ln_rock_pga = ln_rock if imt == PGA else ln_g(coefficients(__file__, PGA))
    on_soil = ln_rock + _ln_amplification(xp, s.vs30, ln_rock_pga, c)
    return Motion(xp.where(s.vs30 < _HARD_ROCK_VS30, on_soil, ln_g(c, "hard_")), 0.3 * LN_10)


def _stress(xp: Namespace, m: Values, c: SimpleNamespace) -> Values:
    """The effect of a stress parameter that falls with magnitude, in place of 140 bar."""
    doublings = (3.45 - 0.2 * xp.maximum(m, 5) - math.log10(140)) / math.log10(2)
    return doublings * (0.05 + 0.15 * ramp(xp, m, c.m1, c.mh))


def _ln_amplification(
    xp: Namespace, vs30: Values, ln_rock_pga: Values, c: SimpleNamespace
) -> Values:
    soft, stiff = log_ramp(xp, vs30, 180, 300), log_ramp(xp, vs30, 300, 760)
    slope = c.b1 + (c.b2 - c.b1) * soft - c.b2 * stiff
    # The soil feels 0.06 g when the rock has under 0.03 g, and the rock's own PGA from 0.09 g.
    # A cubic joins the two smoothly.
    run, rise = math.log(0.09 / 0.03), math.log(0.09 / 0.06)
    t = ramp(xp, ln_rock_pga, math.log(0.03), math.log(0.09))
    joined = t**2 * (3 * rise - run + (run - 2 * rise) * t)
    felt = math.log(0.06 / 0.1) + joined + xp.maximum(ln_rock_pga - math.log(0.09), 0)
    return c.blin * xp.log(vs30 / 760) + slope * felt


MODELS = (
    Model(
        "AtkinsonBoore2006Modified2011",
        motion,
        paper="Atkinson and Boore (2006, 2011), Bull. Seismol. Soc. Am. 96, 2181–2205 and "
        "101, 1121–1135",
        region="stable",
        needs=("magnitude", "rrup", "vs30"),
        periods=(0.025, 5.0),
        magnitudes=(3.5, 8.0),
        distances=(0.0, 1000.0),
        vs30s=(180.0, math.inf),
        vs30_steps=(_HARD_ROCK_VS30,),
    ),
)
