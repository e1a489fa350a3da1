"""The borders of one day, with no more detail than a picture of some size can show."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

import msgspec
import numpy as np
import shapely

from archgraph.dates.spans import Spans
from archgraph.index.arrays.bundle import Array
from archgraph.index.places.views import ADMINISTRATIVE, LOCATIONS_PER_MEMBER
from archgraph.index.store_index import Index

Sides = tuple[float, float, float, float]

# Every outline of an atlas, at three or four scales.
_SHAPES_KEPT = 8_192
_KM_PER_DEGREE = 111.0
# A level whose usual unit is narrower than this would be drawn as a grey smear.
_LEAST_PIXELS = 9
_DISTRICT, _LAND = 2, 4
# A province is pieced together only if its border would not be badly wrong for lack of pieces.
_LEAST_SHARE_OF_PIECES = 0.9


class Border(NamedTuple):
    place: int
    geometry: dict[str, Any]
    label_at: list[float]
    pieced_together: bool


class _Drawn(NamedTuple):
    """A simplified shape. Its GeoJSON is kept as text, since each answer must have its own copy."""

    shape: Any
    bounds: Sides
    geojson: str
    label_at: tuple[float, float]


class Borders:
    """One for an index. It keeps the shapes that it has simplified."""

    def __init__(self, index: Index) -> None:
        self._gazetteer, self._spatial = index.gazetteer, index.gazetteer.spatial
        self._outlines = self._spatial.outlines
        self._simplified = lru_cache(_SHAPES_KEPT)(self._simplify)
        self._joined = lru_cache(_SHAPES_KEPT // 16)(self._join)
        # A visitor who moves the year keeps the view, and most borders stay.
        self._cut = lru_cache(_SHAPES_KEPT // 4)(self._cut_off)
        self._pieces_on = lru_cache(64)(self._pieces)

    def within(self, sides: Sides, day: int, degrees_per_pixel: float) -> Iterator[Border]:
        """Cut off at the sides. West may be greater than east."""
        days = ((day, day),)
        # By powers of two, so that views of nearly one scale share their shapes.
        tolerance = 2.0 ** math.floor(math.log2(degrees_per_pixel))
        in_view = self._spatial.outlines_in(*sides, days)
        rows = self._one_for_a_place(in_view)
        narrowing = math.cos(math.radians((sides[1] + sides[3]) / 2))
        visible = self._large_enough(rows, degrees_per_pixel * _KM_PER_DEGREE * narrowing)
        sources = {self._outlines.place.item(row): self._parts(row, in_view) for row in visible}
        pieced = {
            unit: pieces
            for unit, pieces in self._pieces_on(days).items()
            if not set(pieces).isdisjoint(rows)
        }
        for place, pieces in (sources | pieced).items():
            drawn = self._simplified(pieces, tolerance)
            if drawn and not _lies_within(drawn.bounds, sides):
                drawn = self._cut(pieces, tolerance, sides)
            if drawn:
                geometry = msgspec.json.decode(drawn.geojson)
                yield Border(place, geometry, [*drawn.label_at], place in pieced)

    def _one_for_a_place(self, rows: list[int]) -> list[int]:
        """Areas only. In a year of change a unit has two, and the later is taken."""
        outlines = self._outlines
        areas = sorted((r for r in rows if outlines.area_km2[r]), key=outlines.first.item)
        return list({outlines.place.item(row): row for row in areas}.values())

    def _parts(self, row: int, rows: list[int]) -> tuple[int, ...]:
        """Each atlas draws its own part of a state or a land, and the map shows them together."""
        outlines = self._outlines
        place = outlines.place.item(row)
        if self._gazetteer.file.places.level.item(place) < _LAND:
            return (row,)
        own = [r for r in rows if outlines.place.item(r) == place and outlines.area_km2[r]]
        own.sort(key=outlines.first.item)
        latest = {outlines.location.item(r) // LOCATIONS_PER_MEMBER: r for r in own}
        # Copies of one outline are drawn once.
        distinct = {(outlines.area_km2[r], outlines.west[r]): r for r in latest.values()}
        return tuple(distinct.values())

    def _large_enough(self, rows: list[int], km_per_pixel: float) -> list[int]:
        """A level is drawn whole or not at all, since a missing unit would look like a hole."""
        every: Array = np.array(rows, np.int64)
        levels = self._gazetteer.file.places.level[self._outlines.place[every]]
        kept: list[int] = []
        for level in np.unique(levels).tolist():
            alike = every[levels == level]
            usual_km = math.sqrt(np.median(self._outlines.area_km2[alike]))
            if usual_km >= _LEAST_PIXELS * km_per_pixel or level == levels.max():
                kept += alike.tolist()
        return kept

    def _pieces(self, days: Spans) -> dict[int, tuple[int, ...]]:
        """The units that have no outline on those days, with the outlines of their districts."""
        gazetteer, levels = self._gazetteer, self._gazetteer.file.places.level
        rows = self._one_for_a_place(self._spatial.outlines_in(-180, -90, 180, 90, days))
        row_of = {self._outlines.place.item(row): row for row in rows}
        outlined: Array = np.array(list(row_of), np.int64)
        links = gazetteer.file.parents.join(outlined[levels[outlined] == _DISTRICT])[1]
        found = {}
        for unit in sorted(set(links.place.tolist()) - set(row_of)):
            below = gazetteer.children(unit, days, ADMINISTRATIVE)
            districts = below[levels[below] == _DISTRICT].tolist()
            pieces = tuple(row_of[district] for district in districts if district in row_of)
            enough = pieces and len(pieces) >= _LEAST_SHARE_OF_PIECES * len(districts)
            if enough and levels[unit] == _DISTRICT + 1:
                found[unit] = pieces
        return found

    def _cut_off(self, rows: tuple[int, ...], tolerance: float, sides: Sides) -> _Drawn | None:
        drawn = self._simplified(rows, tolerance)
        return drawn and _cut(drawn.shape, sides, tolerance)

    def _join(self, rows: tuple[int, ...]) -> Any:
        """Neighbours seldom meet exactly, so the holes that are left between them are filled."""
        whole = shapely.union_all([self._spatial.own_shape(row) for row in rows])
        rings = shapely.get_exterior_ring(shapely.get_parts(_areas_of(whole)))
        return shapely.union_all(shapely.polygons(rings))

    def _simplify(self, rows: tuple[int, ...], tolerance: float) -> _Drawn | None:
        whole = self._spatial.own_shape(rows[0]) if len(rows) == 1 else self._joined(rows)
        parts = shapely.get_parts(_areas_of(whole))
        areas = shapely.area(parts)
        # Islands of less than a pixel go, but a unit never vanishes whole.
        seen = shapely.multipolygons(parts[areas >= min(tolerance**2, areas.max())])
        simple = shapely.simplify(seen, tolerance)
        return _drawn(
            simple if simple.is_valid else _areas_of(shapely.make_valid(simple)), tolerance
        )


def borders_of(index: Index) -> Borders:
    return index.kept(Borders)


def _areas_of(shape: Any) -> Any:
    """Without the lines and points that a collection may hold."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    return shapely.multipolygons(parts[shapely.get_type_id(parts) == shapely.GeometryType.POLYGON])


def _drawn(shape: Any, tolerance: float) -> _Drawn | None:
    if shape.is_empty:
        return None
    decimals = max(0, math.ceil(-math.log10(tolerance / 2)))
    rounded = shapely.transform(shape, lambda points: points.round(decimals))
    largest = max(shapely.get_parts(shape), key=lambda part: part.area)
    inside = largest.centroid
    if not largest.contains(inside):
        inside = largest.representative_point()
    label_at = round(inside.x, decimals), round(inside.y, decimals)
    return _Drawn(shape, shape.bounds, shapely.to_geojson(rounded), label_at)


def _lies_within(inner: Sides, outer: Sides) -> bool:
    (left, bottom, right, top), (west, south, east, north) = inner, outer
    return west <= left and right <= east and south <= bottom and top <= north


def _cut(shape: Any, sides: Sides, tolerance: float) -> _Drawn | None:
    west, south, east, north = sides
    windows = [(west, east)] if west <= east else [(west, 180), (-180, east)]
    boxes = [shapely.box(w, south, e, north) for w, e in windows]
    return _drawn(_areas_of(shapely.intersection(shape, boxes)), tolerance)
