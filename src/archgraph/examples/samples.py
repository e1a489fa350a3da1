"""Names, years and points of the loaded data, to stand in the cookbook's queries.

The files in `queries/` are whole queries about the demonstration data. `samples` gives, for each
of their constants, one of this store that makes the query find something.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

import numpy as np

from archgraph.dates.days import calendar_day, is_open
from archgraph.errors import RequestError
from archgraph.graph.questions import Graph
from archgraph.index.places.naming import name_at
from archgraph.index.places.views import Name, PlaceView
from archgraph.index.store_index import Index
from archgraph.model import Person, Record
from archgraph.names.romanisation import romanise
from archgraph.rdf.syntax import language_suffix, literal
from archgraph.search.labels import place_summary

# How many of the places with most records, or of the first records or persons, are tried.
_LOOKED_AT = 200
_DISTRICT_LEVEL = 2
_YEARS_ASKED = 20
# Shorter words are mostly prepositions, and the query is about inflection.
_A_WORD = re.compile(r"[^\W\d_]{5,}")

Samples = Iterator[tuple[str, str]]


def samples(graph: Graph, index: Index) -> dict[str, str]:
    """By each constant as the files spell it, its replacement. A store may have none for it."""
    places, settlements, districts = busiest(index)
    found = dict(_word(index)) | dict(_birthplace(index))
    if places:
        found |= _district(graph, index, (districts or places)[0])
        found |= _settlements(index, list(map(index.gazetteer.view, settlements or places[:1])))
    return found


def busiest(index: Index) -> tuple[list[int], list[int], list[int]]:
    """The places with most records, the busiest first: of any level; settlements; districts."""
    records, levels = index.catalogue.file.postings.sizes(), index.gazetteer.file.places.level
    places = np.argsort(-records, kind="stable")
    settlements = places[levels[places] <= 0]
    districts = places[(levels[places] == _DISTRICT_LEVEL) & (records[places] > 0)]
    return (
        places[:_LOOKED_AT].tolist(),
        settlements[:_LOOKED_AT].tolist(),
        districts[:_LOOKED_AT].tolist(),
    )


def _district(graph: Graph, index: Index, number: int) -> Samples:
    """The district, and twenty years around one of its records."""
    place = place_summary(index, number, None, "")
    yield '"demo:kherson-province"', literal(place.key)
    total = graph.records(place=place.key, limit=0, hints=False).total
    start = 1880
    for record in graph.records(place=place.key, limit=1, offset=total // 2, hints=False).results:
        match = record.matches[0]
        days = [day for day in (match["from"], record["from"]) if day and day[0] != "-"]
        last_day = match.to or record.to or "-"
        if day := max(days, default=None) or (last_day[0] != "-" and last_day):
            start = int(day[:4]) // 10 * 10
    first, last = f"{start:04d}", f"{start + _YEARS_ASKED:04d}"
    yield '"1880/1900"', f'"{first}/{last}"'
    yield '"1880-01-01T', f'"{first}-01-01T'
    yield '"1900-12-31T', f'"{last}-12-31T'
    # Its name reads better than its key, but only if it means this place.
    called = place.key
    with suppress(RequestError):
        if graph.history(place.label, when=f"{first}/{last}").key == place.key:
            called = place.label
    yield '"Херсонська губернія"', literal(called)


def _settlements(index: Index, views: list[PlaceView]) -> Samples:
    named = [(view, now) for view in views if (now := _current_name(index, view))]
    if not named:
        return
    view, now = next((each for each in named if len(each[0].names) > 1), named[0])
    former = next((n for n in view.names if n.lang == now.lang and n.text != now.text), now)
    yield '"Олешки"', literal(now.text)
    yield '"Олешки"@uk', _tagged(now)
    yield '"Цюрупинськ"@uk', _tagged(former)
    yield '"Oleshky"', literal(romanise(now.text, now.lang))
    if location := next((location for each in views for location in each.locations), None):
        yield '"POINT (32.72 46.62)"', f'"POINT ({location.lon:.2f} {location.lat:.2f})"'
    if with_parents := next((each for each in named if each[0].links), None):
        yield from _parents(index, *with_parents)


def _parents(index: Index, child: PlaceView, name: Name) -> Samples:
    """A place with a year in which it had a parent, and the last parent that it had."""
    link = max(child.links, key=lambda each: (-each.relation, each.last))
    yield '"Бобринець"', literal(name.text)
    if days := [day for day in (link.first, link.last) if not is_open(day)]:
        yield " 1921)", f" {calendar_day(days[0])[0]})"
    if parent := _current_name(index, index.gazetteer.view(link.parent)):
        yield '"Україна"@uk', _tagged(parent)


def _birthplace(index: Index) -> Samples:
    for person in islice(index.segments.each(Person), _LOOKED_AT):
        if not any(date.event == "birth" for date in person.life_dates):
            continue
        for number in map(index.gazetteer.lookup.find, person.birth_places):
            if number is not None and (name := _current_name(index, index.gazetteer.view(number))):
                yield '"Єлисаветград"', literal(name.text)
                return


def _word(index: Index) -> Samples:
    for record in islice(index.segments.each(Record), _LOOKED_AT):
        if word := _A_WORD.search(record.title):
            yield '"книга"', literal(word[0].lower())
            return


def _current_name(index: Index, view: PlaceView) -> Name | None:
    return name_at(view.names, None, "", index.language)


def _tagged(name: Name) -> str:
    return literal(name.text) + language_suffix(name.lang)
