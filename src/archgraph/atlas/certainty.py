"""The steps `certainty` and `late-names`: no statement is to claim more than its source knows."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeVar

from msgspec.structs import replace

from archgraph.atlas.recipe_parts import period_of
from archgraph.atlas.steps import CertaintyStep, LateNamesStep
from archgraph.atlas.workbench import Workbench
from archgraph.dates.days import AFTER_ALL, BEFORE_ALL
from archgraph.dates.period import ALWAYS, UNKNOWN, Period
from archgraph.geometry.coordinates import point_of
from archgraph.index.places.naming import OFFICIAL_KINDS
from archgraph.model import Appellation, Citation, Statement, Subordination

S = TypeVar("S", bound=Statement)


class _Sighting(NamedTuple):
    """Days on which a source shows a unit: a map by its outline, or a list by what lay in it."""

    first: int
    last: int
    citations: tuple[Citation, ...]


def limit_certainty(bench: Workbench, step: CertaintyStep) -> None:
    """Run the step `certainty`."""
    today, unsure = period_of(step.today).last, set(step.unsure)
    as_parents = _seen_as_parents(bench, unsure) if unsure else {}

    def is_unsure(statement: Statement) -> bool:
        is_dated = bool(statement.period) and not statement.attested
        return bool(unsure) and is_dated and {c.source for c in statement.citations} <= unsure

    for id_ in bench.among(step.among):
        place, seen = (
            bench.places[id_],
            [*_sightings(bench, id_), *sorted(as_parents.get(id_, ()), key=str)],
        )

        names = [
            _only_where_seen(name, name.period or ALWAYS, seen, today) if is_unsure(name) else name
            for name in place.names
        ]
        links = [
            _only_where_seen(link, _within_lives(bench, id_, link), seen, today)
            if is_unsure(link)
            else link
            for link in place.subordinations
        ]
        since = min([today, *(each.first for each in seen)])
        bench.change(
            id_,
            names=tuple(_with_unknown_start(name, names, since) for name in names),
            subordinations=tuple(links),
        )


def _within_lives(bench: Workbench, id_: str, link: Subordination) -> Period:
    """A blank side ends where the place's life or its parent's does."""
    period = link.period or ALWAYS
    lives = [bench.life(each) for each in (id_, link.parent) if each in bench.places]
    first, last = max(life.first for life in lives), min(life.last for life in lives)
    if period.blank_start and BEFORE_ALL < first <= period.earliest_end:
        period = replace(period, first=first, latest_start=first)
    if period.blank_end and period.latest_start <= last < AFTER_ALL:
        period = replace(period, earliest_end=last, last=last)
    return period


def _sightings(bench: Workbench, id_: str) -> Iterator[_Sighting]:
    if bench.places[id_].level:
        for _, _, location, (_, _, certain) in bench.history(id_).locations():
            if not point_of(location.wkt):
                yield from (_Sighting(*span, location.citations) for span in certain)


def _seen_as_parents(bench: Workbench, unsure: set[str]) -> dict[str, set[_Sighting]]:
    """By a source of the recipe. A page that a row cites speaks only of that row."""
    seen: dict[str, set[_Sighting]] = {}
    sure = {source.id for source in bench.recipe.sources} - unsure
    for place in bench.places.values():
        for link in place.subordinations:
            period, cited = link.period, tuple(c for c in link.citations if c.source in sure)
            if cited and period and BEFORE_ALL < period.latest_start <= period.earliest_end:
                sighting = _Sighting(period.latest_start, period.earliest_end, cited)
                seen.setdefault(link.parent, set()).add(sighting)
    return seen


def _only_where_seen(statement: S, period: Period, seen: Sequence[_Sighting], today: int) -> S:
    """Certain from the first source that shows the unit in those years to the last, or to today."""
    maps = [
        each
        for each in seen
        if each.first <= period.earliest_end and period.latest_start <= each.last
    ]
    firsts, lasts = [each.first for each in maps], [each.last for each in maps]
    if period.blank_end:
        firsts, lasts = [*firsts, today], [AFTER_ALL]
    sure_from = max(min(firsts, default=period.last), period.latest_start)
    sure_to = min(max(lasts, default=period.first), period.earliest_end)
    citations = statement.citations + tuple(c for each in maps for c in each.citations)
    return replace(
        statement,
        period=replace(period, latest_start=sure_from, earliest_end=sure_to),
        from_text="",
        to_text="",
        citations=tuple(dict.fromkeys(citations)),
    )


def _with_unknown_start(name: Appellation, names: Sequence[Appellation], since: int) -> Appellation:
    """A name with no start is certain only from when it is known: at its end, or `since`."""
    period = name.period or ALWAYS
    if name.name_kind not in OFFICIAL_KINDS or name.attested or name.began_by:
        return name
    if not period.blank_start:
        return name
    if name.name_kind == "former" and period.blank_end:
        return replace(name, period=UNKNOWN)
    # A register that dates the name in one language dates it in the others too.
    twins = [
        each.period.latest_start
        for each in names
        if each.period and not each.period.blank_start and each.name_kind == name.name_kind
        if (each.period.first, each.period.last) == (period.first, period.last)
    ]
    known = min(since, period.earliest_end, *twins)
    return replace(name, period=replace(period, latest_start=known))


def date_late_names(bench: Workbench, step: LateNamesStep) -> None:
    """Run the step `late-names`."""
    # With no names, it fits nothing.
    late = re.compile(r"\b(?:" + ("|".join(step.names) or "(?!)") + ")", re.IGNORECASE)
    abolished = period_of(step.abolished) if step.abolished else None

    def is_late(name: Appellation) -> bool:
        period = name.period or ALWAYS
        ended = (
            abolished and abolished.first <= period.earliest_end <= period.last <= abolished.last
        )
        return name.name_kind in OFFICIAL_KINDS and bool(ended or late.search(name.text))

    for id_ in bench.among(step.among):
        names = bench.places[id_].names
        ages = (each.period for each in step.stretches if re.fullmatch(each.only, id_))
        if (found := list(filter(is_late, names))) and (age := next(ages, None)):
            bench.change(id_, names=_kept_from_earlier_years(names, found, age.first))


def _kept_from_earlier_years(
    names: tuple[Appellation, ...], late: list[Appellation], start: int
) -> tuple[Appellation, ...]:
    """The place may be older than its late name, so some other name must stand for it then.

    For want of an earlier one that is today's. If that is late too, the oldest has to stay open.
    """
    # The same name in other languages has the same years.
    years = {_years(name) for name in late if name.name_kind == "official"}
    late = [n for n in names if n in late or (n.name_kind == "official" and _years(n) in years)]
    movable = [name for name in late if _may_begin_on(name, start)]
    others = [name for name in names if name.name_kind in OFFICIAL_KINDS and name not in late]
    earliest = min((_years(name)[0] for name in movable), default=start)
    stand_ins = []
    if earliest < start and all(_years(name)[0] > earliest for name in others):
        before = Period(earliest, start - 1, earliest, start - 1)
        stand_ins = [
            replace(name, period=before, from_text="", to_text="")
            for name in others
            if name.name_kind == "official" and _years(name)[1] == AFTER_ALL
        ]
        if not stand_ins:
            oldest = [n for n in movable if n.name_kind == "official" and _years(n)[0] == earliest]
            movable = [name for name in movable if name not in oldest]
    kept = (_from(name, start) if name in movable else name for name in names)
    return *kept, *stand_ins


def _years(name: Appellation) -> tuple[int, int]:
    return (name.period.first, name.period.last) if name.period else (BEFORE_ALL, AFTER_ALL)


def _may_begin_on(name: Appellation, day: int) -> bool:
    """Not if a source dates it earlier."""
    period = name.period or ALWAYS
    if name.attested or not period.first < day <= period.last:
        return False
    return period.blank_start or day <= period.latest_start


def _from(name: Appellation, day: int) -> Appellation:
    period = name.period or UNKNOWN
    bounds = replace(
        period,
        first=day,
        latest_start=period.last if period.blank_start else period.latest_start,
        earliest_end=max(period.earliest_end, day),
    )
    return replace(name, period=bounds, from_text="")
