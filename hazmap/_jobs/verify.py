"""A backtest of the PGA map."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import product
from typing import Any

from hazmap._catalog.dates import format_end, format_start
from hazmap._catalog.prepare import EventOptions
from hazmap._columns import Store
from hazmap._engine.devices import on_device
from hazmap._engine.options import Running, Smoothing
from hazmap._engine.progress import stage
from hazmap._engine.run import run_task
from hazmap._forecast import Forecast
from hazmap._jobs import common
from hazmap._jobs.keywords import VERIFY
from hazmap._jobs.pga import model_for, pga_from_events
from hazmap._messages import HazmapError, Messages, counted, logger, note, recording, warn
from hazmap._output.text import readable
from hazmap._pga.model import COMPLETENESS_FLOOR
from hazmap._places.options import PlaceOptions
from hazmap._verify.backtest import Backtest
from hazmap._verify.findings import Findings
from hazmap._verify.scores import coverage, score
from hazmap._verify.sites import Paired, site_columns
from hazmap._verify.split import checked_split, earlier_events, later_events
from hazmap._verify.strongest import StrongestTask

# Scattered values hold the scatter of records, which computed values lack.
_KINDS = ("apparent", "true")
_PLOTTED_LEVELS = (0.1, 0.3, 0.5, 0.7, 0.8, 0.9, 0.95)
_USUAL_LEVEL = 0.9
# Shaking that starts to damage weak buildings, in g.
_DAMAGING = 0.1


@VERIFY.taken_by
def verify(catalog: Any, place: Any = None, *, split: Any, **keywords: Any) -> Backtest:
    """Fit on the events before `split`, and score the forecast for the rest of the span.

    The later events' PGA is computed with the same law, so this tests the statistics and not the
    law. Neighbouring sites are not independent. The keywords not listed are those of `pga`.

    Args:
        place: as for `pga`. By default, a grid over the earlier events.
        split: a year or a date; 1985 fits on the events before 1 January 1985.
        level: the quantiles to score.
        values: 'apparent', 'true' or both.
        until: the end of the span that is forecast. By default, the catalog's last event.

    >>> import hazmap
    >>> backtest = hazmap.verify(hazmap.simulate_catalog(), split=1995, cell=0.5, level=[0.5, 0.9])
    >>> backtest.to_dataframe().columns.tolist()
    ['level', 'sites', 'exceeded', 'pinball', 'pinball_baseline']
    """
    asked, selection = Forecast.of(keywords).among(_KINDS), EventOptions.of(keywords)
    cut = checked_split(split, selection)
    running, smooth = Running.of(keywords), Smoothing.of(keywords).smooth
    with recording() as messages:
        catalog = common.read_catalogs(catalog, keywords)
        with stage("selecting and declustering"):
            earlier = earlier_events(catalog, cut, selection, COMPLETENESS_FLOOR)
            later = later_events(catalog, cut, selection, earlier)
        points = common.points_for(earlier, place, PlaceOptions.of(keywords))
        model = model_for(points, keywords)
        levels = tuple(sorted({*asked.level, *_PLOTTED_LEVELS}))
        forecast = replace(asked, years=(later.years,), level=levels)
        fitted = pga_from_events(
            earlier, points, model, forecast, running, messages, smooth
        )._contents
        with _not_repeating(messages), on_device(running):
            task = StrongestTask.build(later.catalog, model.law)
            store = Paired(forecast, fitted.store, run_task(task, points, running, {}))
        _check_coverage(store, len(points), fitted.noun)

    with stage("scoring"):
        curve = {
            pair: score(store, len(points), *pair, len(later.catalog))
            for pair in product(asked.values, levels)
        }
    leading = _USUAL_LEVEL if _USUAL_LEVEL in asked.level else asked.level[0]
    settings = fitted.provenance["settings"] | {
        "split": format_start(cut),
        "until": format_end(later.until),
        "level": asked.level,
    }
    basis = fitted.provenance | {"job": "verify", "settings": settings}
    subtitle = f"Fitted on {fitted.provenance['subtitle']} · tested on {later.span}"
    contents = replace(
        fitted,
        columns=site_columns(asked.values, [*dict.fromkeys([leading, *asked.level])], later.years),
        store=store,
        provenance=common.provenance(basis, catalog, messages, subtitle),
        epicentres=later.catalog,
    )
    scores = tuple(curve[pair] for pair in product(asked.values, asked.level))
    headline = curve[asked.values[0], leading]
    return Backtest(Findings(contents, later, scores, tuple(curve.values()), headline))


@contextmanager
def _not_repeating(messages: Messages) -> Iterator[None]:
    """The engine names its device on every run, and the user has heard it."""
    heard = set(messages.notes)

    def is_new(record: logging.LogRecord) -> bool:
        return record.getMessage() not in heard

    logger.addFilter(is_new)
    try:
        yield
    finally:
        logger.removeFilter(is_new)


def _check_coverage(store: Store, size: int, noun: str) -> None:
    """Say which places the scores leave out, and which could not have been exceeded."""
    found = coverage(store, size)
    if not found.sites:
        raise HazmapError(
            f"No {noun} got a forecast from the events before --split, so there is nothing to "
            "score. Choose a later split, or a place that the catalog covers."
        )
    if found.unforecast:
        say = warn if found.strongest_unforecast >= _DAMAGING else note
        say(
            f"The scores leave out {counted(found.unforecast, noun)} with no forecast, where the "
            f"later PGA reached {readable(found.strongest_unforecast, 2)} g at most."
        )
    if found.quiet:
        note(
            f"At {counted(found.quiet, noun)} no later event gave 0.1 cm/s², under which the laws "
            "mean nothing. That floor is taken as the outcome there."
        )
