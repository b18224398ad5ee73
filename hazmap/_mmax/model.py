"""The options of `hazmap mmax`, checked."""

from dataclasses import asdict, dataclass
from typing import Any

from hazmap import _checks
from hazmap._checks import Names, Numbers
from hazmap._messages import HazmapError, warn

METHODS = ("bias-corrected", "bayes", "unbiased", "ks", "ksb", "npg", "joint")
DEFAULT_METHODS = METHODS[:2]
CAPPED_METHODS = METHODS[2:]
# The methods that tell true magnitudes from apparent ones.
ERROR_METHODS = ("bayes", "joint")

_B_LIMITS = (0.05, 4.3)
_B_HINT = "It is the Gutenberg-Richter b, near 1."


@dataclass(frozen=True)
class MmaxModel:
    """The keywords of `hazmap.mmax` that say how to estimate.

    `b` is 'shrunk', 'local' or a value. `bin` is None where it is to be detected.
    """

    method: tuple[str, ...]
    b: str | float
    b_sd: float | None
    b_range: tuple[float, float] | None
    bin: float | None
    mag_error: float | None
    mag_sigma: float | None
    upper: float | None
    cap: float | None
    bootstrap: int
    seed: int
    min_events: int

    @classmethod
    def checked(
        cls,
        method: Names = DEFAULT_METHODS,
        b: str | float = "shrunk",
        b_sd: float | None = None,
        b_range: Numbers | None = None,
        bin: float | None = None,
        mag_error: float | None = None,
        mag_sigma: float | None = None,
        upper: float | None = None,
        cap: float | str | None = 1.0,
        bootstrap: int | None = None,
        seed: int = 1,
        min_events: int = 10,
    ) -> "MmaxModel":
        if mag_error is not None and mag_sigma is not None:
            raise HazmapError(
                "--mag-error and --mag-sigma are two models of the same error. Give one of them."
            )
        no_cap = str(cap).strip().lower() in ("none", "inf")
        hint = "It is a step above the largest observed magnitude, such as 1, or none."
        draws = _checks.whole_number("--bootstrap", bootstrap or 0, 0, 1e6)
        if 0 < draws < 20:
            raise HazmapError(f"--bootstrap {draws} is too few for a spread. Give 20 or more.")
        return cls(
            _methods(method),
            _slope(b),
            _optional("--b-sd", b_sd, 0, 1),
            _slope_range(b_range),
            _optional("--bin", bin, 0, 1),
            _optional("--mag-error", mag_error, 0, 2),
            _optional("--mag-sigma", mag_sigma, 0, 2),
            _optional("--upper", upper, -5, 12),
            None if no_cap else _checks.number("--cap", cap, 0, 5, exclusive=True, hint=hint),
            draws,
            _checks.whole_number("--seed", seed, 0, 2**53),
            _checks.whole_number("--min-events", min_events, 2),
        )

    @property
    def settings(self) -> dict[str, Any]:
        return asdict(self)

    @property
    def fixed_b(self) -> float | None:
        return None if isinstance(self.b, str) else self.b

    def warn_of_idle_options(self) -> None:
        """Say which options none of the chosen methods uses."""
        uses = {
            "--upper": (self.upper is not None, ("bayes",)),
            "--b-range": (self.b_range is not None, ("bayes",)),
            "--b-sd": (self.b_sd is not None, ("ksb", "unbiased")),
            "--cap": (self.cap not in (1, None), CAPPED_METHODS),
            "--mag-error": (bool(self.mag_error), (*ERROR_METHODS, "ks", "ksb", "npg")),
            "--mag-sigma": (bool(self.mag_sigma), (*ERROR_METHODS, "ks", "ksb", "npg")),
        }
        for option, (given, methods) in uses.items():
            if given and not set(methods) & set(self.method):
                warn(f"{option} changes no estimate here: it is for --method {', '.join(methods)}.")


def _optional(option: str, value: Any, low: float, high: float) -> float | None:
    return None if value is None else _checks.number(option, value, low, high)


def _methods(given: Names) -> tuple[str, ...]:
    names = _checks.names("method", given, (*METHODS, "all"))
    return tuple(dict.fromkeys(m for name in names for m in (METHODS if name == "all" else [name])))


def _slope(given: str | float) -> str | float:
    word = str(given).strip().lower()
    if word in ("shrunk", "local"):
        return word
    return _checks.number("--b", given, *_B_LIMITS, hint=f"{_B_HINT} Or give shrunk or local.")


def _slope_range(given: Numbers | None) -> tuple[float, float] | None:
    if given is None:
        return None
    ends = [_checks.number("--b-range", b, *_B_LIMITS, hint=_B_HINT) for b in _checks.listed(given)]
    if len(ends) != 2 or ends[0] >= ends[1]:
        typed = " ".join(f"{end:g}" for end in ends)
        raise HazmapError(f"--b-range needs a low and a higher b, such as 0.7 1.3, not {typed!r}.")
    return ends[0], ends[1]
