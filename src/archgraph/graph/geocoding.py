"""Geocoding a whole table or family tree. The store and the file are only read."""

from pathlib import Path

from archgraph.collector import without_collection
from archgraph.errors import RequestError
from archgraph.formats.events.reading import read_events, read_result
from archgraph.formats.options import ReadOptions
from archgraph.geocoding.rows import Geocoded, Located, Match, geocode_events
from archgraph.geocoding.tables import write_table
from archgraph.graph.answering import language_of
from archgraph.store.store import Store

__all__ = ["Geocoded", "Located", "Match", "geocode_file", "write_table"]


def geocode_file(
    store: Store, path: Path, options: ReadOptions, lang: str = "", keys_in: tuple[Path, ...] = ()
) -> Geocoded:
    """`keys_in` are earlier results, in which a person may have filled in keys."""
    generation = store.current()
    if not generation.index.gazetteer.size:
        raise RequestError(
            "the store has no places; load some first, as with: archgraph atlas ukraine"
        )
    with without_collection():
        source = read_events(path, options)
        earlier = [read_result(each, options) for each in keys_in]
        return geocode_events(generation, source, earlier, language_of(lang))
