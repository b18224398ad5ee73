"""The charts and the map on a site's page of the hazard integral."""

import math
from itertools import cycle
from typing import Any

import numpy as np

from hazmap._catalog.catalog import Catalog
from hazmap._columns import Column
from hazmap._hazard import columns as named
from hazmap._hazard.disaggregation import (
    DISTANCE_EDGES,
    DISTANCES,
    EPSILON_STEP,
    MAGNITUDE_STEP,
)
from hazmap._report import words
from hazmap._report.chart import HEIGHT, Axis, Chart, Floats, Key, Label, SvgPath
from hazmap._report.hazard_page import PARTS, HazardPage, Table
from hazmap._report.locator import Locator, radius_of

_STYLES = ("apparent", "true", "scattered", "fourth", "second solid", "third solid")
# The least share of a bin in each shade.
_SHADES = (0.001, 0.0025, 0.005, 0.01, 0.02, 0.04, 0.08)
_NEAREST_KM = 2.5
_MOST_DISAGGREGATIONS = 4
_QUIET_MAP_DEGREES = 2.5


def hazard_figures(page: HazardPage, events: Catalog | None) -> dict[str, Any]:
    """`events` are all those that count. A figure with nothing to show is left out."""
    figures: dict[str, Any] = {"map": _map(page, events)}
    if page.has_values and page.rows("curves", page.imts[0])["rate"].any():
        figures["curves"] = _curves(page)
    if len(page.spectrum) > 2 and (page.tables["spectra"]["value"] > 0).any():
        figures["spectra"] = _spectra(page)
    if shown := dict(list(page.bins.items())[:_MOST_DISAGGREGATIONS]):
        axes = _axes_of(list(shown.values()))
        figures["bins"] = [(c, _bins(page, c, rows, axes)) for c, rows in shown.items()]
        if math.isfinite(page.controlling(next(iter(shown))).epsilon):
            figures["epsilon"] = _epsilon(shown)
    if page.swings and page.headline > 0:
        figures["swings"] = _swings(page)
    return figures


def _map(page: HazardPage, events: Catalog | None) -> Locator:
    centre, description = (page.longitude, page.latitude), "Map of the site and its surroundings"
    if page.past:
        past = page.past.events
        locator = Locator.around(description, centre, past.longitude, past.latitude)
    else:
        south = page.latitude - math.copysign(_QUIET_MAP_DEGREES, page.latitude)
        locator = Locator.around(description, centre, [page.longitude], [south])
    if events is not None:
        locator.epicentres(events, "other", "Mainshocks that count")
    if page.past:
        locator.epicentres(past, "kept", "Those that shook the site most")
        locator.number(past.longitude, past.latitude, radius_of(past.magnitude))
    locator.site()
    return locator


def _curves(page: HazardPage) -> Chart:
    curves = {imt: page.rows("curves", imt) for imt in page.imts[: len(_STYLES)]}
    first, columns = curves[page.imts[0]], page.motions(page.imts[0])
    rates, highest = [named.rate_of(c) for c in columns], max(c["rate"][0] for c in curves.values())
    floor = min(min(rates) / 25, highest / 30)
    top = max(min(1.5 * highest, 100 * max(rates)), 2 * max(rates))
    levels = first["level"]
    # From the last level above the chart to the first under it.
    start = min(max(int(np.count_nonzero(c["rate"] > top)) - 1, 0) for c in curves.values())
    stop = max(int(np.count_nonzero(c["rate"] >= floor)) for c in curves.values())
    x = Axis.around("Acceleration (g)", levels[start : max(stop, start + 1) + 1], log=True)
    chart = Chart("Hazard curves", x, Axis("Times exceeded in a year", floor, top, log=True))
    for rate in rates[:4]:
        chart.level(rate, words.years(round(1 / rate)))
    if len(page.fractiles) > 1:
        ends = page.fractiles[0], page.fractiles[-1]
        low, high = (first[f"rate_{named.fractile_suffix(end)}"] for end in ends)
        key = f"{named.quantity(page.imts[0])}, fractiles {ends[0]:g} to {ends[1]:g}"
        chart.band(levels, low, high, _STYLES[0], key)
    for (imt, rows), style in zip(curves.items(), _STYLES, strict=False):
        chart.line(levels, rows["rate"], style, named.quantity(imt))
    chart.keys.sort(key=lambda key: key.style.startswith("band"))
    values = np.array([page.columns[column.name] for column in columns])
    chart.dots(np.where(values > 0, values, np.nan), rates, "headline", size=3.2)
    return chart


def _spectra(page: HazardPage) -> Chart:
    periods = [imt.period for imt in page.spectrum]
    highest = float(page.tables["spectra"]["value"].max())
    chart = Chart(
        "Uniform hazard spectra",
        Axis("Period (s); 0 is PGA", -0.015 * periods[-1], 1.015 * periods[-1]),
        Axis("Spectral acceleration (g)", 0, 1.08 * highest),
    )
    by_period = zip(*(page.motions(imt) for imt in page.spectrum), strict=True)
    for columns, style in zip(by_period, cycle(_STYLES)):
        values = [page.columns[column.name] for column in columns]
        chart.line(periods, values, style, words.how_often(columns[0]))
        chart.dots(periods, values, f"point {style}", size=2)
    return chart


def _cells(rows: Table) -> tuple[Floats, Any, Any]:
    """The magnitude, the index of the distance and the share of each cell worth a shade."""
    ring = np.searchsorted(DISTANCES, rows["distance"])
    cells, index = np.unique(np.rint(10 * rows["magnitude"]) * 100 + ring, return_inverse=True)
    shares = np.bincount(index, rows["share"])
    kept = shares >= _SHADES[0]
    return cells[kept] // 100 / 10, (cells[kept] % 100).astype(np.intp), shares[kept]


def _axes_of(tables: list[Table]) -> tuple[Axis, Axis]:
    """The same for all return periods, so that they can be compared."""
    magnitude, ring, _ = map(np.concatenate, zip(*map(_cells, tables), strict=True))
    near, far = DISTANCE_EDGES[[max(ring.min() - 1, 0), min(ring.max() + 2, len(DISTANCES))]]
    return (
        Axis("Distance to the rupture (km)", max(near, _NEAREST_KM), far, log=True),
        Axis("Magnitude", magnitude.min() - 0.3, magnitude.max() + 0.3),
    )


def _bins(page: HazardPage, column: Column, rows: Table, axes: tuple[Axis, Axis]) -> Chart:
    chart = Chart("Shares of the hazard by magnitude and distance", *axes)
    magnitude, ring, shares = _cells(rows)
    near, far = (chart.across(np.maximum(DISTANCE_EDGES[i], _NEAREST_KM)) for i in (ring, ring + 1))
    top, bottom = (chart.down(magnitude + half * MAGNITUDE_STEP) for half in (0.5, -0.5))
    boxes = np.column_stack([near, top, far, bottom])
    shade = np.searchsorted(_SHADES, shares, "right") - 1
    for index in np.unique(shade).tolist():
        path = "".join(
            f"M{a:.1f},{b:.1f}H{c:.1f}V{d:.1f}H{a:.1f}z" for a, b, c, d in boxes[shade == index]
        )
        chart.marks.append(SvgPath(f"cell shade{index}", path))
        chart.keys.append(Key(f"cell shade{index}", f"{100 * _SHADES[index]:g} %"))
    mean = page.controlling(column)
    chart.dots(max(mean.distance, _NEAREST_KM), mean.magnitude, "headline", "Mean", 4)
    return chart


def _epsilon(bins: dict[Column, Table]) -> Chart:
    steps = [np.floor(rows["epsilon"] / EPSILON_STEP).astype(np.intp) for rows in bins.values()]
    least, most = min(s.min() for s in steps), max(s.max() for s in steps)
    shares = 100 * np.array(
        [
            np.bincount(step - least, rows["share"], most - least + 1)
            for step, rows in zip(steps, bins.values(), strict=True)
        ]
    )
    edges = EPSILON_STEP * np.arange(least, most + 2)
    seen = np.flatnonzero(shares.max(axis=0) > 0.3)
    chart = Chart(
        "Shares of the hazard by epsilon",
        Axis(
            "ε, standard deviations above the median",
            edges[seen[0]] - 0.2,
            edges[seen[-1] + 1] + 0.2,
        ),
        Axis("Share (%)", 0, 1.1 * shares.max()),
    )
    for column, own, style in zip(bins, shares, _STYLES, strict=False):
        chart.line(
            np.repeat(edges, 2), np.pad(np.repeat(own, 2), 1), style, words.how_often(column)
        )
    return chart


def _swings(page: HazardPage) -> Chart:
    swings, mean = page.swings, page.headline
    ends = np.array([(swing.low, swing.high) for swing in swings])
    margin = max(0.15 * np.ptp(ends), 0.02 * mean)
    low, high = max(min(ends.min(), mean) - margin, 0), max(ends.max(), mean) + margin
    chart = Chart(
        "How far each uncertain part moves the headline value",
        Axis(f"{page.first.quantity} (g)", low, high),
        Axis("", 0, 1, numbered_from=math.inf),
    )
    room = HEIGHT / len(PARTS)
    for row, (swing, (left, right)) in enumerate(zip(swings, chart.across(ends), strict=True)):
        top, style = (
            room * (row + (len(PARTS) - len(swings)) / 2),
            "swing" if row else "swing widest",
        )
        chart.marks.append(
            SvgPath(style, f"M{left - 0.5:.1f},{top + 23}H{right + 0.5:.1f}v17H{left - 0.5:.1f}z")
        )
        text = f"{swing.part}: {words.figure(swing.low)} to {words.figure(swing.high)} g"
        chart.labels.append(Label(6, top + 17, text))
        chart.marks.append(SvgPath("line true solid", f"M{chart.across(mean):.1f},{top + 20}v23"))
    chart.keys.append(Key("line true solid", f"Mean, {words.figure(mean)} g"))
    return chart
