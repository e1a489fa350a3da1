"""Successors: a place that has ended stands where those that took it over stand."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from archgraph.dates.days import AFTER_ALL, BEFORE_ALL
from archgraph.index.arrays.bundle import Array, integers
from archgraph.index.places.gazetteer_file import Successions
from archgraph.index.places.histories import History

# A first day later than any that a question can name, and a last day earlier than any.
NEVER = AFTER_ALL + 1
NOWHERE = BEFORE_ALL - 1


class Heir(NamedTuple):
    """A successor, or a successor's successor."""

    # From the first successor to this one.
    path: tuple[int, ...]
    # From when the place may have stood, and certainly stood, where this one does.
    since: int
    surely_since: int


def successions_of(
    histories: Sequence[History], number_of: Callable[[str], int | None]
) -> Successions:
    """Either of the two places may state it. A place whose names have no end has not ended."""
    # A successor that is not loaded is known by its reference. It still makes a split.
    successors: dict[int, set[int | str]] = {}
    for number, history in enumerate(histories):
        for member in history.members:
            for connection in member.connections:
                other = number_of(connection.other)
                if connection.role == "successor" and other != number:
                    later = connection.other if other is None else other
                    successors.setdefault(number, set()).add(later)
                elif connection.role == "predecessor" and other is not None and other != number:
                    successors.setdefault(other, set()).add(number)

    def rows() -> Iterator[tuple[int, int, int, int]]:
        for earlier, later in sorted(successors.items()):
            life = histories[earlier].life
            if not life.blank_end:
                since = max(life.earliest_end, life.first) + 1
                surely_since = life.last + 1 if len(later) == 1 else NEVER
                for loaded in sorted(each for each in later if isinstance(each, int)):
                    yield earlier, loaded, since, surely_since

    return Successions.from_rows(rows())


def heirs_of(successions: Successions, place: int) -> list[Heir]:
    """Through any number of mergers and splits, each by the path that holds soonest."""
    found: dict[int, Heir] = {}
    earlier = integers(np.asarray(successions.earlier))
    queue = [Heir((), BEFORE_ALL, BEFORE_ALL)]
    for heir in queue:
        ended = heir.path[-1] if heir.path else place
        rows = slice(bisect_left(earlier, ended), bisect_right(earlier, ended))
        if rows.start == rows.stop:
            continue
        for _, later, since, surely_since in successions[rows].tuples():
            since, surely_since = max(since, heir.since), max(surely_since, heir.surely_since)
            if later != place and (later not in found or since < found[later].since):
                found[later] = Heir((*heir.path, later), since, surely_since)
                queue.append(found[later])
    return list(found.values())


def predecessors_of(successions: Successions, last_days: Array, surely: bool) -> Array:
    """The places that stand somewhere through their successors.

    `last_days` gives for each place the last day on which it stands there itself, or NOWHERE. A
    place that had ended by its successor's last day stands there too, and passes that day on.
    """
    since = successions.surely_since if surely else successions.since
    inherited = np.full(len(last_days), NOWHERE, np.int32)
    while True:
        days = np.maximum(last_days[successions.later], inherited[successions.later])
        news = (days >= since) & (days > inherited[successions.earlier])
        if not news.any():
            return np.flatnonzero(inherited != NOWHERE)
        np.maximum.at(inherited, successions.earlier[news], days[news])
