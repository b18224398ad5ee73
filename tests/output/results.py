"""Results with made-up values that tell where they belong."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import Transformer

from hazmap import Catalog, Grid, Result
from hazmap._columns import STATUS, Column, MemoryStore
from hazmap._places.resolve import resolve_place

COLUMNS = (
    Column(
        "pga",
        "PGA with a 10 % chance of being exceeded in 50 years",
        "g",
        flag="capped",
        quantity="PGA",
    ),
    Column("capped", "Whether it is capped", kind="flag"),
    Column("n_events", "Events", kind="count"),
    STATUS,
)
NAMES = [column.name for column in COLUMNS]
PROVENANCE = {
    "version": "0.1.0",
    "job": "pga",
    "settings": {"years": [50], "law": "<a & b>"},
    "completeness": [{"since": "1900-01-01", "min_mag": 4.5}],
    "inputs": [{"name": "Θεσσαλονίκη.csv", "sha256": "ab" * 32}],
    "notes": ["Read 3 events."],
    "warnings": [],
    "subtitle": "Made-up values",
    "simulated": False,
}
GRIDS = {
    "degrees": {"bounds": (19, 34, 30, 42), "cell": 0.5},
    "projected": {"bounds": (200e3, 4000e3, 900e3, 4500e3), "cell": 50e3, "crs": "EPSG:32634"},
    "across-180": {"bounds": (170.5, -48, -170.5, -34), "cell": 1},
    "projected-180": {"bounds": (1.5e6, 5e6, 3e6, 6e6), "cell": 100e3, "crs": "EPSG:2193"},
}


def field(longitude, latitude):
    """Changes by at least 0.001 in a quarter of a degree, either way."""
    return (np.asarray(longitude) % 360) / 250 + (np.asarray(latitude) + 90) / 70


def field_at(x, y, crs):
    return field(*Transformer.from_crs(crs, 4326, always_xy=True).transform(x, y))


def result_of(place, pga, *, status=0, capped=0, epicentres=None, **provenance):
    pga = np.ravel(pga)
    given = {"pga": pga, "capped": capped, "n_events": np.arange(len(pga)), "status": status}
    values = {k: np.broadcast_to(np.ravel(v), pga.shape).astype("f4") for k, v in given.items()}
    if isinstance(place, Grid):
        for column in values.values():
            column[np.isnan(place.centres()[0]).ravel()] = np.nan
    return Result(place, COLUMNS, MemoryStore(values), PROVENANCE | provenance, epicentres)


def on_grid(grid="degrees", **options):
    grid = Grid(**GRIDS[grid]) if isinstance(grid, str) else grid
    return result_of(grid, field(*grid.centres()), **options)


def at_sites(**columns):
    """Three sites; the second has no value."""
    points = {"longitude": [22.94, -179.5, 23.7], "latitude": [40.64, -17.0, 38.0]}
    sites = resolve_place(pd.DataFrame({"name": ["A", "B", "C"], **columns, **points}))
    return result_of(sites, [0.25, np.nan, 6.1], status=[0, 1, 2], capped=[0, np.nan, 1])


def in_zones(shapes=None, crs=4326, **options):
    """Zone i has the value i + 1."""
    shapes = shapes or [shapely.box(20, 36, 22, 38), shapely.box(23, 38, 26, 41)]
    names = [f"Z{number}" for number in range(len(shapes))]
    frame = gpd.GeoDataFrame({"name": names}, geometry=shapes, crs=4326).to_crs(crs)
    return result_of(resolve_place(zones=frame), np.arange(len(shapes)) + 1, **options)


def events(longitude, latitude, magnitude):
    count = len(magnitude)
    where = (np.asarray(values, float) for values in (longitude, latitude))
    unknown = np.full(count, np.nan)
    time = np.zeros(count, "datetime64[us]")
    kinds = np.full(count, "", object)
    return Catalog(time, *where, unknown, np.asarray(magnitude, float), unknown, kinds)
