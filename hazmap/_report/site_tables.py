"""The rows that a site adds to the tables behind its page."""

from collections.abc import Iterator

import numpy as np

from hazmap._pga.estimate import in_g
from hazmap._report.site_page import SitePage
from hazmap._report.tables import Rows, of_events

_SITE = ("site", "page")
COLUMNS = {
    "laws": (*_SITE, "law", "values", "years", "level", "pga", "pga_lgsd", "n_events"),
    "hazard": (*_SITE, "law", "values", "pga", "rate", "rate_sd"),
    "quantiles": (*_SITE, "values", "years", "level", "pga", "pga_lgsd"),
    "bound": (*_SITE, "pga", "density"),
    "earthquakes": (
        *(*_SITE, "rank", "time", "longitude", "latitude", "depth", "magnitude", "mainshock"),
        *("distance", "pga", "rate"),
    ),
}


def rows(table: str, page: SitePage) -> list[Rows]:
    return [{"site": page.name, "page": page.file, **group} for group in _GROUPS[table](page)]


def _laws(page: SitePage) -> Iterator[Rows]:
    asked = dict(zip(("values", "years", "level"), page.asked, strict=True))
    for fit, value in page.laws:
        found = {"pga": value.g, "pga_lgsd": value.lg_sd, "n_events": len(fit.kept)}
        yield {"law": fit.model.law.name, **asked, **found}


def _hazard(page: SitePage) -> Iterator[Rows]:
    for fit in page.fits:
        for kind, curve in fit.hazard.items():
            points = {"pga": curve.x, "rate": curve.mean, "rate_sd": curve.sd}
            yield {"law": fit.model.law.name, "values": kind, **points}


def _quantiles(page: SitePage) -> Iterator[Rows]:
    for kind, curve in page.fit.growth.items():
        points = {"years": curve.x, "pga": curve.mean, "pga_lgsd": curve.sd}
        yield {"values": kind, "level": page.asked[2], **points}


def _bound(page: SitePage) -> Iterator[Rows]:
    yield dict(zip(("pga", "density"), page.fit.bound, strict=True))


def _earthquakes(page: SitePage) -> Iterator[Rows]:
    kept = page.fit.kept
    yield of_events(kept.events) | {
        "rank": np.arange(1, len(kept) + 1),
        "mainshock": kept.is_mainshock.astype(int),
        "distance": kept.distance,
        "pga": in_g(kept.values),
        "rate": kept.rates,
    }


_GROUPS = {
    "laws": _laws,
    "hazard": _hazard,
    "quantiles": _quantiles,
    "bound": _bound,
    "earthquakes": _earthquakes,
}
