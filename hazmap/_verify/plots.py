"""The reliability plot and the losses, level by level."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MultipleLocator

from hazmap._output.style import INK, MUTED, SERIES
from hazmap._verify.scores import Score

COLOURS = {"apparent": SERIES[0], "true": SERIES[2], "hazard": SERIES[0], "pga": SERIES[1]}
# The methods of M_max, in colours that stay apart for the colour-blind.
COLOURS |= {
    "predictive": SERIES[0], "bayes": "#d55e00", "bias-corrected": "#009e73", "unbiased": "#cc79a7",
    "ks": "#e69f00", "ksb": "#56b4e9", "npg": "#000000", "joint": "#7f5539",
}  # fmt: skip
_TOO_LOW = "#b2182b"


def reliability_frame(ax: Axes) -> None:
    """The diagonal of a right forecast, and what lies on either side of it."""
    ax.fill([0, 0, 1], [0, 1, 1], color=_TOO_LOW, alpha=0.05, linewidth=0)
    ax.plot([0, 1], [0, 1], color=MUTED, linewidth=0.8, linestyle=(0, (4, 3)))
    ax.text(0.04, 0.96, "forecast too low", color=_TOO_LOW, fontsize=8, va="top")
    ax.text(0.96, 0.04, "forecast too high", color=MUTED, fontsize=8, ha="right")
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MultipleLocator(0.25))
        axis.set_major_formatter(FuncFormatter(lambda share, _: f"{100 * share:g} %"))
    ax.set(xlim=(0, 1), ylim=(0, 1), xlabel="Expected share (1 − level)")
    ax.set_ylabel("Share of sites exceeded")
    _lighten(ax)


def draw_reliability(ax: Axes, curve: Sequence[Score], headline: Score) -> None:
    """A ring marks the headline, which is the level that the map shows."""
    reliability_frame(ax)
    for kind, scores in _by_kind(curve).items():
        x, y = [1 - s.level for s in scores], [s.exceeded for s in scores]
        ax.plot(x, y, "o-", color=COLOURS[kind], markersize=3.5, clip_on=False, zorder=3)
    at = 1 - headline.level, headline.exceeded
    ax.plot(*at, "o", markersize=8.5, mfc="none", mec=INK, mew=0.9, clip_on=False, zorder=4)
    ax.set_title("Reliability")


def draw_losses(ax: Axes, curve: Sequence[Score], compares_losses: bool = False) -> None:
    """Its legend also serves the reliability plot."""
    for kind, scores in _by_kind(curve).items():
        levels, losses = [s.level for s in scores], [s.pinball for s in scores]
        drawn = ([], []) if kind == "pga" and not compares_losses else (levels, losses)
        ax.plot(*drawn, "o-", color=COLOURS[kind], markersize=3.5, label=kind, zorder=3)
    baseline = [s.pinball_baseline for s in next(iter(_by_kind(curve).values()))]
    ax.plot(levels, baseline, color=MUTED, linewidth=1.1, label="past maximum")
    ax.set(xlim=(0, 1), ylim=(0, 1.08 * ax.get_ylim()[1]), xlabel="Level")
    ax.set_ylabel(f"Mean pinball loss ({'magnitude' if curve[0].method else 'lg'})")
    ax.set_title("Loss: lower is better")
    ncols = max(3, len(_by_kind(curve)) // 2 + 1)
    ax.legend(
        loc="upper left", bbox_to_anchor=(0, -0.27), ncols=ncols, borderpad=0, borderaxespad=0,
        handlelength=1.3, handletextpad=0.4, columnspacing=0.9,
    )  # fmt: skip
    _lighten(ax)


def _by_kind(curve: Sequence[Score]) -> dict[str, list[Score]]:
    if rivals := [score.rival for score in curve if score.rival]:
        return {"hazard": list(curve), "pga": rivals}
    names = [score.method or score.kind for score in curve]
    return {name: [s for s in curve if name == (s.method or s.kind)] for name in names}


def _lighten(ax: Axes) -> None:
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(True)
    ax.set_axisbelow(True)
    ax.tick_params(length=2.5)
