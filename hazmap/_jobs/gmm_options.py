"""The options of `hazmap gmm`."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from hazmap import _checks
from hazmap._options import Check, Settings, number, option

if TYPE_CHECKING:
    from hazmap.gmm import Imt


def _each(check: Check) -> Check:
    """A list of what `check` accepts, in order, each once."""
    return lambda name, value: tuple(dict.fromkeys(check(name, v) for v in _checks.listed(value)))


def _vs30(name: str, value: Any) -> float:
    import numpy as np

    from hazmap._places.vs30 import _check

    speed = _checks.number(name, value, hint="It is in m/s.")
    _check(np.array([speed]), lambda _: name)
    return speed


def _imt(_: str, value: Any) -> "Imt":
    from hazmap.gmm import Imt

    return Imt.parse(value)


@dataclass(frozen=True)
class GmmOptions(Settings):
    mag: tuple[float, ...] = option((6, 7), "LIST", "Moment magnitudes.", _each(number(1, 10)))
    distance: tuple[float, ...] = option(
        (10, 30, 100),
        "LIST",
        "Distances from the rupture in km.",
        _each(number(0, 3000, hint="It is in km.")),
    )
    vs30: tuple[float, ...] = option(760, "LIST", "Vs30 in m/s.", _each(_vs30))
    imt: "tuple[Imt, ...]" = option(
        "PGA", "LIST", "PGA, or SA and a period in seconds, as in SA0.2.", _each(_imt)
    )
    depth: float = option(10, "KM", "Depth of the hypocentre.", number(0, 700, hint="It is in km."))
