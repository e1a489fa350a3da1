"""The query tree that CQL and RPN both become, answered over the gazetteer."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from archgraph.dates.spans import ALL_TIME, Spans
from archgraph.errors import RequestError
from archgraph.index.bundle import Array
from archgraph.index.whole import Index
from archgraph.model import Place, Source
from archgraph.search.areas import SPATIAL_RELATIONS, Area
from archgraph.search.asking import Page, days_of
from archgraph.search.history import place_history
from archgraph.search.place_names import find_places, type_ids
from archgraph.search.sources import list_sources

TEXT_RELATIONS = ("=", "exact", "all", "any", "fuzzy")
TIME_RELATIONS = ("=", "<", "<=", ">=", ">")
# Each access point, with the relations that it takes. The first is its default.
ACCESS_POINTS: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("anywhere", "name"), TEXT_RELATIONS),
    **dict.fromkeys(("qualifier", "note", "act", "language"), TEXT_RELATIONS[:4]),
    **dict.fromkeys(("start", "end"), TIME_RELATIONS),
    "area": SPATIAL_RELATIONS,
    **dict.fromkeys(
        ("all", "id", "term-type", "category", "status", "dataset", "when", "geometry", "point"),
        ("=", "exact"),
    ),
    **dict.fromkeys(("nt", "bt", "rt", "use", "uf", "le", "related"), ("=", "exact")),
}
SCANNED = ("name", "qualifier", "language")
# Each of these costs a search of its own.
MOST_CLAUSES = 50
_MOST_RELATED = 200


@dataclass(frozen=True)
class Clause:
    """With `masked`, `*` and `?` in the term are wildcards."""

    point: str
    relation: str
    term: str
    masked: bool = False


@dataclass(frozen=True)
class Boolean:
    operator: Literal["and", "or", "not"]
    left: "Query"
    right: "Query"


@dataclass(frozen=True)
class Found:
    """The result of an earlier query, as an operand."""

    places: Array


Query = Clause | Boolean | Found


def evaluate(index: Index, query: Query) -> Array:
    """The numbers of the places that match, in alphabetical order. Raises RequestError."""
    if isinstance(query, Found):
        return query.places
    if isinstance(query, Clause):
        found = _ANSWERS[query.point](index, query)
        return np.unique(found if isinstance(found, np.ndarray) else np.fromiter(found, np.int64))
    combine: Callable[[Array, Array], Array]
    combine = {"and": np.intersect1d, "or": np.union1d, "not": np.setdiff1d}[query.operator]  # type: ignore[assignment]
    return combine(evaluate(index, query.left), evaluate(index, query.right))


def _everything(index: Index, wanted: bool = True) -> Array:
    return np.arange(index.gazetteer.size if wanted else 0)


def _worded(index: Index, clause: Clause, name: str = "") -> Array:
    terms = index.gazetteer.terms(name or clause.point)
    pattern = clause.term if clause.masked else clause.term.replace("*", " ").replace("?", " ")
    if clause.relation not in ("all", "any"):
        return terms.matching(pattern, clause.relation == "exact")
    words = pattern.split()[:MOST_CLAUSES]
    hits = [np.unique(terms.matching(word, False)) for word in words]
    places, counts = np.unique(np.concatenate([np.zeros(0, int), *hits]), return_counts=True)
    return places[counts >= (len(words) if clause.relation == "all" else 1)]


def _named(index: Index, clause: Clause) -> Iterable[int]:
    """`=` also takes another script or a type word, but only `fuzzy` takes a near miss."""
    found: list[int] = _worded(index, clause, "name").tolist()
    if clause.masked or clause.relation in ("all", "any"):
        return found
    from archgraph.names.scoring import SAME_NAME

    hits = find_places(index, clause.term, None)
    if clause.relation != "fuzzy":
        least = 1 if found or clause.relation == "exact" else SAME_NAME
        best = max((hit.in_district for hit in hits), default=1)
        hits = [h for h in hits if h.similarity >= least and h.fits_type and h.in_district == best]
    return found + [hit.place for hit in hits]


def _anywhere(index: Index, clause: Clause) -> Iterable[int]:
    others = (_worded(index, clause, name).tolist() for name in ("qualifier", "note"))
    return [
        *_named(index, clause),
        *_identified(index, clause),
        *(p for found in others for p in found),
    ]


def _identified(index: Index, clause: Clause) -> list[int]:
    """A term's id is a key, an id, a UUID or a URI; a non-preferred term's adds `~…`."""
    ids = dict.fromkeys((clause.term, clause.term.rpartition("~")[0] or clause.term))
    prefixes = ("", f"{index.base}/place/", *(f"{name}:" for name in index.segments.by_name))
    found = (index.gazetteer.lookup.find(prefix + id_) for id_ in ids for prefix in prefixes)
    return [number for number in found if number is not None]


def _meant(index: Index, clause: Clause) -> list[int]:
    named = _identified(index, clause) or _named(
        index, Clause("name", "exact", clause.term, clause.masked)
    )
    return sorted(set(named or _named(index, clause)))[:_MOST_RELATED]


def _related(index: Index, clause: Clause) -> Iterable[int]:
    gazetteer = index.gazetteer
    for place in _meant(index, clause):
        if clause.point in ("nt", "related"):
            yield from gazetteer.children(place, None).tolist()
        if clause.point in ("bt", "related"):
            yield from (link.parent for link in gazetteer.view(place).links)
        if clause.point in ("rt", "related"):
            history = place_history(index, place, None, None, "")
            linked = (*history["related"], *history["predecessors"], *history["successors"])
            yield from (
                n for other in linked if (n := gazetteer.lookup.find(other["key"])) is not None
            )


def _dated(index: Index, clause: Clause) -> Array:
    """By the start or the end of any official name or outline."""
    days: Spans = days_of(clause.term, clause.point) or ALL_TIME
    first, last, arrays = days[0][0], days[-1][1], index.gazetteer.arrays
    bound = arrays["dated.first" if clause.point == "start" else "dated.last"]
    tests = {"<": bound < first, "<=": bound <= last, ">=": bound >= first, ">": bound > last}
    return arrays["dated.place"].compress(
        tests.get(clause.relation, (bound >= first) & (bound <= last))
    )


def _lying(index: Index, clause: Clause) -> Iterable[int]:
    if clause.point == "point":
        return Area(at=clause.term).places(index, ALL_TIME, "")
    is_wkt = "(" in clause.term
    area = Area(
        bbox="" if is_wkt else clause.term,
        wkt=clause.term if is_wkt else "",
        relation=clause.relation,
    )
    return area.places(index, ALL_TIME, "")


def _with_geometry(index: Index, clause: Clause) -> Iterable[int]:
    if (kind := clause.term.lower()) not in ("point", "outline"):
        raise RequestError(f"“{clause.term}” is neither point nor outline")
    return index.gazetteer.spatial.places_with(f"{kind}s")


def _by_act(index: Index, clause: Clause) -> Iterable[int]:
    words = clause.term.replace("*", " ")
    keys = [
        act["key"]
        for act in list_sources(index, words, "", None, None, Page(_MOST_RELATED))["results"]
    ]
    for source in filter(None, (index.find(Source, key) for key in (clause.term, *keys))):
        for segment, kind, number in index.segments.referring_to(source):
            if kind == Place.KIND:
                yield int(index.gazetteer.of_dataset(segment.name)[number])


def _of_dataset(index: Index, clause: Clause) -> Array:
    segment = index.segments.by_name.get(clause.term)
    return (
        index.gazetteer.of_dataset(clause.term)
        if segment and segment.count(Place)
        else np.zeros(0, int)
    )


_ANSWERS: dict[str, Callable[[Index, Clause], Iterable[int]]] = {
    "all": lambda index, _: _everything(index),
    "anywhere": _anywhere,
    "name": _named,
    "id": _identified,
    "act": _by_act,
    "geometry": _with_geometry,
    "dataset": _of_dataset,
    # Every record is a preferred term, which carries its other names and their translations.
    "term-type": lambda index, clause: _everything(index, clause.term.upper() == "PT"),
    "status": lambda index, clause: _everything(index, clause.term.lower() == "active"),
    "category": lambda index, clause: index.gazetteer.of_types(type_ids(clause.term), None),
    "when": lambda index, c: np.flatnonzero(index.gazetteer.alive(days_of(c.term) or ALL_TIME)),
    **dict.fromkeys(("use", "uf", "le"), _meant),
    **dict.fromkeys(("nt", "bt", "rt", "related"), _related),
    **dict.fromkeys(("qualifier", "note", "language"), _worded),
    **dict.fromkeys(("start", "end"), _dated),
    **dict.fromkeys(("area", "point"), _lying),
}
