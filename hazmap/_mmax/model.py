"""The options of the M_max methods."""

import copy
from dataclasses import dataclass
from typing import Any

from hazmap import _checks
from hazmap._messages import HazmapError, warn
from hazmap._mmax.methods import TRAITS, methods_using
from hazmap._options import Settings, min_events_option, number, option, optional, whole_number

METHODS = tuple(TRAITS)
DEFAULT_METHODS = ("bias-corrected", "bayes")
CAPPED_METHODS = methods_using("cap")
ERROR_METHODS = tuple(name for name in METHODS if TRAITS[name].models_errors)
KINDS = ("apparent", "true")
DEFAULT_RADIUS = 100.0

_HALF_THE_EARTH = 20_016
_B_LIMITS = (0.05, 4.3)
_B_HINT = "It is the Gutenberg-Richter b, near 1."


def _methods(_: str, given: Any) -> tuple[str, ...]:
    names = _checks.names("method", given, (*METHODS, "all"))
    return tuple(dict.fromkeys(m for name in names for m in (METHODS if name == "all" else [name])))


def _slope(flag: str, given: Any) -> str | float:
    word = str(given).strip().lower()
    if word in ("shrunk", "local"):
        return word
    return _checks.number(flag, given, *_B_LIMITS, hint=f"{_B_HINT} Or give shrunk or local.")


def _slope_range(flag: str, given: Any) -> tuple[float, float]:
    ends = [_checks.number(flag, b, *_B_LIMITS, hint=_B_HINT) for b in _checks.listed(given)]
    if len(ends) != 2 or ends[0] >= ends[1]:
        typed = " ".join(f"{end:g}" for end in ends)
        raise HazmapError(f"{flag} needs a low and a higher b, such as 0.7 1.3, not {typed!r}.")
    return ends[0], ends[1]


def _cap(flag: str, given: Any) -> float | None:
    if str(given).strip().lower() in ("none", "inf"):
        return None
    hint = "It is a step above the largest observed magnitude, such as 1, or none."
    return _checks.number(flag, given, 0, 5, exclusive=True, hint=hint)


def _draws(flag: str, given: Any) -> int:
    draws = _checks.whole_number(flag, given or 0, 0, 1e6)
    if 0 < draws < 20:
        raise HazmapError(f"{flag} {draws} is too few for a spread. Give 20 or more.")
    return draws


def _radius(flag: str, given: Any) -> float | str:
    if str(given).strip().lower() == "cell":
        return "cell"
    return _checks.number(flag, given, 0.01, _HALF_THE_EARTH, hint="Give km, or cell.")


@dataclass(frozen=True)
class Reach(Settings):
    """Which events a cell or a site takes."""

    radius: float | str | None = option(
        None, "KM|cell", "Use the events this near each point, or in its cell.", optional(_radius),
        usual=f"{DEFAULT_RADIUS:g}",
    )  # fmt: skip


@dataclass(frozen=True)
class MmaxModel(Settings):
    """How to estimate. `b` is 'shrunk', 'local' or a value; `bin` is None if to be detected."""

    method: tuple[str, ...] = option(
        DEFAULT_METHODS, "LIST", f"{', '.join(METHODS)}, or all.", _methods
    )
    b: str | float = option(
        "shrunk", "B", "shrunk (toward the whole catalog's), local, or a value.", _slope
    )
    b_sd: float | None = option(
        None, "SD", "Standard deviation of b, for ksb.", optional(number(0, 1)), usual="the fit's"
    )
    b_range: tuple[float, float] | None = option(
        None, "LOW HIGH", "Prior on b, for bayes.", optional(_slope_range), usual="b ± 50 %",
        words=2,
    )  # fmt: skip
    bin: float | None = option(
        None, "STEP", "Rounding step of magnitudes; 0 for none.", optional(number(0, 1)),
        usual="detected",
    )  # fmt: skip
    mag_error: float | None = option(
        None, "DELTA", "Hard bound of magnitude errors.", optional(number(0, 2)), usual="none"
    )
    mag_sigma: float | None = option(
        None, "SIGMA", "Standard deviation of magnitude errors.", optional(number(0, 2)),
        usual="none",
    )  # fmt: skip
    upper: float | None = option(
        None, "M", "Highest M_max, for bayes.", optional(number(-5, 12)),
        usual="largest observed + 1",
    )  # fmt: skip
    cap: float | None = option(
        1.0, "STEP|none", "Keep M_max within this of the largest observed.", _cap
    )
    bootstrap: int = option(
        None, "N", "Also give the spread and bias over N simulated catalogs.", _draws
    )
    seed: int = option(1, "N", "Seed of the bootstrap.", whole_number(0, 2**53))
    min_events: int = min_events_option(2)

    def __post_init__(self) -> None:
        if self.mag_error is not None and self.mag_sigma is not None:
            raise HazmapError(
                "--mag-error and --mag-sigma are two models of the same error. Give one of them."
            )
        super().__post_init__()

    def with_methods(self, methods: tuple[str, ...]) -> "MmaxModel":
        """With none, it gives only the slope and the rate."""
        changed = copy.copy(self)
        changed._settle("method", methods)
        return changed

    @property
    def settings(self) -> dict[str, Any]:
        return self.as_keywords()

    @property
    def fixed_b(self) -> float | None:
        return None if isinstance(self.b, str) else self.b

    def warn_of_idle_options(self) -> None:
        """Say which options none of the chosen methods uses."""
        given = {
            "upper": self.upper is not None,
            "b_range": self.b_range is not None,
            "b_sd": self.b_sd is not None,
            "cap": self.cap not in (1, None),
            "mag_error": bool(self.mag_error),
            "mag_sigma": bool(self.mag_sigma),
        }
        for name, is_given in given.items():
            if is_given and not set(methods := methods_using(name)) & set(self.method):
                used = f"it is for --method {', '.join(methods)}"
                warn(f"--{name.replace('_', '-')} changes no estimate here: {used}.")
