"""The checked settings of the PGA model."""

from dataclasses import dataclass
from typing import Any

from hazmap import _checks
from hazmap._messages import HazmapError
from hazmap.attenuation import Law, get_law
from hazmap.attenuation._resolve import LawLike
from hazmap.estimators._quadrature import Nodes

# The laws mean nothing under 0.1 cm/s².
FLOOR = -1.0
DEFAULT_LAW = "aptikaev"
MOST_KEPT = 4096
_IN_LG = "It is in lg cm/s², where 1 g is 2.99."
_FEW_NODES = Nodes(bounds=16, slopes=8, rates=8, zooms=0)


@dataclass(frozen=True)
class PgaModel:
    """`largest` is None when a fixed `threshold` takes its place; otherwise that is the floor."""

    law: Law
    delta: float
    upper: float
    gamma: float
    largest: int | None
    threshold: float
    min_events: int

    @classmethod
    def checked(
        cls,
        law: LawLike = DEFAULT_LAW,
        delta: float = 0.75,
        upper: float = 3.5,
        gamma: float = 0.5,
        largest: int | None = None,
        threshold: float | None = None,
        location_error: float | None = None,
        min_events: int = 10,
    ) -> "PgaModel":
        if largest is not None and threshold is not None:
            raise HazmapError("--largest and --threshold each set the threshold. Give one of them.")
        count = _checks.whole_number("--largest", 30 if largest is None else largest, 3, MOST_KEPT)
        lowest = FLOOR if threshold is None else threshold
        model = cls(
            get_law(law, location_error=location_error),
            _checks.number("--delta", delta, 0, 2, hint="It is in lg units; 0.75 is usual."),
            _checks.number("--upper", upper, FLOOR, 6, exclusive=True, hint=_IN_LG),
            _checks.number("--gamma", gamma, 0, 1, hint="It is a fraction; 0.5 is usual."),
            count if threshold is None else None,
            _checks.number("--threshold", lowest, FLOOR, 6, hint=_IN_LG),
            _checks.whole_number("--min-events", min_events, 3),
        )
        if model.threshold >= model.upper:
            raise HazmapError(
                f"--threshold {model.threshold:g} is not below --upper {model.upper:g}. {_IN_LG}"
            )
        if model.largest is not None and model.largest < model.min_events:
            raise HazmapError(
                f"--largest {model.largest} is under --min-events {model.min_events}, so no site "
                "would get a value. Raise the first or lower the second."
            )
        return model

    @property
    def nodes(self) -> Nodes:
        """Few nodes suffice for the broad posterior that the usual settings give."""
        broad = self.largest is not None and self.largest <= 32 and 0.5 <= self.delta <= 1
        return _FEW_NODES if broad and self.gamma <= 0.5 and self.upper <= 4 else Nodes()

    @property
    def settings(self) -> dict[str, Any]:
        return {
            "law": self.law.name,
            "location_error": self.law.location_error,
            "scatter": self.law.scatter,
            "delta": self.delta,
            "upper": self.upper,
            "gamma": self.gamma,
            "largest": self.largest,
            "threshold": self.threshold if self.largest is None else None,
            "min_events": self.min_events,
        }
