"""The area of a rupture from its magnitude. The relations have OpenQuake's names."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hazmap._messages import unknown_name
from hazmap._seismicity.sources import Floats


class _Line(NamedTuple):
    """lg of the area in km² is intercept + slope × magnitude."""

    intercept: float
    slope: float


# The lowest of a relation's lines holds, which bends those that saturate.
_ANY_RAKE = {
    # Wells and Coppersmith (1994), all kinds of slip.
    "WC1994-all": [_Line(-3.49, 0.91)],
    # Their strike-slip length, 10^(−2.57 + 0.62 M), and a width as large, up to 20 km.
    "WC1994_QCSS": [_Line(-5.14, 1.24), _Line(-2.57 + np.log10(20), 0.62)],
    # The PEER verification tests.
    "PeerMSR": [_Line(-4.0, 1.0)],
    "PointMSR": [_Line(-4.0, 0.0)],
    # EPRI (2011), central and eastern United States.
    "CEUS2011": [_Line(-4.366, 1.0)],
    # Leonard (2010), stable continental regions.
    "Leonard2010_SCR": [_Line(-4.19, 1.0)],
    "Leonard2010_SCR_M0": [_Line(-4.22, 1.0)],
    "Leonard2010_SCR_MX": [_Line(-4.0, 1.0)],
    # Strasser, Arango and Bommer (2010).
    "StrasserInterface": [_Line(-3.476, 0.952)],
    "StrasserIntraslab": [_Line(-3.225, 0.890)],
    # Thingbaijam, Mai and Goda (2017).
    "ThingbaijamInterface": [_Line(-3.292, 0.949)],
    "ThingbaijamStrikeSlip": [_Line(-3.486, 0.942)],
    "ThingbaijamNormalFault": [_Line(-2.551, 0.808)],
    "ThingbaijamReverseFault": [_Line(-4.362, 1.049)],
    # Allen and Hayes (2017).
    "AllenHayesInterfaceLinear": [_Line(-3.63, 0.96)],
    "AllenHayesInterfaceBilinear": [_Line(-5.62, 1.22), _Line(2.23, 0.31)],
    "AllenHayesIntraslab": [_Line(-3.89, 0.96)],
}

# Strike-slip, reverse and normal: Wells and Coppersmith (1994), and Leonard (2014).
_BY_RAKE = {
    "WC1994": (_Line(-3.42, 0.90), _Line(-3.99, 0.98), _Line(-2.87, 0.82)),
    "Leonard2014_Interplate": (_Line(-3.99, 1.0), _Line(-4.0, 1.0), _Line(-4.0, 1.0)),
    "Leonard2014_SCR": (_Line(-4.18, 1.0), _Line(-4.19, 1.0), _Line(-4.19, 1.0)),
}

SCALINGS = tuple(sorted([*_ANY_RAKE, *_BY_RAKE]))


def rupture_area(scaling: str, magnitude: ArrayLike, rake: float) -> Floats:
    """The median area in km². A rake within 45° of the horizontal is strike-slip."""
    if scaling in _BY_RAKE:
        strike_slip, reverse, normal = _BY_RAKE[scaling]
        dip_slip = reverse if rake > 0 else normal
        lines = [dip_slip if 45 < abs(rake) < 135 else strike_slip]
    elif scaling in _ANY_RAKE:
        lines = _ANY_RAKE[scaling]
    else:
        raise unknown_name("scaling relation", scaling, SCALINGS)
    magnitudes = np.asarray(magnitude, np.float64)
    return 10 ** np.min([intercept + slope * magnitudes for intercept, slope in lines], axis=0)
