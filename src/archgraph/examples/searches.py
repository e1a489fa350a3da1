"""Searches that are sure to find something in the loaded data."""

from archgraph.answers import Answer, Loaded
from archgraph.examples.samples import busiest
from archgraph.index.places.naming import name_at
from archgraph.index.store_index import Index
from archgraph.model import Record
from archgraph.search.contents import loaded_records
from archgraph.search.labels import place_summary
from archgraph.store.generation import Generation

# The name of a dataset would not tell: anybody may call theirs `demo`.
_INVENTED_PLACE = "demo:invented-khutir"


def example_searches(generation: Generation, lang: str) -> Answer:
    """An old name, a district with many records, and a code; each None if there is none.

    `invented` says whether the demonstration data is loaded.
    """
    index = generation.index
    if "examples" not in index.memo:
        index.memo["examples"] = _examples(index)
    old_name, district, code = index.memo["examples"]
    unit = None if district is None else place_summary(index, district, None, lang)
    invented = index.gazetteer.lookup.find(_INVENTED_PLACE) is not None
    return Answer(old_name=old_name, district=unit, code=code, invented=invented)


def what_is_loaded(generation: Generation, lang: str) -> Loaded:
    """The regions, archives, kinds and years of the store's records."""
    return loaded_records(generation.index, lang)


def _examples(index: Index) -> tuple[str | None, int | None, str | None]:
    _, settlements, districts = busiest(index)
    old_name = None
    for place in settlements:
        names = index.gazetteer.view(place).names
        if now := name_at(names, None, "", index.language):
            old_name = next(
                (n.text for n in names if n.lang == now.lang and n.text != now.text), None
            )
            if old_name:
                break
    codes = (record.code for record in index.segments.each(Record) if record.record_level == "file")
    return old_name, districts[0] if districts else None, next(filter(None, codes), None)
