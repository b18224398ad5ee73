import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hazmap._seismicity.regions import REGIONS, crust, tectonic_regions


@pytest.mark.parametrize(
    ("longitude", "latitude", "depth", "region"),
    [
        pytest.param(13.38, 42.35, 9, "active", id="L'Aquila"),
        pytest.param(-118.54, 34.21, 80, "active", id="deep, but no subduction"),
        pytest.param(-155.0, 19.3, 5, "active", id="Kilauea"),
        pytest.param(-77.93, 37.94, 6, "stable", id="Virginia"),
        pytest.param(133.9, -19.8, 70, "stable", id="Tennant Creek"),
        pytest.param(142.37, 38.3, 29, "interface", id="Tohoku"),
        pytest.param(142.37, 38.3, 25, "active", id="at 25 km"),
        pytest.param(142.37, 38.3, 60, "interface", id="at 60 km"),
        pytest.param(142.37, 38.3, 61, "slab", id="below 60 km"),
        pytest.param(142.37, 38.3, np.nan, "active", id="no depth"),
        pytest.param(26.76, 45.77, 94, "slab", id="Vrancea"),
        pytest.param(182.0, -20.0, 550, "slab", id="Fiji, past 180"),
        pytest.param(180, -90, 10, "stable", id="the pole"),
    ],
)
def test_known_places(longitude, latitude, depth, region):
    assert REGIONS[tectonic_regions([longitude], [latitude], [depth])[0]] == region


@given(st.integers(-1800, 1800))
def test_a_turn_of_longitude_changes_nothing(tenths):
    latitude = np.arange(-900, 901) / 10
    assert (crust(tenths / 10, latitude) == crust(tenths / 10 + 360, latitude)).all()
