"""Estimates of M_max that must not pass unmarked. The catalogs are simulated."""

import numpy as np
import pandas as pd
import pytest

import hazmap
from hazmap._catalog.prepare import EventOptions, prepare_events
from hazmap._messages import recording
from hazmap._mmax.diagnostics import describe_inputs
from hazmap._mmax.mainshocks import Mainshocks
from hazmap._mmax.model import MmaxModel
from tests.mmax.test_job import LN10, boxes, catalog_of, said
from tests.reference import mmax as reference

SMALL = reference.draw(np.random.default_rng(8), 60, 5.0, 6.0, LN10)
PLACES = {
    "zones": {"place": boxes(4)},
    "sites": {"place": [(west + 0.5, 0.5) for west in range(4)], "radius": 55},
    "cells": {"place": hazmap.Grid((0, 0, 4, 1), 1), "radius": "cell"},
}


@pytest.mark.parametrize("kind", PLACES)
def test_a_known_earthquake_above_the_estimate_is_flagged(kind):
    """The first place has an old event, the second an aftershock of the first one's."""
    old = catalog_of([7.6, 7.2], [0.9, 1.1], years=[1700, 1700])
    catalog = pd.concat([old, *(catalog_of(SMALL, west + 0.5) for west in range(3))])
    found = hazmap.mmax(catalog, method="bias-corrected", completeness="1900:5", **PLACES[kind])
    assert np.ravel(found["m_known"])[1] < 6
    flags = np.ravel(found["mmax_bias_corrected_below_known"])
    np.testing.assert_array_equal(flags, [1, 1, 0, np.nan])
    assert said(found, "A known earthquake is larger than M_max for bias-corrected in 2 of 3")


@pytest.mark.parametrize("excess", [-0.01, 0.01])
def test_the_flag_turns_at_the_estimate(excess):
    options = {"method": "bias-corrected", "completeness": "1900:5", "decluster": "none"}
    mmax = hazmap.mmax(catalog_of(SMALL), **options)["mmax_bias_corrected"][0]
    old = catalog_of([mmax + excess], years=[1700])
    found = hazmap.mmax(pd.concat([old, catalog_of(SMALL)]), **options)
    assert found["mmax_bias_corrected_below_known"][0] == (excess > 0)


def test_an_absurd_estimate_is_flagged():
    catalog = catalog_of([*SMALL[:12], 8.8, *SMALL], [0.5] * 13 + [1.5] * 60)
    found = hazmap.mmax(catalog, boxes(2), method="bias-corrected", min_mag=5, decluster="none")
    assert found["mmax_bias_corrected"][0] > 10
    assert found["mmax_bias_corrected_implausible"].tolist() == [1, 0]


@pytest.mark.parametrize(
    ("method", "sigma", "warns"), [("joint", 0.2, True), ("joint", 0, False), ("ks", 0.2, False)]
)
def test_joint_warns_of_magnitude_errors(method, sigma, warns):
    model = MmaxModel(method=method, mag_sigma=sigma)
    events = prepare_events(hazmap.read_catalog(catalog_of(SMALL)), EventOptions(min_mag=5))
    with recording() as messages:
        describe_inputs(Mainshocks.of(events, model), model, None)
    assert said(messages, "the M_max of joint is too high") == warns
