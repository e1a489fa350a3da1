"""Which records a place has, its own and those of all that was under it, by whole arrays.

`match_ways` applies the same rules to one record at a time, to say why it is there.
"""

from typing import NamedTuple

import numpy as np

from archgraph.dates.spans import ALL_TIME, Spans
from archgraph.index.arrays.bundle import Array
from archgraph.index.arrays.columns import PlaceNumbers, Ranks
from archgraph.index.arrays.rows import distinct, once
from archgraph.index.arrays.tables import group
from archgraph.index.places.gazetteer import holding
from archgraph.index.places.gazetteer_file import Spells
from archgraph.index.places.succession import NOWHERE, predecessors_of
from archgraph.index.places.views import NO_LINK
from archgraph.index.places.walking import Reached, setting_out
from archgraph.index.records.catalogue_file import Periods, Tagged
from archgraph.index.records.taggings import INHERITED, POSSIBLE
from archgraph.index.store_index import Index

# About 25 MB. A table with no rows takes as much room as some fifty rows do.
_ROWS_KEPT, _ROWS_FOR_A_TABLE = 2_000_000, 60


class PlaceQuestion(NamedTuple):
    place: int
    days: Spans | None
    as_of: Spans | None
    relation: int | None
    certain: bool


def records_of_place(index: Index, asked: PlaceQuestion) -> Ranks:
    catalogue = index.catalogue
    if asked.as_of is None and not asked.certain:
        return catalogue.written_under(asked.place, asked.days, asked.relation)
    if asked.as_of is None:
        rows = _with_own(index, asked, _surely_on_own_days(index, asked))
    else:
        rows = index.kept(_Territories).of(asked)
    return catalogue.dated_among(rows, asked.days, asked.certain)


class _Territories:
    """The dated records within a place's borders of some days, which any `when` then narrows.

    A question and its hints ask for the same territory, and many ask for the same few provinces.
    """

    def __init__(self, index: Index) -> None:
        self._index = index
        self._kept: dict[PlaceQuestion, Periods] = {}
        self._rows = 0

    def of(self, asked: PlaceQuestion) -> Periods:
        territory = asked._replace(days=None)
        if (found := self._kept.get(territory)) is None:
            found = _with_own(self._index, territory, _as_of(self._index, territory))
            if self._rows > _ROWS_KEPT:
                self._kept, self._rows = {}, 0
            self._kept[territory] = found
            self._rows += len(found) + _ROWS_FOR_A_TABLE
        return found


def _with_own(index: Index, asked: PlaceQuestion, below: list[Tagged]) -> Periods:
    own = index.catalogue.file.tagged.of(asked.place)
    if asked.certain:
        own = own[own.role != POSSIBLE]
    parts = [Periods(rows.record, rows.first, rows.last, rows.sure) for rows in (own, *below)]
    return Periods.joined(parts) if below else parts[0]


def _as_of(index: Index, asked: PlaceQuestion) -> list[Tagged]:
    """The tags of what was under the place on those days, and of what it had taken over."""
    file, found = index.catalogue.file, []
    spells = _spells(index, asked)
    if len(spells):
        under = file.tagged.join(distinct(spells.place, index.gazetteer.size))[1]
        # A description decides for its records, but it outranks no link that is certain.
        found.append(under[(under.role <= INHERITED) & (asked.certain | ~under.described)])
    if len(predecessors := _predecessors(index, asked, spells)):
        ended = file.tagged.join(predecessors)[1]
        found.append(ended[ended.role <= INHERITED])
    if not file.described_under.has(asked.place):
        return found

    reached = file.described_under.of(asked.place)
    leads_here = reached.relation == NO_LINK
    if not asked.certain:
        leads_here |= holding(reached, asked.as_of, asked.relation)
    return [*found, file.described.join(once(reached.walk_id[leads_here]))[1]]


def _surely_on_own_days(index: Index, asked: PlaceQuestion) -> list[Tagged]:
    """Tags, cut to the days on which their place or a unit of theirs was certainly under it."""
    file, spells = index.catalogue.file, index.gazetteer.surely_under(asked.place)
    spells = spells[holding(spells, asked.days, asked.relation)]
    spell, under = file.tagged.join(spells.place)
    under = _cut(under, spells[spell])

    itself = setting_out(np.zeros(1, np.int32), np.array([asked.place], np.int32))
    spells = Reached.joined((itself, spells))
    unit, of_unit = group(spells, spells.place, index.gazetteer.size).join(file.units.rows.place)
    spell, described = file.described.join(file.units.groups()[unit])
    return [under[under.role <= INHERITED], _cut(described, of_unit[spell])]


def _cut(tags: Tagged, spells: Reached) -> Tagged:
    first, last = np.maximum(tags.first, spells.first), np.minimum(tags.last, spells.last)
    return Tagged(tags.record, first, last, tags.sure, tags.role, tags.described)[first <= last]


def _spells(index: Index, asked: PlaceQuestion) -> Spells | Reached:
    """What was under the place on the days of `as_of`, or else on those of the records."""
    gazetteer, days = index.gazetteer, asked.as_of or asked.days
    spells = (
        gazetteer.surely_under(asked.place)
        if asked.certain
        else gazetteer.file.below.of(asked.place)
    )
    if not len(spells) or (days == ALL_TIME and asked.relation is None):
        return spells
    return spells[holding(spells, days, asked.relation)]


def _predecessors(index: Index, asked: PlaceQuestion, spells: Spells | Reached) -> Array:
    """The places that had ended, and whose successors were the place or were under it."""
    successions = index.gazetteer.file.successions
    if asked.as_of is None or not len(successions):
        return successions.earlier[:0]
    is_successor = index.gazetteer.is_successor
    spells = spells[is_successor.take(spells.place)] if len(spells) else spells
    if not len(spells) and not is_successor[asked.place]:
        return successions.earlier[:0]
    last_days = np.full(index.gazetteer.size, NOWHERE, np.int32)
    for first, last in asked.as_of:
        held = spells[holding(spells, ((first, last),), None)]
        np.maximum.at(last_days, held.place, np.minimum(held.last, last))
    last_days[asked.place] = asked.as_of[-1][1]
    return predecessors_of(successions, last_days, asked.certain)


def places_under(index: Index, asked: PlaceQuestion) -> PlaceNumbers:
    """The places whose records may be found through the hierarchy or through successors."""
    spells = _spells(index, asked)
    return np.concatenate((spells.place, _predecessors(index, asked, spells)))
