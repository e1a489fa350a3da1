"""The candidates for one cell, and whether the first is sure enough to be matched unseen.

A year and the units above are part of the question. Whatever else is known of the cell is a
preference: it chooses among places that the name fits equally well, and never drops any.
A hint that cannot be read is passed over, since one bad cell must not fail a whole batch.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

import msgspec

from archgraph.answers import Answer
from archgraph.errors import AmbiguousError, NotFoundError, RequestError
from archgraph.graph.questions import Graph
from archgraph.model.uris import is_absolute
from archgraph.names.place_types import find_type
from archgraph.protocols.reconciliation.properties import (
    GENERAL_TYPE,
    UNITS,
    Json,
    as_entity,
    reference,
)

# A match is the same name, in whatever language, and clearly ahead of the next.
_SAME, _LEAD = 0.82, 0.025
_USUAL_CANDIDATES, _MOST_CANDIDATES = 5, 100
# Enough to hold all the namesakes in a country, where two lists of them must be compared.
_NAMESAKES = 300
# Positions from old maps, or rounded to a tenth of a degree, are good to about this.
_NEAR_KM = 15
# Each value of a property costs a search.
_MOST_VALUES = 10


class _Hint(msgspec.Struct):
    pid: str
    v: Any = None


class Query(msgspec.Struct):
    """Clients send null for what is not set, and a number for a cell that holds one."""

    query: str | int | None = ""
    type: str | list[str] | None = None
    type_strict: str | None = None
    limit: float | None = None
    properties: list[_Hint] | None = None

    def values(self, *properties: str) -> list[Any]:
        """What the row says for some properties, in their order."""
        hints = [hint for pid in properties for hint in self.properties or () if hint.pid == pid]
        given = (v for hint in hints for v in (hint.v if isinstance(hint.v, list) else [hint.v]))
        return [value for value in given if value not in (None, "")][:_MOST_VALUES]

    def texts(self, *properties: str) -> list[str]:
        """The same as text. Of a reconciled cell, its name."""
        values = self.values(*properties)
        named = (v.get("name") or v.get("id") if isinstance(v, dict) else v for v in values)
        return [text for each in named if each is not None and (text := str(each).strip())]


class _Preference(NamedTuple):
    # Parameters of `places`. A place that any one of these sets finds is preferred.
    choices: list[Json]
    # If no candidate meets it, the row is about some other place, and nothing is a match.
    binding: bool = False
    # It was said of the whole column, and perhaps only by OpenRefine. A column of villages holds
    # towns too, so this orders settlements of one name but does not settle which is meant.
    of_column: bool = False


def candidates(graph: Graph, base: str, query: Query) -> list[Json]:
    wanted = _USUAL_CANDIDATES if query.limit is None else query.limit
    limit = int(min(max(0, wanted), _MOST_CANDIDATES))
    search = _Search(graph, base, query, limit)
    found, is_sure = search.judged()
    if known := _identified(graph, base, query):
        others = [place for place in found if place.key != known.key]
        found, is_sure = [Answer(known, score=1.0), *others], True
    return [
        as_entity(place)
        | {
            "score": round(100 * place.score, 1),
            "match": is_sure and position == 0,
            # OpenRefine preselects the type that most often stands first.
            "type": [GENERAL_TYPE, *_own_type(place)],
        }
        for position, place in enumerate(found[:limit])
    ]


def _own_type(place: Answer) -> list[Json]:
    return [{"id": place.type_id, "name": place.type}] if place.type else []


def _identified(graph: Graph, base: str, query: Query) -> Answer | None:
    """The place that the row names by a key, a URI or another authority's identifier."""
    for value in query.values("key", "uri", "same_as"):
        if place := _by_identifier(graph, base, value):
            return place
    return None


def _by_identifier(graph: Graph, base: str, value: Any) -> Answer | None:
    id_ = str((value.get("id") or "") if isinstance(value, dict) else value).strip()
    if is_absolute(identifier := reference(base, id_)):
        with suppress(AmbiguousError, NotFoundError):
            return graph.history(identifier)
    return None


class _Search:
    """One cell's name, with all that its row says."""

    def __init__(self, graph: Graph, base: str, query: Query, limit: int) -> None:
        self._graph, self._query = graph, query
        given = [query.type] if isinstance(query.type, str) else query.type or []
        self._types = _type_ids(given)
        # A unit that was reconciled here is known by its key. A name may fit several units.
        self._required: list[list[Json]] = []
        self._units: list[str] = []
        for value in query.values(*UNITS, "chain"):
            if unit := _by_identifier(graph, base, value):
                self._required.append([{"within": unit.key}])
                continue
            name = str((value.get("name") or "") if isinstance(value, dict) else value)
            if name and not is_absolute(name):
                self._units.append(name.strip())
        if query.type_strict == "all":
            self._required += [[{"type": each}] for each in self._types]
        elif query.type_strict != "should" and self._types:
            self._required.append([{"type": each} for each in self._types])
        self._preferences = list(self._read_preferences())
        self._limit = _NAMESAKES if len(self._required) > 1 else max(2, limit)

    def _read_preferences(self) -> Iterator[_Preference]:
        query = self._query
        for lat, lon in zip(query.texts("lat")[:1], query.texts("lon"), strict=False):
            near = f"{lat.replace(',', '.')},{lon.replace(',', '.')}"
            yield _Preference([{"near": near, "km": _NEAR_KM}], binding=True)
        if levels := query.texts("level"):
            yield _Preference([{"level": each.removesuffix(".0")} for each in levels], binding=True)
        if names := query.texts("name", "names", "romanised"):
            yield _Preference([{"name": name} for name in names])
        if types := _type_ids(query.texts("type")):
            yield _Preference([{"type": each} for each in types])
        if query.type_strict == "should" and self._types:
            yield _Preference([{"type": each} for each in self._types], of_column=True)

    def judged(self) -> tuple[list[Answer], bool]:
        """The candidates, the best first, and whether that one is a match."""
        asked, found = self._by_name()
        is_tied = len(found) == self._limit and found[0].score - found[-1].score < _LEAD
        if is_tied and self._preferences:
            self._limit = _NAMESAKES
            asked, found = self._by_name()
        if not found:
            return [], False
        least = found[0].score - _LEAD
        leaders = [place for place in found if place.score > least]
        in_doubt = False
        for preference in self._preferences:
            try:
                preferred = self._any_of(asked, preference.choices, _NAMESAKES)
            except RequestError:
                continue
            keys = {place.key for place in preferred if place.score > min(least, _SAME)}
            kept = [place for place in leaders if place.key in keys]
            in_doubt |= preference.binding and not kept
            if preference.of_column and any(not place.level for place in kept):
                in_doubt |= sum(not place.level for place in leaders) > 1
            leaders = kept or leaders
        keys = {place.key for place in leaders}
        ranked = leaders + [place for place in found if place.key not in keys]
        # A typed word that is untrue of it, as "с." of a town, is for a person to judge.
        in_doubt |= bool(leaders[0].unmatched)
        return ranked, len(leaders) == 1 and leaders[0].score >= _SAME and not in_doubt

    def _by_name(self) -> tuple[Json, list[Answer]]:
        """The question that found something, and what it found. A wrong year is let go."""
        names = [str(self._query.query or "").strip(), *self._query.texts("name", "names")]
        for name in filter(None, names):
            for year in [*self._query.texts("year")[:1], ""]:
                asked = {"name": name, "when": year}
                with suppress(RequestError):
                    if found := self._meeting_requirements(asked):
                        return asked, found
        return {}, []

    def _meeting_requirements(self, asked: Json) -> list[Answer]:
        first, *others = (
            self._any_of(asked, choices, self._limit) for choices in self._required or [[{}]]
        )
        keys = [{place.key for place in other} for other in others]
        return [place for place in first if all(place.key in each for each in keys)]

    def _any_of(self, asked: Json, choices: list[Json], limit: int) -> list[Answer]:
        places: dict[str, Answer] = {}
        for choice in choices:
            parameters = asked | choice
            name = ", ".join([parameters.pop("name"), *self._units])
            for place in self._graph.places(name, hints=False, limit=limit, **parameters).results:
                places.setdefault(place.key, place)
        # The sort is stable, so a city stays ahead of the hamlets that share its name.
        return sorted(places.values(), key=lambda place: -place.score)


def _type_ids(words: list[str]) -> list[str]:
    known = (find_type(word) for word in words[:_MOST_VALUES] if word != GENERAL_TYPE["id"])
    return sorted({each.id for each in known if each})
