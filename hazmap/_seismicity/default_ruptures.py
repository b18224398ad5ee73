"""What ruptures look like where no source model says."""

from hazmap._seismicity.sources import Depth, NodalPlane, Ruptures

# The top of the seismogenic layer, the hypocentre and the bottom, in km.
_DEPTHS = {
    "active": (0.0, 10.0, 20.0),
    "stable": (0.0, 10.0, 20.0),
    "interface": (10.0, 30.0, 50.0),
    "slab": (60.0, 80.0, 100.0),
}


def default_ruptures(region: str) -> Ruptures:
    """Vertical and strike-slip, of any strike, with the area of Wells and Coppersmith (1994)."""
    top, centre, bottom = _DEPTHS[region]
    plane = NodalPlane(1.0, None, 90.0, 0.0)
    return Ruptures(region, (plane,), (Depth(1.0, centre),), top, bottom, 1.5, "WC1994-all")
