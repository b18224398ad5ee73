"""A finite rupture around a hypocentre, as a site sees it."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hazmap._seismicity.scaling import rupture_area
from hazmap._seismicity.sources import Floats, NodalPlane, Ruptures
from hazmap.gmm import Scenario


def length_and_width(
    ruptures: Ruptures, plane: NodalPlane, magnitude: Floats
) -> tuple[Floats, Floats]:
    """In km. A rupture that fills the seismogenic layer grows in length alone."""
    area = rupture_area(ruptures.scaling, magnitude, plane.rake)
    room = (ruptures.lower_depth - ruptures.upper_depth) / math.sin(math.radians(plane.dip))
    width = np.minimum(np.sqrt(area / ruptures.aspect_ratio), room)
    return area / width, width


def farthest_corner(ruptures: Ruptures, magnitude: float) -> float:
    """A bound on how far from its epicentre a rupture of this magnitude extends, in km."""

    def corner(plane: NodalPlane) -> float:
        length, width = length_and_width(ruptures, plane, np.array(magnitude))
        return math.hypot(length / 2, width * math.cos(math.radians(plane.dip)))

    return max(map(corner, ruptures.planes))


def _single(values: ArrayLike) -> Any:
    return np.asarray(values, np.float32)


def scenario(
    ruptures: Ruptures,
    plane: NodalPlane,
    depth: float,
    magnitude: Floats,
    along: ArrayLike,
    across: ArrayLike,
    vs30: float,
) -> Scenario:
    """For sites `along` the strike from the epicentre, and `across` it towards the dip, in km.

    The rupture is centred on the hypocentre, then slid along its dip into the seismogenic layer.
    The arguments broadcast.
    """
    sin, cos = math.sin(math.radians(plane.dip)), math.cos(math.radians(plane.dip))
    length, width = length_and_width(ruptures, plane, magnitude)
    top = np.minimum(depth - width * sin / 2, ruptures.lower_depth - width * sin)
    top = np.maximum(top, ruptures.upper_depth)
    along, across, length, width, top = map(_single, (along, across, length, width, top))
    rx = across + (depth - top) * (cos / sin)
    ry0 = np.maximum(np.abs(along) - length / 2, 0)
    beside = rx - np.clip(rx, 0, width * cos)
    down_dip = rx * cos - top * sin
    past_edge = down_dip - np.clip(down_dip, 0, width)
    epicentral = np.hypot(along, across)
    return Scenario(
        magnitude=np.asarray(magnitude, np.float32),
        rake=np.float32(plane.rake),
        dip=np.float32(plane.dip),
        ztor=top,
        hypo_depth=np.float32(depth),
        width=width,
        rjb=np.sqrt(ry0**2 + beside**2),
        rrup=np.sqrt(ry0**2 + past_edge**2 + (rx * sin + top * cos) ** 2),
        rhypo=np.hypot(epicentral, np.float32(depth)),
        repi=epicentral,
        rx=rx,
        ry0=ry0,
        vs30=np.float32(vs30),
    )
