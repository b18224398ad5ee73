"""Several magnitudes for one event, mixed scales, and magnitudes that cannot be."""

import io
import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hazmap import HazmapError, mmax, read_catalog
from hazmap._io.scales import Magnitude, MagnitudeChoice
from tests.catalog import bulletins
from tests.catalog.helpers import assert_same, said

# Each event's magnitudes, and the one to take.
CHOICES = [
    ([("mb", 7.0), ("MS", 8.7)], ("MS", 8.7)),
    ([("mb", 6.1), ("MS", 7.4), ("MW", 7.2)], ("MW", 7.2)),
    ([("MS", 3.5), ("mb", 4.6)], ("mb", 4.6)),
    ([("Mwp", 8.0), ("Mww", 8.4)], ("Mww", 8.4)),
    ([("ms1mx", 4.5), ("mb", 4.6), ("MS", 5.9)], ("MS", 5.9)),
    ([("MD", 3.9), ("ML", 4.2)], ("ML", 4.2)),
    ([("mb", 5.0)], ("mb", 5.0)),
]
EVENTS = [sizes for sizes, _ in CHOICES]
FORMATS = [
    bulletins.isf,
    bulletins.quakeml,
    bulletins.isc_csv,
    bulletins.numbered_columns,
    bulletins.fdsn_text,
]


def taken(catalog):
    return list(zip(catalog.magnitude_type, catalog.magnitude, strict=True))


def table(magnitudes, types="", **columns):
    days = pd.date_range("2000-01-01", periods=len(magnitudes), freq="400D")
    values = {"time": days, "lon": 23.0, "lat": 38.0, "mag": magnitudes, "magType": types}
    return pd.DataFrame(values | columns)


@pytest.mark.parametrize("write", FORMATS)
def test_every_format_takes_the_scale_nearest_to_mw(read, write):
    catalog = read(write(EVENTS))
    assert taken(catalog) == [right for _, right in CHOICES]
    assert "among the magnitudes of 6 events: Ms 2, Mw 2, mb 1, ML 1" in said(catalog)


@pytest.mark.parametrize("write", FORMATS)
def test_the_user_sets_the_order(read, write):
    catalog = read(write(EVENTS), magnitude_order="ms, MB")
    assert catalog.magnitude.tolist() == [8.7, 7.4, 3.5, 8.4, 5.9, 4.2, 5.0]


@pytest.mark.parametrize("write", FORMATS)
def test_the_order_may_name_one_type(read, write):
    catalog = read(write(EVENTS), magnitude_order="mwp,ms1mx")
    assert catalog.magnitude.tolist() == [8.7, 7.2, 4.6, 8.0, 4.5, 4.2, 5.0]
    assert "2 of 7 events had a magnitude that --magnitude-order mwp,ms1mx" in said(catalog)


def test_an_order_that_finds_nothing_is_a_warning():
    assert "0 of 1 event had" in "".join(read_catalog(table([5.0]), magnitude_order="Mw").warnings)


def test_ndk_offers_its_mb_and_ms(shared):
    path = shared / "data/formats/gcmt.ndk"
    assert taken(read_catalog(path))[0] == ("Mw", 5.47)
    assert taken(read_catalog(path, magnitude_order="mb"))[0] == ("mb", 5.3)
    assert taken(read_catalog(path, magnitude_order="Ms"))[0] == ("Ms", 5.5)


def test_a_column_of_one_scale_gives_way_where_it_cannot_be_true():
    columns = table([0, 0]).drop(columns=["mag", "magType"]).assign(Ms=[9.8, 6.4], mb=[6.0, 5.9])
    catalog = read_catalog(columns)
    assert taken(catalog) == [("mb", 6.0), ("Ms", 6.4)]
    assert "above 9.6, the largest ever recorded, in 1 event (row 1)" in said(catalog)


def test_numbered_types_go_with_their_magnitudes_wherever_they_stand():
    columns = table([0]).drop(columns=["mag", "magType"])
    columns = columns.assign(mag1=4.6, mag2=3.9, type2="MS", type1="mb")
    assert taken(read_catalog(columns)) == [("mb", 4.6)]


def test_an_obspy_catalog_is_chosen_from_alike():
    events = pytest.importorskip("obspy").read_events(
        io.BytesIO(bulletins.quakeml(EVENTS).encode())
    )
    assert taken(read_catalog(events)) == [right for _, right in CHOICES]


def test_nordic_does_not_follow_obspys_mb_before_ms(read):
    pytest.importorskip("obspy")
    line = " 2004 1226 0058 52.0 D   3.400  95.900 26.1  SIM 10 0.5 7.0bSIM 8.7sSIM        1"
    assert read(f"{line}\n{' ' * 80}\n").magnitude.tolist() == [8.7]


@given(st.data(), st.sampled_from(CHOICES))
def test_the_choice_does_not_depend_on_the_order_of_the_list(data, case):
    sizes = [Magnitude(value, label) for label, value in data.draw(st.permutations(case[0]))]
    assert MagnitudeChoice().take(sizes, "").value == case[1][1]


def test_the_agencys_choice_holds_with_a_warning_where_it_has_saturated(read):
    text = bulletins.quakeml([EVENTS[0], [("ML", 4.2), ("Mw", 4.8)]], preferred=0)
    columns = table([7.0, 4.2], ["mb", "ML"], Ms=[8.7, None], Mw=[None, 4.8])
    for reader in (lambda **how: read(text, **how), lambda **how: read_catalog(columns, **how)):
        assert reader().magnitude.tolist() == [7.0, 4.2]
        assert any("in 1 event" in w and "saturated" in w for w in reader().warnings)
        assert reader(magnitude_order=["Mw", "Ms"]).magnitude.tolist() == [8.7, 4.8]


def test_sumatra_at_the_isc(shared):
    assert taken(read_catalog(shared / "data/formats/quakeml-isc.xml"))[0] == ("MS", 8.69)


def test_unknown_scales_and_relations_are_refused():
    with pytest.raises(HazmapError, match=r"--magnitude-order 'Mx'.*Mw, Mj, Ms"):
        read_catalog(table([5.0]), magnitude_order="Mw,Mx")
    with pytest.raises(HazmapError, match="Did you mean 'scordilis-2006'"):
        read_catalog(table([5.0]), convert_magnitudes="scordilis")


@pytest.mark.parametrize(
    ("types", "warns"),
    [
        (["ML"] * 20, True),
        (["mb"] * 5 + ["mww"] * 15, True),
        (["mb"] + ["Mw"] * 19, False),
        (["mww", "mwc"] * 10, False),
        ([""] * 20, False),
    ],
)
def test_a_warning_when_much_is_mb_or_ml(types, warns):
    assert ("want Mw" in "".join(read_catalog(table([5.0] * 20, types)).warnings)) == warns


def test_the_mix_of_merged_files_is_told():
    later = table([5.0, 5.1], "Ms").assign(lon=100.0)
    assert "mixes magnitude types" in "".join(read_catalog(table([5.0], "Mw"), later).warnings)


def test_the_conversion_follows_scordilis():
    types = ["mb", "mb", "MS", "Ms_20", "mb", "Ms", "ML", "mb_Lg", "mww", ""]
    given = table([4.0, 6.2, 5.0, 7.0, 6.9, 8.7, 4.0, 4.0, 5.0, 5.0], types, magError=np.nan)
    given.loc[0, "magError"] = 0.2
    np.testing.assert_array_equal(read_catalog(given).magnitude, given["mag"])
    catalog = read_catalog(given, convert_magnitudes="scordilis-2006")
    assert catalog.magnitude.tolist() == [4.43, 6.3, 5.42, 7.01, 6.9, 8.7, 4.0, 4.0, 5.0, 5.0]
    assert catalog.magnitude_sd[:4].tolist() == [0.336, 0.29, 0.17, 0.2]
    assert catalog.magnitude_type[1:5].tolist() == ["Mw(mb)", "Mw(Ms)", "Mw(Ms)", "mb"]
    assert "Converted 4 magnitudes to Mw (mb 2, Ms 2) after Scordilis (2006)" in said(catalog)
    assert "does not cover: mb 2, Ms 1, ML 1, unknown 1" in catalog.warnings[0]
    for again in (catalog, catalog.to_dataframe()):
        assert_same(read_catalog(again, convert_magnitudes="scordilis-2006"), catalog)


@pytest.mark.parametrize("suffix", ["csv", "gpkg", "geojson", "parquet"])
def test_the_summary_and_the_table_keep_the_scales(cli, suffix):
    table([4.0, 5.0, 6.0, 5.5], ["mb", "mb", "mww", ""]).to_csv("in.csv", index=False)
    run = cli("catalog", "in.csv", "-o", f"out.{suffix}")
    assert "Scales:    mb 2, Mw 1, unknown 1" in run.err
    assert_same(read_catalog(f"out.{suffix}"), read_catalog("in.csv"))


def test_a_catalog_pickled_without_scales_opens():
    catalog = read_catalog(table([4.0, 5.0], "mb"))
    del vars(catalog)["magnitude_type"]
    assert pickle.loads(pickle.dumps(catalog))[1:].magnitude_type.tolist() == [""]


@pytest.mark.parametrize("own_layout", [False, True])
def test_magnitudes_that_cannot_be_are_named_and_count_nowhere(cli, own_layout):
    given = table([5.0, 10.0, 9.6, 9.8, 9.95, 12.0, 5.5])
    if own_layout:
        given = given.rename(columns={"lon": "longitude", "lat": "latitude", "mag": "magnitude"})
        given = given.assign(depth=10, magnitude_sd=0.1, type="")
    given.to_csv("in.csv", index=False)
    run = cli("catalog", "in.csv", "-o", "-")
    rows = pd.read_csv(io.StringIO(run.out))
    assert rows[["magnitude", "mainshock"]].to_numpy().tolist()[1:3] == [[9.6, 1], [9.8, 1]]
    assert "3 with an unusable magnitude (lines 3, 6, 7: '10.0')" in run.err
    assert "1 event above M 9.6, the largest ever recorded (line 5: 9.8)" in run.err
    assert "4, with 1 above M 9.6 that join no cluster" in run.err
    run = cli("mmax", "in.csv", "--min-mag", 5, "--decluster", "none", "--method", "ks", "-o", "-")
    assert "Left out: 1 above M 9.6" in run.err
    assert pd.read_csv(io.StringIO(run.out))["m_observed"].tolist() == [9.6]


def test_a_rounded_placeholder_does_not_shake_the_site(cli, shared):
    run = cli("pga", shared / "inputs/magnitude-10.csv", "--site", 23, 38, "-o", "-")
    assert pd.read_csv(io.StringIO(run.out))["pga_50y_q90"][0] == pytest.approx(0.236, abs=5e-4)


@pytest.mark.parametrize(
    "written", ["(4.65)", "4.65-", "4.65+", "[4.65]", "~4.65", "4.65*", "4.65?", "4.65 ± 0.2",
                "(4,65)", "(4.65 ML)", "4.65−"],
)  # fmt: skip
def test_a_rough_magnitude_is_kept(written):
    assert read_catalog(table(["4.1", written, "5.0"])).magnitude.tolist() == [4.1, 4.65, 5.0]


def test_among_microearthquakes_the_same_marks_are_a_minus():
    catalog = read_catalog(table(["0.2", "(0.4)", "1.1", "0.3-", "(4.65)"]))
    assert catalog.magnitude.tolist() == [0.2, -0.4, 1.1, -0.3, 4.65]
    assert "negative magnitudes: '(0.4)' as -0.4" in said(catalog)


def test_a_job_takes_the_order_and_the_conversion():
    mb = np.linspace(4.5, 6, 16)
    columns = table(mb).drop(columns=["mag", "magType"]).assign(Ms=mb + 0.3, mb=mb)
    how = {"magnitude_order": "mb", "convert_magnitudes": "scordilis-2006"}
    result = mmax(columns, method="ks", min_mag=4.8, decluster="none", **how)
    assert result["m_observed"][0] == pytest.approx(0.85 * 6 + 1.03)
    assert any("Scordilis (2006)" in text for text in result.notes)
