"""Whatever is given as a catalog, as a table."""

import hashlib
import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pyarrow as pa

from hazmap._catalog.reading import features
from hazmap._io import cells, records, vector, xml
from hazmap._io.bulletins import isf, obspy_formats
from hazmap._io.bulletins.entries import entry_table
from hazmap._io.bulletins.fixed_formats import read_fixed_format
from hazmap._io.bulletins.quakeml import read_quakeml
from hazmap._io.content import Content, PathLike, load, shortened
from hazmap._io.encoding import as_utf8
from hazmap._io.source import Source
from hazmap._io.table import Table, is_json, table_of
from hazmap._io.workbook import is_workbook
from hazmap._messages import HazmapError

_ISC_HEADER = re.compile(rb"^ *EVENTID *,.*,( *AUTHOR *, *TYPE *, *MAG) *$", re.MULTILINE)


def input_table(source: Any, order: Sequence[str]) -> Table:
    """`order` is the user's, of scales, for a bulletin with several magnitudes an event."""
    if isinstance(source, str | os.PathLike):
        return _file_table(source, order)
    if hasattr(source, "events") and hasattr(source, "resource_id"):
        return obspy_formats.obspy_table(source, order)
    if hasattr(source, "origins") and hasattr(source, "magnitudes"):
        return obspy_formats.obspy_table([source], order)
    return _frame_table(source)


def _file_table(path: PathLike, order: Sequence[str]) -> Table:
    if Path(path).suffix.lower() == ".gdb":
        frame = vector.read_vector(path, "catalog")
        return _with_checksum(features.geoframe_table(frame, str(path), Source(str(path), "")))
    content = load(path, "catalog")
    is_vector = vector.holds_vector(content)
    if is_vector and not content.suffix.endswith("json") and content.data.lstrip()[:1] != b"{":
        return _vector_table(content, path)
    if content.data.startswith(b"PAR1") or is_workbook(content):
        return table_of(content, "catalog")
    text = as_utf8(content)
    if is_vector or (is_json(text) and re.search(rb'"type"\s*:\s*"Feature', text[:100_000])):
        table = features.read_geojson(content, text)
        return _vector_table(content, path) if table is None else table
    return _text_table(content, text, order)


def _vector_table(content: Content, path: PathLike) -> Table:
    # As text, times keep their zones and their years before 1678.
    frame = vector.vector_of(content, path, "catalog", datetime_as_string=True)
    table = features.geoframe_table(frame, content.label, content.source)
    # A shapefile's magnitudes lie in a side file, which the checksum of the .shp does not cover.
    return _with_checksum(table) if content.suffix in vector.WITH_SIDE_FILES else table


def _text_table(content: Content, text: bytes, order: Sequence[str]) -> Table:
    label = content.label
    if isf.is_isf(text):
        return entry_table(isf.isf_entries(text, label), label, content.source, order, "line")
    if bulletin := obspy_formats.bulletin_format(text):
        if xml.is_xml(text) and bulletin[0] == "SC3ML":
            xml.check_xml(text, label)
        return obspy_formats.read_bulletin(content, text, *bulletin, order)
    if header := _ISC_HEADER.search(text, 0, 100_000):
        return table_of(content, "catalog", _isc_table(text, header))
    if xml.is_xml(text):
        if re.search(rb"(?i)<(\w+:)?(quakeml|eventParameters)[\s>]", text[:100_000]):
            return read_quakeml(content, text, order)
        if not re.search(rb"(?i)<pre[\s>]", text[:100_000]):
            if not re.search(rb"(?i)<html", text[:2000]):
                xml.check_xml(text, label)
            raise HazmapError(
                f"{label} is a web page or XML, but not QuakeML. Export the catalog as QuakeML, "
                "CSV or text."
            )
    if re.match(rb"\s*Error \d{3}\b", text):
        excerpt = shortened(text[:400].decode(errors="ignore"), 120)
        raise HazmapError(
            f"{label} holds a server's error ({excerpt}). Download the catalog again."
        )
    table = read_fixed_format(content, text, order)
    return table_of(content, "catalog", text) if table is None else table


def _isc_table(text: bytes, header: re.Match[bytes]) -> bytes:
    """The ISC's CSV without the page round it, and with names for each row's further magnitudes."""
    body = re.split(rb"(?m)^STOP\b", text[header.end() :], maxsplit=1)[0]
    rows = [row.rstrip(b", ") for row in body.split(b"\n")[1:]]
    commas = header[0].count(b",")
    more = max(0, -(-(max((row.count(b",") for row in rows), default=0) - commas) // 3))
    padded = [row and row + b"," * (commas + 3 * more - row.count(b",")) for row in rows]
    above = b"\n" * text.count(b"\n", 0, header.start())
    return b"\n".join([above + header[0] + (b"," + header[1]) * more, *padded])


def _frame_table(data: Any) -> Table:
    """A DataFrame of any library, a dict of columns or a structured array."""
    name = "GeoDataFrame" if hasattr(data, "to_crs") else "DataFrame"
    label, source = f"The {name}", Source(name, "")
    if getattr(data, "active_geometry_name", None) and len(data):
        return _with_checksum(features.geoframe_table(data, label, source))
    if hasattr(data, "iloc") and hasattr(data, "columns"):
        columns = records.frame_columns(data)
    elif isinstance(data, Mapping) or getattr(getattr(data, "dtype", None), "names", None):
        names = data if isinstance(data, Mapping) else data.dtype.names
        columns = [(str(name), records.as_cells(_column(data[name]))) for name in names]
    elif hasattr(data, "__arrow_c_stream__") and hasattr(data, "columns"):
        whole = pa.table(data)
        columns = list(zip(whole.column_names, whole.columns, strict=True))
    else:
        raise HazmapError(
            f"Cannot read a catalog from {type(data).__name__}. Give a file's name, a DataFrame, "
            "a GeoDataFrame, a dict of columns or an ObsPy catalog."
        )
    if len({len(column) for _, column in columns}) > 1:
        raise HazmapError("The catalog's columns differ in length. Give one value for each event.")
    table = Table(records.typed_sheet(columns), label, source)
    if not len(table):
        raise HazmapError(f"{label} has no rows. Give a catalog with events.")
    return _with_checksum(table)


def _column(values: Any) -> Any:
    """One value stands for a column of one."""
    return [values] if isinstance(values, str) or not hasattr(values, "__len__") else values


def _with_checksum(table: Table) -> Table:
    """The table, with the checksum of its cells as that of its source."""
    digest = hashlib.sha256()
    for name in table.names:
        digest.update(repr((name, cells.as_text(table.cells(name)).to_pylist())).encode())
    table.source = Source(table.source.name, digest.hexdigest())
    return table
