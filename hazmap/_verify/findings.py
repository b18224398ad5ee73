"""All that a backtest found, as every writer reads it, and the same in words."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from hazmap._catalog.dates import format_day
from hazmap._messages import counted
from hazmap._method import Outcome
from hazmap._output.contents import Contents
from hazmap._verify.scores import Score
from hazmap._verify.sites import Paired
from hazmap._verify.split import Later

if TYPE_CHECKING:
    import pandas as pd

_DEPENDENCE = (
    "Neighbouring sites are not independent: one earthquake exceeds the forecast at many of them, "
    "so the share is far less certain than the count of sites suggests."
)
_FEW_SITES = 30


@dataclass(frozen=True, eq=False)
class Findings:
    """`scores` are those asked for; `curve` has many levels, for the plot."""

    contents: Contents
    later: Later
    outcome: Outcome
    scores: tuple[Score, ...]
    curve: tuple[Score, ...]
    headline: Score

    @property
    def caveats(self) -> tuple[str, ...]:
        return _DEPENDENCE, self.outcome.caveat

    @property
    def subject(self) -> str:
        """Whose quantile the headline is, as in 'The apparent 0.9-quantile'."""
        score = self.headline
        return "hazard integral's" if score.rival else score.method or score.kind

    @property
    def is_ground_motion(self) -> bool:
        """Else it is magnitudes, which are compared by their difference."""
        return self.outcome.later.is_ground_motion

    @property
    def compares_losses(self) -> bool:
        """Whether a rival is judged by the same outcome."""
        store = self.contents.store
        return isinstance(store, Paired) and bool(store.rival and store.rival.later is store.later)

    def table(self) -> "pd.DataFrame":
        """One row a level. The kind of value gets a column only if there are several."""
        import pandas as pd

        names = ("level", "sites", "exceeded", "pinball", "pinball_baseline")
        table = pd.DataFrame({name: [getattr(s, name) for s in self.scores] for name in names})
        kinds = [score.kind for score in self.scores]
        if any(methods := [score.method for score in self.scores]):
            table.insert(0, "method", methods)
        if self.headline.mmax_exceeded is not None:
            table["mmax_exceeded"] = [score.mmax_exceeded for score in self.scores]
        if rivals := [score.rival for score in self.scores if score.rival]:
            table["exceeded_pga"] = [score.exceeded for score in rivals]
            table["pinball_pga"] = [score.pinball for score in rivals]
        return table.assign(values=kinds) if len(set(kinds)) > 1 else table

    def verdict(self) -> list[str]:
        """The headline score in sentences, with what it does not show."""
        score = self.headline
        gain = 1 - score.pinball / score.pinball_baseline if score.pinball_baseline else -np.inf
        compared = f"{percent(abs(gain))} {'lower' if gain > 0 else 'higher'}"
        lines = [
            f"The {self.subject} {score.level:g}-quantile was exceeded at "
            f"{percent(score.exceeded)} of {counted(score.sites, self.contents.noun)}, where "
            f"{nominal(score.level)} is expected. Its pinball loss is "
            f"{compared if np.isfinite(gain) else 'no lower'} than the baseline's, which "
            "forecasts each site's past maximum."
        ]
        if score.rival:
            lines.append(self._rival_in_words(score, score.rival))
        if score.mmax_exceeded is not None:
            lines.append(self._bounds_in_words())
        if causes := int(np.count_nonzero(score.by_event)):
            worst = int(score.by_event.argmax())
            share = percent(score.by_event[worst] / score.by_event.sum())
            lines.append(
                f"The exceedances come from {counted(causes, 'earthquake')}, {share} of them from "
                f"the {self.event_in_words(worst)}."
                if causes > 1
                else f"Every exceedance comes from the {self.event_in_words(worst)}."
            )
        if score.sites < _FEW_SITES:
            lines.append("With so few sites the scores are mostly chance. Test a grid around them.")
        return [*lines, *self.caveats]

    def _bounds_in_words(self) -> str:
        shares = {s.method: s.mmax_exceeded for s in self.scores if s.level == self.headline.level}
        listed = (f"{percent(share or 0)} for {method}" for method, share in shares.items())
        return f"M_max itself was exceeded at {', '.join(listed)}."

    def _rival_in_words(self, score: Score, rival: Score) -> str:
        start = f"That of pga was exceeded at {percent(rival.exceeded)} of the same places"
        if not self.compares_losses:
            return (
                f"{start}, judged by its own attenuation law, so the losses do not compare. "
                "To judge both by one law, name it as --gmm."
            )
        if not rival.pinball:
            return f"{start}, with no loss."
        return f"{start}. The integral's loss is {score.pinball / rival.pinball:.2f} times pga's."

    def event_in_words(self, row: int) -> str:
        events = self.later.catalog
        return f"M {events.magnitude[row]:.1f} of {format_day(events.time[row])}"


def percent(share: float) -> str:
    """Such as '7.5 %'. A share that is not nothing never reads as 0."""
    if np.isnan(share):
        return "-"
    return "under 0.1 %" if 0 < share < 0.0005 else f"{100 * share:.1f} %".replace(".0 ", " ")


def nominal(level: float) -> str:
    """The share of sites at which a right quantile is exceeded."""
    return f"{100 * (1 - level):.6g} %"
