"""The options of the PGA model."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from hazmap._messages import HazmapError
from hazmap._options import Settings, min_events_option, number, option, optional, whole_number

if TYPE_CHECKING:
    from hazmap.attenuation import Law
    from hazmap.estimators._quadrature import Nodes

# The laws mean nothing under 0.1 cm/s².
FLOOR = -1.0
DEFAULT_LAW = "aptikaev"
MOST_KEPT = 4096
KINDS = ("apparent", "true", "scattered")
# Smaller events add nothing to the hazard, and would crowd out those that do.
COMPLETENESS_FLOOR = 4.0
_USUALLY_KEPT = 30
_IN_LG = "It is in lg cm/s², where 1 g is 2.99."


@dataclass(frozen=True)
class PgaModel(Settings):
    """A site keeps its `largest` values, or those above `threshold`; the other is None."""

    law: "Law" = option(
        None, "LAW", "aptikaev, joyner-boore, fukushima-tanaka, a mix A:0.6,B:0.4, or a CSV table.",
        usual=f"the grid's, else {DEFAULT_LAW}",
    )  # fmt: skip
    delta: float = option(
        0.75, "LG", "Bound of the error of lg PGA.",
        number(0, 2, hint="It is in lg units; 0.75 is usual."),
    )  # fmt: skip
    upper: float = option(
        3.5, "LG", "Largest possible true PGA, in lg cm/s².",
        number(FLOOR, 6, exclusive=True, hint=_IN_LG),
    )  # fmt: skip
    gamma: float = option(
        0.5, "FRACTION", "Half-width of the prior on the slope.",
        number(0, 1, hint="It is a fraction; 0.5 is usual."),
    )  # fmt: skip
    largest: int | None = option(
        None, "N", "How many values each site keeps.", optional(whole_number(3, MOST_KEPT)),
        usual=str(_USUALLY_KEPT),
    )  # fmt: skip
    threshold: float | None = option(
        None, "LG", "Keep every value above this, in lg cm/s², instead.",
        optional(number(FLOOR, 6, hint=_IN_LG)),
    )  # fmt: skip
    location_error: float | None = option(
        None, "KM", "Error of the epicentres.", optional(number(0)), usual="the law's"
    )
    min_events: int = min_events_option(3)

    def __post_init__(self) -> None:
        from hazmap.attenuation import get_law

        if self.largest is not None and self.threshold is not None:
            raise HazmapError("--largest and --threshold each set the threshold. Give one of them.")
        super().__post_init__()
        law = DEFAULT_LAW if self.law is None else self.law
        self._settle("law", get_law(law, location_error=self.location_error))
        if self.largest is None and self.threshold is None:
            self._settle("largest", _USUALLY_KEPT)
        if self.lowest >= self.upper:
            raise HazmapError(
                f"--threshold {self.lowest:g} is not below --upper {self.upper:g}. {_IN_LG}"
            )
        if self.largest is not None and self.largest < self.min_events:
            raise HazmapError(
                f"--largest {self.largest} is under --min-events {self.min_events}, so no site "
                "would get a value. Raise the first or lower the second."
            )

    @property
    def lowest(self) -> float:
        """The least lg PGA that a site keeps."""
        return FLOOR if self.threshold is None else self.threshold

    def without_law(self, keep_scatter: bool = False) -> "PgaModel":
        """A posterior does not depend on the law, so with this all laws share its compiled code."""
        from hazmap.attenuation import get_law

        law = replace(get_law(DEFAULT_LAW), scatter=self.law.scatter if keep_scatter else None)
        return replace(self, law=law, location_error=None)

    @property
    def nodes(self) -> "Nodes":
        """Few nodes suffice for the broad posterior that the usual settings give."""
        from hazmap.estimators._quadrature import Nodes

        broad = self.largest is not None and self.largest <= 32 and 0.5 <= self.delta <= 1
        if broad and self.gamma <= 0.5 and self.upper <= 4:
            return Nodes(bounds=16, slopes=8, rates=8, zooms=0)
        return Nodes()

    @property
    def settings(self) -> dict[str, Any]:
        """Ready for JSON."""
        law = self.law
        of_law = {"law": law.name, "location_error": law.location_error, "scatter": law.scatter}
        return of_law | {k: v for k, v in self.as_keywords().items() if k not in of_law}
