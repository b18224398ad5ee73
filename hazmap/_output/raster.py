"""Cloud-Optimized GeoTIFF, written window by window."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
import rasterio.shutil
from numpy.typing import NDArray
from rasterio._err import CPLE_BaseError
from rasterio.errors import RasterioError
from rasterio.windows import Window

from hazmap._output.contents import Contents, status_codes
from hazmap._places.grid import Grid
from hazmap._places.zones import Zones

_TILE = 256
_WINDOW_COLUMNS = 128 * _TILE
_GDAL = {"GDAL_CACHEMAX": 64 << 20, "GDAL_PAM_ENABLED": "NO", "COG_TMP_COMPRESSION": "NONE"}
_COG = {
    "blocksize": _TILE,
    "compress": "DEFLATE",
    "level": 1,
    "predictor": "YES",
    "num_threads": "ALL_CPUS",
    "bigtiff": "IF_SAFER",
    "overview_resampling": "NEAREST",
}

# Each band's values in a window.
_Reader = Callable[[Window], Iterator[NDArray[Any]]]


def begin_geotiff(contents: Contents, path: Path) -> Callable[[], None]:
    """Draft a grid or zones, one band a column, and return the step that finishes the file.

    GDAL makes the cloud-optimized layout only by copying a plain draft. That step needs no Python,
    so it can run beside other work. `path` lies in a scratch folder.
    """
    draft, place = path.with_name(f"{path.name}~"), contents.place
    if isinstance(place, Zones):
        _draft_zones(contents, place, draft)
    else:
        assert isinstance(place, Grid)
        _write_draft(contents, place, partial(_grid_window, contents, place.shape[1]), draft)
    return partial(_finish, draft, path)


def _finish(draft: Path, path: Path) -> None:
    with _gdal():
        rasterio.shutil.copy(draft, path, driver="COG", **_COG)
    while draft.exists():
        draft.unlink()
        draft = _overview_of(draft)


def _overview_of(draft: Path) -> Path:
    """GDAL takes a file of this name for the overview, also where `draft` is itself one."""
    return draft.with_name(f"{draft.name}.ovr")


@contextmanager
def _gdal() -> Iterator[None]:
    try:
        with rasterio.Env(**_GDAL):
            yield
    except (CPLE_BaseError, RasterioError) as error:
        raise OSError(str(error.__cause__ or error)) from error


def _write_draft(contents: Contents, grid: Grid, read: _Reader, path: Path) -> None:
    height, width = grid.shape
    windows = [
        Window(left, top, min(_WINDOW_COLUMNS, width - left), min(_TILE, height - top))
        for top in range(0, height, _TILE)
        for left in range(0, width, _WINDOW_COLUMNS)
    ]
    with _gdal(), ExitStack() as files:
        raster, *overviews = map(files.enter_context, _drafts(grid, len(contents.columns), path))
        raster.update_tags(**contents.tags())
        for band, column in enumerate(contents.columns, 1):
            raster.set_band_description(band, column.name)
            raster.set_band_unit(band, column.unit)
            codes = status_codes() if column.kind == "status" else {}
            meanings = {f"status_{code}": word for code, word in codes.items()}
            raster.update_tags(band, title=column.title, **meanings)
        for window in windows:
            samples = [_samples(window, grid.shape, each.shape) for each in overviews]
            for band, values in enumerate(read(window), 1):
                cells = np.asarray(values, np.float32)[np.newaxis]
                raster.write(cells, [band], window=window)
                for overview, (rows, columns, part) in zip(overviews, samples, strict=True):
                    if len(rows) and len(columns):
                        overview.write(cells[:, rows].take(columns, 2), [band], window=part)


def _drafts(grid: Grid, bands: int, path: Path) -> Iterator[Any]:
    """The draft, then its overviews, each half as large. GDAL is slow to make them itself."""
    height, width = grid.shape
    layout: dict[str, Any] = {"tiled": True, "blockxsize": _TILE, "blockysize": _TILE}
    while True:
        yield rasterio.open(
            path, "w", "GTiff", width, height, bands, grid.crs, grid.transform, "float32", np.nan,
            interleave="band", sparse_ok=True, **layout,
        )  # fmt: skip
        if max(height, width) <= _TILE:
            return
        height, width, path = max(height // 2, 1), max(width // 2, 1), _overview_of(path)
        layout = {}


def _samples(window: Window, shape: tuple[int, int], small: tuple[int, int]) -> tuple[Any, ...]:
    """The window's rows and columns that an overview shows, and the overview's window for them.

    Each of its pixels is one real cell in all its bands, so no status is invented.
    """
    picks, ranges = [], []
    for (start, stop), whole, size in zip(window.toranges(), shape, small, strict=True):
        centres = (2 * np.arange(size) + 1) * whole // (2 * size)
        first, last = np.searchsorted(centres, (start, stop)).tolist()
        picks.append(centres[first:last] - start)
        ranges.append((first, last))
    return *picks, Window.from_slices(*ranges)


def _grid_window(contents: Contents, width: int, window: Window) -> Iterator[NDArray[Any]]:
    first = window.row_off * width + window.col_off
    last = first + window.height * width
    for column in contents.columns:
        read = partial(contents.store.read, column.name)
        if window.width == width:
            yield np.reshape(read(first, last), (-1, width))
        else:
            yield np.stack([read(s, s + window.width).copy() for s in range(first, last, width)])


def _draft_zones(contents: Contents, zones: Zones, path: Path) -> None:
    from hazmap._output.zone_cells import ZoneCells

    cells = ZoneCells(zones)
    tables = [np.append(contents.whole(c.name), np.nan).astype("f4") for c in contents.columns]

    def read(window: Window) -> Iterator[NDArray[Any]]:
        owners = cells.owners(*window.toslices())
        return (values[owners] for values in tables)

    _write_draft(contents, cells.grid, read, path)
    cells.warn_of_losses()
