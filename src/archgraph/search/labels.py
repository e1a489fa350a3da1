"""Places as answers show them: alone, in a chain, or with what tells them from namesakes."""

from collections.abc import Iterable

from archgraph import answers
from archgraph.dates.days import iso_day
from archgraph.dates.spans import Spans, intersection, overlaps
from archgraph.index.places.naming import name_at
from archgraph.index.places.summaries import name_in
from archgraph.index.store_index import Index
from archgraph.search.chains import NO_CHAIN, Chain, likeliest_chain
from archgraph.search.summaries import summaries_in


def summaries(
    index: Index, numbers: Iterable[int], days: Spans | None, lang: str
) -> list[answers.Place]:
    return summaries_in(index, lang).of(numbers, days)


def place_summary(index: Index, number: int, days: Spans | None, lang: str) -> answers.Place:
    return summaries_in(index, lang).of((number,), days)[0]


def neighbours_of(index: Index, number: int, days: Spans | None, lang: str) -> list[answers.Place]:
    """The located places that one with no position lay among."""
    if index.gazetteer.file.places.located[number]:
        return []
    return summaries(index, index.gazetteer.view(number).neighbours, days, lang)


def chain_places(index: Index, chain: Chain, days: Spans | None, lang: str) -> list[answers.Place]:
    """Each place is named as it was while the chain held."""
    held = ((chain.first, chain.last),)
    during = days and intersection(held, days)
    # With no date asked, a chain that still holds is named as today, and another as at its end.
    named_at = during or (None if iso_day(chain.last) is None else ((chain.last, chain.last),))
    return summaries(index, chain.places, named_at, lang)


def place_in_context(
    index: Index, number: int, days: Spans | None, lang: str
) -> answers.PlaceInContext:
    """The summary, with what tells a place from its namesakes and a name in Latin letters."""
    view = index.gazetteer.view(number)
    latin, _, generated = name_in(view, name_at(view.names, days, "en", index.language), "en")
    chain = likeliest_chain(index.gazetteer, number, days)
    place = answers.PlaceInContext(place_summary(index, number, days, lang))
    place["romanised"], place["romanised_generated"] = latin or view.keys[0], generated
    place["qualifier"], place["keys"] = view.qualifier or None, list(view.keys)
    place["chain"] = chain_places(index, chain, days, lang) if chain else []
    chain = chain or NO_CHAIN
    place["chain_from"], place["chain_to"] = iso_day(chain.first), iso_day(chain.last)
    place["inferred"], place["by_neighbours"] = chain.inferred, chain.by_neighbours
    place["neighbours"] = neighbours_of(index, number, days, lang) if view.neighbours else []
    return place


def units_on(index: Index, place: int, days: Spans, lang: str) -> list[answers.Place]:
    """From its parent upward. In a gap there are none, and not those of other years."""
    chain = likeliest_chain(index.gazetteer, place, days)
    if chain is None or not overlaps(chain.first, chain.last, days):
        return []
    return chain_places(index, chain, days, lang)
