"""Intensity measures."""

import math
import re
from dataclasses import dataclass

import numpy as np

from hazmap._messages import HazmapError

_NUMBER = r"(\d+\.?\d*|\.\d+)"
_SPECTRAL = re.compile(rf"SA\s*(?:{_NUMBER}|\(\s*{_NUMBER}\s*\))", re.IGNORECASE)


@dataclass(frozen=True, order=True)
class Imt:
    """PGA, or 5 %-damped spectral acceleration at `period` seconds. PGA has the period 0.

    >>> imt = Imt.parse("SA(0.20)")
    >>> str(imt), imt.label, imt.period
    ('SA0.2', 'sa0p2', 0.2)
    """

    period: float = 0.0

    def __post_init__(self) -> None:
        if not 0 <= self.period < math.inf:
            raise HazmapError(f"A period must be 0 s or more, not {self.period:g}.")
        object.__setattr__(self, "period", float(self.period))

    @classmethod
    def parse(cls, text: "str | Imt") -> "Imt":
        """The measure written as `PGA`, `SA0.2` or `SA(0.2)`, in either case."""
        if isinstance(text, Imt):
            return text
        word = str(text).strip()
        if word.upper() == "PGA":
            return cls()
        if found := _SPECTRAL.fullmatch(word):
            return cls(float(found[1] or found[2]))
        raise HazmapError(
            f"Unknown intensity measure {word!r}. Write PGA, or SA and a period in seconds, "
            "as in SA0.2 or SA(0.2)."
        )

    @property
    def label(self) -> str:
        """The measure as it stands in a column's name."""
        return str(self).lower().replace(".", "p")

    def __str__(self) -> str:
        return f"SA{np.format_float_positional(self.period, trim='-')}" if self.period else "PGA"


PGA = Imt()
