"""The report on zones: every method's M_max, and more of the first method's law."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from warnings import catch_warnings, simplefilter

import numpy as np

from hazmap._catalog.prepare import Events
from hazmap._columns import MemoryStore
from hazmap._engine.devices import on_device
from hazmap._engine.options import Running
from hazmap._engine.progress import progress_bar, stage
from hazmap._forecast import Forecast
from hazmap._messages import HazmapWarning, Messages, recording
from hazmap._method import Method
from hazmap._mmax import diagnostics, gather
from hazmap._mmax.columns import kinds_of
from hazmap._mmax.estimate import Estimator, Values
from hazmap._mmax.mainshocks import Mainshocks
from hazmap._mmax.methods import TRAITS
from hazmap._mmax.model import MmaxModel
from hazmap._mmax.task import Evaluation
from hazmap._places.zones import Zones
from hazmap._report import zone_tables
from hazmap._report.basis import Basis, own_columns, so_far
from hazmap._report.folder import INDEX, SUMMARY, Folder, table_file
from hazmap._report.index import IndexRow, map_of_zones, mention_warnings
from hazmap._report.page_forecast import page_forecast
from hazmap._report.render import write_page
from hazmap._report.tables import append_rows, write_summary
from hazmap._report.zone_figures import zone_figures
from hazmap._report.zone_page import CURVE_PERIODS, INSTANT, ZonePage


@dataclass
class ZoneReport:
    """A page of M_max for each zone."""

    TABLES = tuple(zone_tables.COLUMNS)

    zones: Zones
    method: Method[MmaxModel]
    forecast: Forecast
    running: Running

    def __post_init__(self) -> None:
        self.model = self.method.model

    def write(
        self, events: Events, messages: Messages, folder: Folder, files: Mapping[str, Path]
    ) -> None:
        zones, model, running = self.zones, self.model, self.running
        general = so_far(messages).warnings
        result = self.method(events, self.forecast, messages)
        basis = Basis.of(result.provenance, events, Messages(messages.notes, general))
        job = {name: result[name] for name in result}
        shocks, tabled = Mainshocks.of(events, model), self._tabled(events.completeness.lowest)
        with stage("computing the curves"):
            law = self._law(shocks, tabled, result.provenance["settings"]["b_catalog"], running)
        mainshocks, weights = events.catalog[events.mainshock], events.weight[events.mainshock]
        members = zones.members(mainshocks.longitude, mainshocks.latitude)
        threshold = float(shocks.parts.thresholds.min())
        entries, further = [], []
        with (
            stage("making the pages"),
            progress_bar("Making pages", len(zones), running.progress) as advance,
        ):
            for row, (shape, inside) in enumerate(zip(zones.in_degrees(), members, strict=True)):
                columns = {name: values[row : row + 1] for name, values in (law | job).items()}
                page = ZonePage(
                    name=zones.names[row],
                    file=folder.pages[row],
                    own=own_columns(zones.attributes, row),
                    shape=shape,
                    model=model,
                    forecast=tabled,
                    columns={name: float(value[0]) for name, value in columns.items()},
                    mainshocks=mainshocks[inside],
                    weights=weights[inside],
                    threshold=threshold,
                    step=shocks.step,
                    warnings=self._warnings(columns, threshold),
                )
                write_page(
                    files[page.file], "zone.html", page=page, basis=basis, traits=TRAITS,
                    index=INDEX if folder.has_index else None,
                    figures=zone_figures(page, mainshocks[weights > 0], events.completeness),
                )  # fmt: skip
                for name, header in zone_tables.COLUMNS.items():
                    append_rows(files[table_file(name)], header, zone_tables.rows(name, page))
                entries.append(_entry(page))
                further.append({k: page.columns[k] for k in page.tabled if k not in job})
                advance()
        write_summary(files[SUMMARY], result.to_dataframe(), further, folder.pages)
        mention_warnings(entries)
        if folder.has_index:
            write_page(
                files[INDEX], "zone_index.html", entries=entries, basis=basis,
                method=model.method[0], tables=folder.tables, map=map_of_zones(zones, entries),
            )  # fmt: skip

    def _tabled(self, lowest: float) -> Forecast:
        """What the tables hold, for the first method's first kind of value."""
        wide = page_forecast(self.forecast, kinds=(), periods=(10, 50, 95, 475, 975, 2475))
        halves = np.arange(np.ceil(2 * lowest), 20) / 2
        return replace(
            wide,
            values=kinds_of(self.model.method[0], self.forecast)[:1],
            exceed=tuple(sorted({*wide.exceed, *halves.tolist()})),
        )

    def _law(
        self, shocks: Mainshocks, tabled: Forecast, b_catalog: float | None, running: Running
    ) -> Values:
        """The first method's columns for the tables and the curve."""
        model = replace(self.model, method=self.model.method[:1], bootstrap=0)
        asked = replace(
            tabled,
            years=tuple(dict.fromkeys([*tabled.years, INSTANT])),
            return_period=tuple(dict.fromkeys([*tabled.return_period, *CURVE_PERIODS])),
        )
        evaluation = Evaluation(shocks, Estimator.of(shocks, model, asked, b_catalog))
        members = self.zones.members(shocks.longitude, shocks.latitude)
        with on_device(running) as lane:
            return lane.run(lambda budget: evaluation(gather.listed(members), len(members), budget))

    def _warnings(self, columns: Values, threshold: float) -> list[str]:
        """What `mmax` would say of this zone alone. The user has been told of all together."""
        with recording() as messages, catch_warnings():
            simplefilter("ignore", HazmapWarning)
            store = MemoryStore(columns)
            diagnostics.check_result(store, 1, "zone", self.model, self.forecast, threshold)
        return messages.warnings


def _entry(page: ZonePage) -> IndexRow:
    value, sd = page.headline.mmax
    more = {
        "sd": sd,
        "by_method": page.by_method,
        "unbounded": page.unbounded,
        "status": page.status.word,
        **{name: page.columns[name] for name in ("n_events", "m_observed", "b")},
    }
    estimate = np.nan if page.headline.capped else value
    return IndexRow(page.name, page.file, estimate, len(page.warnings), more)
