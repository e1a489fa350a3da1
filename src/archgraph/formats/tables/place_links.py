"""What only all rows together can settle about the links between places."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence

from msgspec.structs import replace

from archgraph.dates.period import ALWAYS, Period
from archgraph.formats.tables.units_above import unit_id, usual_level
from archgraph.model import Entry, Place, Problem, Subordination
from archgraph.names.place_types import split_type_word

# A row, by its file and line.
Where = tuple[str | None, int | None]


def settled(
    items: Sequence[Entry | Problem], units: Collection[str], listing: Collection[Where]
) -> Iterator[Entry | Problem]:
    """The entries with their links put right.

    `units` are the ids of the places that were made from `in:` cells. `listing` are the rows
    whose period is the place's own life, and whose parents are all that it ever had.
    """
    places = [i.entity for i in items if isinstance(i, Entry) and isinstance(i.entity, Place)]
    rows_for = _rows_for_units(places, units) if units else {}
    lives = _lives(places) if listing else {}
    for item in items:
        if not (isinstance(item, Entry) and isinstance(place := item.entity, Place)):
            yield item
        elif place.id not in rows_for:
            links = place.subordinations
            if rows_for:
                links = tuple(replace(k, parent=rows_for.get(k.parent, k.parent)) for k in links)
            if (item.file, item.line) in listing:
                links = tuple(_within(link, lives.get(link.parent, ALWAYS)) for link in links)
            same = links == place.subordinations
            yield item if same else replace(item, entity=replace(place, subordinations=links))


def _rows_for_units(places: Sequence[Place], units: Collection[str]) -> dict[str, str]:
    """A district that has a row of its own is not made a second time from its villages' cells."""
    claims = {
        (unit, place.id)
        for place in places
        if place.id not in units
        for unit in _as_unit(place)
        if unit in units
    }
    claimants = Counter(unit for unit, _ in claims)
    return {unit: id_ for unit, id_ in claims if claimants[unit] == 1}


def _as_unit(place: Place) -> Iterator[str]:
    """The ids that this place would have if a cell named it."""
    stated = [each.word for each in place.types]
    if place.level == 0 or (stated and all(usual_level(word) == 0 for word in stated)):
        return
    parents = [link.parent for link in place.subordinations] or [""]
    for name in place.names:
        bare, own_word = split_type_word(name.text)
        for word in stated or [own_word]:
            level = place.level or usual_level(word)
            if level is not None:
                yield from (unit_id(up, bare, w, level) for up in parents for w in (word, ""))


def _lives(places: Sequence[Place]) -> dict[str, Period]:
    """From the first to the last day of each place's official names."""
    lives: dict[str, Period] = {}
    for place in places:
        for name in place.names:
            if name.name_kind == "official":
                new = name.period or ALWAYS
                old = lives.get(place.id, new)
                lives[place.id] = Period(
                    min(old.first, new.first),
                    min(old.latest_start, new.latest_start),
                    max(old.earliest_end, new.earliest_end),
                    max(old.last, new.last),
                )
    return lives


def _within(link: Subordination, life: Period) -> Subordination:
    """Ain, since 1860, lists a region of 2016. A side that is left blank ends with the parent."""
    period = link.period
    if period is None or period.last < life.first or life.last < period.first:
        return link
    if not period.blank_start and period.first < life.first:
        period = replace(period, first=ALWAYS.first, latest_start=ALWAYS.latest_start)
        link = replace(link, from_text="", began_by="")
    if not period.blank_end and life.last < period.last:
        period = replace(period, earliest_end=ALWAYS.earliest_end, last=ALWAYS.last)
        link = replace(link, to_text="", ended_by="")
    return replace(link, period=None if period.blank_start and period.blank_end else period)
