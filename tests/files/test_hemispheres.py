"""N, S, E and W wherever they stand, in site lists and catalogs alike."""

import pytest

from hazmap import HazmapError, read_catalog
from hazmap._places.site_list import read_sites

RIGHT = [(-70.5, -33.25), (12.5, 41.75)]
# A header, and the two places under it.
LAYOUTS = [
    ("lat,lon", "33.25S,70.5W", "41.75N,12.5E"),
    ("lat,NS,lon,EW", "33.25,S,70.5,W", "41.75,N,12.5,E"),
    ("lat,,lon,", "33.25,s,70.5,w", "41.75,n,12.5,e"),
    ("lat,a,lon,b", "33.25,South,70.5,West", "41.75,North,12.5,East"),
    ("lat,a,lon,b", "33.25,S,70.5,W", "41.75,,12.5,"),
    ("a,lat,b,lon", "S,33.25,W,70.5", "N,41.75,E,12.5"),
    ("lat,lon,a,b", "33.25,70.5,S,W", "41.75,12.5,N,E"),
    ("lat,lon,x1,lon_dir,lat_dir", "33.25,70.5,u,W,S", "41.75,12.5,u,E,N"),
    ("lat,N/S,lon,E/W", "-33.25,S,70.5,W", "41.75,N,12.5,E"),
    ("lat,a,lon,b", "33.25,S,70.5,O", "41.75,N,12.5,E"),
    ("lat,lon", "33.25 S,70.5 W", "41.75 N,12.5 O"),
    ("lat,lon", "33.25° Sur,70.5° Oeste", "41.75° Norte,12.5° Este"),
    ("Lat (°S),Lon (°W)", "33.25,70.5", "41.75N,12.5E"),
    ("Lat (°N),Lon (°E)", "33.25S,70.5W", "41.75,12.5"),
    ("lat_deg,lat_min,a,lon_deg,lon_min,b", "33,15,S,70,30,W", "41,45,N,12,30,E"),
    ("lat,lon,magtype", "-33.25,-70.5,W", "41.75,12.5,W"),
    ("lat,lon,hemisphere", "33.25,70.5,SW", "41.75,12.5,NE"),
    ("south latitude,west longitude", "33.25,70.5", "41.75N,12.5E"),
    ("s_lat,e_lon", "-33.25,-70.5", "41.75,12.5"),
    ("lon,lat,region", "-70.5,-33.25,N", "12.5,41.75,S"),
    ("lat,lon", "33.25-,70.5-", "41.75,12.5"),
    ("", "33.25,S,70.5,W", "41.75,N,12.5,E"),
    ("", "W,70.5,S,33.25", "E,12.5,N,41.75"),
    ("", "70.5W,33.25S", "12.5E,41.75N"),
]
CONTRADICTIONS = [
    ("lon,lat", "33.25S,70.5W", "41.75N,12.5E"),
    ("x,y", "S 33.25,W 70.5", "N 41.75,E 12.5"),
    ("lon,a,lat,b", "33.25,S,70.5,W", "41.75,N,12.5,E"),
    ("a,lon,b,lat", "S,33.25,W,70.5", "N,41.75,E,12.5"),
    ("lat,a,lon,b", "33.25,S,70.5,W", "12.5,E,41.75,N"),
    ("lon (°N),lat (°E)", "33.25,70.5", "41.75,12.5"),
    ("lat,lon", "33.25S,70.5W", "12.5E,41.75N"),
]


def as_sites(path, header, *rows):
    lines = [f"name,{header}"] * bool(header) + [f"Town,{row}" for row in rows]
    path.write_text("\n".join(lines), encoding="utf-8")
    return read_sites(path)


def as_catalog(path, header, *rows):
    lines = [f"time,{header},depth,mag"] * bool(header)
    lines += [f"2001-02-{at:02},{row},15.5,5.1" for at, row in enumerate(rows, 1)]
    path.write_text("\n".join(lines), encoding="utf-8")
    return read_catalog(path)


@pytest.fixture(params=[as_sites, as_catalog])
def places(request, tmp_path):
    def read(*lines):
        found = request.param(tmp_path / "places.csv", *lines)
        return list(zip(found.longitude.tolist(), found.latitude.tolist(), strict=True))

    return read


@pytest.mark.parametrize("lines", LAYOUTS, ids=" ".join)
def test_letters_give_the_sign(places, lines):
    assert places(*lines) == RIGHT


@pytest.mark.parametrize("lines", CONTRADICTIONS, ids=" ".join)
def test_letters_of_the_other_axis_are_refused(places, lines):
    with pytest.raises(HazmapError, match=r"should hold the longitude.*[NS] .*marks a latitude"):
        places(*lines)


@pytest.mark.parametrize("row", ["41.75,Z,12.5,E", "41.75N,S,12.5,E"])
def test_a_letter_that_is_none_or_contradicts_its_cell_is_refused(places, row):
    with pytest.raises(HazmapError, match=r"line 3: '[ZS]' in the column 'N/S' is no hemisphere"):
        places("lat,N/S,lon,E/W", "33.25,S,70.5,W", row)


def test_what_is_less_than_sure_is_a_warning(tmp_path):
    lone = as_catalog(tmp_path / "events.csv", "lon,lat,half", "12.5,41.75,S")
    assert lone.latitude.tolist() == [-41.75]
    assert "hemisphere of lat from half (line 2: 'S')" in "".join(lone.warnings)
    odd = as_catalog(tmp_path / "events.csv", "lon (°N),lat", "12.5,41.75")
    assert "the N in its name marks a latitude" in "".join(odd.warnings)


def test_an_o_alone_may_be_west_or_east(places):
    with pytest.raises(HazmapError, match=r"may be west .* or east"):
        places("lat,lon", "33.25S,70.5O", "41.75N,12.5O")


def test_brackets_are_a_minus_only_where_the_places_join_up(tmp_path):
    path = tmp_path / "events.csv"
    world = as_catalog(path, "lat,lon", "(4.65),155", "0.5,(178.5)", "35,10")
    assert (world.latitude[0], world.longitude[1]) == (-4.65, -178.5)
    greece = as_catalog(path, "lat,lon", "(38.5),23", "37,22", "40,24")
    assert greece.latitude.tolist() == [37, 40]


def test_one_swapped_row_in_a_long_catalog_is_dropped_and_named(tmp_path):
    rows = ["41.75N,12.5E"] * 12 + ["12.5E,41.75N"]
    catalog = as_catalog(tmp_path / "events.csv", "lat,lon", *rows)
    assert "1 with an unusable latitude (line 14: '12.5E')" in "".join(catalog.notes)


def test_the_samples(shared):
    sites = read_sites(shared / "inputs/sites-letters-next-column.csv")
    assert sites.longitude.tolist() == [-118.24, -122.42]
    with pytest.raises(HazmapError, match="contradicts"):
        read_sites(shared / "inputs/sites-letters-contradict-header.csv")
