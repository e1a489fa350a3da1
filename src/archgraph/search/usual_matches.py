"""The usual reason for a record to be in a list: its place lay under the one that was asked for.

`match_ways` gives the same matches, among all other kinds. This is several times quicker, since all
that the days do not change is worded beforehand, once for all the villages of a unit.
"""

from functools import lru_cache

from msgspec import Struct

from archgraph import answers
from archgraph.dates.days import iso_day
from archgraph.dates.spans import ALL_TIME, Spans, intersection, meet
from archgraph.index.arrays.columns import Rank
from archgraph.index.places.views import RELATIONS, Link
from archgraph.index.records.catalogue import NO_PLACE
from archgraph.index.store_index import Index
from archgraph.search.chains import Chain, routes
from archgraph.search.summaries import Fields, Summaries

# Each is a few hundred bytes. A province has some hundreds.
_ROUTES_KEPT = 30_000


def match_fields(chain: Chain) -> Fields:
    """All fields of a certain match along a chain, with its places left empty. Copy it."""
    return _match_fields(
        chain.first, chain.last, chain.relation, chain.inferred, chain.by_neighbours
    )


@lru_cache(maxsize=4096)
def _match_fields(
    first: int, last: int, relation: int | None, inferred: bool, by_neighbours: bool
) -> Fields:
    return {
        "place": None,
        "chain": None,
        "via": "chain",
        "from": iso_day(first),
        "to": iso_day(last),
        "relation": None if relation is None else RELATIONS[relation],
        "km": None,
        "confidence": None,
        "inferred": inferred,
        "by_neighbours": by_neighbours,
        "by_machine": False,
        "certain": True,
        "role": "main",
        "words": None,
        "successor": None,
    }


class _Route(Struct, gc=False):
    """A chain that is certain on some days, and its match."""

    chain: Chain
    match: Fields
    # The chain's places, unless they read otherwise on some of those days than on others.
    places: list[Fields] | None


class _Kept:
    """The routes of all the places that were asked for, up to a number."""

    def __init__(self, _: Index) -> None:
        self._by_question: dict[object, dict[int, list[_Route] | None]] = {}
        self.count = 0

    def routes_for(self, question: object) -> dict[int, list[_Route] | None]:
        if self.count > _ROUTES_KEPT:
            self._by_question, self.count = {}, 0
        if question not in self._by_question:
            self.count += 1
        return self._by_question.setdefault(question, {})


class UsualMatches:
    """For one place that is asked for, by chains of one relation or of any, in one language."""

    def __init__(
        self, index: Index, summaries: Summaries, target: int, relation: int | None
    ) -> None:
        self._gazetteer, self._summaries = index.gazetteer, summaries
        self._target, self._relation = target, relation
        self._plain_places = index.catalogue.plain_places
        self._links = index.gazetteer.link_columns
        self._kept = index.kept(_Kept)
        # By the link's number. None if it has too many, among which only a search finds one.
        self._routes = self._kept.routes_for((summaries, target, relation))

    def of_record(self, rank: Rank, days: Spans) -> answers.Match | None:
        """The only match of a record with one place, if it is a usual one."""
        place = self._plain_places[rank]
        return None if place == NO_PLACE else self.of(place, days)

    def of(self, place: int, days: Spans) -> answers.Match | None:
        """If the place certainly lay under the target on one of the days, which are all sure."""
        if not days or days == ALL_TIME or place == self._target:
            return None
        offsets, firsts, lasts, numbers = self._links
        first, last = days[0][0], days[-1][1]
        for row in range(offsets[place], offsets[place + 1]):
            if firsts[row] > last or lasts[row] < first:
                continue
            try:
                by_link = self._routes[numbers[row]]
            except KeyError:
                link = self._gazetteer.links(place)[row - offsets[place]]
                by_link = self._routes[numbers[row]] = self._routes_by(link)
            if by_link is None:
                return None
            for route in by_link:
                chain = route.chain
                if meet(chain.certain, days):
                    match = answers.Match(route.match)
                    match["place"] = self._summaries.one(place, days)
                    if route.places is None:
                        held = intersection(((chain.first, chain.last),), days)
                        match["chain"] = self._summaries.of(chain.places, held)
                    else:
                        match["chain"] = [*map(answers.Place, route.places)]
                    return match
        return None

    def _routes_by(self, link: Link) -> list[_Route] | None:
        self._kept.count += 1
        if (chains := routes(self._gazetteer, link, self._target)) is None:
            return None
        return [
            _Route(chain, match_fields(chain), self._summaries.along(chain))
            for chain in chains
            if chain.certain and (self._relation is None or chain.relation == self._relation)
        ]
