"""The parents that an atlas infers: on each day, the smallest outline around a position.

It is the rule of `archgraph infer`, worked out before anything is stored, and from the outlines
as the maps have them. An outline that stands `beside` the others, as an occupier's does, gives a
second parent.
"""

import math
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import shapely

from archgraph.atlas.maps import METRES_IN_A_DEGREE
from archgraph.atlas.workbench import Drawing, Workbench
from archgraph.dates.period import ALWAYS, Period
from archgraph.dates.spans import Span, Spans, difference, intersection, union
from archgraph.geometry.coordinates import point_of
from archgraph.model import Citation, Inference, Place, Subordination

# Maps of larger units are too coarse to say that a position is on their side of a border.
_PROVINCE = 3
# The share of a unit that an occupier must hold to be the whole unit's. Maps differ by the rest.
_NEARLY_ALL = 0.95


class _Outline(NamedTuple):
    unit: str
    level: int
    area: float
    days: Span
    # A day in the middle of those that its map shows.
    shown: int
    citations: tuple[Citation, ...]
    drawing: Drawing
    # No map has the districts of this unit, so what lies in it is not missed by one.
    undivided: bool

    def holds_on(self, day: int) -> bool:
        return self.days[0] <= day <= self.days[1]


class _Position(NamedTuple):
    place: str
    lat: float
    lon: float
    # The days on which the place is there, and those of them on which it has no stated parent.
    days: Spans
    open_days: Spans


def infer_parents(bench: Workbench) -> list[Inference]:
    """An inference for each place that has a position and some days without a stated parent.

    A second parent that is a whole unit's is added to that unit, and not to each of its villages.
    """
    every, positions = list(_outlines(bench)), list(_positions(bench))
    if not (every and positions):
        return []
    outlines = [each for each in every if not each.drawing.beside]
    tree = shapely.STRtree(shapely.points([(each.lon, each.lat) for each in positions]))
    links: dict[str, list[Subordination]] = {}
    for position, own in zip(positions, _around(outlines, positions, tree), strict=True):
        links.setdefault(position.place, []).extend(_links(position, own))
    claims = [each for each in every if each.drawing.beside]
    for place, link in _second_parents(bench, claims, outlines, positions, tree):
        links[place].append(link)
    return [
        Inference(id=place, place=place, subordinations=tuple(own))
        for place, own in links.items()
        if own
    ]


def _outlines(bench: Workbench) -> Iterator[_Outline]:
    """Those of units. The outline of a town or a lake makes no parent."""
    for id_, place in bench.places.items():
        if not (place.level and place.locations):
            continue
        undivided = bool(re.fullmatch(bench.recipe.undivided, id_))
        for _, _, location, (first, last, certain) in bench.history(id_).locations():
            if point_of(location.wkt):
                continue
            drawing = bench.drawings.get(location) or Drawing(shapely.from_wkt(location.wkt), 0)
            shown = sum(certain[0] if certain else (first, last)) // 2
            area = drawing.shape.area
            # The map or the table. What its rows cite stays with the outline.
            cited = location.citations[:1]
            yield _Outline(id_, place.level, area, (first, last), shown, cited, drawing, undivided)


def _positions(bench: Workbench) -> Iterator[_Position]:
    """Each position, with the days of its place's life that have no stated parent."""
    lives: dict[str, Period] = {}
    ids = list(bench.places)
    numbers = {id_: number for number, id_ in enumerate(ids)}

    def life_at(number: int) -> Period:
        if ids[number] not in lives:
            lives[ids[number]] = bench.life(ids[number])
        return lives[ids[number]]

    for id_, place in bench.places.items():
        if not any(point_of(location.wkt) for location in place.locations):
            continue
        history = bench.history(id_)
        stated = union(
            span
            for each in history.subordinations((), numbers.get, life_at)
            if each.link.relation == "administrative"
            for span in each.possible
        )
        life = ((history.life.first, history.life.last),)
        for _, _, location, (first, last, _) in history.locations():
            if point := point_of(location.wkt):
                days = intersection(((first, last),), life)
                yield _Position(id_, *point, days, difference(days, stated))


def _around(
    outlines: list[_Outline], positions: list[_Position], tree: Any
) -> list[list[_Outline]]:
    """For each position, the outlines that may be its parent's, the one that wins first."""
    inside: list[list[_Outline]] = [[] for _ in positions]
    held: dict[int, set[int]] = {}
    near: dict[int, list[tuple[float, _Outline]]] = {}
    for outline in sorted(outlines, key=lambda each: (each.level, each.area, each.unit)):
        held[id(outline)] = set(tree.query(outline.drawing.shape, "intersects").tolist())
        for number in held[id(outline)]:
            inside[number].append(outline)
    for outline in outlines:
        drawing = outline.drawing
        if not drawing.reach_km:
            continue
        for number in _near_the_box(tree, drawing):
            if number not in held[id(outline)] and not _is_on_a_map(inside[number], outline):
                km = _km_to(drawing, positions[number])
                if km <= drawing.reach_km and not _is_barred(drawing, positions[number]):
                    near.setdefault(number, []).append((km, outline))
    for number, candidates in near.items():
        nearest = [outline for _, outline in sorted(candidates, key=lambda e: (e[0], e[1].unit))]
        for outline in nearest:
            if outline.level <= _PROVINCE and not _is_on_a_map(inside[number], outline):
                inside[number].append(outline)
        # The sort is stable, so within a level an outline that holds the position stays ahead.
        inside[number].sort(key=lambda each: each.level)
        # A state takes only the days that are left.
        inside[number] += [outline for outline in nearest if outline.level > _PROVINCE]
    return inside


def _is_on_a_map(around: list[_Outline], reaching: _Outline) -> bool:
    """A position that a map as detailed has on those days is never moved across its border."""
    if reaching.level > _PROVINCE:
        first, last = reaching.days
        meeting = [each.days for each in around if each.days[0] <= last and first <= each.days[1]]
        return not difference((reaching.days,), meeting)
    detailed = (each for each in around if each.level <= _PROVINCE or each.undivided)
    return any(each.holds_on(reaching.shown) for each in detailed)


def _is_barred(drawing: Drawing, position: _Position) -> bool:
    if drawing.barred is None:
        return False
    return bool(shapely.intersects_xy(drawing.barred, position.lon, position.lat))


def _near_the_box(tree: Any, drawing: Drawing) -> list[int]:
    west, south, east, north = drawing.shape.bounds
    up = drawing.reach_km * 1000 / METRES_IN_A_DEGREE
    across = up / max(math.cos(math.radians(max(abs(south), abs(north)))), 0.01)
    box = shapely.box(west - across, south - up, east + across, north + up)
    found: list[int] = tree.query(box).tolist()
    return found


def _km_to(drawing: Drawing, position: _Position) -> float:
    """On a flat map, which is near enough over a few kilometres."""
    line = shapely.shortest_line(drawing.shape, shapely.Point(position.lon, position.lat))
    across, up = np.diff(shapely.get_coordinates(line), axis=0)[0]
    across *= math.cos(math.radians(position.lat))
    return math.hypot(across, up) * METRES_IN_A_DEGREE / 1000


def _links(position: _Position, around: list[_Outline]) -> Iterator[Subordination]:
    """One subordination for each unbroken time under a unit, however many maps show it."""
    open_days = position.open_days
    won: dict[str, list[tuple[Spans, _Outline]]] = {}
    for outline in around:
        if outline.unit != position.place and (days := intersection(open_days, (outline.days,))):
            open_days = difference(open_days, days)
            won.setdefault(outline.unit, []).append((days, outline))
    for unit, spells in won.items():
        for first, last in union(span for days, _ in spells for span in days):
            used = (outline for days, outline in spells if intersection(days, ((first, last),)))
            citations = tuple(dict.fromkeys(c for outline in used for c in outline.citations))
            period = Period(first, first, last, last)
            yield Subordination(unit, period=period, citations=citations)


def _second_parents(
    bench: Workbench,
    claims: list[_Outline],
    outlines: list[_Outline],
    positions: list[_Position],
    tree: Any,
) -> Iterator[tuple[str, Subordination]]:
    """The inferred ones. A stated parent hides those, so beside it the second is stated too."""
    days: dict[tuple[str, str, bool], list[Span]] = {}
    cited = {claim.unit: claim.citations for claim in claims}
    for claim in claims:
        given: dict[int, list[Span]] = {}
        whole = list(_taken_whole(claim, outlines))
        for outline in whole:
            both = intersection((outline.days,), (claim.days,))
            own = difference(both, _days_under_any(bench, outline.unit, whole))
            days.setdefault((outline.unit, claim.unit, True), []).extend(own)
            for number in tree.query(outline.drawing.shape, "intersects").tolist():
                given.setdefault(number, []).extend(both)
        for number in tree.query(claim.drawing.shape, "intersects").tolist():
            position = positions[number]
            left = difference(intersection((claim.days,), position.days), given.get(number, ()))
            for is_stated, spans in (
                (False, intersection(left, position.open_days)),
                (True, difference(left, position.open_days)),
            ):
                days.setdefault((position.place, claim.unit, is_stated), []).extend(spans)
    for (place, parent, is_stated), spans_of_place in days.items():
        for first, last in union(spans_of_place):
            if is_stated:
                possible = Period(first, last, first, last)
                link = Subordination(parent, period=possible, citations=cited[parent])
                bench.add(Place(id=place, subordinations=(link,)), cited[parent][0].source)
            else:
                period = Period(first, first, last, last)
                yield place, Subordination(parent, period=period, citations=cited[parent])


def _days_under_any(bench: Workbench, unit: str, outlines: list[_Outline]) -> Iterator[Span]:
    """On these days a district has the occupier through its province."""
    for link in bench.places[unit].subordinations:
        period = link.period or ALWAYS
        for outline in outlines:
            if outline.unit == link.parent:
                yield from intersection(((period.first, period.last),), (outline.days,))


def _taken_whole(claim: _Outline, outlines: list[_Outline]) -> Iterator[_Outline]:
    """The districts and provinces that lie within a claim on any of its days."""
    land = claim.drawing.shape
    for outline in outlines:
        shape = outline.drawing.shape
        at_once = intersection((outline.days,), (claim.days,))
        may_be = at_once and outline.level <= _PROVINCE and shape.intersects(land)
        if may_be and (shape & land).area >= _NEARLY_ALL * outline.area:
            yield outline
