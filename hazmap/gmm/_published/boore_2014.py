"""Boore, Stewart, Seyhan and Atkinson (2014): NGA-West2, global, with no basin term."""

import math
from types import SimpleNamespace

from hazmap.gmm._coefficients import coefficients
from hazmap.gmm._imt import PGA, Imt
from hazmap.gmm._model import Model, Namespace
from hazmap.gmm._scenario import Motion, Scenario, Values
from hazmap.gmm._terms import choose, log_ramp, ramp


def motion(xp: Namespace, s: Scenario, imt: Imt) -> Motion:
    c = coefficients(__file__, imt)
    ln_rock = _ln_rock(xp, s, c)
    ln_rock_pga = ln_rock if imt == PGA else _ln_rock(xp, s, coefficients(__file__, PGA))
    return Motion(ln_rock + ln_amplification(xp, s.vs30, ln_rock_pga, imt), _sigma(xp, s, c))


def _ln_rock(xp: Namespace, s: Scenario, c: SimpleNamespace) -> Values:
    dip_slip = (xp.abs(s.rake) > 30) & (xp.abs(s.rake) < 150)
    style = xp.where(dip_slip, choose(xp, s.rake > 0, c.e3, c.e2, s.rake), c.e1)
    excess = s.magnitude - c.mh
    event = style + excess * xp.where(excess <= 0, c.e4 + c.e5 * excess, c.e6)
    r = xp.sqrt(s.rjb**2 + c.h**2)
    return event + (c.c1 + c.c2 * (s.magnitude - 4.5)) * xp.log(r) + c.c3 * (r - 1)


def ln_amplification(xp: Namespace, vs30: Values, ln_rock_pga: Values, imt: Imt) -> Values:
    """The site's motion over that at 760 m/s, after Seyhan and Stewart (2014)."""
    c = coefficients(__file__, imt)
    linear = c.c * xp.log(xp.minimum(vs30, c.vc) / 760)
    f2 = c.f4 * (xp.exp(c.f5 * (xp.minimum(vs30, 760) - 360)) - math.exp(c.f5 * 400))
    return linear + f2 * xp.log1p(xp.exp(ln_rock_pga) / 0.1)


def _sigma(xp: Namespace, s: Scenario, c: SimpleNamespace) -> Values:
    size = ramp(xp, s.magnitude, 4.5, 5.5)
    tau = c.tau1 + (c.tau2 - c.tau1) * size
    phi = c.phi1 + (c.phi2 - c.phi1) * size - c.dphi_v * (1 - log_ramp(xp, s.vs30, 225, 300))
    return xp.sqrt(tau**2 + (phi + c.dphi_r * log_ramp(xp, s.rjb, c.r1, c.r2)) ** 2)


MODELS = (
    Model(
        "BooreEtAl2014",
        motion,
        paper="Boore, Stewart, Seyhan and Atkinson (2014), Earthquake Spectra 30, 1057–1085",
        region="active",
        needs=("magnitude", "rake", "rjb", "vs30"),
        periods=(0.01, 10.0),
        magnitudes=(3.0, 8.5),
        distances=(0.0, 400.0),
        vs30s=(150.0, 1500.0),
    ),
)
