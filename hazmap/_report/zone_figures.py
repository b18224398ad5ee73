"""The charts and the map on a zone's page."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from hazmap._catalog.catalog import Catalog
from hazmap._catalog.completeness import Completeness
from hazmap._report import words
from hazmap._report.chart import Axis, Chart, Floats, Key, Label, SvgPath
from hazmap._report.locator import Locator, middle_of, radius_of
from hazmap._report.page_forecast import LISTED
from hazmap._report.zone_page import ZonePage

_MOST_DOTS = 1500


def zone_figures(
    page: ZonePage, counted: Catalog, completeness: Completeness
) -> dict[str, Chart | Locator]:
    """`counted` are the mainshocks that count, in any zone or none."""
    figures: dict[str, Chart | Locator] = {"map": _map(page, counted)}
    if len(page.mainshocks):
        figures["history"] = _history(page, completeness)
    if page.has_values:
        figures |= {"methods": _methods(page), "frequency": _frequency(page)}
    return figures


def _map(page: ZonePage, counted: Catalog) -> Locator:
    where = shapely.get_coordinates(shapely.segmentize(page.shape, 1)).T
    locator = Locator.around("Map of the zone and its mainshocks", middle_of(*where), *where)
    locator.marks.append(SvgPath("zone", locator.outline(page.shape)))
    locator.keys.append(Key("zone", "The zone"))
    locator.epicentres(counted, "other", "Mainshocks that count")
    locator.epicentres(page.mainshocks[page.weights > 0], "kept", "Those in the zone")
    listed, weights = page.by_size[0][:LISTED], page.by_size[1][:LISTED]
    locator.epicentres(listed[weights == 0], "old", "Listed, but not counted")
    locator.number(listed.longitude, listed.latitude, radius_of(listed.magnitude))
    return locator


def _methods(page: ZonePage) -> Chart:
    observed, answers = page.columns["m_observed"], page.answers
    spreads = [0.0 if answer.capped else answer.mmax.sd for answer in answers]
    ends = [(a.mmax.value - sd, a.mmax.value + sd) for a, sd in zip(answers, spreads, strict=True)]
    x = Axis.around("Largest possible magnitude", observed, ends, [a.mmax.value for a in answers])
    # The names stand in a column at the left.
    x = replace(x, low=x.low - 0.45 * (x.high - x.low), numbered_from=x.low)
    rows = Axis("", len(answers) - 0.4, -1.2, numbered_from=math.inf)
    chart = Chart("Each method's estimate and its standard deviation", x, rows)
    chart.upright(observed, f"largest observed, M {words.fixed(observed)}")
    for row, (answer, spread) in enumerate(zip(answers, ends, strict=True)):
        chart.labels.append(Label(5, round(float(chart.down(row)) + 3.5, 1), answer.method))
        chart.line(spread, (row, row), "apparent")
    for capped, style, key in (
        (False, "estimate", "Estimate ± 1 sd"),
        (True, "capped", "At the cap"),
    ):
        values = [a.mmax.value if a.capped == capped else math.nan for a in answers]
        chart.dots(values, np.arange(len(answers)), style, key, 4)
    return chart


def _frequency(page: ZonePage) -> Chart:
    (seen, seen_rates), (law, rates) = page.observed, page.fitted
    mmax = page.headline.mmax.value
    chart = Chart(
        "Frequency against magnitude, observed and fitted",
        Axis.around("Magnitude", seen, page.threshold, mmax),
        Axis.around(
            "Times exceeded in a year", seen_rates, seen_rates[-1] / 12, rates[:1], log=True
        ),
    )
    word = "cap" if page.headline.capped else "largest possible"
    chart.upright(mmax, f"{word}, M {words.fixed(mmax)}")
    # One dot to a spot keeps the file small where magnitudes are not rounded.
    spots = np.column_stack([chart.across(seen), chart.down(seen_rates)]) // 3
    distinct = np.unique(spots, axis=0, return_index=True)[1]
    chart.dots(seen[distinct], seen_rates[distinct], "observed", "Observed")
    of_kind = "True magnitudes" if page.headline.kind == "true" else "Fitted"
    chart.line(law, rates, "apparent", f"{of_kind}, by {page.headline.method}")
    return chart


def _in_years(time: Any) -> Floats:
    return 1970 + (time - np.datetime64("1970")) / np.timedelta64(1, "D") / 365.2425


def _history(page: ZonePage, completeness: Completeness) -> Chart:
    events, weights = page.by_size[0][:_MOST_DOTS], page.by_size[1][:_MOST_DOTS]
    parts = completeness.complete_parts
    spans = [_in_years(np.array([part.since, part.until])) for part in parts]
    years = _in_years(events.time)
    chart = Chart(
        "The zone's mainshocks through time",
        Axis.around("Year", years, spans),
        Axis.around("Magnitude", events.magnitude, [part.min_mag for part in parts]),
    )
    for part, span in zip(parts, spans, strict=True):
        key = "Complete" if part is parts[0] else ""
        chart.band(span, part.min_mag, chart.y.high, "apparent", key)
    only = f" (of the {_MOST_DOTS:,} largest)" if len(page.mainshocks) > _MOST_DOTS else ""
    for chosen, style, key in (
        (weights == 0, "other", "Other"),
        (weights > 0, "observed", "Counted"),
    ):
        chart.dots(years[chosen], events.magnitude[chosen], style, key + only, 2.2)
    return chart
