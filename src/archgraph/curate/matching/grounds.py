"""What land a unit covered, and which places lie in it or around a point. All are numbers."""

import math
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from archgraph.dates.spans import ALL_TIME
from archgraph.geometry.distances import KM_PER_DEGREE, flat_km
from archgraph.index.arrays.bundle import Array
from archgraph.index.arrays.rows import expand
from archgraph.index.places.gazetteer import Gazetteer
from archgraph.index.places.spatial import Points
from archgraph.index.places.views import ATTESTED, BY_NEIGHBOURS, GEOGRAPHIC

# Latitude and longitude.
Point = tuple[float, float]

# How far outside a unit its places are looked for. Maps are rough, and borders moved.
MARGIN_KM = 20
# The bases of the links that linking itself has made.
FROM_CATALOGUES = (ATTESTED, BY_NEIGHBOURS)
# A hull also holds what lay in the bends of the border, so nothing is surely inside it.
_INSIDE_A_HULL_KM = 3.0
_ROUGH_BY_KM = 0.5


class _Ground(NamedTuple):
    """What a unit covered in any year."""

    # A shape in kilometres.
    flat: Any
    # West, south, east and north, in degrees.
    bounds: tuple[float, float, float, float]
    km_per_degree: Array
    least_km: float

    @property
    def middle(self) -> Point:
        west, south, east, north = self.bounds
        return (south + north) / 2, (west + east) / 2


class Grounds:
    def __init__(self, gazetteer: Gazetteer) -> None:
        self._gazetteer = gazetteer
        self._ground = cache(self._ground_of)
        self.members = cache(self._members)

    def around(self, point: Point, km: float) -> Array:
        """The places in the square that reaches so far from the point."""
        return self._in_box((point[1], point[0], point[1], point[0]), km).place

    def _in_box(self, bounds: tuple[float, float, float, float], margin_km: float) -> Points:
        west, south, east, north = bounds
        up = margin_km / KM_PER_DEGREE
        aside = up / _squeeze_at((south + north) / 2)
        spatial = self._gazetteer.spatial
        rows = spatial.points_in(
            max(west - aside, -180), south - up, min(east + aside, 180), north + up, ALL_TIME
        )
        return spatial.points[rows]

    def in_and_around(self, unit: int) -> Array:
        """The places under a unit, and those within the margin of its ground."""
        members, ground = self.members(unit), self._ground(unit)
        if ground is None:
            return members
        import shapely

        near = self._in_box(ground.bounds, MARGIN_KM)
        points = shapely.points(np.column_stack((near.lon, near.lat)) * ground.km_per_degree)
        return np.union1d(members, near.place[shapely.dwithin(ground.flat, points, MARGIN_KM)])

    def middle(self, unit: int) -> Point | None:
        ground = self._ground(unit)
        return ground.middle if ground else None

    def overlap(self, one: int, other: int) -> bool:
        """Whether any place was under both units, or their middles are close."""
        if len(np.intersect1d(self.members(one), self.members(other))):
            return True
        here, there = self.middle(one), self.middle(other)
        return here is not None and there is not None and flat_km(here, there) < 2 * MARGIN_KM

    def km_outside(self, unit: int, position: Point) -> float | None:
        """Nought inside its outline. None if the unit has no outline and no located places."""
        if (ground := self._ground(unit)) is None:
            return None
        import shapely

        point = shapely.points(ground.km_per_degree * position[::-1])
        return max(float(shapely.distance(ground.flat, point)), ground.least_km)

    def _members(self, unit: int) -> Array:
        """Without those that only a catalogue puts there."""
        children = self._gazetteer.file.children
        found = waiting = np.array([unit])
        while len(waiting):
            links = children.rows[expand(children.offsets, waiting)[1]]
            is_vouched = ~np.isin(links.basis, FROM_CATALOGUES) & (links.relation <= GEOGRAPHIC)
            vouched = links.place[is_vouched]
            waiting = np.setdiff1d(vouched, found)
            found = np.union1d(found, waiting)
        return np.intersect1d(found, self._gazetteer.under(unit, None))

    def _ground_of(self, unit: int) -> _Ground | None:
        import shapely

        spatial = self._gazetteer.spatial
        rows = np.flatnonzero(spatial.outlines.place == unit).tolist()
        shapes = [shape for shape in map(spatial.own_shape, rows) if shape.area]
        area: Any = shapely.GeometryCollection(shapes)
        if not shapes:
            # Without an outline, the unit is as large as the places that are under it.
            inside = spatial.points[np.isin(spatial.points.place, self.members(unit))]
            if not len(inside):
                return None
            area = shapely.convex_hull(
                shapely.multipoints(np.column_stack((inside.lon, inside.lat)))
            )
        to_km = np.array([KM_PER_DEGREE * _squeeze_at(area.centroid.y), KM_PER_DEGREE])
        flat = shapely.transform(area, lambda degrees: degrees * to_km).simplify(_ROUGH_BY_KM)
        shapely.prepare(flat)
        return _Ground(flat, area.bounds, to_km, 0.0 if shapes else _INSIDE_A_HULL_KM)


def _squeeze_at(latitude: float) -> float:
    """How much shorter a degree of longitude is there than at the equator."""
    return max(0.05, math.cos(math.radians(latitude)))
