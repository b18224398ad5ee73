"""The hazard integral as a plain float64 sum over every epicentre, magnitude, plane and depth."""

import numpy as np
import shapely
from pyproj import Geod, Proj
from scipy.special import ndtr

from hazmap._seismicity.scaling import rupture_area
from hazmap._seismicity.sources import AreaSource
from hazmap.gmm import Scenario

SPHERE = Geod(a=6371, b=6371)
STRIKES = 12


def rates(sources, shaking, longitude, latitude, vs30, imt, levels):
    """Yearly rates of exceedance at one site."""
    total = np.zeros(len(levels))
    for source in sources:
        for rate, seen, model in scenarios(source, shaking, longitude, latitude, vs30):
            mean, sigma = model.on_host(seen, imt)
            total += rate @ chance(
                mean[:, None], sigma[:, None], np.log(levels), shaking.truncation
            )
    return total


def chance(mean, sigma, ln_level, truncation):
    if truncation == 0:
        return 1.0 * (mean > ln_level)
    tail = ndtr(-truncation)
    return np.clip((ndtr((mean - ln_level) / sigma) - tail) / (1 - 2 * tail), 0, 1)


def level_at(curve, levels, rate):
    """Log-log interpolation, which needs close levels."""
    if curve[0] < rate:
        return 0.0
    return np.exp(np.interp(-np.log(rate), -np.log(np.maximum(curve, 1e-30)), np.log(levels)))


def scenarios(source, shaking, longitude, latitude, vs30):
    """The rates of the ruptures within reach, and what a model needs to know of them."""
    kind = source.ruptures
    lon, lat, by_magnitude = epicentres(source, longitude, latitude)
    azimuth, _, km = SPHERE.inv(lon, lat, np.full(len(lon), longitude), np.full(len(lon), latitude))
    east, north = km * np.sin(np.radians(azimuth)), km * np.cos(np.radians(azimuth))
    site = np.stack([east, north, 0 * km], axis=-1)
    planes = [
        plane._replace(strike=strike, weight=plane.weight / len(strikes))
        for plane in kind.planes
        for strikes in [any_strike(plane) if plane.strike is None else [plane.strike]]
        for strike in strikes
    ]
    for magnitude, rate in zip(source.magnitudes, by_magnitude.T, strict=True):
        for plane in planes:
            for depth in kind.depths:
                seen = seen_from(site, kind, plane, depth.km, magnitude, vs30)
                near = seen.rrup <= shaking.reaches[kind.region]
                seen = Scenario(*(np.broadcast_to(field, near.shape)[near] for field in seen))
                for model, weight in shaking.mixes[kind.region]:
                    yield rate[near] * plane.weight * depth.weight * weight, seen, model


def any_strike(plane):
    return (np.arange(STRIKES) + 0.37) * (180 if plane.dip == 90 else 360) / STRIKES


def seen_from(site, kind, plane, depth, magnitude, vs30):
    """Coordinates are east, north and down from the epicentre."""
    strike, dip = np.radians(plane.strike), np.radians(plane.dip)
    along = np.array([np.sin(strike), np.cos(strike), 0])
    across = np.array([np.cos(strike), -np.sin(strike), 0])
    down = across * np.cos(dip) + np.array([0, 0, np.sin(dip)])
    area = float(rupture_area(kind.scaling, np.array(magnitude), plane.rake))
    width = min((area / kind.aspect_ratio) ** 0.5, (kind.lower_depth - kind.upper_depth) / down[2])
    length = area / width
    top = np.array([0, 0, depth]) - down * width / 2
    if top[2] < kind.upper_depth:
        top = top + down * (kind.upper_depth - top[2]) / down[2]
    elif top[2] + width * down[2] > kind.lower_depth:
        top = top - down * (top[2] + width * down[2] - kind.lower_depth) / down[2]
    to_site = site - top
    on_strike = np.clip(to_site @ along, -length / 2, length / 2)
    nearest = np.outer(on_strike, along) + np.outer(np.clip(to_site @ down, 0, width), down)
    ry0, rx = np.abs(to_site @ along - on_strike), to_site @ across
    epicentral = np.linalg.norm(site, axis=1)
    return Scenario(
        magnitude=magnitude,
        rake=plane.rake,
        dip=plane.dip,
        ztor=top[2],
        hypo_depth=depth,
        width=width,
        rjb=np.hypot(ry0, np.maximum(np.maximum(-rx, rx - width * np.cos(dip)), 0)),
        rrup=np.linalg.norm(to_site - nearest, axis=1),
        rhypo=np.hypot(epicentral, depth),
        repi=epicentral,
        rx=rx,
        ry0=ry0,
        vs30=vs30,
    )


def epicentres(source, longitude, latitude):
    """Points that stand for the source, finest near the site, and their rates by magnitude."""
    if isinstance(source, AreaSource):
        return cut_into_points(source, longitude, latitude)
    if source.widths is None:
        return source.longitude, source.latitude, source.rates
    lon, lat, area = cells_around(longitude, latitude)
    density = [
        h**2 / np.pi / (SPHERE.inv(lon, lat, 0 * lon + x, 0 * lat + y)[2] ** 2 + h**2) ** 2
        for x, y, h in zip(source.longitude, source.latitude, source.widths, strict=True)
    ]
    return lon, lat, (area * np.array(density)).T @ source.rates


def cells_around(longitude, latitude, rings=70, sectors=96):
    edges = 4 * np.expm1(np.linspace(0, np.log1p(750 / 4), rings + 1))
    km = np.repeat(np.sqrt((edges[1:] ** 2 + edges[:-1] ** 2) / 2), sectors)
    azimuth = np.tile(np.arange(sectors) * 360 / sectors, rings)
    lon, lat, _ = SPHERE.fwd(0 * km + longitude, 0 * km + latitude, azimuth, km)
    return lon, lat, np.repeat(np.diff(np.pi * edges**2), sectors) / sectors


def cut_into_points(source, longitude, latitude):
    """Squares that grow with distance from the site, each cut to the outline."""
    flat = Proj(proj="laea", R=6371, lon_0=longitude, lat_0=latitude)
    outline, *holes = [
        np.column_stack(flat(*np.concatenate(list(great_circles(ring))).T)) for ring in source.rings
    ]
    polygon = shapely.Polygon(outline, holes)
    x, y, side, done = np.zeros(1), np.zeros(1), 2048.0, []
    while len(x):
        boxes = shapely.box(x - side / 2, y - side / 2, x + side / 2, y + side / 2)
        touching = shapely.intersects(polygon, boxes)
        is_fine = side <= 1 + np.hypot(x, y) / 12
        done.append(shapely.intersection(boxes[touching & is_fine], polygon))
        x, y, side = x[touching & ~is_fine], y[touching & ~is_fine], side / 2
        x = (x[:, None] + side / 2 * np.array([-1, -1, 1, 1])).ravel()
        y = (y[:, None] + side / 2 * np.array([-1, 1, -1, 1])).ravel()
    pieces = np.concatenate(done)
    pieces = pieces[shapely.area(pieces) > 0]
    lon, lat = flat(*shapely.get_coordinates(shapely.centroid(pieces)).T, inverse=True)
    return lon, lat, np.outer(shapely.area(pieces) / polygon.area, source.rates)


def great_circles(ring):
    for start, end in zip(ring, np.roll(ring, -1, axis=0), strict=True):
        yield np.array([start, *SPHERE.npts(*start, *end, 20)])
