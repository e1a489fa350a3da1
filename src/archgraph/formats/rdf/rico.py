"""What RiC-O says of a place, beyond what it shares with a thesaurus: dates, names and types."""

from collections.abc import Iterator
from typing import Any

from pyoxigraph import Literal, Store

from archgraph.formats.tables.dating import Dating, dating
from archgraph.rdf.decoding import said_about
from archgraph.rdf.reading_ahead import Said
from archgraph.rdf.vocabulary import PREFIXES, expand

_RICO = PREFIXES["rico"]


def _terms(*names: str) -> tuple[str, ...]:
    return tuple(_RICO + name for name in names)


ABOVE = _terms("isOrWasContainedBy", "isDirectlyContainedBy", "wasContainedBy", "isOrWasPartOf")
BELOW = _terms("containsOrContained", "directlyContains", "contained", "hasOrHadPart")
LATER = _terms("precedesInTime", "directlyPrecedesInTime", "wasMergedInto", "wasSplitInto")
EARLIER = _terms("followsInTime", "directlyFollowsInTime", "resultedFromTheMergerOf")
BESIDE = _terms("isOrWasAdjacentTo", "overlapsOrOverlapped")
NOTE_KINDS = {f"{_RICO}history": "history", f"{_RICO}generalDescription": "description"}
NOTE_KINDS |= {f"{_RICO}location": "location", f"{_RICO}identifier": "notation"}
TO_A_POSITION = _terms("hasOrHadPhysicalLocation", "hasOrHadCoordinates")
POSITION = (f"{_RICO}latitude", f"{_RICO}longitude")
COORDINATES = f"{_RICO}geographicalCoordinates"
NAME = f"{_RICO}name"

_NAME_NODES = _terms("hasOrHadPlaceName", "hasOrHadName")
_TYPES = _terms("hasOrHadPlaceType")
_STARTS = _terms("beginningDate", "hasBeginningDate", "usedFromDate", "wasUsedFromDate")
_ENDS = _terms("endDate", "hasEndDate", "usedToDate", "wasUsedToDate")
# Where a node has its text, the most exact first.
_TEXTS = (
    *_terms("normalizedDateValue", "textualValue", "expressedDate", "normalizedValue", "name"),
    *map(expand, ("skos:prefLabel", "rdfs:label")),
)

OF_A_PLACE = frozenset(
    (
        *(*ABOVE, *BELOW, *LATER, *EARLIER, *BESIDE, *NOTE_KINDS, *TO_A_POSITION, *POSITION),
        *(COORDINATES, NAME, *_NAME_NODES, *_TYPES, *_STARTS, *_ENDS),
    )
)
UNDERSTOOD = OF_A_PLACE.union(_TEXTS)


def _texts(store: Store, value: Any) -> list[Literal]:
    """A value may be text itself, or a node that has it."""
    if isinstance(value, Literal):
        return [value]
    said = said_about(store, value, None)
    found = ([each for each in said.get(name, ()) if isinstance(each, Literal)] for name in _TEXTS)
    return sorted(next(filter(None, found), []), key=str)


def dates(store: Store, said: Said) -> Dating:
    """When a place existed, or a name was used. Raises InvalidValueError."""
    start, end = (
        next((t.value for n in names for v in said.get(n, ()) for t in _texts(store, v)), "")
        for names in (_STARTS, _ENDS)
    )
    return dating(start, end)


def names(store: Store, said: Said) -> Iterator[tuple[Literal, Dating]]:
    """The names that are nodes of their own, each with its dates."""
    for node in sorted((node for name in _NAME_NODES for node in said.get(name, ())), key=str):
        used = {} if isinstance(node, Literal) else dates(store, said_about(store, node, None))
        yield from ((text, used) for text in _texts(store, node) if text.value.strip())


def type_words(store: Store, said: Said) -> Iterator[tuple[str, str]]:
    """The word and the URI of each type. One that has no label here is called by its URI."""
    for node in (node for name in _TYPES for node in said.get(name, ())):
        uri = node.value if "://" in node.value else ""
        if word := next((text.value for text in _texts(store, node)), uri):
            yield word, uri
