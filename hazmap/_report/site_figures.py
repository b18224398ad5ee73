"""The charts and the map on a site's page."""

import numpy as np

from hazmap._catalog.catalog import Catalog
from hazmap._pga.estimate import in_g
from hazmap._pga.site_fit import Curve
from hazmap._report import words
from hazmap._report.chart import Axis, Chart, Key
from hazmap._report.locator import Locator, radius_of
from hazmap._report.site_page import SitePage
from hazmap._sphere import distance_km

_PGA, _RATE = "PGA (g)", "Times exceeded in a year"
_LAW_STYLES = ("second dashed", "third dashed", "fourth dashed")


def site_figures(page: SitePage, events: Catalog) -> dict[str, Chart | Locator]:
    """`events` are all those that count."""
    figures: dict[str, Chart | Locator] = {"map": _map(page, events)}
    if page.has_values:
        figures |= {"hazard": _hazard(page), "growth": _growth(page), "laws": _laws(page)}
        figures |= {"fit": _fit(page), "bound": _bound(page)}
    return figures


def _map(page: SitePage, events: Catalog) -> Locator:
    kept, centre = page.fit.kept.events, (page.longitude, page.latitude)
    held = listed = kept[: len(page.earthquakes)]
    if not page.has_values:
        held = events[np.argsort(distance_km(*centre, events.longitude, events.latitude))[:30]]
    locator = Locator.around(
        "Map of the site and the earthquakes about it", centre, held.longitude, held.latitude
    )
    locator.epicentres(events, "other", "Events that count")
    role = "behind the estimate" if page.has_values else "that reach the site"
    locator.epicentres(kept, "kept", f"Those {role}")
    locator.number(listed.longitude, listed.latitude, radius_of(listed.magnitude))
    locator.site()
    return locator


def _rate_chart(description: str, page: SitePage, curves: list[Curve]) -> Chart:
    """Axes that hold the curves down to a rate well under that of the longest return period."""
    floor = min(1e-4, 0.3 / max(page.forecast.return_period), 0.03 * page.fit.rate)
    ends = [curve.x[: np.count_nonzero(curve.mean >= floor) + 1] for curve in curves]
    top = 1.6 * max(curve.mean[0] for curve in curves)
    chart = Chart(description, Axis.around(_PGA, *ends, log=True), Axis(_RATE, floor, top, True))
    for period in (475, 2475):
        chart.level(1 / period, f"once in {period:,} years")
    return chart


def _hazard(page: SitePage) -> Chart:
    curves = page.fit.hazard
    chart = _rate_chart("Hazard curve", page, list(curves.values()))
    _with_bands(chart, curves)
    return chart


def _with_bands(chart: Chart, curves: dict[str, Curve]) -> None:
    """The first kind of value gets a band."""
    first = next(iter(curves.values()))
    chart.band(first.x, first.mean - first.sd, first.mean + first.sd, next(iter(curves)))
    for kind, curve in curves.items():
        chart.line(curve.x, curve.mean, kind, kind.capitalize())
    chart.keys.append(Key(f"band {next(iter(curves))}", "± 1 standard deviation"))


def _growth(page: SitePage) -> Chart:
    curves = page.fit.growth
    bands = {kind: (c.mean / 10**c.sd, c.mean * 10**c.sd) for kind, c in curves.items()}
    spans = next(iter(curves.values())).x
    chart = Chart(
        "Quantiles against the span of time",
        Axis("Span T (years)", spans[0], spans[-1], log=True),
        Axis.around(_PGA, *bands.values(), log=True),
    )
    chart.upright(page.span, "the catalog's length")
    for kind, band in bands.items():
        chart.band(spans, *band, kind)
    for kind, curve in curves.items():
        chart.line(spans, curve.mean, kind, kind.capitalize())
    chart.dots(page.asked[1], page.headline.g, "headline", "Headline", 4)
    return chart


def _laws(page: SitePage) -> Chart:
    kind = page.asked[0]
    styled = zip(page.fits, (kind, *_LAW_STYLES), strict=False)
    fits = [(fit, style) for fit, style in styled if fit.has_values]
    chart = _rate_chart("Hazard curve by each law", page, [fit.hazard[kind] for fit, _ in fits])
    for fit, style in fits:
        chart.line(fit.hazard[kind].x, fit.hazard[kind].mean, style, fit.model.law.name)
    return chart


def _fit(page: SitePage) -> Chart:
    kept, curve = page.fit.kept, page.fit.hazard["apparent"]
    pga, rates = in_g(kept.values), np.cumsum(kept.rates)
    x = Axis.around(_PGA, pga, curve.x[0], 1.3 * pga[0], log=True)
    inside = curve.mean[curve.x <= x.high]
    y = Axis.around(_RATE, rates, rates[0] / 2, inside[inside > rates[0] / 10], log=True)
    chart = Chart("The fitted curve and the values computed from the catalog", x, y)
    chart.band(curve.x, curve.mean - curve.sd, curve.mean + curve.sd, "apparent")
    chart.line(curve.x, curve.mean, "apparent", "Fitted, apparent")
    chart.dots(pga, rates, "observed", "Computed from the catalog")
    return chart


def _bound(page: SitePage) -> Chart:
    pga, density = page.fit.bound
    observed = page.columns["pga_observed"]
    x = Axis.around("Bound of true PGA (g)", pga, page.upper, log=True)
    chart = Chart(
        "Posterior density of the bound", x, Axis("Density per lg unit", 0, 1.3 * density.max())
    )
    chart.band(pga, 0, density, "true")
    chart.line(pga, density, "true solid", "Posterior")
    chart.upright(page.upper, f"prior's limit, {words.figure(page.upper)} g")
    chart.upright(observed, "largest computed", row=1)
    mean = page.bound.g
    chart.dots(mean, np.interp(np.log(mean), np.log(pga), density), "headline", "Mean", 4)
    return chart
