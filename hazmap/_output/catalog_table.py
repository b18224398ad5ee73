"""The clean table of a catalog, in every format. Each holds its numbers and times exactly."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hazmap._io.csv_text import write_csv
from hazmap._output.stdout import standard_output
from hazmap._seismicity.survey import Survey


def write_table(survey: Survey, record: Mapping[str, Any], path: Path, older: Path) -> None:
    """Write the format that the extension names. `older` is the file that `path` will replace."""
    frame, suffix = _frame(survey), path.suffix.lower()
    if suffix == ".csv":
        with path.open("w", encoding="utf-8", newline="") as stream:
            write_csv(frame, stream)
        return
    import shapely

    from hazmap._output.vector import VectorLayer, write_layer

    if suffix == ".parquet":
        frame, crs = frame.assign(time=frame["time"].dt.tz_localize("UTC")), "OGC:CRS84"
    else:
        frame, crs = _with_time_as_text(frame), "EPSG:4326"
    points = shapely.to_wkb(shapely.points(frame["longitude"], frame["latitude"]))
    write_layer(VectorLayer(iter([(frame, points)]), "Point", crs, record), path, older)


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
