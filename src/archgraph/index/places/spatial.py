"""Dated positions, sorted by latitude, and dated outlines in an R-tree."""

import math
import threading
from collections.abc import Callable, Iterable
from functools import cached_property, lru_cache
from operator import attrgetter
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from archgraph.dates.spans import ALL_TIME, Spans
from archgraph.geometry.coordinates import point_of
from archgraph.geometry.distances import area_km2, earth, km_to_shape
from archgraph.index.arrays.bundle import Array, Blobs
from archgraph.index.arrays.columns import Days, Flags, Measures, PlaceNumbers, Positions
from archgraph.index.arrays.rows import during, once
from archgraph.index.arrays.tables import Columns, Table, read_file, write_file

# The shortest that a degree of latitude ever is, so that a window is never too small.
_KM_PER_DEGREE = 110.5
_SHAPES_KEPT = 2_048
# The bounds of so many are all compared sooner than the tree is asked.
_FEW_OUTLINES = 20_000


class SpatialHit(NamedTuple):
    place: int
    location: int
    km: float
    # Nought for a point or a line.
    area_km2: float


class _Located(Table):
    place: PlaceNumbers
    # Which of the place's locations it is; see `views.LOCATIONS_PER_MEMBER`.
    location: Positions
    first: Days
    last: Days


class Points(_Located):
    """In order of latitude."""

    lat: Measures
    lon: Measures


class Outlines(_Located):
    west: Measures
    south: Measures
    east: Measures
    north: Measures
    area_km2: Measures


class _SpatialFile(Columns):
    points: Points
    outlines: Outlines
    # Each outline as WKB.
    shapes: Blobs


def build_spatial(folder: Path, rows: Iterable[tuple[int, int, str, int, int]]) -> None:
    """Rows are a place, which of its locations this is, the WKT, and its first and last day."""
    points, outlines, shapes = [], [], []
    for place, location, wkt, first, last in rows:
        if point := point_of(wkt):
            points.append((place, location, first, last, *point))
        else:
            import shapely

            shape = shapely.from_wkt(wkt)
            shapes.append(shape.wkb)
            outlines.append((place, location, first, last, *shape.bounds, area_km2(shape)))
    located = Points.from_rows(points)
    by_latitude = located[np.lexsort((located.lon, located.lat))]
    content = _SpatialFile(by_latitude, Outlines.from_rows(outlines), Blobs.of(shapes))
    folder.mkdir(parents=True, exist_ok=True)
    write_file(folder / "geometries", content)


class SpatialIndex:
    """Every list has one hit for a place. Safe to share between threads."""

    def __init__(self, folder: Path) -> None:
        file = read_file(folder / "geometries", _SpatialFile)
        self.points, self.outlines, self._shapes = file.points, file.outlines, file.shapes
        self._shape = lru_cache(_SHAPES_KEPT)(self._read_shape)
        # GEOS builds a prepared shape's inner index on first use, and not safely for threads.
        self._geos = threading.Lock()

    def own_shape(self, row: int) -> Any:
        """A row of `outlines` as a shape that no other thread has."""
        import shapely

        return shapely.from_wkb(bytes(self._shapes[row]))

    def _read_shape(self, row: int) -> Any:
        import shapely

        shape = self.own_shape(row)
        shapely.prepare(shape)
        return shape

    @cached_property
    def _tree(self) -> Any:
        import shapely

        sides = self.outlines
        return shapely.STRtree(shapely.box(sides.west, sides.south, sides.east, sides.north))

    def points_in(self, west: float, south: float, east: float, north: float, days: Spans) -> Array:
        lats = self.points.lat
        start, end = lats.searchsorted(south), lats.searchsorted(north, "right")
        lons = self.points.lon[start:end]
        inside = (
            (lons >= west) & (lons <= east) if west <= east else (lons >= west) | (lons <= east)
        )
        return _holding(self.points, inside.nonzero()[0] + start, days)

    def outlines_in(
        self,
        west: float,
        south: float,
        east: float,
        north: float,
        days: Spans,
        among: Flags | None = None,
    ) -> list[int]:
        """The rows of those whose bounds meet the box. With `among`, only of the flagged places."""
        sides = self.outlines
        if not len(sides):
            return []
        if len(sides) <= _FEW_OUTLINES and west <= east:
            meets = (sides.west <= east) & (sides.east >= west)
            rows = (meets & (sides.south <= north) & (sides.north >= south)).nonzero()[0]
        else:
            import shapely

            windows = [(west, east)] if west <= east else [(west, 180), (-180, east)]
            rows = once(self._tree.query([shapely.box(w, south, e, north) for w, e in windows])[1])
        if among is not None:
            rows = rows.compress(among.take(sides.place.take(rows)))
        found: list[int] = _holding(sides, rows, days).tolist()
        return found

    def _point_hits(self, rows: Array, kms: Array | None = None) -> list[SpatialHit]:
        places = self.points.place.take(rows).tolist()
        locations = self.points.location.take(rows).tolist()
        nothing = [0.0] * len(places)
        return list(
            map(SpatialHit, places, locations, nothing if kms is None else kms.tolist(), nothing)
        )

    def _outline_hit(self, row: int, km: float = 0.0) -> SpatialHit:
        outlines = self.outlines
        place, location = outlines.place.item(row), outlines.location.item(row)
        return SpatialHit(place, location, km, outlines.area_km2.item(row))

    def near(
        self,
        lat: float,
        lon: float,
        km: float,
        days: Spans,
        among: Flags | None = None,
        is_wanted: Callable[[int, float], bool] = lambda place, area_km2: True,
    ) -> list[SpatialHit]:
        """Nearest first, and smallest first among those that hold the point.

        Only the places that are flagged in `among` count. An outline is slow to measure, so
        `is_wanted` is asked first.
        """
        hits = self._points_near(lat, lon, km, days, among)
        outlines = self.outlines
        with self._geos:
            for row in self.outlines_in(*_window(lat, lon, km), days, among):
                if not is_wanted(outlines.place.item(row), outlines.area_km2.item(row)):
                    continue
                if (distance := km_to_shape(lat, lon, self._shape(row))) <= km:
                    hits.append(self._outline_hit(row, distance))
        return _one_for_a_place(hits)

    def points_near(self, lat: float, lon: float, km: float, days: Spans) -> list[SpatialHit]:
        """The same of positions alone."""
        return _one_for_a_place(self._points_near(lat, lon, km, days, None))

    def _points_near(
        self, lat: float, lon: float, km: float, days: Spans, among: Flags | None
    ) -> list[SpatialHit]:
        rows = self.points_in(*_window(lat, lon, km), days)
        if among is not None:
            rows = rows.compress(among.take(self.points.place.take(rows)))
        if not len(rows):
            return []
        # Lists, since pyproj takes an array of one for a number.
        lats, lons = self.points.lat.take(rows).tolist(), self.points.lon.take(rows).tolist()
        kms = np.array(earth().inv([lon] * len(rows), [lat] * len(rows), lons, lats)[2]) / 1000
        is_near = kms <= km
        return self._point_hits(rows.compress(is_near), kms.compress(is_near))

    def at(self, lat: float, lon: float, days: Spans) -> list[SpatialHit]:
        """The areas that hold the point, smallest first."""
        import shapely

        with self._geos:
            rows = self.outlines_in(lon, lat, lon, lat, days)
            hits = [
                self._outline_hit(r)
                for r in rows
                if shapely.intersects_xy(self._shape(r), lon, lat)
            ]
        return _one_for_a_place([hit for hit in hits if hit.area_km2])

    def box(
        self,
        west: float,
        south: float,
        east: float,
        north: float,
        days: Spans,
        relation: str = "overlaps",
    ) -> list[SpatialHit]:
        from archgraph.geometry.outlines import box

        return self._related(box(west, south, east, north), days, relation)

    def area(self, wkt: str, days: Spans, relation: str = "overlaps") -> list[SpatialHit]:
        """The places that overlap the area, lie within it, enclose it, or lie outside it."""
        import shapely

        return self._related(shapely.from_wkt(wkt), days, relation)

    def _related(self, area: Any, days: Spans, relation: str) -> list[SpatialHit]:
        import shapely

        if relation == "outside":
            touching = {hit.place for hit in self._related(area, days, "overlaps")}
            world = self.box(-180, -90, 180, 90, days)
            return [hit for hit in world if hit.place not in touching]
        shapely.prepare(area)
        west, south, east, north = area.bounds
        rows = self.points_in(west, south, east, north, days)
        inside = shapely.intersects_xy(area, self.points.lon[rows], self.points.lat[rows])
        hits = (
            self._point_hits(rows[inside])
            if relation != "encloses" or area.geom_type == "Point"
            else []
        )
        test = {
            "overlaps": shapely.intersects,
            "within": shapely.covered_by,
            "encloses": shapely.covers,
        }[relation]
        with self._geos:
            candidates = self.outlines_in(west, south, east, north, days)
            hits += [self._outline_hit(row) for row in candidates if test(self._shape(row), area)]
        return _one_for_a_place(hits)

    def places_with(self, table: str) -> Array:
        """The places that have `points`, or `outlines`."""
        return (self.points if table == "points" else self.outlines).place

    def containing(self, lats: Array, lons: Array) -> tuple[Array, ...]:
        """For each point in an area: its position in the list, place, location and days."""
        import shapely

        with self._geos:
            point, row = self._tree.query(shapely.points(lons, lats))
            inside = np.zeros(len(row), bool)
            order = np.argsort(row, kind="stable")
            for group in (
                np.split(order, np.flatnonzero(np.diff(row[order])) + 1) if len(row) else ()
            ):
                shape = self._shape(int(row[group[0]]))
                inside[group] = shapely.intersects_xy(shape, lons[point[group]], lats[point[group]])
        inside &= self.outlines.area_km2[row] > 0
        found = self.outlines[row[inside]]
        return point[inside], found.place, found.location, found.first, found.last


def _holding(table: _Located, rows: Array, days: Spans) -> Array:
    if days == ALL_TIME:
        return rows
    return rows.compress(during(table.first.take(rows), table.last.take(rows), days))


def _window(lat: float, lon: float, km: float) -> tuple[float, float, float, float]:
    """A box that holds the whole circle. West is greater than east across the antimeridian."""
    reach = km / _KM_PER_DEGREE
    if abs(lat) + reach >= 90:
        return -180, max(lat - reach, -90), 180, min(lat + reach, 90)
    wide = math.degrees(math.asin(math.sin(math.radians(reach)) / math.cos(math.radians(lat))))
    west, east = lon - wide, lon + wide
    if west <= -180:
        west += 360
    if east >= 180:
        east -= 360
    return west, lat - reach, east, lat + reach


def _one_for_a_place(hits: list[SpatialHit]) -> list[SpatialHit]:
    best: dict[int, SpatialHit] = {}
    for hit in sorted(hits, key=attrgetter("km", "area_km2", "place")):
        best.setdefault(hit.place, hit)
    return list(best.values())
