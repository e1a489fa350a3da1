"""Entities in the order and with the datestamps that a harvester needs."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from archgraph.dates.days import iso_day
from archgraph.dates.period import Period
from archgraph.dates.spans import possible_days
from archgraph.graph.linked import quads_of
from archgraph.index.persons.name_forms import main_name
from archgraph.index.records.taggings import MAIN
from archgraph.index.store_index import Index
from archgraph.model import ENTITY_CLASSES, Entity, Person, Place, Record, Source
from archgraph.model.main_name import kind_order
from archgraph.model.main_name import main_name as main_name_of_place
from archgraph.model.uris import is_uri, uri_of
from archgraph.search.labels import place_summary
from archgraph.store.generation import Generation
from archgraph.store.journal import Change

_KINDS = ("person", "place", "record", "source")

# A dataset, a UUID and a kind. Items are listed in this order, which no import alters.
Position = tuple[str, str, str]


class Item(NamedTuple):
    position: Position
    # The URI that this store mints for it.
    identifier: str
    datestamp: str
    # None if it was deleted.
    entity: Entity | None


def _item(generation: Generation, dataset: str, change: Change) -> Item:
    cls, key = ENTITY_CLASSES[change.kind], f"{dataset}:{change.id}"
    return Item(
        (dataset, change.uuid, change.kind),
        f"{generation.base}/{change.kind}/{change.uuid}",
        generation.manifest.revisions[change.revision],
        None if change.deleted else generation.index.segments.find(cls, key),
    )


def item_called(generation: Generation, identifier: str) -> Item | None:
    kind, _, uuid = identifier.removeprefix(f"{generation.base}/").partition("/")
    for dataset in generation.journal_names() if kind in _KINDS else ():
        if change := generation.journal(dataset).change(kind, uuid):
            return _item(generation, dataset, change)
    return None


def items(
    generation: Generation, dataset: str, since: str, until: str, after: Position, limit: int
) -> list[Item]:
    """Those that last changed between two moments, both included."""
    stamps = generation.manifest.revisions
    revisions = range(bisect_left(stamps, since), bisect_right(stamps, until))
    found: list[Item] = []
    for name in generation.journal_names():
        if dataset in ("", name) and name >= after[0] and len(found) < limit:
            start = after[1:] if name == after[0] else ("", "")
            changes = generation.journal(name).changes(_KINDS, revisions, start, limit - len(found))
            found += [_item(generation, name, change) for change in changes]
    return found


def item_quads(generation: Generation, entity: Entity) -> str:
    """Only what the entity itself says, since only that moves its datestamp."""
    return quads_of(generation, entity, derived=False)


def dublin_core(generation: Generation, entity: Entity) -> Iterator[tuple[str, str]]:
    """Elements and their texts. Another entity is given by its URI, and then by its name."""
    from archgraph.formats.writing.contents import uri_for
    from archgraph.graph.exporting import StoredContents

    def link(cls: type[Entity], reference: str) -> str:
        return uri_for(StoredContents(generation), cls, reference)

    index = generation.index
    yield "identifier", uri_of(generation.base, entity)
    match entity:
        case Record():
            yield from (
                ("title", entity.title),
                ("identifier", entity.code),
                ("date", entity.dates),
            )
            yield from (("date", iso) for iso in _iso_dates(entity.periods, entity.dates))
            yield from (("type", entity.record_level), ("format", entity.extent))
            yield "publisher", entity.repository
            yield from (("creator", name) for name in entity.creators)
            yield from (("language", name) for name in entity.languages)
            yield from (("relation", url) for url in entity.urls)
            uris = [link(Place, place) for place in entity.places]
            stated = _stated_places(index, entity)
            linked = _linked_places(index, entity, stated)
            uris += [index.gazetteer.uris(place)[0] for place in linked]
            yield from (("coverage", uri) for uri in uris)
            yield from (("subject", link(Person, person)) for person in entity.persons)
            yield from _access_points(index, entity, stated + linked)
        case Place():
            yield "type", "Place"
            main = main_name_of_place(entity.names)
            names = sorted(entity.names, key=lambda n: (n is not main, kind_order(n.name_kind)))
            yield from (("title", text) for text in dict.fromkeys(name.text for name in names))
            yield from (("subject", word) for word in dict.fromkeys(t.word for t in entity.types))
            parents = dict.fromkeys(each.parent for each in entity.subordinations)
            yield from (("relation", link(Place, parent)) for parent in parents)
        case Person():
            yield from (("type", "Person"), ("title", main_name(entity)))
            yield from (("title", n.text) for n in entity.person_names if n.name_kind != "main")
            for date in entity.life_dates:
                yield "date", date.wording
                yield from (("date", iso) for iso in _iso_dates([date.period], date.wording))
        case Source():
            yield from (("type", "Source"), ("title", entity.title), ("creator", entity.author))
            yield from (
                ("publisher", entity.publisher),
                ("date", entity.year),
                ("relation", entity.url),
            )
    yield from (("relation", other) for other in entity.same_as if is_uri(other))
    yield from (("description", note.text) for note in entity.notes)


def _stated_places(index: Index, record: Record) -> list[int]:
    """The loaded places that the record itself refers to."""
    found = (index.gazetteer.lookup.find(place) for place in record.places)
    return [place for place in found if place is not None]


def _linked_places(index: Index, record: Record, stated: list[int]) -> list[int]:
    """The further places that links or tags give it. One that is only possible is left out."""
    rank = index.catalogue.rank_of(record.key)
    tags = () if rank is None else index.catalogue.tags(rank)
    places = (place for place, role, _, _ in tags if role == MAIN and place not in stated)
    return list(dict.fromkeys(places))


def _access_points(index: Index, record: Record, places: list[int]) -> Iterable[tuple[str, str]]:
    """The names of a record's places, now and in its own time, of its persons, and its mentions."""
    found = []
    for place in places:
        for days in (None, possible_days(record.periods) if record.periods else None):
            summary = place_summary(index, place, days, "")
            # A unit's bare name is often only an adjective.
            found.append(("coverage", summary.label if summary.level else summary.name))
    for reference in record.persons:
        if person := index.segments.find(Person, reference):
            found.append(("subject", main_name(person)))
    for mention in record.mentions:
        found.append(("coverage" if mention.mention_kind == "place" else "subject", mention.text))
    return dict.fromkeys(found)


def _iso_dates(periods: Iterable[Period], typed: str) -> Iterator[str]:
    """Each period's outer bounds in ISO 8601, unless the dates were typed just so."""
    for period in periods:
        first, last = iso_day(period.first) or "..", iso_day(period.last) or ".."
        if first.endswith(("-01-01", "..")) and last.endswith(("-12-31", "..")):
            first, last = first.removesuffix("-01-01"), last.removesuffix("-12-31")
        iso = first if first == last else f"{first}/{last}"
        if iso not in ("..", typed):
            yield iso
