"""A backtest of any method: forecast from the earlier events, and score against the later."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from hazmap._catalog.dates import format_end, format_start
from hazmap._catalog.prepare import Events
from hazmap._engine.progress import stage
from hazmap._forecast import Forecast
from hazmap._messages import HazmapError, Messages, counted, logger, note, warn
from hazmap._method import Backtested, Rivalled
from hazmap._output.text import readable
from hazmap._verify.findings import Findings
from hazmap._verify.scores import coverage, score_beside
from hazmap._verify.sites import Paired, Quantile, quantiles_among, rival_column, site_columns
from hazmap._verify.split import Later

_PLOTTED_LEVELS = (0.1, 0.3, 0.5, 0.7, 0.8, 0.9, 0.95)
_USUAL_LEVEL = 0.9


def run_backtest(
    method: Backtested[Any],
    earlier: Events,
    later: Later,
    split: np.datetime64,
    asked: Forecast,
    messages: Messages,
) -> Findings:
    """`asked` holds the levels and the kinds of value to score."""
    outcome, levels = method.OUTCOME, tuple(sorted({*asked.level, *_PLOTTED_LEVELS}))
    forecast = replace(asked, years=(later.years,), level=levels)
    with _not_repeating(messages):
        fitted = method(earlier, forecast, messages)._contents
        quantiles = quantiles_among(fitted.columns, outcome)
        store = Paired(quantiles, outcome, fitted.store, method.outcome(later.catalog))
        if isinstance(method, Rivalled):
            note("For comparison, pga at the same places:")
            theirs, judged = method.rival(earlier, forecast, messages), method.rival.OUTCOME
            came = store.later if method.shares_outcome else method.rival.outcome(later.catalog)
            rivals = quantiles_among(theirs.columns, judged)
            store = store.beside(Paired(rivals, judged, theirs._contents.store, came))
    leading = _USUAL_LEVEL if _USUAL_LEVEL in asked.level else asked.level[0]
    mapped = _at_levels(quantiles, (leading, *asked.level))
    mapped.sort(key=lambda quantile: quantile.fitted.method != fitted.headline.method)
    _check_coverage(store, mapped[0], len(fitted), fitted.noun)
    with stage("scoring"):
        curve = {q: score_beside(store, len(fitted), q, len(later.catalog)) for q in quantiles}

    span = {"split": format_start(split), "until": format_end(later.until)}
    provenance = fitted.provenance | {
        "job": "verify",
        "settings": fitted.provenance["settings"] | span | {"level": asked.level},
        "notes": list(dict.fromkeys([*fitted.provenance["notes"], *messages.notes])),
        "warnings": list(dict.fromkeys([*fitted.provenance["warnings"], *messages.warnings])),
        "subtitle": f"Fitted on {fitted.provenance['subtitle']} · tested on {later.span}",
    }
    provenance.pop("headline", None)
    columns = site_columns(mapped, outcome, fitted.columns)
    if store.rival is not None:
        columns += tuple(map(rival_column, mapped))
    contents = replace(
        fitted, columns=columns, store=store, provenance=provenance, epicentres=later.catalog
    )
    scores = tuple(curve[quantile] for quantile in _at_levels(quantiles, asked.level))
    return Findings(contents, later, outcome, scores, tuple(curve.values()), curve[mapped[0]])


def _at_levels(quantiles: list[Quantile], levels: tuple[float, ...]) -> list[Quantile]:
    """For each estimator and kind of value in turn, these levels in this order."""
    by_meaning = {(q.fitted.method, q.fitted.values, q.level): q for q in quantiles}
    keys = ((method, kind, level) for method, kind, _ in by_meaning for level in levels)
    return [by_meaning[key] for key in dict.fromkeys(keys)]


@contextmanager
def _not_repeating(messages: Messages) -> Iterator[None]:
    """The engine names its device on every run, and the user has heard it."""
    heard = set(messages.notes)

    def is_new(record: logging.LogRecord) -> bool:
        is_heard = record.getMessage() in heard
        heard.add(record.getMessage())
        return not is_heard

    logger.addFilter(is_new)
    try:
        yield
    finally:
        logger.removeFilter(is_new)


def _check_coverage(store: Paired, quantile: Quantile, size: int, noun: str) -> None:
    """Say which places the scores leave out, and which could not have been exceeded."""
    found, outcome = coverage(store, size, quantile), store.outcome
    if not found.sites:
        if found.quiet:
            raise HazmapError(
                f"No later earthquake came at any {noun} with a forecast, so there is nothing to "
                "score. Choose an earlier --split, or a wider --radius."
            )
        raise HazmapError(
            f"No {noun} got a forecast from the events before --split, so there is nothing to "
            "score. Choose a later split, or a place that the catalog covers."
        )
    if found.unforecast:
        say = warn if found.strongest_unforecast >= outcome.notable else note
        reached = f"{readable(found.strongest_unforecast, 2)} {outcome.later.symbol}".rstrip()
        whose = "" if store.rival is None else " from one of the two methods"
        say(
            f"The scores leave out {counted(found.unforecast, noun)} with no forecast{whose}, "
            f"where the later {outcome.later.quantity} reached {reached} at most."
        )
    if found.quiet:
        note(f"At {counted(found.quiet, noun)} {outcome.without_event}")
