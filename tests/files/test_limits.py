import gzip
import zipfile

import pytest

from hazmap import HazmapError, read_catalog
from hazmap._io import content, xml
from hazmap._io.atomic import staged


def test_a_file_over_the_limit_is_refused_unread(tmp_path):
    with (tmp_path / "large.csv").open("wb") as stream:
        stream.truncate(content.MAX_FILE_BYTES + 1)  # sparse: it takes no room
    with pytest.raises(HazmapError, match="holds more than the limit of 1,000 MB"):
        read_catalog(tmp_path / "large.csv")


def test_unpacked_size_is_limited(tmp_path, monkeypatch):
    monkeypatch.setattr(content, "MAX_UNPACKED_BYTES", 1_000_000)
    data = b"0" * 1_000_001
    (tmp_path / "a.gz").write_bytes(gzip.compress(data))
    with zipfile.ZipFile(tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.csv", data)
    for name in ("a.gz", "a.zip"):
        with pytest.raises(HazmapError, match="unpacks to more than the limit of 1 MB"):
            read_catalog(tmp_path / name)


@pytest.mark.parametrize(
    ("name", "root"), [("a.xml", "quakeml"), ("a.xml", "seiscomp"), ("a.kml", "kml")]
)
def test_xml_nesting_is_limited_and_entities_are_not_expanded(tmp_path, name, root):
    path, depth = tmp_path / name, xml.MAX_XML_DEPTH
    path.write_text(f"<{root}>{'<a>' * depth}{'</a>' * depth}</{root}>")
    with pytest.raises(HazmapError, match="deeper than the limit of 100 levels"):
        read_catalog(path)
    path.write_text(f'<!DOCTYPE a [<!ENTITY m "5.5">]><{root}>&m;</{root}>')
    with pytest.raises(HazmapError, match="declares XML entities"):
        read_catalog(path)


def test_a_line_without_end_is_refused(tmp_path):
    (tmp_path / "a.csv").write_text("1," * 600_000)
    with pytest.raises(HazmapError, match="line 1 is over 1,000,000 bytes"):
        read_catalog(tmp_path / "a.csv")


def test_outputs_appear_together_or_not_at_all(tmp_path):
    paths = [tmp_path / "a.txt", tmp_path / "b.txt"]
    with pytest.raises(KeyboardInterrupt), staged(paths) as stand_ins:
        stand_ins[0].write_text("half")
        raise KeyboardInterrupt
    assert not list(tmp_path.iterdir())
    with staged(paths) as stand_ins:
        for stand_in in stand_ins:
            stand_in.write_text("whole")
    assert {path: path.read_text() for path in tmp_path.iterdir()} == dict.fromkeys(paths, "whole")
