"""The places that a gazetteer vouches for.

What earlier linking learned from catalogues is left out, so that a link never rests on a link, and
the result does not depend on the order in which archives were loaded.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import TypeVar

import numpy as np

from archgraph.curate.descriptions.lexicon import adjective_in, is_cyrillic
from archgraph.curate.matching.grounds import FROM_CATALOGUES, Grounds, Point
from archgraph.dates.period import Period
from archgraph.geometry.distances import flat_km
from archgraph.index.arrays.bundle import Array
from archgraph.index.names.name_index import NameHit
from archgraph.index.places.histories import type_id
from archgraph.index.places.naming import OFFICIAL_KINDS, position_at
from archgraph.index.places.views import GEOGRAPHIC, PROVINCE_LEVEL, Link, Name, PlaceView
from archgraph.index.segment import Segment
from archgraph.index.store_index import Index
from archgraph.model import Place
from archgraph.names.derivation import derivation_likeness
from archgraph.names.place_types import find_type
from archgraph.names.scoring import SAME_NAME

# A row that starts with a place's number and one of its names.
_Naming = TypeVar("_Naming", tuple[int, str], tuple[int, str, bytes])

_EARTH_KM = 6371
_SMALLEST_SEAT = 1_000
_NONE = np.zeros(0, np.int32)
_TOWN_TYPES = frozenset({"town", "special-city", "market-town", "urban-type-settlement", "posad"})


def in_space(point: Point) -> tuple[float, float, float]:
    """Kilometres from the earth's centre, for `math.dist`, which is quicker still."""
    lat, lon = map(math.radians, point)
    around = _EARTH_KM * math.cos(lat)
    return around * math.cos(lon), around * math.sin(lon), _EARTH_KM * math.sin(lat)


def in_own_script(names: Sequence[_Naming]) -> list[_Naming]:
    """Of a place that has names in Cyrillic letters, only those. The rest only repeat them."""
    in_script = [each for each in names if is_cyrillic(each[1])]
    have_some = {each[0] for each in in_script}
    return in_script + [each for each in names if each[0] not in have_some]


@dataclass(frozen=True, slots=True, eq=False)
class Known:
    """One place. There is one such object for each, so they compare by identity."""

    number: int
    key: str
    level: int | None
    types: frozenset[str]
    names: tuple[Name, ...]
    # What a library's heading adds to tell it from its namesakes: "Colo.".
    qualifier: str
    life: Period
    position: Point | None
    population: int
    links: tuple[Link, ...]
    # The position, as `in_space` gives it.
    point: tuple[float, float, float] | None

    @property
    def is_town(self) -> bool:
        return not self.types.isdisjoint(_TOWN_TYPES)

    @property
    def may_be_a_settlement(self) -> bool:
        """Kyiv is one, although it stands at the level of a province."""
        if self.level is not None:
            return self.level == 0 or self.is_town
        kinds = [kind for each in self.types if (kind := find_type(each))]
        return not kinds or any(kind.is_settlement for kind in kinds)


class KnownPlaces:
    """Every look-up is remembered. With `within`, only that place and what was under it count.

    The index is None for a store that is still empty.
    """

    def __init__(self, index: Index | None, within: int | None = None) -> None:
        self.index = index
        self._within = within
        with_places = index.segments.having(Place) if index else []
        self._segments = [each for each in with_places if not _is_attested_only(each)]
        self._vouching = {segment.name for segment in self._segments}
        self.place = cache(self._place)
        self.above = cache(self._above)
        self.named = cache(self._named)
        self.spelled_like = cache(self._spelled_like)
        self.km_outside = cache(self._km_outside)
        self.level_of_seat = cache(self._level_of_seat)

    @cached_property
    def grounds(self) -> Grounds:
        return Grounds(self._index.gazetteer)

    @property
    def _index(self) -> Index:
        assert self.index, "only a place that was found is looked into"
        return self.index

    @cached_property
    def size(self) -> int:
        return sum(segment.count(Place) for segment in self._segments)

    def called(self, reference: str) -> Known | None:
        """The place with this key, URI or identifier."""
        number = self._index.gazetteer.lookup.find(reference) if self._segments else None
        return None if number is None else self.place(number)

    def has_exact_name(self, name: str) -> bool:
        return bool(self.named(name))

    def has_name(self, name: str) -> bool:
        """In this spelling, or in one that differs only in script or language."""
        return any(segment.place_names.same(name) for segment in self._segments)

    def has_unit(self, adjective: str) -> bool:
        return self.level_of_unit(adjective) > 0

    def level_of_unit(self, adjective: str) -> int:
        """The highest of the units that are called so in any gender, or nought."""
        found = adjective_in(adjective)
        forms = [found.form(gender) for gender in "mfn"] if found else []
        return max((place.level or 0 for form in forms for place, _ in self.named(form)), default=0)

    def has_reference(self, reference: str) -> bool:
        return self.index is not None and self._index.gazetteer.lookup.find(reference) is not None

    def is_allowed(self, place: Known) -> bool:
        return self._within in (None, place.number) or any(
            unit.number == self._within for unit in self.above(place)
        )

    def _place(self, number: int) -> Known | None:
        view = self._index.gazetteer.view(number)
        keys = [key for key in view.keys if key.partition(":")[0] in self._vouching]
        if not keys:
            return None
        names, links = view.names, tuple(link for link in view.links if link.relation <= GEOGRAPHIC)
        if len(keys) < len(view.keys):
            names, links = self._vouched_for(number, view, links)
        location = position_at(view.locations, None)
        types = frozenset(type_id(each.word) for each in view.types)
        position = (location.lat, location.lon) if location else None
        return Known(
            number,
            keys[0],
            view.level,
            types,
            names,
            view.qualifier,
            view.life,
            position,
            view.population,
            links,
            position and in_space(position),
        )

    def _vouched_for(
        self, number: int, view: PlaceView, links: tuple[Link, ...]
    ) -> tuple[tuple[Name, ...], tuple[Link, ...]]:
        """The names and the links of a place, without those that only a catalogue added."""
        members = [each for each in self._index.place_members(number) if not each.attested_only]
        texts = {name.text for member in members for name in member.names}
        names = tuple(name for name in view.names if name.text in texts)
        return names, tuple(link for link in links if link.basis not in FROM_CATALOGUES)

    def _places(self, numbers: Iterable[int]) -> list[Known]:
        return [place for number in numbers if (place := self.place(number))]

    def _above(self, place: Known) -> dict[Known, bool]:
        """Each unit that it was ever under, and whether only a map says so."""
        found: dict[Known, bool] = {}
        waiting = [(place, link.first, link.last, link) for link in place.links]
        seen = set()
        while waiting:
            child, first, last, link = waiting.pop()
            parent = self.place(link.parent)
            if parent is None or (parent, first, last) in seen:
                continue
            seen.add((parent, first, last))
            inferred = link.inferred or found.get(child, False)
            found[parent] = inferred and found.get(parent, True)
            waiting += [
                (parent, max(first, upper.first), min(last, upper.last), upper)
                for upper in parent.links
                if upper.first <= last and first <= upper.last
            ]
        return found

    def _named(self, name: str) -> tuple[tuple[Known, str], ...]:
        """The places with exactly this name, each with the name as the gazetteer spells it."""
        return self._owners(
            (segment, segment.place_names.exact(name)) for segment in self._segments
        )

    def _spelled_like(self, name: str) -> tuple[tuple[Known, str], ...]:
        """The same for names that are only alike. It is slow: use it where no district is known."""
        return self._owners(
            (segment, segment.place_names.search(name, 60)) for segment in self._segments
        )

    def _owners(
        self, found: Iterable[tuple[Segment, list[NameHit]]]
    ) -> tuple[tuple[Known, str], ...]:
        return tuple(
            (place, hit.name)
            for segment, hits in found
            for hit in hits
            if (place := self.place(int(self._index.gazetteer.of_dataset(segment.name)[hit.owner])))
        )

    def sounding_like(self, regulars: Sequence[bytes], cyrillic: bool) -> list[tuple[int, str]]:
        """Numbers of places, and names of theirs that have nearly one of these regular forms."""
        found = [
            (int(self._numbers[segment.name][owner]), name)
            for segment in (self._segments if regulars else ())
            for owner, name in segment.place_names.sounding_like(list(regulars))
        ]
        return in_own_script(found) if cyrillic else found

    def names_of(self, places: Array) -> list[tuple[int, str, bytes]]:
        """For these numbers of places: each number with each name, and its regular form."""
        if not self._segments or not len(places):
            return []
        is_wanted = np.zeros(self._index.gazetteer.size, bool)
        is_wanted[places] = True
        return [
            (self._numbers[segment.name].item(owner), name, regular)
            for segment in self._segments
            for owner, name, regular in segment.place_names.names_of(
                is_wanted[self._numbers[segment.name]]
            )
        ]

    @cached_property
    def _numbers(self) -> dict[str, Array]:
        return {each.name: self._index.gazetteer.of_dataset(each.name) for each in self._segments}

    def numbers_of_types(self, types: frozenset[str]) -> Array:
        return self._index.gazetteer.of_types(set(types), None) if self._segments else _NONE

    def of_types(self, types: frozenset[str]) -> list[Known]:
        return self._places(self.numbers_of_types(types).tolist())

    def places_under(self, unit: Known) -> list[Known]:
        return self._places(self.grounds.members(unit.number).tolist())

    def _level_of_seat(self, place: Known) -> int:
        """The highest level of a unit above it that is called after it, or nought."""
        own = {name.text for name in place.names if name.kind in OFFICIAL_KINDS}
        units = [unit for unit in self.above(place) if 0 < (unit.level or 0) <= 2]
        for unit in sorted(units, key=lambda each: -(each.level or 0)):
            # Only names in one language are worth comparing, and the first letter mostly stays.
            theirs = {name.text for name in unit.names if name.kind in OFFICIAL_KINDS}
            pairs = ((a, b) for a in theirs for b in own if a[0].lower() == b[0].lower())
            if any(derivation_likeness(a, b) >= SAME_NAME for a, b in pairs):
                return unit.level or 0
        return 0

    def was_a_town(self, place: Known) -> bool:
        """Many that are villages now were the seats of districts."""
        # The adjective of Літин fits the small Літинка beside it as well.
        is_small = 0 < place.population < _SMALLEST_SEAT
        return place.is_town or (not is_small and self.level_of_seat(place) > 1)

    def _km_outside(self, unit: Known, place: Known) -> float | None:
        """Nought for a place under the unit or inside its outline. None if nothing tells."""
        if unit is place or unit in self.above(place):
            return 0.0
        # A state is too large for a flat map, and its borders are too long to measure from.
        if place.position is None or (unit.level or 0) > PROVINCE_LEVEL:
            return None
        km = self.grounds.km_outside(unit.number, place.position)
        return flat_km(place.position, unit.position) if km is None and unit.position else km

    def is_within(self, place: Known, units: Iterable[Known], km: float) -> bool:
        """Whether it lies in any of the units, or at most so far outside."""
        kms = (self.km_outside(unit, place) for unit in units)
        return any(each is not None and each <= km for each in kms)

    def middle_of(self, place: Known) -> Point | None:
        """Its position, or the middle of its ground, or else that of its volost or district."""
        if place.position:
            return place.position
        units = [unit for unit in self.above(place) if 0 < (unit.level or 0) <= 2]
        for unit in (place, *sorted(units, key=lambda each: each.level or 0)):
            if unit.level and (middle := self.grounds.middle(unit.number)):
                return middle
        return None


def _is_attested_only(segment: Segment) -> bool:
    """Linking writes a dataset of its own, so one place speaks for all."""
    return next(iter(segment.each(Place))).attested_only
