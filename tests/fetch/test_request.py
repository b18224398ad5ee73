"""What is asked for, and what the user gets."""

from pathlib import Path

import numpy as np
import pandas as pd
import pyproj
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import hazmap
from hazmap._io.fdsn.options import FetchOptions
from hazmap._io.fdsn.services import find_service
from hazmap._places.resolve import resolve_place
from hazmap._places.search_area import Area
from hazmap.gmm._regions import REACH_KM
from tests.fetch.service import simulated

EVENTS = simulated(300)
SPHERE = pyproj.Geod(a=6_371_000, f=0)


@pytest.mark.parametrize(
    "path", ["", "/", "/fdsnws", "/fdsnws/event/", "/fdsnws/event/1/", "/fdsnws/event/1/query?"]
)
def test_any_start_of_the_standard_address_will_do(path):
    service = find_service(f"http://127.0.0.1:8080{path}")
    assert service.url == "http://127.0.0.1:8080/fdsnws/event/1/query"


def test_short_names_are_only_looked_up():
    usgs = find_service("USGS")
    assert usgs.url == "https://earthquake.usgs.gov/fdsnws/event/1/query"
    assert usgs.parameters == {"format": "csv"}
    assert find_service("gfz") == find_service("geofon")
    assert find_service("geonet").parameters == {"format": "text"}


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ("usg", "Did you mean 'usgs'"),
        ("catalog.csv", "short name or an address"),
        ("ftp://127.0.0.1", "short name or an address"),
        ("http://127.0.0.1:port", "short name or an address"),
        ("http://me:secret@127.0.0.1", "no password"),
        ("http://127.0.0.1/query?minmag=3", "take 'minmag' out"),
        ("http://127.0.0.1/query?format=kml", "format must be"),
    ],
)
def test_bad_services(given, words):
    with pytest.raises(hazmap.HazmapError, match=words):
        find_service(given)


@given(st.floats(-180, 180), st.floats(-90, 90), st.floats(1, 12_000))
def test_the_area_and_its_rectangles_hold_the_whole_margin(lon, lat, km):
    area = Area.around(resolve_place(site=(lon, lat)), km)
    azimuths = np.arange(0.0, 360, 3)
    xs, ys, _ = SPHERE.fwd(*np.broadcast_arrays(lon, lat, azimuths, km * 999.99))
    for x, y in zip(xs, ys, strict=True):
        assert area.holds(x, y)
        assert any(
            float(box.get("minlongitude", -180)) <= x <= float(box.get("maxlongitude", 180))
            and float(box["minlatitude"]) <= y <= float(box["maxlatitude"])
            for box in area.rectangles()
        )


@pytest.mark.parametrize(
    ("where", "km", "area"),
    [
        ({"site": (10, 0)}, 111.19, "9 -1 11 1"),
        ({"site": (10, 60)}, 111.19, "7.99 59 12.01 61"),
        ({"site": [(179, 0), (-179, 1)]}, 0, "179 0 -179 1"),
        ({"site": (0, 89)}, 222.38, "-180 87 180 90"),
        ({"grid": "new-zealand"}, 0, "165 -48 -175 -34"),
        ({"grid": "world"}, 500, "-180 -90 180 90"),
        ({"zones": shapely.box(170, 0, 190, 5)}, 0, "170 0 -170 5"),
        ({"bounds": (-1e6, -1e6, 1.1e6, 1e6), "crs": 3031}, 0, "-180 -90 180 -76.37"),
    ],
)
def test_areas(where, km, area):
    assert str(Area.around(resolve_place(**where), km)) == area


def test_the_margin_decides_which_events_come(serve, fetch):
    service = serve(EVENTS[:3].assign(longitude=24.0, latitude=[42.5, 47.3, 47.5]))
    fetch(service)
    assert sorted(pd.read_csv("out.csv")["latitude"]) == [42.5, 47.3]
    fetch(service, "--margin", 100, "--overwrite")
    assert pd.read_csv("out.csv")["latitude"].tolist() == [42.5]


def test_the_usual_margin_covers_the_reach_of_the_hazard_integral():
    assert FetchOptions().margin >= max(REACH_KM.values())


def test_the_address_may_carry_more_parameters(serve, fetch):
    service = serve(EVENTS)
    fetch(service, query="/fdsnws/event/1/query?catalog=best")
    assert {request["catalog"] for request in service.requests} == {"best"}


def test_unknown_depths_pass_max_depth(serve, fetch):
    run = fetch(serve(EVENTS[:3].assign(depth=[np.nan, 30, 30.1])), "--max-depth", 30)
    assert sorted(pd.read_csv("out.csv")["id"]) == EVENTS["id"][:2].tolist()
    assert "1 event deeper than 30 km" in run.err


def test_a_place_name_cannot_become_a_formula(serve, fetch):
    fetch(serve(EVENTS[:1].assign(place="=1+1")))
    assert pd.read_csv("out.csv")["place"].tolist() == ["'=1+1"]


def test_missing_event_types_are_mentioned(serve, fetch):
    assert "blasts" in fetch(serve(EVENTS.assign(type=""))).err
    assert "blasts" not in fetch(serve(EVENTS), "--overwrite").err


def test_standard_output_is_the_file(serve, fetch):
    run = fetch(serve(EVENTS), "-o", "-", "-q")
    assert (run.out, run.err) == (Path("out.csv").read_text(), "")


def test_python_gives_what_the_file_reads_back_as(serve, fetch):
    events = EVENTS.assign(type=np.where(EVENTS.index < 7, "qb", "eq"))
    service = serve(events)
    fetch(service)
    read = hazmap.read_catalog("out.csv")
    fetched = hazmap.fetch("aegean", service=service.url)
    pd.testing.assert_frame_equal(fetched.to_dataframe(), read.to_dataframe())
    np.testing.assert_array_equal(fetched.time, np.sort(events["time"]))
    assert (fetched.type == "quarry blast").sum() == 7
    assert fetched.sources[0].sha256 == read.sources[0].sha256


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--since", 2000, "--until", 1990), "after --until"),
        (("--since", 3000), "--since must lie"),
        (("--since", -500), "--since must lie"),
        (("--min-mag", "four"), "--min-mag must be a number"),
        (("--margin", -1), "--margin must be at least 0"),
        (("--timeout", 0), "--timeout must be above 0"),
        (("-o", "out.tif"), "Use one of .csv"),
        (("-o", "missing/out.csv"), "does not exist"),
        (("--site", 1, 2), "cannot be given together"),
    ],
)
def test_bad_options_are_refused_before_any_request(serve, fetch, options, words):
    service = serve(EVENTS)
    run = fetch(service, *options)
    assert (run.status, service.requests, list(Path().iterdir())) == (2, [], [])
    assert words in run.err


def test_a_place_and_a_new_output_are_needed(serve, fetch, cli):
    service = serve(EVENTS)
    assert "Name the place" in fetch(service, place=()).err
    assert "Name the file" in cli("fetch", "--service", service.url, "--grid", "italy").err
    Path("out.csv").write_text("old")
    assert "--overwrite" in fetch(service).err
    assert not service.requests
