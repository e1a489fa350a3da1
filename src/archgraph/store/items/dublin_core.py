"""An entity in simple Dublin Core, for OAI-PMH and SRU."""

from collections.abc import Iterable, Iterator

from archgraph.dates.days import iso_day
from archgraph.dates.period import Period
from archgraph.dates.spans import Spans, possible_days
from archgraph.formats.writing.contents import uri_for
from archgraph.index.persons.name_forms import main_name
from archgraph.index.places.naming import name_at
from archgraph.index.places.summaries import shown_at, summary_of
from archgraph.index.records.taggings import MAIN
from archgraph.index.store_index import Index
from archgraph.model import Entity, Person, Place, Record, Source
from archgraph.model.main_name import kind_order
from archgraph.model.main_name import main_name as main_name_of_place
from archgraph.model.uris import is_uri, uri_of

# Elements of Dublin Core, each with its text. A text may be empty.
Elements = Iterator[tuple[str, str]]


def dublin_core(index: Index, entity: Entity) -> Elements:
    """Another entity is given by its URI, and then by its name."""
    yield "identifier", uri_of(index.base, entity)
    match entity:
        case Record():
            yield from _of_record(entity, index)
        case Place():
            yield from _of_place(entity, index)
        case Person():
            yield from _of_person(entity)
        case Source():
            yield from _of_source(entity)
    yield from (("relation", other) for other in entity.same_as if is_uri(other))
    yield from (("description", note.text) for note in entity.notes)


def _of_record(record: Record, index: Index) -> Elements:
    yield "title", record.title
    yield from (("identifier", code) for code in record.current_codes())
    yield "date", record.dates
    yield from (("date", iso) for iso in _iso_dates(record.periods, record.dates))
    yield "type", record.record_level
    yield "format", record.extent
    yield "publisher", record.repository
    yield from (("creator", name) for name in record.creators)
    yield from (("language", name) for name in record.languages)
    yield from (("relation", url) for url in record.urls)
    stated = _stated_places(index, record)
    linked = _linked_places(index, record, stated)
    yield from (("coverage", uri_for(index, Place, place)) for place in record.places)
    yield from (("coverage", index.gazetteer.uris(place)[0]) for place in linked)
    yield from (("subject", uri_for(index, Person, person)) for person in record.persons)
    yield from _access_points(index, record, stated + linked)


def _of_place(place: Place, index: Index) -> Elements:
    yield "type", "Place"
    main = main_name_of_place(place.names)
    names = sorted(place.names, key=lambda name: (name is not main, kind_order(name.name_kind)))
    yield from (("title", text) for text in dict.fromkeys(name.text for name in names))
    yield from (("subject", word) for word in dict.fromkeys(each.word for each in place.types))
    for parent in dict.fromkeys(each.parent for each in place.subordinations):
        yield "relation", uri_for(index, Place, parent)


def _of_person(person: Person) -> Elements:
    yield "type", "Person"
    yield "title", main_name(person)
    yield from (("title", name.text) for name in person.person_names if name.name_kind != "main")
    for date in person.life_dates:
        yield "date", date.wording
        yield from (("date", iso) for iso in _iso_dates([date.period], date.wording))


def _of_source(source: Source) -> Elements:
    yield "type", "Source"
    yield "title", source.title
    yield "creator", source.author
    yield "publisher", source.publisher
    yield "date", source.year
    yield "relation", source.url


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
            found.append(("coverage", _called(index, place, days)))
    for reference in record.persons:
        if person := index.segments.find(Person, reference):
            found.append(("subject", main_name(person)))
    for mention in record.mentions:
        found.append(("coverage" if mention.mention_kind == "place" else "subject", mention.text))
    return dict.fromkeys(found)


def _called(index: Index, place: int, days: Spans | None) -> str:
    view = index.gazetteer.view(place)
    name = name_at(view.names, days, "", index.language)
    if name and name.text and not view.level:
        return name.text
    # A unit's bare name is often only an adjective.
    fields, _ = summary_of(view, shown_at(view, days, "", index.language), "")
    return str(fields["label" if view.level else "name"])


def _iso_dates(periods: Iterable[Period], typed: str) -> Iterator[str]:
    """Each period's outer bounds in ISO 8601, unless the dates were typed just so."""
    for period in periods:
        first, last = iso_day(period.first) or "..", iso_day(period.last) or ".."
        if first.endswith(("-01-01", "..")) and last.endswith(("-12-31", "..")):
            first, last = first.removesuffix("-01-01"), last.removesuffix("-12-31")
        iso = first if first == last else f"{first}/{last}"
        if iso not in ("..", typed):
            yield iso
