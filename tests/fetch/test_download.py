"""No event is lost or doubled, whatever the service's habits."""

import email.utils
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hazmap._io.fdsn import transport
from hazmap._io.fdsn.download import Download, Piece
from hazmap._io.fdsn.services import find_service
from tests.fetch.service import Reply, Service, error, simulated

COMPARED = ["id", "longitude", "latitude", "depth", "magnitude", "type", "place"]
EVENTS = simulated(600)


def assert_written(events):
    written, expected = pd.read_csv("out.csv"), events.sort_values(["time", "id"])
    assert written[COMPARED].to_numpy().tolist() == expected[COMPARED].to_numpy().tolist()
    times = np.array(written["time"].str.rstrip("Z").tolist(), "M8[us]")
    np.testing.assert_array_equal(times, expected["time"].to_numpy())


def assert_refused(run, *words):
    assert run.status == 2
    assert all(word in run.err.partition("Error: ")[2] for word in words), run.err
    assert not list(Path().iterdir())


@pytest.mark.parametrize("over_cap", ["413", "400", "504", "cut"])
@pytest.mark.parametrize("kind", ["text", "csv", "xml"])
def test_a_request_is_split_under_the_cap(serve, fetch, over_cap, kind):
    service = serve(EVENTS, cap=100, over_cap=over_cap)
    assert fetch(service, query=f"?format={kind}").status == 0
    assert_written(EVENTS)
    assert 6 < len(service.requests) < 60


def test_a_silent_cap_on_the_oldest_events_is_noticed(serve, fetch):
    fetch(serve(EVENTS, cap=100, over_cap="cut", order="oldest"))
    assert_written(EVENTS)


def test_a_small_catalog_takes_two_requests(serve, fetch, pauses):
    service = serve(EVENTS, gzip=True)
    assert "Got 600 events in 2 requests" in fetch(service).err
    assert_written(EVENTS)
    assert not pauses


@given(
    seconds=st.lists(st.integers(0, 2000), min_size=1, max_size=150, unique=True),
    over_cap=st.sampled_from(["413", "cut"]),
    strict=st.booleans(),
    order=st.sampled_from(["asked", "oldest"]),
)
def test_events_exactly_on_the_seams_come_once(seconds, over_cap, strict, order):
    events = simulated(len(seconds)).assign(time=np.array(seconds, "M8[s]").astype("M8[us]"))
    service = Service(events, cap=8, over_cap=over_cap, strict=strict, order=order).start()
    try:
        download = Download(find_service(service.url), 3, 10)
        download.run([Piece({}, 0, 2000)], lambda share: None)
    finally:
        service.stop()
    assert sorted(event.id for event in download.events) == events["id"].tolist()


def test_an_event_at_every_second_survives_every_seam(serve, fetch):
    events = EVENTS[:200].assign(time=np.datetime64("2000", "us") + np.arange(200).astype("m8[s]"))
    fetch(serve(events, cap=10, strict=True))
    assert_written(events)


def test_an_event_revised_between_requests_comes_once(serve, fetch):
    def revise(number, reply):
        if number == 1:
            service.events = revised

    revised = EVENTS.copy()
    oldest = revised["time"].idxmin()
    revised.loc[oldest, "time"] -= pd.Timedelta(seconds=3)
    revised.loc[oldest, "magnitude"] = 6.6
    service = serve(EVENTS, meddle=revise)
    fetch(service)
    assert_written(revised)


@pytest.mark.parametrize("name", ["", "0"])
def test_events_without_an_id_of_their_own_stay_apart(serve, fetch, name):
    fetch(serve(EVENTS.assign(id=name), cap=100))
    assert len(pd.read_csv("out.csv")) == len(EVENTS)


def test_an_event_listed_with_two_magnitudes_counts_once(serve, fetch):
    run = fetch(serve(pd.concat([EVENTS[:5], EVENTS[:1].assign(magnitude=7.7)])))
    assert sorted(pd.read_csv("out.csv")["id"]) == EVENTS["id"][:5].tolist()
    assert "1 event more than once" in run.err


@pytest.mark.parametrize("cap", [100, 20_000])
def test_both_sides_of_180_come_once(serve, fetch, cap):
    events = simulated(400, (170, -45, 190, -36))
    events = events[(events["longitude"] > 0) | (events["longitude"] < -175)].copy()
    events.loc[events.index[:2], "longitude"] = [180.0, -180.0]
    fetch(serve(events, cap=cap), place=("--grid", "new-zealand"))
    assert_written(events)
    assert (events["longitude"] < 0).sum() > 50


def test_the_limits_count_even_where_the_service_leaves_them_out(serve, fetch):
    times = ["2000-01-01", "2000-12-31T23:59:59.999", "2001-01-01", "1999-12-31T23:59:59.999"]
    events = EVENTS[:4].assign(time=np.array(times, "M8[us]"), magnitude=4.5, longitude=19.0)
    options = ("--since", 2000, "--until", 2000, "--min-mag", 4.5, "--margin", 0)
    fetch(serve(events, strict=True), *options)
    assert_written(events[:2])


def test_the_lowest_rounded_magnitude_gets_all_its_events(serve, fetch):
    fetch(serve(EVENTS[:3].assign(magnitude=[3.949, 3.96, 4.04])))
    assert pd.read_csv("out.csv")["magnitude"].tolist() == [4.0, 4.0]


def test_a_service_without_the_text_format_is_read_as_quakeml(serve, fetch):
    fetch(serve(EVENTS, formats=("xml",), cap=200))
    assert_written(EVENTS)


@pytest.mark.parametrize("status", [408, 429, 500, 502, 503, 504])
def test_passing_failures_are_retried_with_longer_pauses(serve, fetch, pauses, status):
    run = fetch(serve(EVENTS, meddle=lambda number, _: number <= 3 and error(status, "")))
    assert_written(EVENTS)
    assert pauses == [1, 2, 4]
    assert f"answered {status}" in run.err


@pytest.mark.parametrize("as_date", [False, True])
def test_retry_after_is_obeyed(serve, fetch, pauses, as_date):
    after = email.utils.formatdate(time.time() + 500, usegmt=True) if as_date else 500
    busy = Reply(429, headers={"Retry-After": after})
    fetch(serve(EVENTS, meddle=lambda number, _: number == 1 and busy))
    assert pauses == [pytest.approx(500, abs=100)]
    assert_written(EVENTS)


@pytest.mark.parametrize("ending", ["short", "closed"])
@pytest.mark.parametrize("habits", [{}, {"gzip": True}, {"formats": ("xml",)}])
def test_an_answer_that_breaks_off_loses_nothing(serve, fetch, ending, habits):
    def break_off(number, reply):
        return number <= 2 and reply.status == 200 and replace(reply, ending=ending)

    fetch(serve(EVENTS, meddle=break_off, **habits))
    assert_written(EVENTS)


def test_an_answer_cut_anywhere_in_a_row_loses_nothing(serve, fetch):
    events = EVENTS[:4]
    service = serve(events)
    for cut in range(1, 130, 5):
        service.requests.clear()
        service.meddle = lambda number, reply, cut=cut: (
            number == 1 and replace(reply, body=reply.body[:-cut])
        )
        fetch(service, "--overwrite")
        assert_written(events)


def test_a_silent_service_times_out(serve, fetch, pauses):
    run = fetch(serve(EVENTS, meddle=lambda *_: Reply(ending="silent")), "--timeout", 0.05)
    assert_refused(run, "did not answer within 0.05 s", "--timeout")
    assert pauses == [1, 2, 4, 8, 16, 32]


def test_an_oversized_answer_is_asked_for_in_pieces(serve, fetch, monkeypatch):
    monkeypatch.setattr(transport, "MAX_ANSWER_BYTES", 20_000)
    service = serve(EVENTS, gzip=True)
    fetch(service)
    assert_written(EVENTS)
    assert len(service.requests) > 4


@pytest.mark.parametrize(
    ("reply", "words"),
    [
        (error(503, "Down for maintenance"), "Down for maintenance"),
        (error(403, ""), "answered 403"),
        (error(404, ""), "answered 404"),
        (error(400, "Bad catalog"), "Bad catalog"),
        (error(413, ""), "even for a few seconds"),
        (Reply(429, headers={"Retry-After": 7200}), "120 minutes"),
        (Reply(200, "<html><body>Please sign in</body></html>"), "Please sign in"),
        (Reply(200, "Error: database is locked"), "database is locked"),
    ],
)
@pytest.mark.parametrize("after", [0, 8])
def test_a_lasting_failure_leaves_no_file(serve, fetch, reply, words, after):
    service = serve(EVENTS, cap=100, meddle=lambda number, _: number > after and reply)
    assert_refused(fetch(service), service.url, words)
    assert len(service.requests) < 50


def test_a_failure_leaves_the_old_file(serve, fetch):
    Path("out.csv").write_text("old")
    assert fetch(serve(EVENTS, meddle=lambda *_: error(500, "")), "--overwrite").status == 2
    assert Path("out.csv").read_text() == "old"


def test_an_interruption_leaves_no_file(serve, fetch, monkeypatch):
    def interrupted(table, stream):
        stream.write("time,")
        raise KeyboardInterrupt

    monkeypatch.setattr("hazmap._jobs.fetch.write_csv", interrupted)
    assert fetch(serve(EVENTS)).status == 130
    assert not list(Path().iterdir())


def test_a_service_that_has_stopped_fails_at_once(serve, fetch, pauses):
    service = serve(EVENTS)
    service.stop()
    assert_refused(fetch(service), "cannot be reached")
    assert not pauses


def test_a_service_that_has_moved_is_followed(serve, fetch):
    def moved(number, reply):
        query = "&".join(f"{name}={value}" for name, value in old.requests[-1].items())
        return Reply(301, headers={"Location": f"{new.url}/fdsnws/event/1/query?{query}"})

    new, old = serve(EVENTS), serve(EVENTS[:0], meddle=moved)
    fetch(old)
    assert_written(EVENTS)


@pytest.mark.parametrize("kind", ["text", "csv"])
def test_no_events_at_all_is_an_error(serve, fetch, kind):
    run = fetch(serve(EVENTS), "--min-mag", 9, query=f"?format={kind}")
    assert_refused(run, "no events of M 9 and above")
