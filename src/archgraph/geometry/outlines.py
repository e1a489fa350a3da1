"""Geometries of every sort, brought to one valid spelling as WKT."""

import json
import re
from functools import lru_cache
from itertools import accumulate
from typing import Any

import numpy as np
import shapely
from shapely import Geometry
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from archgraph import limits
from archgraph.errors import InvalidValueError
from archgraph.geometry.coordinates import point_wkt

_BOX = re.compile(r"(BOX|BBOX|ENVELOPE)\s*\(([^()]*)\)", re.IGNORECASE)
_WGS84_PREFIX = re.compile(r"SRID=4326;|<[^>]*CRS84>", re.IGNORECASE)
# Rounding in map files puts the edge of the world a hair beyond it.
_HAIR = 1e-5
_WORLD = shapely.box(-180, -90, 180, 90)
_FULL_TURN = np.array([360, 0])


def box(west: float, south: float, east: float, north: float) -> BaseGeometry:
    """The box. Where west is greater than east, it is two parts, one each side of 180°."""
    if west > east:
        return shapely.union_all([box(west, south, 180, north), box(-180, south, east, north)])
    return shapely.MultiPoint(
        [(west, south), (east, north), (west, north), (east, south)]
    ).convex_hull


def clean_wkt(text: str) -> tuple[str, str]:
    """The geometry's usual spelling, and what had to be repaired, if anything."""
    if len(text) > limits.GEOMETRY_CHARACTERS or text.count(",") > limits.GEOMETRY_VERTICES:
        raise InvalidValueError(f"the geometry has more than {limits.GEOMETRY_VERTICES:,} vertices")
    # GEOS recurses, and would crash.
    depths = accumulate(1 if mark == "(" else -1 for mark in re.findall("[()]", text))
    if max(depths, default=0) > limits.NESTING:
        raise InvalidValueError(f"the geometry is nested more than {limits.NESTING} deep")
    text = _WGS84_PREFIX.sub("", text, 1).strip()
    if found := _BOX.fullmatch(text):
        return _cleaned(_box_of(found[1].upper(), found[2]), "")
    try:
        with np.errstate(invalid="ignore"):
            return _cleaned(shapely.from_wkt(text), "")
    except (shapely.errors.ShapelyError, NotImplementedError, UnicodeError) as error:
        if "closed" in str(error) and (closed := shapely.from_wkt(text, on_invalid="fix")):
            return _cleaned(closed, "a ring was not closed")
        raise InvalidValueError(f"“{text[:60]}” is not a geometry in WKT ({error})") from None


def _box_of(word: str, numbers: str) -> BaseGeometry:
    """A box that is written as a word and four numbers. BOX has west, south, east, north."""
    try:
        west, second, third, last = map(float, re.split(r"[\s,]+", numbers.strip()))
    except ValueError:
        raise InvalidValueError(f"a {word} needs four numbers") from None
    # CQL orders an ENVELOPE as west, east, north, south.
    east, north, south = (second, third, last) if word == "ENVELOPE" else (third, last, second)
    _check_range(np.array([(west, south), (east, north)]))
    return box(west, south, east, north)


def wkt_of_geojson(geometry: Any) -> tuple[str, str]:
    """As `clean_wkt`, for a GeoJSON geometry. An empty one, which means none, gives no WKT."""
    try:
        kind = geometry["type"].upper()
        if kind == "GEOMETRYCOLLECTION":
            cleaned = [wkt_of_geojson(part) for part in geometry["geometries"] if part]
            parts = ", ".join(wkt for wkt, _ in cleaned if wkt)
            repairs = next((repair for _, repair in cleaned if repair), "")
            return parts and clean_wkt(f"{kind} ({parts})")[0], repairs
        if not (text := _as_wkt(geometry["coordinates"])):
            return "", ""
        if kind == "POINT":
            lon, lat = map(float, text.split())
            if abs(lon) <= 180 and abs(lat) <= 90:
                return point_wkt(lat, lon), ""
        return clean_wkt(f"{kind} ({text})" if kind == "POINT" else f"{kind} {text}")
    except InvalidValueError:
        raise
    except (KeyError, TypeError, IndexError, ValueError, AttributeError):
        raise InvalidValueError(
            "the geometry has no GeoJSON type, or no lists of numbers"
        ) from None


def _as_wkt(coordinates: list[Any] | None) -> str:
    """GeoJSON's nested lists of numbers as the bracketed text of WKT."""
    if coordinates is None or coordinates in ([], [None, None]):
        return ""
    if not isinstance(coordinates, list):
        raise TypeError
    if isinstance(coordinates[0], list):
        parts = ", ".join(filter(None, map(_as_wkt, coordinates)))
        return parts and f"({parts})"
    return f"{float(coordinates[0])!r} {float(coordinates[1])!r}"


def _check_range(coordinates: Any) -> None:
    for values, name, most in zip(coordinates.T, ("longitude", "latitude"), (180, 90), strict=True):
        if len(wrong := values[~(np.abs(values) <= most + _HAIR)]):
            raise InvalidValueError(
                f"the {name} {wrong[0]:g} is out of range: -{most} to {most}. "
                "Geometries are in degrees on WGS 84, longitude first"
            )


def _cleaned(read: Geometry | None, repair: str) -> tuple[str, str]:
    """The geometry as valid WKT within the globe, and a sentence on any repair."""
    if read is None or shapely.is_empty(read):
        raise InvalidValueError("the geometry is empty")
    read = _brought_round(read)
    _check_range(shapely.get_coordinates(read))
    shape: Any = shapely.transform(read, lambda xy: np.clip(xy.round(9), (-180, -90), (180, 90)))
    shape = _split_at_antimeridian(shape)
    if not shape.is_valid:
        repair = shapely.is_valid_reason(shape).partition("[")[0].lower()
        shape = shapely.make_valid(shape, method="structure", keep_collapsed=True)
        shape = shapely.set_precision(shape, 1e-9) or shape
    if shape.is_empty:
        raise InvalidValueError(f"the geometry cannot be repaired: {repair}")
    wkt = point_wkt(shape.y, shape.x) if shape.geom_type == "Point" else shapely.to_wkt(shape, 9)
    return wkt, repair and f"the geometry was invalid ({repair}) and has been repaired"


def _brought_round(shape: Any) -> Any:
    """A map of Russia or Fiji may count longitude on past 180°. That part belongs in the west."""
    west, south, east, north = shape.bounds
    runs_on = 0 <= west < 180 + _HAIR < east < 360 or -360 < west < -180 - _HAIR < east <= 0
    if not runs_on or "Point" in shape.geom_type or max(-south, north) > 90:
        return shape
    whole = shapely.make_valid(shape, method="structure")
    return shapely.union_all([translate(whole, turn) & _WORLD for turn in (-360, 0, 360)])


def _split_at_antimeridian(shape: Any) -> Any:
    """An edge that spans more than half the globe is taken to go the short way round."""
    if shape.bounds[2] - shape.bounds[0] <= 180 or "Point" in shape.geom_type:
        return shape
    if hasattr(shape, "geoms"):
        parts = [_split_at_antimeridian(part) for part in shape.geoms]
        if all(new.equals_exact(old, 0) for new, old in zip(parts, shape.geoms, strict=True)):
            return shape
        pieces = list(shapely.get_parts(parts))
        return (
            type(shape)(pieces)
            if len({p.geom_type for p in pieces}) == 1
            else shapely.GeometryCollection(pieces)
        )
    lons = shapely.get_coordinates(getattr(shape, "exterior", shape))[:, 0]
    jumps = np.abs(np.diff(lons))
    # A ring that reaches the edge of the map was cut there already.
    if not (jumps > 180).any() or (np.abs(lons) == 180).any():
        return shape
    # Each western longitude is counted on eastward, past 180.
    unwrapped = shapely.transform(shape, lambda xy: np.where(xy[:, :1] < 0, xy + _FULL_TURN, xy))
    east = shapely.make_valid(unwrapped)
    return shapely.union_all([east & _WORLD, translate(east, -360) & _WORLD])


@lru_cache(maxsize=256)
def shape_of(wkt: str) -> BaseGeometry:
    """Of WKT that is already clean."""
    return shapely.from_wkt(wkt)


def centre(wkt: str) -> tuple[float, float]:
    """A latitude and a longitude in the middle of the geometry's largest part, and on it."""
    largest = max(shapely.get_parts(shape_of(wkt)), key=lambda part: (part.area, part.length))
    middle = (
        largest.centroid if largest.contains(largest.centroid) else largest.representative_point()
    )
    return round(middle.y, 6), round(middle.x, 6)


def to_geojson(wkt: str) -> dict[str, Any]:
    """Outer rings run counter-clockwise, as RFC 7946 asks."""
    found: dict[str, Any] = json.loads(shapely.to_geojson(shapely.orient_polygons(shape_of(wkt))))
    return found
