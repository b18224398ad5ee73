"""What a model is given, and what it gives."""

from typing import Any, NamedTuple, TypeAlias

# A number, or an array of NumPy or JAX.
Values: TypeAlias = Any


class Scenario(NamedTuple):
    """A rupture and a site. The fields broadcast together; lengths are in km.

    Attributes:
        magnitude: moment magnitude.
        rake: degrees; 0 is strike-slip, 90 reverse, −90 normal.
        dip: degrees from the horizontal.
        ztor: depth of the rupture's top.
        hypo_depth: depth of the hypocentre.
        width: the rupture's extent down its dip.
        rjb: distance to the rupture's projection on the surface (Joyner-Boore).
        rrup: distance to the rupture.
        rhypo: distance to the hypocentre.
        repi: distance to the epicentre.
        rx: horizontal distance from the top edge, across the strike; positive on the hanging wall.
        ry0: horizontal distance beyond the rupture's ends, along the strike.
        vs30: mean shear-wave velocity of the top 30 m, in m/s.
    """

    magnitude: Values
    rake: Values
    dip: Values
    ztor: Values
    hypo_depth: Values
    width: Values
    rjb: Values
    rrup: Values
    rhypo: Values
    repi: Values
    rx: Values
    ry0: Values
    vs30: Values

    @classmethod
    def strike_slip(
        cls, magnitude: Values, distance: Values, vs30: Values = 760.0, hypo_depth: Values = 10.0
    ) -> "Scenario":
        """A vertical strike-slip rupture that reaches the surface, with its hypocentre at its
        centre, seen from `distance` km across the strike. Arguments are numbers or arrays."""
        return cls(
            magnitude=magnitude,
            rake=0.0,
            dip=90.0,
            ztor=0.0,
            hypo_depth=hypo_depth,
            width=2 * hypo_depth,
            rjb=distance,
            rrup=distance,
            rhypo=(distance**2 + hypo_depth**2) ** 0.5,
            repi=distance,
            rx=distance,
            ry0=0.0,
            vs30=vs30,
        )


class Motion(NamedTuple):
    """The normal distribution of ln Y, with Y in g. `sigma` is the total standard deviation."""

    ln_median: Values
    sigma: Values
