import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import rasterio

import hazmap
from tests.places.rasters import write_raster
from tests.seismicity import nrml

SITE = ("--site", 20.5, 38.5)
FAULT = '<simpleFaultSource id="f7" name="Rift" tectonicRegion="Active Shallow Crust"/>'
MODELS = {
    "fault.xml": nrml.model(nrml.group(nrml.area() + FAULT)),
    "broken.xml": nrml.model(nrml.group(nrml.area()))[:-40],
    "empty.xml": nrml.model(""),
    "craton.xml": nrml.model(nrml.group(nrml.area().replace("Active Shallow Crust", "Craton"))),
}


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--gmm", "BoorEtAl2014"), "BooreEtAl2014"),
        (("--gmm", "AkkarEtAlRjb2014", "--imt", "SA8"), "periods run from"),
        (("--gmm", "aptikaev", "--imt", "SA1"), "PGA only"),
        (("--gmm", "BooreEtAl2014:0.5,ChiouYoungs2014:0.6"), "add up to 1.1"),
        (("--gmm", "stabel=BooreEtAl2014"), "stable"),
        (("--imt", "PGV"), "PGV"),
        (("--vs30", 0), "from 50 to 4000 m/s"),
        (("--vs30", 0.76), "km/s"),
        (("--vs30", "elsewhere.tif"), "misses the map"),
        (("--truncation", -1), "--truncation"),
        (("--min-mag", 5), "for a catalog"),
        (("--sources", "fault.xml"), "simpleFaultSource"),
        (("--sources", "broken.xml"), "broken.xml"),
        (("--sources", "empty.xml"), "empty.xml"),
        (("--sources", "craton.xml"), "'Craton' has no ground-motion model"),
    ],
)
def test_a_refusal_names_its_cause_and_writes_nothing(options, words, area_file, cli):
    for name, text in MODELS.items():
        Path(name).write_text(text)
    write_raster("elsewhere.tif", np.full((2, 2), 400.0), 100, 10, 1)
    before = set(Path().iterdir())
    run = cli("hazard", "--sources", area_file, *SITE, *options, "-o", "a.csv", "--curves", "b.csv")
    assert run.status == 2
    assert words in run.err.split("Error")[-1]
    assert set(Path().iterdir()) == before


def test_a_map_records_its_units_and_models(area_file, cli):
    run = cli(
        *("hazard", "--sources", area_file, "--bounds", 20, 38, 21, 39, "--cell", 0.1),
        *("--imt", "PGA,SA0.2", "--return-period", "475,2475", "--gmm", "AkkarEtAlRjb2014"),
        *("-o", "map.tif", "-o", "map.gpkg", "-o", "map.png"),
    )
    assert run.status == 0, run.err
    assert run.err.count("beyond the stated range") == 1
    with rasterio.open("map.tif") as raster:
        motions = ("pga_rp475", "pga_rp2475", "sa0p2_rp475", "sa0p2_rp2475")
        assert raster.descriptions == (*motions, "vs30", "status")
        assert raster.units[:5] == ("g", "g", "g", "g", "m/s")
        assert "AkkarEtAlRjb2014" in json.dumps(raster.tags())


def test_out_of_reach_the_value_is_zero_and_flagged(area_file):
    result = hazmap.hazard(None, (30, 38), sources=area_file, gmm="BooreEtAl2014")
    assert result.to_dataframe()[["pga_rp475", "status"]].to_numpy().tolist() == [[0, "far"]]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda events: events[:1], ""),
        (lambda events: events[::60], "a source model needs 10"),
        (lambda events: events.assign(longitude=12.0, latitude=42.0), "lie at one point"),
        (lambda events: events.assign(magnitude=5.0), "have M 5"),
    ],
)
def test_a_catalog_that_cannot_make_a_model_is_refused(change, words, catalog, cli):
    change(catalog.to_dataframe()).to_csv("events.csv", index=False)
    run = cli("hazard", "events.csv", "--min-mag", 4.5, "--site", 12, 42, "-o", "out.csv")
    assert run.status == 2
    assert words in run.err
    assert not Path("out.csv").exists()


def test_a_map_far_from_the_catalog_is_flagged(catalog_file, cli):
    run = cli("hazard", catalog_file, "--bounds", 40, 41, 42, 43, "--cell", 0.5, "-o", "out.csv")
    assert set(pd.read_csv("out.csv")["status"]) == {"far"}
    assert "Warning" in run.err.split("Computing")[-1]


def test_a_short_catalog_is_said_to_be_short(catalog):
    def warnings(**options):
        return " ".join(hazmap.hazard(catalog, (12, 42), min_mag=4.5, **options).warnings)

    assert "too short for a 2,475-year value" in warnings(since=2005, return_period=2475)
    assert "too short" not in warnings()


@pytest.mark.parametrize("west", [10, 178])
def test_a_place_at_the_edge_of_a_catalog_is_warned_of(west):
    even = hazmap.simulate_catalog(
        (west, 41, (west + 184) % 360 - 180, 44), rate=8, background=1, aftershocks=False
    )

    def warnings(east, latitude):
        site = (west + east + 180) % 360 - 180, latitude
        return " ".join(hazmap.hazard(even, site, gmm="BooreEtAl2014").warnings)

    assert "cut off" not in warnings(2, 42.5)
    assert "cut off at latitude 44.0. " in warnings(2, 43.8)
    assert f"cut off at longitude {(west + 184) % 360 - 180}.0. " in warnings(4.5, 42.5)


@pytest.mark.parametrize("west", [10, 178])
def test_a_place_beyond_a_catalog_with_no_straight_edge_is_warned_of(west):
    even = hazmap.simulate_catalog((10, 41, 14, 44), rate=8, background=1, aftershocks=False)
    events = even.to_dataframe().query("abs(longitude - 12) + abs(latitude - 42.5) < 1.5")
    events["longitude"] = (events["longitude"] + west + 170) % 360 - 180

    def warnings(*east, latitude=42.5):
        x = [(west + each + 180) % 360 - 180 for each in east]
        place = (*x, latitude) if len(x) == 1 else hazmap.Grid((x[0], 42, x[1], 43), 1)
        return " ".join(hazmap.hazard(events, place, gmm="BooreEtAl2014").warnings)

    assert "outside the area" not in warnings(2) + warnings(-1, 5)
    assert "1 site lies outside the area" in warnings(5)
    assert "1 site lies outside the area" in warnings(2, latitude=45)
    assert "The middle of the map lies outside the area" in warnings(3, 7)
