"""Sources and acts as they appear beside what cites them."""

from collections.abc import Iterable
from functools import lru_cache, partial

from archgraph import answers
from archgraph.dates.period import Period
from archgraph.dates.printing import print_period
from archgraph.index.store_index import Index
from archgraph.model import Citation, Source
from archgraph.model.bibliography import describe, describe_citation
from archgraph.model.uris import uri_of

_KEPT = 2_048


def source_summary(index: Index, source: Source) -> answers.Source:
    return answers.Source(
        uri=uri_of(index.base, source),
        key=source.key,
        kind=source.source_kind,
        title=source.title,
        description=describe(source, _whole_of(index, source)),
        url=source.url or None,
        issued=_printed(source.issued),
        effective=_printed(source.effective),
    )


def _whole_of(index: Index, source: Source | None) -> Source | None:
    return index.find(Source, source.within) if source and source.within else None


def _printed(period: Period | None) -> str | None:
    return None if period is None else print_period(period)


def referred_source(index: Index, reference: str) -> answers.Source | None:
    """A source that is not loaded is given by its reference alone."""
    if not reference:
        return None
    return answers.Source(index.kept(_Worded).source(reference))


class _Worded:
    """A gazetteer cites the same few sources for all its places. Whoever takes one copies it."""

    def __init__(self, index: Index) -> None:
        self.citation = lru_cache(_KEPT)(partial(_cited, index))
        self.source = lru_cache(_KEPT)(
            lambda reference: _found_source(index, reference, index.find(Source, reference))
        )


def _found_source(index: Index, reference: str, source: Source | None) -> answers.Source:
    if source is not None:
        return source_summary(index, source)
    blank = dict.fromkeys(("uri", "kind", "url", "issued", "effective"))
    return answers.Source(blank, key=reference, title=reference, description=reference)


def cited(index: Index, citations: Iterable[Citation]) -> list[answers.Citation]:
    return list(map(answers.Citation, map(index.kept(_Worded).citation, citations)))


def _cited(index: Index, citation: Citation) -> answers.Citation:
    source = index.find(Source, citation.source)
    return answers.Citation(
        _found_source(index, citation.source, source) if citation.source else {},
        volume=citation.volume or None,
        page=citation.page or None,
        found=citation.found or None,
        citation=describe_citation(citation, source, _whole_of(index, source)),
    )
