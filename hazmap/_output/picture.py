"""The map of one column, fit for a report."""

import textwrap
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.transforms import ScaledTranslation

from hazmap._columns import Column
from hazmap._output.basemap import CREDIT, draw_basemap, draw_epicentres
from hazmap._output.contents import Contents
from hazmap._output.graticule import size_on_page
from hazmap._output.layers import draw_values, view_of
from hazmap._output.style import ACCENT, INK, MUTED, new_figure, plain, save_figure, styled
from hazmap._output.symbology import Symbology
from hazmap._output.view import View

# The page, in inches.
_LEFT, _RIGHT = 0.7, 1.15
_MAP_SIDE, _WIDE_MAP, _NARROWEST_PAGE = 6.0, 8.0, 6.6
_TITLE_SIZE, _SUBTITLE_SIZE = 12, 8


def write_picture(contents: Contents, target: Path | IO[bytes], kind: str | None = None) -> None:
    """The map of the headline column, by default in the format that the extension names."""
    with styled():
        ax = _draw(contents, contents.headline, None, new_figure)
        assert isinstance(ax.figure, Figure)
        save_figure(ax.figure, target, kind)


def plot_map(contents: Contents, column: Column, ax: Axes | None) -> Axes:
    """Draw on the user's axes, or in a pyplot figure, which a notebook shows."""

    def pyplot_figure(width: float, height: float) -> Figure:
        from matplotlib import pyplot as plt

        return plt.figure(figsize=(width, height))

    if ax is None:
        from matplotlib import pyplot as plt

        # Choosing a backend changes settings that must outlast the block below.
        plt.get_backend()
    with styled():
        return _draw(contents, column, ax, pyplot_figure)


def _draw(
    contents: Contents,
    column: Column,
    ax: Axes | None,
    make_figure: Callable[[float, float], Figure],
) -> Axes:
    view = view_of(contents)
    own_page = ax is None
    width, height = _map_size(view) if ax is None else size_on_page(ax, view)
    room = max(width + _RIGHT - 0.2, _NARROWEST_PAGE - _LEFT - 0.2) if own_page else width + 0.5
    title = _wrapped(column.title[:1].upper() + column.title[1:], room, _TITLE_SIZE * 1.13)
    subtitle = _wrapped(contents.provenance.get("subtitle", ""), room, _SUBTITLE_SIZE)
    page_width, top = _LEFT + room + 0.2, (20 + 15 * len(title) + 10.5 * len(subtitle)) / 72
    if ax is None:
        ax = make_figure(page_width, height).add_axes((0, 0, 1, 1))
        _fit_page(ax, page_width, (width, height), 0, top)

    draw_basemap(ax, view.bounds, view.crs, bold=contents.kind == "grid")
    symbology = Symbology.of(contents, column, view)
    legend = draw_values(ax, contents, column, symbology, view)
    if contents.place is not None and symbology.scale:
        bar = ax.inset_axes((1 + 0.14 / width, 0, 0.15 / width, 1))
        symbology.scale.draw_bar(bar, column.axis_label)
    events = contents.epicentres
    rings = [] if events is None else draw_epicentres(ax, events, view)

    _write(ax, subtitle, (0, 1), 7, fontsize=_SUBTITLE_SIZE, color=MUTED)
    rise = 10 + 10.5 * len(subtitle)
    _write(ax, title, (0, 1), rise, fontsize=_TITLE_SIZE, fontweight="bold", color=INK)
    drop = 20
    for handles in (rings, legend):
        if handles:
            drop += _draw_legend(ax, [*handles], drop, room)
    _write(ax, [_footer(contents, column, view)], (0, 0), -drop - 11, fontsize=6.5, color=MUTED)
    if own_page:
        _fit_page(ax, page_width, (width, height), (drop + 23) / 72, top)
    if contents.provenance.get("simulated"):
        _mark_simulated(ax)
    return ax


def _fit_page(ax: Axes, width: float, size: tuple[float, float], below: float, top: float) -> None:
    """Size the page round a map of `size`, with room below it and on top. All are in inches."""
    assert isinstance(ax.figure, Figure)
    height = below + size[1] + top
    ax.figure.set_size_inches(width, height)
    ax.set_position((_LEFT / width, below / height, size[0] / width, size[1] / height))


def _footer(contents: Contents, column: Column, view: View) -> str:
    system = [view.crs] if view.crs and len(view.crs) <= 16 else []
    maker = f"hazmap {contents.provenance.get('version', '')}".strip()
    return " · ".join([column.name, *system, maker, CREDIT])


def _map_size(view: View) -> tuple[float, float]:
    width = min(_WIDE_MAP if view.proportion < 0.6 else _MAP_SIDE, 6.6 / view.proportion)
    return width, width * view.proportion


def _wrapped(text: str, inches: float, size: float) -> list[str]:
    """Lines of about equal length that fit a width."""
    most = max(int(inches * 72 / (0.56 * size)), 20)
    lines = textwrap.wrap(text, most)
    even = textwrap.wrap(text, min(len(text) // max(len(lines), 1) + 8, most))
    return even if len(even) == len(lines) else lines


def _write(ax: Axes, lines: list[str], corner: tuple[int, int], rise: float, **look: Any) -> None:
    """Text at a corner of the map, `rise` points above it."""
    text = "\n".join(map(plain, lines))
    ax.annotate(
        text, corner, (0, rise), xycoords="axes fraction", textcoords="offset points",
        va="bottom", **look,
    )  # fmt: skip


def _draw_legend(ax: Axes, handles: list[Artist], drop: float, inches: float) -> int:
    """A legend `drop` points under the map, in one row if it fits. Returns its height."""
    labels = [str(handle.get_label()) for handle in handles]
    heading = labels[0].endswith(":")
    needed = sum(4.4 * len(label) + 26 for label in labels) / 72
    columns = len(handles) if heading or needed <= inches else 2 if inches > 5 else 1
    shift = ScaledTranslation(-0.27 * heading, -drop / 72, ax.figure.dpi_scale_trans)
    legend = Legend(
        ax, handles, labels, loc="upper left", bbox_to_anchor=(0, 0), ncols=columns,
        bbox_transform=ax.transAxes + shift, borderpad=0, borderaxespad=0.3, handlelength=1.7,
        handleheight=1.1, handletextpad=0.5, columnspacing=1.2, labelspacing=0.3,
    )  # fmt: skip
    ax.add_artist(legend).set_clip_on(False)
    return 3 + 12 * -(-len(handles) // columns)


def _mark_simulated(ax: Axes) -> None:
    frame = {"boxstyle": "round,pad=0.4", "fc": "white", "ec": ACCENT, "lw": 1}
    ax.annotate(
        "SIMULATED DATA", (1, 1), (-10, -10), xycoords="axes fraction", textcoords="offset points",
        ha="right", va="top", color=ACCENT, fontweight="bold", bbox=frame, zorder=7,
    )  # fmt: skip
