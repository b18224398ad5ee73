import functools

import pytest

import hazmap
from tests.events.simulated import recorded

BOUNDS = (20.0, 36.0, 26.0, 41.0)


@pytest.fixture(scope="session")
def simulated():
    return hazmap.simulate_catalog(BOUNDS, rate=15, seed=3)


@pytest.fixture(scope="session")
def named(request):
    """A real catalog by its file's name, or 'simulated': one whose threshold falls with time."""

    @functools.cache
    def catalog(name):
        if name != "simulated":
            return hazmap.read_catalog(request.getfixturevalue("shared") / "data/catalogs" / name)
        whole = hazmap.simulate_catalog((19, 34, 29, 42), since=1900, until=2019, rate=40, seed=5)
        return recorded(whole, {1900: 5.5, 1950: 4.5, 1985: 4})

    return catalog
