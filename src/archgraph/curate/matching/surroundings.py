"""Where an archive's other places lie, as far as they are found."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import groupby, pairwise
from statistics import median
from typing import NamedTuple

import numpy as np

from archgraph.curate.matching.grounds import Point
from archgraph.curate.matching.known import Known, KnownPlaces
from archgraph.index.places.views import PROVINCE_LEVEL

# A region counts in full from so many places on. So many show how close together they usually lie.
_PLACES_OF_A_REGION, _SAMPLE = 8, 40
# So many show where it ends.
_PLACES_OF_AN_EDGE = 50
# A place is far off where the region's places are this much rarer than usual.
_FAR_OFF, _A_TRACE = 0.002, 0.001
# Files count as lying together if their places are this near.
_TOGETHER_KM = 25


class Company(NamedTuple):
    """The places that one name should lie among."""

    # Of its volost and its parish, with the volost's seat.
    near: Sequence[Known] = ()
    # Of its district, where the gazetteer lacks that district.
    far: Sequence[Known] = ()
    # Of its district, where they lie beyond the border that the gazetteer has for it.
    strays: Sequence[Known] = ()
    # Of a list that is no parish, such as the towns that a report is about.
    listed: Sequence[Known] = ()


def km_to_company(place: Known, company: Iterable[Known]) -> tuple[float, int] | None:
    """The mean distance to the two nearest others, and how many others there are."""
    if (here := place.point) is None:
        return None
    kms = sorted([math.dist(here, other.point) for other in company if other.point])
    return (sum(kms[:2]) / len(kms[:2]), len(kms)) if kms else None


def centre_of(places: Iterable[Known]) -> Point | None:
    points = [place.position for place in places if place.position]
    if not points:
        return None
    lats, lons = (sorted(each) for each in zip(*points, strict=True))
    return lats[len(lats) // 2], lons[len(lons) // 2]


class Region:
    """Where the places of an archive, or of one of its fonds, lie."""

    def __init__(self, known: KnownPlaces, found: Iterable[Known], reach_km: float) -> None:
        """Each place counts for the land around it, the less the farther, by `reach_km`."""
        self._known = known
        self._reach_km = reach_km
        self._places = {p: None for p in found if (p.level or 0) <= PROVINCE_LEVEL}
        self._in_unit = Counter(unit for place in self._places for unit in self._units_of(place))
        located = [place for place in self._places if place.position]
        self._points = np.array([place.point for place in located]).reshape(-1, 3)
        self._squares = np.square(self._points).sum(axis=1)
        sample = located[:: len(located) // _SAMPLE + 1]
        self._usual_density = median(map(self._density, sample)) if sample else 0.0
        self.remoteness = cache(self._remoteness)

    @property
    def is_known(self) -> float:
        """From 0 to 1. A few places say little of where the next will be."""
        return min(1.0, max(0, len(self._places) - 1) / _PLACES_OF_A_REGION)

    @property
    def edge_is_known(self) -> float:
        """From 0 to 1. It takes many more places to show where a region ends."""
        return min(1.0, len(self._places) / _PLACES_OF_AN_EDGE)

    def _units_of(self, place: Known) -> Iterator[Known]:
        units = (place, *self._known.above(place))
        return (unit for unit in units if 0 < (unit.level or 0) <= PROVINCE_LEVEL)

    def _density(self, place: Known) -> float:
        """The place itself is left out, since it may be among them only by an earlier guess."""
        here = np.array(place.point)
        kms = np.sqrt(np.abs(self._squares - 2 * (self._points @ here) + here @ here))
        density = float(np.exp(-kms / self._reach_km).sum())
        return max(0.0, density - 1) if place in self._places else density

    def _remoteness(self, place: Known) -> float:
        """From 0, for a place with as many of them around it as is usual, to 1 for one far off."""
        if place.position and len(self._points):
            ratio = (self._density(place) + _A_TRACE) / (self._usual_density + _A_TRACE)
        elif units := list(self._units_of(place)):
            ratio = max(self._in_unit[unit] for unit in units) / max(len(self._places), 1)
        else:
            return 0.0
        return min(1.0, max(0.0, math.log(max(ratio, _FAR_OFF)) / math.log(_FAR_OFF)))


def closeness(known: KnownPlaces, one: Known, other: Known) -> float:
    """From 1 for the same place to 0, by distance or else by the lowest unit that they share."""
    if one.point and other.point:
        return math.exp(-math.dist(one.point, other.point) / _TOGETHER_KM)
    shared = known.above(one).keys() & known.above(other).keys()
    by_level: Mapping[int, float] = {1: 0.8, 2: 0.4, 3: 0.1}
    return (
        1 if one is other else by_level.get(min((unit.level or 5 for unit in shared), default=5), 0)
    )


def order_on_the_shelf(known: KnownPlaces, shelved: Sequence[Known]) -> float:
    """From 0 to 1: how much nearer the places of neighbouring files are than any two of them.

    It is 0 for an inventory in alphabetical order, where the files beside say nothing.
    """
    places = [place for place, _ in groupby(shelved)]
    if len(places) < 2:
        return 0.0
    half = len(places) // 2
    beside = [closeness(known, one, other) for one, other in pairwise(places)]
    apart = [
        closeness(known, one, other) for one, other in zip(places, places[half:], strict=False)
    ]
    return max(0.0, min(1.0, 5 * (sum(beside) / len(beside) - sum(apart) / len(apart))))
