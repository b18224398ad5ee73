"""The options that name a place. `resolve_place` checks them."""

from dataclasses import dataclass
from typing import Any

from hazmap._options import Settings, option


@dataclass(frozen=True, eq=False)
class PlaceOptions(Settings):
    zones: Any = option(None, "FILE", "Polygons from a vector file or an NRML source model.")
    grid: Any = option(None, "NAME|FILE", "A ready-made grid (see 'hazmap grids') or a TOML file.")
    bounds: Any = option(None, "W S E N", "Outer edges of a grid. W > E crosses 180°.", words=4)
    cell: Any = option(None, "SIZE", "Cell size, in degrees or the units of --crs.")
    crs: Any = option(None, "CRS", "The grid's coordinate system.", usual="EPSG:4326")
    like: Any = option(None, "RASTER", "Take the grid of an existing raster.")
    clip: Any = option(None, "FILE", "Compute only inside these polygons.")
    site: Any = option(None, "LON LAT", "A site; may be repeated.", words=2, repeats=True)
    sites: Any = option(None, "FILE", "Sites from a table or a vector file.")

    @property
    def names_a_place(self) -> bool:
        """False where a grid is still to be laid over the events."""
        given = {name for name, value in self.as_keywords().items() if value is not None}
        return bool(given - {"cell", "crs"})
