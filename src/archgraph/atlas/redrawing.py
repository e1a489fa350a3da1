"""Taking the outlines of one map back and forth through the changes of its units.

Land goes whole to the one unit that took it. Where no map shows how it was parted, it is
*doubtful*: what lies there is possibly in each of the units concerned.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import shapely
from msgspec.structs import replace
from shapely.geometry.base import BaseGeometry

from archgraph.atlas.change_lists import Change
from archgraph.atlas.maps import METRES_IN_A_DEGREE, simplified
from archgraph.atlas.recipe_parts import When, period_of
from archgraph.atlas.regions import areas_of, drawn_shape, outlines_of
from archgraph.atlas.workbench import DoubtfulLand, Drawing, Workbench
from archgraph.dates.period import Period
from archgraph.dates.spans import Span, difference, intersection
from archgraph.geometry.coordinates import point_of
from archgraph.model import Inference, Location, Subordination

_NOTHING = shapely.Polygon()
_KM = 1000 / METRES_IN_A_DEGREE
# Neighbours of other years may lie this far apart on the map.
_NEIGHBOURS = 15 * _KM
# Where two maps draw one border, they leave strips up to this wide between them.
_SLIVER = 5 * _KM


class _Land(NamedTuple):
    """What a unit holds, and what it may hold besides."""

    own: BaseGeometry = _NOTHING
    doubtful: BaseGeometry = _NOTHING


class _Move(NamedTuple):
    """A change, seen from the map's date. Going back in time, land returns to its givers."""

    sources: tuple[str, ...]
    targets: tuple[str, ...]
    vanishing: tuple[str, ...]
    appearing: tuple[str, ...]


class Outlines:
    """Those that the units have on the map's date. With no date, there are none."""

    def __init__(self, bench: Workbench, ids: Iterable[str], date: When) -> None:
        self._bench = bench
        self._day = period_of(date).last if date else 0
        self._mapped: dict[str, Location] = {}
        # The days for which the map may stand, for each unit that it draws.
        self._stretches: dict[str, Span] = {}
        if date:
            for id_ in ids:
                for location, first, last in outlines_of(bench, id_):
                    if first <= self._day <= last:
                        self._mapped[id_] = location
                        self._stretches[id_] = first, last
        spans = self._stretches.values()
        self._first = min((first for first, _ in spans), default=0)
        self._last = max((last for _, last in spans), default=0)
        self._shapes = {id_: drawn_shape(bench, each) for id_, each in self._mapped.items()}

    def lie_apart(self, one: str, other: str) -> bool:
        if one not in self._shapes or other not in self._shapes:
            return False
        return not shapely.dwithin(self._shapes[one], self._shapes[other], _NEIGHBOURS)

    def redraw(self, changes: Sequence[Change]) -> None:
        """Give each unit its outlines over the years of the map's stretch. Changes are in order."""
        if not self._mapped:
            return
        changes = [c for c in changes if self._first < c.when.first <= self._last]
        at_the_map = {id_: _Land(shape) for id_, shape in self._shapes.items()}
        eras: dict[int, dict[str, _Land]] = {}
        lands = at_the_map
        for change in reversed([c for c in changes if c.when.first <= self._day]):
            eras.setdefault(change.when.first, lands)
            move = _Move(change.takers, change.givers, change.beginning, change.ending)
            lands = self._moved(lands, move, self._earlier_outlines(change.ending))
        eras[self._first] = lands
        lands = at_the_map
        for change in (c for c in changes if c.when.first > self._day):
            move = _Move(change.givers, change.takers, change.ending, change.beginning)
            eras[change.when.first] = lands = self._moved(lands, move, {})
        for id_ in sorted({id_ for each in eras.values() for id_ in each} | self._mapped.keys()):
            self._draw(id_, [(day, eras[day].get(id_, _Land())) for day in sorted(eras)])

    def _earlier_outlines(self, ids: Iterable[str]) -> dict[str, BaseGeometry]:
        """A unit that ended before the map was drawn is taken to be as its predecessor was."""
        bench, found = self._bench, {}
        for id_ in ids:
            links = bench.places[id_].connections
            earlier = [link.other for link in links if link.role == "predecessor"]
            outlines = [
                o for each in earlier if each in bench.places for o in outlines_of(bench, each)
            ]
            if len(earlier) == 1 and outlines:
                found[id_] = drawn_shape(bench, max(outlines, key=lambda each: each[2])[0])
        return found

    def _moved(
        self, before: dict[str, _Land], move: _Move, earlier: dict[str, BaseGeometry]
    ) -> dict[str, _Land]:
        """Land that passes between lasting units is a few villages, and changes no outline."""
        lands = dict(before)
        takes_all = bool(move.vanishing) and len(move.targets) == 1
        undrawn = list(move.targets)
        for target in move.appearing:
            if takes_all or target not in earlier:
                continue
            if (piece := _cut_out(lands, move.sources, earlier[target])).area:
                lands[target] = _Land(piece)
                undrawn.remove(target)
        gone = [lands.pop(id_, _Land()) for id_ in move.vanishing]
        whole = shapely.union_all([each.own for each in gone])
        unsure = shapely.union_all([each.doubtful for each in gone])
        lasting = [lands.get(id_, _Land()) for id_ in move.sources if id_ not in move.vanishing]
        for target in undrawn or move.targets:
            own, doubtful = lands.get(target, _Land())
            if len(undrawn) == 1:
                own, doubtful = _joined(own, whole), _joined(doubtful, unsure)
            else:
                doubtful = _joined(doubtful, whole, unsure)
            if target in move.appearing and target in undrawn and not move.vanishing:
                doubtful = _joined(doubtful, *(shape for each in lasting for shape in each))
            lands[target] = _Land(own, doubtful)
        return lands

    def _draw(self, id_: str, eras: Sequence[tuple[int, _Land]]) -> None:
        bench, life = self._bench, self._bench.life(id_)
        mapped = self._mapped.get(id_) or next(iter(self._mapped.values()))
        stretch = self._stretches.get(id_, (self._first, self._last))
        days = intersection((stretch,), ((life.first, life.last),))
        locations = [each for each in bench.places[id_].locations if each != self._mapped.get(id_)]
        for first, last, shape in self._runs([(day, land.own) for day, land in eras]):
            for span in intersection(((first, last),), days):
                locations.append(
                    self._location(mapped, shape, *span, shape is self._shapes.get(id_))
                )
        bench.change(id_, locations=tuple(locations))
        for first, last, shape in self._runs([(day, land.doubtful) for day, land in eras]):
            for span in intersection(((first, last),), days):
                bench.doubtful_lands.append(DoubtfulLand(id_, span, shape, mapped.citations))

    def _runs(
        self, shapes: Sequence[tuple[int, BaseGeometry]]
    ) -> Iterator[tuple[int, int, BaseGeometry]]:
        """Each shape with its first and its last day."""
        new = [each for n, each in enumerate(shapes) if n == 0 or each[1] is not shapes[n - 1][1]]
        ends = [day - 1 for day, _ in new[1:]] + [self._last]
        for (first, shape), last in zip(new, ends, strict=True):
            if shape.area:
                yield first, last, shape

    def _location(
        self, mapped: Location, shape: BaseGeometry, first: int, last: int, is_mapped: bool
    ) -> Location:
        """Only the map's own outline is ever certain, and only where it was before."""
        bench, period = self._bench, Period(first, last, first, last)
        if is_mapped and (shown := mapped.period):
            sure_from, sure_to = max(first, shown.latest_start), min(last, shown.earliest_end)
            if sure_from <= sure_to:
                period = Period(first, sure_from, sure_to, last)
        wkt = mapped.wkt if is_mapped else simplified(shape, bench.recipe.simplify_metres)
        location = Location(wkt, period=period, citations=mapped.citations)
        known = bench.drawings.get(mapped) or Drawing(shape, 0)
        bench.drawings[location] = known._replace(shape=shape)
        return location


def _joined(shape: BaseGeometry, *others: BaseGeometry) -> BaseGeometry:
    """The very same shape, if the others add nothing."""
    added = [other for other in others if other.area]
    return areas_of(shapely.union_all([shape, *added])) if added else shape


def _without_slivers(shape: BaseGeometry) -> BaseGeometry:
    # A little more is given back than was taken, so that a shared border keeps its bends.
    core = shape.buffer(-_SLIVER / 2).buffer(_SLIVER * 0.7)
    return areas_of(shape & core) if core.area else _NOTHING


def _cut_out(
    lands: dict[str, _Land], sources: Iterable[str], outline: BaseGeometry
) -> BaseGeometry:
    """Take from the sources what lies in the outline, with the strips that it just misses."""
    taken: BaseGeometry = _NOTHING
    for source in sources:
        land = lands.get(source, _Land())
        inside = _without_slivers(land.own & outline) if land.own.area else _NOTHING
        if inside.area:
            parts = shapely.get_parts(areas_of(land.own - _without_slivers(land.own - inside)))
            piece = shapely.union_all(parts[shapely.intersects(parts, inside)])
            lands[source] = land._replace(own=areas_of(land.own - piece))
            taken = _joined(taken, piece)
    return taken


def with_doubtful_parents(bench: Workbench, inferences: Sequence[Inference]) -> list[Inference]:
    """The inferences, and for each position on doubtful land a further possible parent."""
    if not bench.doubtful_lands:
        return list(inferences)
    found = {each.place: each for each in inferences}
    located = [
        (id_, point)
        for id_, place in bench.places.items()
        for location in place.locations
        if (point := point_of(location.wkt))
    ]
    points: Any = shapely.points([point[::-1] for _, point in located])
    tree = shapely.STRtree(points)
    for unit, span, shape, citations in bench.doubtful_lands:
        for number in tree.query(shape, "intersects").tolist():
            id_ = located[number][0]
            known, life = found.get(id_, Inference(id=id_, place=id_)), bench.life(id_)
            periods = (link.period for link in known.subordinations if link.parent == unit)
            days = difference((span,), [(each.first, each.last) for each in periods if each])
            links = [
                Subordination(unit, period=Period(first, first, last, last), citations=citations)
                for first, last in intersection(days, ((life.first, life.last),))
            ]
            if links:
                others = _without_higher(bench, known.subordinations, unit, span)
                found[id_] = replace(known, subordinations=(*others, *links))
    return list(found.values())


def _without_higher(
    bench: Workbench, links: Iterable[Subordination], unit: str, span: Span
) -> Iterator[Subordination]:
    """A province or a state was the parent only for want of a district, and now gives way."""
    level = bench.places[unit].level or 0
    for link in links:
        if link.period and (bench.places[link.parent].level or 0) > level:
            for first, last in difference(((link.period.first, link.period.last),), (span,)):
                yield replace(link, period=Period(first, first, last, last))
        else:
            yield link
