"""All that a backtest found, as every writer reads it, and the same in words."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from hazmap._catalog.dates import format_day
from hazmap._messages import counted
from hazmap._method import Outcome
from hazmap._output.contents import Contents
from hazmap._verify.scores import Score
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

    def table(self) -> "pd.DataFrame":
        """One row a level. The kind of value gets a column only if there are several."""
        import pandas as pd

        names = ("level", "sites", "exceeded", "pinball", "pinball_baseline")
        table = pd.DataFrame({name: [getattr(s, name) for s in self.scores] for name in names})
        kinds = [score.kind for score in self.scores]
        if any(methods := [score.method for score in self.scores]):
            table.insert(0, "method", methods)
        return table.assign(values=kinds) if len(set(kinds)) > 1 else table

    def verdict(self) -> list[str]:
        """The headline score in sentences, with what it does not show."""
        score = self.headline
        gain = 1 - score.pinball / score.pinball_baseline if score.pinball_baseline else -np.inf
        compared = f"{percent(abs(gain))} {'lower' if gain > 0 else 'higher'}"
        lines = [
            f"The {score.kind} {score.level:g}-quantile was exceeded at {percent(score.exceeded)} "
            f"of {counted(score.sites, self.contents.noun)}, where {nominal(score.level)} is "
            f"expected. Its pinball loss is {compared if np.isfinite(gain) else 'no lower'} than "
            "the baseline's, which forecasts each site's past maximum."
        ]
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

    def event_in_words(self, row: int) -> str:
        events = self.later.catalog
        return f"M {events.magnitude[row]:.1f} of {format_day(events.time[row])}"


def percent(share: float) -> str:
    """Such as '7.5 %'. A share that is not nothing never reads as 0."""
    return "under 0.1 %" if 0 < share < 0.0005 else f"{100 * share:.1f} %".replace(".0 ", " ")


def nominal(level: float) -> str:
    """The share of sites at which a right quantile is exceeded."""
    return f"{100 * (1 - level):.6g} %"
