"""`read_catalog`: any number of catalogs, in any format, as one."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from hazmap._catalog.catalog import Catalog
from hazmap._catalog.reading.conversion import conversion_named, converted, tell_of_scales
from hazmap._catalog.reading.headerless import with_names
from hazmap._catalog.reading.inputs import input_table
from hazmap._catalog.reading.merge import merged
from hazmap._catalog.reading.roles import Choices, chosen_columns
from hazmap._catalog.reading.rows import events_of
from hazmap._catalog.reading.spelling import DateFormat
from hazmap._io.content import shortened
from hazmap._io.scales import scale_order, tell_of_order
from hazmap._io.table import Table
from hazmap._messages import HazmapError, recording


def read_catalog(
    source: Any,
    *more: Any,
    columns: str | Mapping[str, str | int] | Sequence[str] | None = None,
    date_format: str | None = None,
    magnitude_order: str | Sequence[str] | None = None,
    convert_magnitudes: str | None = None,
) -> Catalog:
    """Read one or more catalogs. Formats and columns are recognised by name and content.

    Args:
        source, more: a file (CSV or other text, Excel, Parquet, QuakeML, GeoJSON or another GIS
            format, NDK, ZMAP or a bulletin; perhaps compressed), a DataFrame, a GeoDataFrame, a
            dict of columns, an ObsPy catalog, a `Catalog`, or a list of these. Of an event that
            two share, the values of the earlier one are kept.
        columns: the column for each role that is not recognised, as `{"magnitude": "MwDef"}` or
            `"magnitude=MwDef"`; or a name for every column in order, where there is no header.
        date_format: how dates are written, where the column does not show it: a pattern such as
            `"%d/%m/%Y"`, an order such as `"dmy"`, or a kind of number such as `"excel"`.
        magnitude_order: the scales to take first where an event has several magnitudes, such as
            `"Mw,Ms,mb"`. By default the agency's choice, else the one nearest to Mw.
        convert_magnitudes: `"scordilis-2006"` converts mb and Ms to Mw. By default nothing is.

    Returns:
        The rows that have a time, a place and a magnitude. Its `notes` and `warnings` say what
        was chosen, changed and dropped.

    Raises:
        HazmapError: if an input cannot be read, or could be read in two ways.

    >>> read_catalog({"date": ["25.06.2003"], "lat": [38.1], "lon": [23.6], "Mw": [5.2]})
    <Catalog of 1 event, 2003-06-25 to 2003-06-25, M 5.20 to 5.20>
    """
    sources = [*(source if isinstance(source, list | tuple) else [source]), *more]
    if not sources:
        raise HazmapError("No catalog was given. Name at least one.")
    choices, stated = Choices.parse(columns), DateFormat.parse(date_format)
    order, conversion = scale_order(magnitude_order), conversion_named(convert_magnitudes)
    given = [item for item in sources if isinstance(item, Catalog)]
    if order and len(given) == len(sources):
        raise HazmapError(
            "A Catalog holds one magnitude for each event, so magnitude_order has none to choose "
            "from. Pass it to read_catalog, with the file."
        )
    if len(sources) == len(given) == 1 and conversion is None:
        return given[0]
    with recording() as record:
        inputs = [
            item if isinstance(item, Catalog) else _named(item, choices, order, sources)
            for item in sources
        ]
        _check_choices(choices, [item for item in inputs if isinstance(item, Table)])
        catalogs, labels = [], []
        for number, item in enumerate(inputs, 1):
            if isinstance(item, Table):
                catalogs.append(events_of(item, chosen_columns(item, choices), stated, order))
            else:
                catalogs.append(item)
            labels.append(item.label if isinstance(item, Table) else f"Catalog {number}")
        catalog = merged(catalogs, labels) if catalogs[1:] else catalogs[0]
        label = "The merged catalog" if labels[1:] else labels[0]
        if order:
            tell_of_order(label, catalog.magnitude_type, order)
        if conversion is None:
            tell_of_scales(catalog, label)
        else:
            catalog = converted(catalog, conversion)
    return replace(
        catalog,
        notes=(*(text for item in given for text in item.notes), *record.notes),
        warnings=(*(text for item in given for text in item.warnings), *record.warnings),
    )


def _named(source: Any, choices: Choices, order: Sequence[str], sources: list[Any]) -> Table:
    table = input_table(source, order)
    # Among several files, a list of names is meant for those that have none.
    in_order = () if table.has_header and sources[1:] else choices.in_order
    return with_names(table, in_order, needed=not choices.named)


def _check_choices(choices: Choices, tables: list[Table]) -> None:
    """Each column that `--columns` names has to be in one of the tables."""
    found = {role for table in tables for role in chosen_columns(table, choices)}
    for role, name in choices.named.items():
        if tables and role not in found:
            raise HazmapError(
                f"--columns {role}={shortened(name)}: {tables[0].label} has no such column. "
                f"Choose from {tables[0].listing()}."
            )
