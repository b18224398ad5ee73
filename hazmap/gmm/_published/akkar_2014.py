"""Akkar, Sandıkkaya and Bommer (2014): Europe and the Middle East, by Joyner-Boore distance."""

import math
from types import SimpleNamespace

from hazmap.gmm._coefficients import coefficients
from hazmap.gmm._imt import PGA, Imt
from hazmap.gmm._model import Model, Namespace
from hazmap.gmm._scenario import Motion, Scenario, Values
from hazmap.gmm._terms import choose

_HINGE = 6.75
_REFERENCE_VS30, _STIFFEST_VS30 = 750.0, 1000.0
_C, _N = 2.5, 3.2


def motion(xp: Namespace, s: Scenario, imt: Imt) -> Motion:
    c = coefficients(__file__, imt)
    ln_rock = _ln_rock(xp, s, c)
    rock_pga = xp.exp(ln_rock if imt == PGA else _ln_rock(xp, s, coefficients(__file__, PGA)))
    linear = c.b1 * xp.log(xp.minimum(s.vs30, _STIFFEST_VS30) / _REFERENCE_VS30)
    # From the reference Vs30 up this is 1, and the nonlinear term vanishes.
    stiffness = xp.minimum(s.vs30 / _REFERENCE_VS30, 1) ** _N
    nonlinear = c.b2 * xp.log((rock_pga / stiffness + _C) / (rock_pga + _C))
    return Motion(ln_rock + linear + nonlinear, math.hypot(c.phi, c.tau))


def _ln_rock(xp: Namespace, s: Scenario, c: SimpleNamespace) -> Values:
    dip_slip = (xp.abs(s.rake) > 45) & (xp.abs(s.rake) < 135)
    style = xp.where(dip_slip, choose(xp, s.rake > 0, c.a9, c.a8, s.rake), 0)
    excess = s.magnitude - _HINGE
    size = choose(xp, excess <= 0, c.a2, c.a7, excess) * excess + c.a3 * (8.5 - s.magnitude) ** 2
    return c.a1 + style + size + (c.a4 + c.a5 * excess) / 2 * xp.log(s.rjb**2 + c.a6**2)


MODELS = (
    Model(
        "AkkarEtAlRjb2014",
        motion,
        paper="Akkar, Sandıkkaya and Bommer (2014), Bull. Earthquake Eng. 12, 359–387",
        region="active",
        needs=("magnitude", "rake", "rjb", "vs30"),
        periods=(0.01, 4.0),
        magnitudes=(4.0, 8.0),
        distances=(0.0, 200.0),
        vs30s=(150.0, 1200.0),
    ),
)
