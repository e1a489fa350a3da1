"""The main question: which records concern any place that was under this one in these years."""

from functools import partial

import numpy as np
from msgspec import Struct, field

from archgraph import answers
from archgraph.dates.days import AFTER_ALL, BEFORE_ALL
from archgraph.dates.spans import ALL_TIME, Spans
from archgraph.errors import RequestError
from archgraph.index.arrays.bundle import Array
from archgraph.index.arrays.columns import Flags, Ranks
from archgraph.index.arrays.rows import among, distinct, once, paired, unpaired
from archgraph.index.records.catalogue_file import NO_DESCRIPTION
from archgraph.index.records.taggings import INHERITED
from archgraph.index.store_index import Index
from archgraph.model import Record
from archgraph.search.areas import Area, Found, position_of
from archgraph.search.facets import Filters, facet_counts
from archgraph.search.kinds import only
from archgraph.search.labels import neighbours_of, place_summary
from archgraph.search.match_ways import Grounds
from archgraph.search.question_parts import Page, reading
from archgraph.search.record_matches import Hits
from archgraph.search.records_of_place import PlaceQuestion, places_under, records_of_place

# As many as one page of any other list may have.
_MOST_PLACES = 1_000
_ORDERS = ("code", "date", "newest")


class RecordQuestion(Struct, kw_only=True):
    """A question whose values have been read, and whose place and person have been found."""

    place: int | None = None
    days: Spans | None = None
    as_of: Spans | None = None
    relation: int | None = None
    km: float | None = None
    area: Area = field(default_factory=Area)
    text: str = ""
    code: str = ""
    person: int | None = None
    filters: Filters = field(default_factory=Filters)
    # Keep only the hits that are certain.
    certain: bool = False
    # Describe each hit in a few fields, and do not say why it is there.
    brief: bool = False
    # One of `_ORDERS`, or "" for the shelf order or relevance.
    sort: str = ""
    lang: str = ""


def list_records(
    index: Index, question: RecordQuestion, page: Page, facets: bool, by_place: bool
) -> answers.RecordList:
    ranks, grounds = find_records(index, question)
    hits = Hits(index, grounds, question.filters.kinds)
    describe = hits.brief if question.brief else hits.summary
    answer = answers.RecordList(page.listing(_sorted(index, ranks, question.sort), describe))
    if facets:
        answer["facets"] = facet_counts(index, ranks, question.lang)
    if by_place:
        answer["places"] = _places_of(index, ranks, grounds)
    return answer


def _sorted(index: Index, ranks: Ranks, order: str) -> Ranks:
    """Undated records come last. Those of one date keep their shelf order."""
    if order and order not in _ORDERS:
        raise RequestError(f"sort: “{order}” is none of {', '.join(_ORDERS)}")
    if not order or not len(ranks):
        return ranks
    if order == "code":
        return np.sort(ranks)
    record, periods = index.catalogue.file.periods.join(ranks)
    starts = np.flatnonzero(np.diff(record, prepend=-1))
    first = np.minimum.reduceat(periods.first, starts).astype(np.int64)
    last = np.maximum.reduceat(periods.last, starts).astype(np.int64)
    has_no_start, has_no_end = first <= BEFORE_ALL + 1, last >= AFTER_ALL - 1
    # "Until 1850" stands at 1850.
    first, last = np.where(has_no_start, last, first), np.where(has_no_end, first, last)
    dates = (last, first) if order == "date" else (-first, -last)
    return ranks[np.lexsort((ranks, *dates, has_no_start & has_no_end))]


def _places_of(index: Index, ranks: Ranks, grounds: Grounds) -> list[answers.RecordedPlace]:
    """The places through which records match, those with most first, each with that count."""
    file = index.catalogue.file
    tags = file.tags.join(ranks)[1]
    if grounds.place is not None:
        asked = PlaceQuestion(grounds.place, grounds.days, grounds.as_of, grounds.relation, False)
        reach = file.reach_as_of if grounds.as_of else file.reach
        leading_here = reach.rows.walk_id[reach.rows.place == grounds.place]
        under = np.isin(tags.place, places_under(index, asked))
        if not grounds.as_of:
            under &= tags.description == NO_DESCRIPTION
        under |= np.isin(tags.description, leading_here)
        named = np.isin(tags.place, [grounds.place, *grounds.nearby])
        tags = tags[named | (under & (tags.role <= INHERITED))]
    elif grounds.in_area is not None:
        tags = tags[np.isin(tags.place, _numbers(grounds.in_area))]
    pairs = once(paired(tags.record, tags.place))
    counts = np.bincount(unpaired(pairs)[1], minlength=index.gazetteer.size)
    places = np.flatnonzero(counts)
    places = places[np.argsort(-counts[places], kind="stable")[:_MOST_PLACES]]
    return [
        answers.RecordedPlace(
            place_summary(index, place, grounds.days, grounds.lang),
            records=int(counts[place]),
            neighbours=neighbours_of(index, place, grounds.days, grounds.lang),
        )
        for place in places.tolist()
    ]


def find_records(index: Index, question: RecordQuestion) -> tuple[Ranks, Grounds]:
    """The ranks that match, in shelf order or, for a text, by relevance."""
    catalogue, days = index.catalogue, question.days
    grounds = Grounds(None, days, question.as_of, question.relation, lang=question.lang)
    parts: list[Ranks] = []
    if question.place is not None:
        parts.append(_of_place(index, question.place, question, grounds))
    elif question.km is not None and not question.area.near:
        raise RequestError("km: say from where to measure, with place or near")
    if question.area:
        grounds.in_area = question.area.places(
            index, question.as_of or days or ALL_TIME, question.lang
        )
        # Beside a place, the area only narrows the list, and the place says what is certain.
        certain = question.certain and question.place is None
        parts.append(catalogue.tagged_with(_numbers(grounds.in_area), days, certain))
    # A place and an area have seen to the dates themselves.
    dates_are_left = bool(days or question.certain) and not parts
    if question.person is not None:
        parts.append(catalogue.of_person(question.person))
    if question.code:
        parts.append(with_code(index, question.code))
    if question.text:
        parts.insert(0, _with_text(index, question.text))
    if not all(map(len, parts)):
        parts = [min(parts, key=len)]
    elif dates_are_left:
        parts.append(catalogue.dated(days, question.certain, min(parts, key=len, default=None)))
    ranks = parts[0] if parts else catalogue.every_rank()
    for other in parts[1:]:
        ranks = ranks[among(ranks, other, catalogue.size)]
    return question.filters.applied(index, ranks, question.certain), grounds


def _numbers(places: Found) -> Array:
    return np.fromiter(places, np.int64, len(places))


def _of_place(index: Index, place: int, question: RecordQuestion, grounds: Grounds) -> Ranks:
    catalogue, days = index.catalogue, question.days
    grounds.place = place
    asked = PlaceQuestion(place, days, question.as_of, question.relation, question.certain)
    ranks = records_of_place(index, asked)
    if question.km is not None and not question.area.near:
        grounds.nearby = _around(index, place, question.km, question.as_of or days)
    if grounds.nearby:
        near = catalogue.tagged_with(_numbers(grounds.nearby), days, question.certain)
        ranks = distinct(np.concatenate((ranks, near)), catalogue.size)
    return ranks


def _around(index: Index, place: int, km: float, days: Spans | None) -> Found:
    """The places with records that lay so near.

    An outline counts by its centre: a country is not near each village that it surrounds.
    """
    from archgraph.geometry.distances import km_between

    gazetteer = index.gazetteer
    lat, lon = position_of(index, place, days)
    has_records = index.kept(_places_with_records)

    def km_to_centre(other: int) -> float:
        locations = gazetteer.view(other).locations
        points = [location for location in locations if location.is_point]
        return min(km_between(lat, lon, each.lat, each.lon) for each in points or locations)

    def is_worth_measuring(other: int, area_km2: float) -> bool:
        return not area_km2 or km_to_centre(other) <= km

    hits = gazetteer.spatial.near(lat, lon, km, ALL_TIME, has_records, is_worth_measuring)
    return {hit.place: km_to_centre(hit.place) if hit.area_km2 else hit.km for hit in hits}


def _places_with_records(index: Index) -> Flags:
    return index.catalogue.file.tagged.sizes() > 0


def with_code(index: Index, code: str, exact: bool = False) -> Ranks:
    found: list[Array] = [np.zeros(0, np.int32)]
    for segment in index.segments.having(Record):
        with reading("code"):
            numbers = segment.codes.exact(code) if exact else segment.codes.find(code)
        found.append(index.catalogue.of_dataset(segment.name)[numbers])
    return distinct(np.concatenate(found), index.catalogue.size)


def _of_kind(index: Index, dataset: str, kind: str) -> Flags:
    """For each record of a dataset, whether it is certainly of a confession or a genre."""
    facet = index.catalogue.file.facets.kinds
    return only(kind).flags(facet, certain=True)[facet.coded[index.catalogue.of_dataset(dataset)]]


def _with_text(index: Index, text: str) -> Ranks:
    ranks: list[Array] = [np.zeros(0, np.int32)]
    relevance = [np.zeros(0)]
    for segment in index.segments.having(Record):
        with reading("text"):
            numbers, scores = segment.text.search(text, partial(_of_kind, index, segment.name))
        if len(numbers):
            ranks.append(index.catalogue.of_dataset(segment.name).take(numbers))
            relevance.append(scores)
    if len(ranks) == 1:
        return ranks[0]
    joined = np.concatenate(ranks)
    return joined[np.lexsort((joined, -np.concatenate(relevance)))]
