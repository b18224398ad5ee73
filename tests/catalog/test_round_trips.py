import gzip
import zipfile
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hazmap import HazmapError, read_catalog
from hazmap._catalog.catalog import COLUMNS, Catalog
from hazmap._io.csv_text import write_csv
from tests.catalog.helpers import assert_same, instants, said

EXACT_EVENT = st.tuples(
    st.integers(-130 * 10**15, 10**15),
    st.floats(-180, 180),
    st.floats(-90, 90),
    st.floats(-8, 800) | st.just(np.nan),
    st.floats(-3, 9.8),
    st.floats(0, 3) | st.just(np.nan),
    st.sampled_from(["", "earthquake", "quarry blast", "=1+1", 'a "b", c', "séisme", "l"]),
)
ROUNDED_EVENT = st.tuples(
    st.integers(-3 * 10**12, 10**11).map(lambda centiseconds: centiseconds * 10_000),
    st.integers(-179_999, 180_000).map(lambda n: n / 1000),
    st.integers(1, 90_000).flatmap(lambda n: st.sampled_from([n / 1000, -n / 1000])),
    st.integers(0, 7000).map(lambda n: n / 10) | st.just(np.nan),
    st.integers(10, 95).map(lambda n: n / 10),
    st.just(np.nan),
    st.just(""),
)


def catalog_of(rows):
    time, *numbers, kind = zip(*rows, strict=True)
    return Catalog(np.array(time, "M8[us]"), *map(np.array, numbers), np.array(kind, object))


SAMPLE = Catalog(
    instants("1456-12-05T03:00", "2001-04-03T10:20:30.5", "2003-06-25T01:02:03"),
    np.array([14.711, -179.95, 23.5]),
    np.array([41.302, -20.25, 38.5]),
    np.array([np.nan, 12.5, -1.2]),
    np.array([7.19, 4.1, 5.5]),
    np.array([0.1, np.nan, 0.2]),
    np.array(["", "quarry blast", "earthquake"], object),
)


@given(st.lists(EXACT_EVENT, min_size=1, max_size=12))
def test_what_hazmap_writes_reads_back_exactly(tmp_path, rows):
    catalog = catalog_of(rows)
    frame = catalog.to_dataframe().assign(cluster=0, mainshock=1)
    with (tmp_path / "clean.csv").open("w", encoding="utf-8") as stream:
        write_csv(frame, stream)
    frame.to_parquet(tmp_path / "clean.parquet")
    for source in (tmp_path / "clean.csv", tmp_path / "clean.parquet", frame):
        assert_same(read_catalog(source), catalog)


@settings(max_examples=120)
@given(
    st.lists(ROUNDED_EVENT, min_size=1, max_size=8),
    st.sampled_from([(",", "."), (";", ","), (";", "."), ("\t", ","), ("|", "."), ("  ", ".")]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.permutations(range(5)),
    st.sets(st.sampled_from(["title", "repeat", "gaps", "sides", "360", "upper", "gzip"])),
)
def test_a_catalog_saved_in_any_way_is_the_same(read, rows, marks, encoding, ending, order, habits):
    catalog, (separator, point) = catalog_of(rows), marks

    def number(value, sides=""):
        if "sides" in habits and sides:
            return number(abs(value)) + sides[int(value < 0)]
        return "NaN" if np.isnan(value) else f"{value:.3f}".replace(".", point)

    def line(cells):
        return separator.join(cells[index] for index in order)

    header = line(["Time", "Longitude(°)", "Latitude(°)", "Depth[km]", "Mw"])
    header = header.upper() if "upper" in habits else header
    lines = ["Séismes, 2nd edition", "# made up", header] if "title" in habits else [header]
    for time, (_, lon, lat, depth, mag, *_) in zip(catalog.time, rows, strict=True):
        across = number(lon % 360) if "360" in habits else number(lon, "EW")
        lines.append(line([str(time), across, number(lat, "NS"), number(depth), number(mag)]))
        lines += [header] * ("repeat" in habits) + ["", separator * 4] * ("gaps" in habits)
    data = (ending.join(lines) + ending).encode(encoding)
    assert_same(read(gzip.compress(data) if "gzip" in habits else data), catalog, COLUMNS[:7])


def points(frame):
    geometry = gpd.points_from_xy(frame.longitude, frame.latitude)
    return gpd.GeoDataFrame(
        frame.drop(columns=["longitude", "latitude"]), geometry=geometry, crs=4326
    )


@pytest.mark.parametrize("suffix", ["gpkg", "geojson", "fgb", "geojsonl", "parquet"])
def test_vector_files(tmp_path, suffix):
    path, frame = tmp_path / f"events.{suffix}", points(SAMPLE.to_dataframe())
    frame.to_parquet(path) if suffix == "parquet" else frame.to_file(path)
    found = read_catalog(path)
    assert_same(found[np.argsort(found.time)], SAMPLE)


@pytest.mark.filterwarnings("ignore")
def test_shapefile_plain_and_zipped(tmp_path):
    frame = points(SAMPLE.to_dataframe()).assign(time=SAMPLE.time.astype(str))
    frame.to_file(tmp_path / "events.shp")
    with zipfile.ZipFile(tmp_path / "bundle.zip", "w") as archive:
        for part in tmp_path.glob("events.*"):
            archive.write(part, part.name)
    for name in ("events.shp", "bundle.zip"):
        assert_same(read_catalog(tmp_path / name), SAMPLE)


def test_file_geodatabase_plain_and_zipped(tmp_path):
    frame = points(SAMPLE.to_dataframe()).assign(time=SAMPLE.time.astype(str))
    frame.to_file(folder := tmp_path / "events.gdb", driver="OpenFileGDB")
    with zipfile.ZipFile(tmp_path / "bundle.zip", "w") as archive:
        for part in folder.iterdir():
            archive.write(part, f"events.gdb/{part.name}")
    for path in (folder, tmp_path / "bundle.zip"):
        catalog = read_catalog(path)
        assert_same(catalog, SAMPLE, ["time", "depth", "magnitude", "type"])
        # The format keeps coordinates on a lattice of its own.
        np.testing.assert_allclose(catalog.longitude, SAMPLE.longitude, atol=1e-8)
        np.testing.assert_allclose(catalog.latitude, SAMPLE.latitude, atol=1e-8)


def test_old_workbook_with_date_time_and_error_cells():
    # A stored file, as no maintained library writes this format.
    catalog = read_catalog(Path(__file__).with_name("simulated.xls"))
    assert_same(catalog, SAMPLE[1:], ["longitude", "latitude", "magnitude"])
    assert list(catalog.time) == list(instants("2001-04-03T10:20:30", "2003-06-25T01:02:03"))
    np.testing.assert_array_equal(catalog.depth, [12.5, np.nan])


def test_projected_points_come_back_in_degrees(tmp_path):
    frame = points(SAMPLE.to_dataframe()).to_crs(3857)
    frame = frame.assign(x=frame.geometry.x, y=frame.geometry.y)
    frame.to_file(tmp_path / "events.geojson")
    for source in (frame, tmp_path / "events.geojson"):
        catalog = read_catalog(source)
        np.testing.assert_allclose(catalog.latitude, SAMPLE.latitude)
        np.testing.assert_allclose(catalog.longitude, SAMPLE.longitude)
        assert "to WGS 84" in said(catalog)


def test_workbook_with_a_title_and_real_dates(tmp_path):
    frame = SAMPLE.to_dataframe()
    frame["time"] = ["1456-12-05 03:00", *SAMPLE.time[1:].tolist()]
    frame.to_excel(tmp_path / "events.xlsx", index=False, startrow=2, startcol=1)
    assert_same(read_catalog(tmp_path / "events.xlsx"), SAMPLE)


@pytest.mark.parametrize(
    "reshape",
    [
        lambda frame: frame.set_index("time"),
        lambda frame: frame.set_index("time").rename_axis(None),
        lambda frame: frame.assign(time=frame.time.dt.tz_localize("UTC").dt.tz_convert("+09:00")),
        lambda frame: frame.assign(time=frame.time.dt.to_period("ms")),
        lambda frame: frame.assign(
            time=frame.time.dt.time, date=[moment.date() for moment in SAMPLE.time.tolist()]
        ),
        lambda frame: frame.assign(
            date=frame.time.dt.floor("D"), time=frame.time - frame.time.dt.floor("D")
        ),
        lambda frame: frame.astype({"magnitude": "float32", "type": "category"}),
        lambda frame: frame.astype(object),
        lambda frame: frame.astype(str),
        lambda frame: frame.convert_dtypes(dtype_backend="pyarrow"),
        lambda frame: pd.concat([frame[:1], frame[1:]]).convert_dtypes(),
        lambda frame: frame.to_dict("list"),
        lambda frame: frame.to_records(index=False),
        pa.Table.from_pandas,
        points,
    ],
)
def test_data_in_python(reshape):
    assert_same(read_catalog(reshape(SAMPLE.to_dataframe())), SAMPLE)


def test_a_frames_checksum_follows_its_values():
    frame = SAMPLE.to_dataframe()
    first, again, other = (
        read_catalog(data).sources for data in (frame, frame.copy(), frame.assign(magnitude=5.0))
    )
    assert first == again != other


@pytest.mark.parametrize("source", [None, 5, [], pd.DataFrame(), {"a": [1], "b": []}, {"mag": 5}])
def test_what_is_no_catalog(source):
    with pytest.raises(HazmapError):
        read_catalog(source)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("kind", [None, "QUAKEML", "NORDIC", "ZMAP", "SCML", "EVENTTXT", "CSV"])
def test_what_obspy_holds_and_writes(tmp_path, kind):
    obspy = pytest.importorskip("obspy")
    from obspy.core.event import Event, Magnitude, Origin

    expected, events = SAMPLE[1:], obspy.Catalog()
    for row in expected.to_dataframe().itertuples():
        place = {"longitude": row.longitude, "latitude": row.latitude, "depth": row.depth * 1000}
        origin = Origin(time=obspy.UTCDateTime(row.time), **place)
        size = Magnitude(mag=row.magnitude, magnitude_type="ML", origin_id=origin.resource_id)
        other = Magnitude(mag=3.3, magnitude_type="mb", origin_id=origin.resource_id)
        event = Event(
            origins=[origin], magnitudes=[size, other] if kind == "NORDIC" else [other, size]
        )
        event.preferred_origin_id, event.preferred_magnitude_id = (
            origin.resource_id,
            size.resource_id,
        )
        events.append(event)
    if kind:
        events.write(str(tmp_path / "bulletin"), format=kind)
    found = read_catalog(tmp_path / "bulletin" if kind else events)
    assert_same(found, expected, ["time", "longitude", "latitude", "depth", "magnitude"])
