import pytest

import hazmap
from tests.hazard.models import BOUNDS
from tests.seismicity import nrml


@pytest.fixture(scope="session")
def catalog():
    return hazmap.simulate_catalog(BOUNDS, rate=4, min_mag=4.5, aftershocks=False, seed=5)


@pytest.fixture(scope="session")
def catalog_file(catalog, tmp_path_factory):
    path = tmp_path_factory.mktemp("catalog") / "events.csv"
    catalog.to_dataframe().to_csv(path, index=False)
    return path


@pytest.fixture(scope="session")
def area_file(tmp_path_factory):
    """One dipping area source over 20 to 21° E and 38 to 39° N."""
    path = tmp_path_factory.mktemp("sources") / "area.xml"
    path.write_text(nrml.model(nrml.group(nrml.area())))
    return path
