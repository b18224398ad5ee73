"""The rows of a table as events, with an account of every row that is left out."""

from collections.abc import Mapping, Sequence

import numpy as np

from hazmap._catalog.catalog import COLUMNS, Catalog
from hazmap._catalog.reading import instants
from hazmap._catalog.reading.event_types import read_types
from hazmap._catalog.reading.hypocentres import read_depths, read_epicentres, table_lacks
from hazmap._catalog.reading.magnitudes import one_row_an_event, read_magnitudes
from hazmap._catalog.reading.roles import Roles
from hazmap._catalog.reading.spelling import DateFormat
from hazmap._catalog.reading.times import read_times
from hazmap._io import cells
from hazmap._io.cells import Floats, Mask
from hazmap._io.scales import LARGEST_MAGNITUDE
from hazmap._io.table import Table
from hazmap._messages import HazmapError, counted, note, warn

# Past this share of its rows dropped, a catalog's rates are in doubt.
_NOTABLE_SHARE = 0.1


class _Account:
    """Which rows are kept, and why the others are not. A row counts under its first reason."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.kept = np.ones(len(table), bool)
        self.reasons: list[str] = []
        self.spare = 0  # rows that only give another magnitude of an event

    def drop(self, rows: Mask, reason: str, quote: Sequence[str] = ()) -> None:
        """`quote` are the columns whose cells explain the first of the rows."""
        rows = rows & self.kept
        if rows.any():
            example = ": " * bool(quote) + ", ".join(self.table.quoted(n, rows) for n in quote)
            where = self.table.where(self.table.lines[rows])
            self.reasons.append(f"{rows.sum():,} {reason} ({where}{example})")
            self.kept &= ~rows

    def drop_missing(self, missing: Mask, what: str, names: Sequence[str]) -> None:
        """Tell blank cells from those that hold something else than a usable value."""
        if not (missing & self.kept).any():
            return
        for name in names[:1]:
            odd = missing & ~cells.blank(self.table.cells(name))
            self.drop(odd, f"with an unusable {what}", names)
        self.drop(missing, f"with no {what}")

    def close(self) -> None:
        label, count, total = self.table.label, int(self.kept.sum()), len(self.kept) - self.spare
        reasons = "; ".join(self.reasons)
        if not count:
            raise HazmapError(
                f"{label} has no row with a time, a place and a magnitude: {reasons}. Check the "
                "file, or say how to read it with --columns and --date-format."
            )
        more = f"; {counted(self.spare, 'more row')} gave other magnitudes of them"
        note(f"{label}: read {counted(count, 'event')}{more if self.spare else ''}.")
        if total - count > _NOTABLE_SHARE * total:
            warn(
                f"{label}: dropped {total - count:,} of {counted(total, 'row')}: {reasons}. "
                "If they are earthquakes that should count, rates will come out too low."
            )
        elif reasons:
            note(f"{label}: dropped {counted(total - count, 'row')}: {reasons}.")


def events_of(
    table: Table, chosen: Mapping[str, Sequence[str]], stated: DateFormat, order: Sequence[str]
) -> Catalog:
    """The rows that have a time, a place and a magnitude, in the table's order.

    `order` is the user's, of magnitude scales.
    """
    roles = Roles(table, chosen)
    # What hazmap wrote holds no marks for 'unknown' that could be taken for values.
    own_layout = set(COLUMNS) - {"magnitude_type"} <= set(table.names)
    time, dated_by = read_times(table, roles, stated)
    longitude, latitude = read_epicentres(table, roles)
    if not roles.best("magnitude"):
        raise table_lacks(table, "magnitude")
    magnitudes = read_magnitudes(table, roles, order, own_layout=own_layout)

    account = _Account(table)
    account.drop(table.misshapen, "with too many or too few cells")
    account.drop_missing(np.isnat(time), "time", dated_by)
    for role, values in (("latitude", latitude), ("longitude", longitude)):
        account.drop_missing(np.isnan(values), role, roles.all(role)[:1])
    if not own_layout:
        account.drop(_stands_for_never(time), "with a placeholder for a time", dated_by)
        account.drop(_stands_for_nowhere(longitude, latitude), "placed at 0°, 0°")
    account.drop_missing(np.isnan(magnitudes.values), "magnitude", magnitudes.names[:1])
    if not own_layout and not magnitudes.names[1:]:
        timed = account.kept & (time != time.astype("M8[m]"))
        origins = [time.view(np.int64) / 1e6, longitude, latitude]
        spare = one_row_an_event(table, magnitudes, origins, timed, order)
        account.kept &= ~spare
        account.spare = int(spare.sum())
    account.close()

    magnitudes.report(table, account.kept, order)
    catalog = Catalog(
        time,
        longitude,
        latitude,
        read_depths(table, roles, account.kept, own_layout=own_layout),
        magnitudes.values,
        magnitudes.sd,
        read_types(table, roles),
        (table.source,),
        magnitude_type=magnitudes.labels,
    )[account.kept]
    _warn_of_giants(table, catalog, account.kept)
    _warn_of_future(table, catalog, account.kept)
    _warn_of_antiquity(table, catalog, account.kept)
    _warn_of_repeats(table, catalog, account.kept)
    return catalog


def _stands_for_never(time: instants.Times) -> Mask:
    """What databases write for no date, among real dates."""
    last = (time >= np.datetime64("9999")) & (time < np.datetime64("10000"))
    is_simulated = ((time > np.datetime64("9000")) & ~last).any()
    return (time == np.datetime64("0001-01-01")) | (last & ~is_simulated)


def _stands_for_nowhere(longitude: Floats, latitude: Floats) -> Mask:
    """0°, 0° in a catalog of somewhere else."""
    zero = (longitude == 0) & (latitude == 0)
    near = (np.abs(longitude) < 10) & (np.abs(latitude) < 10)
    return zero & (not (near & ~zero).any() and bool((~near).any()))


def _warn_of_giants(table: Table, catalog: Catalog, kept: Mask) -> None:
    if (giant := catalog.magnitude > LARGEST_MAGNITUDE).any():
        warn(
            f"{table.label} has {counted(giant.sum(), 'event')} above M 9.6, the largest ever "
            f"recorded ({table.where(table.lines[kept][giant])}: {catalog.magnitude[giant][0]:g}). "
            "They count in no rate and no hazard. If they are real, correct their magnitudes."
        )


def _warn_of_future(table: Table, catalog: Catalog, kept: Mask) -> None:
    """A mistyped year stretches the span. A simulated catalog may run on for ages."""
    future = catalog.time >= np.datetime64(str(instants.this_year() + 1))
    if 0 < future.sum() <= max(1, len(catalog) / 100):
        last = np.datetime_as_string(catalog.time.max(), "D")
        warn(
            f"{table.label} has {counted(future.sum(), 'event')} in the future, up to {last} "
            f"({table.where(table.lines[kept][future])}). A wrong year stretches the span and "
            "lowers every rate. Correct it, or pass --until."
        )


def _warn_of_antiquity(table: Table, catalog: Catalog, kept: Mask) -> None:
    """A year that has lost a digit lies a thousand years before all the others."""
    ancient = catalog.time < np.datetime64("1000")
    if ancient.any() and not ancient.all():
        last = catalog.time[ancient].max()
        if catalog.time[~ancient].min() - last > np.timedelta64(365_250, "D"):
            warn(
                f"{table.label} has {counted(ancient.sum(), 'event')} dated "
                f"{np.datetime_as_string(last, 'D')} or before, over 1,000 years before the next "
                f"({table.where(table.lines[kept][ancient])}). If digits are missing, add them."
            )


def _warn_of_repeats(table: Table, catalog: Catalog, kept: Mask) -> None:
    """Rows of one file stay even if they are alike: two shocks may share a date and a town."""
    order = np.argsort(catalog.time, kind="stable")
    same = catalog.time[order[1:]] == catalog.time[order[:-1]]
    earlier, later = order[:-1][same], order[1:][same]
    same = catalog.time[later] != catalog.time[later].astype("M8[m]")
    for values in (catalog.longitude, catalog.latitude, catalog.magnitude):
        same &= values[earlier] == values[later]
    if same.any():
        lines = np.sort(table.lines[kept][later[same]])
        warn(
            f"{table.label} repeats the time, place and magnitude of an earlier row in "
            f"{counted(same.sum(), 'row')} ({table.where(lines)}). They were kept, and count "
            "twice unless the catalog is declustered. Delete them if they are the same events."
        )
