"""The numbers on a site's page of the hazard integral, and what it must warn of."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from numpy.typing import NDArray

from hazmap._columns import FAR_KM, Column, Status
from hazmap._forecast import Forecast
from hazmap._hazard import columns as named
from hazmap._hazard.disaggregation import Controlling
from hazmap._hazard.past import Strongest
from hazmap._report import words
from hazmap._report.command import Command
from hazmap._report.locator import offsets_km
from hazmap._report.site_page import Earthquake
from hazmap._seismicity.regions import SUBDUCTION_CRUST, crust
from hazmap.gmm import Imt

Table = Mapping[str, NDArray[Any]]
PARTS = {"gmm": "Ground-motion model", "b": "b-value", "rate": "Rate", "mmax": "Largest magnitude"}
# NEHRP's site classes, by their highest Vs30.
_SOILS = (
    (179.99, "soft soil"), (360, "stiff soil"), (759.99, "very dense soil or soft rock"),
    (1500, "rock"), (math.inf, "hard rock"),
)  # fmt: skip
_SEVERE_G = 2.0


class Swing(NamedTuple):
    """How far one uncertain part alone moves a value, in g."""

    part: str
    low: float
    high: float


class SecondEstimate(NamedTuple):
    """`hazmap pga` beside the integral's value `ours`, all in g and NaN where there is none."""

    law: str
    column: Column
    ours: float
    quantile_column: Column
    quantile: float
    from_curve: float

    @property
    def factor(self) -> float:
        """How many times the larger exceeds the smaller."""
        low, high = sorted((self.ours, self.quantile))
        return high / low if low > 0 else math.inf


@dataclass(frozen=True)
class HazardPage:
    """One site.

    Attributes:
        imts: the measures with fractiles and a disaggregation. The first is the headline's.
        spectrum: every measure, by period.
        columns: the site's row of the result.
        tables: its rows of the result's tables.
        past, comparison: None if there is no catalog, or no such estimate.
        is_outside: whether the site lies outside the area that the epicentres cover.
    """

    name: str
    file: str
    longitude: float
    latitude: float
    own: list[tuple[str, str]]
    forecast: Forecast
    imts: Sequence[Imt]
    spectrum: Sequence[Imt]
    fractiles: Sequence[float]
    columns: Mapping[str, float]
    tables: Mapping[str, Table]
    past: Strongest | None
    comparison: SecondEstimate | None
    is_outside: bool
    command: Command

    @property
    def coordinates(self) -> str:
        return words.coordinates(self.longitude, self.latitude)

    @property
    def has_values(self) -> bool:
        return math.isfinite(self.headline)

    @property
    def vs30(self) -> float:
        return self.columns["vs30"]

    @property
    def soil(self) -> str:
        return next(name for highest, name in _SOILS if self.vs30 <= highest)

    def motions(self, imt: Imt) -> list[Column]:
        return named.motions(imt, self.forecast)

    def chances(self, imt: Imt) -> list[Column]:
        return [c for c in named.columns_of(imt, self.forecast) if not c.is_ground_motion]

    @property
    def first(self) -> Column:
        return self.motions(self.imts[0])[0]

    @property
    def headline(self) -> float:
        return self.columns[self.first.name]

    def fractile(self, column: Column, share: float) -> float:
        return self.columns[named.fractile_of(column, share).name]

    def controlling(self, column: Column, statistic: str = "mean") -> Controlling:
        names = (named.mean_of(column, mean, statistic).name for mean in named.MEANS)
        return Controlling(*(self.columns[name] for name in names))

    def rows(self, table: str, imt: Imt, column: Column | None = None) -> Table:
        rows = self.tables[table]
        chosen = rows["imt"] == str(imt)
        if column is not None:
            chosen &= rows["return_period"] == named.return_period_of(column)
        return {name: values[chosen] for name, values in rows.items()}

    @cached_property
    def bins(self) -> dict[Column, Table]:
        """Of the headline's measure, for each value above 0."""
        imt = self.imts[0]
        found = {column: self.rows("disaggregation", imt, column) for column in self.motions(imt)}
        return {column: rows for column, rows in found.items() if len(rows["share"])}

    @cached_property
    def regions(self) -> dict[str, list[float]]:
        """Each tectonic region's share of each of `bins`."""
        names = dict.fromkeys(name for rows in self.bins.values() for name in rows["region"])
        shares = {
            name: [
                float(rows["share"][rows["region"] == name].sum()) for rows in self.bins.values()
            ]
            for name in names
        }
        return dict(sorted(shares.items(), key=lambda entry: -entry[1][0]))

    @cached_property
    def swings(self) -> list[Swing]:
        """For the headline, the widest first."""
        rows = self.rows("sensitivity", self.imts[0], self.first)
        found = map(Swing, map(PARTS.__getitem__, rows["part"]), rows["low"], rows["high"])
        return sorted(found, key=lambda swing: swing.low - swing.high)

    @cached_property
    def earthquakes(self) -> list[Earthquake]:
        if (past := self.past) is None:
            return []
        events = past.events
        offsets = offsets_km((self.longitude, self.latitude), events.longitude, events.latitude)
        return list(
            map(
                Earthquake, events.time, events.magnitude, events.depth, past.distance,
                map(words.compass, *offsets), past.median, past.is_mainshock,
            )
        )  # fmt: skip

    @cached_property
    def warnings(self) -> list[str]:
        return list(self._warnings()) if self.has_values else []

    def _warnings(self) -> Iterator[str]:
        if self.columns["status"] == Status.FAR:
            yield (
                f"The sources hold no earthquake within {FAR_KM:g} km, so local ones are missing. "
                "Check that they cover the site, and that longitude was given before latitude."
            )
        elif self.is_outside:
            yield (
                "The site lies outside the area that the catalog's epicentres cover. If the "
                "catalog was cut there, earthquakes beyond the cut are missing, and the hazard is "
                "understated."
            )
        if self.past is not None and crust(self.longitude, self.latitude) == SUBDUCTION_CRUST:
            yield (
                "The site lies in a subduction zone. A catalog is too short to show how often its "
                "greatest earthquakes come, and the ruptures here do not follow the dip of the "
                "plate. Compare the values with the national map, most of all at long periods."
            )
        if self.past is not None and self.regions.get("stable", [0])[0] > 0.5:
            yield (
                "Most of the hazard comes from stable crust, where large earthquakes recur more "
                "slowly than any catalog can show. Compare it with the national map, which may "
                "well be higher."
            )
        if self.columns.get(self.motions(Imt())[0].name, 0) > _SEVERE_G:
            yield f"PGA is over {_SEVERE_G:g} g, which very few records of shaking have reached."
