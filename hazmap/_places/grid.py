"""Regular grids of cells."""

import copy
import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hazmap._io.source import Source
from hazmap._messages import HazmapError, note, warn
from hazmap._places.crs import Pair, coordinate_system
from hazmap._places.grid_file import find_grid, read_definition
from hazmap._places.identity import digest
from hazmap._places.layout import Bounds, GridLayout, layout_around, layout_within
from hazmap._places.like import layout_of_raster

if TYPE_CHECKING:
    from affine import Affine

    from hazmap._places.clip import Clip

_SAMPLES = 65


class Grid:
    """Cells in rows from the north. Values stand at the cells' centres.

    Args:
        bounds: the outer edges west, south, east and north. In degrees, west > east crosses
            180°. Bounds that are not a whole number of cells are extended east and south.
        cell: the cell size. By default a round size that gives some 50,000 cells.
        crs: the coordinate system of both; by default longitude and latitude.

    >>> Grid(bounds=(19, 34, 30, 42), cell=0.01).shape
    (800, 1100)
    >>> Grid(bounds=(165, -48, -175, -34), cell=0.5).bounds
    (165.0, -48.0, 185.0, -34.0)
    """

    _layout: GridLayout
    _name: str | None = None
    _law: str | None = None
    _clip: "Clip | None" = None
    _sources: tuple[Source, ...] = ()

    def __init__(
        self, bounds: Sequence[float | str] | str, cell: float | str | None = None, crs: Any = None
    ) -> None:
        self._lay(layout_within(bounds, cell, coordinate_system(crs)))

    @classmethod
    def named(cls, name: str | os.PathLike[str]) -> "Grid":
        """A ready-made grid, such as 'california', or the grid in a TOML file."""
        path = find_grid(name)
        definition = read_definition(path)
        try:
            grid = cls(definition.bounds, definition.cell, definition.crs)
        except HazmapError as error:
            raise HazmapError(f"{path}: {str(error).replace('--', '')}") from None
        grid._name, grid._law, grid._sources = path.stem, definition.law, (Source.of_file(path),)
        return grid.clipped(definition.clip) if definition.clip else grid

    @classmethod
    def like(cls, raster: str | os.PathLike[str], crs: Any = None) -> "Grid":
        """The cells of a raster file. `crs` is for a raster that names no coordinate system."""
        grid = grid_of(layout_of_raster(Path(raster), crs))
        grid._sources = (Source.of_file(Path(raster)),)
        return grid

    def clipped(self, polygons: Any) -> "Grid":
        """This grid with values only where a centre lies in the polygons, or on their edge.

        `polygons` is a vector file, a GeoDataFrame, a GeoSeries or shapely polygons in degrees.
        """
        from hazmap._places.clip import Clip

        grid = copy.copy(self)
        grid._clip = Clip.of(polygons, within=self._clip)
        grid._clip.check_meets(self._layout)
        return grid

    def resampled(self, cell: float | str | None = None, crs: Any = None) -> "Grid":
        """The same area, law and clip with another cell size or coordinate system."""
        system = self._layout.system if crs is None else coordinate_system(crs)
        grid = copy.copy(self)
        if system != self._layout.system:
            points = self._layout.system.sampled(self.bounds)
            grid._lay(layout_around(*points, cell, system, "the grid"))
            note(f"In {system.label} the grid is {grid}.")
        elif cell is not None:
            grid._lay(layout_within(self.bounds, cell, system))
        return grid

    @property
    def bounds(self) -> Bounds:
        """West, south, east and north. East is past 180 when the grid crosses it."""
        return self._layout.bounds

    @property
    def crs(self) -> str:
        """The coordinate system, as rasterio and pyproj take it."""
        return self._layout.system.text

    @property
    def is_geographic(self) -> bool:
        """Whether the coordinates are degrees."""
        return self._layout.system.is_geographic

    @property
    def shape(self) -> tuple[int, int]:
        """Rows and columns."""
        return self._layout.rows, self._layout.columns

    @property
    def transform(self) -> "Affine":
        """From (column, row) to coordinates, with (0, 0) at the north-west corner."""
        from affine import Affine

        layout = self._layout
        return Affine(layout.width, 0, layout.west, 0, -layout.height, layout.north)

    @property
    def name(self) -> str | None:
        """The name of the file that defines it, if one does."""
        return self._name

    @property
    def law(self) -> str | None:
        """The region's usual attenuation law, if its file names one."""
        return self._law

    @property
    def sources(self) -> tuple[Source, ...]:
        """The name and checksum of each file that it was made from."""
        return self._sources + (self._clip.sources if self._clip else ())

    @property
    def settings(self) -> dict[str, Any]:
        """What defines it, ready for JSON."""
        width, height = self._layout.width, self._layout.height
        return {
            **({"grid": self._name} if self._name else {}),
            "bounds": list(self.bounds),
            "cell": width if width == height else [width, height],
            "crs": self.crs,
            **({"clip": self._clip.label} if self._clip else {}),
        }

    def fingerprint(self) -> str:
        """A checksum that changes when any cell's centre, or the clip, does."""
        # Checkpoints of 0.1.0 hold a checksum of this very text.
        layout = repr(self._layout).removeprefix("Grid")
        return digest(layout, self._clip.fingerprint() if self._clip else "")

    def centres(
        self, rows: slice = slice(None), columns: slice = slice(None), *, clip: bool = True
    ) -> Pair:
        """Longitude and latitude of a block of cells, NaN outside the clip or off the Earth.

        The slices count from the north-west cell and may run beyond the edges: row −1 lies north
        of the grid. On a grid in degrees, longitudes run past 180 as its bounds do.
        """
        layout, system = self._layout, self._layout.system
        x, y = np.meshgrid(
            layout.x(_indices(columns, layout.columns)), layout.y(_indices(rows, layout.rows))
        )
        # A projection's domain has no holes: if the block's rim lies in it, all of the block does.
        check = not system.is_geographic and np.isnan(system.to_degrees(_rim(x), _rim(y))[0]).any()
        lon, lat = system.to_degrees(x, y, check=bool(check))
        if clip and self._clip:
            outside = ~self._clip.holds(lon, lat)
            lon[outside] = lat[outside] = np.nan
        return lon, lat

    def locate(self, longitude: ArrayLike, latitude: ArrayLike) -> NDArray[np.int64]:
        """The cell that holds each point, counted row by row; −1 outside the grid.

        A point between two cells goes to the eastern or northern one. The clip is ignored.
        """
        layout = self._layout
        x, y = layout.system.from_degrees(longitude, latitude)
        across = np.round(x - layout.west, 9)
        column = np.round((across % 360 if self.is_geographic else across) / layout.width, 7)
        row = np.round((layout.north - y) / layout.height, 7)
        inside = (column >= 0) & (column <= layout.columns) & (row >= 0) & (row <= layout.rows)
        column = np.minimum(np.floor(column), layout.columns - 1)
        row = np.maximum(np.ceil(row) - 1, 0)
        return np.where(inside, row * layout.columns + column, -1).astype(np.int64)

    def __len__(self) -> int:
        return self._layout.rows * self._layout.columns

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Grid) and self.fingerprint() == other.fingerprint()

    def __hash__(self) -> int:
        return hash(self._layout)

    def __str__(self) -> str:
        return str(self._layout)

    def __repr__(self) -> str:
        name = f" {self._name!r}" if self._name else ""
        return f"<Grid{name} {self}{', clipped' if self._clip else ''}>"

    def _lay(self, layout: GridLayout) -> None:
        self._layout = layout
        if layout.system.is_geographic:
            return
        columns, rows = np.linspace(0, (layout.columns - 1, layout.rows - 1), _SAMPLES).round().T
        off = np.isnan(layout.system.to_degrees(*np.meshgrid(layout.x(columns), layout.y(rows)))[0])
        if off.all():
            raise HazmapError(
                f"The grid ({layout}) lies off the Earth in {layout.system.label}. "
                "Check --bounds and --crs."
            )
        if off.any():
            warn(f"Some cells lie off the Earth in {layout.system.label}. They get no values.")


def grid_of(layout: GridLayout) -> Grid:
    """The grid with exactly this layout."""
    grid = Grid.__new__(Grid)
    grid._lay(layout)
    return grid


def _indices(part: slice, length: int) -> NDArray[np.int64]:
    return np.arange(part.start or 0, length if part.stop is None else part.stop, part.step or 1)


def _rim(block: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.concatenate([block[:1], block[-1:], block[:, :1], block[:, -1:]], axis=None)
