"""Each service's way of writing events. The rows are made up."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hazmap._io.fdsn.answers import read_answer
from hazmap._io.fdsn.transport import PassingError
from hazmap._io.scales import MagnitudeChoice
from tests.fetch.service import HEADER, as_csv, as_text, as_xml, simulated

ROW = "e1|{}|38.5|22.25|10.5|a|b|c|d|mb|5.1|a|{}"


def magnitude_of(event):
    return MagnitudeChoice().take(event.magnitudes, "").value


def only_event(text, encoding="utf-8"):
    (event,) = read_answer(text.encode(encoding)).events
    return event


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("2001-02-03T04:05:06.78", "2001-02-03T04:05:06.78"),
        ("2001-02-03T04:05:06.780000Z", "2001-02-03T04:05:06.78"),
        ("2001-02-03 04:05:06", "2001-02-03T04:05:06"),
        ("2001/02/03 04:05:06.7800", "2001-02-03T04:05:06.78"),
        ("2001-02-03T04:05:06+01:30", "2001-02-03T02:35:06"),
        ("1999-12-31T23:59:60.5", "2000-01-01T00:00:00.5"),
        ("1456-12-05", "1456-12-05"),
    ],
)
def test_times(written, meant):
    event = only_event(f"{HEADER}\n{ROW.format(written, 'Sea')}")
    assert np.datetime64(event.time, "us") == np.datetime64(meant)


def test_the_layout_of_scedc():
    event = only_event(
        "#EventID | Time | Latitude | Longtitude | Depth/km | Author | Catalog | ET | GT | MagType"
        " | Magnitude | MagAuthor | EventLocationName\r\n"
        "7 | 2001/02/03 04:05:06.0000 | 35.1 | -117.8 | -0.5 | CI | S | qb | l | l | 4.1 | CI | Pit"
        "\r\n\r\n# of events : 1\r\n"
    )
    assert (*event[1:4], event.magnitudes[0].value) == (-117.8, 35.1, -0.5, 4.1)
    assert (event.type, event.place) == ("qb", "Pit")


@pytest.mark.parametrize("place", ['"Old town', "East|West", "Forlì"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "latin-1"])
def test_place_names_do_not_shift_the_columns(place, encoding):
    event = only_event(f"{HEADER}|EventType\n{ROW.format('2001-02-03', place)}|explosion", encoding)
    assert (event.place, event.type) == (place, "explosion")


def test_longitudes_past_180_and_blank_depths():
    event = only_event(f"{HEADER}\ne1|2001-02-03|-38|182.1||a|b|c|d|M|5|a|Sea")
    assert event.longitude == -177.9
    assert math.isnan(event.depth)


@pytest.mark.parametrize("body", ["", "\n", f"{HEADER}\n", "# of events : 0\n"])
def test_empty_answers(body):
    assert read_answer(body.encode()) == ([], [], [])


def test_rows_that_make_no_event_are_named():
    rows = [ROW.format("2001-02-30", ""), "e2|2001-02-03|38|22|1|a|b|c|d|||a|Sea"]
    assert read_answer("\n".join([HEADER, *rows]).encode())[:2] == ([], ["e1", "e2"])


def test_with_no_preferred_magnitude_moment_magnitude_is_taken():
    events = simulated(1)
    text = as_xml(events).replace("<preferredMagnitudeID>m1</preferredMagnitudeID>", "")
    assert magnitude_of(only_event(text)) == events["magnitude"][0]


@pytest.mark.filterwarnings("ignore:Event type")
@pytest.mark.parametrize("name", ["usgs", "sed", "iris"])
def test_real_quakeml_is_read_as_obspy_reads_it(shared, name):
    path = shared / "data" / "formats" / f"quakeml-{name}.xml"
    expected = [e for e in pytest.importorskip("obspy").read_events(str(path)) if e.magnitudes]
    found = {event.id: event for event in read_answer(path.read_bytes()).events}
    assert len(expected) > 0
    for event in expected:
        origin = event.preferred_origin() or event.origins[0]
        magnitude = event.preferred_magnitude() or event.magnitudes[0]
        ours = found[str(event.resource_id)]
        assert (*ours[:4], magnitude_of(ours)) == pytest.approx(
            (origin.time.ns // 1000, origin.longitude, origin.latitude, origin.depth / 1000,
             magnitude.mag), rel=0, abs=1e-6,
        )  # fmt: skip


@given(st.sampled_from([as_text, as_csv, as_xml]), st.integers(0, 1500), st.binary(max_size=8))
def test_a_garbled_answer_gives_events_or_a_failed_request(write, position, noise):
    body = write(simulated(5)).encode()
    try:
        answer = read_answer(body[:position] + noise + body[position + 3 :])
    except PassingError as error:
        assert str(error).isprintable()
    else:
        assert len(answer.events) <= 5
        assert all(abs(event.latitude) <= 90 for event in answer.events)
