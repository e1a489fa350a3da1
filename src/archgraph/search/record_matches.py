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
from archgraph.search.labels import place_summary

# Copying a dictionary is several times quicker than making one, and a page has many.
_MATCH = {
    **dict.fromkeys(("place", "chain", "via", "from", "to", "relation", "km", "confidence")),
    "via": "chain",
    "inferred": False,
    "by_machine": False,
    "certain": False,
}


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
    seen, certain = [], False
    for place, origin in catalogue.tags(rank):
        if place not in seen and (match := _match(index, place, days, sure, grounds)):
            seen.append(place)
            certain = certain or match["certain"]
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
            "certain": certain if matches else bool(sure),
            "matches": matches,
        }
    )


def _citation(record: Record, repository: str, uri: str) -> str:
    """What an archive needs to fetch the file, then what it is, then where it is described."""
    dates = "" if record.dates in record.title else record.dates
    said = (repository, record.code, record.title, dates)
    return ". ".join([*[part.rstrip(".") for part in said if part], uri])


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
    match = Answer(_MATCH)
    match["place"] = place_summary(index, place, days if days != ALL_TIME else None, lang)
    if way is None:
        match.update(chain=[], via=via, km=None if km is None else round(km, 3), certain=bool(sure))
        return match
    (places, relation, first, last, _, match["inferred"]), match["certain"] = way
    held = intersection(((first, last),), grounds.as_of or days)
    match["chain"] = [place_summary(index, above, held, lang) for above in places]
    match["from"], match["to"] = iso_day(first), iso_day(last)
    match["relation"] = RELATIONS[relation or 0]
    return match
