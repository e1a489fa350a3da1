"""Finds the volosts, districts and provinces that an archive's descriptions name."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import islice, product

from archgraph.curate.descriptions.lexicon import is_cyrillic
from archgraph.curate.descriptions.named import Named, letters_of
from archgraph.curate.matching.candidates import CandidateFinder
from archgraph.curate.matching.grounds import MARGIN_KM
from archgraph.curate.matching.known import Known
from archgraph.curate.matching.qualifiers import Qualifiers
from archgraph.curate.matching.seats import Seats
from archgraph.curate.matching.spellings import likeness
from archgraph.curate.matching.surroundings import Region
from archgraph.curate.matching.traditions import was_often_redrawn
from archgraph.curate.matching.unit_candidates import BY_ITS_NAME, UnitFinder
from archgraph.curate.matching.weights import weights
from archgraph.dates.spans import Spans, overlaps
from archgraph.geometry.distances import flat_km
from archgraph.index.places.histories import type_id
from archgraph.index.places.naming import OFFICIAL_KINDS
from archgraph.names.derivation import root_of
from archgraph.names.scoring import SAME_NAME

# A name with a slip needs this share of the villages said to lie in it, of at most so many.
_ENOUGH_VILLAGES, _VILLAGES_TRIED = 0.25, 60
# Units of one name whose centres are this near are one district under several states.
_SAME_DISTRICT_KM = 60
# A district changed provinces, so one that is named above it need only be this near.
_NEAR_ITS_PROVINCE_KM = 100
_FEW_UNITS = 3
# So many villages show which of several units of one name holds them. Shares this close are equal.
_MANY_VILLAGES, _AS_MANY = 10, 0.02
# How far a unit counts for the region of an archive, and from which remoteness one lies outside.
_REACH_OF_A_UNIT_KM, _FAR_FROM_THE_OTHERS = 100, 0.3


@dataclass(frozen=True)
class UnitMatch:
    """What one unit's name means. With no `places`, it is not loaded or cannot be told."""

    # Mostly one. An uyezd and the powiat that followed it have one name, and the first here is
    # the one that the archive's wording fits best.
    places: tuple[Known, ...] = ()
    # Namesakes between which nothing chose, or else units that are only alike.
    rivals: tuple[Known, ...] = ()
    is_ambiguous: bool = False
    confidence: float = 0.0
    matched: str = ""
    # Which line of `at_most` in `weights.toml` gave the confidence.
    sort: str = ""

    def on(self, days: Spans) -> list[Known]:
        """The first, whatever the days, and the others if they stood on any of them."""
        others = (p for p in self.places[1:] if overlaps(p.life.first, p.life.last, days))
        return [*self.places[:1], *others]


class UnitMatcher:
    """Chooses among a name's units by all that one archive says of it.

    `uses` has each distinct name of its descriptions, with the days of each record that has it.
    `home` are the units in the archive's own name.
    """

    def __init__(
        self,
        finder: UnitFinder,
        settlements: CandidateFinder,
        qualifiers: Qualifiers,
        uses: Mapping[Named, Counter[Spans]],
        decided: Mapping[Named, UnitMatch],
        home: Sequence[Named],
    ) -> None:
        self.known, self._finder, self._qualifiers = finder.known, finder, qualifiers
        self._districts_to_look_in = cache(self._districts_of)
        self.has_most_of = cache(self._has_most_of)
        self.records_by_name = cache(self._records_by_name)
        self.seats = Seats(self.known, settlements, self)
        self._villages: dict[str, dict[str, None]] = defaultdict(dict)
        self._days: dict[str, Counter[Spans]] = defaultdict(Counter)
        self._records: Counter[Named] = Counter()
        for named, days in uses.items():
            for unit in (named, *named.units(), *self.presumed_for(named)):
                if unit.is_unit:
                    self._records[unit] += days.total()
                    self._days[letters_of(unit.text)].update(days)
                    if named.level == 0 and not named.is_derived:
                        self._villages[letters_of(unit.text)][named.text] = None
        self._named = sorted(self._records, key=Named.label)
        self.named_exactly = self._unique_exact_units(self._named)
        self._region = Region(self.known, self._without_namesakes(), _REACH_OF_A_UNIT_KM)
        self._matches = dict(decided)
        self.home: list[Known] = []
        self.home = [place for unit in home for place in self.match(unit).places]

    def _unique_exact_units(self, units: Iterable[Named]) -> set[Known]:
        return {
            place
            for unit in units
            for place, (alike, _) in self._finder.like(unit).items()
            if alike >= SAME_NAME
        }

    def _without_namesakes(self) -> Iterator[Known]:
        """The units that can be told by their names alone, which show the archive's region."""
        for unit in self._named:
            alike = self._finder.like(unit).items()
            places = [place for place, (similarity, _) in alike if similarity >= BY_ITS_NAME]
            if len(self._districts(places)) == 1:
                yield places[0]

    def match(self, unit: Named) -> UnitMatch:
        if unit not in self._matches:
            self._matches[unit] = self._choose(unit)
        return self._matches[unit]

    @staticmethod
    def presumed_for(named: Named) -> list[Named]:
        """The units presumed for a name, or for the volost that it is said to lie in."""
        return [unit for each in (named, *named.units()) for unit in each.presumed_units()]

    def districts_of(self, named: Named) -> list[Known]:
        """The loaded units to look in: those of the lowest level above a volost that is named."""
        return self._districts_to_look_in(named)

    def _districts_of(self, named: Named) -> list[Known]:
        for units in (list(named.units()), self.presumed_for(named)):
            found = [(unit.level or 0, p) for unit in units for p in self.match(unit).places]
            levels = [level for level, _ in found if level > 1] or [level for level, _ in found]
            if levels:
                return list(dict.fromkeys(place for level, place in found if level == min(levels)))
        return []

    def loaded_as(self, unit: Named) -> Sequence[Known]:
        return self.match(unit).places

    def records_naming(self, unit: Named) -> int:
        return self._days[letters_of(unit.text)].total()

    def has_namesake(self, unit: Named) -> bool:
        """Whether a unit of its kind with its name is loaded, wherever that lies."""
        return any(alike >= SAME_NAME for alike, _ in self._finder.like(unit).values())

    def _has_most_of(self, kind: str) -> bool:
        """Whether the gazetteer has most units of this type that the archive names."""
        names = {each.text: each for each in self._named if type_id(each.word) == kind}
        loaded = sum(bool(self.loaded_as(each)) for each in names.values())
        return loaded > max(_FEW_UNITS, len(names) / 2)

    def _records_by_name(self, kind: str) -> Counter[bytes]:
        """How many records name each unit of this type, by the root of its name."""
        counts: Counter[bytes] = Counter()
        for unit in self._named:
            if type_id(unit.word) == kind:
                counts[root_of(unit.text)] += self._records[unit]
        return counts

    @cached_property
    def is_translated(self) -> bool:
        """Whether most of the loaded units that it names are officially in Cyrillic letters."""
        official = ([n.text for n in p.names if n.kind == "official"] for p in self.named_exactly)
        return 2 * sum(any(map(is_cyrillic, names)) for names in official) > len(self.named_exactly)

    def _choose(self, unit: Named) -> UnitMatch:
        found = self._finder.like(unit)
        fitting = [place for place in found if not self._is_elsewhere(place, unit)]
        groups = [group for group in self._districts(fitting) if self._is_credible(group, unit)]
        if not groups:
            return self._by_its_seat(unit, fitting)

        def standing(group: Sequence[Known]) -> tuple[float, ...]:
            best = max(found[place][0] for place in group)
            return (
                any(self._is_inside(place, unit.within) for place in group),
                best >= SAME_NAME,
                round(self._share_of_villages(group, unit), 1),
                any(self._is_inside(place, unit.presumed_units()) for place in group),
                any(self.known.is_within(place, self.home, MARGIN_KM) for place in group),
                any(self.stood(place, unit) for place in group),
                min(map(self._region.remoteness, group)) < _FAR_FROM_THE_OTHERS,
                best >= BY_ITS_NAME,
                any(type_id(unit.word) in place.types for place in group),
                best == 1,
                any(self._is_among_the_others(place, found) for place in group),
                round(best, 2),
                -round(min(map(self._region.remoteness, group)), 1),
            )

        ranked = (
            sorted(
                ((standing(group), group) for group in groups),
                key=lambda each: each[0],
                reverse=True,
            )
            if len(groups) > 1
            else [((), groups[0])]
        )
        tied = [group for own, group in ranked if own == ranked[0][0]]
        if len(tied) > 1:
            return UnitMatch(
                rivals=tuple(place for group in tied for place in group), is_ambiguous=True
            )
        if not unit.word and any(found[place][0] == 1 for place in tied[0]):
            # With no type word, only the very name tells a voivodeship from an older province.
            tied[0] = self._holding_most([p for p in tied[0] if found[p][0] == 1], unit)
        places = sorted(tied[0], key=lambda place: self._fit_of_wording(place, unit), reverse=True)
        similarity, matched = max(found[place] for place in places)
        is_plain = similarity >= BY_ITS_NAME and unit.surely_a_place
        sort = "a unit by its name" if is_plain else "a unit by another spelling"
        return UnitMatch(
            tuple(places), confidence=weights().at_most[sort], matched=matched, sort=sort
        )

    def _by_its_seat(self, unit: Named, alike: list[Known]) -> UnitMatch:
        """A name that is only like an uyezd's is that one's, if both are called after one town."""
        seat = self.seats.of(unit) if alike and unit.level == 2 else None
        if seat and not was_often_redrawn(unit) and self.known.level_of_seat(seat) == 2:
            for place in alike:
                if place in self.known.above(seat) and self.stood(place, unit):
                    sort, (_, name) = "a unit by another spelling", self._finder.like(unit)[place]
                    return UnitMatch((place,), (), False, weights().at_most[sort], name, sort)
        return UnitMatch(rivals=tuple(alike))

    def _holding_most(self, places: list[Known], unit: Named) -> list[Known]:
        """Of units that had one name in turn, those whose borders fit the villages named in it."""
        shares = {p: self._share_of_villages([p], unit) for p in places if self.stood(p, unit)}
        if not shares or len(self._villages[letters_of(unit.text)]) < _MANY_VILLAGES:
            return places
        return [place for place in shares if shares[place] >= max(shares.values()) - _AS_MANY]

    def stood(self, place: Known, unit: Named) -> bool:
        """Whether the place was there on a day of any record that names the unit."""
        days = self._days[letters_of(unit.text)]
        return any(overlaps(place.life.first, place.life.last, spans) for spans in days)

    def _is_inside(self, place: Known, units: Iterable[Named]) -> bool:
        above = self.known.above(place)
        return any(parent in above for unit in units for parent in self.match(unit).places)

    def _is_elsewhere(self, place: Known, unit: Named) -> bool:
        """Whether the gazetteer puts it in another province than the one that is named."""
        if any(self._qualifiers.verdict(each, place) == "contrary" for each in unit.qualifiers):
            return True
        if not self.seats.is_near_those_above(place, unit):
            return True
        above = self.known.above(place)
        parents = [parent for each in unit.within for parent in self.match(each).places]
        if not parents or any(parent in above for parent in parents):
            return False
        kms = [km for p in parents if (km := self.known.km_outside(p, place)) is not None]
        if kms and (place.level or 0) > 1:
            return min(kms) > _NEAR_ITS_PROVINCE_KM
        return any(other.level == parents[0].level for other in above)

    def _districts(self, places: Sequence[Known]) -> list[list[Known]]:
        """The places in groups: those that followed one another on the same ground are one."""
        groups: list[list[Known]] = []
        for place in places:
            for group in groups:
                if any(self._are_one_district(place, other) for other in group):
                    group.append(place)
                    break
            else:
                groups.append([place])
        return groups

    def _are_one_district(self, one: Known, other: Known) -> bool:
        if one.position and other.position:
            is_there = flat_km(one.position, other.position) <= _SAME_DISTRICT_KM
        else:
            is_there = self.known.grounds.overlap(one.number, other.number)
        pairs = product(*({name.text for name in place.names} for place in (one, other)))
        return is_there and any(likeness(*pair).similarity >= SAME_NAME for pair in pairs)

    def _is_credible(self, group: Sequence[Known], unit: Named) -> bool:
        found = self._finder.like(unit)
        if self._is_a_later_namesake(group, unit):
            return False
        if any(found[place][0] >= SAME_NAME for place in group):
            return True
        # "Запславського" is a slip for a district that other titles name, or that has the villages.
        is_named_rightly = unit.level != 1 and any(place in self.named_exactly for place in group)
        if len(self._villages[letters_of(unit.text)]) < 3:
            return is_named_rightly or self._share_of_villages(group, unit) == 1
        return self._share_of_villages(group, unit) >= _ENOUGH_VILLAGES

    def _is_a_later_namesake(self, group: Sequence[Known], unit: Named) -> bool:
        """An early raion is the later one of its name only if it lay in the same place."""
        if not was_often_redrawn(unit) or self._share_of_villages(group, unit):
            return False
        if any(self.stood(place, unit) for place in group) or not self.home or unit.within:
            return False
        seat = self.seats.of(unit)
        if seat is None or not self.known.is_within(seat, self.home, MARGIN_KM):
            return False
        return not self.known.is_within(seat, group, MARGIN_KM)

    def _share_of_villages(self, group: Sequence[Known], unit: Named) -> float:
        """Of the villages that are said to lie in the unit, how many have a namesake under it."""
        names = list(islice(self._villages[letters_of(unit.text)], _VILLAGES_TRIED))
        found = sum(
            any(
                not self.known.above(place).keys().isdisjoint(group)
                for place, _ in self.known.named(name)
            )
            for name in names
        )
        return found / max(len(names), 1)

    def _is_among_the_others(self, place: Known, namesakes: Mapping[Known, object]) -> bool:
        """Whether it shares a province with another unit that the archive names."""
        provinces = {unit for unit in self.known.above(place) if unit.level == 3}
        return any(
            other in provinces or not provinces.isdisjoint(self.known.above(other))
            for other in self.named_exactly
            if other not in namesakes
        )

    def _fit_of_wording(self, place: Known, unit: Named) -> tuple[bool, int, int]:
        """Highest for the unit that officially had this name, and then for that of most records."""
        is_official = any(
            name.kind in OFFICIAL_KINDS
            and likeness(unit.text, name.text).similarity >= SAME_NAME
            and is_cyrillic(name.text) == is_cyrillic(unit.text)
            for name in place.names
        )
        days = self._days[letters_of(unit.text)]
        records = sum(
            count
            for spans, count in days.items()
            if overlaps(place.life.first, place.life.last, spans)
        )
        return is_official, records, -place.life.first
