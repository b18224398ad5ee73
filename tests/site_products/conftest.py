import geopandas as gpd
import pytest
import shapely

from hazmap._jobs.source_model import source_model_for
from tests.site_products import plain


@pytest.fixture(scope="session")
def smoothed():
    return source_model_for(plain.catalog(), plain.EVENTS)


@pytest.fixture(scope="session")
def zoned():
    boxes = [shapely.box(171, -43.5, 175, -38.5), shapely.box(175, -43.5, 178.5, -38.5)]
    zones = gpd.GeoDataFrame({"name": ["West", "East"]}, geometry=boxes, crs=4326)
    return source_model_for(plain.catalog(), {**plain.EVENTS, "zones": zones})
