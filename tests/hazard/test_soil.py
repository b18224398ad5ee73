import numpy as np
import pandas as pd
import pytest
import rasterio

import hazmap
from hazmap._hazard.integral import Integral
from hazmap._seismicity.default_ruptures import default_ruptures
from tests.hazard import models
from tests.places.rasters import write_raster

CENTRE = (22.0, 38.0)


@pytest.mark.parametrize(
    ("region", "imt"), [("active", "PGA"), ("active", "SA1"), ("interface", "SA0.2")]
)
def test_any_soil_is_within_one_per_cent_of_its_own_run(region, imt):
    sources = [models.points(CENTRE, 1, default_ruptures(region))]
    shaking, sites = models.shaking_of(sources), models.scattered(CENTRE, 20, 100, seed=0)
    between = Integral.build(sources, shaking, None)
    # 299 and 301 lie on either side of a limit between site classes.
    for vs30 in (187.0, 299.0, 301.0, 515.0, 1210.0):
        expected = models.motions(Integral.build(sources, shaking, [vs30]), *sites, vs30, imt)
        np.testing.assert_allclose(models.motions(between, *sites, vs30, imt), expected, rtol=0.01)


def test_a_raster_gives_each_cell_its_own_soil(catalog, catalog_file, cli):
    soil = np.random.default_rng(0).uniform(360, 640, (20, 20)).astype(np.float32)
    soil[3, 4] = -1
    write_raster("soil.tif", soil, 11, 43, 0.05, nodata=-1)
    run = cli("hazard", catalog_file, "--like", "soil.tif", "--vs30", "soil.tif", "-o", "map.tif")
    assert run.status == 0, run.err
    with rasterio.open("map.tif") as raster:
        bands = dict(zip(raster.descriptions, raster.read(masked=True), strict=True))
    assert np.argwhere(bands["pga_rp475"].mask).tolist() == [[3, 4]]
    assert np.argwhere(bands["status"] != bands["status"][0, 0]).tolist() == [[3, 4]]
    np.testing.assert_array_equal(bands["vs30"].filled(-1), soil)
    for row, column in [(0, 0), (12, 17)]:
        site = 11.025 + 0.05 * column, 42.975 - 0.05 * row
        alone = hazmap.hazard(catalog, site, vs30=float(soil[row, column]))["pga_rp475"][0]
        assert bands["pga_rp475"][row, column] == pytest.approx(alone, rel=0.005)


def test_the_sites_column_wins_and_a_blank_gets_no_value(area_file, cli):
    sites = pd.DataFrame({"lon": 20.5, "lat": 38.5, "vs30": [300, 900, None]})
    sites.to_csv("sites.csv", index=False)
    common = "hazard", "--sources", area_file, "--imt", "SA1", "--gmm", "BooreEtAl2014"
    assert cli(*common, "--sites", "sites.csv", "--vs30", 500, "-o", "out.csv").status == 0
    assert cli(*common, "--site", 20.5, 38.5, "--vs30", 300, "-o", "soft.csv").status == 0
    found = pd.read_csv("out.csv")
    assert found["status"].tolist() == ["ok", "ok", "no-vs30"]
    assert found["vs30"][:2].tolist() == [300, 900]
    assert found["sa1_rp475"][0] == pytest.approx(pd.read_csv("soft.csv")["sa1_rp475"][0], 1e-4)
    assert found["sa1_rp475"][0] > 2 * found["sa1_rp475"][1]
    assert np.isnan(found["sa1_rp475"][2])
