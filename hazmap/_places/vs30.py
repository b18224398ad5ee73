"""The soil at each place: Vs30 in m/s from a number, a raster or the sites' own column."""

import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hazmap._io.content import shortened
from hazmap._io.names import key
from hazmap._io.source import Source
from hazmap._messages import HazmapError, counted, note, warn
from hazmap._places.band import RasterBand, bands_of
from hazmap._places.crs import Pair
from hazmap._places.grid import Grid
from hazmap._places.identity import digest
from hazmap._places.lookup import CellValues, SiteLookup
from hazmap._places.sites import Sites

Speeds: TypeAlias = NDArray[np.float32]
Lookup: TypeAlias = Callable[[NDArray[np.float64], NDArray[np.float64]], NDArray[Any]]

DEFAULT_VS30 = 760.0
SOFTEST, HARDEST = 50.0, 4000.0
MOST_DISTINCT = 8
_CELLS_AT_ONCE = 2**19
# A larger grid's values are read from the file again, block by block.
_MOST_KEPT = 2**24
_COLUMN_NAMES = ("vs30", "vs30ms", "vs30mps")


@dataclass(frozen=True, eq=False)
class Vs30:
    """Call it with the longitudes and latitudes of the places that it was resolved for.

    It gives float32, NaN where there is none. It can be pickled, and threads can share it.

    Attributes:
        range: the lowest and the highest value on the map.
        distinct: the map's values in rising order, or None if there are more than 8.
        missing: how many places have none.
        setting: the number, the file's name or 'column', as a result records it.
        sources: the raster's name and checksum.
        fingerprint: changes when any place's value does.
    """

    range: tuple[float, float]
    distinct: tuple[float, ...] | None
    missing: int
    setting: float | str
    fingerprint: str
    sources: tuple[Source, ...] = ()
    lookup: Lookup | None = None

    @property
    def constant(self) -> float | None:
        """The one value, if every place has it."""
        return self.range[0] if self.range[0] == self.range[1] and not self.missing else None

    @property
    def for_engine(self) -> "float | Speeds | Vs30":
        """For `run_task`. Sites' values go by their order, since two may share a point."""
        if isinstance(self.lookup, SiteLookup):
            return self.lookup.values
        return self.range[0] if self.lookup is None else self

    @property
    def description(self) -> str:
        """Such as 'Vs30 760 m/s' or 'Vs30 180 to 900 m/s from soil.tif'."""
        span = " to ".join(dict.fromkeys(f"{value:.0f}" for value in self.range))
        if self.lookup is None:
            return f"Vs30 {span} m/s"
        return f"Vs30 {span} m/s from {self.setting if self.sources else 'the sites'}"

    def __call__(self, longitude: ArrayLike, latitude: ArrayLike) -> Speeds:
        lon, lat = np.asarray(longitude, np.float64), np.asarray(latitude, np.float64)
        if self.lookup is None:
            return np.full(lon.shape, self.range[0], np.float32)
        return np.asarray(self.lookup(lon, lat), np.float32)


def resolve_vs30(value: Any, place: Grid | Sites) -> Vs30:
    """`--vs30`, checked over the whole place: None, a number, or the path of a raster."""
    given = DEFAULT_VS30 if value is None else _number_or_band(value)
    if isinstance(place, Sites) and (column := _column_of(place)) is not None:
        if value is not None:
            warn("The sites have a vs30 column, which is used in place of --vs30.")
        return _with_notes(_from_column(place, column), "site")
    if isinstance(given, RasterBand):
        return _with_notes(_from_band(given, place), "site" if isinstance(place, Sites) else "cell")
    return Vs30((given, given), (given,), 0, given, digest(repr(given)))


def _number_or_band(value: Any) -> float | RasterBand:
    try:
        number = float(value)
    except (TypeError, ValueError):
        if isinstance(value, str | os.PathLike) and os.path.isfile(os.path.expanduser(value)):  # noqa: PTH111, PTH113
            return _band(value)
        number = np.nan
    if np.isnan(number):
        raise HazmapError(
            f"--vs30: {shortened(str(value), 120)!r} is neither a number nor a file. "
            "Give one value in m/s, such as 760, or a raster."
        )
    _check(np.array([number]), lambda _: "--vs30")
    return number


def _check(values: NDArray[Any], where: Callable[[int], str], if_unknown: str = "") -> None:
    wrong = np.flatnonzero((values < SOFTEST) | (values > HARDEST))
    if not wrong.size:
        return
    value = values[wrong[0]]
    if SOFTEST <= 1000 * value <= HARDEST:
        remedy = f"If that is km/s, give {1000 * value:g}."
    else:
        remedy = f"Soft soil has about 200 and rock 760. {if_unknown}".strip()
    raise HazmapError(
        f"{where(int(wrong[0]))}: Vs30 must be from {SOFTEST:g} to {HARDEST:g} m/s, not {value:g}. "
        + remedy
    )


def _band(path: str | os.PathLike[str]) -> RasterBand:
    bands = bands_of(path, f"--vs30 {path}")
    named = [band for band in bands if key(band.name) in _COLUMN_NAMES]
    band = (named or bands)[0]
    if len(bands) > 1 and not named:
        warn(f"{band.label} has {len(bands)} bands, none named vs30. The first is used.")
    if band.unit.lower().lstrip().startswith(("ft", "f/", "fps", "feet", "foot", "km", "cm")):
        raise HazmapError(f"{band.label} is in {shortened(band.unit)}. Convert it to m/s.")
    return band


def _from_band(band: RasterBand, place: Grid | Sites) -> Vs30:
    kept = np.full(len(place), np.nan, np.float32) if len(place) <= _MOST_KEPT else None

    def parts() -> Iterator[Speeds]:
        for start, (lon, lat) in _points_of(place):
            values = band.at(lon, lat).astype(np.float32)
            _check(
                values,
                lambda i, x=lon, y=lat: f"{band.label}, at {x[i]:.6g}, {y[i]:.6g}",  # type: ignore[misc]
                "If this value marks water or no data, make it the raster's nodata value.",
            )
            if kept is not None:
                kept[start : start + len(values)] = values
            yield values[np.isfinite(lon)]

    vs30 = _summed_up(parts(), band.path.name)
    if vs30 is None:
        lon, lat = band.centres(band.shape[0] / 2 - 0.5, band.shape[1] / 2 - 0.5)
        middle = f"lies around {lon:.4g}, {lat:.4g}" if np.isfinite(lon) else "is off the Earth"
        raise HazmapError(
            f"{band.label} misses the map: it has a value at none of the places. It {middle}. "
            "Check its extent, its coordinate system and its nodata value."
        )
    lookup: Lookup = band.at
    if kept is not None and isinstance(place, Sites):
        lookup = SiteLookup.of(place, kept)
    elif kept is not None and isinstance(place, Grid):
        lookup = CellValues(place, kept)
    return replace(vs30, sources=(Source.of_file(band.path),), lookup=lookup)


def _points_of(place: Grid | Sites) -> Iterator[tuple[int, Pair]]:
    """The places a run at a time, with the index of each run's first."""
    if isinstance(place, Sites):
        yield 0, (place.longitude, place.latitude)
        return
    rows, columns = place.shape
    step = max(_CELLS_AT_ONCE // columns, 1)
    for first in range(0, rows, step):
        lon, lat = place.centres(slice(first, min(first + step, rows)))
        yield first * columns, (lon.ravel(), lat.ravel())


def _column_of(sites: Sites) -> Any:
    if sites.columns is None:
        return None
    names = [name for name in sites.columns if key(str(name)) in _COLUMN_NAMES]
    if len(names) > 1:
        raise HazmapError(f"The sites have both {names[0]!r} and {names[1]!r}. Keep one.")
    for name in () if names else sites.columns:
        if "vs30" in key(str(name)):
            warn(
                f"The sites' column {shortened(str(name))!r} is not used. To use it, name it vs30."
            )
    return names[0] if names else None


def _from_column(sites: Sites, name: Any) -> Vs30:
    from hazmap._io import cells
    from hazmap._io.arrays import strings

    owner = sites.sources[0].name if sites.sources else "The site list given"
    texts = sites.attributes[name].astype("string").fillna("").tolist()
    written = strings(texts)
    values = cells.numbers(written)

    def where(row: int) -> str:
        return f"{owner}, row {row + 1} ({shortened(sites.names[row])}), column {name!r}"

    if any(unit in str(name).lower() for unit in ("ft", "feet", "fps")):
        raise HazmapError(f"{owner}: the column {name!r} is in feet. Convert it to m/s.")
    remedy = "Leave the cell blank if it is not known."
    for row in np.flatnonzero(np.isnan(values) & ~cells.blank(written)).tolist():
        raise HazmapError(
            f"{where(row)}: {shortened(texts[row])!r} is not a number. Give Vs30 in m/s. {remedy}"
        )
    _check(values, where, remedy)
    speeds = values.astype(np.float32)
    vs30 = _summed_up([speeds], "column")
    if vs30 is None:
        raise HazmapError(f"{owner}: the column {name!r} is blank. Fill it in, or remove it.")
    return replace(vs30, lookup=SiteLookup.of(sites, speeds))


def _summed_up(parts: Iterable[Speeds], setting: str) -> Vs30 | None:
    """None if no place has a value."""
    extremes = np.empty(0, np.float32)
    missing, fingerprint = 0, ""
    for values in parts:
        known = values[~np.isnan(values)]
        missing += len(values) - len(known)
        fingerprint = digest(fingerprint, np.nan_to_num(values).tobytes())
        extremes = np.union1d(extremes, known)
        if len(extremes) > MOST_DISTINCT:
            extremes = np.append(extremes[:MOST_DISTINCT], extremes[-1])
    if not (found := extremes.tolist()):
        return None
    distinct = tuple(found) if len(found) <= MOST_DISTINCT else None
    return Vs30((found[0], found[-1]), distinct, missing, setting, fingerprint)


def _with_notes(vs30: Vs30, noun: str) -> Vs30:
    note(f"{vs30.description}.")
    if vs30.missing:
        warn(f"No Vs30, and so no value, at {counted(vs30.missing, noun)}.")
    return vs30
