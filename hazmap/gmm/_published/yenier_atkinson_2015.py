"""Yenier and Atkinson (2015), adjusted to central and eastern North America. It has no sigma."""

import math
from types import SimpleNamespace

from hazmap.gmm._coefficients import coefficients
from hazmap.gmm._imt import PGA, Imt
from hazmap.gmm._model import Model, Namespace
from hazmap.gmm._published.boore_2014 import ln_amplification
from hazmap.gmm._scenario import Motion, Scenario, Values
from hazmap.gmm._terms import LN_10

_NEAR_SPREADING, _FAR_SPREADING, _LN_TRANSITION = -1.3, -0.5, math.log(50)


def motion(xp: Namespace, s: Scenario, imt: Imt) -> Motion:
    c = coefficients(__file__, imt)
    depth_squared = xp.exp(2 * LN_10 * (0.235 * s.magnitude - 0.405))
    ln_r = xp.log(s.rrup**2 + depth_squared) / 2
    spreading = (
        _NEAR_SPREADING * xp.minimum(ln_r, _LN_TRANSITION)
        + _FAR_SPREADING * xp.maximum(ln_r - _LN_TRANSITION, 0)
        + (c.b3 + c.b4 * s.magnitude) * (ln_r - xp.log1p(depth_squared) / 2)
    )
    generic = _size(xp, s.magnitude, c) + _stress(xp, s, c) + spreading + c.gamma * s.rrup
    # As in OpenQuake, the soil yields to this period's motion under PGA's calibration. The site
    # model was made for PGA itself; docs/gmm.md gives the difference.
    site = ln_amplification(xp, s.vs30, generic + _calibration(xp, ln_r, PGA), imt)
    return Motion(generic + _calibration(xp, ln_r, imt) + site, 0.0)


def _size(xp: Namespace, m: Values, c: SimpleNamespace) -> Values:
    excess = m - c.mh
    return c.e0 + excess * xp.where(excess <= 0, c.e1 + c.e2 * excess, c.e3)


def _stress(xp: Namespace, s: Scenario, c: SimpleNamespace) -> Values:
    """The effect of a stress parameter other than 100 bar."""
    m = s.magnitude
    ln_bars = 5.704 + 0.29 * xp.minimum(s.hypo_depth - 10, 0) + 0.229 * xp.minimum(m - 5, 0)
    ln_ratio = ln_bars - math.log(100)
    lower = c.s0 + m * (c.s1 + m * (c.s2 + m * (c.s3 + m * c.s4)))
    higher = c.s5 + m * (c.s6 + m * (c.s7 + m * (c.s8 + m * c.s9)))
    return xp.where(ln_ratio > 0, higher, lower) * ln_ratio


def _calibration(xp: Namespace, ln_r: Values, imt: Imt) -> Values:
    """What the region's records add to the simulations, at every distance and within 150 km."""
    level = -0.25 + 0.39 * math.log(max(imt.period / 2, 1))
    slope = min(0.03 + 0.095 * math.log(max(imt.period / 0.065, 1)), 0.095)
    return level + slope * xp.minimum(ln_r - math.log(150), 0)


MODELS = (
    Model(
        "YenierAtkinson2015BSSA",
        motion,
        paper="Yenier and Atkinson (2015), Bull. Seismol. Soc. Am. 105, 1989–2009",
        region="stable",
        needs=("magnitude", "hypo_depth", "rrup", "vs30"),
        periods=(0.01, 10.0),
        magnitudes=(3.0, 8.0),
        distances=(0.0, 600.0),
        vs30s=(150.0, 1500.0),
        has_sigma=False,
        borrowed_sigma=(0.3 * LN_10, "Atkinson and Boore (2006)"),
    ),
)
