"""What speaks for or against a candidate. The names are those of `weights.toml`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache

from archgraph.curate.descriptions.named import Named
from archgraph.curate.matching.candidates import Candidate
from archgraph.curate.matching.grounds import MARGIN_KM
from archgraph.curate.matching.known import Known, KnownPlaces
from archgraph.curate.matching.name_evidence import (
    is_a_famous_namesake,
    largeness,
    of_the_names,
    of_years,
)
from archgraph.curate.matching.qualifiers import Qualifiers
from archgraph.curate.matching.surroundings import Company, Region, closeness, km_to_company
from archgraph.curate.matching.traditions import was_often_redrawn
from archgraph.curate.matching.unit_candidates import is_of_kind
from archgraph.curate.matching.units import UnitMatcher
from archgraph.curate.matching.weights import Evidence, Observed, by_ratio, ramp, weights
from archgraph.dates.spans import ALL_TIME, Spans
from archgraph.geometry.distances import flat_km
from archgraph.index.places.views import PROVINCE_LEVEL
from archgraph.names.place_types import find_type
from archgraph.names.scoring import SAME_NAME

# Where the gazetteer has no positions, a place under another unit counts as this far outside.
_ELSEWHERE_KM = 200
# No border moved so far that a place lay in a unit from which it is this distant.
_TOO_FAR_KM = 120
# A single neighbour may itself be the wrong one, so it counts for this much.
_ONE_NEIGHBOUR = 0.7
_FEWEST_STRAYS = 3
_OF_A_DISTRICT = ("it lay in the district", "outside the district")
# Inhabitants.
_HAMLET, _VILLAGE = 100, 1_000


@dataclass(frozen=True)
class Situation:
    """All that is known of a name beyond its own words."""

    company: Company = field(default_factory=Company)
    region: Region | None = None
    days: Spans = ALL_TIME
    # The places of the files beside its own, and how much that says in this inventory.
    beside: Sequence[Known] = ()
    order_on_the_shelf: float = 0.0
    fonds: Region | None = None


class Observer:
    """For one archive. `habit` is the share of the names that lead its titles which are loaded."""

    def __init__(
        self,
        known: KnownPlaces,
        units: UnitMatcher,
        qualifiers: Qualifiers,
        habit: float,
    ) -> None:
        self._known, self._units, self._qualifiers = known, units, qualifiers
        self._habit = habit
        self.of_wording = cache(self._of_wording)

    def is_ruled_out(self, named: Named, candidate: Candidate) -> bool:
        """Millbrook (Colo.) is never Millbrook (Del.), nor is a village far from all its units.

        Such cases are too rare in any labels to be fitted.
        """
        if is_a_famous_namesake(named, candidate.place):
            return True
        kms = [self._km_outside(unit, candidate.place) for unit in named.units() if unit.level != 1]
        if min((km for km in kms if km is not None), default=0) > _TOO_FAR_KM:
            return True
        units = list(named.units())
        if units and all(self._is_stated_elsewhere(unit, candidate.place) for unit in units):
            return True
        qualifiers = () if candidate.form == "fuller" else named.qualifiers
        # In running text "Kyiv, Odesa" is a list, although an oblast has the second name too.
        if not named.surely_a_place:
            settlements = (any(p.level == 0 for p, _ in self._known.named(q)) for q in qualifiers)
            qualifiers = () if any(settlements) else qualifiers
        verdicts = (self._qualifiers.verdict(each, candidate.place) for each in qualifiers)
        return "contrary" in verdicts

    def _is_stated_elsewhere(self, unit: Named, place: Known) -> bool:
        """The named district is not loaded, and no mere map puts the place in another."""
        if unit.level != 2 or self._units.match(unit).places:
            return False
        others = self._others_of_its_kind(unit, place)
        is_old = was_often_redrawn(unit)
        return not (all(others) or is_old or self._units.match(unit).is_ambiguous)

    def _of_wording(self, named: Named, candidate: Candidate) -> Evidence:
        """What does not change as the other names are found."""
        return _summed(
            of_the_names(self._known, named, candidate),
            self._of_its_kind(named, candidate.place),
            self._of_units(named, candidate),
            self._of_landmarks(named, candidate),
        )

    def of_situation(self, named: Named, candidate: Candidate, situation: Situation) -> Evidence:
        company = situation.company
        has_a_district = any((unit.level or 0) <= 2 for unit in self._units.districts_of(named))
        is_placed = has_a_district or bool(company.near or len((*company.far, *company.listed)) > 1)
        return _summed(
            of_years(named, candidate, situation.days),
            self._of_company(named, candidate.place, company),
            iter(()) if has_a_district else self._of_home(candidate.place),
            (_of_part_of_district if is_placed else self._of_region)(named, candidate, situation),
        )

    def _of_its_kind(self, named: Named, place: Known) -> Observed:
        yield "announced" if named.cue == "heading" else named.cue, 1
        if named.cue == "bare":
            yield "a bare name, where titles lead with places", self._habit
        if named.cue == "leading":
            yield "the inventory's titles lead with places", self._habit
            yield (
                "it is a town or a seat, and leads",
                place.is_town or self._known.level_of_seat(place) > 0,
            )
        elif place.level == 0 and not named.is_derived:
            yield "it is a seat", self._known.level_of_seat(place) > 0
        if place.population:
            yield "it is a hamlet", 1 - by_ratio(place.population, _HAMLET, _VILLAGE)
        kind = find_type(named.word)
        if kind and kind.id in ("town", "market-town") and place.types:
            is_notable = place.is_town or self._known.level_of_seat(place) > 0
            yield "it is a town, as said", is_notable
            yield "it is a village, and a town is said", kind.id == "town" and not is_notable
        elif kind and kind.id == "village":
            yield "it is a city, and a village is said", largeness(place)
        elif (place.level or 0) > PROVINCE_LEVEL:
            yield "a country", 1
        elif not place.may_be_a_settlement:
            yield "a unit, with no word for one", named.cue != "heading"
        elif named.cue in ("town hall", "located", "body", "bare") or named.level is None:
            yield "it is a town", self._known.was_a_town(place)

    def _of_units(self, named: Named, candidate: Candidate) -> Observed:
        """Of two districts that are named, the better one counts."""
        place = candidate.place
        by_level: dict[tuple[bool, int | None], list[Evidence]] = {}
        for unit in named.units():
            found = _summed(self._of_named_unit(unit, place))
            by_level.setdefault((True, unit.level), []).append(found)
        for unit in self._units.presumed_for(named):
            if (True, unit.level) not in by_level:
                found = _summed(self._of_presumed_unit(unit, place))
                by_level.setdefault((False, unit.level), []).append(found)
        best = _summed(
            *(iter(max(each, key=weights().total).items()) for each in by_level.values())
        )
        # Where the district tells, the province only says the same again.
        if any(name in best for name in _OF_A_DISTRICT):
            best.pop("it lay in the province", None)
        yield from best.items()
        if candidate.form == "fuller":
            return
        for qualifier in named.qualifiers:
            verdict = self._qualifiers.verdict(qualifier, place)
            yield "its qualifier agrees", verdict == "agrees"
            yield "the named unit is not loaded", verdict == "unknown" and named.cue != "leading"

    def _km_outside(self, unit: Named, place: Known) -> float | None:
        """None if the unit is not loaded, or nothing tells where the place is."""
        found = self._units.match(unit)
        meant = found.places or (found.rivals if found.is_ambiguous else ())
        kms = [km for each in meant if (km := self._known.km_outside(each, place)) is not None]
        if kms or not meant:
            return min(kms, default=None)
        if self._others_of_its_kind(unit, place):
            return _ELSEWHERE_KM
        # A vanished village with no position lay somewhere in its own volost.
        middle = None if place.level else self._known.middle_of(place)
        near = (self._known.grounds.km_outside(each.number, middle) for each in meant if middle)
        return min((km for km in near if km is not None), default=None)

    def _others_of_its_kind(self, unit: Named, place: Known) -> list[bool]:
        """For each such unit that the place was under, whether only a map says so."""
        above = self._known.above(place).items()
        return [inferred for other, inferred in above if other.level and is_of_kind(other, unit)]

    def _of_named_unit(self, unit: Named, place: Known) -> Observed:
        km = self._km_outside(unit, place)
        if unit.level == 1:
            yield "outside its volost", by_ratio(km or 0, 3, 60)
        elif km is None:
            others = self._others_of_its_kind(unit, place)
            is_old = was_often_redrawn(unit)
            if others and not is_old and (unit.level == 2 or place.level):
                yield "the named unit is not loaded", 1
        elif unit.level == 2:
            yield "it lay in the district", km == 0
            yield "outside the district", by_ratio(km, 3, 200)
        else:
            yield "it lay in the province", km == 0
            yield "outside the province", by_ratio(km, 5, 300)

    def _of_presumed_unit(self, unit: Named, place: Known) -> Observed:
        if unit.level == 1 or (km := self._km_outside(unit, place)) is None:
            return
        # A district's papers may name any large town.
        strictness = 1 - largeness(place)
        if unit.level == 2:
            yield "it lay in the presumed district", km == 0
            yield "outside the presumed district", by_ratio(km, 3, 200) * strictness
        else:
            yield "outside the presumed province", by_ratio(km, 5, 300) * strictness

    def _of_landmarks(self, named: Named, candidate: Candidate) -> Observed:
        here = candidate.place.position
        # In "Trojanów (Sochaczew)" the qualifier is a town nearby.
        towns = [q for q in named.qualifiers if any(p.is_town for p, _ in self._known.named(q))]
        landmarks = (*named.near, *(towns if named.cue == "leading" else ()))
        points = [point for name in landmarks for point in self._units.seats.points_called(name)]
        if here and points and candidate.form != "fuller":
            km = min(flat_km(here, point) for point in points)
            yield "it is near the place that is named with it", 1
            yield "away from the place that is named with it", by_ratio(km, 10, 200)

    def _of_company(self, named: Named, place: Known, company: Company) -> Observed:
        if found := km_to_company(place, company.near):
            km, trust = found[0], 1 if found[1] > 1 else _ONE_NEIGHBOUR
            trust *= 1 - largeness(place)
            yield "it is near the other places of its volost or parish", trust
            yield "at the edge of its volost or parish", trust * ramp(km, 5, 22)
            yield "away from its volost or parish", trust * by_ratio(km, 4, 100)
        elif company.near and place.position is None:
            # Without positions, only a shared volost shows that places are near.
            best = max(closeness(self._known, place, other) for other in company.near)
            yield "it is near the other places of its volost or parish", best
        if found := km_to_company(place, company.far):
            km, trust = found[0], 1 if found[1] > 1 else _ONE_NEIGHBOUR
            yield "it is near the other places of its district", trust
            # The fewer of its places are found, the farther the nearest of them lies.
            usual_km = max(12, 45 / math.sqrt(found[1]))
            yield "away from the rest of its district", trust * by_ratio(km, usual_km, 200)
        if found := km_to_company(place, company.listed):
            km, trust = found[0], 1 if found[1] > 1 else _ONE_NEIGHBOUR
            trust *= 1 - largeness(place)
            yield "it is near the other places of its list", trust
            yield "away from the rest of its list", trust * by_ratio(km, 8, 300)
        if (found := km_to_company(place, company.strays)) and found[1] >= _FEWEST_STRAYS:
            kms = (self._known.km_outside(unit, place) for unit in self._units.districts_of(named))
            if all(km is None or km > MARGIN_KM for km in kms):
                yield "its district reached this far", ramp(found[0], 30, 10)

    def _of_home(self, place: Known) -> Observed:
        if (place.level or 0) <= PROVINCE_LEVEL:
            yield (
                "it is in the archive's province",
                self._known.is_within(place, self._units.home, 0),
            )

    def _of_region(self, named: Named, candidate: Candidate, situation: Situation) -> Observed:
        """For a name that nothing nearer places."""
        place = candidate.place
        if candidate.similarity < SAME_NAME:
            yield "a slip among many places", ramp(self._known.size, 1_500, 30_000)
        kind = find_type(named.word)
        if (kind is None or kind.id == "town") and named.cue != "council":
            yield "it is large", largeness(place)
        if (place.level or 0) > PROVINCE_LEVEL:
            return
        # A subject heading may name any place on earth, and any paper a city.
        strictness = (0.5 if named.cue == "heading" else 1) * (1 - largeness(place))
        if region := situation.region:
            remoteness, trust = region.remoteness(place), region.is_known * strictness
            # If no other place has the name, it is seldom that of a vanished one nearer by.
            is_unique = candidate.similarity == 1 and len(self._known.named(candidate.matched)) == 1
            at_the_edge = region.edge_is_known * strictness
            if is_unique:
                yield "away from the archive's region, with a rare name", trust * remoteness
            else:
                yield "away from the archive's region", trust * remoteness
                yield "at the edge of the archive's region", at_the_edge * ramp(remoteness, 0, 0.3)
        if fonds := situation.fonds:
            remoteness, trust = fonds.remoteness(place), fonds.is_known * strictness
            yield "away from its fonds' region", trust * math.sqrt(remoteness)
        if situation.beside:
            near = sorted(closeness(self._known, place, other) for other in situation.beside)[-3:]
            nearness = sum(near) / len(near)
            yield "the files beside it are from nearby", situation.order_on_the_shelf * nearness


def _of_part_of_district(named: Named, candidate: Candidate, situation: Situation) -> Observed:
    """An old district may now be in two provinces, and its archive has mostly its own part."""
    if situation.region and not situation.company.near:
        remoteness = situation.region.remoteness(candidate.place)
        yield "in a part of the district that the archive lacks", remoteness


def _summed(*parts: Observed) -> Evidence:
    evidence: Evidence = {}
    for part in parts:
        for name, value in part:
            if value:
                evidence[name] = evidence.get(name, 0.0) + value
    return evidence
