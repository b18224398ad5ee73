"""Zhao and others (2006): subduction interfaces of Japan, in five site classes."""

import math

from hazmap.gmm._coefficients import coefficients
from hazmap.gmm._imt import Imt
from hazmap.gmm._model import Model, Namespace
from hazmap.gmm._scenario import Motion, Scenario
from hazmap.gmm._terms import LN_CM_PER_G

# The stiffest ground of the classes IV, III, II and I. Above them is hard rock.
_CLASS_LIMITS = (200.0, 300.0, 600.0, 1100.0)


def interface(xp: Namespace, s: Scenario, imt: Imt) -> Motion:
    c, m = coefficients(__file__, imt), s.magnitude
    size = c.a * m + c.qi * (m - 6.3) ** 2 + c.wi + c.si
    depth = c.e * (xp.clip(s.hypo_depth, 15, 125) - 15)
    path = c.b * s.rrup - xp.log(s.rrup + c.c * xp.exp(c.d * m))
    site = xp.full_like(s.vs30, c.c4)
    for limit, stiffer in zip(_CLASS_LIMITS, (c.c3, c.c2, c.c1, c.ch), strict=True):
        site = xp.where(s.vs30 > limit, stiffer, site)
    return Motion(size - LN_CM_PER_G + depth + path + site, math.hypot(c.phi, c.tau))


MODELS = (
    Model(
        "ZhaoEtAl2006SInter",
        interface,
        paper="Zhao and others (2006), Bull. Seismol. Soc. Am. 96, 898–913",
        region="interface",
        needs=("magnitude", "hypo_depth", "rrup", "vs30"),
        periods=(0.05, 5.0),
        magnitudes=(5.0, 8.3),
        distances=(0.0, 300.0),
        vs30_steps=_CLASS_LIMITS,
    ),
)
