"""Abrahamson, Gregor and Addo (2016), the BC Hydro model: subduction, at forearc sites.

The break in magnitude scaling has its central value.
"""

import math
from collections.abc import Callable
from functools import partial
from types import SimpleNamespace

from hazmap.gmm._coefficients import coefficients
from hazmap.gmm._imt import PGA, Imt
from hazmap.gmm._model import Model, Namespace
from hazmap.gmm._scenario import Motion, Scenario, Values

_C1, _C4, _THETA3, _THETA4, _THETA9 = 7.8, 10.0, 0.1, 0.9, 0.4
_C, _N = 1.88, 1.18
_STIFFEST_VS30 = 1000.0
_SLAB_DELTA_C1 = -0.3
_SIGMA = 0.74


def interface(xp: Namespace, s: Scenario, imt: Imt) -> Motion:
    def before_site(c: SimpleNamespace) -> Values:
        return _size(xp, s.magnitude, c.delta_c1, c) + _path(xp, s.magnitude, s.rrup, c.theta2, c)

    return _at_site(xp, s.vs30, imt, before_site)


def slab(xp: Namespace, s: Scenario, imt: Imt) -> Motion:
    def before_site(c: SimpleNamespace) -> Values:
        depth = c.theta10 + c.theta11 * (xp.minimum(s.hypo_depth, 120) - 60)
        path = _path(xp, s.magnitude, s.rhypo, c.theta2 + c.theta14, c)
        return _size(xp, s.magnitude, _SLAB_DELTA_C1, c) + depth + path

    return _at_site(xp, s.vs30, imt, before_site)


def _size(xp: Namespace, m: Values, delta_c1: float, c: SimpleNamespace) -> Values:
    return c.theta1 + _THETA4 * xp.minimum(m - _C1, delta_c1) + c.theta13 * (10 - m) ** 2


def _path(xp: Namespace, m: Values, r: Values, spreading: float, c: SimpleNamespace) -> Values:
    saturation = _C4 * xp.exp(_THETA9 * (m - 6))
    return (spreading + _THETA3 * (m - _C1)) * xp.log(r + saturation) + c.theta6 * r


def _at_site(
    xp: Namespace, vs30: Values, imt: Imt, before_site: Callable[[SimpleNamespace], Values]
) -> Motion:
    c, p = coefficients(__file__, imt), coefficients(__file__, PGA)
    base = before_site(c)
    on_rock = (p.theta12 + p.b * _N) * math.log(_STIFFEST_VS30 / p.vlin)
    rock_pga = xp.exp((base if imt == PGA else before_site(p)) + on_rock)
    ln_ratio = xp.log(xp.minimum(vs30, _STIFFEST_VS30) / c.vlin)
    yielding = xp.log((rock_pga + _C * xp.exp(_N * ln_ratio)) / (rock_pga + _C))
    site = c.theta12 * ln_ratio + c.b * xp.where(vs30 < c.vlin, yielding, _N * ln_ratio)
    return Motion(base + site, _SIGMA)


_model = partial(
    Model,
    paper="Abrahamson, Gregor and Addo (2016), Earthquake Spectra 32, 23–44",
    periods=(0.02, 10.0),
    distances=(0.0, 300.0),
    vs30s=(150.0, 1500.0),
)
MODELS = (
    _model(
        "AbrahamsonEtAl2015SInter",
        interface,
        region="interface",
        needs=("magnitude", "rrup", "vs30"),
        magnitudes=(6.0, 9.0),
    ),
    _model(
        "AbrahamsonEtAl2015SSlab",
        slab,
        region="slab",
        needs=("magnitude", "hypo_depth", "rhypo", "vs30"),
        magnitudes=(5.0, 7.9),
    ),
)
