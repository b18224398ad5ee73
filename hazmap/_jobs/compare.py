"""`hazmap.compare`."""

from dataclasses import asdict
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hazmap._columns import Column, MemoryStore
from hazmap._compare.comparison import Comparison, Scores
from hazmap._compare.maps import Map, MapFile, open_map
from hazmap._compare.meaning import is_own_value, warn_of_differences
from hazmap._compare.pairs import Pairs, paired
from hazmap._io.content import shortened
from hazmap._messages import HazmapError, counted, note, recording, warn
from hazmap._output.result import Result
from hazmap._places.sites import Sites
from hazmap._version import __version__

_OPTIONS = ("--first-column", "--second-column")
_FEW_POINTS = 10
# Maps of one quantity seldom differ by so much, and g and m/s² differ by more.
_SUSPECT_RATIO = 7.0


def compare(
    first: Any,
    second: Any,
    *,
    first_column: str | int | None = None,
    second_column: str | int | None = None,
) -> Comparison:
    """Compare two maps: the ratio of the first to the second, and how alike their patterns are.

    Args:
        first, second: a raster, a table or vector file of points, a `Result`, or a data frame.
        first_column, second_column: a column's name, or a band's name or number. By default
            the headline value; of two results, one that both have.

    >>> points = {"lon": [20, 21, 22], "lat": [38, 38, 39]}
    >>> both = compare(points | {"pga": [0.2, 0.3, 0.8]}, points | {"pga": [0.1, 0.25, 0.5]})
    >>> both.median_ratio, round(both.within_1p5, 2), round(both.rank_correlation, 2)
    (1.6, 0.33, 1.0)
    """
    with recording() as messages:
        files = open_map(first, "first"), open_map(second, "second")
        one, other = _chosen(files, (first_column, second_column))
        warn_of_differences(one.meaning, other.meaning)
        pairs = paired(one, other)
        used, left_out = _usable(pairs, one, other)
        scores = Scores.of(pairs.first[used], pairs.second[used])
        _warn_of(scores)
    provenance = {
        "version": __version__,
        "job": "compare",
        "settings": {"first_column": one.column, "second_column": other.column},
        "inputs": [asdict(source) for file in files for source in file.sources],
        "notes": messages.notes,
        "warnings": messages.warnings,
        "subtitle": f"{shortened(one.column)} ÷ {shortened(other.column)}. {scores.in_words()}",
        "simulated": any(file.simulated for file in files),
    }
    ratios = _ratios(pairs, used, one, other, provenance)
    return Comparison(**asdict(scores), left_out=left_out, ratios=ratios)


def _chosen(files: tuple[MapFile, MapFile], asked: tuple[Any, Any]) -> list[Map]:
    """A column that is not named follows the other map's, if both results have it."""
    named = [
        None if name is None else file.named(name, option)
        for file, name, option in zip(files, asked, _OPTIONS, strict=True)
    ]
    # Other names may be shared because a result carries the columns of its sites.
    shared = set(filter(is_own_value, files[0].columns)) & set(files[1].columns)
    leads = named if any(named) else [file.usual for file in files]
    common = next((name for name in leads if name in shared), None)
    return [
        file.chosen(name or common or file.usual, option, asked=name is not None)
        for file, name, option in zip(files, named, _OPTIONS, strict=True)
    ]


def _usable(pairs: Pairs, one: Map, other: Map) -> tuple[NDArray[np.bool_], dict[str, int]]:
    used = (pairs.first > 0) & (pairs.second > 0)
    blank = ~pairs.outside & (np.isnan(pairs.first) | np.isnan(pairs.second))
    left_out = {
        "outside": int(pairs.outside.sum()) + pairs.beyond,
        "no value": int(blank.sum()),
        "zero": int((~used & ~blank & ~pairs.outside).sum()),
    }
    reasons = ("outside the other map", "with no value in a map", "with 0 or less in a map")
    listing = ", ".join(
        f"{n:,} {why}" for n, why in zip(left_out.values(), reasons, strict=True) if n
    )
    total = len(used) + pairs.beyond
    if not used.any():
        raise HazmapError(
            f"Cannot compare {one.label} with {other.label}. The {pairs.basis} are all left out: "
            f"{listing}. Check that the maps overlap, and that longitude comes before latitude."
        )
    note(
        f"Compared at {used.sum():,} of the {total:,} {pairs.basis}."
        + (f" Left out: {listing}." if listing else "")
    )
    if left_out["zero"] > 0.05 * used.sum():
        warn(
            f"The scores leave out {counted(left_out['zero'], 'point')} with a value of 0 or "
            "less, where the maps may differ most."
        )
    return used, left_out


def _warn_of(scores: Scores) -> None:
    if scores.points < _FEW_POINTS:
        warn(f"The scores rest on only {counted(scores.points, 'point')}.")
    if not 1 / _SUSPECT_RATIO < scores.median_ratio < _SUSPECT_RATIO:
        warn(
            f"The median ratio is {scores.median_ratio:.3g}. Check the columns and their units: "
            "1 g is 9.81 m/s², 100 % g or 981 cm/s²."
        )


def _ratios(
    pairs: Pairs, used: NDArray[np.bool_], one: Map, other: Map, provenance: dict[str, Any]
) -> Result:
    """A grid keeps all its cells; of points, only those that were compared."""
    ratio = np.divide(pairs.first, pairs.second, out=np.full(len(used), np.nan), where=used)
    values = {"ratio": ratio, "first": pairs.first, "second": pairs.second}
    place = pairs.place
    if isinstance(place, Sites):
        own = None if place.columns is None else place.columns[used].reset_index(drop=True)
        place = Sites(place.longitude[used], place.latitude[used], own)
        values = {name: column[used] for name, column in values.items()}
    title = f"Ratio of {shortened(one.label)} to {shortened(other.label)}"
    columns = [Column("ratio", title, "first ÷ second", statistic="comparison")]
    for name, given in (("first", one), ("second", other)):
        columns.append(Column(name, f"{given.column} of {given.label}", given.meaning.unit or ""))
    return Result(place, tuple(columns), MemoryStore(values), provenance)
