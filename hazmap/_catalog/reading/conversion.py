"""Magnitudes of other scales as moment magnitudes, and a word on those that are not."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hazmap._catalog.catalog import Catalog
from hazmap._io.scales import SATURATING, mix_in_words, scale_counts, scale_of
from hazmap._messages import counted, note, unknown_name, warn


class Relation(NamedTuple):
    """Mw = `slope` M + `intercept` ± `sigma`, for M of `scale` from `lowest` to `highest`."""

    scale: str
    lowest: float
    highest: float
    slope: float
    intercept: float
    sigma: float


class Conversion(NamedTuple):
    citation: str
    relations: tuple[Relation, ...]


CONVERSIONS = {
    # doi:10.1007/s10950-006-9012-4. The first line ends at 6.1, and meets the second at 6.2.
    "scordilis-2006": Conversion(
        "Scordilis (2006), J. Seismol. 10, 225–236",
        (
            Relation("Ms", 3.0, 6.1999, 0.67, 2.07, 0.17),
            Relation("Ms", 6.2, 8.2, 0.99, 0.08, 0.20),
            Relation("mb", 3.5, 6.2, 0.85, 1.03, 0.29),
        ),
    ),
}
# These share a name with mb, but are measured on other waves.
_NOT_TELESEISMIC = re.compile(r"(?i:.*lg|mn)|mB(?:_?BB)?")
_NOTABLE_SHARE = 0.1
_SLACK = 1e-5


def conversion_named(given: object) -> Conversion | None:
    """`--convert-magnitudes`."""
    name = str(given or "none").strip().lower()
    if name != "none" and name not in CONVERSIONS:
        raise unknown_name("--convert-magnitudes relation", name, [*CONVERSIONS, "none"])
    return CONVERSIONS.get(name)


def converted(catalog: Catalog, conversion: Conversion) -> Catalog:
    """Converted events have a type such as 'Mw(mb)', and the relation's scatter in their error."""
    old, types = catalog.magnitude, catalog.magnitude_type.tolist()
    known = {t: "" if _NOT_TELESEISMIC.fullmatch(t) else scale_of(t) for t in set(types)}
    scales = np.array([known[label] for label in types], object)
    values, sd, labels = old.copy(), catalog.magnitude_sd.copy(), catalog.magnitude_type.copy()
    done = np.zeros(len(catalog), bool)
    for line in conversion.relations:
        rows = (scales == line.scale) & (old > line.lowest - _SLACK) & (old < line.highest + _SLACK)
        # Rounded to 0.1 again, two steps of the old scale would now and then fall into one.
        values[rows] = np.round(line.slope * old[rows] + line.intercept, 6)
        sd[rows] = np.round(np.hypot(line.slope * np.nan_to_num(sd[rows]), line.sigma), 3)
        labels[rows] = f"Mw({line.scale})"
        done |= rows
    if done.any():
        note(
            f"Converted {counted(done.sum(), 'magnitude')} to Mw "
            f"({mix_in_words(scale_counts(catalog.magnitude_type[done]))}) after "
            f"{conversion.citation}."
        )
    left = scale_counts(labels)
    del left["Mw"]
    if left:
        (warn if left.total() >= _NOTABLE_SHARE * len(catalog) else note)(
            f"Not converted, being of a scale or size that {conversion.citation.partition(',')[0]} "
            f"does not cover: {mix_in_words(left)}. They are used as if they were Mw."
        )
    return replace(catalog, magnitude=values, magnitude_sd=sd, magnitude_type=labels)


def tell_of_scales(catalog: Catalog, label: str) -> None:
    """Warn if much of a catalog is on a scale that saturates, or on another than the rest."""
    counts = scale_counts(catalog.magnitude_type)
    del counts[""]
    saturating = sum(counts[scale] for scale in SATURATING)
    if len(counts) < 2 and not saturating:
        return
    others = counts.total() - max(counts.values())
    finding = "mixes magnitude types" if others else "has no moment magnitudes"
    text = f"{label} {finding} ({mix_in_words(counts)})."
    if max(saturating, others) < _NOTABLE_SHARE * len(catalog):
        note(f"{text} They are used as they stand.")
        return
    remedy = "Convert them with a relation for the region"
    if counts["mb"] or counts["Ms"]:
        remedy += f", or mb and Ms with --convert-magnitudes {next(iter(CONVERSIONS))}"
    warn(
        f"{text} The ground-motion laws want Mw. These are used as they stand, which can bias b "
        f"and the hazard. {remedy}."
    )
