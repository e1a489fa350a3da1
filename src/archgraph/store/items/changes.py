"""Which items a write changes, found without going through them all.

Three things can change an item's forms: an entity that speaks of it, what follows for such an
entity, and the wording of a record's places and persons. The items that these touch are suspects,
and only their forms are compared.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest

import msgspec
import numpy as np

from archgraph.index.arrays.bundle import Array
from archgraph.index.arrays.reference_numbers import token_of_bytes
from archgraph.index.arrays.rows import found_in, hashed, once
from archgraph.index.layer import Resolved
from archgraph.index.records.catalogue_file import STATED_BY_RECORD
from archgraph.index.records.taggings import MAIN
from archgraph.index.store_index import Index
from archgraph.model import ENTITY_CLASSES, Entity, Inference, Person, Place, Record, Tagging
from archgraph.model.base import uuid_of
from archgraph.store.items.datestamps import KINDS, Comparison
from archgraph.store.items.dublin_core import dublin_core
from archgraph.store.items.rdf import quads_about, resolutions_of, speakers_about

# An entity's kind and key.
Named = tuple[str, str]


def compare_items(old: Index, new: Index, edited: Sequence[Named]) -> dict[str, list[Comparison]]:
    """By dataset, the items of both indexes that may differ, and how they do.

    `edited` are the entities that were added, altered or removed.
    """
    # Linking edits some taggings of every record, so these take a short way.
    taggings = sorted(key for kind, key in edited if kind == Tagging.KIND)
    retagged = _tagged_by(old, taggings) | _tagged_by(new, taggings)
    suspects = set(retagged)
    others = {(kind, key) for kind, key in edited if kind != Tagging.KIND}
    for kind, key in sorted(others.union(_resolved_differently(old, new))):
        suspects.update(_spoken_of(old, kind, key), _spoken_of(new, kind, key))
    suspects.update(_with_other_places(old, new))
    compared: dict[str, list[Comparison]] = {}
    # The index reads entities more quickly in order.
    for kind, key in sorted(suspects):
        if (was := _entity(old, kind, key)) and (now := _entity(new, kind, key)):
            elements = zip_longest(_elements(old, was), _elements(new, now))
            comparison = Comparison(
                uuid_of(key),
                kind,
                dublin_core_differs=any(before != after for before, after in elements),
                rdf_differs=(kind, key) in retagged or _rdf_differs(old, was, new, now),
            )
            compared.setdefault(now.dataset, []).append(comparison)
    return compared


def _entity(index: Index, kind: str, key: str) -> Entity | None:
    """The one with this very key, and not one that it is a former key of."""
    if key.partition(":")[0] not in index.segments.by_name:
        return None
    found = index.segments.find(ENTITY_CLASSES[kind], key)
    return found if found and found.key == key else None


def _elements(index: Index, entity: Entity) -> Iterator[tuple[str, str]]:
    return ((name, text) for name, text in dublin_core(index, entity) if text)


def _rdf_differs(old: Index, was: Entity, new: Index, now: Entity) -> bool:
    """Every field is in the RDF, so it seldom has to be written to tell."""
    if was != now:
        return True
    speakers = speakers_about(new, now)
    if set(speakers_about(old, was)) != set(speakers):
        return True
    before = [found for each in speakers for found in resolutions_of(old, each)]
    after = [found for each in speakers for found in resolutions_of(new, each)]
    if before == after:
        return False
    # A province that gains a second URI changes thousands of places in just this way.
    if _uris_above(before) != _uris_above(after):
        return True
    return set(quads_about(old, was)) != set(quads_about(new, now))


def _uris_above(resolved: Iterable[Resolved]) -> set[str]:
    uris: set[str] = set()
    for each in resolved:
        uris.update(*(link.parents for link in each.resolution.links))
        uris.update(*(spell.places for spell in each.resolution.above))
    return uris


def _resolved_differently(old: Index, new: Index) -> Iterator[Named]:
    for name in old.segments.by_name.keys() & new.segments.by_name.keys():
        for before, after in zip(old.resolutions, new.resolutions, strict=True):
            for one, other in ((before, after), (after, before)):
                yield from ((each.kind, each.key) for each in one.missing_from(other, name))


def _spoken_of(index: Index, kind: str, key: str) -> Iterator[Named]:
    """The items in whose forms an entity has a part, except records that only name a place."""
    if kind in KINDS:
        yield kind, key
    if kind in (Place.KIND, Person.KIND):
        yield from _pool(index, kind, key)
    if kind == Person.KIND and (person := index.authorities.lookup.find(key)) is not None:
        yield from _records(index, index.catalogue.of_person(person))
    if kind == Tagging.KIND:
        yield from _tagged_by(index, [key])
    if kind == Inference.KIND and (inference := index.segments.find(Inference, key)):
        yield from _pool(index, Place.KIND, inference.place)


def _tagged_by(index: Index, taggings: Iterable[str]) -> set[Named]:
    """The records of those of the taggings that the index has."""
    found = (index.segments.find(Tagging, key) for key in taggings)
    references = {tagging.record for tagging in found if tagging}
    records = (index.segments.find(Record, reference) for reference in sorted(references))
    return {(Record.KIND, record.key) for record in records if record}


def _pool(index: Index, kind: str, reference: str) -> list[Named]:
    layer = index.pooled(kind)
    number = layer.lookup.find(reference)
    return [] if number is None else [(kind, key) for key in layer.view(number).keys]


def _records(index: Index, ranks: Array) -> Iterator[Named]:
    for segment, number in map(index.catalogue.locate, ranks.tolist()):
        yield Record.KIND, segment.entities(Record)[number].key


def _with_other_places(old: Index, new: Index) -> Iterator[Named]:
    """The records of both indexes whose main places are others, or are worded otherwise."""
    if not (old.catalogue.size and new.catalogue.size):
        return
    old_keys, new_keys = _key_tokens(old), _key_tokens(new)
    before, after = hashed(old_keys, _place_digests(old)), hashed(new_keys, _place_digests(new))
    differs = found_in(new_keys, np.sort(old_keys)) & ~found_in(after, np.sort(before))
    yield from _records(new, np.flatnonzero(differs))


def _key_tokens(index: Index) -> Array:
    """By rank."""
    tokens = np.zeros(index.catalogue.size, np.int64)
    for segment in index.segments.having(Record):
        tokens[index.catalogue.of_dataset(segment.name)] = segment.entities(Record).key_tokens
    return tokens


def _place_digests(index: Index) -> Array:
    """By rank, a hash of a record's main places in their order, and of all that words them."""
    gazetteer, tags = index.gazetteer, index.catalogue.file.tags
    positions = np.arange(len(tags.rows)) - tags.offsets[tags.rows.record]
    is_main = tags.rows.role == MAIN
    main = tags.rows[is_main]
    wordings = np.zeros(gazetteer.size, np.int64)
    for place in once(main.place).tolist():
        view = gazetteer.view(place)
        wording = gazetteer.uris(place), view.level, view.names, view.types
        wordings[place] = token_of_bytes(msgspec.msgpack.encode(wording))
    hashes = hashed(wordings[main.place], positions[is_main], main.origin == STATED_BY_RECORD)
    digests = np.zeros(index.catalogue.size, np.int64)
    np.add.at(digests, main.record, hashes)
    return digests
