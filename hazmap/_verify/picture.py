"""A backtest on one page: reliability, losses and the map of exceedances."""

import textwrap
from collections.abc import Callable
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hazmap._messages import counted
from hazmap._output.basemap import CREDIT
from hazmap._output.layers import view_of
from hazmap._output.style import ACCENT, MUTED, new_figure, plain, save_figure, styled
from hazmap._verify.exceedances import draw_exceedances, scale_of
from hazmap._verify.findings import Findings, nominal, percent
from hazmap._verify.plots import draw_losses, draw_reliability

# The page, in inches.
_MARGIN, _PLOT_LEFT, _PLOT_SIDE, _LOSS_HEIGHT = 0.25, 0.85, 2.6, 1.65
_MAP_LEFT, _MAP_HEIGHT, _WIDEST_MAP, _NARROWEST_ROOM, _RIGHT = 4.3, 5.1, 9.6, 4.6, 1.0
_BOTTOM, _HEADING, _LINE = 1.4, 0.95, 0.15
_LETTERS_AN_INCH = 15.5


def write_picture(findings: Findings, path: Path) -> None:
    with styled():
        save_figure(_draw(findings, new_figure), path)


def pyplot_picture(findings: Findings) -> Figure:
    from matplotlib import pyplot as plt

    # Choosing a backend changes settings that must outlast the block below.
    plt.get_backend()
    with styled():
        return _draw(findings, lambda width, height: plt.figure(figsize=(width, height)))


def _draw(findings: Findings, make_figure: Callable[[float, float], Figure]) -> Figure:
    contents, headline = findings.contents, findings.headline
    view = view_of(contents)
    map_width = min(_MAP_HEIGHT / view.proportion, _WIDEST_MAP)
    map_height = map_width * view.proportion
    width = _MAP_LEFT + max(map_width, _NARROWEST_ROOM) + _RIGHT
    letters = int((width - 2 * _MARGIN) * _LETTERS_AN_INCH)
    subtitle = textwrap.wrap(contents.provenance["subtitle"], letters)
    top = _BOTTOM + _MAP_HEIGHT
    height = top + _HEADING + _LINE * (len(subtitle) - 1)
    figure = make_figure(width, height)

    def panel(left: float, upper: float, wide: float, tall: float) -> Axes:
        return figure.add_axes((left / width, (upper - tall) / height, wide / width, tall / height))

    def write(lines: list[str], upper: float, **look: Any) -> None:
        text = "\n".join(map(plain, lines))
        figure.text(_MARGIN / width, upper / height, text, va="top", linespacing=1.35, **look)

    draw_reliability(panel(_PLOT_LEFT, top, _PLOT_SIDE, _PLOT_SIDE), findings.curve, headline)
    losses = panel(_PLOT_LEFT, _BOTTOM + _LOSS_HEIGHT, _PLOT_SIDE, _LOSS_HEIGHT)
    draw_losses(losses, findings.curve, findings.compares_losses)

    ax = panel(_MAP_LEFT, top, map_width, map_height)
    if handles := draw_exceedances(ax, findings, view):
        ax.legend(
            handles=handles, loc="upper left", bbox_to_anchor=(0, -0.3 / map_height), borderpad=0,
            borderaxespad=0, handletextpad=0.4, labelspacing=0.3, ncols=2, columnspacing=1.2,
        )  # fmt: skip
    ax.set_title("Exceedances")
    bar = panel(_MAP_LEFT + map_width + 0.14, top, 0.15, max(map_height, _PLOT_SIDE))
    scale, label = scale_of(findings)
    scale.draw_bar(bar, label)

    title = (
        f"The {findings.subject} {headline.level:g}-quantile was exceeded at "
        f"{percent(headline.exceeded)} of {counted(headline.sites, contents.noun)}; "
        f"{nominal(headline.level)} is expected"
    )
    write([title], height - 0.2, fontsize=12, fontweight="bold")
    write(subtitle, height - 0.45, fontsize=8, color=MUTED)
    credit = f"hazmap {contents.provenance['version']} · {CREDIT}"
    write([*findings.caveats, credit], 0.58, fontsize=7, color=MUTED)
    if contents.provenance.get("simulated"):
        ax.set_title("SIMULATED DATA", loc="right", color=ACCENT)
    return figure
