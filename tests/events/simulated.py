"""Small and simulated catalogs, and a way to hear what is said about them."""

import numpy as np

from hazmap import Catalog, simulate_catalog
from hazmap._catalog.dates import calendar_year
from hazmap._catalog.prepare import EventOptions, prepare_events
from hazmap._messages import recording


def catalog_of(time, magnitude, longitude=20.0, latitude=40.0, depth=10.0, kind=""):
    time = np.array(time, "M8[us]")
    numbers = (longitude, latitude, depth, magnitude, np.nan)
    columns = (np.broadcast_to(np.asarray(x, float), time.shape).copy() for x in numbers)
    return Catalog(time, *columns, np.broadcast_to(np.array(kind, object), time.shape).copy())


def steady(**settings):
    """Independent events of M ≥ 4 from 1900 to 1999, so far apart that few share a window."""
    usual = {"since": 1900, "until": 1999, "rate": 60, "background": 1, "aftershocks": False}
    return simulate_catalog((0, -40, 120, 40), **(usual | settings))


def recorded(catalog, thresholds):
    """What a network would have kept whose threshold from each year on is given."""
    years, levels = np.array(list(thresholds)), np.array([*thresholds.values(), np.inf])
    level = levels[np.searchsorted(years, calendar_year(catalog.time), "right") - 1]
    return catalog[catalog.magnitude >= level - 1e-9]


def prepared(catalog, completeness_floor=None, **options):
    """The events, and the record of what was said."""
    with recording() as said:
        return prepare_events(
            catalog, EventOptions(**options), completeness_floor=completeness_floor
        ), said


def starts(table):
    """The year from which each threshold holds."""
    return {part.min_mag: int(calendar_year(part.since)) for part in table.parts}
