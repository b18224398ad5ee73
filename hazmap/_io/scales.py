"""Magnitude scales, and which to take where an event has several."""

import functools
import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from hazmap._checks import listed
from hazmap._io.names import words
from hazmap._messages import counted, note, unknown_name, warn

# Chile 1960 is 9.6 at most. This is the largest value that rounds to that.
LARGEST_MAGNITUDE = 9.6499

# In the order in which one scale stands in for another.
_SCALES = {
    "Mw": r"mw\w{0,4}|mom(ent)?|w",
    "Mj": r"mj(ma)?|mv|jma",
    "Ms": r"ms(z|7|20|bb|1|1mx|mle|vx)?|mlh|s|surface(wave)?",
    "ML": r"ml\w{0,3}|l|local",
    "mb": r"mb\w{0,3}|mn|mpva?|b|body(wave)?",
    "Md": r"md\w?|mc|mcoda|[dc]|duration|coda",
}
SCALES = tuple(_SCALES)
# Measured at short periods, these stop growing in large earthquakes.
SATURATING = ("ML", "mb", "Md")

# The scale itself, and not a quick estimate of it such as Mwp, Mw(mB) or ms1mx.
_STANDARD = re.compile(r"mw[wcbr]?|ms(z|20)?|ml|mb|md|mj(ma)?")
_GLOBAL_CMT = ("GCMT", "HRVD")
_LARGE, _NOTABLY_LARGER = 6.0, 0.5


@functools.lru_cache(maxsize=1024)
def scale_of(label: str) -> str:
    """The family of a magnitude type: 'Mw' for mww or Mwc; '' if it is not known."""
    letters = "".join(words(label))
    if letters == "mlh":  # the Swiss local magnitude; only in capitals is it the Soviet Ms
        return "Ms" if "H" in label else "ML"
    return next((s for s, pattern in _SCALES.items() if re.fullmatch(pattern, letters)), "")


def scale_rank(scale: str) -> int:
    return SCALES.index(scale) if scale in SCALES else len(SCALES)


def scale_order(given: Any) -> tuple[str, ...]:
    """`--magnitude-order` as a list of `SCALES`, or of single types such as mww."""
    known = {scale.lower(): scale for scale in SCALES}
    names = [known.get(str(name).lower(), str(name)) for name in listed(given)]
    for name in names:
        if not scale_of(name) or len(name) < 2:
            raise unknown_name("scale in --magnitude-order", name, SCALES)
    return tuple(dict.fromkeys(names))


def place_in_order(label: str, order: Sequence[str]) -> int:
    """Where the user's order first names a magnitude type or its scale; past its end if nowhere."""
    names = (label.lower(), scale_of(label).lower())
    return next((at for at, name in enumerate(order) if name.lower() in names), len(order))


def scale_counts(labels: Iterable[str]) -> Counter[str]:
    """How many magnitudes there are of each scale; '' counts those of no known one."""
    counts: Counter[str] = Counter()
    for label, count in Counter(labels).items():
        counts[scale_of(label)] += count
    return counts


def mix_in_words(counts: Counter[str]) -> str:
    """Such as 'mb 8,668, Mw 2,432, unknown 10'."""
    return ", ".join(f"{scale or 'unknown'} {count:,}" for scale, count in counts.most_common())


def falls_short(taken: Any, other: Any) -> Any:
    """Whether a magnitude on a saturating scale lies far under the same event's Mw or Ms."""
    return (other >= _LARGE) & (other - taken >= _NOTABLY_LARGER - 1e-9)


def warn_of_saturation(label: str, count: int, first: str) -> None:
    warn(
        f"{label}: in {counted(count, 'event')} ({first}) the magnitude taken is an mb, ML or Md "
        f"at least {_NOTABLY_LARGER:g} under the Mw or Ms beside it, so it has likely saturated. "
        "To take those instead, pass --magnitude-order Mw,Ms."
    )


def note_impossible(label: str, count: int, first: str) -> None:
    note(
        f"{label}: passed over a magnitude above 9.6, the largest ever recorded, in "
        f"{counted(count, 'event')} ({first})."
    )


def tell_of_order(label: str, labels: Iterable[str], order: Sequence[str]) -> None:
    """Say how far the user's order was met. `labels` are the types that were taken."""
    counts = Counter(labels)
    met = sum(n for each, n in counts.items() if place_in_order(each, order) < len(order))
    (note if met else warn)(
        f"{label}: {met:,} of {counted(counts.total(), 'event')} had a magnitude that "
        f"--magnitude-order {','.join(order)} names."
        + ("" if met else " If a column holds the types, pass --columns magnitude_type=NAME.")
    )


class Magnitude(NamedTuple):
    """One of an event's magnitudes. `of_prime` says that it belongs to the origin that is used."""

    value: float
    label: str = ""
    error: object = None
    preferred: bool = False
    author: str = ""
    of_prime: bool = False

    @property
    def scale(self) -> str:
        return scale_of(self.label)


NO_MAGNITUDE = Magnitude(math.nan)


class MagnitudeChoice:
    """Takes one magnitude for each event of an input, and then says what it took."""

    def __init__(self, order: Sequence[str] = ()) -> None:
        self._order = order
        self._taken: list[str] = []
        self._saturated: list[str] = []
        self._impossible: list[str] = []

    def take(self, listed: Sequence[Magnitude], event: str) -> Magnitude:
        """The user's order, then the agency's choice, then the scale nearest to Mw."""
        possible = [each for each in listed if each.value <= LARGEST_MAGNITUDE]
        if possible and any(each.value > LARGEST_MAGNITUDE for each in listed):
            self._impossible.append(event)
        if len(possible) < 2:
            return next(iter(possible or listed), NO_MAGNITUDE)
        possible.sort(key=_distrust)
        best = {each.scale: each for each in reversed(possible)}
        asked = [e for e in possible if place_in_order(e.label, self._order) < len(self._order)]
        asked.sort(key=lambda each: place_in_order(each.label, self._order))
        taken = next(iter(asked or [each for each in possible if each.preferred]), None)
        if taken is None:
            taken = _nearest_to_moment(best)
        if asked or not taken.preferred:
            self._taken.append(taken.label)
        larger = max((best[scale].value for scale in ("Mw", "Ms") if scale in best), default=0)
        if taken.scale in SATURATING and falls_short(taken.value, larger):
            self._saturated.append(event)
        return taken

    def tell(self, label: str) -> None:
        if self._taken:
            remedy = "" if self._order else " To choose otherwise, pass --magnitude-order."
            note(
                f"{label}: chose by scale among the magnitudes of "
                f"{counted(len(self._taken), 'event')}: {mix_in_words(scale_counts(self._taken))}."
                f"{remedy}"
            )
        if self._impossible:
            note_impossible(label, len(self._impossible), _first(self._impossible))
        if self._saturated:
            warn_of_saturation(label, len(self._saturated), _first(self._saturated))


def _first(events: list[str]) -> str:
    return events[0] + (", …" if events[1:] else "")


def _distrust(each: Magnitude) -> tuple[bool, ...]:
    """Orders the magnitudes of one scale. Equals keep the order of the file."""
    is_standard = _STANDARD.fullmatch(each.label.lower().replace("_", "")) and each.label != "mB"
    is_global_cmt = each.scale == "Mw" and each.author in _GLOBAL_CMT
    return not each.preferred, not is_standard, not is_global_cmt, not each.of_prime


def _nearest_to_moment(best: dict[str, Magnitude]) -> Magnitude:
    first, *rest = (best[scale] for scale in sorted(best, key=scale_rank))
    # ML and mb fall under Mw in large events, and Ms in small and deep ones: the larger is nearer.
    if first.scale == "Ms" and rest and rest[0].scale in ("ML", "mb"):
        return max(first, rest[0], key=lambda each: each.value)
    return first
