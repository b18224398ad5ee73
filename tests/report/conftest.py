import pytest

import hazmap
from tests.report import pages


@pytest.fixture(scope="session")
def site_report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sites") / "report"
    hazmap.report(pages.catalog(), pages.sites(), output=folder, **pages.EVENTS)
    return folder


@pytest.fixture(scope="session")
def zone_report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("zones") / "report"
    hazmap.report(pages.catalog(), pages.zones(), output=folder, method="ks,bayes", **pages.EVENTS)
    return folder


@pytest.fixture(scope="session")
def hazard_report(tmp_path_factory):
    folder, sites = tmp_path_factory.mktemp("hazard") / "report", pages.hazard_sites()
    with pytest.warns(hazmap.HazmapWarning):
        hazmap.report(pages.catalog(), sites, output=folder, model="hazard", **pages.HAZARD)
    return folder
