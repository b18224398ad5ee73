"""NRML's magnitude-frequency distributions, as magnitudes and their yearly rates."""

from functools import lru_cache
from typing import TypeAlias
from xml.etree.ElementTree import Element

import numpy as np

from hazmap._io.content import shortened
from hazmap._io.xml import local_name
from hazmap._messages import HazmapError
from hazmap._seismicity.nrml.elements import check_attributes, children, not_built, number, numbers
from hazmap._seismicity.sources import Floats

Law: TypeAlias = tuple[Floats, Floats]

BIN_WIDTH = 0.1
_LARGEST_MAGNITUDE = 10.5
_NARROWEST_BIN = 0.001
_LARGEST_A = 20.0
_REMEDY = "Use truncGutenbergRichterMFD, incrementalMFD or arbitraryMFD."


def read_law(element: Element) -> Law:
    kind = local_name(element)
    if kind == "truncGutenbergRichterMFD":
        names = ("aValue", "bValue", "minMag", "maxMag")
        check_attributes(element, names)
        return _gutenberg_richter(*(number(name, element.get(name)) for name in names))
    if kind == "incrementalMFD":
        first, width = (number(name, element.get(name)) for name in ("minMag", "binWidth"))
        return _incremental(first, width, numbers(children(element, ["occurRates"])["occurRates"]))
    if kind == "arbitraryMFD":
        parts = children(element, ["magnitudes", "occurRates"])
        return _listed(numbers(parts["magnitudes"]), numbers(parts["occurRates"]))
    raise not_built(f"<{shortened(kind)}>", _REMEDY)


def read_laws(element: Element, count: int) -> list[Law]:
    """The law of each of `count` points, from a multiMFD."""
    if local_name(element) != "multiMFD":
        raise HazmapError("a multiPointSource needs a <multiMFD>. Add it.")
    if number("size", element.get("size", str(count))) != count:
        raise HazmapError(
            f'its multiMFD has size="{shortened(element.get("size", ""))}", but it has '
            f"{count:,} points. Make them agree."
        )
    kind = element.get("kind", "")
    if kind == "truncGutenbergRichterMFD":
        names = ["a_val", "b_val", "min_mag", "max_mag"]
        parts = children(element, names, ["bin_width"])
        columns = [_each(parts[name], count) for name in (*names, "bin_width") if name in parts]
        return list(map(_gutenberg_richter, *columns))
    if kind == "incrementalMFD":
        parts = children(element, ["min_mag", "bin_width", "occurRates", "lengths"])
        first, width = _each(parts["min_mag"], count), _each(parts["bin_width"], count)
        return list(map(_incremental, first, width, _split(parts, "occurRates", count)))
    if kind == "arbitraryMFD":
        parts = children(element, ["magnitudes", "occurRates", "lengths"])
        lists = _split(parts, "magnitudes", count), _split(parts, "occurRates", count)
        return list(map(_listed, *lists))
    raise not_built(f'<multiMFD kind="{shortened(kind)}">', _REMEDY)


def check_bins(magnitudes: Floats, rates: Floats) -> None:
    """Check many laws' bins at once; one by one it would take longer than reading them."""
    _check_magnitudes(magnitudes.min(), magnitudes.max())
    if rates.min() < 0:
        raise HazmapError(f"it has a negative rate, {rates.min():g}. Rates are events a year.")


def _check_magnitudes(*magnitudes: float) -> None:
    for magnitude in magnitudes:
        if not 0 <= magnitude <= _LARGEST_MAGNITUDE:
            raise HazmapError(
                f"it has magnitude {magnitude:g}. Magnitudes lie from 0 to {_LARGEST_MAGNITUDE}."
            )


def _check_width(width: float) -> None:
    if width < _NARROWEST_BIN:
        raise HazmapError(f"its bin width is {width:g}. Give at least {_NARROWEST_BIN}.")


def _gutenberg_richter(
    a: float, b: float, lowest: float, highest: float, width: float = BIN_WIDTH
) -> Law:
    if not 0 < b < 10:
        raise HazmapError(f"its b-value is {b:g}. It must be positive, and is usually near 1.")
    if a > _LARGEST_A:
        raise HazmapError(f"its a-value is {a:g}. Give lg of the yearly number above magnitude 0.")
    centres, edges = _bins(lowest, highest, width)
    above = 10 ** (a - b * edges)
    return centres, above[:-1] - above[1:]


@lru_cache(maxsize=4096)
def _bins(lowest: float, highest: float, width: float) -> tuple[Floats, Floats]:
    """Centres and edges. As in OpenQuake, both ends move to the nearest multiple of the width."""
    _check_magnitudes(lowest, highest)
    _check_width(width)
    first, last = round(lowest / width), round(highest / width)
    if highest - lowest < width - 1e-9:
        raise HazmapError(
            f"its magnitudes run from {lowest:g} to {highest:g}. The largest must exceed the "
            f"smallest by a bin of {width:g} or more."
        )
    # Ends that round to one value make one bin around it.
    steps = np.arange(first, last + 1) if last > first else first + np.array([-0.5, 0.5])
    edges: Floats = width * steps.astype(np.float64)
    return (edges[:-1] + edges[1:]) / 2, edges


def _incremental(first: float, width: float, rates: Floats) -> Law:
    _check_width(width)
    return first + width * np.arange(len(rates), dtype=np.float64), rates


def _listed(magnitudes: Floats, rates: Floats) -> Law:
    if len(magnitudes) != len(rates):
        raise HazmapError(
            f"it has {len(magnitudes):,} magnitudes but {len(rates):,} rates. Give one for each."
        )
    return magnitudes, rates


def _each(element: Element, count: int) -> list[float]:
    values = numbers(element)
    if len(values) not in (1, count):
        raise HazmapError(
            f"<{local_name(element)}> has {len(values):,} values for {count:,} points. "
            "Give one for all, or one for each."
        )
    return np.broadcast_to(values, count).tolist()


def _split(parts: dict[str, Element], name: str, count: int) -> list[Floats]:
    values, lengths = numbers(parts[name]), np.array(_each(parts["lengths"], count))
    if (lengths < 1).any() or (lengths % 1).any() or lengths.sum() != len(values):
        raise HazmapError(
            f"<lengths> does not divide the {len(values):,} values of <{name}> among its "
            f"{count:,} points. Give each point's number of bins."
        )
    return np.split(values, np.cumsum(lengths[:-1]).astype(int))
