"""Weighs the parts of an address against a place: "Іванівка, Дубенський район, near Верба"."""

from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from archgraph.geometry.distances import flat_km
from archgraph.index.arrays.rows import found_in
from archgraph.index.places.naming import position_at
from archgraph.index.places.views import COUNTRY_LEVEL, DISTRICT_LEVEL, PlaceView
from archgraph.index.store_index import Index
from archgraph.names.address_words import (
    ALSO,
    NEAR,
    NEAR_KM,
    abbreviated_types,
    abbreviates,
    loose_type_word,
    plain_forms,
    stands_for,
)
from archgraph.names.addresses import Part, split_addition, split_pieces
from archgraph.names.folding import fold_name
from archgraph.names.matches import (
    ABBREVIATED,
    PART,
    SAME_NAME,
    SHARED_WORD,
    SIMILAR,
    UNRELATED,
    Match,
)
from archgraph.names.place_types import is_unit_word, split_type_word
from archgraph.names.scoring import similarity
from archgraph.search.name_hits import Hit, Verdict, add_units_called_after, retrieve
from archgraph.search.type_fit import Fit, type_fit

# What is left of the score of a place outside the typed unit: it falls behind every fair match
# inside it. A country is often remembered wrongly, and another name is often not known.
_ELSEWHERE, _OTHER_COUNTRY, _NAME_UNKNOWN = 0.6, 0.7, 0.8
# A unit with a name this close orders the candidates, though it does not settle which is meant.
_FAIR_NAME = 0.7
# A part this close to a name is that name with a typing mistake, and not an unknown one.
_MISTYPED = 0.8
# What a unit of the typed name but of another type loses, to come just after the right one.
_OTHER_TYPE = 0.04
# "Frankfurt am Main" for "Frankfurt (Main)" is the same name, but yields to the very text.
_SAME_ADDITION = 0.98
# "Near" a city reaches further than near a town. A town that is named with no such word stands for
# its parish or volost.
_NEAR_A_CITY_KM, _CITY, _AROUND_KM = 80, 100_000, 25
# What nearness loses from the town to the edge of that distance.
_AT_THE_EDGE = 0.1
# What is left where a part is read in the less likely way: a town as a unit, or the reverse.
_OTHER_READING = 0.88
# Only a fairly close name counts for a unit, so the search for it can be short.
_CLOSEST_NAMES = 40
# A list of villages, or one being typed, names the same few districts again and again.
_PARTS_KEPT, _NAMES_KEPT, _UNITS_KEPT, _DISTRICTS_KEPT = 2_000, 1_000, 1_000, 300
# The names of a district of up to so many places are read one by one, if none was found otherwise.
_MOST_READ = 3_000
# How like a name is with one wrong key. A shorter name is one key away from many others.
_ONE_WRONG_KEY, _LETTERS_FOR_A_WRONG_KEY = 0.78, 5
ADDITION = "same name and addition"


class Meant(NamedTuple):
    """A place that a part may mean."""

    place: int
    matched: str
    # How like the part its name and type are, and whether they are the very ones.
    likeness: float
    is_exact: bool


# Latitude and longitude.
Position = tuple[float, float]
Town = tuple[Meant, Position]


class Meaning(NamedTuple):
    """All that a part may mean, whichever place it is said of."""

    places: dict[int, Meant]
    # Those with places under them.
    units: list[Meant]
    # The settlements that have a position.
    towns: list[Town]
    has_unit_word: bool

    @property
    def is_known(self) -> bool:
        return any(each.is_exact or each.likeness >= _MISTYPED for each in self.places.values())

    def may_be(self, place: int) -> bool:
        """ "Ukraine" may be the Ukrainian SSR, but "Lutsk raion" is not the uyezd."""
        meant = self.places.get(place)
        return meant is not None and (meant.is_exact or not self.has_unit_word)


class AddressParts:
    """One for each index. It is also what the reader of addresses asks, as its `KnownNames`."""

    def __init__(self, index: Index) -> None:
        self._index, self._gazetteer = index, index.gazetteer
        self.meaning = lru_cache(_PARTS_KEPT)(self._meaning)
        # "Dubno", "Dubno uyezd" and "near Dubno" are three parts with one name.
        self._called = lru_cache(_NAMES_KEPT)(self._search_for)
        self.closest = lru_cache(_PARTS_KEPT)(self._closest)
        self.under = lru_cache(_UNITS_KEPT)(lambda unit: index.gazetteer.under(unit, None))
        self._names_under = lru_cache(_DISTRICTS_KEPT)(self._read_names_under)

    def has_place(self, name: str) -> bool:
        return bool(retrieve(self._index, name, 0))

    def has_unit(self, name: str) -> bool:
        return any(
            self._gazetteer.view(place).level or self._has_children(place)
            for place in retrieve(self._index, name, 0)
        )

    def _closest(self, name: str) -> Match:
        hits = retrieve(self._index, name, 1).values()
        # "Stara Huta" is more like a part of a longer name than like its own first word.
        whole = [hit for hit in hits if hit.reason != SHARED_WORD] or hits
        return max(((hit.similarity, hit.reason) for hit in whole), default=UNRELATED)

    def _has_children(self, place: int) -> bool:
        return self._gazetteer.file.children.has(place)

    def _meaning(self, part: Part) -> Meaning:
        text = part.text
        name, word = split_type_word(text)
        whole = retrieve(self._index, text, 0)
        if not word and not whole:
            name, word = loose_type_word(text)
        meaning = Meaning({}, [], [], is_unit_word(word))
        for hit in (self._called(name, bool(part.wording)) | whole).values():
            if hit.similarity < _FAIR_NAME or hit.reason == SHARED_WORD:
                continue
            of_the_type = (
                not word
                or hit.place in whole
                or type_fit(self._gazetteer, hit.place, hit.matched, word) >= Fit.AKIN
            )
            meant = meaning.places[hit.place] = Meant(
                hit.place,
                hit.matched,
                hit.similarity - (0 if of_the_type else _OTHER_TYPE),
                of_the_type and (hit.has_the_name or hit.reason == ABBREVIATED),
            )
            if self._has_children(hit.place):
                meaning.units.append(meant)
            view = self._gazetteer.view(hit.place)
            if hit.reason != PART and (position := settlements_position(view)):
                meaning.towns.append((meant, position))
        return meaning

    def _search_for(self, name: str, is_inflected: bool) -> dict[int, Hit]:
        """The places of a name that may be inflected or cut short, and the units named for it."""
        hits = retrieve(self._index, name, _CLOSEST_NAMES)
        if is_inflected or not any(hit.similarity == 1 for hit in hits.values()):
            for form in plain_forms(name)[1:]:
                if found := retrieve(self._index, form, 0):
                    hits |= found
                    name = form
        if "." in name and not any(hit.has_the_name for hit in hits.values()):
            for place, text in self._names_of_provinces:
                if abbreviates(name, text):
                    hits[place] = Hit(place, text, ABBREVIATED, SAME_NAME)
        levels = (self._gazetteer.view(n).level for n, hit in hits.items() if hit.similarity == 1)
        if COUNTRY_LEVEL not in levels:
            add_units_called_after(self._index, hits, name)
        return hits

    @cached_property
    def _names_of_provinces(self) -> list[tuple[int, str]]:
        places = self._gazetteer.of_types(set(abbreviated_types()), None).tolist()
        return [(n, name.text) for n in places for name in self._gazetteer.view(n).names]

    def mistyped_in(self, name: str, parts: Sequence[Part]) -> dict[int, Hit]:
        """The places of the address's district that have a name one wrong key away from this.

        The index of names goes by sound, and so misses a wrong key that changes the sound much.
        """
        from rapidfuzz.distance import OSA
        from rapidfuzz.process import extract

        typed = fold_name(name)
        if len(typed) < _LETTERS_FOR_A_WRONG_KEY:
            return {}
        hits = {}
        units = (unit for part in parts for unit in self.meaning(part).units if unit.is_exact)
        for unit in units:
            level = self._gazetteer.view(unit.place).level or 0
            if level > DISTRICT_LEVEL or len(self.under(unit.place)) > _MOST_READ:
                continue
            folded, places = self._names_under(unit.place)
            near = extract(typed, folded, scorer=OSA.distance, score_cutoff=1, limit=None)
            for text, _, at in near:
                names = self._gazetteer.view(places[at]).names
                matched = next(each.text for each in names if fold_name(each.text) == text)
                hits[places[at]] = Hit(places[at], matched, SIMILAR, _ONE_WRONG_KEY)
        return hits

    def _read_names_under(self, unit: int) -> tuple[list[str], list[int]]:
        """The folded names of its places, and whose each is."""
        view = self._gazetteer.view
        pairs = [
            (fold_name(name.text), n) for n in self.under(unit).tolist() for name in view(n).names
        ]
        return [text for text, _ in pairs], [place for _, place in pairs]

    def weigh(self, hits: Sequence[Hit], name: str, part: Part) -> None:
        """Give each hit its verdict on the part, and take from its `in_district` accordingly."""
        if not hits:
            return
        verdicts = self._verdicts(hits, name, part)
        best = max(verdict.likeness for verdict in verdicts)
        if_untrue = _OTHER_COUNTRY if self.is_country(part) else _ELSEWHERE
        if part.role == ALSO:
            if_untrue = _NAME_UNKNOWN
        for hit, verdict in zip(hits, verdicts, strict=True):
            hit.verdicts += (verdict,)
            kept = 1 - (best - verdict.likeness) if verdict.likeness else 0
            hit.in_district *= max(kept, if_untrue)
            if not verdict.is_true:
                hit.unmatched += (part.written,)

    def _verdicts(self, hits: Sequence[Hit], name: str, part: Part) -> list[Verdict]:
        meaning = self.meaning(part)
        places = np.array([hit.place for hit in hits])
        verdicts = [Verdict(part)] * len(hits)
        for unit in meaning.units:
            likeness = unit.likeness * (_OTHER_READING if part.role == NEAR else 1)
            verdict = Verdict(part, likeness, unit.is_exact, unit.place)
            for at in found_in(places, self.under(unit.place)).nonzero()[0].tolist():
                verdicts[at] = _better(verdicts[at], verdict)
        # There are villages called Україна, and a place may be near one by chance.
        towns = [] if self.is_country(part) else _likeliest(meaning.towns)
        for at, hit in enumerate(hits):
            view = self._gazetteer.view(hit.place)
            if _has_addition(hit, name, part) or _is_said_of(view, hit, part, meaning):
                verdicts[at] = Verdict(part, 1, True, hit.place)
            elif towns and (here := settlements_position(view)):
                for verdict in self._nearness(here, part, towns):
                    verdicts[at] = _better(verdicts[at], verdict)
        return verdicts

    def is_country(self, part: Part) -> bool:
        return any(
            each.is_exact and self._gazetteer.view(each.place).level == COUNTRY_LEVEL
            for each in self.meaning(part).places.values()
        )

    def is_around(self, place: int, town: Position) -> bool:
        """Whether a place lies near enough to a town to be in a district that is called for it."""
        here = settlements_position(self._gazetteer.view(place))
        return here is not None and flat_km(here, town) <= _NEAR_A_CITY_KM

    def _nearness(self, here: Position, part: Part, towns: list[Town]) -> Iterator[Verdict]:
        """For each of the towns that is near. That never makes "Lutsk raion" true."""
        for town, there in towns:
            reach = _AROUND_KM
            if part.role == NEAR:
                is_city = self._gazetteer.view(town.place).population >= _CITY
                reach = _NEAR_A_CITY_KM if is_city else NEAR_KM
            if (km := flat_km(here, there)) <= reach:
                likeness = town.likeness * (1 - _AT_THE_EDGE * km / reach)
                if part.role != NEAR:
                    likeness *= _OTHER_READING
                is_true = town.is_exact and not self.meaning(part).has_unit_word
                yield Verdict(part, likeness, is_true, town.place, km)


def address_parts(index: Index) -> AddressParts:
    return index.kept(AddressParts)


def _better(one: Verdict, other: Verdict) -> Verdict:
    return other if (other.is_true, other.likeness) > (one.is_true, one.likeness) else one


def _likeliest(towns: list[Town]) -> list[Town]:
    """Those of the very name, or for want of any those with the closest."""
    best = max((town.likeness for town, _ in towns), default=0)
    least = min(best, SAME_NAME - _OTHER_TYPE)
    return [each for each in towns if each[0].likeness >= least]


def is_settlement(view: PlaceView) -> bool:
    return not view.level or settlements_position(view) is not None


def settlements_position(view: PlaceView) -> Position | None:
    """A city such as Kyiv stands at the level of a province, but has a point."""
    location = position_at(view.locations, None)
    return (
        (location.lat, location.lon) if location and (location.is_point or not view.level) else None
    )


def _has_addition(hit: Hit, name: str, part: Part) -> bool:
    """Whether the place's name is the name and the part joined. It then counts as whole."""
    if hit.matched.isalpha():
        return False
    core, addition = split_addition(hit.matched)
    # In "Frankfurt a. M." and "Ростов н/Д" the reader has taken the dot away.
    typed = f"{part.text}." if len(part.text) == 1 else part.text
    if not addition or not (stands_for(typed, addition) or stands_for(addition, typed)):
        return False
    if (alike := similarity(name, core)[0] * _SAME_ADDITION) > hit.similarity:
        hit.similarity, hit.reason = alike, ADDITION
    return True


def _is_said_of(view: PlaceView, hit: Hit, part: Part, meaning: Meaning) -> bool:
    """Whether the source's own qualifier holds these words, or the place has them as a name."""
    if view.qualifier:
        bare = fold_name(split_type_word(part.text)[0])
        if bare and f" {bare} " in f" {fold_name(view.qualifier)} ":
            return True
        if any(stands_for(part.text, own) for own in split_pieces(view.qualifier)):
            return True
    # "Львів (Lemberg)". In "Luxembourg, Luxembourg" the second word is not the same name again.
    own = meaning.places.get(hit.place)
    return own is not None and own.is_exact and fold_name(own.matched) != fold_name(hit.matched)
