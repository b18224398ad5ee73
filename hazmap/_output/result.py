"""The result of a job."""

from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from numpy.typing import NDArray

from hazmap._catalog.catalog import Catalog
from hazmap._columns import Column, Store
from hazmap._messages import HazmapError, counted
from hazmap._output.contents import Contents
from hazmap._output.files import write_outputs
from hazmap._output.targets import Outputs, as_list
from hazmap._places.grid import Grid
from hazmap._places.sites import Sites
from hazmap._places.zones import Zones

if TYPE_CHECKING:
    import geopandas as gpd
    import pandas as pd
    import xarray as xr
    from matplotlib.axes import Axes


class Result:
    """The values that a job found for a grid, sites, zones or a whole catalog.

    `result["pga_50y_q90"]` is one column as an array, and `list(result)` names the columns.
    """

    def __init__(
        self,
        place: Grid | Sites | Zones | None,
        columns: tuple[Column, ...],
        store: Store,
        provenance: dict[str, Any],
        epicentres: Catalog | None = None,
        tables: "Mapping[str, Callable[[], pd.DataFrame]] | None" = None,
    ) -> None:
        self._contents = Contents(place, tuple(columns), store, provenance, epicentres)
        self._tables = dict(tables or {})

    @property
    def curves(self) -> "pd.DataFrame":
        """The hazard curves: site, longitude, latitude, imt, level in g and yearly rate."""
        return self._table("curves")

    @property
    def spectra(self) -> "pd.DataFrame":
        """The uniform hazard spectra: a `value` in g for each site, return period and period."""
        return self._table("spectra", "sites and a return period")

    @property
    def disaggregation(self) -> "pd.DataFrame":
        """Each value's `share` by region, magnitude, distance and epsilon."""
        return self._table("disaggregate")

    @property
    def sensitivity(self) -> "pd.DataFrame":
        """How far the ground-motion models, b, the rate and M_max each move each value, in g."""
        return self._table("fractiles", "sites, a return period and fractiles=[0.16, 0.84]")

    def _table(self, keyword: str, remedy: str = "") -> "pd.DataFrame":
        if keyword not in self._tables:
            remedy = remedy or f"{keyword}=True"
            raise HazmapError(f"This result lacks that table. Call hazard with {remedy}.")
        return self._tables[keyword]()

    @property
    def grid(self) -> Grid | None:
        """The grid that the values stand on; None for sites and zones."""
        place = self._contents.place
        return place if isinstance(place, Grid) else None

    @property
    def columns(self) -> tuple[Column, ...]:
        """The `name`, `title` and `unit` of each column, the headline value first."""
        return self._contents.columns

    @property
    def provenance(self) -> dict[str, Any]:
        """How it was made: version, settings, completeness table and the inputs' checksums."""
        return self._contents.provenance

    @property
    def notes(self) -> tuple[str, ...]:
        """What was read, dropped and chosen."""
        return tuple(self.provenance.get("notes", ()))

    @property
    def warnings(self) -> tuple[str, ...]:
        """What bears on how far the values can be trusted."""
        return tuple(self.provenance.get("warnings", ()))

    def __iter__(self) -> Iterator[str]:
        return (column.name for column in self.columns)

    def __getitem__(self, name: str) -> NDArray[Any]:
        """A copy of one column, NaN where there is no value, with `status` as its number.

        For a grid the shape is (rows, columns), and row 0 is the northernmost.
        """
        values = self._contents.whole(self._contents.column(name).name).copy()
        return values if self.grid is None else values.reshape(self.grid.shape)

    def __repr__(self) -> str:
        contents = self._contents
        where = counted(len(contents), contents.noun)
        if self.grid is not None:
            where = "{:,} × {:,} cells".format(*self.grid.shape)
        elif contents.place is None:
            where = "the catalog as one zone"
        simulated = ", from simulated data" if self.provenance.get("simulated") else ""
        lines = [f"<Result of {self.provenance.get('job', 'hazmap')} for {where}{simulated}>"]
        width = max(map(len, self))
        for column in self.columns:
            lines.append(f"  {column.name:{width}}  {self._in_brief(column)}")
        if self.warnings:
            lines.append(f"  {counted(len(self.warnings), 'warning')}: see .warnings")
        return "\n".join(lines)

    def _in_brief(self, column: Column) -> str:
        if column.kind == "status":
            counts = self._contents.status_counts().items()
            return ", ".join(f"{count:,} {status.word}" for status, count in counts)
        spread = self._contents.spread(column.name)
        if not spread.count:
            return "no values"
        form = "{:.4g}" if column.kind == "value" else "{:,.0f}"
        ends = dict.fromkeys(form.format(end) for end in (spread.low, spread.high))
        return f"{' to '.join(ends)} {column.unit}".rstrip()

    def to_file(self, path: Outputs, overwrite: bool = False) -> None:
        """Write one file or several, all whole or none. The extension picks the format.

        Args:
            path: a .tif, .gpkg, .geojson, .parquet, .csv, .png, .pdf or .svg file, or a list.
            overwrite: replace a file that exists; in a GeoPackage, only the layer `hazmap`.
        """
        paths = as_list(path)
        if not paths:
            raise HazmapError("to_file needs a file to write, such as 'result.gpkg'.")
        write_outputs(self._contents, paths, overwrite)

    def to_dataframe(self) -> "pd.DataFrame":
        """One row a site, zone or cell, in input order. Cells outside a clip are left out."""
        from hazmap._output.rows import whole_table

        return whole_table(self._contents).frame

    def to_geodataframe(self) -> "gpd.GeoDataFrame":
        """The table with a point for each site and a polygon for each zone or cell."""
        import geopandas as gpd

        from hazmap._output.geometry import crs_of, shapes_of
        from hazmap._output.rows import whole_table

        rows = whole_table(self._contents)
        shapes = shapes_of(self._contents, rows)
        return gpd.GeoDataFrame(rows.frame, geometry=shapes, crs=crs_of(self._contents))

    def to_xarray(self) -> "xr.Dataset":
        """One variable a column, with its unit and title. Needs the `xarray` extra."""
        from hazmap._output.dataset import as_dataset

        return as_dataset(self._contents)

    def plot(self, column: str | None = None, ax: "Axes | None" = None) -> "Axes":
        """Draw the map of a column, by default the headline, on `ax` or in a new figure."""
        from hazmap._output.picture import plot_map

        chosen = self._contents.headline if column is None else self._contents.column(column)
        return plot_map(self._contents, chosen, ax)
