"""How a review table names a place."""

from archgraph.dates.spans import Spans
from archgraph.index.store_index import Index
from archgraph.search.labels import place_in_context

_UNITS_SHOWN = 3


def told_apart(index: Index, number: int, days: Spans | None, lang: str) -> str:
    """The place's label, with those of the units above it on these days, or else today."""
    place = place_in_context(index, number, days, lang)
    chain = place["chain"] or place_in_context(index, number, None, lang)["chain"]
    return ", ".join(each["label"] for each in (place, *chain[:_UNITS_SHOWN]))
