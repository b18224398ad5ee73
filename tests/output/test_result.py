import sys

import numpy as np
import pytest

from hazmap import HazmapError
from tests.output import results


def test_a_grids_column_is_a_north_up_copy():
    result = results.on_grid()
    assert result["pga"].shape == (16, 22)
    result["pga"][:] = 0
    assert result["pga"][0, 0] == pytest.approx(results.field(19.25, 41.75))
    assert list(result) == results.NAMES
    assert "status" in result


def test_an_unknown_column_gets_a_suggestion():
    with pytest.raises(HazmapError, match="Did you mean 'n_events'"):
        results.on_grid()["events"]


def test_repr_and_messages():
    result = results.at_sites()
    assert repr(result).splitlines() == [
        "<Result of pga for 3 sites>",
        "  pga       0.25 to 6.1 g",
        "  capped    0 to 1",
        "  n_events  0 to 2",
        "  status    1 ok, 1 few-events, 1 far",
    ]
    assert (result.notes, result.warnings) == (("Read 3 events.",), ())


def test_frames():
    frame = results.at_sites().to_geodataframe()
    assert list(frame.columns) == ["name", "longitude", "latitude", *results.NAMES, "geometry"]
    assert frame.capped.dtype == "Int64"
    assert frame.geometry.x.tolist() == frame.longitude.tolist()
    assert results.in_zones(crs=32634).to_geodataframe().crs == 32634


@pytest.mark.parametrize("grid", results.GRIDS)
def test_xarray_coordinates_match_the_values(grid):
    data = results.on_grid(grid).to_xarray()
    lon, lat = (data[axis].broadcast_like(data.pga) for axis in ("longitude", "latitude"))
    np.testing.assert_allclose(data.pga, results.field(lon, lat), atol=1e-6)
    assert data.pga.units == "g"
    assert data.hazmap_version == "0.1.0"


def test_xarray_of_sites_and_zones():
    assert results.at_sites().to_xarray().latitude.values.tolist() == [40.64, -17, 38]
    assert results.in_zones().to_xarray().sizes == {"zone": 2}


def test_without_xarray_the_message_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "xarray", None)
    with pytest.raises(HazmapError, match=r"\[xarray\]"):
        results.on_grid().to_xarray()
