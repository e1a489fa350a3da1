"""The place of each row of a file, as it is today and as it was at the row's date."""

import logging
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from msgspec import Struct

from archgraph import answers
from archgraph.dates.spans import Spans
from archgraph.formats.events.event import Event, EventList, genre_of
from archgraph.geocoding.keys import NOWHERE, GivenKeys, spelling_of
from archgraph.index.places.naming import present
from archgraph.search.address_parts import is_settlement
from archgraph.search.counts import record_total
from archgraph.search.geocoding import then
from archgraph.search.geocoding.chances import WORTH_OFFERING, Chances
from archgraph.search.geocoding.lists import Spelling, settle
from archgraph.search.labels import place_in_context, place_summary, units_on
from archgraph.search.name_hits import Hit
from archgraph.store.generation import Generation

_MOST_CANDIDATES = 5


class Offer(Struct):
    """A place that a doubtful spelling may mean, as it is today."""

    place: answers.PlaceInContext
    confidence: float


class Match(Struct):
    """What was found for one spelling."""

    # As it is today. None if no place is sure enough.
    place: answers.PlaceInContext | None = None
    number: int | None = None
    confidence: float | None = None
    # How the address fits the place. None if only a person says that it does.
    hit: Hit | None = None
    candidates: list[Offer] = []
    # The smallest unit or town of the address, if the place itself is not known there.
    known_part: answers.PlaceInContext | None = None

    @property
    def untrue(self) -> list[str]:
        """The parts of the address that the place has nothing to do with, as far as is known."""
        verdicts = self.hit.verdicts if self.hit else ()
        return [verdict.part.written for verdict in verdicts if not verdict.likeness]


class Located(Struct, gc=False):
    """An event with its place, as that was at its date."""

    event: Event
    match: Match
    name_then: str = ""
    units_then: str = ""
    records: int | None = None
    anachronisms: list[str] = []
    # A key that a person gave and no place has. The row waits for it to be corrected.
    unknown_key: str = ""


@dataclass
class Geocoded:
    """The result for a file: a row for each that came in, in their order."""

    source: EventList
    generation: Generation
    lang: str
    rows: list[Located] = field(default_factory=list)
    _books: dict[tuple[int, str, Spans], answers.RecordList] = field(default_factory=dict)

    def is_settlement(self, match: Match) -> bool:
        view = self.generation.index.gazetteer.view
        return match.number is not None and is_settlement(view(match.number))

    def books_for(self, row: Located) -> answers.RecordList | None:
        """None unless it is a dated birth, marriage or death in a settlement that was found."""
        genre, days = genre_of(row.event.kind), then.bounded(row.event.days)
        number = row.match.number
        if not (genre and days) or number is None or not self.is_settlement(row.match):
            return None
        asked = number, genre, then.whole_years(days)
        if asked not in self._books:
            self._books[asked] = then.books_for(self.generation.index, *asked, self.lang)
        return self._books[asked]


def geocode_events(
    generation: Generation, source: EventList, earlier: Sequence[EventList], lang: str
) -> Geocoded:
    """`earlier` are results of other runs, in which a person may have filled in keys."""
    geocoded = Geocoded(source, generation, lang)
    keys = GivenKeys(generation.index, source, earlier)
    geocoded.rows = list(_Geocoder(geocoded, keys).rows())
    return geocoded


class _Group(NamedTuple):
    """The rows that are settled together."""

    spelling: str
    is_of_unit: bool
    position: tuple[float, float] | None


def _groups_of(events: list[Event]) -> list[_Group]:
    """One spelling is one group, unless the file gives it several positions."""
    spellings = [spelling_of(event.address or event.place) for event in events]
    # To a kilometre, which is as exact as a village is.
    positions = [e.position and (round(e.position[0], 2), round(e.position[1], 2)) for e in events]
    stated = defaultdict(set)
    for spelling, position in zip(spellings, positions, strict=True):
        if position:
            stated[spelling].add(position)
    the_only = {spelling: min(found) for spelling, found in stated.items() if len(found) == 1}
    return [
        _Group(spelling, event.is_of_unit, position or the_only.get(spelling))
        for event, spelling, position in zip(events, spellings, positions, strict=True)
    ]


class _Geocoder:
    def __init__(self, geocoded: Geocoded, keys: GivenKeys) -> None:
        self._index, self._lang = geocoded.generation.index, geocoded.lang
        self._source, self._keys = geocoded.source, keys
        self._today: dict[int, answers.PlaceInContext] = {}
        self._matches: dict[object, Match] = {}

    def rows(self) -> Iterator[Located]:
        events = self._source.events
        groups = _groups_of(events)
        decisions = [self._keys.decision_for(event) for event in events]
        spellings: dict[_Group, Spelling] = {}
        for event, group, decided in zip(events, groups, decisions, strict=True):
            if event.place:
                if (each := spellings.get(group)) is None:
                    address = event.address or event.place
                    each = spellings[group] = Spelling(address, event.is_of_unit, group.position)
                each.spans.update(then.bounded(event.days) or ())
                each.kin.update(event.kin)
                if decided and decided.place != NOWHERE:
                    each.decided = decided.place
        settled = dict(zip(spellings, settle(self._index, list(spellings.values())), strict=True))
        for done, (event, group, decided) in enumerate(zip(events, groups, decisions, strict=True)):
            if not done % 500:
                logging.getLogger("archgraph").info("Dating events: %s of %s", done, len(events))
            if (match := self._matches.get((group, decided))) is None:
                chances = settled.get(group) or Chances([])
                match = self._matches[group, decided] = (
                    self._decided(chances, *decided) if decided else self._found(chances)
                )
            if key := self._keys.unknown_key_of(event):
                yield Located(event, Match(), unknown_key=key)
            else:
                yield self._at_its_date(event, match)

    def _as_today(self, number: int) -> answers.PlaceInContext:
        if number not in self._today:
            place = self._today[number] = place_in_context(self._index, number, None, self._lang)
            place["chain"] = units_on(self._index, number, present(), self._lang) or place.chain
        return self._today[number]

    def _found(self, chances: Chances) -> Match:
        if sure := chances.sure:
            number = sure.hit.place
            return Match(self._as_today(number), number, then.confidence_of(sure), sure.hit)
        offers = [
            Offer(self._as_today(each.hit.place), then.confidence_of(each))
            for each in chances.candidates[:_MOST_CANDIDATES]
            if each.chance >= WORTH_OFFERING
        ]
        return Match(
            confidence=offers[0].confidence if offers else None,
            candidates=offers,
            known_part=self._as_today(chances.stand_in.place) if chances.stand_in else None,
        )

    def _decided(self, chances: Chances, number: int, confidence: float) -> Match:
        if number == NOWHERE:
            return Match(confidence=confidence)
        hit = next((each.hit for each in chances.candidates if each.hit.place == number), None)
        return Match(self._as_today(number), number, confidence, hit)

    def _at_its_date(self, event: Event, match: Match) -> Located:
        index, number, row = self._index, match.number, Located(event, match)
        if number is not None:
            row.records = record_total(index, number, event.days)
            if days := then.bounded(event.days):
                row.name_then = place_summary(index, number, days, self._lang)["name"]
                units = then.labels_of_units(index, number, days, self._lang)
                row.units_then = ", ".join(units.values())
                if match.hit:
                    row.anachronisms = then.anachronisms(index, match.hit, days, units)
        return row
