"""A record in a list, and why it is there."""

from dataclasses import dataclass, field
from functools import lru_cache

from archgraph.answers import Answer
from archgraph.dates.days import AFTER_ALL, BEFORE_ALL, iso_day
from archgraph.dates.period import Period
from archgraph.dates.spans import ALL_TIME, Spans, intersection, union
from archgraph.index.catalogue import STATED
from archgraph.index.views import RELATIONS
from archgraph.index.whole import Index
from archgraph.model import Record
from archgraph.search.areas import Found
from archgraph.search.chains import chain_to
from archgraph.search.labels import place_summary, summaries


@dataclass
class Grounds:
    """What a list of records was asked by."""

    place: int | None = None
    days: Spans | None = None
    as_of: Spans | None = None
    relation: int | None = None
    # The places around `place`, and those in the area that was asked for.
    nearby: Found = field(default_factory=dict)
    in_area: Found | None = None
    lang: str = ""


@lru_cache(maxsize=16_384)
def _days(periods: tuple[Period, ...]) -> tuple[Spans, Spans]:
    """The days that a record may cover, and those of its periods that are not in doubt."""
    exact = (
        period
        for period in periods
        if not period.approximate
        and period.latest_start != AFTER_ALL
        and period.earliest_end != BEFORE_ALL
    )
    possible = union((period.first, period.last) for period in periods) or ALL_TIME
    return possible, union((period.first, period.last) for period in exact)


def record_summary(index: Index, rank: int, grounds: Grounds) -> Answer:
    catalogue = index.catalogue
    segment, number = catalogue.locate(rank)
    entities = segment.entities(Record)
    record = entities[number]
    dated, sure = _days(record.periods)
    days = dated
    if grounds.days:
        days, sure = intersection(dated, grounds.days), intersection(sure, grounds.days)
    matches: list[Answer] = []
    seen = set()
    for place, origin in catalogue.tags(rank):
        if place not in seen and (match := _match(index, place, days, sure, grounds)):
            seen.add(place)
            if origin != STATED:
                tagging = catalogue.tagging(origin)
                match.update(by_machine=tagging.by_machine, confidence=tagging.confidence)
            matches.append(match)
    uri = record.own_uri or f"{index.base}/record/{entities.uuid(number)}"
    repository = catalogue.repository(rank)
    return Answer(
        {
            "uri": uri,
            "key": record.key,
            "code": record.code or None,
            "title": record.title or None,
            "dates": record.dates or None,
            "from": iso_day(dated[0][0]),
            "to": iso_day(dated[-1][1]),
            "level": record.record_level or None,
            "repository": repository or None,
            "url": record.urls[0] if record.urls else None,
            "dataset": record.dataset,
            "citation": _citation(record, repository, uri),
            "certain": any([match["certain"] for match in matches]) if matches else bool(sure),
            "matches": matches,
        }
    )


def _citation(record: Record, repository: str, uri: str) -> str:
    """What an archive needs to fetch the file, then what it is, then where it is described."""
    dates = "" if record.dates in record.title else record.dates
    said = (repository, record.code, record.title, dates)
    return " ".join([*[f"{part.rstrip('.')}." for part in said if part], uri])


def _match(index: Index, place: int, days: Spans, sure: Spans, grounds: Grounds) -> Answer | None:
    """How one of a record's places answers the question, if it does."""
    target, lang = grounds.place, grounds.lang
    way = None
    via, km = "tag", None
    if target is not None and place != target:
        window = grounds.as_of or days
        sure_window = grounds.as_of if grounds.as_of and sure else sure
        way = chain_to(index.gazetteer, place, target, window, sure_window, grounds.relation)
        if place in grounds.nearby and not (way and way[1]):
            way, via, km = None, "distance", grounds.nearby[place]
        elif way is None:
            return None
    elif target is None and grounds.in_area is not None:
        if place not in grounds.in_area:
            return None
        via, km = "area", grounds.in_area[place]
    match = Answer(
        {
            "place": place_summary(index, place, days if days != ALL_TIME else None, lang),
            "chain": [],
            "via": via,
            "from": None,
            "to": None,
            "relation": None,
            "km": None if km is None else round(km, 3),
            "inferred": False,
            "by_machine": False,
            "confidence": None,
            "certain": bool(sure),
        }
    )
    if way:
        chain, match["certain"] = way
        held = intersection(((chain.first, chain.last),), grounds.as_of or days)
        match["chain"] = summaries(index, chain.places, held, lang)
        match["via"] = "chain"
        match["from"], match["to"] = iso_day(chain.first), iso_day(chain.last)
        match["relation"] = RELATIONS[chain.relation or 0]
        match["inferred"] = chain.inferred
    return match
