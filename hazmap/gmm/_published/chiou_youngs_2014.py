"""Chiou and Youngs (2014): NGA-West2, for California, with an inferred Vs30.

The basin has the mean depth for its Vs30 and the directivity is average, so both terms vanish.
"""

import math
from types import SimpleNamespace

from hazmap.gmm._coefficients import coefficients
from hazmap.gmm._imt import PGA, Imt
from hazmap.gmm._model import Model, Namespace
from hazmap.gmm._scenario import Motion, Scenario, Values
from hazmap.gmm._terms import ramp

_C2, _C4, _C4A, _CRB = 1.06, -2.1, -0.5, 50.0
_REFERENCE_VS30 = 1130.0


def motion(xp: Namespace, s: Scenario, imt: Imt) -> Motion:
    ln_median, sigma = _on_soil(xp, s, coefficients(__file__, imt))
    if 0 < imt.period <= 0.3:
        # The authors keep the short periods from falling below PGA.
        ln_median = xp.maximum(ln_median, _on_soil(xp, s, coefficients(__file__, PGA)).ln_median)
    return Motion(ln_median, sigma)


def _on_soil(xp: Namespace, s: Scenario, c: SimpleNamespace) -> Motion:
    ln_rock = _source(xp, s, c) + _path(xp, s, c) + _hanging_wall(xp, s, c)
    strain = xp.exp(ln_rock) / c.phi4
    vs30 = xp.minimum(s.vs30, _REFERENCE_VS30)
    softening = c.phi2 * (
        xp.exp(c.phi3 * (vs30 - 360)) - math.exp(c.phi3 * (_REFERENCE_VS30 - 360))
    )
    ln_median = ln_rock + c.phi1 * xp.log(vs30 / _REFERENCE_VS30) + softening * xp.log1p(strain)

    size = ramp(xp, s.magnitude, 5.0, 6.5)
    tau = c.tau1 + (c.tau2 - c.tau1) * size
    phi = c.sigma1 + (c.sigma2 - c.sigma1) * size
    # Soil that yields passes on only this share of the scatter on rock.
    passed = 1 + softening * strain / (1 + strain)
    return Motion(ln_median, xp.sqrt(passed**2 * (tau**2 + phi**2) + c.sigma3 * phi**2))


def _source(xp: Namespace, s: Scenario, c: SimpleNamespace) -> Values:
    m = s.magnitude
    reverse, normal = (s.rake >= 30) & (s.rake <= 150), (s.rake >= -120) & (s.rake <= -60)
    small = 1 / xp.cosh(2 * xp.maximum(m - 4.5, 0))
    style = xp.where(reverse, c.c1a + c.c1c * small, xp.where(normal, c.c1b + c.c1d * small, 0))
    root_mean_ztor = xp.where(
        reverse, 2.704 - 1.226 * xp.maximum(m - 5.849, 0), 2.673 - 1.136 * xp.maximum(m - 4.97, 0)
    )
    depth = (c.c7 + c.c7b * small) * (s.ztor - xp.maximum(root_mean_ztor, 0) ** 2)
    dip = c.c11b * small * xp.cos(xp.radians(s.dip)) ** 2
    size = _C2 * (m - 6) + (_C2 - c.c3) / c.cn * xp.logaddexp(0, c.cn * (c.cm - m))
    return c.c1 + size + style + dip + depth


def _path(xp: Namespace, s: Scenario, c: SimpleNamespace) -> Values:
    saturation = c.c5 * xp.cosh(c.c6 * xp.maximum(s.magnitude - c.chm, 0))
    gamma = c.gamma1 + c.gamma2 / xp.cosh(xp.maximum(s.magnitude - c.gamma3, 0))
    far = (_C4A - _C4) / 2 * xp.log(s.rrup**2 + _CRB**2)
    return _C4 * xp.log(s.rrup + saturation) + far + gamma * s.rrup


def _hanging_wall(xp: Namespace, s: Scenario, c: SimpleNamespace) -> Values:
    # The floor keeps the gradient finite on the trace of a rupture that reaches the surface.
    to_top = xp.sqrt(xp.maximum(s.rjb**2 + s.ztor**2, 1e-20))
    across = c.c9a + (1 - c.c9a) * xp.tanh(s.rx / c.c9b)
    effect = c.c9 * xp.cos(xp.radians(s.dip)) * across * (1 - to_top / (s.rrup + 1))
    return xp.where(s.rx >= 0, effect, 0)


MODELS = (
    Model(
        "ChiouYoungs2014",
        motion,
        paper="Chiou and Youngs (2014), Earthquake Spectra 30, 1117–1153",
        region="active",
        needs=("magnitude", "rake", "dip", "ztor", "rjb", "rrup", "rx", "vs30"),
        periods=(0.01, 10.0),
        magnitudes=(3.5, 8.5),
        distances=(0.0, 300.0),
        vs30s=(180.0, 1500.0),
    ),
)
