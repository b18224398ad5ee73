"""Several catalogs as one, in which an event that two of them share counts once."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hazmap._catalog.catalog import COLUMNS, Catalog
from hazmap._io.cells import Floats, Mask
from hazmap._messages import counted, note, warn
from hazmap._sphere import distance_km

Rows = NDArray[np.int64]

# How far two agencies' solutions of one event may lie apart, at each of these magnitudes. The
# centroid of a great earthquake comes a minute or more after its origin.
_MAGNITUDES = (4.0, 5.5, 7.0, 9.0)
_SECONDS = (10.0, 45.0, 60.0, 150.0)
_KM = (50.0, 150.0, 300.0, 400.0)
_MAGNITUDE_GAP = 1.0
# Where the times say less, the magnitudes have to agree better.
_NARROW_MAGNITUDE_GAP = 0.5
# What two copies of one solution may differ by: seconds, km and magnitude.
_ROUNDING = np.array([[1.0], [1.0], [0.06]])
_DAY = 86_400.0
_MAX_CLOCK_SHIFT = 15 * 3600.0
# Local time has two offsets where clocks change in summer, and more over a century.
_CLOCK_SHIFTS_TRIED = 4
_PAIRS_AT_ONCE = 2_000_000


def merged(catalogs: Sequence[Catalog], labels: Sequence[str]) -> Catalog:
    """All events in time order. Of a shared event, the values of the earlier catalog are kept."""
    whole = catalogs[0]
    for catalog, label in zip(catalogs[1:], labels[1:], strict=True):
        shared = _shared(whole, catalog, label)
        if shared.any():
            note(f"{label}: {counted(shared.sum(), 'event')} already read; each counts once.")
        new = catalog[~shared]
        columns: dict[str, Any] = {
            n: np.concatenate([getattr(whole, n), getattr(new, n)]) for n in COLUMNS
        }
        whole = replace(whole, **columns, sources=whole.sources + catalog.sources)
    note(f"Merged {len(catalogs)} catalogs into {counted(len(whole), 'event')}.")
    return whole[np.argsort(whole.time, kind="stable")]


class _Overlap:
    """Which new events are known, found step by step. A known event accounts for at most one."""

    def __init__(self, known: Catalog, new: Catalog) -> None:
        self._known, self._new = known[np.argsort(known.time, kind="stable")], new
        self._used, self.shared = np.zeros(len(known), bool), np.zeros(len(new), bool)
        self.doubtful = 0

    def rest(self) -> tuple[Catalog, Catalog]:
        return self._known[~self._used], self._new[~self.shared]

    def match(self, likeness: str, shift: float = 0) -> int:
        """Pair what is left, with `shift` seconds added to the new times. Returns how many."""
        known, new = self.rest()
        old, near = _matches(known, _shifted(new, shift), likeness)
        if len(near) and likeness != "copy":
            # In a swarm, different events lie this close too. They do so as often a little later.
            away = 300 if likeness == "time" else 2 * _DAY
            trials = (_matches(known, _shifted(new, shift + s), likeness) for s in (-away, away))
            if len(near) <= 3 * np.mean([len(rows) for rows, _ in trials]):
                self.doubtful += len(near)
                return 0
        self._used[np.flatnonzero(~self._used)[old]] = True
        self.shared[np.flatnonzero(~self.shared)[near]] = True
        return len(near)


def _shared(known: Catalog, new: Catalog, label: str) -> Mask:
    overlap = _Overlap(known, new)
    overlap.match("copy")
    shifts: list[str] = []
    for _ in range(_CLOCK_SHIFTS_TRIED):
        shift = _clock_shift(*overlap.rest())
        if shift is None or not (count := overlap.match("time", shift)):
            break
        if abs(shift) > _SECONDS[0]:
            size = f"{abs(shift) / 3600:.2g} h" if abs(shift) > 1500 else f"{abs(shift):.0f} s"
            shifts.append(f"{count:,} of them {size} {'earlier' if shift > 0 else 'later'}")
    overlap.match("time")
    overlap.match("date")
    if shifts:
        warn(
            f"{label} has events of an earlier catalog at other times: {', '.join(shifts)}. They "
            "count once. One of the two is in local time or has a wrong clock: change it to UTC."
        )
    elif overlap.doubtful:
        note(
            f"{label}: kept {counted(overlap.doubtful, 'event')} close to one already read, "
            "since nearly as many would be by chance."
        )
    return overlap.shared


def _shifted(catalog: Catalog, seconds: float) -> Catalog:
    return replace(catalog, time=catalog.time + np.timedelta64(round(seconds), "s"))


def _clock_shift(known: Catalog, new: Catalog) -> float | None:
    """The seconds to add to the new times, if many of its largest events agree on them."""
    known, new = (catalog[_precision(catalog) < _DAY] for catalog in (known, new))
    if not len(known):
        return None
    margin = np.timedelta64(1, "D")
    new = new[(new.time > known.time[0] - margin) & (new.time < known.time[-1] + margin)]
    new = new[np.argsort(new.magnitude, kind="stable")[-200:]]
    then, now = _seconds(known), _seconds(new)
    found = []
    for old, row in _between(then, now - _MAX_CLOCK_SHIFT, now + _MAX_CLOCK_SHIFT):
        a, b = known[old], new[row]
        alike = distance_km(a.longitude, a.latitude, b.longitude, b.latitude) < _KM[0]
        alike &= np.abs(a.magnitude - b.magnitude) <= _NARROW_MAGNITUDE_GAP
        found.append((then[old] - now[row])[alike])
    shifts = np.sort(np.concatenate(found))
    if not shifts.size:
        return None
    counts = np.searchsorted(shifts, shifts + 5, "right") - np.arange(len(shifts))
    first = int(counts.argmax())
    by_chance = len(shifts) * 5 / (2 * _MAX_CLOCK_SHIFT)
    if counts[first] < max(5, len(new) / 20) + 20 * by_chance:
        return None
    return float(np.median(shifts[first : first + counts[first]]))


def _seconds(catalog: Catalog) -> Floats:
    return catalog.time.astype(np.int64) / 1e6


def _precision(catalog: Catalog) -> Floats:
    """Seconds that a time may have lost: a day if it is midnight, a minute if it has no seconds."""
    seconds = _seconds(catalog)
    return np.select([seconds % _DAY == 0, seconds % 60 == 0], [_DAY, 60.0], 0.0)


def _matches(known: Catalog, new: Catalog, likeness: str) -> tuple[Rows, Rows]:
    """Pairs of rows, the closest first and no row twice. `known` is in time order.

    `likeness` is 'copy', 'time' for two solutions, or 'date' where one has no time of day.
    """
    then, now = _seconds(known), _seconds(new)
    lost_then, lost_now = _precision(known), _precision(new)
    slack = np.interp(new.magnitude, _MAGNITUDES, _SECONDS)
    if likeness == "copy":
        batches = _between(then, now - 1, now + 1)
    elif likeness == "time":
        batches = _between(then, now - slack - 60, now + slack + 60)
    else:
        midnight = np.floor(now / _DAY) * _DAY
        batches = _between(then, midnight, midnight + (lost_now == _DAY) * (_DAY - 1))
    found = [(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0))]
    for old, row in batches:
        a, b = known[old], new[row]
        late = now[row] - then[old]
        by_date = np.maximum(lost_then[old], lost_now[row]) == _DAY
        apart = np.maximum(np.maximum(late - lost_then[old], -late - lost_now[row]), 0)
        km = distance_km(a.longitude, a.latitude, b.longitude, b.latitude)
        gap = np.abs(a.magnitude - b.magnitude)
        if likeness == "time":  # one origin, whose magnitude was revised
            gap[(np.abs(late) <= 1) & (km <= 1)] = 0
        allowed_gap = np.where(by_date, _NARROW_MAGNITUDE_GAP, _MAGNITUDE_GAP) + 1e-9
        limits = np.stack([slack[row], np.interp(b.magnitude, _MAGNITUDES, _KM), allowed_gap])
        misfit = np.stack([apart, km, gap]) / (_ROUNDING if likeness == "copy" else limits)
        close = (misfit <= 1).all(axis=0) & ~(by_date & (likeness == "time"))
        score = misfit.sum(axis=0) + np.abs(late) / (100 * _DAY)
        found.append((old[close], row[close], score[close]))
    old, row, score = (np.concatenate(part) for part in zip(*found, strict=True))
    order = np.argsort(score, kind="stable")
    return _one_to_one(old[order], row[order])


def _between(times: Floats, lows: Floats, highs: Floats) -> list[tuple[Rows, Rows]]:
    """Each index of the sorted `times` that lies in a window, with the window's; in batches."""
    first = np.searchsorted(times, lows, "left")
    counts = np.searchsorted(times, highs, "right") - first
    cuts = np.flatnonzero(np.diff(np.cumsum(counts) // _PAIRS_AT_ONCE)) + 1
    batches = []
    for windows in np.split(np.arange(len(lows)), cuts):
        sizes = counts[windows]
        offsets = np.repeat(first[windows] - np.cumsum(sizes) + sizes, sizes)
        batches.append((np.arange(sizes.sum()) + offsets, np.repeat(windows, sizes)))
    return batches


def _one_to_one(old: Rows, new: Rows) -> tuple[Rows, Rows]:
    partner: dict[int, int] = {}
    taken: set[int] = set()
    for a, b in zip(old.tolist(), new.tolist(), strict=True):
        if a not in partner and b not in taken:
            partner[a] = b
            taken.add(b)
    return np.array(list(partner), np.int64), np.array(list(partner.values()), np.int64)
