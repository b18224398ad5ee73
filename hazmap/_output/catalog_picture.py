"""One page about a catalog: its map, its frequency-magnitude plot and its history."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from hazmap._catalog.catalog import Catalog
from hazmap._catalog.dates import calendar_year
from hazmap._messages import counted
from hazmap._output.basemap import CREDIT, bounds_around, draw_basemap
from hazmap._output.catalog_plots import distinct, draw_frequencies, draw_history
from hazmap._output.style import (
    MUTED,
    hazard_colours,
    new_figure,
    plain,
    save_figure,
    styled,
)
from hazmap._output.text import shortened
from hazmap._output.view import Floats, View
from hazmap._seismicity.survey import Survey
from hazmap._version import __version__

# In inches. The map and the frequency-magnitude plot share the upper row.
_WIDTH, _LEFT, _RIGHT, _TOP, _BOTTOM = 11.0, 0.75, 0.35, 1.25, 0.75
_HISTORY, _UNDER_MAP, _BESIDE_MAP = 2.3, 1.15, 0.95
_MAP_WIDTH, _MAP_HEIGHT, _LEAST_ROW = 5.9, 4.7, 2.9
_MOST_CLASSES = 7


def write_picture(survey: Survey, path: Path) -> None:
    """The page, in the format that the extension names."""
    with styled():
        save_figure(draw_page(survey), path)


def draw_page(survey: Survey) -> Figure:
    catalog = survey.catalog
    view = View.of(bounds_around(catalog.longitude, catalog.latitude, margin=0.2))
    map_width = min(_MAP_WIDTH, _MAP_HEIGHT / view.proportion)
    row = max(map_width * view.proportion, _LEAST_ROW)
    row_bottom = _BOTTOM + _HISTORY + _UNDER_MAP
    height = row_bottom + row + _TOP
    figure = new_figure(_WIDTH, height)

    def panel(title: str, left: float, bottom: float, wide: float, high: float) -> Axes:
        ax = figure.add_axes((left / _WIDTH, bottom / height, wide / _WIDTH, high / height))
        ax.set_title(title)
        ax.set_anchor("NW")
        return ax

    _draw_map(panel("Epicentres", _LEFT, row_bottom, map_width, row), catalog, view)
    left = _LEFT + map_width + _BESIDE_MAP
    frame = (left, row_bottom, _WIDTH - _RIGHT - left, row)
    draw_frequencies(panel("Frequency and magnitude", *frame), survey)
    frame = (_LEFT, _BOTTOM, _WIDTH - _LEFT - _RIGHT, _HISTORY)
    draw_history(panel("Magnitude and time", *frame), survey)

    names = shortened(" + ".join(source.name for source in catalog.sources) or "Catalog", 70)
    inches: dict[str, Any] = {"transform": figure.dpi_scale_trans}
    figure.text(_LEFT, height - 0.45, plain(names), fontsize=14, fontweight="bold", **inches)
    figure.text(_LEFT, height - 0.7, _subtitle(survey), color=MUTED, **inches)
    credit = f"hazmap {__version__} · {CREDIT}"
    figure.text(_LEFT, 0.15, credit, fontsize=6.5, color=MUTED, **inches)
    return figure


def _subtitle(survey: Survey) -> str:
    catalog = survey.catalog
    years = dict.fromkeys(calendar_year(catalog.time[[0, -1]]).tolist())
    facts = [
        counted(len(catalog), "event"),
        " to ".join(str(year).replace("-", "−") for year in years),
        f"M {catalog.magnitude.min():.3g} to {catalog.magnitude.max():.3g}",
    ]
    if survey.options.decluster != "none":
        facts.append(f"{counted(int(survey.mainshock.sum()), 'mainshock')} by Gardner-Knopoff")
    return " · ".join(facts)


def _draw_map(ax: Axes, catalog: Catalog, view: View) -> None:
    draw_basemap(ax, view.bounds)
    edges = _class_edges(catalog.magnitude)
    shades = hazard_colours()(np.linspace(0.2, 1, len(edges)))
    smallest = np.clip(8 / len(catalog) ** 0.19, 1.2, 5)
    diameters = smallest + 9.5 * np.linspace(0, 1, max(len(edges), 4)) ** 1.8
    group = np.maximum(np.searchsorted(edges, catalog.magnitude + 1e-6, "right") - 1, 0)
    x, y = view.project(catalog.longitude, catalog.latitude)
    handles = []
    for number, (edge, shade) in enumerate(zip(edges, shades, strict=True)):
        inside = group == number
        large = np.count_nonzero(inside) < 1500 and diameters[number] > 2.5
        dots = Line2D(
            *distinct(x[inside], y[inside]), linestyle="", marker="o", markersize=diameters[number],
            markerfacecolor=shade, markeredgecolor="white", markeredgewidth=0.4 * large, alpha=0.9,
            zorder=4 if large else 2, rasterized=not large,
        )  # fmt: skip
        ax.add_artist(dots)
        under = number == 0 and catalog.magnitude.min() < edge - 1e-6
        dots.set_label(f"M < {edges[1]:g}" if under else f"M {edge:g}+")
        handles.append(dots)
    ax.legend(
        handles=handles, loc="upper left", bbox_to_anchor=(0, 0), ncols=len(handles),
        borderaxespad=0, borderpad=0, handletextpad=0.1, columnspacing=0.7, title=" \n",
        title_fontsize=7,
    )  # fmt: skip


def _class_edges(magnitude: Floats) -> Floats:
    """The lower edges of whole or half units, up to the largest event."""
    low, high = magnitude.min() + 1e-6, magnitude.max() + 1e-6
    width = 0.5 if high - low < 2.9 else 1.0
    return width * np.arange(np.floor(low / width), np.floor(high / width) + 1)[-_MOST_CLASSES:]
