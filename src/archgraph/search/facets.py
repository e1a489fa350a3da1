"""Filtering and counting records by dataset, repository, fonds, level, decade and kind."""

from collections.abc import Callable, Hashable
from functools import partial
from typing import TypeVar

import numpy as np
from msgspec import Struct

from archgraph import answers
from archgraph.dates.spans import overlaps
from archgraph.index.arrays.bundle import Array
from archgraph.index.arrays.columns import Node, Ranks
from archgraph.index.records.shelf_file import Facet
from archgraph.index.store_index import Index
from archgraph.search.kinds import ANY_KIND, KindFilter, kind_counts
from archgraph.search.shelves import node_summary, of_fonds

V = TypeVar("V", bound=Hashable)

# A country has tens of thousands of fonds. The largest are the ones worth offering.
_MOST_VALUES = 50


class Filters(Struct, frozen=True, kw_only=True):
    dataset: str = ""
    repository: str = ""
    fonds: str = ""
    level: str = ""
    # Any year of it.
    decade: int | None = None
    kinds: KindFilter = ANY_KIND

    def applied(self, index: Index, ranks: Ranks, certain: bool = False) -> Ranks:
        file = index.catalogue.file
        ranks = self.kinds.applied(index, ranks, certain)
        if self.dataset:
            ranks = _having(ranks, file.dataset, lambda name: name == self.dataset)
        if self.repository:
            ranks = _having(ranks, file.facets.repository, _caseless(self.repository))
        if self.fonds:
            ranks = ranks.compress(of_fonds(index, self.fonds).take(ranks))
        if self.level:
            ranks = _having(ranks, file.facets.level, _caseless(self.level))
        if self.decade is not None:
            decade = self.decade // 10
            ranks = _having(ranks, file.facets.decades, partial(overlaps, decade, decade))
        return ranks


def _caseless(wanted: str) -> Callable[[str], bool]:
    return lambda value: value.casefold() == wanted.casefold()


def _having(ranks: Ranks, facet: Facet[V], test: Callable[[V], bool]) -> Ranks:
    wanted = np.array([test(value) for value in facet.values], bool)
    return ranks.compress(wanted.take(facet.coded.take(ranks)))


def facet_counts(index: Index, ranks: Ranks, lang: str = "") -> answers.RecordFacets:
    """Decades in order, each counting the records that touch it. The others largest first."""
    file, rows = index.catalogue.file, ranks.astype(np.intp)

    def counted(facet: Facet[V]) -> Array:
        return np.bincount(facet.coded.take(rows), minlength=len(facet.values))

    def largest(facet: Facet[V]) -> list[tuple[V, int]]:
        counts, values = counted(facet), facet.values
        order = np.argsort(-counts, kind="stable")[:_MOST_VALUES].tolist()
        return [(values[n], int(counts[n])) for n in order if counts[n] and values[n]]

    def plain(facet: Facet[str]) -> list[answers.LabelledFacetValue]:
        return [
            answers.LabelledFacetValue(value=value, label=value, count=count)
            for value, count in largest(facet)
        ]

    fonds = [(node_summary(index, Node(node)), count) for node, count in largest(file.facets.fonds)]
    return answers.RecordFacets(
        dataset=plain(file.dataset),
        repository=plain(file.facets.repository),
        fonds=[
            answers.LabelledFacetValue(value=f["node"], label=f["label"], count=count)
            for f, count in fonds
        ],
        level=plain(file.facets.level),
        decade=_decades(index.catalogue.decade_spans, counted(file.facets.decades)),
        **kind_counts(file.facets.kinds, counted(file.facets.kinds), lang),
    )


def _decades(spans: Array, counts: Array) -> list[answers.LabelledFacetValue]:
    spans = spans[counts[spans[:, 0]] > 0]
    if not len(spans):
        return []
    weights, start = counts[spans[:, 0]], int(spans[:, 1].min())
    changes = np.zeros(int(spans[:, 2].max()) - start + 2, np.int64)
    np.add.at(changes, spans[:, 1] - start, weights)
    np.add.at(changes, spans[:, 2] - start + 1, -weights)
    totals = enumerate(np.cumsum(changes).tolist(), start)
    return [
        answers.LabelledFacetValue(value=d * 10, label=f"{d * 10}s", count=count)
        for d, count in totals
        if count
    ]
