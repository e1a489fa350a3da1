"""Makes one place of all the wordings of a settlement or unit that no gazetteer has."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product

from rapidfuzz import fuzz, process
from rapidfuzz.distance import OSA

from archgraph.curate.descriptions.forms import dictionary_forms, nominative
from archgraph.curate.descriptions.lexicon import adjective_in, language_rules
from archgraph.curate.descriptions.named import Named, letters_of
from archgraph.curate.matching.grounds import Point
from archgraph.curate.matching.known import Known, KnownPlaces
from archgraph.curate.matching.spellings import likeness, rough_sound, same_name_key
from archgraph.curate.matching.traditions import first_year_of
from archgraph.geometry.distances import flat_km
from archgraph.index.places.histories import type_id
from archgraph.names.derivation import root_of
from archgraph.names.scoring import SAME_NAME

# A spelling this alike is a slip for a commoner one in the same unit: a district's if that is so
# many times commoner, and a village's if both are in one volost.
_A_SLIP, _MUCH_COMMONER = 0.8, 4
_A_SLIP_IN_ONE_VOLOST = 0.84
# A district that one record names is also a slip for one that so many records name.
_MANY_RECORDS = 10
_ROUGHLY_ALIKE = 75
# From so many letters on, two villages of one unit that differ by one are the same.
_LONG_NAME = 8
# The middles of two districts are this near if one mostly lay in the other; and if they touch.
_ONE_GROUND_KM, _NEIGHBOURING_DISTRICTS_KM = 35, 75


@dataclass(eq=False)
class Learned:
    """A place that only descriptions attest."""

    # Each wording that means it, with the number of records that have it.
    wordings: Counter[Named] = field(default_factory=Counter)
    # The units that they name directly above it, or else the one that is presumed.
    parents: dict["Known | Learned", None] = field(default_factory=dict)
    # For a unit, the loaded settlement that it is called after.
    seat: Known | None = None

    @property
    def usual(self) -> Named:
        """The commonest spelling, and not an inflected one if there is another."""
        spellings: Counter[str] = Counter()
        for named, count in self.wordings.items():
            spellings[named.text] += count
        return min(
            self.wordings,
            key=lambda n: (
                n.inflected,
                -spellings[n.text],
                not n.word,
                n.text,
                -self.wordings[n],
                n.word,
            ),
        )

    @property
    def level(self) -> int | None:
        return next((named.level for named in self.wordings if named.level is not None), None)


Ref = Known | Learned


class Learner:
    """Works from the provinces down, since a place is told from its namesakes by its units.

    `missing` has the wordings that need a place, and `known_units` what the other units mean.
    `seats` has the loaded settlements that some of the missing units are called after.
    """

    def __init__(
        self,
        known: KnownPlaces,
        missing: Counter[Named],
        known_units: Mapping[Named, Known],
        seats: Mapping[Named, Known],
    ) -> None:
        self._known = known
        self._seats = seats
        self._missing = missing
        self._known_units = known_units
        self.place_of: dict[Named, Learned] = {}
        by_kind: dict[tuple[int, str], list[Named]] = defaultdict(list)
        for named in missing:
            kind = (named.level or 0, type_id(named.word)) if named.is_unit else (-1, "")
            by_kind[kind].append(named)
        for kind in sorted(by_kind, reverse=True):
            self._learn(by_kind[kind])

    def unit(self, named: Named) -> Ref | None:
        return self._known_units.get(named) or self.place_of.get(named)

    def _units(self, names: Iterator[Named] | Sequence[Named]) -> list[Ref]:
        return [unit for named in names if (unit := self.unit(named))]

    def _learn(self, wordings: Sequence[Named]) -> None:
        """Wordings of one kind. Those that say most of where they lie come first."""
        spelling_of = self._usual_spellings(wordings)
        places: dict[str, list[Learned]] = defaultdict(list)

        def order(named: Named) -> tuple[int, int, str]:
            return -len(list(named.units())), -self._missing[named], named.label()

        for named in sorted(wordings, key=order):
            namesakes = places[spelling_of[named]]
            if (place := self._among(namesakes, named)) is None:
                namesakes.append(place := Learned())
            place.wordings[named] = self._missing[named]
            place.seat = place.seat or self._seats.get(named)
            place.parents.update(dict.fromkeys(self._parents(named, place)))
            self.place_of[named] = place

    def _parents(self, named: Named, place: Learned) -> list[Ref]:
        stated = self._units(named.within) or self._units(named.units())[:1]
        if place.parents:
            # "Луцького пов." adds nothing to what "Рожищенської вол. Луцького пов." said.
            return [unit for unit in stated if unit not in _above(place)]
        if not stated and type_id(named.word) == "town":
            # A district's papers may name any town on earth.
            return []
        # A village of the parish is most likely in its district, but less surely in its volost.
        return (
            stated
            or [unit for unit in self._units(named.presumed_units()) if (unit.level or 0) > 1][:1]
        )

    def _among(self, namesakes: Sequence[Learned], named: Named) -> Learned | None:
        """The one place of this name that the wording's units do not contradict."""
        # Districts that are called after their seats changed provinces, but have few namesakes.
        if (named.level or 0) > 1 and (adjective_in(named.text) or named in self._seats):
            return next(iter(namesakes), None)
        stated, presumed = self._units(named.units()), self._units(named.presumed_units())
        presumed += [
            unit for above in named.units() for unit in self._units(above.presumed_units())
        ]
        likely = [] if named.is_unit else [unit for unit in presumed if (unit.level or 0) > 1]
        fitting = [
            place
            for place in namesakes
            if not self._lies_elsewhere(place, named, stated or likely)
            and _qualified_alike(place.usual, named)
        ]
        for unit in (*stated, *presumed):
            if len(fitting) > 1:
                fitting = [place for place in fitting if unit in _above(place)] or fitting
        if len(fitting) > 1:
            # Nothing tells which is meant, so such wordings share a place of their own.
            own = set(stated or [unit for unit in presumed if (unit.level or 0) > 1])
            fitting = [place for place in fitting if place.parents.keys() <= own]
        return next(iter(fitting), None)

    def _lies_elsewhere(self, place: Learned, named: Named, units: Sequence[Ref]) -> bool:
        """Whether, at some level, both have units and share none."""
        above = _above(place)
        for level in {unit.level for unit in units}:
            theirs = [other for other in above if other.level == level]
            own = [unit for unit in units if unit.level == level]
            pairs = product(own, theirs)
            if theirs and not any(self._may_both_hold(named, *pair) for pair in pairs):
                return True
        return False

    def _may_both_hold(self, named: Named, one: Ref, other: Ref) -> bool:
        """Districts on one ground in different years do. For a rare name, so do two neighbours."""
        if one is other:
            return True
        here, there = self._middle_of(one), self._middle_of(other)
        if named.is_unit or one.level != 2 or here is None or there is None:
            return False
        if not self._known.named(name_of(named)):
            return flat_km(here, there) < _NEIGHBOURING_DISTRICTS_KM
        types = _types_of(one)
        followed_each_other = types.isdisjoint(_types_of(other)) or any(map(first_year_of, types))
        return followed_each_other and flat_km(here, there) < _ONE_GROUND_KM

    def _middle_of(self, unit: Ref) -> Point | None:
        place = unit if isinstance(unit, Known) else unit.seat
        return self._known.middle_of(place) if place else None

    def _usual_spellings(self, wordings: Sequence[Named]) -> dict[Named, str]:
        """For each wording, a key that all spellings of its name share."""
        keys = {named: _key_of(named) for named in wordings}
        written = {letters_of(named.text) for named in wordings}
        for named in wordings:
            forms = dictionary_forms(named.text, named.lang) if _may_be_inflected(named) else ()
            if form := next((each for each in forms if letters_of(each) in written), None):
                keys[named] = _spelling_key(form)
        by_unit: dict[Hashable, Counter[str]] = defaultdict(Counter)
        records: Counter[str] = Counter()
        for named in wordings:
            by_unit[self._neighbourhood(named)][named.text] += 1
            if (named.level or 0) > 1:
                records[named.text] += self._missing[named]
        slips = {
            unit: _slips(
                counts,
                records,
                wordings[0].is_unit,
                isinstance(unit, Known | Learned) and unit.level == 1,
            )
            for unit, counts in by_unit.items()
        }
        key_of_text = {named.text: key for named, key in keys.items()}
        for named in wordings:
            if meant := slips[self._neighbourhood(named)].get(named.text):
                keys[named] = key_of_text[meant]
        return self._by_their_seats(keys)

    def _by_their_seats(self, keys: dict[Named, str]) -> dict[Named, str]:
        """Districts with one seat are one, in any spelling and after any renaming of the seat."""
        seats: dict[str, set[str]] = defaultdict(set)
        for named, key in keys.items():
            if (named.level or 0) > 1 and named in self._seats:
                seats[key].add(self._seats[named].key)
        by_seat = dict(keys)
        for named, key in keys.items():
            if len(seats[key]) == 1:
                (by_seat[named],) = seats[key]
            elif seats[key] and named in self._seats and named.level == 2:
                by_seat[named] = self._seats[named].key
        return by_seat

    def _neighbourhood(self, named: Named) -> Ref | None:
        # A translator spells one volost in several ways, with its district or without.
        is_translated = named.is_unit and language_rules(named.lang).names_as_adjectives
        if (named.level or 0) > 1 or is_translated:
            return None
        return next(iter(self._units((*named.units(), *named.presumed_units()))), None)


def name_of(named: Named) -> str:
    """What the place is called, without the case ending that the description may have given it."""
    return nominative(named.text, named.lang) if _may_be_inflected(named) else named.text


def _may_be_inflected(named: Named) -> bool:
    return named.inflected and not named.is_unit


def _key_of(named: Named) -> str:
    if named.is_unit and language_rules(named.lang).names_as_adjectives:
        # A translation has "Konotop district" and "Konotopsky district".
        return root_of(named.text).decode() or letters_of(named.text)
    return _spelling_key(name_of(named))


def _spelling_key(name: str) -> str:
    return same_name_key(name).decode() or letters_of(name)


def _slips(
    counts: Counter[str], records: Counter[str], are_units: bool, in_one_volost: bool
) -> dict[str, str]:
    """For each rare spelling that is a slip, the commoner one that was meant.

    `counts` are of wordings. `records` are counted only for districts and provinces.
    """
    ranked = sorted(counts, key=lambda text: (-counts[text], -records[text], text))
    sounds = [rough_sound(text) for text in ranked]
    meant: dict[str, str] = {}
    for position, text in enumerate(ranked):
        alike = process.extract(
            sounds[position], sounds[:position], scorer=fuzz.ratio, score_cutoff=_ROUGHLY_ALIKE
        )
        for other in (ranked[number] for _, _, number in alike):
            similarity, is_part = likeness(text, other)
            least = _A_SLIP_IN_ONE_VOLOST if in_one_volost else SAME_NAME
            is_lone = records[text] == 1 and records[other] >= _MANY_RECORDS
            if is_lone or (are_units and counts[other] >= _MUCH_COMMONER * counts[text]):
                least = _A_SLIP
            is_alike = similarity >= least or (not are_units and _differ_by_a_letter(text, other))
            if is_alike and not is_part and other not in meant:
                meant[text] = other
                break
    return meant


def _above(place: Learned) -> set[Ref]:
    found: set[Ref] = set()
    for parent in place.parents:
        found |= {parent, *(_above(parent) if isinstance(parent, Learned) else ())}
    return found


def _differ_by_a_letter(one: str, other: str) -> bool:
    """But "Іванівка 1" is not "Іванівка 2"."""
    letters = letters_of(one), letters_of(other)
    is_long = all(len(each) >= _LONG_NAME and each.isalpha() for each in letters)
    return is_long and OSA.distance(*letters) == 1


def _types_of(unit: Ref) -> frozenset[str]:
    return unit.types if isinstance(unit, Known) else frozenset({type_id(unit.usual.word)})


def _qualified_alike(one: Named, other: Named) -> bool:
    """False for "Millbrook (Del.)" and "Millbrook (Colo.)"."""
    qualifiers = [set(map(letters_of, each.qualifiers)) for each in (one, other)]
    return not all(qualifiers) or not qualifiers[0].isdisjoint(qualifiers[1])
