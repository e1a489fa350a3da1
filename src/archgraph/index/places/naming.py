"""Which of a place's names, types and positions to give for a date."""

from collections.abc import Sequence
from typing import TypeVar

from archgraph.dates.days import AFTER_ALL, today
from archgraph.dates.spans import ALL_TIME, Spans, intersection, meet, overlaps
from archgraph.index.places.views import Held, HeldLocation, Name, PlaceView
from archgraph.model.main_name import kind_order, language_order

H = TypeVar("H", bound=Held)

OFFICIAL_KINDS = ("official", "former")


def present() -> Spans:
    return ((today(), today()),)


def name_at(names: Sequence[Name], days: Spans | None, lang: str, default_lang: str) -> Name | None:
    """The official name on those days; without days, the current or the last one.

    The right name in another language comes before a name of other years in the wanted one.
    Before the place began, it is called as it is without days.
    """
    if len(names) < 2:
        return names[0] if names else None
    kinds = OFFICIAL_KINDS if days else ("official",)
    candidates = (
        [name for name in names if name.kind in kinds]
        or [name for name in names if name.kind == "former"]
        or names
    )
    asked = days or present()
    held = [name for name in candidates if overlaps(name.first, name.last, asked)]
    if any(name.kind == "official" for name in held):
        held = [name for name in held if not _is_undated_and_former(name)]
    if len(held) == 1:
        return held[0]
    if days and all(name.first > days[-1][1] for name in candidates):
        # The place was not there yet. Its first name would be as wrong as any other.
        return name_at(names, None, lang, default_lang)
    if not any(meet(name.certain, asked) for name in held if name.attested is None):
        # A name that a source found on those days comes before any that merely may have held.
        held = [name for name in held if meet(name.certain, asked)] or held

    def order(name: Name) -> tuple[object, ...]:
        language = language_order(name.lang, lang, default_lang)
        return _distance(name, asked), language, _standing(name, asked), kind_order(name.kind)

    return min(held or candidates, key=order)


def _is_undated_and_former(name: Name) -> bool:
    """Such a name says nothing of any days."""
    undated = name.last == AFTER_ALL and name.certain in ((), ALL_TIME)
    return undated and name.kind != "official" and name.attested is None


def held_at(statements: Sequence[H], days: Spans | None) -> H | None:
    """The statement that holds on those days or at present, or else the nearest in time."""
    if len(statements) < 2:
        return statements[0] if statements else None
    asked = days or present()
    holding = [held for held in statements if overlaps(held.first, held.last, asked)]
    if len(holding) == 1:
        return holding[0]
    if holding:
        return min(holding, key=lambda held: _fit(held, asked))
    return min(statements, key=lambda held: (_distance(held, asked), _fit(held, asked)))


def position_at(locations: Sequence[HeldLocation], days: Spans | None) -> HeldLocation | None:
    """A stated position if there is one, else the centre of an outline."""
    if len(locations) < 2:
        return locations[0] if locations else None
    return held_at([location for location in locations if location.is_point] or locations, days)


def days_of_change(view: PlaceView) -> list[int]:
    """The first day of each run in which no name, type or location begins, ends or is attested.

    They are in order, and the last one lies past all days.
    """
    spans = [(name.attested, name.attested) for name in view.names if name.attested is not None]
    spans += ALL_TIME
    for held in (*view.names, *view.types, *view.locations):
        spans += ((held.first, held.last), *held.certain)
    return sorted({day for first, last in spans for day in (first, last + 1)})


def _distance(held: Held, days: Spans) -> int:
    if overlaps(held.first, held.last, days):
        return 0
    return min(max(held.first - last, first - held.last) for first, last in days)


def _fit(held: Held, days: Spans) -> tuple[int, int, int]:
    """Least for a dated statement that certainly holds, then for the one that holds latest."""
    if held.certain == ALL_TIME:
        return 2, 0, 0
    if certain := intersection(held.certain, days):
        # In a year of change both are certain for a day at most, and the later one is meant.
        return 0, -(sum(last - first for first, last in certain) // 31), -held.first
    return 1, 0, -min(held.last, days[-1][1])


def _standing(name: Name, days: Spans) -> tuple[int, ...]:
    fit = _fit(name, days)
    if fit[0] != 1 or name.attested is None:
        return fit
    since = days[0][0] - name.attested
    if since > 0 and name.last == AFTER_ALL:
        # Nothing ends it, but a name with no dates at all is likelier to be today's.
        return 3, name.kind != "official", since
    # Between attestations the nearest is likeliest.
    return 1, abs(since), 0
