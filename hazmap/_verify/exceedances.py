"""The map of where the later events exceeded the forecast."""

from dataclasses import replace

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.lines import Line2D

from hazmap._catalog.dates import calendar_year
from hazmap._output.basemap import draw_basemap
from hazmap._output.labels import label_points
from hazmap._output.layers import draw_values
from hazmap._output.scale import Scale
from hazmap._output.style import INK
from hazmap._output.symbology import Symbology
from hazmap._output.view import View
from hazmap._verify.findings import Findings

_RATIOS = {0.1: "1/10", 0.2: "1/5", 0.5: "1/2", 1.0: "1", 2.0: "2", 5.0: "5", 10.0: "10"}
# Pale blues up to the forecast, then a jump to warm colours, which outlines an exceedance.
_COLOURS = ("#9dbfdb", "#bcd4e7", "#d9e7f1", "#f3f6f8", "#f9b384", "#e5683f", "#b2182b", "#67001f")
_MOST_MARKED, _MOST_NAMED = 25, 5

_EXCESSES = {-1.0: "−1", -0.5: "−0.5", -0.2: "−0.2", 0.0: "0", 0.2: "+0.2", 0.5: "+0.5", 1.0: "+1"}

_RATIO_SCALE = Scale(
    # No ratio lies outside the outer edges, which make every class as tall as the others.
    BoundaryNorm([0, *_RATIOS, 1e30], len(_COLOURS)),
    ListedColormap(_COLOURS),
    _RATIOS,
)
_EXCESS_SCALE = Scale(
    BoundaryNorm([-20, *_EXCESSES, 20], len(_COLOURS)), ListedColormap(_COLOURS), _EXCESSES
)


def scale_of(findings: Findings) -> tuple[Scale, str]:
    """The colours of the map, and the label of their bar."""
    later = f"Later {findings.outcome.later.quantity}"
    if findings.is_ground_motion:
        return _RATIO_SCALE, f"{later} ÷ forecast (above 1: exceeded)"
    return _EXCESS_SCALE, f"{later} − forecast (above 0: exceeded)"


def draw_exceedances(ax: Axes, findings: Findings, view: View) -> list[Artist]:
    """Draw the headline's ratio and the events behind it, and return the legend's handles."""
    contents = findings.contents
    draw_basemap(ax, view.bounds, view.crs)
    ratio = contents.columns[0]
    symbology = Symbology.of(contents, ratio, view)
    valued = np.isfinite(symbology.values)
    symbology.colours[valued] = scale_of(findings)[0].paint(symbology.values[valued])
    if not findings.is_ground_motion and symbology.missing:
        symbology = replace(symbology, missing="Too few earlier events, or no later one")
    legend = draw_values(ax, contents, ratio, symbology, view)
    return [*_draw_causes(ax, findings, view), *legend]


def _draw_causes(ax: Axes, findings: Findings, view: View) -> list[Artist]:
    counts = findings.headline.by_event
    events = findings.later.catalog[np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]]
    events = events[view.holds(*view.project(events.longitude, events.latitude))][:_MOST_MARKED]
    if not len(events):
        return []
    x, y = view.project(events.longitude, events.latitude)
    ax.scatter(x, y, 16, "white", edgecolors=INK, linewidths=0.7, zorder=5.5)
    if findings.contents.kind == "grid":
        named = slice(_MOST_NAMED)
        years = calendar_year(events.time[named])
        labels = [f"M {m:.1f}, {year}" for m, year in zip(events.magnitude, years, strict=False)]
        label_points(ax, x[named], y[named], labels)
    label = "Earthquakes that exceeded it most widely"
    return [Line2D([], [], ls="", marker="o", ms=4, mfc="white", mec=INK, mew=0.7, label=label)]
