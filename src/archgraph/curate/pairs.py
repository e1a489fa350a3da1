"""What proposals of duplicates have in common, whether of places or of persons."""

from collections.abc import Iterable
from typing import NamedTuple

from archgraph.index.store_index import Index
from archgraph.model import Judgement

# The least score of two names that may be one.
ALIKE = 0.8


class Pair(NamedTuple):
    score: float
    one: int
    other: int
    reasons: tuple[str, ...]


def best_first(pairs: Iterable[Pair]) -> list[Pair]:
    return sorted(pairs, key=lambda pair: (-pair.score, pair.one, pair.other))


def reason_of_names(score: float) -> str:
    return "the same name" if score == 1 else "names that are alike"


def decided_apart(index: Index, about: str) -> set[frozenset[int | None]]:
    """The pairs of numbers that a curator has said are not the same."""
    lookup = index.pooled(about).lookup
    return {
        frozenset((lookup.find(judgement.kept), lookup.find(judgement.merged)))
        for judgement in index.segments.each(Judgement)
        if judgement.about == about and not judgement.same
    }
