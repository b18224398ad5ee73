"""A catalog in a few lines."""

import numpy as np

from hazmap._catalog.dates import format_day, years_between
from hazmap._catalog.earthquakes import is_earthquake, is_unforeseen
from hazmap._catalog.prepare import completeness_in_words
from hazmap._catalog.selection import name_types
from hazmap._io.scales import mix_in_words, scale_counts
from hazmap._messages import counted
from hazmap._output.text import readable
from hazmap._output.view import extent
from hazmap._seismicity.gutenberg_richter import GutenbergRichter
from hazmap._seismicity.survey import Survey


def summary_of(survey: Survey) -> str:
    catalog, events = survey.catalog, survey.events
    first, last = catalog.time[0], catalog.time[-1]
    largest = int(catalog.magnitude.argmax())
    rows = {
        "Events": _events(survey),
        "Span": f"{format_day(first)} to {format_day(last)}, {_length(years_between(first, last))}",
        "Area": _area(survey),
        "Depth": _depths(survey),
        "Magnitude": f"{catalog.magnitude.min():.3g} to {catalog.magnitude[largest]:.3g}, "
        f"the largest on {format_day(catalog.time[largest])}",
        "Scales": _scales(survey),
        "Clusters": _clusters(survey),
        "Slope": _slope(survey),
    }
    lines = [f"{name + ':':<11}{text}" for name, text in rows.items()]
    if events is None:
        return "\n".join([*lines, "Completeness: too few mainshocks to estimate it."])
    return "\n".join([*lines, completeness_in_words(events, survey.options)])


def _events(survey: Survey) -> str:
    types = survey.catalog.type
    others = types[~is_earthquake(types)]
    apart = [f"{len(others):,} of other types ({name_types(others)})"] if others.size else []
    if giants := np.count_nonzero(~survey.earthquake) - len(others):
        apart.append(f"{giants:,} above M 9.6")
    told = f", with {' and '.join(apart)} that join no cluster and count in no rate"
    unforeseen = types[is_unforeseen(types)]
    counted_in = f"; of a type not known, and taken as earthquakes: {name_types(unforeseen)}"
    return f"{len(types):,}{told if apart else ''}{counted_in if unforeseen.size else ''}"


def _scales(survey: Survey) -> str:
    counts = scale_counts(survey.catalog.magnitude_type)
    return mix_in_words(counts) if set(counts) - {""} else "not stated; taken as Mw"


def _length(years: float) -> str:
    return f"{years:,.1f} years" if years >= 1 else f"{years * 365.25:.1f} days"


def _area(survey: Survey) -> str:
    west, south, east, north = extent(survey.catalog.longitude, survey.catalog.latitude)
    across = f"longitude {west:.2f} to {east - 360 * (east > 180):.2f}"
    return (
        f"{'round the world' if east - west > 320 else across}, latitude {south:.2f} to {north:.2f}"
    )


def _depths(survey: Survey) -> str:
    depth = survey.catalog.depth
    known = depth[np.isfinite(depth)]
    if not known.size:
        return "unknown"
    unknown = f", unknown for {len(depth) - len(known):,}" if len(known) < len(depth) else ""
    low, high = (f"{round(float(end), 1):g}" for end in (known.min(), known.max()))
    return f"{low if low == high else f'{low} to {high}'} km{unknown}"


def _clusters(survey: Survey) -> str:
    if survey.options.decluster == "none":
        return "not declustered"
    mainshocks = int(survey.mainshock.sum())
    others = counted(int(survey.earthquake.sum()) - mainshocks, "dependent event")
    return f"{counted(mainshocks, 'mainshock')} and {others} (Gardner-Knopoff)"


def _slope(survey: Survey) -> str:
    law = survey.recurrence
    if law is None or survey.events is None:
        return "no b: too few events count, or their magnitudes do not fall off"
    noun = "event" if survey.options.decluster == "none" else "mainshock"
    rounded = f" rounded to {law.step:g}" if law.step else ""
    return (
        f"{slope_in_words(law)} from {counted(law.count, noun)}{rounded}; "
        f"{readable(law.rate)} a year of M ≥ {survey.events.completeness.lowest:g}"
    )


def slope_in_words(law: GutenbergRichter) -> str:
    """Such as 'b = 0.98 ± 0.02'."""
    digits = 2 if law.b_sd >= 0.005 else 3
    return f"b = {law.b:.{digits}f} ± {law.b_sd:.{digits}f}"
