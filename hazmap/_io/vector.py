"""Points and polygons from GIS files."""

import io
import re
import tempfile
import warnings
import zipfile
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hazmap._io.content import Content, PathLike, damaged, load, shortened
from hazmap._io.encoding import as_utf8
from hazmap._io.xml import check_xml
from hazmap._messages import HazmapError, warn

if TYPE_CHECKING:
    import geopandas as gpd

_JSON = (".geojson", ".json", ".geojsonl", ".geojsons", ".topojson")
_XML = (".kml", ".gml", ".gpx")
WITH_SIDE_FILES = (".shp", ".tab", ".mif")
_SUFFIXES = (*_JSON, *_XML, *WITH_SIDE_FILES, ".gpkg", ".fgb", ".sqlite", ".zip")
_GEOJSON = re.compile(rb'"type"\s*:\s*"(Feature|(Multi)?(Polygon|Point)|Topology)')


def holds_vector(content: Content) -> bool:
    data = content.data
    if data.startswith(b"PAR1"):
        return b'"primary_column"' in data[-int.from_bytes(data[-8:-4], "little") - 8 :]
    if content.suffix == ".json" or data.lstrip()[:1] == b"{":
        return _GEOJSON.search(data[:100_000].replace(b"\0", b"")) is not None
    return content.suffix in _SUFFIXES or data.startswith((b"SQLite format 3", b"fgb\x03"))


def read_vector(path: PathLike, what: str) -> "gpd.GeoDataFrame":
    """The features of a file, in its own CRS. `what` is such as 'zones'."""
    if Path(path).suffix.lower() == ".gdb" and Path(path).is_dir():
        return _checked(_read_layer(Path(path).resolve(), str(path)), str(path), what)
    return vector_of(load(path, what), path, what)


def vector_of(content: Content, path: PathLike, what: str, **options: Any) -> "gpd.GeoDataFrame":
    """The features of a file already loaded. `options` go to pyogrio."""
    if content.data.startswith(b"PAR1"):
        frame = _read_geoparquet(content)
    elif content.suffix in WITH_SIDE_FILES:
        frame = _read_layer(Path(path).expanduser().resolve(), content.label, **options)
    else:
        with tempfile.TemporaryDirectory() as folder:
            frame = _read_layer(_copied(content, Path(folder)), content.label, **options)
    return _checked(frame, content.label, what)


def _copied(content: Content, folder: Path) -> Path | str:
    """The unpacked and decoded content, under a name that tells GDAL its format."""
    data, suffix = content.data, content.suffix
    if data.startswith(b"SQLite format 3"):
        suffix = ".gpkg" if data[68:70] == b"GP" else ".sqlite"
    elif not data.startswith((b"PK", b"fgb")):
        data = as_utf8(content)
        if data.lstrip().startswith(b"<"):
            check_xml(data, content.label)
            data = re.sub(rb"^\s*<\?xml[^>]*>", b'<?xml version="1.0" encoding="UTF-8"?>', data)
        # GDAL would follow a file that only points to other files or to addresses.
        if re.search(rb"<OGRVRTDataSource|<OGRWFSDataSource|gdal_streamed_alg", data[:4096]):
            raise HazmapError(f"{content.label} only points to other data. Name the data's file.")
    copy = folder / f"features{suffix}"
    copy.write_bytes(data)
    if suffix == ".zip" and data.startswith(b"PK"):
        names = [n for n in zipfile.ZipFile(copy).namelist() if "__MACOSX" not in n]
        inner = next((n for n in names if n.lower().endswith((".shp", ".gdbtable"))), "")
        return f"/vsizip/{copy.as_posix()}/{inner.rpartition('/')[0]}"
    return copy


def _read_layer(file: Path | str, label: str, **options: Any) -> Any:
    import pyogrio

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            layers = [name for name, geometry in pyogrio.list_layers(file) if geometry]
            frame = pyogrio.read_dataframe(
                file, layer=layers[0] if layers else None, on_invalid="fix", **options
            )
    except Exception as error:  # GDAL, GEOS and the codecs each have their own
        cause = str(error).replace(str(file), label).partition("; It might help")[0]
        raise damaged(label, "vector file", cause) from error
    if layers[1:]:
        warn(
            f"{label} has {len(layers)} layers; only the first, {shortened(layers[0])}, was read. "
            "To read another, export it to a file of its own."
        )
    return frame


def _read_geoparquet(content: Content) -> Any:
    import geopandas as gpd

    from hazmap._io.records import open_parquet

    open_parquet(content)
    try:
        return gpd.read_parquet(io.BytesIO(content.data))
    except Exception as error:  # as above
        raise damaged(content.label, "GeoParquet file", error) from error


def _checked(frame: Any, label: str, what: str) -> "gpd.GeoDataFrame":
    if not len(frame):
        raise HazmapError(f"{label} has no features. Export the {what} again.")
    if not hasattr(frame, "crs"):
        raise HazmapError(f"{label} has no geometry. Give the {what} as a GIS file.")
    return frame
