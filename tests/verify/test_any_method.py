"""The counting, on methods whose forecasts are known to be right."""

import numpy as np
import pytest

from hazmap import Result
from hazmap._catalog.options import EventOptions
from hazmap._columns import STATUS, Column, MemoryStore
from hazmap._forecast import Forecast
from hazmap._messages import Messages
from hazmap._method import Outcome
from hazmap._places.sites import Sites
from hazmap._verify.run import run_backtest
from hazmap._verify.split import earlier_events, later_events
from tests.verify.simulated import SPLIT, stationary

SITES = 200
# The outcomes lie evenly from 0 to 1, so exactly a share 1 − q is above q.
EVEN = (np.arange(SITES) + 0.5) / SITES


class Uniform:
    """The estimator 'right' forecasts q at the level q, 'low' 0.1 less, and the baseline 0."""

    def __init__(self, unit, unscored):
        self.stored = (lambda x: 10.0**x) if unit == "g" else (lambda x: x)
        self.unit, self.unscored = unit, unscored
        later, past = Column("x_later", "", unit, quantity="X"), Column("x_past", "", unit)
        self.OUTCOME = Outcome("x", later, Column("event", ""), past, 9, "", "nothing came.")

    def __call__(self, events, forecast, messages):
        size = SITES + self.unscored
        columns, values = [], {"x_past": np.full(size, self.stored(0.0)), "status": np.zeros(size)}
        for method, miss in (("right", 0), ("low", 0.1)):
            for level in forecast.level:
                name = f"column {len(columns)}"
                meaning = {"values": "apparent", "years": forecast.years[0], "level": level}
                columns.append(Column(name, "", self.unit, method=method, **meaning))
                values[name] = np.full(size, self.stored(level - miss))
        record = {"settings": {}, "notes": [], "warnings": [], "subtitle": ""}
        sites = Sites(np.zeros(size), np.zeros(size))
        return Result(sites, (*columns, STATUS), MemoryStore(values), record)

    def outcome(self, later):
        nothing = np.full(self.unscored, np.nan)
        came = {"x_later": self.stored(EVEN), "event": EVEN > 0.95}
        return MemoryStore({name: np.append(each, nothing) for name, each in came.items()})


@pytest.mark.parametrize(("unit", "unscored"), [("g", 0), ("magnitude", 7)])
def test_a_right_quantile_is_exceeded_at_its_nominal_share(unit, unscored):
    catalog, options = stationary(), EventOptions(min_mag=4)
    earlier = earlier_events(catalog, SPLIT, options, None)
    later = later_events(catalog, SPLIT, options, earlier)
    asked = Forecast(level=(0.9, 0.5))
    found = run_backtest(Uniform(unit, unscored), earlier, later, SPLIT, asked, Messages())

    table = found.table()
    assert table.method.tolist() == ["right", "right", "low", "low"]
    assert table.sites.tolist() == [SITES] * 4
    np.testing.assert_allclose(table.exceeded, [0.1, 0.5, 0.2, 0.6])
    # The loss of the right quantile is q(1 − q)/2; to miss it by d adds d²/2.
    np.testing.assert_allclose(table.pinball, [0.045, 0.125, 0.05, 0.13])
    np.testing.assert_allclose(table.pinball_baseline, [0.45, 0.25, 0.45, 0.25])
    assert found.headline.by_event[:3].tolist() == [10, 10, 0]
    excess = found.contents.whole(found.contents.columns[0].name)[:SITES]
    np.testing.assert_allclose(np.log10(excess) if unit == "g" else excess, EVEN - 0.9, atol=1e-12)
