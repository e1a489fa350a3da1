"""The step `map`: outlines for known units. A unit is one place, however many maps draw it."""

import math
import re
from collections.abc import Iterator
from itertools import combinations, pairwise
from pathlib import Path
from typing import Any, NamedTuple

import shapely
from shapely.geometry.base import BaseGeometry

from archgraph.atlas.recipe_parts import period_of
from archgraph.atlas.steps import MapStep
from archgraph.atlas.workbench import Drawing, Workbench, folded, unreadable
from archgraph.dates.parsing import period_between
from archgraph.dates.period import ALWAYS, Period
from archgraph.errors import InvalidValueError, RequestError, UnreadableFileError
from archgraph.formats.mapping import no_such_heading
from archgraph.formats.maps.layers import map_features
from archgraph.geometry.outlines import clean_wkt
from archgraph.model import Appellation, Citation, Location, Place
from archgraph.names.place_types import split_type_word

METRES_IN_A_DEGREE = 111_000
# Stored corners are rounded to about ten metres.
_GRID_DEGREES = 1e-4
# Units whose lives share no more than this many days follow one another.
_HANDOVER_DAYS = 366
_FAULTS_SHOWN = 20


class _Piece(NamedTuple):
    """A feature, as a unit's outline or a part of it."""

    name: str
    shape: BaseGeometry
    # The days that the map shows, and the days for which the piece may stand.
    shown: Period
    first: int
    last: int


def add_outlines(bench: Workbench, step: MapStep) -> None:
    """Run the step."""
    units = _Units(bench, step)
    pieces: dict[str, list[_Piece]] = {}
    faults: list[str] = []
    for path in bench.files.paths(step.source, *step.files):
        for line, fields, shape in _features(bench, step, path):
            try:
                for id_ in units.drawn_by(fields):
                    shown = _shown(fields, step)
                    piece = _Piece(fields.get("name", ""), shape, shown, shown.first, shown.last)
                    pieces.setdefault(id_, []).append(piece)
                    bench.add(Place(id=id_, names=tuple(_variants(fields, step))), step.source)
            except InvalidValueError as error:
                faults.append(f"{path}, line {line}: {error}")
    if faults:
        raise RequestError("\n".join(faults[:_FAULTS_SHOWN]))
    if not pieces:
        raise RequestError(f"no feature of {', '.join(step.files)} is a known unit")
    for id_, own in pieces.items():
        locations = tuple(_locations(bench, step, _stretched(own, id_, bench.life(id_), step)))
        bench.add(Place(id=id_, locations=locations), step.source)


def _features(
    bench: Workbench, step: MapStep, path: Path
) -> Iterator[tuple[int, dict[str, str], BaseGeometry]]:
    """Each area's line, its fields by the mapping, and its shape."""
    options = bench.options(step.source, step.mapping)
    mapping = options.mapping.for_file(path.name)
    if (path, mapping.sheet) not in bench.maps:
        try:
            bench.maps[path, mapping.sheet] = list(map_features(path, options))
        except UnreadableFileError as error:
            raise unreadable(path, error) from None
    features = bench.maps[path, mapping.sheet]
    properties = list(dict.fromkeys(key for feature in features for key in feature.properties))
    for missing in mapping.missing(properties):
        raise RequestError(f"{path}: {no_such_heading(missing, properties)}")
    for feature in features:
        if (shape := feature.shape()) is not None and shape.area:
            yield feature.line, mapping.apply(feature.properties), shape


def _shown(fields: dict[str, str], step: MapStep) -> Period:
    if own := period_between(fields.get("from", ""), fields.get("to", "")):
        return own
    if not step.shows:
        raise InvalidValueError("the feature has no dates, and the step has no `shows`")
    return period_of(step.shows)


def _variants(fields: dict[str, str], step: MapStep) -> Iterator[Appellation]:
    for field, text in fields.items():
        family, _, language = field.partition(":")
        if family == "variant_name":
            for each in text.split("|"):
                yield Appellation(each, language, "variant", citations=(Citation(step.source),))


class _Units:
    """Tells which known units a feature draws."""

    def __init__(self, bench: Workbench, step: MapStep) -> None:
        self._bench, self._step = bench, step
        self._ids = set(bench.among(step.among))
        self._called: dict[str, dict[str, None]] = {}
        for id_ in sorted(self._ids):
            # A district is often called as its seat is. A settlement is drawn only by its id.
            if bench.places[id_].level != 0:
                for name in bench.places[id_].names:
                    self._called.setdefault(folded(name.text), {})[id_] = None
        self._same = {
            folded(name): [ids] if isinstance(ids, str) else list(ids)
            for name, ids in step.same.items()
        }
        for id_ in (id_ for ids in self._same.values() for id_ in ids):
            if id_ not in bench.places:
                raise RequestError(f"`same` names “{id_}”, which is the id of no place so far")

    def drawn_by(self, fields: dict[str, str]) -> list[str]:
        """Several where units follow one another in time, or where `same` says so."""
        ids = self._identified(fields)
        if not self._step.draws_parents:
            return ids
        links = (link for id_ in ids for link in self._bench.places[id_].subordinations)
        parents = {link.parent for link in links} & self._bench.places.keys()
        return sorted(each for each in parents if re.fullmatch(self._step.draws_parents, each))

    def _identified(self, fields: dict[str, str]) -> list[str]:
        name, parent = fields.get("id") or fields.get("name", ""), fields.get("parent", "")
        for key in (folded(f"{name}, {parent}"), folded(name)):
            if key in self._same:
                return self._same[key]
        if name in self._ids:
            return [name]
        ids = next((list(self._called[s]) for s in _spellings(name) if s in self._called), [])
        if len(ids) > 1 and parent:
            ids = [id_ for id_ in ids if self._is_under(id_, parent)] or ids
        if any(self._alive_together(*pair) for pair in combinations(ids, 2)):
            message = f"“{name}” may be any of {', '.join(ids)}: say which under `same`"
            raise InvalidValueError(message)
        if not ids and self._step.others == "refuse":
            message = f"“{name}” is no known unit: give its id under `same`, or [] to leave it out"
            raise InvalidValueError(message)
        return ids

    def _is_under(self, id_: str, parent: str) -> bool:
        places = self._bench.places
        above = (
            places[link.parent] for link in places[id_].subordinations if link.parent in places
        )
        return any(folded(name.text) in _spellings(parent) for each in above for name in each.names)

    def _alive_together(self, one: str, other: str) -> bool:
        lives = self._bench.life(one), self._bench.life(other)
        return min(life.last for life in lives) - max(life.first for life in lives) > _HANDOVER_DAYS


def _spellings(name: str) -> tuple[str, ...]:
    """A map's name as it is, without its type word, and without what it adds in brackets."""
    return folded(name), folded(split_type_word(name)[0]), folded(re.split(r"[(\[]", name)[0])


def _stretched(pieces: list[_Piece], id_: str, life: Period, step: MapStep) -> list[_Piece]:
    """Each piece with the days for which it stands, within the unit's life.

    Where the features of one name show a unit at several times, the stretch moves only the first
    one's start and the last one's end. A side that the stretch leaves blank stays as shown.
    """
    stretch = next((each for each in step.stretches if re.fullmatch(each.only, id_)), None)
    years = stretch.period if stretch else ALWAYS
    stretched = []
    for piece in pieces:
        first, last = piece.first, piece.last
        if stretch:
            series = [each for each in pieces if each.name == piece.name]
            if stretch.start:
                is_first = first == min(each.first for each in series)
                first = years.first if is_first else max(first, years.first)
            if stretch.end:
                is_last = last == max(each.last for each in series)
                last = years.last if is_last else min(last, years.last)
        stretched.append(piece._replace(first=max(first, life.first), last=min(last, life.last)))
    return [piece for piece in stretched if piece.first <= piece.last]


def _locations(bench: Workbench, step: MapStep, pieces: list[_Piece]) -> Iterator[Location]:
    """One outline for each run of days: all the pieces that stand then, joined."""
    changes = sorted({day for piece in pieces for day in (piece.first, piece.last + 1)})
    for first, after in pairwise(changes):
        if standing := [piece for piece in pieces if piece.first <= first <= piece.last]:
            shape = shapely.union_all([piece.shape for piece in standing])
            location = Location(
                simplified(shape, bench.recipe.simplify_metres),
                period=_period(first, after - 1, [piece.shown for piece in standing]),
                citations=(Citation(step.source),),
            )
            bench.drawings[location] = Drawing(_inside(shape, step.margin_km), step.reach_km)
            yield location


def _inside(shape: BaseGeometry, km: float) -> BaseGeometry:
    """The part that is at least this far from the edge, at the latitude of the shape's middle."""
    if not km:
        return shape
    scale = max(math.cos(math.radians(shape.centroid.y)), 0.01)
    flat = shapely.transform(shape, lambda xy: xy * (scale, 1))
    shrunk = flat.buffer(-km * 1000 / METRES_IN_A_DEGREE)
    return shapely.transform(shrunk, lambda xy: xy / (scale, 1))


def _period(first: int, last: int, shown: list[Period]) -> Period:
    """Certain on the days that the map shows, and only possible on the others."""
    sure_from = max(first, *(each.first for each in shown))
    sure_to = min(last, *(each.last for each in shown))
    if sure_from > sure_to:
        return Period(first, last, first, last)
    return Period(first, sure_from, sure_to, last)


def simplified(shape: BaseGeometry, metres: float) -> str:
    """As WKT, without the slivers that are left between pieces which do not quite meet."""
    tolerance = metres / METRES_IN_A_DEGREE
    polygons = []
    parts: Any = shapely.get_parts(shape)
    for part in parts:
        if part.geom_type == "Polygon":
            rings = [(shapely.Polygon(ring), ring) for ring in part.interiors]
            holes = [ring for hole, ring in rings if hole.area > tolerance * ring.length]
            polygons.append(shapely.Polygon(part.exterior, holes))
    simple = shapely.simplify(shapely.union_all(polygons), tolerance)
    rounded = shapely.set_precision(shapely.make_valid(simple), _GRID_DEGREES) or shape
    return clean_wkt(shapely.to_wkt(rounded, 9))[0]
