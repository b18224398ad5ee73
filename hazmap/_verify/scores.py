"""Exceedances and pinball losses, summed over the sites a chunk at a time."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from hazmap._columns import STATUS, chunks
from hazmap._verify.sites import Paired, Quantile


@dataclass(frozen=True, eq=False)
class Score:
    """One quantile against the later events. `by_event` counts the sites that each one exceeded.

    `rival` is the score of `pga` at the same sites, if the method is shown beside it.
    `mmax_exceeded` is the share of them where the estimator's M_max was exceeded, if it has one.
    """

    method: str
    kind: str
    level: float
    sites: int
    pinball: float
    pinball_baseline: float
    by_event: NDArray[np.int64]
    rival: "Score | None" = None
    mmax_exceeded: float | None = None

    @property
    def exceeded(self) -> float:
        return int(self.by_event.sum()) / self.sites if self.sites else np.nan


@dataclass(frozen=True)
class Coverage:
    """How many sites have a forecast, and what the scores say little or nothing about.

    Attributes:
        quiet: the sites with a forecast where no later event gave a value.
        unforecast, strongest_unforecast: the sites with none, and their largest later value.
    """

    sites: int
    quiet: int
    unforecast: int
    strongest_unforecast: float


def pinball(miss: NDArray[np.float64], level: float) -> NDArray[np.float64]:
    """The loss of a quantile, where `miss` is the outcome less the forecast."""
    return np.maximum(level * miss, (level - 1) * miss)


def coverage(store: Paired, size: int, quantile: Quantile) -> Coverage:
    sites = quiet = unforecast = 0
    strongest = 0.0
    columns = quantile.forecast, store.outcome.later, store.outcome.event, STATUS
    for forecast, later, event, status in chunks(store, size, *(c.name for c in columns)):
        valued = np.isfinite(forecast)
        missing = ~valued & np.isfinite(status)
        sites += int(np.count_nonzero(valued & np.isfinite(later)))
        quiet += int(np.count_nonzero(valued & np.isnan(event)))
        unforecast += int(np.count_nonzero(missing))
        strongest = float(np.fmax.reduce(later[missing], initial=strongest))
    return Coverage(sites, quiet, unforecast, strongest)


def score_beside(store: Paired, size: int, quantile: Quantile, events: int) -> Score:
    """With the rival's score at the same level, if there is a rival."""
    own = score(store, size, quantile, events)
    if store.rival is None:
        return own
    theirs = next(each for each in store.rival.quantiles if each.level == quantile.level)
    return replace(own, rival=score(store.rival, size, theirs, events))


def score(store: Paired, size: int, quantile: Quantile, events: int) -> Score:
    """Over the sites with a forecast and an outcome. Ground motions count by their logarithms."""
    sites, loss, baseline, level = 0, 0.0, 0.0, quantile.level
    by_event = np.zeros(events, np.int64)
    columns = quantile.forecast, store.outcome.past, store.outcome.later, store.outcome.event
    bound, beyond = quantile.bound or quantile.forecast, 0
    for *stored, event, highest in chunks(store, size, *(c.name for c in (*columns, bound))):
        valued = np.isfinite(stored[0] + stored[2])
        values = np.array(stored, np.float64)[:, valued]
        forecast, past, later = np.log10(values) if quantile.fitted.is_ground_motion else values
        sites += len(later)
        loss += float(pinball(later - forecast, level).sum())
        baseline += float(pinball(later - past, level).sum())
        beyond += int(np.count_nonzero((stored[2] > highest)[valued]))
        causes = event[valued][later > forecast]
        by_event += np.bincount(causes[np.isfinite(causes)].astype(np.intp), minlength=events)
    # One of several estimators may have no root anywhere.
    fitted, each = quantile.fitted, 1 / sites if sites else np.nan
    found = Score(
        fitted.method, fitted.values, level, sites, loss * each, baseline * each, by_event
    )
    return replace(found, mmax_exceeded=beyond * each) if quantile.bound else found
