"""Lists of places: by name, time, hierarchy, type and area, in any combination."""

from dataclasses import dataclass, field

import numpy as np

from archgraph import answers
from archgraph.dates.days import day_number
from archgraph.dates.spans import ALL_TIME, Spans
from archgraph.errors import RequestError
from archgraph.index.arrays.bundle import Array
from archgraph.index.places.naming import present
from archgraph.index.places.spatial import SpatialHit
from archgraph.index.store_index import Index
from archgraph.names.place_types import find_types
from archgraph.search.alphabetical import places_in_order
from archgraph.search.areas import Area, lay_certainly
from archgraph.search.chains import chain_to
from archgraph.search.counts import record_counts
from archgraph.search.labels import place_in_context, units_on
from archgraph.search.name_hits import CANDIDATES, Hit
from archgraph.search.place_names import find_places, type_ids
from archgraph.search.provinces import province_facets
from archgraph.search.question_parts import Page


@dataclass(kw_only=True)
class PlaceQuestion:
    name: str = ""
    # Whether the name may be the start or a part of a word, as while typing.
    prefix: bool = False
    days: Spans | None = None
    within: int | None = None
    # The days on which they lay within it, if those are not `days`.
    as_of: Spans | None = None
    # Only the places directly under `within`; with no `within`, those that have no parent.
    direct: bool = False
    relation: int | None = None
    type: str = ""
    level: int | None = None
    dataset: str = ""
    area: Area = field(default_factory=Area)
    counts: bool = False
    # The years whose units are added to each place.
    units_in: tuple[int, ...] = ()
    facets: bool = False
    lang: str = ""


def list_places(index: Index, question: PlaceQuestion, page: Page) -> answers.PlaceList:
    """By score with a name; else by distance or size with an area; else alphabetically."""
    days, lang = question.days, question.lang
    upper = question.within
    allowed = _allowed(index, question, upper)
    lying: dict[int, SpatialHit] = {}
    if question.area:
        lying = question.area.hits(index, days or present(), lang)
        allowed = _only(np.fromiter(lying, np.int64, len(lying)), allowed, index)
    hits: dict[int, Hit] = {}
    order: list[int] | Array
    if question.name:
        found = find_places(index, question.name, days, allowed, question.prefix)
        hits = {hit.place: hit for hit in found}
        order = list(hits)
        if question.area.near:
            order.sort(key=lambda place: (hits[place].weak, -hits[place].score, lying[place].km))
    elif question.area and allowed is not None:
        order = [place for place in lying if allowed[place]]
    else:
        listed = np.arange(index.gazetteer.size) if allowed is None else np.flatnonzero(allowed)
        order = places_in_order(index, listed, days, lang, page.offset + page.limit)

    def describe(number: int) -> answers.FoundPlace:
        place = answers.FoundPlace(place_in_context(index, number, days, lang))
        if hit := hits.get(number):
            place.update(score=hit.score, matched=hit.matched, reason=hit.reason)
            place["unmatched"] = list(hit.unmatched)
            place["weak"] = hit.weak
            if days:
                place["chain_today"] = units_on(index, number, present(), lang)
        if question.units_in and not (hit and hit.weak):
            place["units_in"] = [
                answers.UnitsInYear(year=year, chain=units_on(index, number, _days(year), lang))
                for year in question.units_in
            ]
        if question.counts:
            place.update(record_counts(index, number, days))
        if upper is not None:
            window = question.as_of or days or ALL_TIME
            way = chain_to(index.gazetteer, number, upper, window, window, question.relation)
            place["certain"] = bool(way and way[1])
            place["inferred"] = place["inferred"] or bool(way and way[0].inferred)
            place["by_neighbours"] = place["by_neighbours"] or bool(way and way[0].by_neighbours)
        if nearby := lying.get(number):
            place["certain"] = place["certain"] and lay_certainly(index, nearby, days or present())
            if question.area.near:
                place["km"] = round(nearby.km, 3)
        return place

    answer = answers.PlaceList(page.listing(order, describe))
    if question.facets:
        counted = np.asarray(order)
        if allowed is None and len(hits) >= CANDIDATES:
            # A narrowed search looks further down the list, and each count must be what it finds.
            anywhere = np.ones(index.gazetteer.size, bool)
            further = find_places(index, question.name, days, anywhere, question.prefix)
            counted = np.array([hit.place for hit in further])
        answer["facets"] = province_facets(index, counted, days, lang)
    return answer


def _days(year: int) -> Spans:
    return ((day_number(year), day_number(year + 1) - 1),)


def _allowed(index: Index, question: PlaceQuestion, upper: int | None) -> Array | None:
    """Which places pass the filters, or None if there are none."""
    gazetteer, days = index.gazetteer, question.days
    allowed: Array | None = None
    if upper is not None:
        below = gazetteer.children if question.direct else gazetteer.under
        allowed = _only(below(upper, question.as_of or days, question.relation), None, index)
    elif question.direct:
        allowed = gazetteer.without_parent(days)
    # A name finds its place whatever the date, and stated bounds stand even beyond a life.
    if days and not question.name and upper is None and not question.area:
        allowed = gazetteer.alive(days) if allowed is None else allowed & gazetteer.alive(days)
    if question.type:
        wanted = type_ids(question.type)
        if not find_types(question.type) and wanted.isdisjoint(gazetteer.file.type_ids):
            raise RequestError(f"type: “{question.type}” is no type of place that is known here")
        allowed = _only(gazetteer.of_types(wanted, None if question.name else days), allowed, index)
    if question.level is not None:
        allowed = _only(
            np.flatnonzero(gazetteer.file.places.level == question.level), allowed, index
        )
    if question.dataset:
        allowed = _only(gazetteer.of_dataset(question.dataset), allowed, index)
    return allowed


def _only(numbers: Array, allowed: Array | None, index: Index) -> Array:
    mask = np.zeros(index.gazetteer.size, bool)
    mask[numbers] = True
    return mask if allowed is None else mask & allowed
