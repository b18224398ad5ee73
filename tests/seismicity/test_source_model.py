import hashlib

import numpy as np
import pytest
import shapely
from pyproj import Geod

from hazmap import HazmapError, HazmapWarning
from hazmap._seismicity.scaling import rupture_area
from hazmap._seismicity.source_model import read_source_model, region_named, rings_of
from hazmap._seismicity.sources import Depth, NodalPlane
from tests.seismicity.nrml import GR, REGION, area, group, model, point, two_points

SPHERE = Geod(a=6371, b=6371)


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "model.xml").write_text(text, encoding="utf-8")
        return read_source_model(tmp_path / "model.xml")[0]

    return read


def signed_area(ring):
    return SPHERE.polygon_area_perimeter(*ring.T)[0]


def test_the_aegean_model(shared):
    path = shared / "data/zones/aegean-sources.xml"
    sources, file = read_source_model(path)
    assert file.sha256 == hashlib.sha256(path.read_bytes()).hexdigest()
    assert len(sources) == 13
    assert all(signed_area(source.rings[0]) > 0 for source in sources)
    first = sources[0]
    assert (first.name, first.ruptures.region, len(first.rings[0])) == ("Montenegro", "active", 6)
    assert first.ruptures.planes[1] == NodalPlane(0.5, 270, 40, 90)
    assert first.ruptures.depths == (Depth(0.3, 5), Depth(0.7, 15))
    # maxMag is 7.166, which rounds to 7.2.
    assert first.magnitudes[[0, -1]].tolist() == [4.55, 7.15]
    above = 10 ** (3.90799641195 - 0.882296470209 * np.array([4.5, 7.2]))
    assert first.rates.sum() == pytest.approx(above[0] - above[1])


def test_peer_s_area_has_the_rate_that_the_report_states(shared):
    [source], _ = read_source_model(shared / "data/peer/set1-case11.xml")
    assert source.rates.sum() == pytest.approx(0.0395, rel=1e-4)
    assert signed_area(source.rings[0]) == pytest.approx(np.pi * 100**2, rel=0.005)


def test_points_merge_on_the_union_of_their_magnitudes(read):
    steps = '<incrementalMFD minMag="5.1" binWidth="0.1"><occurRates>3 2</occurRates>'
    listed = "<arbitraryMFD><magnitudes>6 5.2</magnitudes><occurRates>1 4</occurRates>"
    merged, other = read(
        model(
            point("20 38", steps + "</incrementalMFD>", "1")
            + point("190 -5", listed + "</arbitraryMFD>", "2")
            + point(name="3").replace('depth="10"', 'depth="12"')
        )
    )
    assert merged.longitude.tolist() == [20, -170]
    assert merged.magnitudes.tolist() == [5.1, 5.2, 6]
    assert merged.rates.tolist() == [[3, 2, 0], [0, 4, 1]]
    assert other.ruptures.depths == (Depth(1, 12),)


def test_multi_point_laws(read):
    [steps] = read(
        model(
            two_points("incrementalMFD", min_mag=5, bin_width=1, occurRates="3 2 1", lengths="1 2")
        )
    )
    assert steps.rates.tolist() == [[3, 0], [2, 1]]
    [listed] = read(
        model(two_points("arbitraryMFD", magnitudes="6 5", occurRates="3 2", lengths=1))
    )
    assert listed.rates.tolist() == [[0, 3], [2, 0]]
    law = {"min_mag": 5, "max_mag": "6 7", "a_val": "5 6", "b_val": 1}
    [fitted] = read(model(two_points("truncGutenbergRichterMFD", **law)))
    assert fitted.rates.shape == (2, 20)
    assert fitted.rates.sum(axis=1) == pytest.approx([0.9, 9.9])


@pytest.mark.parametrize("corners", ["179 0 -179 0 -179 2 179 2", "179 2 181 2 181 0 179 0 179 2"])
def test_outlines_run_anticlockwise_and_holes_clockwise(read, corners):
    [source] = read(model(area(corners, hole="179.5 0.5 -179.5 0.5 -179.5 1.5 179.5 1.5")))
    degree = 111.195**2
    assert [signed_area(r) / degree for r in source.rings] == pytest.approx([4, -1], rel=1e-3)


def test_a_group_gives_its_region_to_its_own_sources(read):
    bare = area().replace(REGION, "")
    [source] = read(model(group(bare, 'tectonicRegion="Subduction Inslab" srcs_weights="1.0"')))
    assert source.ruptures.region == "slab"
    with pytest.raises(HazmapError, match="no tectonicRegion"):
        read(model(bare + group(point(), REGION)))


def test_a_repeated_id_is_said(read):
    with pytest.warns(HazmapWarning, match="the id 'a'"):
        assert len(read(model(area() + area()))) == 2


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "is empty"),
        ("lon,lat\n1,2", "not XML"),
        (model(area())[:-40], "cut short"),
        ("<quakeml/>", "not an NRML source model: it holds <quakeml>"),
        ("<nrml><logicTree/></nrml>", "logic tree"),
        ('<!DOCTYPE nrml [<!ENTITY a "b">]><nrml>&a;</nrml>', "entities"),
        (model(""), "no sources"),
        (model(area() + '<simpleFaultSource id="f"/>'), r"1 simpleFaultSource \(id 'f'\)"),
        (model(area() + "<areasource/>"), "<areasource> in <sourceModel>"),
        (model(group(area(), 'src_interdep="mutex"')), "mutex"),
        (model(group(area(), 'srcs_weights="0.5"')), "srcs_weights"),
        (model(group(area(), 'grp_probability="0.5"')), "grp_probability"),
        (model(group(area(), 'tectonicRegion="Stable Shallow Crust"')), "group's is 'stable'"),
        (model(area(law=GR + '<tom name="NegativeBinomialTOM"/>')), "NegativeBinomialTOM"),
        (model(area(law=GR + "<slipList/>")), "<slipList>"),
        (model(area(law="<YoungsCoppersmithMFD/>")), "YoungsCoppersmithMFD"),
        (model(area(law="")), "no magnitude laws"),
        (model(area(law=GR.replace('"7"', '"4"'))), "from 5 to 4"),
        (model(area(law=GR.replace('"7"', '"70"'))), "magnitude 70"),
        (model(area(law=GR.replace('"1"', '"-1"'))), "b-value is -1"),
        (model(area(law=GR.replace('"4"', '"nan"'))), "aValue must be a number"),
        (model(area().replace("WC1994", "WC1995")), "'WC1995' is not supported"),
        (model(area().replace('"1.0"', '"0.9"')), "sum to 0.9"),
        (model(area().replace('depth="10"', 'depth="25"')), "outside its seismogenic layer"),
        (model(area().replace(">20</lower", ">20000</lower")), "Depths are in km"),
        (model(area().replace('dip="60"', 'dip="0"')), "dip 0"),
        (model(area("20 38 21 39 21 38 20 39")), "areaSource 'a': its outline crosses itself"),
        (model(area("20 38 21 39 20 38")), "fewer than three"),
        (model(area("20 0 21 0 22 0")), "no area"),
        (model(area("20 38 21 39 20")), "Give pairs"),
        (model(area("38 -122 39 -122 39 -121")), "swapped"),
        (model(area(hole="0 0 1 0 1 1")), "holes"),
        (model(point("500000 4200000")), "in degrees"),
        (model(two_points("arbitraryMFD", magnitudes="6 5", occurRates="3 -2", lengths=1)), "-2"),
        (model(two_points("arbitraryMFD", magnitudes="6 5", occurRates="0 0", lengths=1)), "is 0"),
        (
            model(two_points("arbitraryMFD", magnitudes="6 5", occurRates="3 2", lengths=2)),
            "divide",
        ),
    ],
    ids=lambda value: value if len(value) < 45 else "",
)
def test_refusals(read, text, words):
    with pytest.raises(HazmapError, match=words) as refusal:
        read(text)
    assert "model.xml" in str(refusal.value)


@pytest.mark.parametrize(
    ("words", "region"),
    [
        ("Active Shallow Crust", "active"),
        ("Volcanic", "active"),
        ("stable_continental_crust", "stable"),
        ("Stable Shallow Crust", "stable"),
        ("Subduction Interface", "interface"),
        ("Subduction IntraSlab", "slab"),
        ("Non-Subduction Deep", "Non-Subduction Deep"),
    ],
)
def test_region_names(words, region):
    assert region_named(words) == region


def test_rings_follow_the_parallels_across_180():
    polygon = shapely.box(150, 50, 210, 70).difference(shapely.box(170, 55, 190, 60))
    outline, hole = rings_of(polygon)

    def band(degrees, south, north):
        return 6371**2 * np.radians(degrees) * np.diff(np.sin(np.radians([south, north])))[0]

    assert signed_area(outline) == pytest.approx(band(60, 50, 70), rel=1e-5)
    assert signed_area(hole) == pytest.approx(-band(20, 55, 60), rel=1e-5)
    assert np.abs(outline[:, 0]).max() <= 180


@pytest.mark.parametrize(
    ("scaling", "rake", "lg_areas"),
    [  # OpenQuake 3.26, at magnitudes 5, 7 and 9.
        ("WC1994", 45, [1.08, 2.88, 4.68]),
        ("WC1994", -135, [1.08, 2.88, 4.68]),
        ("WC1994", 46, [0.91, 2.87, 4.83]),
        ("WC1994", -90, [1.23, 2.87, 4.51]),
        ("WC1994_QCSS", 0, [1.06, 3.071, 4.311]),
        ("AllenHayesInterfaceBilinear", 90, [0.48, 2.92, 5.02]),
        ("Leonard2014_SCR", 90, [0.81, 2.81, 4.81]),
        ("PointMSR", 0, [-4, -4, -4]),
    ],
)
def test_rupture_areas(scaling, rake, lg_areas):
    assert np.log10(rupture_area(scaling, [5, 7, 9], rake)) == pytest.approx(lg_areas, abs=1e-4)
