"""Sources and acts as they appear beside what cites them."""

from collections.abc import Iterable

from archgraph.answers import Answer
from archgraph.dates.period import Period
from archgraph.dates.printing import print_period
from archgraph.index.whole import Index
from archgraph.model import Citation, Source
from archgraph.model.uris import uri_of


def source_summary(index: Index, source: Source) -> Answer:
    from archgraph.model.bibliography import describe

    whole = index.find(Source, source.within) if source.within else None
    return Answer(
        uri=uri_of(index.base, source),
        key=source.key,
        kind=source.source_kind,
        title=source.title,
        description=describe(source, whole),
        url=source.url or None,
        issued=_printed(source.issued),
        effective=_printed(source.effective),
    )


def _printed(period: Period | None) -> str | None:
    return None if period is None else print_period(period)


def referred_source(index: Index, reference: str) -> Answer | None:
    """A source that is not loaded is given by its reference alone."""
    if not reference:
        return None
    if (source := index.find(Source, reference)) is not None:
        return source_summary(index, source)
    blank = dict.fromkeys(("uri", "kind", "url", "issued", "effective"))
    return Answer(blank, key=reference, title=reference, description=reference)


def cited(index: Index, citations: Iterable[Citation]) -> list[Answer]:
    return [
        Answer(
            referred_source(index, citation.source) or {},
            volume=citation.volume or None,
            page=citation.page or None,
            found=citation.found or None,
        )
        for citation in citations
    ]
