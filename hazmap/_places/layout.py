"""Where a grid's cells lie: from bounds that a user gives, or around points."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hazmap._checks import listed, number
from hazmap._messages import HazmapError, note, warn
from hazmap._places.crs import System
from hazmap._sphere import wrap_longitude

Bounds = tuple[float, float, float, float]

MAX_CELLS = 200_000_000
USUAL_CELLS = 50_000
# A span within this share of a cell of a whole number of cells is that number.
_SLACK = 1e-6
# Enough for any grid, and few enough to turn 19.005000000000003 into 19.005.
_DECIMALS = 10
# A grid round points crosses 180° only if that makes it this many degrees narrower.
_WORTH_CROSSING = 20.0
_SMALLEST_EXTENT_M = 20_000.0


@dataclass(frozen=True)
class GridLayout:
    """Rows from the north and columns from the west, in the units of `system`."""

    west: float
    north: float
    width: float
    height: float
    rows: int
    columns: int
    system: System

    def __post_init__(self) -> None:
        _check_count(self.rows * self.columns, self.width, self.system)

    @property
    def bounds(self) -> Bounds:
        south = round(self.north - self.rows * self.height, _DECIMALS)
        east = round(self.west + self.columns * self.width, _DECIMALS)
        return self.west, south, east, self.north

    def x(self, columns: ArrayLike) -> NDArray[np.float64]:
        """The centres of these columns."""
        return np.round(self.west + (np.asarray(columns) + 0.5) * self.width, _DECIMALS)

    def y(self, rows: ArrayLike) -> NDArray[np.float64]:
        """The centres of these rows."""
        return np.round(self.north - (np.asarray(rows) + 0.5) * self.height, _DECIMALS)

    def __str__(self) -> str:
        cell = " by ".join(map(self.system.length, dict.fromkeys((self.width, self.height))))
        return f"{_spelled(self.bounds)}, {self.rows:,} × {self.columns:,} cells of {cell}"


def layout_within(bounds: Any, cell: Any, system: System) -> GridLayout:
    """The layout with these outer edges, extended east and south to a whole number of cells."""
    edges = _checked_bounds(bounds, system)
    layout = _fitted(edges, _cell_size(cell, edges, system), system)
    if not np.allclose(layout.bounds, edges, rtol=0, atol=2 * _SLACK * layout.width):
        note(f"The bounds are not a whole number of cells, so the grid is extended to {layout}.")
    elif cell is None:
        note(f"The grid is {layout}. --cell sets another size.")
    return layout


def layout_around(
    longitude: ArrayLike, latitude: ArrayLike, cell: Any, system: System, what: str
) -> GridLayout:
    """A layout that covers the points, with edges at multiples of the cell size."""
    x, y = system.from_degrees(wrap_longitude(longitude), latitude)
    if not x.size:
        raise HazmapError(f"Cannot lay a grid over {what}: it is empty. Give --bounds or --grid.")
    if np.isnan(x).any():
        raise HazmapError(
            f"--crs: {system.label} cannot show all of {what}. "
            "Choose another system, or give --bounds in its units."
        )
    least = _SMALLEST_EXTENT_M / system.metres
    west, east = _range_with_width(
        *(longitude_span(x) if system.is_geographic else _range(x)), least
    )
    south, north = _range_with_width(*_range(y), least)
    size = _cell_size(cell, (west, south, east, north), system)
    _check_count((east - west) / size * (north - south) / size, size, system)
    # No more than `Grid.locate` forgives, or a point just past an edge would be left out.
    slack = min(4e-10 / size, 4e-8)
    west, south = (round(math.floor(v / size + slack) * size, _DECIMALS) for v in (west, south))
    east, north = (round(math.ceil(v / size - slack) * size, _DECIMALS) for v in (east, north))
    if system.is_geographic:
        south, north = max(south, -90.0), min(north, 90.0)
        if east - west >= 360:
            west, east = -180.0, 180.0
    return _fitted((west, south, east, north), size, system)


def longitude_span(longitude: ArrayLike) -> tuple[float, float]:
    """The west and east of points, the short way round; east is past 180 if it crosses."""
    ordered = np.unique(wrap_longitude(longitude))
    gaps = np.diff(ordered)
    if gaps.size and gaps.max() > 360 - np.ptp(ordered) + _WORTH_CROSSING:
        widest = gaps.argmax()
        west, east = float(ordered[widest + 1]), float(ordered[widest]) + 360
        return (west - 360, east - 360) if west == 180 else (west, east)
    return _range(ordered)


def _range(values: NDArray[np.float64]) -> tuple[float, float]:
    return float(values.min()), float(values.max())


def _range_with_width(low: float, high: float, least: float) -> tuple[float, float]:
    """A range that is a point or a line, given some width."""
    return (low, high) if high - low > least / 1000 else (low - least / 2, high + least / 2)


def _checked_bounds(bounds: Any, system: System) -> Bounds:
    items = listed(bounds.replace(",", " ").split() if isinstance(bounds, str) else bounds)
    if len(items) != 4:
        raise HazmapError(
            f"--bounds needs four numbers, west, south, east and north, not {bounds!r}."
        )
    limits = (360, 90, 360, 90) if system.is_geographic else (1e10,) * 4
    sides = ("west", "south", "east", "north")
    kinds = (" longitude", " latitude") * 2 if system.is_geographic else (" edge",) * 4
    hint = "The order is W S E N, in degrees unless --crs says otherwise."
    west, south, east, north = (
        number(f"--bounds: the {side}{kind}", item, -limit, limit, hint=hint)
        for side, kind, item, limit in zip(sides, kinds, items, limits, strict=True)
    )
    if south >= north:
        raise HazmapError(
            f"--bounds: south ({south:.10g}) must be below north ({north:.10g}). "
            "The order is W S E N."
        )
    if system.is_geographic:
        west, east = _eastward(west, east)
    elif west >= east:
        raise HazmapError(
            f"--bounds: west ({west:.10g}) must be less than east ({east:.10g}) in "
            f"{system.label}. The order is W S E N."
        )
    elif system.metres < 2 and max(map(abs, (west, south, east, north))) <= 360:
        raise HazmapError(
            f"--bounds {_spelled((west, south, east, north))} look like degrees, but the unit of "
            f"{system.label} is the {system.unit}. Give bounds in that unit, or leave out --crs."
        )
    return west, south, east, north


def _eastward(west: float, east: float) -> tuple[float, float]:
    """West within ±180, and east beyond it."""
    span = east - west if east >= west else east - west + 360
    if not 0 < span <= 360:
        raise HazmapError(
            f"--bounds: west ({west:g}) and east ({east:g}) must enclose more than 0° and at "
            "most 360°. For the whole Earth give -180 and 180."
        )
    if east < west and span > 180:
        warn(
            f"West ({west:g}) is greater than east ({east:g}), so the grid runs {span:g}° "
            "eastward across 180°. Swap them if that was not meant."
        )
    if not -180 <= west < 180:
        west = round((west + 180) % 360 - 180, _DECIMALS)
    return west, round(west + span, _DECIMALS)


def _cell_size(cell: Any, bounds: Bounds, system: System) -> float:
    west, south, east, north = bounds
    if cell is None:
        ideal = math.sqrt((east - west) * (north - south) / USUAL_CELLS)
        power = math.floor(math.log10(ideal))
        sizes = (float(f"{step}e{power}") for step in (1, 2, 2.5, 5, 10))
        return min(sizes, key=lambda size: abs(math.log(size / ideal)))
    hint = "It is in degrees, or in the units of --crs."
    return number("--cell", cell, 1e-7, 180 if system.is_geographic else 1e8, hint=hint)


def _fitted(bounds: Bounds, cell: float, system: System) -> GridLayout:
    west, south, east, north = bounds
    rows, columns = (
        max(1, math.ceil(span / cell - _SLACK)) for span in (north - south, east - west)
    )
    if system.is_geographic and north - rows * cell < -90 - _SLACK * cell:
        # Rest on the south pole; if that passes the north pole, overhang both by under half a cell.
        north = round(min(rows * cell - 90, rows * cell / 2), _DECIMALS)
    return GridLayout(west, north, cell, cell, rows, columns, system)


def _check_count(cells: float, size: float, system: System) -> None:
    if cells > MAX_CELLS:
        raise HazmapError(
            f"The grid would have {cells:,.0f} cells of {system.length(size)}; the limit is "
            f"{MAX_CELLS:,}. Use a larger --cell or a smaller area."
        )


def _spelled(bounds: Bounds) -> str:
    return " ".join(f"{edge:.10g}" for edge in bounds)
