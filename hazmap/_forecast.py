"""What to forecast, and the names of the columns that hold it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from hazmap import _checks
from hazmap._messages import HazmapError
from hazmap._options import Settings, numbers, option


def _kinds(_: str, given: Any) -> tuple[str, ...]:
    return tuple(dict.fromkeys(str(kind).lower() for kind in _checks.listed(given)))


@dataclass(frozen=True)
class Forecast(Settings):
    """The spans, chances and levels that a job gives values for."""

    years: tuple[float, ...] = option(
        50, "LIST", "Future spans in years.", numbers(0, 1e7, hint="Give a span such as 50.")
    )
    level: tuple[float, ...] = option(
        0.9, "LIST", "Probabilities of not being exceeded.",
        numbers(0, 1, hint="It is a probability: for 90 %, write 0.9."),
    )  # fmt: skip
    values: tuple[str, ...] = option(
        "apparent", "LIST", "apparent, true or, for PGA, scattered.", _kinds
    )
    return_period: tuple[float, ...] = option(
        None, "LIST", "Also give the values with these return periods in years.",
        numbers(0, 1e7, hint="Give years, such as 475."),
    )  # fmt: skip
    exceed: tuple[float, ...] = option(
        None, "LIST", "Also give the chance of exceeding these, in g or magnitude.",
        numbers(float("-inf")),
    )  # fmt: skip

    def among(self, kinds: Iterable[str]) -> "Forecast":
        """Itself, if it suits a method that gives quantiles of these kinds of value."""
        _checks.names("kind of value", self.values, kinds)
        _checks.numbers("--exceed", self.exceed, 0)
        if not self.years or not self.level:
            raise HazmapError("--years and --level each need a value, such as 50 and 0.9.")
        return self


def label(value: float) -> str:
    """A number as column names spell it: 97.5 is '97p5'."""
    import numpy as np

    return np.format_float_positional(value, 10, fractional=False, trim="-").replace(".", "p")


def prefix(quantity: str, kind: str) -> str:
    """'pga' for apparent values, else such as 'pga_true'."""
    return quantity if kind == "apparent" else f"{quantity}_{kind}"


def quantile_name(quantity: str, kind: str, years: float, level: float) -> str:
    """Such as 'pga_50y_q90' or 'mag_true_50y_q97p5'."""
    return f"{prefix(quantity, kind)}_{label(years)}y_q{label(100 * level)}"


def chance_in_words(years: float, level: float) -> str:
    """Such as '10 % chance of being exceeded in 50 years'."""
    return f"{100 * (1 - level):.6g} % chance of being exceeded in {years:g} years"
