import bz2
import gzip
import io
import lzma
import tarfile
import zipfile

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hazmap import HazmapError
from hazmap._io import arrays, cells
from hazmap._io.csv_text import write_csv
from hazmap._io.hemispheres import read_degrees
from hazmap._io.table import read_table
from hazmap._messages import recording

PLAIN = "name,lon,lat\nSão Jorge,-28.05,38.65\nÅre,13.08,63.4\n"


@pytest.fixture
def read(tmp_path):
    def read(content, name="sites.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(path, "site list")

    return read


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return buffer.getvalue()


def tarred(data):
    buffer, member = io.BytesIO(), tarfile.TarInfo("sites.csv")
    member.size = len(data)
    with tarfile.open(fileobj=buffer, mode="w:gz") as archive:
        archive.addfile(member, io.BytesIO(data))
    return buffer.getvalue()


def opendocument():
    def text(value):
        return f"<table-cell><p>{value}</p></table-cell>"

    def number(value):
        return f'<table-cell value="{value}"><p>{value:.0f}</p></table-cell>'

    edge = '<table-cell number-columns-repeated="16000"/>'
    rows = [
        text("name") + text("lon") + text("lat"),
        text("São Jorge") + number(-28.05) + number(38.65),
        text("Åre") + number(13.08) + number(63.4),
    ]
    body = "".join(f"<table-row>{row}{edge}</table-row>" for row in rows)
    body += f'<table-row number-rows-repeated="1048000">{edge}</table-row>'
    return zipped({"mimetype": "", "content.xml": f'<doc><table name="A">{body}</table></doc>'})


SAVED = {
    **{code: PLAIN.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")},
    "cp1252": PLAIN.encode("cp1252"),
    "stray byte": PLAIN.encode() + b"# \xe9\n",
    "windows": PLAIN.replace("\n", "\r\n"),
    "decimal comma": PLAIN.replace(",", ";").replace(".", ","),
    "declared separator": "sep=;\n" + PLAIN.replace(",", ";"),
    "quoted commas": 'name,lon,lat\nSão Jorge,"-28,05","38,65"\nÅre,"13,08","63,4"\n',
    "all quoted": '"name","lon","lat"\n"São Jorge "," -28.05 "," 38.65"\n'
    '"Åre "," 13.08 "," 63.4"\n',
    "title": "Dams, 2024\n\n# checked\n" + PLAIN,
    "title over spaces": "Dams, 2024\nRef: survey, 2008, no. 7\nlon lat name\n"
    "-28.05 38.65 São Jorge\n13.08 63.4 Åre\n",
    "units row": PLAIN.replace("lat\n", "lat\n,deg,deg\n"),
    "repeated header": PLAIN.replace("Åre", ",,\n\nNAME,LON,LAT\nÅre"),
    "sides": "Name,Lon (°),Lat (°)\nSão Jorge,28.05 W,38°39'N\nÅre,E13.08,63.4°N\n",
    "markdown": "| name | lon | lat |\n|---|---|---|\n| São Jorge | −28.05 | 38.65 |\n"
    "| Åre | 13.08 | 63.4 |\n",
    "json": pd.read_csv(io.StringIO(PLAIN)).to_json(orient="records"),
    "json by column": pd.read_csv(io.StringIO(PLAIN)).to_json(),
    "quoted among spaces": 'name note lon lat\n"São Jorge" "a, b" -28.05 38.65\n'
    'Åre "c, d" 13.08 63.4\n',
    "parquet": pd.read_csv(io.StringIO(PLAIN)).to_parquet(),
    "ods": opendocument(),
    "gzip": gzip.compress(PLAIN.encode()),
    "bzip2": bz2.compress(PLAIN.encode()),
    "xz": lzma.compress(PLAIN.encode()),
    "tar": tarred(PLAIN.encode()),
    "zip": zipped({"README.txt": "hello", "a/sites.csv": PLAIN, "__MACOSX/._a": "x"}),
}


@pytest.mark.parametrize("way", SAVED)
def test_a_table_saved_in_any_way(read, way):
    table = read(SAVED[way])
    assert table.texts(table.find("name")).tolist() == ["São Jorge", "Åre"]
    lon, lat = read_degrees(table, table.find("lon"), table.find("lat"), "", strict=True)
    assert (lon.tolist(), lat.tolist()) == ([-28.05, 13.08], [38.65, 63.4])


@pytest.mark.parametrize("last_depth", ["     ", " 12.5"])
def test_blank_cells_in_aligned_columns_shift_nothing(read, last_depth):
    row = "2001-04-03T10:20:30  38.5  23.5  {}  5.5    7\n"
    header = "               time   lat   lon  depth  mag  nst\n"
    table = read(header + row.format("     ") * 100 + row.format(last_depth))
    assert set(table.numbers("mag")) == {5.5}
    assert np.isnan(table.numbers("depth")[:100]).all()


def test_fewer_cells_than_names_is_pointed_out(read):
    with recording() as record:
        read("longitude latitude depth mag nst\n1.5 2.5 5.5 7\n11.5 12.5 5.5 17\n")
    assert "5 names in its header but only 4 cells" in record.warnings[0]


def test_rows_know_their_lines(read):
    table = read('title\n\nname,lon\n"two\nlines",1\n\n# off,2\nb,3\n')
    assert table.lines.tolist() == [4, 8]
    assert table.texts("name").tolist() == ["two\nlines", "b"]


def test_a_second_header_in_another_order_is_refused(read):
    with pytest.raises(HazmapError, match="second header on line 4"):
        read(PLAIN + "name,lat,lon\nBern,46.9,7.4\n")


@pytest.mark.parametrize(("ending", "warned"), [("5.", True), ("5.1", False), ("5\n", False)])
def test_a_number_cut_short_is_pointed_out(read, ending, warned):
    with recording() as record:
        read("lon,mag\n" + "1.5,4.2\n" * 12 + f"1.5,{ending}")
    assert any("may be cut short" in text for text in record.warnings) == warned


def test_an_unclosed_quote_does_not_swallow_rows(read):
    with pytest.raises(HazmapError, match="quote on line 2"):
        read('name,lon,lat\n"a,1,2\nb,3,4\nc,5,6\n')


@pytest.mark.parametrize(
    ("texts", "expected"),
    [
        (["1,234.5", "1,234", "7.25"], [1234.5, 1234, 7.25]),
        (["1,234", "5,5"], [1.234, 5.5]),
        (["1.234,5", "1 234,5", "１２", "1.5D+01"], [1234.5, 1234.5, 12, 15]),
        (["", "inf", "#N/A", "1e999", "0x10", "3 or 4"], [np.nan] * 6),
    ],
)
def test_numbers_as_people_write_them(texts, expected):
    np.testing.assert_array_equal(cells.numbers(arrays.strings(texts)), expected)


@given(st.lists(st.none() | st.floats(allow_nan=False)), st.integers(0, 9))
def test_buffers_agree_with_arrows_own_conversion(values, start):
    column = pa.array(values, pa.float64())[start:]
    np.testing.assert_array_equal(
        arrays.to_numpy(column, np.nan), column.to_numpy(zero_copy_only=False)
    )
    assert arrays.to_arrow(arrays.to_numpy(column.is_null())).equals(column.is_null())


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-A1", "@SUM(A1)"])
def test_written_text_is_no_formula_and_reads_back(read, text):
    stream = io.StringIO()
    write_csv(pd.DataFrame({"lon": [-1.5], "lat": [2.0], "name": [text]}), stream)
    assert stream.getvalue() == f"lon,lat,name\n-1.5,2.0,'{text}\n"
    assert read(stream.getvalue()).texts("name").tolist() == [text]
