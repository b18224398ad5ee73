"""GeoPackage, GeoJSON and GeoParquet, written chunk by chunk."""

import itertools
import json
import shutil
import sqlite3
import struct
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import shapely

from hazmap._messages import HazmapError, note
from hazmap._output import geometry
from hazmap._output.contents import Contents, as_json, as_tags
from hazmap._output.rows import Rows, free_name, in_chunks, storable

LAYER = "hazmap"
# Little-endian, a polygon, one ring, five points.
_SQUARE_HEAD = struct.pack("<BIII", 1, 3, 1, 5)
_SQUARE = np.dtype([("head", f"V{len(_SQUARE_HEAD)}"), ("ring", "<f8", (5, 2))])


@dataclass(frozen=True)
class VectorLayer:
    """Chunks of rows, each with its shapes as well-known binary, and how they were made."""

    chunks: Iterator[tuple[pd.DataFrame, Any]]
    geometry_type: str
    crs: Any
    record: Mapping[str, Any]


def write_result(contents: Contents, path: Path, older: Path) -> None:
    kind, in_degrees = geometry.geometry_type(contents), path.suffix.lower() == ".geojson"
    chunks = (
        (rows.frame, _well_known_binary(contents, rows, kind == "MultiPolygon", in_degrees))
        for rows in in_chunks(contents)
    )
    write_layer(
        VectorLayer(chunks, kind, geometry.crs_of(contents), contents.record()), path, older
    )


def write_layer(layer: VectorLayer, path: Path, older: Path) -> None:
    """Write the format that the extension names. `older` is the file that `path` will replace."""
    suffix = path.suffix.lower()
    if suffix == ".gpkg":
        _write_geopackage(layer, path, older)
    elif suffix == ".parquet":
        _write_geoparquet(layer, path)
    else:
        _write_geojson(layer, path)


def _write_geopackage(layer: VectorLayer, path: Path, older: Path) -> None:
    """The layer `hazmap`, beside the other layers of the GeoPackage `older` if it exists."""
    import pyogrio
    from pyogrio.errors import DataLayerError, DataSourceError
    from pyproj import CRS

    schema, batches = _batches(layer)
    key = free_name("fid", schema.names)
    if key != "fid":
        note(f"The input's column 'fid' is kept, so the GeoPackage numbers its rows in {key!r}.")
    failures: list[BaseException] = []

    def stream() -> Iterator[pa.RecordBatch]:
        # GDAL calls this, and would turn Ctrl-C into an error of its own.
        try:
            yield from batches
        except GeneratorExit:
            raise
        except BaseException as error:
            failures.append(error)

    try:
        with _plainly_named(path) as draft:
            _copy_database(older, draft)
            theirs = _tables(draft)
            pyogrio.write_arrow(
                pa.RecordBatchReader.from_batches(schema, stream()),
                draft,
                layer=LAYER,
                driver="GPKG",
                geometry_name="geometry",
                geometry_type=layer.geometry_type,
                crs=CRS(layer.crs).to_wkt(),
                layer_metadata=as_tags(layer.record),
                layer_options={"FID": key, "GEOMETRY_NAME": free_name("geom", schema.names)},
            )
            # pyogrio starts afresh, without a word, on a database that GDAL cannot open.
            if lost := sorted(theirs - _tables(draft)):
                raise HazmapError(
                    f"Cannot write {older}: it is not a sound GeoPackage, and its table "
                    f"{lost[0]!r} would be lost. Choose another name, or remove the file."
                )
    except (DataLayerError, DataSourceError, sqlite3.Error) as error:
        raise OSError(str(error)) from error
    if failures:
        raise failures[0]


@contextmanager
def _plainly_named(path: Path) -> Iterator[Path]:
    """pyogrio reads a path as a URL, and would write `a!b.gpkg` to `b.gpkg`."""
    if set(str(path)).isdisjoint("!?;\t\r\n"):
        yield path
        return
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder, "draft.gpkg")
        yield draft
        shutil.move(draft, path)


def _copy_database(older: Path, path: Path) -> None:
    if not older.is_file():
        return
    with older.open("rb") as stream:
        if stream.read(15) != b"SQLite format 3":
            return
    with closing(sqlite3.connect(older)) as source, closing(sqlite3.connect(path)) as copy:
        # Fails if the file is locked or damaged, where `backup` would wait for ever.
        source.execute("SELECT count(*) FROM sqlite_master").fetchall()
        source.backup(copy)


def _tables(path: Path) -> set[str]:
    """The names of a database's tables, but for hazmap's and the format's own."""
    if not path.exists():
        return set()
    with closing(sqlite3.connect(path)) as database:
        names = database.execute("SELECT lower(name) FROM sqlite_master WHERE type = 'table'")
        own = ("gpkg", "rtree_", "sqlite_")
        return {name for (name,) in names if name != LAYER and not name.startswith(own)}


def _write_geoparquet(layer: VectorLayer, path: Path) -> None:
    import pyarrow.parquet as pq
    from pyproj import CRS

    schema, batches = _batches(layer)
    column = {
        "encoding": "WKB",
        "geometry_types": [layer.geometry_type],
        "crs": CRS(layer.crs).to_json_dict(),
    }
    geo = {"version": "1.0.0", "primary_column": "geometry", "columns": {"geometry": column}}
    metadata = {**schema.metadata, "geo": json.dumps(geo), **as_tags(layer.record)}
    with pq.ParquetWriter(path, schema.with_metadata(metadata), compression="zstd") as writer:
        for batch in batches:
            if batch.num_rows:
                writer.write_batch(batch)


def _write_geojson(layer: VectorLayer, path: Path) -> None:
    """One feature a line. GDAL's writer would round the coordinates, and cut text at a NUL."""
    encode = json.JSONEncoder(ensure_ascii=False, default=lambda day: day.isoformat()).encode
    with path.open("w", encoding="utf-8", newline="\n") as stream:
        stream.write(f'{{"type": "FeatureCollection",\n"hazmap": {as_json(layer.record)},')
        stream.write('\n"features": [')
        separator = "\n"
        for rows, shapes in layer.chunks:
            finite = storable(rows).replace([np.inf, -np.inf], np.nan)
            records = pa.Table.from_pandas(finite, preserve_index=False).to_pylist()
            outlines = shapely.to_geojson(shapely.from_wkb(np.asarray(shapes)))
            for record, outline in zip(records, outlines, strict=True):
                stream.write(f'{separator}{{"type": "Feature", "properties": {encode(record)}, ')
                stream.write(f'"geometry": {outline or "null"}}}')
                separator = ",\n"
        stream.write("\n]}\n")


def _batches(layer: VectorLayer) -> tuple[pa.Schema, Iterator[pa.RecordBatch]]:
    def batch(rows: pd.DataFrame, shapes: Any) -> pa.RecordBatch:
        table = pa.Table.from_pandas(storable(rows), preserve_index=False)
        table = table.append_column("geometry", pa.array(shapes, pa.binary()))
        arrays = [column.combine_chunks() for column in table.columns]
        return pa.RecordBatch.from_arrays(arrays, schema=table.schema)

    first = batch(*next(layer.chunks))
    return first.schema, itertools.chain([first], itertools.starmap(batch, layer.chunks))


def _well_known_binary(contents: Contents, rows: Rows, multiple: bool, in_degrees: bool) -> Any:
    if not multiple and (corners := geometry.whole_cells(contents, rows, in_degrees=in_degrees)):
        # Ten times quicker than making a shapely polygon of each cell.
        squares = np.empty(len(rows.places), _SQUARE)
        squares["head"] = np.void(_SQUARE_HEAD)
        squares["ring"] = np.stack(corners, axis=-1)[:, [0, 1, 2, 3, 0]]
        buffers = [None, pa.py_buffer(squares.tobytes())]
        packed = pa.Array.from_buffers(pa.binary(_SQUARE.itemsize), len(squares), buffers)
        return packed.cast(pa.binary())
    if in_degrees:
        return shapely.to_wkb(geometry.shapes_in_degrees(contents, rows), output_dimension=2)
    shapes = geometry.shapes_of(contents, rows)
    if multiple:
        single = shapely.get_type_id(shapes) == shapely.GeometryType.POLYGON
        shapes[single] = shapely.multipolygons(shapes[single, np.newaxis])
    return shapely.to_wkb(shapes, output_dimension=2)
