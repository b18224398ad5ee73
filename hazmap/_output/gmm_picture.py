"""Ground-motion models against distance: one panel for each measure, soil and magnitude."""

import itertools
import math
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter

from hazmap._messages import HazmapError
from hazmap._output.gmm_table import GmmCases
from hazmap._output.style import MUTED, SERIES, new_figure, plain, save_figure, styled
from hazmap._output.text import shortened
from hazmap._version import __version__
from hazmap.gmm import Imt

_MOST_PANELS, _MOST_COLUMNS = 24, 4
# With more models than this, their bands would hide each other.
_MOST_BANDS = 2
_DASHES = ("-", "--", ":", "-.")
# In inches.
_PANEL_WIDTH, _PANEL_HEIGHT, _LEAST_WIDTH, _LEGEND_WIDTH = 3.3, 2.9, 6.6, 2.5
_MARGIN, _HEAD, _FOOT, _LEGEND_ROW = 0.15, 0.75, 0.3, 0.2


def write_picture(comparison: GmmCases, path: Path) -> None:
    """The page, in the format that the extension names."""
    with styled():
        save_figure(draw_page(comparison), path)


def draw_page(comparison: GmmCases) -> Figure:
    cases = list(itertools.product(comparison.imts, comparison.vs30s, comparison.magnitudes))
    if len(cases) > _MOST_PANELS:
        raise HazmapError(
            f"The picture would have {len(cases)} panels, and holds {_MOST_PANELS}. Give fewer "
            "values of --mag, --vs30 or --imt, or write a .csv file."
        )
    columns = len(comparison.magnitudes)
    if not 1 < columns <= _MOST_COLUMNS:
        columns = math.ceil(len(cases) / math.ceil(len(cases) / _MOST_COLUMNS))
    rows = math.ceil(len(cases) / columns)
    width = max(columns * _PANEL_WIDTH, _LEAST_WIDTH)
    legend_columns = int(width / _LEGEND_WIDTH)
    head = _HEAD + _LEGEND_ROW * math.ceil(len(comparison.models) / legend_columns)
    height = head + rows * _PANEL_HEIGHT * (1.4 if columns == 1 else 1) + _FOOT
    figure = new_figure(width, height)
    figure.set_layout_engine(
        "constrained", rect=(0, _FOOT / height, 1, 1 - (head + _FOOT) / height)
    )
    first: dict[Imt, Axes] = {}
    for number, (imt, vs30, magnitude) in enumerate(cases):
        ax = figure.add_subplot(rows, columns, number + 1, sharey=first.get(imt))
        first.setdefault(imt, ax)
        lines = _draw_panel(ax, comparison, imt, vs30, magnitude)
        if number + columns >= len(cases):
            ax.set_xlabel("Distance (km)")

    inches = figure.dpi_scale_trans
    title = "Ground motion against distance"
    figure.text(_MARGIN, height - 0.35, title, fontsize=14, fontweight="bold", transform=inches)
    rupture = (
        "A vertical strike-slip rupture that reaches the surface, with its hypocentre at "
        f"{comparison.depth:g} km"
    )
    figure.text(_MARGIN, height - 0.58, rupture, color=MUTED, transform=inches)
    figure.legend(
        lines, [plain(shortened(model.name, 32)) for model in comparison.models],
        loc="upper left", bbox_to_anchor=(_MARGIN, height - 0.7), bbox_transform=inches,
        ncols=legend_columns, borderaxespad=0, borderpad=0,
    )  # fmt: skip
    bands = " Bands: ±1 sigma." if len(comparison.models) <= _MOST_BANDS else ""
    key = f"Lines: medians, pale outside the stated range. Dots: the distances given.{bands}"
    figure.text(
        _MARGIN, 0.1, f"{key} · hazmap {__version__}", fontsize=7, color=MUTED, transform=inches
    )
    return figure


def _draw_panel(
    ax: Axes, comparison: GmmCases, imt: Imt, vs30: float, magnitude: float
) -> list[Line2D]:
    """Draw every model, and return their lines."""
    given = np.array(comparison.distances)
    farthest = max(given.max(), 200)
    distance = np.union1d(np.geomspace(1, farthest, 200), given)
    lines = []
    for number, model in enumerate(comparison.models):
        colour = SERIES[number % len(SERIES)]
        dashes = _DASHES[number // len(SERIES) % len(_DASHES)]
        ln_median, sigma = comparison.motion(model, imt, magnitude, distance, vs30)
        median = np.exp(ln_median)
        stated = (
            (model.magnitudes[0] <= magnitude <= model.magnitudes[1])
            & (model.vs30s[0] <= vs30 <= model.vs30s[1])
            & (distance <= model.distances[1])
        )
        beyond = np.append(~stated[1:], ~stated[-1])
        ax.plot(distance, np.where(beyond, median, np.nan), color=colour, ls=dashes, alpha=0.35)
        lines += ax.plot(distance, np.where(stated, median, np.nan), color=colour, ls=dashes)
        at_given = median[np.searchsorted(distance, given)]
        ax.plot(given, at_given, "o", color=colour, markersize=3, clip_on=False)
        if len(comparison.models) <= _MOST_BANDS:
            low, high = median / np.exp(sigma), median * np.exp(sigma)
            ax.fill_between(distance, low, high, color=colour, alpha=0.12, linewidth=0)
    if distance[0] < 1:
        ax.set_xscale("symlog", linthresh=1, linscale=0.3)
    else:
        ax.set_xscale("log")
    ax.set(yscale="log", xlim=(0 if distance[0] < 1 else 1, farthest))
    ax.set_title(f"M {magnitude:g}, Vs30 {vs30:g} m/s")
    ax.set_ylabel(f"SA at {imt.period:g} s (g)" if imt.period else "PGA (g)")
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    ax.grid()
    return lines
