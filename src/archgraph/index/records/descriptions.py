"""What a record's own description says of where its place lay, weighed against other links.

A title says "с. Навіз Рожищенської вол. Луцького пов.". The record is then found under that volost
and that uyezd whatever its dates, and under all that they were under. An old map may put the
village into the next uyezd, and so may a slip in the title of another book. Such a doubtful link
does not count for this record, and nor does anything that is reached only through it.

Records that name the same place and the same units share one description, which is walked once.
"""

from collections.abc import Collection
from functools import cached_property
from typing import NamedTuple

import numpy as np

from archgraph.dates.days import AFTER_ALL, BEFORE_ALL
from archgraph.index.arrays.bundle import Array
from archgraph.index.arrays.columns import PlaceNumbers
from archgraph.index.arrays.reference_numbers import NOT_FOUND
from archgraph.index.arrays.rows import found_in, paired
from archgraph.index.arrays.runs import Runs, without
from archgraph.index.arrays.tables import Grouped, group
from archgraph.index.places.gazetteer_file import GazetteerFile, PlaceFacts
from archgraph.index.places.views import (
    ATTESTED,
    BY_NEIGHBOURS,
    GEOGRAPHIC,
    INFERRED,
    UNKNOWN_LEVEL,
)
from archgraph.index.places.walking import Reached, merged, setting_out, step, walk
from archgraph.index.records.catalogue_file import Units

# The links that named units outrank: on the record's own days, and in a question with `as_of`.
# A map is trusted with `as_of`, since the question is then about the map and not about the record.
DOUBTED = (INFERRED, ATTESTED, BY_NEIGHBOURS)
DOUBTED_AS_OF = (ATTESTED,)

# Lives that share only their boundary year (…–1921, 1921–…) follow one another.
_YEAR = 366


class Descriptions(NamedTuple):
    """They are numbered from nought."""

    # The main place of each, or NOT_FOUND for the units of a mentioned or a possible place.
    places: PlaceNumbers
    units: Grouped[Units]


def outrank(reached: Reached, units: Grouped[Units], facts: PlaceFacts) -> Reached:
    """Takes away the days on which a doubted chain leads to a rival of a unit that is named.

    A rival is another unit of the same level. One that lived beside the named unit never counts.
    One of another age counts on the days when the named unit was not alive.
    """
    doubted = np.flatnonzero(reached.doubted & (reached.relation <= GEOGRAPHIC))
    position, named = units.join(reached.walk_id[doubted])
    row = doubted[position]
    is_named = np.zeros(len(reached), bool)
    is_named[row[named.place == reached.place[row]]] = True
    level = facts.level[named.place]
    rivals = (level == facts.level[reached.place[row]]) & (level != UNKNOWN_LEVEL) & ~is_named[row]
    row, unit = row[rivals], facts[named.place[rivals]]
    always = _side_by_side(unit, facts[reached.place[row]])
    barred = Runs(
        row, np.where(always, BEFORE_ALL, unit.first), np.where(always, AFTER_ALL, unit.last)
    )
    left = without(Runs(row, reached.first[row], reached.last[row]), barred)
    narrowed = reached[left.key]
    narrowed.first, narrowed.last = left.first, left.last
    unrivalled = np.ones(len(reached), bool)
    unrivalled[row] = False
    return Reached.joined((reached[unrivalled], narrowed))


def _side_by_side(one: PlaceFacts, other: PlaceFacts) -> Array:
    surely_from = np.maximum(one.latest_start, other.latest_start)
    surely_to = np.minimum(one.earliest_end, other.earliest_end)
    shared = np.minimum(one.last, other.last).astype(np.int64) - np.maximum(one.first, other.first)
    overlap: Array = (surely_from < surely_to) | (shared >= _YEAR)
    return overlap


class Reach:
    """For each description (the `walk_id`), the units that its records are found under.

    The named units are among them, on all days and by NO_LINK.
    """

    def __init__(self, descriptions: Descriptions, gazetteer: GazetteerFile) -> None:
        self._units, self._gazetteer = descriptions.units, gazetteer
        self._count = len(descriptions.places)
        with_place = np.flatnonzero(descriptions.places != NOT_FOUND).astype(np.int32)
        self._places = setting_out(with_place, descriptions.places[with_place])
        self._named = setting_out(self._units.groups(), self._units.rows.place)

    @cached_property
    def unweighed(self) -> Grouped[Reached]:
        """By every link, from the place and from each unit."""
        return self._walk(self._named, ())

    @cached_property
    def on_own_days(self) -> Grouped[Reached]:
        return self._walk(self._named, DOUBTED)

    @cached_property
    def as_of(self) -> Grouped[Reached]:
        """The place's own position or parents say where it lay. Without any, its units do."""
        parents = self._narrow(step(self._gazetteer.parents, self._places, DOUBTED_AS_OF))
        parents = parents[parents.relation <= GEOGRAPHIC]
        located = self._places[self._gazetteer.places.located[self._places.place]]
        placed = Reached.joined((parents, located))
        everyone = setting_out(np.arange(self._count), np.zeros(self._count, np.int32))
        adrift = without(_by_walk(everyone), _by_walk(placed))
        run, units = self._units.join(adrift.key)
        start = setting_out(adrift.key[run].astype(np.int32), units.place)
        start.first, start.last = adrift.first[run], adrift.last[run]
        return self._walk(start, DOUBTED_AS_OF)

    def _narrow(self, reached: Reached) -> Reached:
        return outrank(reached, self._units, self._gazetteer.places)

    def _walk(self, units: Reached, doubted: Collection[int]) -> Grouped[Reached]:
        start = Reached.joined((self._places, units))
        above = walk(self._gazetteer.parents, start, doubted, self._narrow)
        named = paired(self._named.walk_id, self._named.place)
        above = above[~found_in(paired(above.walk_id, above.place), np.sort(named))]
        above.doubted[:] = False
        reached = Reached.joined((self._named, merged(above)))
        return group(reached, reached.walk_id, self._count)


def _by_walk(reached: Reached) -> Runs:
    return Runs(reached.walk_id.astype(np.int64), reached.first, reached.last)
