"""The rectangle of longitude and latitude to ask for."""

import math
from dataclasses import dataclass

from hazmap._places.crs import coordinate_system
from hazmap._places.layout import Bounds, longitude_span
from hazmap._places.resolve import Place
from hazmap._places.sites import Sites
from hazmap._places.zones import Zones
from hazmap._sphere import EARTH_RADIUS_KM

# A service may leave out events that lie on the edge of a request.
_PAD = 0.01


@dataclass(frozen=True)
class Area:
    """In degrees. West is within ±180, and east is past 180 if the area crosses it."""

    west: float
    south: float
    east: float
    north: float

    @classmethod
    def around(cls, place: Place, margin_km: float) -> "Area":
        """All that lies within the margin of a place, rounded outward to 0.01°."""
        west, south, east, north = extent_of(place)
        angle = margin_km / EARTH_RADIUS_KM
        slope = math.sin(angle) / math.cos(math.radians(min(max(-south, north), 90)))
        wider = math.degrees(math.asin(slope)) if slope < 1 and angle < math.pi / 2 else 180
        west, south = _down(west - wider), max(_down(south - math.degrees(angle)), -90)
        east, north = -_down(-east - wider), min(-_down(-north - math.degrees(angle)), 90)
        if east - west >= 360:
            return cls(-180, south, 180, north)
        turn = 360 * ((west + 180) // 360)
        return cls(round(west - turn, 2), south, round(east - turn, 2), north)

    def holds(self, longitude: float, latitude: float) -> bool:
        eastward = round(longitude - self.west, 9) % 360
        return self.south <= latitude <= self.north and eastward <= self.east - self.west + 1e-9

    def rectangles(self) -> list[dict[str, str]]:
        """The FDSN parameters of one rectangle, or of two that meet at 180°."""
        band = {
            "minlatitude": f"{max(self.south - _PAD, -90):.2f}",
            "maxlatitude": f"{min(self.north + _PAD, 90):.2f}",
        }
        west, east = self.west - _PAD, self.east + _PAD
        # GeoNet compares longitudes from 0 to 360, and so finds nothing from −180 to 180.
        if east - west > 180:
            return [band]
        sides = [(max(west + turn, -180), min(east + turn, 180)) for turn in (0, -360, 360)]
        return [
            {**band, "minlongitude": f"{low:.2f}", "maxlongitude": f"{high:.2f}"}
            for low, high in sides
            if high - low > _PAD / 2
        ]

    def __str__(self) -> str:
        east = self.east - 360 if self.east > 180 else self.east
        return " ".join(f"{edge + 0:g}" for edge in (self.west, self.south, east, self.north))


def extent_of(place: Place) -> Bounds:
    if isinstance(place, Sites):
        lon, lat = place.longitude, place.latitude
    elif isinstance(place, Zones):
        lon, lat = place.outlines()
    elif place.is_geographic:
        return place.bounds
    else:
        lon, lat = coordinate_system(place.crs).sampled(place.bounds)
    west, east = longitude_span(lon)
    return west, float(lat.min()), east, float(lat.max())


def _down(degrees: float) -> float:
    return math.floor(round(degrees * 100, 6)) / 100
