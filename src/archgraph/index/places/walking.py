"""Walks through the hierarchy from many places at once, a link at a time, on whole arrays."""

from collections.abc import Callable, Collection

import numpy as np

from archgraph import limits
from archgraph.dates.days import AFTER_ALL, BEFORE_ALL
from archgraph.index.arrays.bundle import Array
from archgraph.index.arrays.columns import Choices, Days, Flags, PlaceNumbers, Positions
from archgraph.index.arrays.rows import paired, unpaired
from archgraph.index.arrays.runs import Runs, united
from archgraph.index.arrays.tables import Grouped, Table
from archgraph.index.places.gazetteer_file import Steps
from archgraph.index.places.views import GEOGRAPHIC, NO_LINK

# A relation and a flag share a key with the place, in this many of its lowest bits.
_SPARE_BITS = 3


class Reached(Table):
    """Where each walk has got to, and the days on which all the links that led there hold."""

    # Whatever the caller numbers its walks by.
    walk_id: Positions
    place: PlaceNumbers
    # Of the chain so far, or NO_LINK at the start.
    relation: Choices
    # Whether the chain has a link of a basis that the caller doubts.
    doubted: Flags
    first: Days
    last: Days


def setting_out(walk_ids: Array, places: Array) -> Reached:
    """Walks that begin at these places, on all days."""
    count = len(walk_ids)
    return Reached(
        walk_ids,
        places,
        np.full(count, NO_LINK, np.int8),
        np.zeros(count, bool),
        np.full(count, BEFORE_ALL, np.int32),
        np.full(count, AFTER_ALL, np.int32),
    )


def walk(
    links: Grouped[Steps],
    start: Reached,
    doubted: Collection[int] = (),
    narrow: Callable[[Reached], Reached] = lambda reached: reached,
) -> Reached:
    """All that is reached by one link or more. `narrow` may cut days or rows out of each step.

    The gazetteer refuses a hierarchy that is deeper than the limit, so only a loop is cut short.
    """
    found = []
    for _ in range(limits.HIERARCHY_DEPTH + 1):
        start = merged(narrow(step(links, start, doubted)))
        if not len(start):
            break
        found.append(start)
    return Reached.joined(found)


def step(links: Grouped[Steps], start: Reached, doubted: Collection[int]) -> Reached:
    """One link further, wherever the days meet and the relations combine."""
    near, link = links.join(start.place)
    start = start[near]
    relation = np.maximum(start.relation, link.relation)
    combines = (relation <= GEOGRAPHIC) | (start.relation == link.relation)
    reached = Reached(
        start.walk_id,
        link.place,
        relation,
        start.doubted | np.isin(link.basis, list(doubted)) if doubted else start.doubted,
        np.maximum(start.first, link.first),
        np.minimum(start.last, link.last),
    )
    return reached[(combines | (start.relation == NO_LINK)) & (reached.first <= reached.last)]


def merged(reached: Reached) -> Reached:
    """Chains that lead to one place become one, so that a lattice cannot multiply them."""
    state = reached.place << _SPARE_BITS | reached.relation << 1 | reached.doubted
    runs = united(Runs(paired(reached.walk_id, state), reached.first, reached.last))
    walk_id, state = unpaired(runs.key)
    relation, doubted = (state >> 1 & 3).astype(np.int8), (state & 1).astype(bool)
    place: Array = state >> _SPARE_BITS
    return Reached(walk_id, place, relation, doubted, runs.first, runs.last)
