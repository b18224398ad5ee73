"""The clean table of a catalog, in every format. Each holds its numbers and times exactly."""

import json
import sqlite3
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hazmap._io.csv_text import write_csv
from hazmap._output.contents import as_json
from hazmap._output.stdout import standard_output
from hazmap._seismicity.survey import Survey

_CRS = "EPSG:4326"


def write_table(survey: Survey, record: Mapping[str, Any], path: Path, older: Path) -> None:
    """Write the format that the extension names. `older` is the file that `path` will replace."""
    frame, suffix = _frame(survey), path.suffix.lower()
    tags = {f"hazmap_{k}": v if isinstance(v, str) else as_json(v) for k, v in record.items()}
    if suffix == ".csv":
        with path.open("w", encoding="utf-8", newline="") as stream:
            write_csv(frame, stream)
    elif suffix == ".parquet":
        _write_geoparquet(frame, tags, path)
    elif suffix == ".gpkg":
        _write_geopackage(_with_time_as_text(frame), tags, path, older)
    else:
        _write_geojson(_with_time_as_text(frame), record, path)


def print_table(survey: Survey) -> None:
    """CSV on standard output, for as long as anything reads it."""
    with standard_output() as stream:
        write_csv(_frame(survey), stream)


def _frame(survey: Survey) -> pd.DataFrame:
    clusters = survey.clusters
    frame = survey.catalog.to_dataframe()
    scales = frame.pop("magnitude_type")
    mainshock = clusters.mainshock.astype(np.int64)
    return frame.assign(cluster=clusters.cluster, mainshock=mainshock, magnitude_type=scales)


def _with_time_as_text(frame: pd.DataFrame) -> pd.DataFrame:
    """A GIS's own type of date holds neither microseconds nor years BC."""
    text = pd.Series(np.datetime_as_string(frame["time"].to_numpy(), "us", "UTC"))
    return frame.assign(time=text.str.replace(r"^-(\d{3})-", r"-0\1-", regex=True))


def _with_points(frame: pd.DataFrame) -> Any:
    import pyarrow as pa
    import shapely

    points = shapely.to_wkb(shapely.points(frame["longitude"], frame["latitude"]))
    table = pa.Table.from_pandas(frame, preserve_index=False)
    return table.append_column("geometry", pa.array(points, pa.binary()))


def _write_geoparquet(frame: pd.DataFrame, tags: dict[str, str], path: Path) -> None:
    import pyarrow.parquet as pq

    # With no CRS named, GeoParquet means longitude and latitude on WGS 84.
    columns = {"geometry": {"encoding": "WKB", "geometry_types": ["Point"]}}
    geo = json.dumps({"version": "1.0.0", "primary_column": "geometry", "columns": columns})
    table = _with_points(frame.assign(time=frame["time"].dt.tz_localize("UTC")))
    pq.write_table(table.replace_schema_metadata({"geo": geo, **tags}), path, compression="zstd")


def _write_geopackage(frame: pd.DataFrame, tags: dict[str, str], path: Path, older: Path) -> None:
    from pyogrio import errors, write_arrow

    from hazmap._output.vector import LAYER, _copy_database, _plainly_named

    points = {"geometry_name": "geometry", "geometry_type": "Point", "crs": _CRS}
    try:
        with _plainly_named(path) as draft:
            _copy_database(older, draft)
            write_arrow(_with_points(frame), draft, LAYER, "GPKG", layer_metadata=tags, **points)
    except (errors.DataLayerError, errors.DataSourceError, sqlite3.Error) as error:
        raise OSError(str(error)) from error


def _write_geojson(frame: pd.DataFrame, record: Mapping[str, Any], path: Path) -> None:
    names = list(frame.columns)
    columns = [values.to_numpy(object, na_value=None) for _, values in frame.items()]
    with path.open("w", encoding="utf-8", newline="\n") as stream:
        stream.write(f'{{"type": "FeatureCollection",\n"hazmap": {as_json(record)},\n"features": [')
        for number, values in enumerate(zip(*columns, strict=True)):
            row = dict(zip(names, values, strict=True))
            point = {"type": "Point", "coordinates": [row["longitude"], row["latitude"]]}
            feature = {"type": "Feature", "properties": row, "geometry": point}
            stream.write(f"{',' if number else ''}\n{as_json(feature)}")
        stream.write("\n]}\n")
