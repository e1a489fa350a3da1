"""Parents for a place that has no position, from the located places that it is known to be among.

Its neighbours are the settlements of its volost, council or parish. On each day it is possibly
under the units that hold nearly all of them. `link` does this for the places that it learns, and
`infer` for those of a gazetteer.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import pairwise
from statistics import median

from archgraph.curate.matching.known import Known, KnownPlaces
from archgraph.dates.period import Period
from archgraph.dates.spans import Span, Spans, difference, intersection, union
from archgraph.geometry.distances import flat_km
from archgraph.index.places.closure import ancestors
from archgraph.index.places.views import GEOGRAPHIC, Link
from archgraph.model import Inference, Subordination

_NEARLY_ALL = 0.8
# A volost or a hromada is small, and one or two villages in it say little of a third.
_FEWEST_FOR_THE_LOWEST_LEVEL = 3
# Further from the middle of the others, a place is a namesake or a slip, and no neighbour.
_FURTHEST_KM = 30
# An inference names this many of its neighbours, from the middle outward. All of them vote.
_NAMED = 8


class Neighbourhoods:
    """`links_of` gives a place's links by its number, where they are not those of `known`."""

    def __init__(
        self, known: KnownPlaces, links_of: Callable[[int], Sequence[Link]] | None = None
    ) -> None:
        self._known = known
        self._links_of = links_of or self._known_links
        self._units_above = cache(self._find_units_above)
        # The lost villages of one volost mostly have the same neighbours.
        self._lowest_units = cache(self._find_lowest_units)

    def inference(
        self, id_: str, place: str, neighbours: Iterable[Known], settled: Spans = (), level: int = 0
    ) -> Inference | None:
        """Nothing is guessed for the `settled` days. None if the neighbours tell nothing.

        `level` is that of the place, which lies only in units of a higher one.
        """
        if not (near := _close_together(neighbours)):
            return None
        links = tuple(
            Subordination(unit.key, period=Period(first, first, last, last))
            for unit, days in self._lowest_units(near, level).items()
            for first, last in difference(days, settled)
        )
        named = tuple(each.key for each in near[:_NAMED])
        return Inference(id=id_, place=place, subordinations=links, neighbours=named)

    def _known_links(self, number: int) -> Sequence[Link]:
        place = self._known.place(number)
        return place.links if place else ()

    def _find_units_above(self, place: Known) -> dict[Known, Spans]:
        found: dict[Known, Spans] = {}
        for (number, relation), days in ancestors(self._links_of, place.number).items():
            if relation <= GEOGRAPHIC and (unit := self._known.place(number)):
                found[unit] = union(found.get(unit, ()) + days)
        return found

    def _find_lowest_units(self, neighbours: tuple[Known, ...], level: int) -> dict[Known, Spans]:
        """The units that hold nearly all, less the days on which a lower one leads there."""
        spells: dict[Known, list[Span]] = defaultdict(list)
        for neighbour in neighbours:
            for unit, days in self._units_above(neighbour).items():
                spells[unit] += days
        lowest_level = 1 if len(neighbours) >= _FEWEST_FOR_THE_LOWEST_LEVEL else 2
        holding = {
            unit: union(_days_shared(own, _NEARLY_ALL * len(neighbours)))
            for unit, own in spells.items()
            if unit.level is None or unit.level >= max(lowest_level, level + 1)
        }
        implied: dict[Known, list[Span]] = defaultdict(list)
        for unit, days in holding.items():
            if days:
                for upper, under in self._units_above(unit).items():
                    implied[upper] += intersection(days, under)
        return {unit: difference(days, union(implied[unit])) for unit, days in holding.items()}


def _close_together(places: Iterable[Known]) -> tuple[Known, ...]:
    """The located ones, from the middle outward, without strays. None if most of them stray."""
    points = {place: place.position for place in places if place.position}
    if not points:
        return ()
    lats, lons = zip(*points.values(), strict=True)
    middle = median(lats), median(lons)
    kms = {place: flat_km(middle, point) for place, point in points.items()}
    near = [place for place in points if kms[place] <= _FURTHEST_KM]
    if 2 * len(near) <= len(points):
        return ()
    return tuple(sorted(near, key=lambda place: (kms[place], place.key)))


def _days_shared(spells: Iterable[Span], least: float) -> Iterator[Span]:
    """The runs of days that at least so many of the spells have."""
    changes: Counter[int] = Counter()
    for first, last in spells:
        changes[first] += 1
        changes[last + 1] -= 1
    count = 0
    for day, next_change in pairwise(sorted(changes)):
        count += changes[day]
        if count >= least:
            yield day, next_change - 1
