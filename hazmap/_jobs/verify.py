"""A backtest of one of the models."""

from importlib import import_module
from typing import Any

from hazmap._catalog.prepare import EventOptions
from hazmap._engine.progress import stage
from hazmap._forecast import Forecast
from hazmap._jobs import common
from hazmap._jobs.keywords import BACKTESTS, VERIFY
from hazmap._messages import recording
from hazmap._method import Backtesting
from hazmap._options import chosen_model
from hazmap._verify.backtest import Backtest
from hazmap._verify.run import run_backtest
from hazmap._verify.split import checked_split, earlier_events, later_events


@VERIFY.taken_by
def verify(catalog: Any, place: Any = None, *, split: Any, **keywords: Any) -> Backtest:
    """Fit on the events before `split`, and score the forecast for the rest of the span.

    The later events' PGA is computed with the same law, so this tests the statistics and not the
    law. Neighbouring sites are not independent. The keywords not listed are those of `pga`.

    Args:
        place: as for `pga`. By default, a grid over the earlier events.
        split: a year or a date; 1985 fits on the events before 1 January 1985.
        model: what to test. 'hazard' takes the keywords of `hazard` that make its sources, `gmm`
            and `vs30`. It uses the models' medians, and is scored beside `pga`. 'mmax' takes
            those of `mmax`, and scores each method against the largest later magnitude.
        level: the quantiles to score.
        values: 'apparent', 'true' or both.
        until: the end of the span that is forecast. By default, the catalog's last event.

    >>> import hazmap
    >>> backtest = hazmap.verify(hazmap.simulate_catalog(), split=1995, cell=0.5, level=[0.5, 0.9])
    >>> backtest.to_dataframe().columns.tolist()
    ['level', 'sites', 'exceeded', 'pinball', 'pinball_baseline']
    """
    name, keywords = chosen_model(BACKTESTS, keywords)
    model: Backtesting = import_module(f"hazmap._jobs.{name}_backtest")
    if hasattr(model, "defaults"):
        keywords = model.defaults(keywords) | keywords
    asked, selection = Forecast.of(keywords).among(model.KINDS), EventOptions.of(keywords)
    cut = checked_split(split, selection)
    with recording() as messages:
        catalog = common.read_catalogs(catalog, keywords)
        with stage("selecting and declustering"):
            earlier = earlier_events(catalog, cut, selection, model.COMPLETENESS_FLOOR)
            later = later_events(catalog, cut, selection, earlier)
        method = model.method_for(earlier, place, keywords)
        return Backtest(run_backtest(method, earlier, later, cut, asked, messages))
