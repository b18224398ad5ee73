"""Sites as people type them and save them."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from hazmap import HazmapError, HazmapWarning
from hazmap._places.resolve import resolve_place

TABLE = pd.DataFrame(
    {
        "name": ["Zürich", "Los Angeles", "Wellington"],
        "longitude": [8.541, -118.24, 174.78],
        "latitude": [47.377, 34.05, -41.29],
        "vs30": [400.5, 350.0, 1200.0],
    }
)
POINTS = TABLE[["longitude", "latitude"]].to_numpy()
FRAME = gpd.GeoDataFrame(TABLE[["name", "vs30"]], geometry=shapely.points(POINTS), crs=4326)


@pytest.fixture
def read(tmp_path):
    def from_text(text, encoding="utf-8", **options):
        (path := tmp_path / "sites.csv").write_bytes(text.encode(encoding))
        return resolve_place(sites=path, **options)

    return from_text


def points(sites):
    return np.column_stack([sites.longitude, sites.latitude])


def assert_is_the_table(sites):
    np.testing.assert_allclose(points(sites), POINTS, rtol=0, atol=1e-7)
    assert sites.names == tuple(TABLE["name"])
    assert sites.attributes["vs30"].tolist() == TABLE["vs30"].tolist()


@pytest.mark.parametrize(
    "site", [(241.76, 34), [("241.76", "34")], "-118.24, 34", np.array([[-118.24, 34]])]
)
def test_a_typed_site(site):
    assert points(resolve_place(site=site)).tolist() == [[-118.24, 34]]


@pytest.mark.parametrize(
    ("site", "words"),
    [
        ((34.05, -118.24), "latitude must be .* LON LAT"),
        ((20, 123), "not 123"),
        ((400, 0), "longitude must be"),
        (("east", 0), "must be a number"),
        ([(1, 2, 3)], "a longitude and a latitude"),
        ([], "empty"),
    ],
)
def test_bad_typed_sites(site, words):
    with pytest.raises(HazmapError, match=words):
        resolve_place(site=site)


@given(
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    marks=st.sampled_from([",.", ";.", ";,", "\t.", "\t,", "|."]),
    headers=st.sampled_from(
        [("LON", "LAT"), ("Longitude (°E)", "Latitude (°N)"), ("X", "Y"), ("site_lng", "site_lat")]
    ),
    order=st.permutations(range(4)),
    title=st.sampled_from(["", "Dams of the world\n\n", "# exported\n"]),
    newline=st.sampled_from(["\n", "\r\n"]),
    eastward=st.booleans(),
)
def test_lists_as_people_save_them(
    tmp_path_factory, encoding, marks, headers, order, title, newline, eastward
):
    table = TABLE.assign(longitude=(TABLE["longitude"] % 360).round(6)) if eastward else TABLE
    table = table.set_axis(["name", *headers, "vs30"], axis=1).iloc[:, order]
    text = title + table.to_csv(sep=marks[0], decimal=marks[1], index=False) + "\n"
    path = tmp_path_factory.mktemp("sites") / "sites.csv"
    path.write_bytes(text.replace("\n", newline).encode(encoding))
    assert_is_the_table(resolve_place(sites=path))


@pytest.mark.parametrize(
    "text",
    [
        "lat,lon\n33.5 S,70.75 W",
        "lat,lon\nS33.5,W70.75",
        "lat;lon\n33°30'S;70°45'W",
        "Latitude (S),Longitude (W)\n33.5,70.75",
        "lat,NS,lon,EW\n33.5,S,70.75,W",
        "lat,lon\n−33.5,−70.75",
        "33.5S,70.75W",
        "name lon lat\nSantiago -70.75 -33.5",
        'name,WKT\nSantiago,"POINT (-70.75 -33.5)"',
    ],
)
def test_ways_to_write_a_point(read, text):
    assert points(read(text)).tolist() == [[-70.75, -33.5]]


def test_without_a_header_the_order_is_said(read):
    with pytest.warns(HazmapWarning, match="column 1 is taken as longitude"):
        assert points(read("22.9,40.6\n23.7,38.0")).tolist() == [[22.9, 40.6], [23.7, 38]]
    assert points(read("LA,34.05,-118.24\nSF,37.8,-122.4"))[0].tolist() == [-118.24, 34.05]


def test_an_unquoted_comma_in_a_name_shifts_nothing(read):
    sites = read("name,lon,lat\nA,1,2\nB,3,4\nParis, Texas,5,6\nC,7,8")
    assert points(sites).tolist() == [[1, 2], [3, 4], [5, 6], [7, 8]]


def test_own_columns_keep_their_meaning(read):
    sites = read(
        'id,zip,lon,lat,people,height,floors\n1.1,00123,1.5,2,"1,975",1.25,3\n1.10,4,3,4,12,2.5,'
    )
    assert sites.attributes.astype(object).fillna("").to_dict("list") == {
        "id": ["1.1", "1.10"],
        "zip": ["00123", "4"],
        "lon": [1.5, 3],
        "lat": [2, 4],
        "people": ["1,975", "12"],
        "height": [1.25, 2.5],
        "floors": [3, ""],
    }


@pytest.mark.parametrize(("last", "count"), [("4,6", 2), (",", 2), ("5,43", 3)])
def test_a_row_of_totals_is_no_site_but_a_site_may_be_called_total(read, last, count):
    sites = read(f"name,lon,lat,value\nA,1,2,5\nB,3,4,5\nTotal,{last},10")
    assert len(sites) == len(sites.attributes) == count


@pytest.mark.parametrize(
    ("suffix", "crs"),
    [("gpkg", 3857), ("shp", 8857), ("geojson", 4326), ("parquet", 3857), ("shp.zip", 4326)],
)
def test_vector_files(tmp_path, suffix, crs):
    path, frame = tmp_path / f"sites.{suffix}", FRAME.to_crs(crs)
    frame.to_parquet(path) if suffix == "parquet" else frame.to_file(path)
    assert_is_the_table(resolve_place(sites=path))
    assert_is_the_table(resolve_place(path))


def test_workbooks_and_python_objects(tmp_path):
    TABLE.to_excel(tmp_path / "sites.xlsx", index=False)
    for sites in (tmp_path / "sites.xlsx", TABLE, TABLE.set_index("name"), FRAME, dict(TABLE)):
        assert_is_the_table(resolve_place(sites))


def test_projected_columns_need_their_system(read):
    text = "name,easting,northing\nOrigin,500000,0"
    np.testing.assert_allclose(points(read(text, crs="EPSG:32634")), [[21, 0]], atol=1e-9)
    with pytest.raises(HazmapError, match="--crs"):
        read(text)
    with pytest.raises(HazmapError, match="look like degrees"):
        read("lon,lat\n21,40", crs="EPSG:32634")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("name,lon,lat\nA,1,2\nB,20,123", "line 3, column 'lat'.*123.*swapped"),
        ("name,lon,lat\nA,1,2\nB,,3", "line 3.*blank"),
        ("name,lon,lat\nA,1,2\nB,#DIV/0!,3", "line 3.*not a number"),
        ("name,lon,lat\nA,1,2\nB,3,4\nParis,5,6,7,x,8\nC,7,8", "line 4.*more or fewer cells"),
        ("name,height\nA,1", "no columns of longitude and latitude"),
        ("old_lon,new_lon,lat\n1,2,3", "any of 'old_lon', 'new_lon'"),
        ("1.5,2.5,3.5\n4.5,5.5,6.5", "no header"),
        ("name,lon,lat\n", "no rows"),
        ("", "empty"),
    ],
)
def test_bad_lists_name_the_cause(read, text, words):
    with pytest.raises(HazmapError, match=rf"sites\.csv.*{words}"):
        read(text)


@pytest.mark.parametrize("shape", [None, shapely.box(0, 0, 1, 1), shapely.Point()])
def test_a_feature_that_is_no_point_is_named(shape):
    frame = FRAME.copy()
    frame.loc[1, "geometry"] = shape
    with pytest.raises(HazmapError, match=r"'Los Angeles'.*not a single point"):
        resolve_place(sites=frame)


def test_a_decimal_comma_is_not_taken_for_part_of_the_name(read):
    with pytest.raises(HazmapError, match="line 4"):
        read("name,lon,lat\nA,1,2\nB,3,4\nParis,5,6,7\n")


@pytest.mark.parametrize("names", [["<script>"], ["A", "<b></b>", "=1+1"]])
def test_a_name_that_looks_like_a_tag_keeps_its_row(read, names):
    rows = "".join(f"{name},1.5,{row}\n" for row, name in enumerate(names))
    assert list(read(f"name,longitude,latitude\n{rows}</pre></body>\n").names) == names
