"""What a place was at a date: its name, its units, its records, and what an address has wrong."""

from collections.abc import Collection, Iterator
from functools import lru_cache

from archgraph import answers
from archgraph.dates.days import calendar_day, day_number, is_open
from archgraph.dates.spans import Spans, intersection, overlaps, union
from archgraph.index.places.naming import OFFICIAL_KINDS, present
from archgraph.index.places.views import COUNTRY_LEVEL, PlaceView
from archgraph.index.store_index import Index
from archgraph.names.folding import fold_name
from archgraph.names.scoring import SAME_NAME, similarity
from archgraph.search.address_parts import address_parts
from archgraph.search.chains import likeliest_chain, units_above
from archgraph.search.counts import record_total
from archgraph.search.facets import Filters
from archgraph.search.geocoding.chances import (
    SURE,
    WORTH_OFFERING,
    Candidate,
    chances_for,
)
from archgraph.search.kinds import only
from archgraph.search.labels import place_in_context, place_summary, summaries, units_on
from archgraph.search.name_hits import Hit
from archgraph.search.question_parts import Page
from archgraph.search.records import RecordQuestion, list_records

# "Before 1900" is shown with the names and units of the ten years before, and not of all time.
_OPEN_SIDE_DAYS = 3_652
# More books than this are no list to order from.
_MOST_BOOKS = 20
# A country's name and its adjective share so many letters.
_STEM_LETTERS = 5


def geocode(
    index: Index, typed: str, days: Spans | None, page: Page, lang: str
) -> answers.Geocoding:
    chances = chances_for(index, typed, days)
    offered = [each for each in chances.candidates if each.chance >= WORTH_OFFERING]

    def describe(candidate: Candidate) -> answers.GeocodedPlace:
        hit, then = candidate.hit, bounded(days)
        return answers.GeocodedPlace(
            place_in_context(index, hit.place, then, lang),
            confidence=confidence_of(candidate),
            sure=candidate.chance >= SURE,
            matched=hit.matched,
            unmatched=list(hit.unmatched),
            name_today=place_summary(index, hit.place, None, lang).name,
            chain_today=units_on(index, hit.place, present(), lang),
            anachronisms=anachronisms(index, hit, then),
            records=record_total(index, hit.place, days),
        )

    known_part = chances.stand_in and place_in_context(index, chances.stand_in.place, days, lang)
    return answers.Geocoding(page.listing(offered, describe), known_part=known_part)


def confidence_of(candidate: Candidate) -> float:
    """Rounded down, so that a place that is not sure enough never looks as if it were."""
    return int(candidate.chance * 100 + 1e-9) / 100


def bounded(days: Spans | None) -> Spans | None:
    """The days to show a place on."""
    if not days or is_open(days[0][0]) == is_open(days[-1][1]):
        return days
    first, last = days[0][0], days[-1][1]
    return ((last - _OPEN_SIDE_DAYS, last) if is_open(first) else (first, first + _OPEN_SIDE_DAYS),)


def labels_of_units(index: Index, place: int, days: Spans, lang: str) -> dict[int, str]:
    """The units of `units_on`, each with its label."""
    chain = likeliest_chain(index.gazetteer, place, days)
    if chain is None or not (during := intersection(((chain.first, chain.last),), days)):
        return {}
    units = summaries(index, chain.places, during, lang)
    return {number: unit["label"] for number, unit in zip(chain.places, units, strict=True)}


def anachronisms(
    index: Index, hit: Hit, days: Spans | None, usual: Collection[int] = ()
) -> list[str]:
    """The words of an address that are true of the place, but were not on any of these days.

    `usual` are units that are known to have held it then, which saves looking for them.
    """
    if not days:
        return []
    names = [hit.typed or hit.matched] if _is_name_of_other_years(index, hit, days) else []
    return [*names, *_units_of_other_years(index, hit, days, usual)]


def _is_name_of_other_years(index: Index, hit: Hit, days: Spans) -> bool:
    """An undated name, such as an English one, has the dates of the official one it spells."""
    names = [name for name in index.gazetteer.view(hit.place).names if name.kind in OFFICIAL_KINDS]
    held = [name for name in names if overlaps(name.first, name.last, days)]
    if not held or len(held) == len(names):
        return False
    alike = [name for name in names if _is_same_name(hit.matched, name.text)]
    return bool(alike) and not any(name in held for name in alike)


@lru_cache(maxsize=16_384)
def _is_same_name(one: str, other: str) -> bool:
    return similarity(one, other)[0] >= SAME_NAME


def _units_of_other_years(
    index: Index, hit: Hit, days: Spans, usual: Collection[int]
) -> Iterator[str]:
    """Only where another unit of that level is known for the days: a gap proves nothing."""
    gazetteer, parts = index.gazetteer, address_parts(index)
    doubted = {}
    for verdict in hit.verdicts:
        if verdict.meant is not None and verdict.meant != hit.place and verdict.km is None:
            meaning = parts.meaning(verdict.part)
            if not any(meaning.may_be(unit) for unit in usual):
                doubted[verdict.part] = gazetteer.view(verdict.meant).level
    if not doubted:
        return
    above = units_above(gazetteer, hit.place, days)
    levels = {gazetteer.view(unit).level for unit in above}
    for part, level in doubted.items():
        meaning = parts.meaning(part)
        if level not in levels or any(map(meaning.may_be, above)):
            continue
        # A town's name may stand for whichever district it was the seat of.
        if not meaning.has_unit_word and any(
            town.is_exact and parts.is_around(hit.place, there) for town, there in meaning.towns
        ):
            continue
        if level != COUNTRY_LEVEL or not any(
            _is_called_for(gazetteer.view(unit), part.text) for unit in above
        ):
            yield part.written


def _is_called_for(unit: PlaceView, country: str) -> bool:
    """ "Ukraine" is let pass for the Ukrainian SSR."""
    stem = fold_name(country)[:_STEM_LETTERS]
    is_a_land = (unit.level or 0) >= COUNTRY_LEVEL - 1
    return is_a_land and any(fold_name(name.text).startswith(stem) for name in unit.names)


def books_for(index: Index, place: int, genre: str, days: Spans, lang: str) -> answers.RecordList:
    """The first records of that genre, place and time, the oldest first."""
    question = RecordQuestion(
        place=place, days=days, filters=Filters(kinds=only(genre)), sort="date", lang=lang
    )
    return list_records(index, question, Page(_MOST_BOOKS), facets=False, by_place=False)


def whole_years(days: Spans) -> Spans:
    """A book may have been begun or bound on any day, so its year is asked for."""
    return union(
        (day_number(calendar_day(first)[0]), day_number(calendar_day(last)[0] + 1) - 1)
        for first, last in days
    )
