"""The report on sites: compute a few at a time, and write their pages and rows."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import jax

from hazmap._catalog.prepare import Events
from hazmap._columns import Status
from hazmap._engine.devices import on_device
from hazmap._engine.options import Running
from hazmap._engine.progress import progress_bar, stage
from hazmap._forecast import Forecast
from hazmap._messages import Messages
from hazmap._method import Method
from hazmap._output.result import Result
from hazmap._pga.kept import Ranker
from hazmap._pga.model import PgaModel
from hazmap._pga.site_fit import BATCH, fit_sites
from hazmap._places.sites import Sites
from hazmap._report import site_tables
from hazmap._report.basis import Basis, own_columns, so_far
from hazmap._report.folder import INDEX, SUMMARY, Folder, table_file
from hazmap._report.index import IndexRow, map_of_sites, mention_warnings
from hazmap._report.page_forecast import page_forecast
from hazmap._report.render import write_page
from hazmap._report.site_figures import site_figures
from hazmap._report.site_page import SitePage
from hazmap._report.tables import append_rows, write_summary
from hazmap.attenuation import get_law
from hazmap.attenuation._published import PUBLISHED


@dataclass
class SiteReport:
    """A page of PGA for each site."""

    TABLES = tuple(site_tables.COLUMNS)

    sites: Sites
    method: Method[PgaModel]
    forecast: Forecast
    running: Running

    def __post_init__(self) -> None:
        self.model = self.method.model
        laws = (get_law(name, location_error=self.model.location_error) for name in PUBLISHED)
        self.others = [replace(self.model, law=law) for law in laws if law != self.model.law]

    def write(
        self, events: Events, messages: Messages, folder: Folder, files: Mapping[str, Path]
    ) -> None:
        running = self.running
        general = so_far(messages)
        result = self.method(events, self.forecast, messages)
        basis = Basis.of(result.provenance, events, general)
        entries, further = [], []
        with (
            stage("making the pages"),
            on_device(running),
            jax.enable_x64(False),
            progress_bar("Making pages", len(self.sites), running.progress) as advance,
        ):
            ranker = Ranker(events)
            for pages in self._batches(ranker, result, basis, folder):
                for page in pages:
                    write_page(
                        files[page.file], "site.html", page=page, basis=basis,
                        index=INDEX if folder.has_index else None,
                        figures=site_figures(page, ranker.events),
                    )  # fmt: skip
                    entries.append(_entry(page))
                    further.append({k: v for k, v in page.columns.items() if k not in result})
                    advance()
                for name, columns in site_tables.COLUMNS.items():
                    groups = [group for page in pages for group in site_tables.rows(name, page)]
                    append_rows(files[table_file(name)], columns, groups)
        write_summary(files[SUMMARY], result.to_dataframe(), further, folder.pages)
        mention_warnings(entries)
        if folder.has_index:
            write_page(
                files[INDEX], "site_index.html", entries=entries, basis=basis,
                forecast=self.forecast, law=self.model.law.name, tables=folder.tables,
                map=map_of_sites(self.sites, entries, ranker.events),
            )  # fmt: skip

    def _batches(
        self, ranker: Ranker, result: Result, basis: Basis, folder: Folder
    ) -> Iterator[list[SitePage]]:
        sites, forecast = self.sites, self.forecast
        tabled = page_forecast(forecast, kinds=("apparent", "true"), periods=(95, 475, 975, 2475))
        headline = Forecast(forecast.years[:1], forecast.level[:1], forecast.values[:1], (), ())
        job = {name: result[name] for name in result}
        for start in range(0, len(sites), BATCH):
            rows = range(start, min(start + BATCH, len(sites)))
            distances = [ranker.distances(sites.longitude[i], sites.latitude[i]) for i in rows]
            by_law = [
                fit_sites(model, [ranker.kept(model, each) for each in distances], asked)
                for model, asked in [(self.model, tabled), *((m, headline) for m in self.others)]
            ]
            yield [
                SitePage(
                    name=sites.names[row],
                    file=folder.pages[row],
                    longitude=float(sites.longitude[row]),
                    latitude=float(sites.latitude[row]),
                    own=own_columns(sites.attributes, row),
                    status=Status(int(job["status"][row])),
                    forecast=tabled,
                    columns=fits[0].columns | {name: float(job[name][row]) for name in job},
                    fits=fits,
                    nearest=float(distance.min()),
                    is_outside=ranker.lie_to_one_side(sites.longitude[row], sites.latitude[row]),
                    span=basis.span,
                )
                for row, distance, *fits in zip(rows, distances, *by_law, strict=True)
            ]


def _entry(page: SitePage) -> IndexRow:
    more = {
        "coordinates": page.coordinates,
        "lg_sd": page.headline.lg_sd,
        "by_law": page.by_law,
        "observed": page.columns["pga_observed"],
        "status": page.status.word,
    }
    return IndexRow(page.name, page.file, page.headline.g, len(page.warnings), more)
