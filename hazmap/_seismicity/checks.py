"""What a catalog must hold to make a source model, and what makes that model doubtful."""

import numpy as np

from hazmap._catalog.prepare import Events
from hazmap._messages import HazmapError, counted, warn
from hazmap._sphere import chord_to_km, unit_vectors

FEWEST_EVENTS = 10
_FEW_EVENTS = 50
_ONE_PLACE_KM = 1.0
# Beyond this many times the record, a return period rests on the model more than on the data.
_MOST_RECORDS = 15
_SMALL = 6.0


def check_events(events: Events) -> None:
    """Refuse a catalog that cannot say where earthquakes happen, or how often."""
    counts = events.catalog[events.mainshock & (events.weight > 0)]
    if len(counts) < FEWEST_EVENTS:
        raise HazmapError(
            f"Only {counted(len(counts), 'mainshock')} of the catalog can be counted, and a source "
            f"model needs {FEWEST_EVENTS}. Use a longer or wider catalog, or a lower --min-mag."
        )
    vectors = unit_vectors(counts.longitude, counts.latitude)
    if chord_to_km(np.linalg.norm(vectors - vectors[0], axis=1).max()) < _ONE_PLACE_KM:
        raise HazmapError(
            f"All {len(counts):,} mainshocks lie at one point, {counts.longitude[0]:g}, "
            f"{counts.latitude[0]:g}, so they cannot say where earthquakes happen. Check that the "
            "columns of longitude and latitude hold the epicentres; --columns names them."
        )
    if np.ptp(counts.magnitude) < 0.05:
        raise HazmapError(
            f"All {len(counts):,} mainshocks have M {counts.magnitude[0]:g}, so they cannot say "
            "how often larger ones come. Check the column of magnitudes; --columns names it."
        )
    if len(counts) < _FEW_EVENTS:
        warn(
            f"The source model rests on only {len(counts)} mainshocks, so its b is mostly the "
            "prior's and its map is rough. A wider catalog or a lower --min-mag would help."
        )


def warn_of_short_record(events: Events, return_period: float) -> None:
    years = sum(part.years for part in events.completeness.complete_parts)
    largest = float(events.catalog.magnitude.max())
    lacks = []
    if return_period > _MOST_RECORDS * years:
        lacks.append(f"is complete for only {years:,.3g} years")
    if largest < _SMALL and return_period > 2 * years:
        lacks.append(f"holds nothing above M {largest:.1f}")
    if lacks:
        warn(
            f"The catalog is too short for a {return_period:,.0f}-year value: it "
            f"{' and '.join(lacks)}, so the value rests on extrapolation and misses the places "
            "that were quiet then. Add a historical catalog with --completeness, or a source "
            "model by --sources."
        )
