"""Persons by name, time, and place of birth or death through the hierarchy."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from archgraph import answers
from archgraph.dates.days import is_open
from archgraph.dates.lives import centuries
from archgraph.dates.period import Period
from archgraph.dates.printing import print_period
from archgraph.dates.spans import Spans, intersection
from archgraph.errors import AmbiguousError, NotFoundError, RequestError
from archgraph.index.arrays.bundle import Array
from archgraph.index.arrays.rows import during
from archgraph.index.arrays.tables import group
from archgraph.index.persons.authorities import BIRTH, DEATH, event_days, known_life, possible_life
from archgraph.index.persons.name_forms import forms_of, main_name
from archgraph.index.store_index import Index
from archgraph.limits import NAME_CHARACTERS
from archgraph.model import Person
from archgraph.model.uris import is_absolute, uri_of
from archgraph.search.alphabetical import persons_in_order
from archgraph.search.chains import chain_to
from archgraph.search.labels import place_summary, summaries
from archgraph.search.question_parts import Page, century_days

_EVENTS = {"birth": BIRTH, "death": DEATH}
# How many of the closest names are weighed. A filter may rule out most, so it needs more.
_CANDIDATES = 300
_CANDIDATES_TO_FILTER = 3_000

# The score of a person's best name, that name, and why it matched.
_Hit = tuple[float, str, str]


@dataclass(kw_only=True)
class PersonQuestion:
    name: str = ""
    prefix: bool = False
    days: Spans | None = None
    century: Spans | None = None
    place: int | None = None
    # `birth` or `death`; either if empty.
    event: str = ""
    as_of: Spans | None = None
    relation: int | None = None
    letter: str = ""
    dataset: str = ""
    lang: str = ""


def list_persons(
    index: Index, question: PersonQuestion, page: Page, facets: bool
) -> answers.PersonList:
    """By score with a name, else in alphabetical order."""
    if question.event and question.event not in _EVENTS:
        raise RequestError(f"event: “{question.event}” is neither birth nor death")
    place = question.place
    allowed = _allowed(index, question, place)
    hits: dict[int, _Hit] = {}
    order = np.flatnonzero(allowed)
    if question.name:
        limit = _CANDIDATES if allowed.all() else _CANDIDATES_TO_FILTER
        hits = _named(index, question.name, limit, question.prefix)
        order = np.array([number for number in hits if allowed[number]], int)
    else:
        order = persons_in_order(index, order, question.lang, page.offset + page.limit)

    def describe(number: int) -> answers.FoundPerson:
        members = index.person_members(number)
        person = answers.FoundPerson(person_summary(index, number, members))
        if number in hits:
            score, matched, reason = hits[number]
            # The index also holds erroneous names, which are not to be told, nor hinted at.
            public = any(matched in forms_of(n, m) for m in members for n in m.person_names)
            person.update(
                score=round(score, 4),
                matched=matched if public else None,
                reason=reason if public else None,
            )
        if place is not None:
            person["matches"] = _matches(index, members, place, question)
            person["certain"] = any(match["certain"] for match in person["matches"])
        if question.days:
            alive = _certainly_alive(members, question.days)
            person["certain"] = alive and person.get("certain", True)
        return person

    answer = answers.PersonList(page.listing(order, describe))
    if facets:
        answer["facets"] = _facets(index, order)
    return answer


def _certainly_alive(members: Sequence[Person], days: Spans) -> bool:
    """On one of the days, by every account. An approximate date makes nothing certain."""
    dates = [date for member in members for date in member.life_dates]
    # Days by which the person had surely lived, and on or after which they surely did.
    by: list[int] = []
    since: list[int] = []
    for event in (*_EVENTS, "activity"):
        periods = [date.period for date in dates if date.event == event]
        if periods and not any(period.approximate for period in periods):
            lasting = event == "activity"
            by.append(max(p.latest_start if lasting else p.last for p in periods))
            since.append(min(p.earliest_end if lasting else p.first for p in periods))
    by, since = [day for day in by if not is_open(day)], [day for day in since if not is_open(day)]
    return bool(by and since) and any(
        min(by) <= last and first <= max(since) for first, last in days
    )


def _allowed(index: Index, question: PersonQuestion, place: int | None) -> Array:
    """A flag for each person: whether they meet all conditions but the name."""
    file, lives = index.authorities.file, index.authorities.file.lives
    allowed = np.ones(index.authorities.size, bool)

    def keep_only(numbers: Array) -> None:
        allowed[~np.isin(np.arange(len(allowed)), numbers)] = False

    if question.days:
        allowed &= during(lives.possible_first, lives.possible_last, question.days)
    if question.century:
        allowed &= during(lives.known_first, lives.known_last, question.century)
    if question.letter:
        letters, letter = file.letters, question.letter[0].upper()
        allowed &= file.letter == (letters.index(letter) if letter in letters else -1)
    if question.dataset:
        keep_only(index.authorities.of_dataset(question.dataset))
    if place is not None:
        keep_only(_born_or_died_under(index, place, question))
    return allowed


def _born_or_died_under(index: Index, place: int, question: PersonQuestion) -> Array:
    """By the borders of the day of the event, unless `as_of` names other days."""
    events, below = index.authorities.file.events, index.gazetteer.file.below.of(place)
    if question.relation is not None:
        below = below[below.relation == question.relation]
    event, spells = group(below, below.place, index.gazetteer.size).join(events.place)
    if question.as_of:
        held = during(spells.first, spells.last, question.as_of)
    else:
        held = (spells.first <= events.last[event]) & (spells.last >= events.first[event])
    matching: Array = events.place == place
    matching[event[held]] = True
    if question.event:
        matching &= events.event == _EVENTS[question.event]
    return events.person.compress(matching)


def _matches(
    index: Index, members: Sequence[Person], target: int, question: PersonQuestion
) -> list[answers.EventMatch]:
    """Each birth or death that took place in the target, or in a place under it."""
    matches = []
    events = [question.event] if question.event else _EVENTS
    for event in events:
        known = event_days(members, event)
        days = known or (possible_life(members),)
        dates = [date for member in members for date in member.life_dates if date.event == event]
        exact = not any(date.period.approximate or date.alternative for date in dates)
        window = question.as_of or days
        sure = question.as_of or (known if exact else ())
        references = (r for member in members for r in getattr(member, f"{event}_places"))
        for place in dict.fromkeys(map(index.gazetteer.lookup.find, references)):
            if place is None:
                continue
            way = chain_to(index.gazetteer, place, target, window, sure, question.relation)
            if place == target or way:
                chain = way[0] if way and place != target else None
                held = intersection(((chain.first, chain.last),), window) if chain else None
                matches.append(
                    answers.EventMatch(
                        event=event,
                        place=place_summary(index, place, known or None, question.lang),
                        chain=summaries(index, chain.places if chain else (), held, question.lang),
                        inferred=bool(chain and chain.inferred),
                        by_neighbours=bool(chain and chain.by_neighbours),
                        certain=place == target or bool(way and way[1]),
                    )
                )
    return matches


def _named(index: Index, typed: str, limit: int, prefix: bool = False) -> dict[int, _Hit]:
    hits: dict[int, _Hit] = {}
    for segment in index.segments.having(Person):
        numbers = index.authorities.of_dataset(segment.name)
        for found in segment.person_names.search(typed[:NAME_CHARACTERS], limit, prefix):
            number = int(numbers[found.owner])
            if number not in hits or found.score > hits[number][0]:
                hits[number] = found.score, found.name, found.reason
    return dict(sorted(hits.items(), key=lambda item: (-item[1][0], item[0])))


def _facets(index: Index, numbers: Array) -> answers.PersonFacets:
    file, lives = index.authorities.file, index.authorities.file.lives
    letters = file.letters
    counts = np.bincount(file.letter[numbers], minlength=len(letters)).tolist()
    first, last = lives.known_first[numbers], lives.known_last[numbers]
    dated = first <= last
    span = (int(first[dated].min()), int(last[dated].max())) if dated.any() else None
    by_century = {c: int(during(first, last, century_days(c)).sum()) for c in _centuries(span)}
    return answers.PersonFacets(
        letter=[
            answers.FacetValue(value=v, count=n) for v, n in zip(letters, counts, strict=True) if n
        ],
        century=[
            answers.FacetValue(value=century, count=n) for century, n in by_century.items() if n
        ],
    )


def _centuries(life: tuple[int, int] | None) -> list[int]:
    return centuries([Period(life[0], life[0], life[1], life[1])]) if life else []


def person_summary(index: Index, number: int, members: Sequence[Person]) -> answers.Person:
    main = main_name(members[0])
    names = dict.fromkeys(
        # A person has one main name, however many datasets describe them.
        (
            n.text,
            "variant" if n.name_kind == "main" and n.text != main else n.name_kind,
            n.name_part,
            n.lang,
        )
        for member in members
        for n in member.person_names
    )
    dates = [date for member in members for date in member.life_dates if not date.alternative]
    worded = {date.event: date.wording or print_period(date.period) for date in reversed(dates)}
    return answers.Person(
        uri=uri_of(index.base, members[0]),
        key=members[0].key,
        name=main,
        names=[
            answers.PersonName(name=text, kind=kind, part=part or None, lang=lang or None)
            for text, kind, part, lang in sorted(names, key=lambda name: name[1] != "main")
        ],
        entered_under=members[0].entered_under or None,
        born=worded.get("birth"),
        died=worded.get("death"),
        active=worded.get("activity"),
        centuries=_centuries(known_life(members)),
        keys=list(index.authorities.view(number).keys),
    )


def resolve_person(index: Index, text: str) -> int:
    """The one person that a URI, a key, an identifier or a name means. It never guesses."""
    lookup = index.authorities.lookup
    if (number := lookup.find(text)) is not None:
        return number
    hits = {} if is_absolute(text) else _named(index, text, _CANDIDATES)
    equals = [number for number, hit in hits.items() if hit[0] == 1]
    by_id = (lookup.find(f"{name}:{text}") for name in index.segments.by_name)
    equals = equals or sorted({number for number in by_id if number is not None})
    if not equals and hits:
        from archgraph.names.scoring import SAME_NAME

        equals = [number for number, hit in hits.items() if hit[0] >= SAME_NAME]
        if not equals and len(hits) == 1:
            equals = [number for number, hit in hits.items() if _is_short_for(text, hit[1])]
    if len(equals) == 1:
        return equals[0]
    if shown := Page().of(equals or list(hits)):
        candidates = [person_summary(index, n, index.person_members(n)) for n in shown]
        fault = "the name fits several" if equals else "these are only alike in name"
        raise AmbiguousError(f"person: {fault}; choose one by the key", candidates)
    raise NotFoundError("person: nobody has that name, key or URI")


def _is_short_for(typed: str, name: str) -> bool:
    """A surname or initials may do, but another forename or a near surname is someone else's."""
    from archgraph.names.scoring import ABBREVIATED, PART, SAME_NAME, similarity

    return similarity(typed, name)[1] in (PART, ABBREVIATED) and all(
        any(similarity(word, own)[0] >= SAME_NAME for own in name.split())
        for word in typed.split()
        if len(word) > 1 and "." not in word
    )
