"""Pieces of land, told in words: `upland@1900 + coast - POLYGON ((…))`."""

import re
from collections.abc import Iterator

import shapely
from shapely.geometry.base import BaseGeometry

from archgraph.atlas.recipe_parts import period_of
from archgraph.atlas.workbench import Workbench
from archgraph.dates.period import ALWAYS, Period
from archgraph.errors import InvalidValueError
from archgraph.geometry.coordinates import point_of
from archgraph.geometry.outlines import clean_wkt
from archgraph.model import Location

_SIGN = re.compile(r"\s+([-+&])\s+")
_OPERATIONS = {"+": shapely.union, "-": shapely.difference, "&": shapely.intersection}
# A bay in the line around settlements is cut in if its mouth is this share of the widest one's.
_TIGHTNESS = 0.06
_BEYOND_THE_LAST_DEGREES = 0.008


def outlines_of(bench: Workbench, id_: str) -> Iterator[tuple[Location, int, int]]:
    """A unit's outlines, each with the first and the last day on which it may hold."""
    if bench.places[id_].locations:
        for _, _, location, (first, last, _) in bench.history(id_).locations():
            if not point_of(location.wkt):
                yield location, first, last


def drawn_shape(bench: Workbench, location: Location) -> BaseGeometry:
    """The shape that parents are inferred from."""
    drawing = bench.drawings.get(location)
    return drawing.shape if drawing else shapely.from_wkt(location.wkt)


def areas_of(shape: BaseGeometry) -> BaseGeometry:
    """Without the lines and points that are left where two shapes only touch."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    return shapely.MultiPolygon(parts[shapely.area(parts) > 0].tolist())


class Regions:
    """Works out the shape that a wording means. Raises InvalidValueError."""

    def __init__(self, bench: Workbench, named: dict[str, str]) -> None:
        self._bench, self._named = bench, named
        self._units = [id_ for id_, place in bench.places.items() if place.level]
        self._children: dict[str, list[tuple[str, Period]]] = {}
        for unit in self._units:
            for link in bench.places[unit].subordinations:
                self._children.setdefault(link.parent, []).append((unit, link.period or ALWAYS))
        self._known: dict[str, BaseGeometry] = {}
        self._being_read: list[str] = []

    def shape(self, wording: str) -> BaseGeometry:
        """The signs join, take away and intersect, from left to right."""
        first, *rest = _SIGN.split(wording.strip())
        shape = self._term(first)
        for sign, term in zip(rest[::2], rest[1::2], strict=True):
            shape = areas_of(_OPERATIONS[sign](shape, self._term(term)))
        if not shape.area:
            raise InvalidValueError(f"“{wording}” leaves no land")
        return shape

    def _term(self, term: str) -> BaseGeometry:
        if term not in self._known:
            if term in self._named:
                self._known[term] = self._region(term)
            elif term.startswith("around "):
                self._known[term] = self._around(term.removeprefix("around "))
            elif "@" in term:
                self._known[term] = self._units_on(*term.rsplit("@", 1))
            elif "POLYGON" in term.upper():
                self._known[term] = shapely.from_wkt(clean_wkt(term)[0])
            else:
                raise InvalidValueError(f"“{term}” is no region, no ID@DATE and no POLYGON")
        return self._known[term]

    def _around(self, pattern: str) -> BaseGeometry:
        """A line drawn tightly round some settlements. With many, it beats a coarse map."""
        try:
            places = [self._bench.places[id_] for id_ in self._bench.among(pattern)]
        except re.error as error:
            raise InvalidValueError(f"“{pattern}” is no regular expression: {error}") from None
        wkts = [each.wkt for place in places for each in place.locations if point_of(each.wkt)]
        hull = shapely.concave_hull(shapely.union_all(shapely.from_wkt(wkts)), _TIGHTNESS)
        return hull.buffer(_BEYOND_THE_LAST_DEGREES, quad_segs=1)

    def _region(self, name: str) -> BaseGeometry:
        if name in self._being_read:
            raise InvalidValueError(f"the region “{name}” is made of itself")
        self._being_read.append(name)
        try:
            return self.shape(self._named[name])
        finally:
            self._being_read.pop()

    def _units_on(self, pattern: str, date: str) -> BaseGeometry:
        """Each alternative of `(one|other)-uyezd` must be drawn, so that a slip is noticed."""
        period = period_of(date)
        day = (period.first + period.last) // 2
        shapes = []
        for alternative in _alternatives(pattern):
            try:
                ids = list(filter(re.compile(alternative).fullmatch, self._units))
            except re.error as error:
                raise InvalidValueError(f"“{pattern}” is no regular expression: {error}") from None
            own = [shape for id_ in ids for shape in self._shapes_on(id_, day)]
            if not own:
                raise InvalidValueError(f"no unit that fits “{alternative}” is drawn in {date}")
            shapes += own
        return shapely.union_all(shapes)

    def _shapes_on(self, id_: str, day: int, below: tuple[str, ...] = ()) -> list[BaseGeometry]:
        """Its own outline, or else those of the units under it."""
        bench = self._bench
        own = [
            drawn_shape(bench, location)
            for location, first, last in outlines_of(bench, id_)
            if first <= day <= last
        ]
        if own or id_ in below:
            return own
        return [
            shape
            for unit, period in self._children.get(id_, ())
            if period.first <= day <= period.last
            for shape in self._shapes_on(unit, day, (*below, id_))
        ]


def _alternatives(pattern: str) -> list[str]:
    """The pattern with each choice of its one plain bracket.

    >>> _alternatives("(east|west)-uyezd")
    ['east-uyezd', 'west-uyezd']
    """
    if found := re.fullmatch(r"([^()]*)\(([^()?][^()]*)\)((?![*+?{])[^()]*)", pattern):
        return [found[1] + choice + found[3] for choice in found[2].split("|")]
    return [pattern]
