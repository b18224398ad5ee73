"""The report on sites by the hazard integral: pages and tables from one result of `hazard`."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from hazmap._catalog.catalog import Catalog
from hazmap._columns import Column, find_column
from hazmap._engine.progress import progress_bar, stage
from hazmap._forecast import Forecast
from hazmap._hazard import columns as named
from hazmap._hazard.past import PastShaking
from hazmap._output.result import Result
from hazmap._pga.kept import Ranker
from hazmap._places.sites import Sites
from hazmap._report.basis import Basis, own_columns
from hazmap._report.command import Command
from hazmap._report.folder import INDEX, SUMMARY, Folder, table_file
from hazmap._report.hazard_figures import hazard_figures
from hazmap._report.hazard_page import HazardPage, SecondEstimate, Table
from hazmap._report.index import IndexRow, map_of_sites, mention_warnings
from hazmap._report.page_forecast import LISTED
from hazmap._report.render import script, write_page
from hazmap._report.tables import Rows, append_rows, of_events, write_summary
from hazmap.gmm import Imt

_OF_THE_RESULT = ("curves", "spectra", "disaggregation", "sensitivity")
TABLES = (*_OF_THE_RESULT, "earthquakes")
_EARTHQUAKES = (
    *("site", "page", "rank", "time", "longitude", "latitude", "depth", "magnitude"),
    *("mainshock", "distance", "imt", "median"),
)
_PAGES_AT_ONCE = 32


class Record(NamedTuple):
    """What a catalog adds to the pages.

    Attributes:
        epicentres: the mainshocks that count.
        tail_fit: the result of `hazmap pga`, or why there is none.
    """

    epicentres: Catalog
    ranker: Ranker
    past: PastShaking
    tail_fit: Result | str


@dataclass
class HazardReport:
    """`result` holds every measure of `spectrum`, and fractiles and bins for those of `imts`."""

    sites: Sites
    result: Result
    forecast: Forecast
    imts: Sequence[Imt]
    spectrum: Sequence[Imt]
    fractiles: Sequence[float]
    record: Record | None
    command: Callable[[int], Command]

    def write(
        self, basis: Basis, folder: Folder, files: Mapping[str, Path], progress: bool
    ) -> None:
        epicentres = None if self.record is None else self.record.epicentres
        fit = None if self.record is None else self.record.tail_fit
        entries, further, waiting = [], [], []
        with (
            stage("making the pages"),
            progress_bar("Making pages", len(self.sites), progress) as advance,
        ):
            for page in self._pages(folder):
                write_page(
                    files[page.file], "hazard.html", page=page, basis=basis,
                    index=INDEX if folder.has_index else None,
                    figures=hazard_figures(page, epicentres),
                    no_comparison=fit if isinstance(fit, str) else None,
                )  # fmt: skip
                entries.append(_entry(page))
                further.append(_compared(page.comparison))
                waiting.append(page)
                if len(waiting) == _PAGES_AT_ONCE or len(entries) == len(self.sites):
                    _append_tables(waiting, files)
                    waiting = []
                advance()
        write_summary(files[SUMMARY], self.result.to_dataframe(), further, folder.pages)
        mention_warnings(entries)
        if folder.has_index:
            write_page(
                files[INDEX], "hazard_index.html", entries=entries, basis=basis,
                columns=_index_columns(self.imts, self.forecast), fractiles=self.fractiles,
                tables=folder.tables, map=map_of_sites(self.sites, entries, epicentres),
                script=script("sort.js"),
            )  # fmt: skip

    def _pages(self, folder: Folder) -> Iterator[HazardPage]:
        sites, record = self.sites, self.record
        values = {name: self.result[name] for name in self.result}
        tables = [_by_site(getattr(self.result, name), len(sites)) for name in _OF_THE_RESULT]
        comparisons = self._comparisons()
        for row, (comparison, *own) in enumerate(zip(comparisons, *tables, strict=True)):
            place = float(sites.longitude[row]), float(sites.latitude[row])
            columns = {name: float(column[row]) for name, column in values.items()}
            past = None
            if record is not None and np.isfinite(columns["vs30"]):
                past = record.past.strongest(*place, columns["vs30"], self.imts[0], LISTED)
            yield HazardPage(
                sites.names[row], folder.pages[row], *place, own_columns(sites.attributes, row),
                self.forecast, self.imts, self.spectrum, self.fractiles, columns,
                dict(zip(_OF_THE_RESULT, own, strict=True)), past, comparison,
                record is not None and record.ranker.lie_to_one_side(*place), self.command(row),
            )  # fmt: skip

    def _comparisons(self) -> Sequence[SecondEstimate | None]:
        if self.record is None or isinstance(fit := self.record.tail_fit, str):
            return [None] * len(self.sites)
        column, quantile = named.motions(Imt(), self.forecast)[0], fit.columns[0]
        on_curve = find_column(fit.columns, return_period=named.return_period_of(column))
        values = self.result[column.name], fit[quantile.name], fit[on_curve.name]
        law = fit.provenance["settings"]["law"]
        return [
            SecondEstimate(law, column, ours, quantile, *theirs)
            for ours, *theirs in np.transpose(values).tolist()
        ]


def _by_site(table: pd.DataFrame, count: int) -> Iterator[Table]:
    """Each site's rows, without the columns that name it."""
    starts = np.searchsorted(table["site"].to_numpy(), np.arange(count + 1) + 1)
    kept = table.drop(columns=["site", "longitude", "latitude"], errors="ignore")
    arrays = {str(name): column.to_numpy() for name, column in kept.items()}
    for start, stop in pairwise(starts):
        yield {name: values[start:stop] for name, values in arrays.items()}


def _append_tables(pages: Sequence[HazardPage], files: Mapping[str, Path]) -> None:
    for name in _OF_THE_RESULT:
        groups = [{"site": page.name, "page": page.file, **page.tables[name]} for page in pages]
        append_rows(files[table_file(name)], list(groups[0]), groups)
    if table_file("earthquakes") in files:
        groups = [group for page in pages for group in _earthquakes(page)]
        append_rows(files[table_file("earthquakes")], _EARTHQUAKES, groups)


def _earthquakes(page: HazardPage) -> Iterator[Rows]:
    if past := page.past:
        yield of_events(past.events) | {
            "site": page.name,
            "page": page.file,
            "rank": np.arange(1, len(past) + 1),
            "mainshock": past.is_mainshock.astype(int),
            "distance": past.distance,
            "imt": str(page.imts[0]),
            "median": past.median,
        }


def _compared(comparison: SecondEstimate | None) -> dict[str, float]:
    if comparison is None:
        return {}
    return {f"tail_fit_{comparison.quantile_column.name}": comparison.quantile}


def _index_columns(imts: Sequence[Imt], forecast: Forecast) -> list[Column]:
    """The headline, its next return period, and the next two measures."""
    others = [named.motions(imt, forecast)[0] for imt in imts[1:3]]
    return [*named.motions(imts[0], forecast)[:2], *others]


def _entry(page: HazardPage) -> IndexRow:
    more: dict[str, Any] = {
        "coordinates": page.coordinates,
        "vs30": page.vs30,
        "values": [page.columns[c.name] for c in _index_columns(page.imts, page.forecast)],
        "range": [page.fractile(page.first, share) for share in page.fractiles],
        "earthquake": page.controlling(page.first),
    }
    return IndexRow(page.name, page.file, page.headline, len(page.warnings), more)
