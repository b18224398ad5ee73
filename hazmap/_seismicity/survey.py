"""A catalog looked over with no row lost: its clusters, completeness and recurrence."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hazmap._catalog.catalog import Catalog
from hazmap._catalog.completeness_checks import check_completeness
from hazmap._catalog.decluster import Clusters, decluster, in_time_order
from hazmap._catalog.earthquakes import bears_on_hazard
from hazmap._catalog.estimated_completeness import estimate_completeness
from hazmap._catalog.options import EventOptions
from hazmap._catalog.prepare import (
    Events,
    estimated_span,
    estimated_threshold,
    stated_completeness,
    weigh,
)
from hazmap._catalog.selection import Selection
from hazmap._seismicity.gutenberg_richter import (
    FEWEST_EVENTS,
    GutenbergRichter,
    checked_catalog_law,
)


@dataclass(frozen=True, eq=False)
class Survey:
    """What `hazmap catalog` tells.

    Attributes:
        catalog: every selected row, in time order.
        clusters: of those rows. A blast or the like is a cluster of its own.
        events: the earthquakes, weighed; None if they are too few to estimate completeness.
    """

    catalog: Catalog
    options: EventOptions
    earthquake: NDArray[np.bool_]
    clusters: Clusters
    events: Events | None
    recurrence: GutenbergRichter | None

    @property
    def mainshock(self) -> NDArray[np.bool_]:
        """Which rows are earthquakes that head a cluster."""
        return self.earthquake & self.clusters.mainshock


def survey_catalog(whole: Catalog, options: EventOptions) -> Survey:
    """Select by the options alone, and decluster and weigh the earthquakes as the jobs do."""
    selection = Selection(in_time_order(whole))
    selection.apply(options, earthquakes_only=False)
    selection.summary()
    catalog = selection.catalog
    earthquake = bears_on_hazard(catalog)
    earthquakes = catalog[earthquake]
    clusters = decluster(earthquakes, options.decluster, options.foreshocks)
    events = _weighed(whole, earthquakes, clusters, options)
    law = None if events is None else checked_catalog_law(events)
    recurrence = law if law is not None and law.is_meaningful else None
    return Survey(catalog, options, earthquake, _of_all(earthquake, clusters), events, recurrence)


def _weighed(
    whole: Catalog, earthquakes: Catalog, clusters: Clusters, options: EventOptions
) -> Events | None:
    mainshocks = earthquakes[clusters.mainshock]
    table = stated_completeness(whole, options)
    if len(mainshocks) < (FEWEST_EVENTS if table is None else 1):
        return None
    if table is None:
        lowest = estimated_threshold(earthquakes, options)
        table = estimate_completeness(mainshocks, lowest, *estimated_span(whole, options))
    check_completeness(whole, earthquakes, mainshocks, table, options)
    return weigh(earthquakes, clusters, table, options)


def _of_all(earthquake: NDArray[np.bool_], clusters: Clusters) -> Clusters:
    owner, rows = np.arange(len(earthquake)), np.flatnonzero(earthquake)
    owner[rows] = rows[clusters.mainshock][clusters.cluster]
    return Clusters.of_owners(owner)
