"""Parents for places that have a position, from the dated outlines around them.

A settlement that has none gets those of its neighbours: see `neighbours`.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

import numpy as np

from archgraph.answers import Answer
from archgraph.curate.matching.known import KnownPlaces
from archgraph.curate.neighbours import Neighbourhoods
from archgraph.dates.days import iso_day
from archgraph.dates.period import ALWAYS, Period
from archgraph.dates.spans import Span, Spans, difference, intersection, union
from archgraph.geometry.distances import km_to_border
from archgraph.index.places.closure import ancestors
from archgraph.index.places.histories import History, links_of
from archgraph.index.places.views import (
    ADMINISTRATIVE,
    INFERRED,
    LOCATIONS_PER_MEMBER,
    RELATIONS,
    STATED,
    HeldLocation,
    Link,
    PlaceView,
)
from archgraph.index.store_index import Index
from archgraph.model import Inference, Location, Subordination
from archgraph.search.labels import place_summary

_ABOVE_ALL_LEVELS = 6
_DAYS_IN_A_YEAR = 366
_RELIGIOUS = RELATIONS.index("religious")


class _Around(NamedTuple):
    """An outline that holds a position."""

    level: int
    area: float
    unit: int
    outline: Location
    location: HeldLocation
    days: Spans


@dataclass
class Inferred:
    inferences: list[Inference] = field(default_factory=list)
    # Of the places that state a parent at an outline's level in its years.
    agreed: int = 0
    disagreed: int = 0
    review: list[Answer] = field(default_factory=list)


def infer_parents(
    index: Index, dataset: str, border_km: float, lang: str, into: str = ""
) -> Inferred:
    """For the places of one dataset, or of all. On each day, the smallest outline is the parent.

    What a dataset other than `into` has inferred, such as an atlas, is not inferred again.
    """
    result = Inferred()
    inferred_elsewhere = _inferred_elsewhere(index, into)

    def stated_links(place: int) -> list[Link]:
        links = index.gazetteer.view(place).links
        return [link for link in links if link.basis == STATED and link.relation == ADMINISTRATIVE]

    for place, outlines in _outlines_around(index, dataset).items():
        view = index.gazetteer.view(place)
        reached = ancestors(stated_links, place)
        stated = union((link.first, link.last) for link in stated_links(place))
        links: list[Subordination] = []
        verdicts: list[bool] = []
        taken: Spans = ()
        for around in sorted(outlines, key=lambda each: each[:3]):
            known = [span for level, span in inferred_elsewhere[place] if level <= around.level]
            days = difference(around.days, union([*taken, *known]))
            taken = union(taken + around.days)
            if not days:
                continue
            rivals = _stated_beside(index, reached, around, days)
            if rivals:
                verdicts.append(around.unit in rivals)
            near = km_to_border(around.location.lat, around.location.lon, around.outline.wkt)
            disagrees = bool(rivals) and around.unit not in rivals
            # A stated parent wins on its own days, and on no others.
            gaps = difference(days, stated)
            if disagrees or (near < border_km and (gaps or rivals)):
                result.review.append(_review(index, place, around, days, rivals, near, lang))
            links += _subordinations(index.gazetteer.view(around.unit).keys[0], around, days, gaps)
        if not all(verdicts):
            result.disagreed += 1
        elif verdicts:
            result.agreed += 1
        if links:
            key = view.keys[0]
            result.inferences.append(Inference(id=key, place=key, subordinations=tuple(links)))
    result.review.sort(key=lambda row: row["reason"])
    elsewhere = [each for each in index.segments.each(Inference) if each.dataset != into]
    result.inferences += _from_neighbours(index, dataset, [*elsewhere, *result.inferences])
    return result


def _places_of(index: Index, dataset: str) -> Sequence[int]:
    if dataset:
        places: list[int] = np.unique(index.gazetteer.of_dataset(dataset)).tolist()
        return places
    return range(index.gazetteer.size)


def _from_neighbours(
    index: Index, dataset: str, inferences: Sequence[Inference]
) -> list[Inference]:
    """For the settlements that a gazetteer puts in a volost or a parish, but gives no position.

    `inferences` are all that will hold after this run, which the index does not have yet.
    """
    gazetteer, known = index.gazetteer, KnownPlaces(index)
    about: dict[int | None, list[Inference]] = defaultdict(list)
    for inference in inferences:
        about[gazetteer.lookup.find(inference.place)].append(inference)

    @cache
    def links_after_this_run(place: int) -> list[Link]:
        history = History(index.place_members(place), index.segments.act_date)
        found = history.subordinations(
            about[place], gazetteer.lookup.find, lambda parent: gazetteer.view(parent).life
        )
        return [link for link in links_of(place, found) if link.basis in (STATED, INFERRED)]

    neighbourhoods = Neighbourhoods(known, links_after_this_run)
    found = []
    for number in _places_of(index, dataset):
        if gazetteer.file.places.located[number] or about[number]:
            continue
        if (place := known.place(number)) and place.may_be_a_settlement:
            stated = [link for link in gazetteer.links(number) if link.basis == STATED]
            others = (known.place(n) for link in stated for n in _fellows(index, link))
            neighbours = [each for each in others if each and each.may_be_a_settlement]
            settled = union((k.first, k.last) for k in stated if k.relation == ADMINISTRATIVE)
            if guess := neighbourhoods.inference(place.key, place.key, neighbours, settled):
                found.append(guess)
    return found


def _fellows(index: Index, link: Link) -> list[int]:
    """All the places under the link's parent on its days, if that is a volost or a parish."""
    level = index.gazetteer.view(link.parent).level
    if level != 1 and not (link.relation == _RELIGIOUS and not level):
        return []
    fellows: list[int] = index.gazetteer.children(link.parent, ((link.first, link.last),)).tolist()
    return fellows


def _outlines_around(index: Index, dataset: str) -> dict[int, list[_Around]]:
    """For each place with a position, the outlines of higher units that hold it, and when."""
    import shapely

    gazetteer = index.gazetteer
    places = _places_of(index, dataset)
    locations = [
        (p, location)
        for p in places
        for location in gazetteer.view(p).locations
        if location.is_point
    ]
    lats, lons = (
        np.array([(location.lat, location.lon) for _, location in locations]).reshape(-1, 2).T
    )
    outlines: dict[tuple[int, int], tuple[Location, float]] = {}
    found: dict[int, list[_Around]] = {}
    rows = (column.tolist() for column in gazetteer.spatial.containing(lats, lons))
    for point, unit, which, first, last in zip(*rows, strict=True):
        place, location = locations[point]
        own, upper = gazetteer.view(place), gazetteer.view(unit)
        level = _level(upper)
        days = (
            (max(first, location.first, own.life.first), min(last, location.last, own.life.last)),
        )
        if unit == place or level <= (own.level or 0) or days[0][0] > days[0][1]:
            continue
        if (unit, which) not in outlines:
            member, position = divmod(which, LOCATIONS_PER_MEMBER)
            drawn = index.place_members(unit)[member].locations[position]
            outlines[unit, which] = drawn, shapely.from_wkt(drawn.wkt).area
        outline, area = outlines[unit, which]
        found.setdefault(place, []).append(_Around(level, area, unit, outline, location, days))
    return found


def _inferred_elsewhere(index: Index, into: str) -> defaultdict[int, list[tuple[int, Span]]]:
    """For each place, the levels and days of the parents that other datasets have inferred."""
    gazetteer = index.gazetteer
    found: defaultdict[int, list[tuple[int, Span]]] = defaultdict(list)
    for inference in index.segments.each(Inference):
        place = gazetteer.lookup.find(inference.place)
        if inference.dataset == into or inference.neighbours or place is None:
            continue
        for link in inference.subordinations:
            if (parent := gazetteer.lookup.find(link.parent)) is not None:
                period = link.period or ALWAYS
                found[place].append((_level(gazetteer.view(parent)), (period.first, period.last)))
    return found


def _level(unit: PlaceView) -> int:
    """An outline of unknown level is taken for a unit, and yields to all that have a level."""
    return _ABOVE_ALL_LEVELS if unit.level is None else unit.level


def _stated_beside(
    index: Index, reached: dict[tuple[int, int], Spans], around: _Around, days: Spans
) -> list[int]:
    """The units that the place is stated to be under, and that the map's unit must be one of.

    They are of its level and its time. A unit that replaced it, or that it replaced, is no rival.
    """
    view = index.gazetteer.view
    return [
        unit
        for (unit, _), stated_days in reached.items()
        if view(unit).level == around.level
        and _outlasts_a_handover(intersection(stated_days, days), days)
        and (unit == around.unit or _alive_together(view(unit).life, view(around.unit).life))
    ]


def _outlasts_a_handover(shared: Spans, days: Spans) -> bool:
    """A map "until 2020" and a parent "from July 2020" share some months, and do not conflict."""
    return shared == days or sum(last - first + 1 for first, last in shared) > _DAYS_IN_A_YEAR


def _alive_together(one: Period, other: Period) -> bool:
    """False if either may have ended by the time that the other began."""
    return one.earliest_end > other.latest_start and other.earliest_end > one.latest_start


def _subordinations(
    parent: str, around: _Around, days: Spans, gaps: Spans
) -> Iterator[Subordination]:
    """For all the outline's days: the index cuts it wherever a parent is stated, now or later."""
    for first, last in days:
        if intersection(((first, last),), gaps):
            period = Period(first, first, last, last)
            yield Subordination(parent, period=period, citations=around.outline.citations)


def _review(
    index: Index, place: int, around: _Around, days: Spans, rivals: list[int], km: float, lang: str
) -> Answer:
    disagrees = rivals and around.unit not in rivals
    return Answer(
        {"from": iso_day(days[0][0]), "to": iso_day(days[-1][1])},
        reason="disagrees" if disagrees else "near-border",
        place=place_summary(index, place, days, lang),
        map=place_summary(index, around.unit, days, lang),
        stated=[place_summary(index, rival, days, lang) for rival in rivals],
        km_to_border=round(km, 2),
    )
