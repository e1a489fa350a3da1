"""Settles the addresses of one file. Among namesakes, it prefers those near the file's others."""

import logging
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from archgraph.dates.spans import Span, union
from archgraph.geometry.distances import flat_km_to_each
from archgraph.index.arrays.bundle import Array
from archgraph.index.store_index import Index
from archgraph.names.matches import SAME_NAME
from archgraph.search.address_parts import Position, settlements_position
from archgraph.search.geocoding.chances import MOST, Chances, chances_for

# People mostly married and moved within this distance. At the very spot, a place is so many times
# likelier than anywhere in a country.
_HOME_KM, _AT_HOME = 20, 150
# The share of a file's places that have nothing to do with its others.
_ANYWHERE = 0.2
# Where a family has places of its own, they count for this much beside the whole file's.
_OF_THE_FAMILY = 0.85
# Neighbours choose among the candidates. They make it only so much likelier that any is right,
# since something always lies near.
_MOST_GAIN = 3
_LIKELY = 0.5
# A file with about so few spellings tells little of where its places lie.
_FEW_SPELLINGS = 10


@dataclass(slots=True)
class Spelling:
    """One way in which a file writes a place, with all that its rows say."""

    address: str
    is_of_unit: bool = False
    # Where the file says that it lies.
    position: Position | None = None
    spans: set[Span] = field(default_factory=set)
    # The persons and families of its rows.
    kin: set[str] = field(default_factory=set)
    # The place that a person has decided on.
    decided: int | None = None


def settle(index: Index, spellings: Sequence[Spelling]) -> list[Chances]:
    """The chances for each, whatever the order of the file."""
    found = []
    for number, each in enumerate(spellings):
        logging.getLogger("archgraph").info("Finding places: %s of %s", number, len(spellings))
        days = union(each.spans) or None
        found.append(chances_for(index, each.address, days, each.position, each.is_of_unit))
    _doubt_lookalikes(found)
    anchors = {}
    for number, (each, chances) in enumerate(zip(spellings, found, strict=True)):
        position = each.position or (chances.sure and chances.sure.position)
        if each.decided is not None:
            position = settlements_position(index.gazetteer.view(each.decided))
        if position:
            anchors[number] = position
    neighbours = _Neighbours(spellings, anchors)
    for number, chances in enumerate(found):
        neighbours.weigh(number, chances)
    return found


def _doubt_lookalikes(found: Sequence[Chances]) -> None:
    """In a file of mostly foreign places, a name that only sounds like a loaded one is foreign too.

    The very name, and one with a unit that is spelled right, are left as they are.
    """
    unknown = sum(all(each.chance < _LIKELY for each in c.candidates) for c in found)
    kept = 1 - unknown / (len(found) + _FEW_SPELLINGS)
    if kept < _LIKELY:
        for chances in found:
            for each in chances.candidates:
                if not each.hit.exact and all(v.likeness <= SAME_NAME for v in each.hit.verdicts):
                    each.chance *= kept
            chances.candidates.sort(key=lambda each: -each.chance)


class _Neighbours:
    """`anchors` are the positions of those spellings that are sure by themselves."""

    def __init__(self, spellings: Sequence[Spelling], anchors: Mapping[int, Position]) -> None:
        self._spellings = spellings
        self._numbers = np.fromiter(anchors, np.int64, len(anchors))
        self._positions = np.array(list(anchors.values())).reshape(-1, 2)
        self._of_kin: dict[str, list[int]] = defaultdict(list)
        for at, number in enumerate(anchors):
            for kin in spellings[number].kin:
                self._of_kin[kin].append(at)

    def weigh(self, number: int, chances: Chances) -> None:
        """Change the chances of one spelling by how near each candidate lies to the others."""
        candidates = chances.candidates
        before = sum(each.chance for each in candidates)
        others = self._numbers != number
        if not before or not others.any() or candidates[0].chance >= MOST:
            return
        shares = self._shares(number, others)
        for each in candidates:
            if each.position:
                km = flat_km_to_each(each.position, self._positions)
                nearness = _AT_HOME / (1 + (km / _HOME_KM) ** 2) ** 1.5
                each.chance *= _ANYWHERE + (1 - _ANYWHERE) * float(nearness @ shares)
        after = sum(each.chance for each in candidates)
        gain = min(max(after / before, 1), _MOST_GAIN)
        # The odds that any candidate is right grow by the gain.
        together = before * gain / (before * gain + max(1 - before, 0))
        for each in candidates:
            each.chance = min(each.chance / after * together, MOST)
        candidates.sort(key=lambda each: -each.chance)

    def _shares(self, number: int, others: Array) -> Array:
        """How much each anchor counts for a spelling. They add up to 1."""
        shares: Array = others / others.sum()
        of_kin = [at for kin in self._spellings[number].kin for at in self._of_kin.get(kin, ())]
        family = np.bincount(np.array(of_kin, np.int64), minlength=len(others)) * others
        if family.any():
            shares = (1 - _OF_THE_FAMILY) * shares + _OF_THE_FAMILY * family / family.sum()
        return shares
