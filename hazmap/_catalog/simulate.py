"""Simulated catalogs, for the demo and for tests against a known truth."""

import hashlib
import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hazmap import _checks
from hazmap._catalog.catalog import Catalog
from hazmap._catalog.dates import DAY, parse_end, parse_start, years_between
from hazmap._catalog.decluster import window_days, window_km
from hazmap._catalog.stated import threshold
from hazmap._io.source import Source
from hazmap._messages import HazmapError
from hazmap._sphere import EARTH_RADIUS_KM, wrap_longitude

Floats = NDArray[np.float64]

NAME = "simulated catalog"
MOST_EVENTS = 20_000_000

# Invented faults: a share of the events, then the start, pull and end of a curve in the unit box.
_FAULTS = (
    (0.36, (0.10, 0.12), (0.48, 0.26), (0.62, 0.56)),
    (0.30, (0.60, 0.42), (0.82, 0.56), (0.88, 0.88)),
    (0.14, (0.16, 0.34), (0.20, 0.46), (0.30, 0.54)),
    (0.12, (0.36, 0.80), (0.50, 0.78), (0.60, 0.88)),
    (0.08, (0.60, 0.14), (0.72, 0.12), (0.84, 0.22)),
)
_FAULT_WIDTH = 0.014
# The largest aftershock is about this much smaller than its mainshock (Båth's law).
_BATH = 1.2
_OMORI_DAYS = 0.05
_SECOND = np.timedelta64(1, "s")


def simulate_catalog(
    bounds: Sequence[float] = (171.0, -43.5, 178.5, -38.5),
    *,
    since: int | str = 1925,
    until: int | str = 2024,
    rate: float = 30.0,
    b: float = 1.0,
    min_mag: float = 4.0,
    max_mag: float = 7.6,
    bin: float = 0.0,
    background: float = 0.12,
    aftershocks: bool = True,
    seed: int = 0,
) -> Catalog:
    """A simulated catalog, complete from `min_mag`. Its faults are invented.

    Mainshocks are a stationary Poisson process with truncated Gutenberg-Richter magnitudes.
    Declustering takes some of them for aftershocks, so to recover `rate` and `b` exactly, simulate
    with `aftershocks=False` and compute with `decluster="none"`.

    Args:
        bounds: west, south, east and north in degrees; west > east crosses 180°.
        since, until: a year or a date, both inclusive.
        rate: mainshocks a year, of `min_mag` and above.
        b, min_mag, max_mag: the slope and the two ends of the law of magnitudes.
        bin: round magnitudes to this step; the law then starts half a step under `min_mag`.
        background: the share of mainshocks spread evenly over the area; the rest follow five lines.
        aftershocks: add smaller events inside each mainshock's Gardner-Knopoff window.
        seed: the same seed gives the same catalog.

    >>> import hazmap
    >>> catalog = hazmap.simulate_catalog(rate=5, min_mag=5, max_mag=7, aftershocks=False)
    >>> bool(5 <= catalog.magnitude.min() < catalog.magnitude.max() <= 7)
    True
    """
    box = _box(bounds)
    start, end = parse_start("since", since), parse_end("until", until)
    if start >= end:
        raise HazmapError(f"since ({since}) is after until ({until}). Swap them.")
    years = float(years_between(start, end))
    rate = _checks.number("rate", rate, 0, MOST_EVENTS / years)
    beta = math.log(10) * _checks.number("b", b, 0, 5, exclusive=True)
    step, cut = _checks.number("bin", bin, 0, 1), threshold("min_mag", min_mag)
    lowest = cut - step / 2
    highest = _checks.number("max_mag", threshold("max_mag", max_mag), cut, exclusive=True)
    background = _checks.number("background", background, 0, 1)
    rng = np.random.default_rng(_checks.whole_number("seed", seed))

    count = rng.poisson(rate * years)
    seconds = rng.uniform(0, (end - start) / _SECOND, count)
    magnitude = _magnitudes(rng, beta, lowest, np.full(count, highest))
    events = np.array([seconds, *_epicentres(rng, count, box, background), magnitude])
    if aftershocks:
        events = np.hstack([events, _aftershocks(rng, events, beta, lowest)])
    events = events[:, events[0] < (end - start) / _SECOND]
    seconds, longitude, latitude, magnitude = events[:, np.argsort(events[0])]
    if step:
        magnitude = np.round(cut + step * np.round((magnitude - cut) / step), 10)
    return Catalog(
        time=start + seconds.astype(np.int64) * _SECOND,
        longitude=wrap_longitude(longitude),
        latitude=latitude,
        depth=np.round(2 + 28 * rng.beta(2, 4, len(seconds)), 1),
        magnitude=magnitude,
        magnitude_sd=np.full(len(seconds), np.nan),
        type=np.full(len(seconds), "earthquake", dtype=object),
        sources=(Source(NAME, hashlib.sha256(events.tobytes() + magnitude.tobytes()).hexdigest()),),
    )


def _box(bounds: Sequence[float]) -> tuple[float, float, float, float]:
    """The bounds, with east beyond west."""
    edges = _checks.listed(bounds)
    if len(edges) != 4:
        raise HazmapError("bounds must be four numbers: west, south, east and north.")
    west, east = (_checks.number("A longitude of bounds", x, -180, 360) for x in edges[::2])
    south = _checks.number("The south of bounds", edges[1], -90, 90)
    north = _checks.number("The north of bounds", edges[3], south, 90)
    return west, south, east + 360 * (east < west), north


def _magnitudes(rng: np.random.Generator, beta: float, lowest: float, highest: Floats) -> Floats:
    below_top = -np.expm1(-beta * (highest - lowest))
    return lowest - np.log1p(-below_top * rng.random(len(highest))) / beta


def _epicentres(
    rng: np.random.Generator, count: int, box: Sequence[float], background: float
) -> tuple[Floats, Floats]:
    curves = np.array([fault[1:] for fault in _FAULTS])
    fault = rng.choice(len(_FAULTS), count, p=[fault[0] for fault in _FAULTS])
    along = rng.beta(1.3, 1.3, (count, 1))
    start, pull, end = curves[fault].transpose(1, 0, 2)
    points = (1 - along) ** 2 * start + 2 * along * (1 - along) * pull + along**2 * end
    points = np.clip(points + rng.normal(0, _FAULT_WIDTH, (count, 2)), 0, 1)
    x, y = np.where(rng.random((count, 1)) < background, rng.random((count, 2)), points).T
    west, south, east, north = box
    # Even in the sine of latitude is even in area.
    return west + x * (east - west), np.degrees(
        np.arcsin(np.interp(y, (0, 1), _sin((south, north))))
    )


def _sin(degrees: ArrayLike) -> Floats:
    return np.sin(np.radians(degrees))


def _aftershocks(
    rng: np.random.Generator, mainshocks: Floats, beta: float, lowest: float
) -> Floats:
    """Rows of seconds, longitude, latitude and magnitude, as in `mainshocks`."""
    expected = np.exp(beta * (mainshocks[3] - _BATH - lowest)) - math.exp(-beta * _BATH)
    if expected.sum() > MOST_EVENTS:
        raise HazmapError(f"That would be over {MOST_EVENTS:,} aftershocks. Raise min_mag.")
    seconds, longitude, latitude, magnitude = np.repeat(mainshocks, rng.poisson(expected), axis=1)
    count = len(seconds)
    # Omori's law with p = 1, cut at the end of the window.
    longest = np.log1p(0.95 * window_days(magnitude) / _OMORI_DAYS)
    delay = _OMORI_DAYS * np.expm1(longest * rng.random(count)) * (DAY / _SECOND) + 1
    away = np.degrees(window_km(magnitude) * 0.7 * rng.beta(1.5, 4, count) / EARTH_RADIUS_KM)
    heading = rng.uniform(0, 2 * np.pi, count)
    return np.array(
        [
            seconds + delay,
            longitude + away * np.sin(heading) / np.maximum(_sin(90 - latitude), 0.01),
            np.clip(latitude + away * np.cos(heading), -90, 90),
            _magnitudes(rng, beta, lowest, magnitude),
        ]
    )
