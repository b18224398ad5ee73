"""Pages of rows that make no event, several magnitudes, and what a terminal can show."""

import io
import re
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from hazmap._cli.main import main
from hazmap._io.fdsn import services
from tests.catalog import bulletins
from tests.catalog.test_scales import CHOICES, EVENTS
from tests.fetch.service import Reply, simulated

SUMATRA = ("--site", 96, 3)


@pytest.mark.parametrize("order", ["asked", "oldest"])
@pytest.mark.parametrize("lost", ["magnitude", "time"])
@pytest.mark.parametrize("spoilt", [slice(0, 45), slice(30, 75), slice(55, 100)])
def test_full_pages_with_no_readable_row_lead_on(serve, fetch, order, lost, spoilt):
    events = simulated(100).sort_values("time", ignore_index=True)
    events.loc[events.index[spoilt], "place"] = "spoilt"
    cell = r"\|[\d.]+(?=\|a\|spoilt)" if lost == "magnitude" else r"\|[-\d]+T[\d:.]+(?=.*spoilt)"

    def spoil(_, reply):
        return replace(reply, body=re.sub(cell, "|", reply.body))

    run = fetch(serve(events, cap=20, over_cap="cut", order=order, meddle=spoil))
    assert (
        pd.read_csv("out.csv")["id"].tolist() == events["id"][events["place"] != "spoilt"].tolist()
    )
    assert "Left out 45 events" in run.err


def test_a_service_that_always_sends_one_undated_row_is_given_up(serve, fetch):
    body = bulletins.fdsn_text([[("mb", 5)]]).replace("2004-12-01", "")
    service = serve(simulated(1), meddle=lambda *_: Reply(200, body))
    assert fetch(service).status == 2
    assert len(service.requests) < 100


@pytest.mark.parametrize("write", [bulletins.fdsn_text, bulletins.quakeml])
def test_one_of_several_magnitudes_is_chosen_by_scale(serve, fetch, write):
    service = serve(simulated(1), meddle=lambda *_: Reply(200, write(EVENTS)))
    run = fetch(service, place=SUMATRA)
    rows = pd.read_csv("out.csv")
    assert list(zip(rows["magnitude_type"], rows["magnitude"], strict=True)) == [
        right for _, right in CHOICES
    ]
    assert "among the magnitudes of 6 events" in run.err
    fetch(service, "--magnitude-order", "mb", "--min-mag", 6, "--overwrite", place=SUMATRA)
    assert pd.read_csv("out.csv")["magnitude"].tolist() == [7.0, 6.1, 8.4]


def test_the_isc_is_asked_for_every_magnitude(serve, cli, monkeypatch):
    service = serve(simulated(1), meddle=lambda *_: Reply(200, bulletins.quakeml(EVENTS, 0)))
    monkeypatch.setitem(services.SHORT_NAMES, "isc", service.url)
    cli("fetch", "--service", "isc", *SUMATRA, "-o", "out.csv")
    assert pd.read_csv("out.csv")["magnitude"][0] == 8.7
    assert service.requests[0].items() >= {"format": "xml", "includeallmagnitudes": "true"}.items()


def test_a_service_that_lists_one_magnitude_still_serves(serve, fetch):
    run = fetch(serve(simulated(5)), "--magnitude-order", "Ms")
    assert len(pd.read_csv("out.csv")) == 5
    assert "does not list all magnitudes" in run.err


def test_the_depths_of_slabs_are_kept(serve, fetch):
    fetch(serve(simulated(3).assign(depth=[10, 300, 650])))
    assert sorted(pd.read_csv("out.csv")["depth"]) == [10, 300, 650]


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
def test_standard_output_is_utf8_whatever_the_terminal(serve, monkeypatch, encoding):
    service = serve(simulated(3).assign(place="Θήβα, Kahramanmaraş"))
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(raw := io.BytesIO(), encoding))
    assert main(["fetch", "--service", service.url, "--grid", "aegean", "-o", "-"]) == 0
    assert np.all(pd.read_csv(io.BytesIO(raw.getvalue()))["place"] == "Θήβα, Kahramanmaraş")
