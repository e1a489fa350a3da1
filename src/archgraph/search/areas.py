"""The parts of a question that are about where something lay."""

from msgspec import Struct

from archgraph.dates.spans import Spans, meet
from archgraph.errors import InvalidValueError, RequestError
from archgraph.geometry.coordinates import (
    is_position,
    parse_latitude,
    parse_longitude,
    parse_position,
)
from archgraph.index.places.naming import position_at
from archgraph.index.places.spatial import SpatialHit
from archgraph.index.places.views import LOCATIONS_PER_MEMBER
from archgraph.index.store_index import Index
from archgraph.search.place_choice import resolve_place
from archgraph.search.question_parts import reading

SPATIAL_RELATIONS = ("overlaps", "within", "encloses", "outside")
# The radius where none is given: a village and its neighbours.
DEFAULT_KM = 10.0

# For each place that lay there: its distance, or None. In order, where the question gives one.
Found = dict[int, float | None]


class Area(Struct, frozen=True, kw_only=True):
    """Each part that is given narrows the answer."""

    near: str = ""
    km: float | None = None
    at: str = ""
    bbox: str = ""
    wkt: str = ""
    relation: str = ""

    def __bool__(self) -> bool:
        return bool(self.near or self.at or self.bbox or self.wkt)

    def places(self, index: Index, days: Spans, lang: str) -> Found:
        """Nearest first with `near`; otherwise smallest first with `at`."""
        hits = self.hits(index, days, lang)
        return {place: hit.km if self.near else None for place, hit in hits.items()}

    def hits(self, index: Index, days: Spans, lang: str) -> dict[int, SpatialHit]:
        """As `places`, each with the location by which the first part found it."""
        spatial = index.gazetteer.spatial
        relation = self.relation.casefold() or SPATIAL_RELATIONS[0]
        if relation not in SPATIAL_RELATIONS:
            known = ", ".join(SPATIAL_RELATIONS)
            raise RequestError(f"spatial: “{self.relation}” is none of {known}")
        parts: list[list[SpatialHit]] = []
        if self.near:
            km = DEFAULT_KM if self.km is None else self.km
            parts.append(spatial.near(*self._centre(index, days, lang), km, days))
        if self.at:
            with reading("at"):
                parts.append(spatial.at(*parse_position(self.at), days))
        if self.bbox:
            with reading("bbox"):
                parts.append(sorted(spatial.box(*box_sides(self.bbox), days, relation)))
        if self.wkt:
            from archgraph.geometry.outlines import clean_wkt

            with reading("area"):
                parts.append(sorted(spatial.area(clean_wkt(self.wkt)[0], days, relation)))
        found = {hit.place: hit for hit in parts[0]}
        for other in parts[1:]:
            also = {hit.place for hit in other}
            found = {place: hit for place, hit in found.items() if place in also}
        return found

    def _centre(self, index: Index, days: Spans, lang: str) -> tuple[float, float]:
        if is_position(self.near):
            with reading("near"):
                return parse_position(self.near)
        return position_of(index, resolve_place(index, self.near, lang, "near"), days)


def lay_certainly(index: Index, hit: SpatialHit, days: Spans) -> bool:
    """Whether the location that was found is certain on any of the days, and not stretched."""
    which = divmod(hit.location, LOCATIONS_PER_MEMBER)
    locations = index.gazetteer.view(hit.place).locations
    return any(
        meet(location.certain, days)
        for location in locations
        if (location.member, location.in_member) == which
    )


def position_of(index: Index, place: int, days: Spans | None) -> tuple[float, float]:
    view = index.gazetteer.view(place)
    if (location := position_at(view.locations, days)) is None:
        problem = f"km: {view.keys[0]} has no position to measure from"
        if view.neighbours:
            problem += f"; it lay near {index.gazetteer.view(view.neighbours[0]).keys[0]}"
        raise RequestError(problem)
    return location.lat, location.lon


def box_sides(bbox: str) -> tuple[float, float, float, float]:
    # With semicolons between the sides, a comma may stand for the decimal point.
    between = next((sign for sign in ";," if sign in bbox), None)
    sides = bbox.strip().split(between)
    if len(sides) != 4:
        raise InvalidValueError(f"“{bbox}” is not four numbers: west, south, east, north")
    west, east = parse_longitude(sides[0]), parse_longitude(sides[2])
    south, north = parse_latitude(sides[1]), parse_latitude(sides[3])
    if south > north:
        raise InvalidValueError(f"its south ({south:g}) lies north of its north ({north:g})")
    return west, south, east, north
