"""How likely each hit for an address is to be the place that was meant.

Each hit gets a weight: how often such a place is meant, times how often its name and its units are
written so. One more weight stands for a place that no loaded gazetteer has. A hit's chance is its
share of all the weights. The factors are rough; `benchmarks/geocode.py` shows what they come to.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

from rapidfuzz.distance import OSA

from archgraph.dates.spans import Spans
from archgraph.geometry.distances import flat_km
from archgraph.index.places.histories import type_id
from archgraph.index.places.naming import position_at
from archgraph.index.places.views import PROVINCE_LEVEL, PlaceView
from archgraph.index.store_index import Index
from archgraph.names.address_words import ALSO, is_known_abroad
from archgraph.names.folding import fold_name
from archgraph.names.inflection import is_adjective
from archgraph.names.matches import PART, SAME_NAME, SHARED_WORD
from archgraph.names.rules import table
from archgraph.search.address_parts import (
    Meaning,
    Position,
    address_parts,
    is_settlement,
    settlements_position,
)
from archgraph.search.lives import existed
from archgraph.search.name_hits import STANDS_IN, Hit, Verdict
from archgraph.search.place_names import find_places
from archgraph.search.type_fit import Fit

# From this chance up, a place is taken. Below the second, it is not worth offering.
SURE, WORTH_OFFERING = 0.75, 0.03
# Only a person's decision is certain.
MOST = 0.99
# A village has weight 1, and a town one more for so many inhabitants.
_INHABITANTS = 3_000
# A province is meant as often as a large town. But a unit that is called after a town is seldom
# meant where the address does not say so, and a place that only a catalogue knows may be a double.
_PROVINCE, _CALLED_AFTER_A_TOWN, _ATTESTED_ONLY = 30, 0.01, 0.1
# A farm or a colony is often called after the village beside it, which had far more people.
_OUTLYING = 0.15
_TOWN_INHABITANTS, _CITY_INHABITANTS = 5_000, 50_000
# For a place that did not exist at the date. The lives of settlements are less well known.
_UNIT_OF_OTHER_YEARS, _SETTLEMENT_OF_OTHER_YEARS = 0.03, 0.3
# The very name has 1. These are for the same name in another spelling, for a name with one wrong
# key, for the closest of other likenesses, and for a name that lacks a word. The last two lose nine
# tenths with each step of likeness.
_OTHER_SPELLING, _ONE_WRONG_KEY, _ALIKE, _PART_OF_NAME, _STEP = 0.5, 0.06, 0.03, 0.02, 0.1
_STEP_OF_A_PART = 0.2
# The power to which a town's weight is raised if its name is only like the typed one.
_SIZE_AFTER_A_MISTAKE = 0.4
# A shorter name is one key away from many others.
_LETTERS_FOR_A_WRONG_KEY = 6
_WORDS_LEFT_OVER = 1e-4
_BY_TYPE = {Fit.SAME: 1, Fit.AKIN: 0.5, Fit.OTHER_SETTLEMENT: 0.2, Fit.OTHER_THING: 0.001}
# For an untrue part: if a smaller one is true; if a larger one is, short of a country; if none is.
_UNTRUE_ABOVE, _UNTRUE_BELOW, _ALL_UNTRUE = 0.2, 0.001, 0.0001
# The second is more where the place lies close to that district: borders moved, and maps stray.
_NEXT_DISTRICT = 0.005
# A part that is less like a name than this does not vouch for a place.
_VOUCHES = 0.75
# The weight of all the places that no gazetteer has, if the address names no part of the world.
_UNKNOWN_PLACE, _UNKNOWN_UNIT = 0.1, 0.02
# So many settlements count as near a town, and so many as anywhere.
_AROUND_A_TOWN, _IN_A_COUNTRY = 150, 30_000
# "Odessa, Texas": what is left of a chance for each part that is not known, where none vouches.
_IF_NOTHING_VOUCHES = 0.15
# A stated position speaks for a place within a few kilometres, and against one beyond some tens.
_AT_POSITION, _POSITION_KM = 1_000, 5
# Hits that are so much less likely than the best stay so, whatever else the file says.
_NEGLIGIBLE = 1e-4


@dataclass(slots=True)
class Candidate:
    hit: Hit
    position: Position | None
    chance: float


class Chances(NamedTuple):
    # The likeliest first.
    candidates: list[Candidate]
    # The smallest part of the address that is known, if the place itself is not known there.
    stand_in: Hit | None = None

    @property
    def sure(self) -> Candidate | None:
        return next((each for each in self.candidates[:1] if each.chance >= SURE), None)


def chances_for(
    index: Index,
    typed: str,
    days: Spans | None,
    position: Position | None = None,
    is_of_unit: bool = False,
) -> Chances:
    """`position` is where the source says that the place lies."""
    hits = find_places(index, typed, days, of_unit=is_of_unit)
    stand_in = next((hit for hit in hits if hit.reason == STANDS_IN), None)
    hits = [hit for hit in hits if hit is not stand_in]
    if not hits:
        return Chances([], stand_in)
    weighing = _Weighing(index, hits, days, is_of_unit)
    candidates = []
    for hit in hits:
        here = settlements_position(index.gazetteer.view(hit.place))
        weight = weighing.weight(hit)
        if position and here:
            weight *= _AT_POSITION / (1 + (flat_km(position, here) / _POSITION_KM) ** 2) ** 2
        candidates.append(Candidate(hit, here, weight))
    candidates.sort(key=lambda each: -each.chance)
    best = candidates[0].chance
    total = sum(each.chance for each in candidates) + weighing.of_unknown_place(candidates[0].hit)
    candidates = [each for each in candidates if each.chance >= best * _NEGLIGIBLE]
    for each in candidates:
        each.chance = min(each.chance / total, MOST)
        is_confirmed = (
            position and each.position and flat_km(position, each.position) < _POSITION_KM
        )
        if not is_confirmed:
            each.chance *= weighing.chance_of_being_here(each.hit)
    return Chances(sorted(candidates, key=lambda each: -each.chance), stand_in)


class _Weighing:
    """The weights for the hits of one address."""

    def __init__(self, index: Index, hits: list[Hit], days: Spans | None, is_of_unit: bool) -> None:
        self._gazetteer, self._parts = index.gazetteer, address_parts(index)
        self._days, self._is_of_unit = days, is_of_unit
        views = ((hit, index.gazetteer.view(hit.place)) for hit in hits)
        # How like the text the name of a settlement is, and that of a town.
        settlements = [(hit, view) for hit, view in views if is_settlement(view) and hit.fits_type]
        self._settlements = settlements
        self._like_a_settlement = max((hit.similarity for hit, _ in settlements), default=0)
        self._like_a_town = max(
            (hit.similarity for hit, view in settlements if view.population >= _TOWN_INHABITANTS),
            default=0,
        )

    def weight(self, hit: Hit) -> float:
        weight = self._prior(hit) * _BY_TYPE[hit.type_fit]
        weight *= _of_name(hit, self._gazetteer.view(hit.place))
        vouches = [_vouches(verdict, hit) for verdict in hit.verdicts]
        is_in_a_unit = any(
            does and not self._parts.is_country(verdict.part)
            for does, verdict in zip(vouches, hit.verdicts, strict=True)
        )
        for position, verdict in enumerate(hit.verdicts):
            meaning = self._parts.meaning(verdict.part)
            if verdict.likeness:
                # A part that is more like another unit's name is less likely to mean this one's.
                best = max((each.likeness for each in meaning.places.values()), default=1)
                weight *= min(1, 10 ** ((verdict.likeness - best) / _STEP_OF_A_PART))
            elif not meaning.is_known:
                continue
            elif verdict.part.role == ALSO or any(vouches[:position]):
                weight *= _UNTRUE_ABOVE
            elif not is_in_a_unit:
                weight *= _ALL_UNTRUE
            else:
                weight *= _NEXT_DISTRICT if self._lies_beside(hit, meaning) else _UNTRUE_BELOW
        return weight

    def _lies_beside(self, hit: Hit, meaning: Meaning) -> bool:
        """Whether the place is near the middle of a unit that a part means."""
        views = (self._gazetteer.view(unit.place) for unit in meaning.units if unit.is_exact)
        middles = (position_at(view.locations, self._days) for view in views)
        return any(self._parts.is_around(hit.place, (at.lat, at.lon)) for at in middles if at)

    def _prior(self, hit: Hit) -> float:
        view = self._gazetteer.view(hit.place)
        prior = _ATTESTED_ONLY if view.attested_only else 1
        if is_settlement(view):
            prior *= 1 + view.population / _INHABITANTS
            if self._is_of_unit:
                prior = _BY_TYPE[Fit.OTHER_THING]
            elif not hit.typed_word and _is_outlying(view) and self._has_a_village_rival(hit):
                prior *= _OUTLYING
        else:
            is_province = (view.level or 0) >= PROVINCE_LEVEL
            rival = self._like_a_town if is_province else self._like_a_settlement
            if rival >= min(SAME_NAME, hit.similarity - _STEP) and not self._is_of_unit:
                prior *= _CALLED_AFTER_A_TOWN
            elif is_province:
                prior *= _PROVINCE
        if prior > 1 and not hit.has_the_name:
            # A city has so many names that almost any word is like one of them.
            prior **= _SIZE_AFTER_A_MISTAKE
        if not existed(self._gazetteer, hit.place, self._days):
            prior *= _SETTLEMENT_OF_OTHER_YEARS if is_settlement(view) else _UNIT_OF_OTHER_YEARS
        return prior

    def _has_a_village_rival(self, hit: Hit) -> bool:
        """Whether a larger kind of settlement fits the address about as well."""
        return any(
            other.similarity >= hit.similarity - _STEP / 2
            and len(other.unmatched) <= len(hit.unmatched)
            and not _is_outlying(view)
            for other, view in self._settlements
        )

    def of_unknown_place(self, best: Hit) -> float:
        """The smaller the district that is named, the fewer places it has that nobody knows."""
        sizes = [
            self._size(each)
            for each in best.verdicts
            if each.meant != best.place or each.km is None
        ]
        size = max(min(sizes, default=math.inf), _AROUND_A_TOWN)
        is_a_unit = best.has_the_name and not is_settlement(self._gazetteer.view(best.place))
        weight = _UNKNOWN_UNIT if is_a_unit else _UNKNOWN_PLACE
        return weight * min(size / _IN_A_COUNTRY, 1)

    def chance_of_being_here(self, hit: Hit) -> float:
        """Less than 1 where the address seems to be of a part of the world that is not loaded."""
        if self._stands_for_its_seat(hit):
            return _IF_NOTHING_VOUCHES
        vouching = [verdict for verdict in hit.verdicts if _vouches(verdict, hit)]
        if any(
            each.likeness <= SAME_NAME and is_known_abroad(each.part.text) for each in hit.verdicts
        ):
            # Against "Ohio", only a unit that is spelled right can speak for the place.
            vouching = [
                each for each in vouching if each.likeness > SAME_NAME and each.meant != hit.place
            ]
        if any(not self._parts.is_country(verdict.part) for verdict in vouching):
            return 1
        view = self._gazetteer.view(hit.place)
        is_small = (view.level or 0) < PROVINCE_LEVEL and view.population < _CITY_INHABITANTS
        doubts = int(is_known_abroad(hit.typed) and (is_small or not hit.has_the_name))
        for verdict in hit.verdicts:
            text = verdict.part.text
            if verdict in vouching or verdict.part.role == ALSO or text.isdigit():
                continue
            if not vouching or is_known_abroad(text):
                doubts += 1
        return _IF_NOTHING_VOUCHES**doubts

    def _stands_for_its_seat(self, hit: Hit) -> bool:
        """ "Tarnów, Galicia" is the town, even where only its district is loaded."""
        view = self._gazetteer.view(hit.place)
        is_said_to_be_a_unit = self._is_of_unit or hit.typed_word or is_adjective(hit.typed)
        if is_said_to_be_a_unit or is_settlement(view) or (view.level or 0) > PROVINCE_LEVEL:
            return False
        if view.level == PROVINCE_LEVEL:
            levels = self._gazetteer.file.places.level[self._parts.under(hit.place)]
            return 0 not in levels and is_known_abroad(hit.typed)
        return any(is_adjective(name.text) for name in view.names)

    def _size(self, verdict: Verdict) -> float:
        """How many places a part is true of: in the sense that fits this one, or else in any."""
        if verdict.meant is not None and verdict.likeness >= _VOUCHES:
            return (
                _AROUND_A_TOWN if verdict.km is not None else len(self._parts.under(verdict.meant))
            )
        meaning = self._parts.meaning(verdict.part)
        sizes = [len(self._parts.under(unit.place)) for unit in meaning.units if unit.is_exact]
        return max(
            sizes, default=_AROUND_A_TOWN if meaning.towns and meaning.is_known else math.inf
        )


def _is_outlying(view: PlaceView) -> bool:
    """Whether it was never more than a farm, a colony or the like."""
    kinds = {type_id(each.word) for each in view.types}
    return bool(kinds) and kinds.issubset(table("naming_places")["outlying_types"])


def _vouches(verdict: Verdict, hit: Hit) -> bool:
    """Whether a part speaks for the place.

    In "New York, New York" it is only near itself, and Illinois only sounds like Illintsi.
    """
    if verdict.likeness < _VOUCHES or (verdict.meant == hit.place and verdict.km is not None):
        return False
    return (verdict.is_true and verdict.km is None) or not is_known_abroad(verdict.part.text)


def _of_name(hit: Hit, view: PlaceView) -> float:
    """How often the place's name is written as it was typed."""
    if hit.has_the_name:
        return 1 if hit.exact else _OTHER_SPELLING
    typed = fold_name(hit.typed)
    texts = (name.text for name in view.names if abs(len(name.text) - len(typed)) < 3)
    by_key = 0.0
    if any(OSA.distance(typed, fold_name(text), score_cutoff=1) <= 1 for text in texts):
        by_key = _ONE_WRONG_KEY * min(1, len(typed) / _LETTERS_FOR_A_WRONG_KEY) ** 4
    if hit.reason == SHARED_WORD:
        return max(by_key, _WORDS_LEFT_OVER)
    at_best = _PART_OF_NAME if hit.reason == PART else _ALIKE
    return max(by_key, at_best * math.pow(10, (hit.similarity - SAME_NAME) / _STEP))
