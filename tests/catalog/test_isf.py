from pathlib import Path

import numpy as np
import pytest

from hazmap import HazmapError, read_catalog
from tests.catalog import bulletins
from tests.catalog.bulletins import MAGNITUDES, ORIGINS, magnitude_line, origin_line
from tests.catalog.helpers import instants, said

ONE = [[("mb", 5.0)]]


@pytest.mark.parametrize(
    "header", ["DATA_TYPE EVENT IMS1.0", "DATA_TYPE BULLETIN IMS1.0:short",
               "BEGIN IMS1.0\nMSG_TYPE DATA\nDATA_TYPE BULLETIN ISF2.1"],
)  # fmt: skip
@pytest.mark.parametrize(
    "page", ["{}", "<html><body>Search\n<pre>\n{}</pre>Agencies</body></html>"]
)
def test_each_header_with_or_without_the_page_round_it(read, header, page):
    text = bulletins.isf(ONE, header)
    if page != "{}":
        text = text.replace("ISC      ", '<a href="x">ISC</a>      ')
    catalog = read(page.format(text), "bulletin.txt")
    assert catalog.time == instants("2004-12-01T00:58:52.05")
    row = catalog.to_dataframe().iloc[0].tolist()[1:]
    assert row == [95.9, 3.4, 26.1, 5.0, 0.1, "earthquake", "mb"]
    assert "STOP" not in said(catalog)


def bulletin(origins, magnitudes):
    lines = ["DATA_TYPE EVENT IMS1.0", "Event 1 X", ORIGINS, *origins, "", MAGNITUDES, *magnitudes]
    return "\n".join([*lines, "STOP"])


@pytest.mark.parametrize(("mark", "latitude", "size"), [(" (#PRIME)", 1, 5.1), (" (x)", 2, 5.2)])
def test_the_prime_origin_is_marked_or_last_and_brings_its_magnitude(read, mark, latitude, size):
    origins = [origin_line(lat=1, number=1), mark, origin_line(lat=2, number=2)]
    sizes = [magnitude_line("mb", 5 + number / 10, number=number) for number in (3, 1, 2)]
    catalog = read(bulletin(origins, sizes))
    assert (catalog.latitude[0], catalog.magnitude[0]) == (latitude, size)


def test_of_several_moment_magnitudes_global_cmts_is_taken(read):
    sizes = [magnitude_line("MW", 8.2, "NEIC"), " (remark)", magnitude_line("MW", 9.0, "GCMT", 5)]
    assert read(bulletin([origin_line()], sizes)).magnitude.tolist() == [9.0]


@pytest.mark.parametrize(
    ("codes", "name"),
    [("kn uk", "nuclear explosion"), ("sm ke", "earthquake"), ("kz", "ice quake"), ("uk", "")],
)
def test_event_types(read, codes, name):
    origins = [origin_line(kind=code) for code in codes.split()]
    assert read(bulletin(origins, [magnitude_line("mb", 5)])).type.tolist() == [name]


def test_what_is_missing_is_told(read):
    catalog = read(bulletins.isf([*ONE, []]).replace("STOP", ""))
    assert "1 with no magnitude (line 10)" in said(catalog)
    assert "may be cut short" in said(catalog)
    with pytest.raises(HazmapError, match="holds no events"):
        read(bulletins.isf([]))


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", ["19670130012028.isf", "ipe202409sel_ims.txt"])
def test_obspys_own_bulletins_are_read_as_it_reads_them(name):
    obspy = pytest.importorskip("obspy")
    path = Path(obspy.__file__).parent / "io/iaspei/tests/data" / name
    if not path.exists() or obspy.__version__ < "1.5":
        pytest.skip("needs the samples and the reader of ObsPy 1.5")
    ours, theirs = read_catalog(path), read_catalog(obspy.read_events(path, "IMS10BULLETIN"))
    for column in ("time", "longitude", "latitude", "magnitude", "type"):
        np.testing.assert_array_equal(getattr(ours, column), getattr(theirs, column))
