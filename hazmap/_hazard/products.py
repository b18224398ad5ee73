"""The columns and the tables of a hazard result, from the values that its task stored."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from hazmap._columns import STATUS, VS30, Column, Store
from hazmap._hazard import columns as named
from hazmap._hazard.disaggregation import disaggregate
from hazmap._hazard.site_ruptures import SiteRuptures
from hazmap._hazard.task import HazardTask
from hazmap._places.grid import Grid
from hazmap._places.sites import Sites
from hazmap.gmm import Imt

if TYPE_CHECKING:
    import pandas as pd

_Row = dict[str, Any]
_BINS = ("site", "imt", "return_period", "region", "magnitude", "distance", "epsilon", "share")
_SWINGS = ("site", "imt", "return_period", "part", "mean", "low", "high")


@dataclass(frozen=True)
class _Extended:
    """A store with further columns."""

    store: Store
    more: Mapping[str, NDArray[Any]]

    def read(self, name: str, start: int, stop: int) -> NDArray[Any]:
        if name in self.more:
            return self.more[name][start:stop]
        return self.store.read(name, start, stop)


@dataclass(frozen=True, eq=False)
class Products:
    """
    Attributes:
        earthquakes: the columns of the disaggregation, if there is one.
        bins: for sites, its rows in groups.
    """

    task: HazardTask
    points: Grid | Sites
    store: Store
    earthquakes: tuple[Column, ...] = ()
    bins: tuple[_Row, ...] = ()

    @property
    def columns(self) -> tuple[Column, ...]:
        task, details = self.task, self.task.details
        varied = named.estimate_columns(details.imts, task.forecast)
        fractiles = [named.fractile_of(c, share) for c in varied for share in details.fractiles]
        estimates = named.estimate_columns(task.imts, task.forecast)
        return (*estimates, *fractiles, *self.earthquakes, VS30, STATUS)

    @property
    def tables(self) -> "dict[str, Callable[[], pd.DataFrame]]":
        """What makes each table, under the option that asks for it."""
        if isinstance(self.points, Grid):
            return {"disaggregate": self._cell_means} if self.earthquakes else {}
        makers = (
            ("curves", self._curves, self.task.curve_levels),
            ("spectra", self._spectra, self._detailed),
            ("disaggregate", self._bins, self.earthquakes),
            ("fractiles", self._sensitivity, self._detailed and self.task.details.fractiles),
        )
        return {option: make for option, make, is_there in makers if is_there}

    @property
    def _detailed(self) -> list[tuple[Imt, Column]]:
        imts, forecast = self.task.details.imts, self.task.forecast
        return [(imt, column) for imt in imts for column in named.motions(imt, forecast)]

    def with_means(self) -> "Products":
        """For a grid, whose task has computed them."""
        means = self.task.details.means
        columns = [named.mean_of(column, mean) for _, column in self._detailed for mean in means]
        return replace(self, earthquakes=tuple(columns))

    def with_bins(self, ruptures: SiteRuptures, advance: Callable[[], Any]) -> "Products":
        """For sites: the bins, and the mean and modal earthquake of each value."""
        sites, targets = self.points, self._detailed
        assert isinstance(sites, Sites)
        columns = [
            named.mean_of(column, mean, statistic)
            for _, column in targets
            for statistic in ("mean", "mode")
            for mean in named.MEANS
        ]
        values, vs30 = [self._read(column) for _, column in targets], self._read(VS30)
        found, bins = np.empty((len(sites), len(columns))), []
        places = zip(sites.longitude, sites.latitude, vs30, strict=True)
        for site, (lon, lat, soil) in enumerate(places):
            levels = [
                (imt, float(own[site])) for (imt, _), own in zip(targets, values, strict=True)
            ]
            splits = disaggregate(ruptures, lon, lat, float(soil), levels)
            found[site] = np.ravel([(split.mean, split.mode) for split in splits])
            for target, split in zip(targets, splits, strict=True):
                bins.append({"site": site + 1, **_about(*target), **split.rows()})
            advance()
        more = {column.name: own for column, own in zip(columns, found.T.copy(), strict=True)}
        store = _Extended(self.store, more)
        return replace(self, store=store, earthquakes=tuple(columns), bins=tuple(bins))

    def _read(self, column: Column) -> NDArray[Any]:
        return self.store.read(column.name, 0, len(self.points))

    def _with_fractiles(self, name: str, imt: Imt, column: Column) -> _Row:
        details, row = self.task.details, {name: self._read(column)}
        for share in details.fractiles:
            own = named.fractile_of(column, share)
            values = self._read(own) if imt in details.imts else np.nan * row[name]
            row[f"{name}_{named.fractile_suffix(share)}"] = values
        return row

    def _by_site(self, rows: list[_Row], *, placed: bool = True) -> "pd.DataFrame":
        """Each of `rows` at every site, site by site. An entry is one value, or one a site."""
        import pandas as pd

        count = len(self.points)
        site = np.repeat(np.arange(count), len(rows))
        table: _Row = {"site": site + 1}
        if placed and isinstance(self.points, Sites):
            table |= {
                "longitude": self.points.longitude[site],
                "latitude": self.points.latitude[site],
            }
        for name in rows[0]:
            table[name] = np.stack([np.broadcast_to(row[name], count) for row in rows], 1).ravel()
        return pd.DataFrame(table)

    def _curves(self) -> "pd.DataFrame":
        return self._by_site(
            [
                {"imt": str(imt), "level": level}
                | self._with_fractiles("rate", imt, named.curve_column(imt, level))
                for imt in self.task.imts
                for level in self.task.curve_levels
            ]
        )

    def _spectra(self) -> "pd.DataFrame":
        rows = [
            {"return_period": named.return_period_of(column), "imt": str(imt), "period": imt.period}
            | self._with_fractiles("value", imt, column)
            for imt in self.task.imts
            for column in named.motions(imt, self.task.forecast)
        ]
        return self._by_site(sorted(rows, key=lambda row: (row["return_period"], row["period"])))

    def _sensitivity(self) -> "pd.DataFrame":
        import pandas as pd

        rows = [
            {**_about(imt, column), "part": part, "mean": self._read(column)}
            | dict(zip(("low", "high"), map(self._read, named.swing(column, part)), strict=True))
            for imt, column in self._detailed
            for part in self.task.details.swinging
        ]
        return self._by_site(rows, placed=False) if rows else pd.DataFrame(columns=_SWINGS)

    def _bins(self) -> "pd.DataFrame":
        import pandas as pd

        counts = [len(group["share"]) for group in self.bins]
        table = {name: np.repeat([g[name] for g in self.bins], counts) for name in _BINS[:3]}
        table |= {name: np.concatenate([g[name] for g in self.bins]) for name in _BINS[3:]}
        return pd.DataFrame(table)

    def _cell_means(self) -> "pd.DataFrame":
        """A cell has one bin, which holds all regions."""
        rows = [
            {**_about(imt, column), "region": "all", "epsilon": np.nan, "share": 1.0}
            | {m.factor: self._read(named.mean_of(column, m)) for m in self.task.details.means}
            for imt, column in self._detailed
        ]
        return self._by_site(rows)[list(_BINS)].dropna(subset="magnitude", ignore_index=True)


def _about(imt: Imt, column: Column) -> _Row:
    return {"imt": str(imt), "return_period": named.return_period_of(column)}
