"""Simulated stand-ins for the files that the examples suppose the reader to have."""

import shutil
from functools import cache
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import rasterio
from shapely import box

import hazmap
from tests.fetch.service import as_xml

AEGEAN, ITALY, CALIFORNIA = (18, 33, 31, 43), (5, 34, 18, 48), (-126, 31, -113, 43)
NEW_ZEALAND = (171, -43.5, 178.5, -38.5)
DEMO = "hazmap-simulated.csv"

_MODEL = """<nrml xmlns="http://openquake.org/xmlns/nrml/0.4" xmlns:gml="http://www.opengis.net/gml">
<sourceModel name="simulated">
<areaSource id="1" name="simulated" tectonicRegion="Active Shallow Crust"><areaGeometry>
<gml:Polygon><gml:exterior><gml:LinearRing><gml:posList>21 37 26 37 26 41 21 41</gml:posList>
</gml:LinearRing></gml:exterior></gml:Polygon>
<upperSeismoDepth>0</upperSeismoDepth><lowerSeismoDepth>20</lowerSeismoDepth></areaGeometry>
<magScaleRel>WC1994</magScaleRel><ruptAspectRatio>1.5</ruptAspectRatio>
<truncGutenbergRichterMFD aValue="5" bValue="1" minMag="5" maxMag="7"/>
<nodalPlaneDist><nodalPlane probability="1" strike="0" dip="90" rake="0"/></nodalPlaneDist>
<hypoDepthDist><hypoDepth probability="1" depth="10"/></hypoDepthDist>
</areaSource></sourceModel></nrml>
"""


@cache
def events(*areas):
    """A century of events, at a depth that keeps them out of the costly subduction models."""
    catalogs = [
        hazmap.simulate_catalog(area, rate=4, min_mag=4.5, bin=0.1, seed=seed).to_dataframe()
        for seed, area in enumerate(areas)
    ]
    table = pd.concat(catalogs).sort_values("time", ignore_index=True).assign(depth=10.0)
    table["time"] = table["time"].dt.tz_localize(None)
    return table[["time", "longitude", "latitude", "depth", "magnitude"]]


def served():
    """What the imitation of an event service holds."""
    table = events(AEGEAN, CALIFORNIA, NEW_ZEALAND)
    return table.assign(id=table.index.map("sim{}".format), type="earthquake", place="Simulated")


def _catalog(*areas):
    return lambda path: events(*areas).to_csv(path, index=False)


def _export(path):
    table = events(AEGEAN).rename(columns={"magnitude": "Mw"})
    table.assign(time=table["time"].dt.strftime("%d/%m/%Y %H:%M:%S")).to_csv(path, index=False)


def _quakeml(path):
    path.write_text(as_xml(served().query("18 < longitude < 31")), encoding="utf-8")


def _zones(path):
    shapes = [box(*ITALY), box(18, 33, 31, 38), box(18, 38, 31, 43)]
    gpd.GeoDataFrame({"name": ["A", "B", "C"]}, geometry=shapes, crs=4326).to_file(path)


def _vs30(path):
    """The whole Earth, in stripes of two soils."""
    values = np.resize(np.float32([400, 760]), (1, 90, 180))
    corner = rasterio.Affine(2, 0, -180, 0, -2, 90)
    with rasterio.open(path, "w", "GTiff", 180, 90, 1, "EPSG:4326", corner, "float32") as raster:
        raster.write(values)


def _map(path):
    hazmap.hazard(events(ITALY), bounds=(6, 35, 19, 47), cell=1).to_file(path)


def _national_map(path):
    points = events(ITALY)[["longitude", "latitude"]]
    points.assign(pga=points["latitude"] / 200).to_csv(path, index=False)


def _text(text):
    return lambda path: path.write_text(text, encoding="utf-8")


def _each(names, make):
    return dict.fromkeys(names.split(), make)


MAKERS = {
    DEMO: lambda path: hazmap.simulate_catalog().to_dataframe().to_csv(path, index=False),
    "catalog.csv": _catalog(AEGEAN, ITALY, CALIFORNIA),
    "world.csv": _catalog(AEGEAN, CALIFORNIA),
    "western-us.csv": _catalog(CALIFORNIA),
    **_each("aegean.csv a.csv old.txt", _catalog(AEGEAN)),
    **_each("italy.csv cpti15.csv", _catalog(ITALY)),
    "export.csv": _export,
    "export.xlsx": lambda path: events(AEGEAN).to_excel(path, index=False),
    **_each("new.xml b.xml isc.xml", _quakeml),
    **_each("zones.geojson zs9.geojson zones.gpkg regions.gpkg", _zones),
    **_each("sites.csv dams.csv", _text("name,lon,lat,vs30\nA,22.9,40.6,400\nB,23.7,38,760\n")),
    "parts.csv": _text("since,until,min_mag\n1925,1959,5.5\n1960,2024,4.5\n"),
    "model.xml": _text(_MODEL),
    "vs30.tif": _vs30,
    "pga.tif": _map,
    "italy-mps04.csv": _national_map,
}


class Inputs:
    """Makes each file once, in `store`, and copies it to where an example runs."""

    def __init__(self, store, names=tuple(MAKERS)):
        self.store, self.names = store, set(names)

    def provide(self, named):
        for name in self.names.intersection(named):
            if not (self.store / name).exists():
                MAKERS[name](self.store / name)
            if not Path(name).exists():
                shutil.copy(self.store / name, name)
