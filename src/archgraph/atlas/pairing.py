"""Which place of an old list is which of today's settlements.

Each of today's is paired with one old place at most. The others that lie in it were merged into it.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from statistics import median
from typing import Any, NamedTuple

import shapely

from archgraph.names.scoring import RELATED, SAME_NAME, similarity

Point = tuple[float, float]

_KM_IN_A_DEGREE = 111.0
# Two sources put the middle of one village up to this far apart.
_SAME_NAME_KM = 5
# So near, the place's own name counts for more than the one that the list's editor gives.
_NEXT_DOOR_KM = 2
# So near, a village is the same one even if it has been renamed since the list was located.
_SAME_POSITION_KM = 0.8
# A place with no position is sought this near to those of its unit that have one.
_NEAR_ITS_UNIT_KM = 8
# Further from the middle of its unit, a position is that of a namesake.
_ASTRAY_KM = 40
_ALIKE = 0.75
# Of several old places in one new one, none of its name, this many times the people decide.
_FAR_LARGER = 2

likeness = lru_cache(maxsize=2**18)(lambda one, other: similarity(one, other)[0])


@dataclass(eq=False)
class OldPlace:
    """A row of the list."""

    name: str
    # The district, and the unit within it if the row has one.
    unit: tuple[str, str]
    type: str = ""
    population: int = 0
    position: Point | None = None
    # What the list's editor says it is called today.
    names_today: list[str] = field(default_factory=list)
    # "gone", "merged", or empty if it stands or nothing is known.
    fate: str = ""


class Settlement(NamedTuple):
    id: str
    position: Point
    names: Sequence[str]


class Pairs(NamedTuple):
    """For old places, the id of the settlement that each is, and that each became a part of."""

    same: dict[OldPlace, str]
    merged: dict[OldPlace, str]


def astray(places: Sequence[OldPlace]) -> Iterator[OldPlace]:
    """Those whose position lies far from the others of their unit."""
    for own in _by_unit(places).values():
        points = [place.position for place in own if place.position]
        if points:
            middle = median(lat for lat, _ in points), median(lon for _, lon in points)
            yield from (p for p in own if p.position and _km(p.position, middle) > _ASTRAY_KM)


def pair(places: Sequence[OldPlace], settlements: Sequence[Settlement]) -> Pairs:
    """By position where there is one, and else by a name that is unique around the unit."""
    around = Around(settlements)
    claims: dict[str, list[OldPlace]] = {}
    pairs = Pairs({}, {})
    for place in places:
        if place.position and place.fate != "gone" and (found := around.at(place, place.position)):
            claims.setdefault(found.id, []).append(place)
    for id_, place in _named_alike(places, around, claims):
        claims.setdefault(id_, []).append(place)
    names = {each.id: each.names for each in settlements}
    for id_, rivals in claims.items():
        heir = _forerunner(rivals, names[id_])
        if heir:
            pairs.same[heir] = id_
        pairs.merged.update({p: id_ for p in rivals if p is not heir and p.position})
    return pairs


def _named_alike(
    places: Sequence[OldPlace], around: "Around", claims: dict[str, list[OldPlace]]
) -> list[tuple[str, OldPlace]]:
    """Places with no position, each with the one unclaimed settlement of its name."""
    found = []
    for own in _by_unit(places).values():
        points = [place.position for place in own if place.position]
        near = {s.id: s for point in points for s in around.within(point, _NEAR_ITS_UNIT_KM)}
        # A settlement that another place claims by its position needs the very same name.
        least = {
            each.id: SAME_NAME if each.id in claims else _ALIKE
            for each in near.values()
            if not any(_best(p.name, each.names) >= _ALIKE for p in claims.get(each.id, ()))
        }
        for place in own:
            if not (place.position or place.fate):
                scores = {id_: _best(place.name, near[id_].names) for id_ in least}
                alike = [id_ for id_, score in scores.items() if score >= least[id_]]
                same = [id_ for id_ in alike if scores[id_] >= SAME_NAME] or alike
                found += [(id_, place) for id_ in same if len(same) == 1]
    return found


def _forerunner(rivals: list[OldPlace], names: Sequence[str]) -> OldPlace | None:
    """The old place that lives on as the settlement, if that can be told."""
    standing = [place for place in rivals if not place.fate]
    alike = [place for place in standing if _best(place.name, names) >= _ALIKE]
    # Where the editor gave a namesake the position, the editor knew best.
    chosen = [place for place in alike if place.position] or alike or standing
    chosen.sort(key=lambda place: -place.population)
    if len(chosen) > 1 and chosen[0].population < _FAR_LARGER * chosen[1].population:
        exact = [place for place in chosen if _best(place.name, names) >= SAME_NAME]
        # Namesakes in one unit, as a village and its colony, say the same of the settlement.
        namesakes = alike or chosen[0].name == chosen[1].name
        best = exact or (chosen[:2] if namesakes else [])
        return best[0] if len({place.unit for place in best}) == 1 else None
    return chosen[0] if chosen else None


def is_renamed(old_name: str, name: str) -> bool:
    """Whether the two are different names, and not one name in two languages or spellings."""
    return bool(max(likeness(old_name, name), likeness(name, old_name)) < RELATED)


def _best(name: str, names: Sequence[str]) -> float:
    return max((likeness(name, each) for each in names), default=0)


def _by_unit(places: Sequence[OldPlace]) -> dict[tuple[str, str], list[OldPlace]]:
    units: dict[tuple[str, str], list[OldPlace]] = {}
    for place in places:
        if place.unit[1]:
            units.setdefault(place.unit, []).append(place)
    return units


def _km(one: Point, other: Point) -> float:
    """On a flat map, which is near enough within a province."""
    across = (one[1] - other[1]) * math.cos(math.radians(one[0]))
    return math.hypot(one[0] - other[0], across) * _KM_IN_A_DEGREE


class Around:
    """Finds today's settlements by their positions."""

    def __init__(self, settlements: Sequence[Settlement]) -> None:
        self._settlements = settlements
        self._tree: Any = shapely.STRtree([shapely.Point(each.position) for each in settlements])

    def within(self, point: Point, km: float) -> list[Settlement]:
        """The nearest first."""
        up = km / _KM_IN_A_DEGREE
        across = up / max(math.cos(math.radians(point[0])), 0.01)
        box = shapely.box(point[0] - up, point[1] - across, point[0] + up, point[1] + across)
        boxed = (self._settlements[number] for number in self._tree.query(box).tolist())
        measured = sorted((_km(point, each.position), each) for each in boxed)
        return [each for distance, each in measured if distance <= km]

    def at(self, place: OldPlace, point: Point) -> Settlement | None:
        """The one nearby that has the place's name, or else one at that very point."""
        for each in self.within(point, _NEXT_DOOR_KM):
            if _best(place.name, each.names) >= SAME_NAME:
                return each
        near = self.within(point, _SAME_NAME_KM)
        for names in (place.names_today, [place.name]):
            scores = [max((_best(n, each.names) for n in names), default=0) for each in near]
            if max(scores, default=0) >= _ALIKE:
                # Of Great and Little Oakley, both are alike and only one is the same.
                good = min(max(scores), SAME_NAME)
                return next(e for e, score in zip(near, scores, strict=True) if score >= good)
        return near[0] if near and _km(point, near[0].position) <= _SAME_POSITION_KM else None
