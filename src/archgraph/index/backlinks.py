"""Who refers to an entity: what cites a source, what a box holds, whose successor a place is."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path

import numpy as np

from archgraph.index.arrays.bundle import integers
from archgraph.index.arrays.columns import EntityNumber, EntityNumbers, Tokens
from archgraph.index.arrays.reference_numbers import tokens_for
from archgraph.index.arrays.tables import Table, read_file, write_file
from archgraph.model import Entity
from archgraph.model.privacy import split_private
from archgraph.model.schema import references

# The layers over all datasets answer for these.
_INDEXED_ELSEWHERE = frozenset(
    {"places", "persons", "parent", "birth_places", "death_places", "units", "neighbours"}
)


class _Referrers(Table):
    """In order of the token of what is referred to."""

    token: Tokens
    number: EntityNumbers


def write_backlinks(path: Path, entities: Sequence[Entity]) -> None:
    """From entities of one kind. Only what is public gets a backlink."""
    tokens = cache(tokens_for)
    rows = _Referrers.from_rows(
        (token, number)
        for number, entity in enumerate(entities)
        for reference in _references_in(entity)
        for token in set(tokens(reference))
    )
    write_file(path, rows[np.argsort(rows.token, kind="stable")])


def _references_in(entity: Entity) -> set[str]:
    if (public := split_private(entity)[0]) is None:
        return set()
    return {text for _, field, text in references(public) if field.name not in _INDEXED_ELSEWHERE}


class Backlinks:
    def __init__(self, path: Path) -> None:
        self._referrers = read_file(path, _Referrers)
        self._tokens = integers(self._referrers.token)

    def to(self, tokens: Iterable[int]) -> list[EntityNumber]:
        """The entities that refer to any of the tokens."""
        found: set[EntityNumber] = set()
        for token in tokens:
            start = bisect_left(self._tokens, token)
            if start < len(self._tokens) and self._tokens[start] == token:
                end = bisect_right(self._tokens, token, start)
                found.update(self._referrers.number[start:end].tolist())
        return sorted(found)


def tokens_naming(target: Entity) -> set[int]:
    """The tokens of all its identifiers."""
    marks = getattr(target, "class_marks", ())
    names = filter(None, (target.key, target.own_uri, *target.same_as, *marks))
    return {token for name in names for token in tokens_for(name)}
