"""Degrees along the edges of a map, and their lines across a projected one."""

import numpy as np
from matplotlib.axes import Axes

from hazmap._output.style import INK, MUTED
from hazmap._output.view import Floats, View

_STEPS = (1e-4, 5e-4, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60)
_EAST_WEST, _NORTH_SOUTH = "EW", "NS"


def draw_graticule(ax: Axes, view: View) -> None:
    west, south, east, north = view.box if view.crs else view.bounds
    width, height = size_on_page(ax, view)
    meridians = _round_degrees(west, east, width / 0.75)
    parallels = _round_degrees(south, north, height / 0.5)
    if view.crs and east - west > 300:
        meridians, parallels = _round_degrees(west, east, 12), _round_degrees(south, north, 7)
    if view.crs is None:
        ax.set_xticks(meridians, [degrees(value, _EAST_WEST) for value in meridians])
        ax.set_yticks(parallels, [degrees(value, _NORTH_SOUTH) for value in parallels])
    else:
        down, along = np.linspace(south, north, 361), np.linspace(west, east, 721)
        lines = {m: view.project(np.full_like(down, m), down) for m in meridians}
        _draw_lines(ax, view, lines, _EAST_WEST)
        lines = {p: view.project(along, np.full_like(along, p)) for p in parallels if abs(p) < 90}
        _draw_lines(ax, view, lines, _NORTH_SOUTH)
    ax.tick_params(length=2.5)


def size_on_page(ax: Axes, view: View) -> tuple[float, float]:
    """The width and height, in inches, of the largest map of `view` that fits the axes."""
    room = np.multiply(ax.get_position(original=True).size, ax.figure.bbox.size) / ax.figure.dpi
    width = float(min(room[0], room[1] / view.proportion))
    return width, width * view.proportion


def degrees(value: float, sides: str) -> str:
    """Such as '175°W' for 185 and the sides 'EW'."""
    value = round((value + 180) % 360 - 180, 6)
    return f"{abs(value):.9g}°{'' if abs(value) in (0, 180) else sides[value < 0]}"


def _round_degrees(low: float, high: float, most: float) -> list[float]:
    step = next((s for s in _STEPS if (high - low) / s <= max(most, 2.5)), 90)
    first, last = np.ceil(low / step - 1e-9), np.floor(high / step + 1e-9)
    return [float(number * step) for number in np.arange(first, last + 1)]


def _draw_lines(
    ax: Axes, view: View, lines: dict[float, tuple[Floats, Floats]], sides: str
) -> None:
    """Meridians get a tick on the bottom edge and parallels on the left, where they cross it."""
    across = 1 if sides == _EAST_WEST else 0
    edge = view.bounds[across]
    start, end = view.bounds[1 - across], view.bounds[3 - across]
    ticks: dict[float, str] = {}
    for value, line in lines.items():
        ax.plot(
            *line, color=MUTED, linewidth=0.3, alpha=0.5, zorder=2.5, scalex=False, scaley=False
        )
        beyond, position = line[across] - edge, line[1 - across]
        for i in np.flatnonzero(beyond[:-1] * beyond[1:] < 0):
            share = beyond[i] / (beyond[i] - beyond[i + 1])
            at = float(position[i] + share * (position[i + 1] - position[i]))
            if start <= at <= end and all(abs(at - t) > (end - start) / 14 for t in ticks):
                ticks[at] = degrees(value, sides)
    (ax.xaxis if across else ax.yaxis).set_ticks(list(ticks), list(ticks.values()))
    if len(set(ticks.values())) >= 2:
        return
    # Round a pole or on a map of the world, the lines do not reach the edge.
    for value, (x, y) in lines.items():
        visible = np.flatnonzero(view.holds(x, y))
        if visible.size > 10 and degrees(value, sides) not in ticks.values():
            i = visible[int(visible.size * (0.1 if across else 0.04))]
            label = degrees(value, sides)
            ax.text(x[i], y[i], label, fontsize=6.5, color=INK, ha="center", clip_on=True, zorder=5)
