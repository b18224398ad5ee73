"""The source model's M_max and quantiles for each kind of place."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hazmap._catalog.prepare import Events
from hazmap._forecast import Forecast
from hazmap._mmax.choice import Choice
from hazmap._mmax.gather import Cells, Circles
from hazmap._mmax.predictive.bound import Bound, Witnesses
from hazmap._mmax.predictive.cells import POINT_KM, CellShapes
from hazmap._mmax.predictive.curves import Questions, rate_table
from hazmap._mmax.predictive.field import RateField
from hazmap._mmax.predictive.shares import Kernels, area_of, in_rings
from hazmap._places.grid import Grid
from hazmap._places.zones import Zones
from hazmap._seismicity.smoothed import SmoothedModel
from hazmap._seismicity.sources import Floats
from hazmap._seismicity.upper_bound import NEIGHBOURHOOD_KM, REGION_KM, BoundPrior, Evidence
from hazmap._sphere import EARTH_RADIUS_KM, distance_km, km_to_chord, unit_vectors

Values = dict[str, Floats]
_PAIRS_AT_ONCE = 2**18
_STEP_DEGREES = 0.2


@dataclass(frozen=True, eq=False)
class AtPoints:
    """For circles, or for cells if `shapes` is given.

    Attributes:
        region, floors: the events that raise the prior's floor, and to what.
        corners: the witnesses that lie in a cell but outside the neighbourhood of its centre.
    """

    field: RateField
    bound: Bound
    witnesses: Witnesses
    neighbourhood: Circles
    region: Circles
    floors: Floats
    shapes: CellShapes | None = None
    corners: Cells | None = None

    def __call__(self, longitude: Floats, latitude: Floats, vectors: Floats) -> Values:
        evidence = Evidence.none(len(longitude))
        for places, events, holds in self.region.tiles(vectors):
            highest = self.floors[events[holds.argmax(axis=1)]]
            evidence.floor[places] = np.where(holds.any(axis=1), highest, -np.inf)
        for places, events, holds in self.neighbourhood.tiles(vectors):
            self.witnesses.add(evidence, places, events, holds)
        for group in self.corners.groups(longitude, latitude) if self.corners else ():
            self.witnesses.add(evidence, group.places, group.events, group.holds)
        if self.shapes is None:
            answers = self.field.in_circles(longitude, latitude, vectors)
        else:
            answers = self.shapes.answers(self.field, longitude, latitude)
        return self.bound(evidence) | self.field.questions.named(answers)


class Predictive:
    """The model of `hazmap hazard` for these events, and what is asked of it."""

    def __init__(self, events: Events, choice: Choice, forecast: Forecast) -> None:
        prior = BoundPrior(choice.mmax_floor)
        self.events, self.region = events, choice.region
        self.model = model = SmoothedModel.of(events, choice.region, prior)
        self.bound = Bound(prior, model.layers[-1], model.bounds)
        self.witnesses = Witnesses.of(events, model.layers[-1], model.bounds, choice.region)
        edges, table = rate_table(model)
        self.table, self.questions = table.T.copy(), Questions(edges, model.layers[0].b, forecast)
        epicentres = unit_vectors(model.longitude, model.latitude)
        self.kernels = Kernels(epicentres, model.widths / EARTH_RADIUS_KM)

    def in_circles(self, km: float) -> AtPoints:
        field = RateField(self.kernels, self.table, self.questions, km)
        return self._at_points(field, km)

    def in_cells(self, grid: Grid) -> AtPoints:
        shapes, epicentres = CellShapes(grid), self.witnesses[:2]
        field = RateField(self.kernels, self.table, self.questions, POINT_KM, shapes.clearance)
        centres = shapes.around(*epicentres, np.array([0.5]), np.array([0.5]))
        outside = distance_km(*epicentres, *np.reshape(centres, (2, -1))) > NEIGHBOURHOOD_KM
        corners = Cells.holding(np.where(outside, grid.locate(*epicentres), -1), grid)
        return replace(self._at_points(field, 0), shapes=shapes, corners=corners)

    def in_whole_catalog(self) -> Values:
        evidence, rows = Evidence.none(1), np.arange(len(self.witnesses.magnitude))
        self.witnesses.add(evidence, slice(None), rows, np.ones((1, len(rows)), bool))
        return self._values(evidence, self.table.sum(axis=0)[:, None])

    def in_zones(self, zones: Zones) -> Values:
        from hazmap._seismicity.rings import rings_of
        from hazmap._seismicity.zoned import evidence_of_zones

        catalog, rings = self.events.catalog, [rings_of(shape) for shape in zones.in_degrees()]
        members = zones.members(catalog.longitude, catalog.latitude)
        prior, top = self.bound.prior, self.bound.top
        evidence = evidence_of_zones(self.events, top, rings, members, prior, self.region)
        outlines = zip(zones.in_degrees(), rings, strict=True)
        rates = [self._shares_in(*outline) @ self.table for outline in outlines]
        return self._values(evidence, np.transpose(rates))

    def _shares_in(self, shape: Any, rings: tuple[Floats, ...]) -> Floats:
        import shapely

        shares, area = np.zeros(len(self.table)), 0.0
        for ring in rings:
            corners, step = unit_vectors(*ring.T), max(_PAIRS_AT_ONCE // len(ring), 1)
            area += float(area_of(corners))
            for rows in (slice(start, start + step) for start in range(0, len(shares), step)):
                shares[rows] += in_rings(corners, self.kernels.take(rows))
        # The triangles of a ring fail if it goes round the Earth; an equal-area map does not.
        mapped = shapely.transform(
            shapely.segmentize(shape, _STEP_DEGREES),
            lambda at: np.c_[np.radians(at[:, 0]), np.sin(np.radians(at[:, 1]))],
        ).area
        if abs(mapped - area) > 0.01 * mapped:
            shares += (mapped - area) / (4 * np.pi)
        return np.maximum(shares, 0)

    def _values(self, evidence: Evidence, rates: Floats) -> Values:
        return self.bound(evidence) | self.questions.named(self.questions(rates))

    def _at_points(self, field: RateField, km: float) -> AtPoints:
        near = Circles(self.witnesses.vectors, float(km_to_chord(max(km, NEIGHBOURHOOD_KM))))
        epicentres, floors = self.bound.prior.regional_floors(self.events.catalog)
        region = Circles(epicentres, float(km_to_chord(REGION_KM)))
        return AtPoints(field, self.bound, self.witnesses, near, region, floors)
