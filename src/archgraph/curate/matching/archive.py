"""Matches the names of one repository, whose records share a region and a way of writing.

It goes in rounds, since each village that is found helps to place its neighbours.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from archgraph.curate.descriptions.lexicon import is_cyrillic
from archgraph.curate.descriptions.named import Named, letters_of
from archgraph.curate.descriptions.records import Described
from archgraph.curate.matching.candidates import Candidate, CandidateFinder, best_of
from archgraph.curate.matching.companies import Companies, Listing, listing_of
from archgraph.curate.matching.evidence import Observer, Situation
from archgraph.curate.matching.grounds import Point
from archgraph.curate.matching.homes import home_of
from archgraph.curate.matching.known import Known, KnownPlaces
from archgraph.curate.matching.matches import CONFIDENT, Decided, Match, Matched
from archgraph.curate.matching.progress import counting
from archgraph.curate.matching.qualifiers import Qualifiers
from archgraph.curate.matching.scales import Option, weigh
from archgraph.curate.matching.surroundings import (
    Company,
    Region,
    centre_of,
    order_on_the_shelf,
)
from archgraph.curate.matching.unit_candidates import UnitFinder
from archgraph.curate.matching.units import UnitMatch, UnitMatcher
from archgraph.dates.spans import Spans, union
from archgraph.geometry.distances import flat_km
from archgraph.model import Record

# The second round has the neighbours, and the third corrects what the second moved.
_ROUNDS = 3
_FILES_BESIDE = 12
# A candidate less likely than this is not weighed again for each record.
_NEGLIGIBLE = 0.002
# Beyond the first few, one that is less likely than this is not weighed again at all.
_FEW, _NO_CHANCE = 6, 0.0005
# Short of this, a place with the very name may still lose to another spelling nearer its company.
_BEYOND_DOUBT = 0.99
# From this, further neighbours would change nothing, and the name is not weighed again.
_FINAL = 0.999
# From this likeness a name is the very one, or its regular adjective.
_NEARLY_EXACT = 0.975
# No district reaches this far from its centre, so namesakes beyond are not even weighed.
_OUT_OF_REACH_KM = 300
# How far a place counts for the region of an archive, and for that of a fonds.
_REACH_IN_AN_ARCHIVE_KM, _REACH_IN_A_FONDS_KM = 40, 20
# Names that lead titles are searched for with slips where this share of them is loaded.
_MOSTLY_PLACES = 0.5
# Names with these cues are looked for only once, and never with a slip.
_NEVER_WIDENED = ("bare", "body", "town hall")
# A gazetteer covers an archive well if it has so many of its names, and this share of them.
_MANY_NAMES, _NEARLY_ALL = 100, 0.7


class Finders(NamedTuple):
    """All archives of a dataset share them, with what they have looked up."""

    settlements: CandidateFinder
    units: UnitFinder
    qualifiers: Qualifiers


class File(NamedTuple):
    record: Record
    days: Spans
    described: Described
    # The places that it has already.
    stated: Sequence[Known]
    fonds: str


class Archive:
    """`in_its_name` are the places that the archive's own name has."""

    def __init__(
        self,
        known: KnownPlaces,
        files: Sequence[File],
        in_its_name: Sequence[Named],
        decided: Decided,
        finders: Finders,
    ) -> None:
        self._known, self._files, self._finder = known, files, finders.settlements
        uses: dict[Named, Counter[Spans]] = defaultdict(Counter)
        self._in_fonds: dict[str, dict[Named, None]] = defaultdict(dict)
        for (described, days, fonds), count in Counter(
            (file.described, file.days, file.fonds) for file in files
        ).items():
            for cited in (cited for part in described for cited in part):
                uses[cited.named][days] += count
                self._in_fonds[fonds][cited.named] = None
        decided_units = _decided_units(uses, decided)
        home = [each for each in in_its_name if each.is_unit]
        self._units = UnitMatcher(
            finders.units, self._finder, finders.qualifiers, uses, decided_units, home
        )
        self._days = {
            named: union(span for spans in days for span in spans)
            for named, days in uses.items()
            if not named.is_unit
        }
        self._decided = {named: answer for named in self._days if (answer := decided(named))}
        listings = dict.fromkeys(listing_of(file.described) for file in files)
        self._companies = Companies(known, self._units, self._days, listings)
        self._records: Counter[str] = Counter()
        for named in self._days:
            self._records[letters_of(named.text)] += uses[named].total()
        self._candidates = {
            named: self._first_candidates(named)
            for named in counting(self._days, "Looking up names")
        }
        self._habit = self._habit_of_leading()
        self._observer = Observer(known, self._units, finders.qualifiers, self._habit)
        self._searched_widely: set[Named] = set()
        self._found = self._unique_names()
        self._companies.note_found(self._found)
        if not home:
            name, places = files[0].record.repository, set(self._found.values())
            self._units.home = home_of(known, self._finder, name, in_its_name, places)
        self._translated_scripts = self._scripts_of_translations()
        self._region: Region | None = None
        self._is_well_covered = False
        self._matches = {named: Match(named, (), self._units, Company()) for named in uses}
        self._in_record = cache(self._weigh_in_record)
        self._region_of = cache(self._region_of_fonds)

    def _first_candidates(self, named: Named) -> list[Candidate]:
        """Other spellings are looked for at once only if its district lacks the very name."""
        districts = self._districts_to_search(named)
        if named.is_derived or not (named.surely_a_place and districts):
            found = self._finder.same_name(named)
        else:
            found = self._finder.exact(named)
        centres = [each.position for each in districts if each.level == 2 and each.position]
        if centres and len(centres) == len(districts):
            near = [each for each in found if _is_within_reach(each.place, centres)]
            towns = [each for each in found if each.place.is_town and not named.within]
            found = best_of([*near, *towns]) if near or named.within else found
        has_one_name = not (named.other_names or named.present_names or named.qualifiers)
        is_inside = any(
            self._known.km_outside(unit, each.place) == 0
            for each in found
            for unit in districts
            if each.similarity > _NEARLY_EXACT
        )
        if (has_one_name and is_inside) or named.cue in ("bare", "body"):
            return found
        return best_of([*found, *self._finder.in_units(named, districts)])

    def _districts_to_search(self, named: Named) -> list[Known]:
        return [unit for unit in self._units.districts_of(named) if (unit.level or 0) <= 3]

    def _habit_of_leading(self) -> float:
        """A few names say little, so the count starts with one found and one not."""
        leading = {
            n.text: bool(found) for n, found in self._candidates.items() if n.cue == "leading"
        }
        return (sum(leading.values()) + 1) / (len(leading) + 2) if leading else 0.0

    def _unique_names(self) -> dict[Named, Known]:
        """What to start from: names that only one place has, in the named district or anywhere."""
        found = {}
        for named, candidates in self._candidates.items():
            exact = [c for c in candidates if c.similarity > _NEARLY_EXACT and not c.is_part]
            for best in weigh(self._observer, named, exact, Situation())[:1]:
                if best.probability >= CONFIDENT or (len(exact) == 1 and named.surely_a_place):
                    found[named] = best.place
        return found

    def _scripts_of_translations(self) -> set[bool]:
        """By `is_cyrillic`: those in which it mostly names places whose own script is the other."""
        votes: Counter[bool] = Counter()
        for named, place in self._found.items():
            # A place may also have an official spelling in Latin letters, for foreigners.
            is_its_own = any(is_cyrillic(n.text) for n in place.names if n.kind == "official")
            script = is_cyrillic(named.text)
            votes[script] += -1 if script == is_its_own else 1
        return {script for script, balance in votes.items() if balance > 0}

    def matched(self) -> Iterator[Matched]:
        for _ in range(_ROUNDS):
            self._run_round()
        shelved = [
            [self._found[c.named] for c in file.described.main if c.named in self._found]
            or file.stated
            for file in self._files
        ]
        order = order_on_the_shelf(self._known, [places[0] for places in shelved if places])
        for position, file in enumerate(counting(self._files, "Choosing among namesakes")):
            parts = (
                [(each, self._match_in(position, each.named, shelved, order)) for each in part]
                for part in file.described
            )
            yield Matched(file.record, file.days, *parts)

    def _places_named(self, names: Iterable[Named]) -> Iterator[Known]:
        """Those that show where an archive's papers are from. A court may write from afar."""
        for named in names:
            if named.is_unit:
                seat = self._units.seats.of(named)
                yield from self._units.match(named).places[:1] or ([seat] if seat else [])
            elif named in self._found and named.cue != "body":
                yield self._found[named]

    def _run_round(self) -> None:
        stated = (place for file in self._files for place in file.stated)
        places = (*self._places_named(self._matches), *stated)
        self._region = Region(self._known, places, _REACH_IN_AN_ARCHIVE_KM)
        found = {}
        for named, days in counting(self._days.items(), "Weighing names"):
            if (earlier := self._matches[named].sure) and earlier.probability >= _FINAL:
                found[named] = earlier.place
                continue
            if not self._candidates[named] and named.cue in _NEVER_WIDENED:
                continue
            company = self._companies.in_all_records(named)
            match = self._weigh(named, Situation(company, self._region, days))
            is_settled = match.sure and match.sure.probability >= _BEYOND_DOUBT
            if not is_settled and self._widen_search(match):
                match = self._weigh(named, Situation(company, self._region, days))
            self._matches[named] = match
            if len(match.options) > _FEW:
                kept = [o for o in match.options[_FEW:] if o.probability > _NO_CHANCE]
                self._candidates[named] = [o.candidate for o in (*match.options[:_FEW], *kept)]
            if match.sure and match.sure.probability >= CONFIDENT:
                found[named] = match.sure.place
        self._found = found
        self._companies.note_found(found)
        announced = {named.text for named in self._days if named.surely_a_place}
        loaded = announced.intersection(named.text for named in found)
        self._is_well_covered = len(loaded) >= max(_MANY_NAMES, _NEARLY_ALL * len(announced))

    def _weigh(
        self, named: Named, situation: Situation, candidates: Sequence[Candidate] = ()
    ) -> Match:
        if answer := self._decided.get(named):
            options = [Option(Candidate(place, 1, ""), 1, {}) for place in answer if place]
        else:
            options = weigh(self._observer, named, candidates or self._candidates[named], situation)
        is_translated = is_cyrillic(named.text) in self._translated_scripts
        records = self._records[letters_of(named.text)]
        return Match(
            named,
            options,
            self._units,
            situation.company,
            is_translated,
            records,
            self._is_well_covered,
        )

    def _widen_search(self, match: Match) -> bool:
        """Look around the name's company, or else everywhere. Says whether that gave anything."""
        named, company = match.named, match.company
        if named in self._searched_widely or named.cue in _NEVER_WIDENED:
            return False
        if centre := centre_of(company.near) or centre_of(company.far) or centre_of(company.listed):
            more = self._finder.around(named, centre)
            if company.listed and not self._units.districts_of(named):
                more += self._finder.in_units(named, self._units.home)
        elif self._units.districts_of(named) and named.level == 0:
            more = self._finder.in_units(named, self._districts_to_search(named))
        elif named.is_derived:
            centre = self._centre_of_its_fonds(named)
            more = self._finder.around(named, centre) if centre else []
        elif not named.surely_a_place and self._units.home and self._habit < _MOSTLY_PLACES:
            is_worth_it = not match.sure and named.lang != "en"
            more = self._finder.in_units(named, self._units.home) if is_worth_it else []
        elif match.sure or not (named.surely_a_place or self._habit >= _MOSTLY_PLACES):
            return False
        else:
            more = self._finder.anywhere(named) + self._finder.in_units(named, self._units.home)
        # A vanished village may have no position, and be in no unit of these years.
        if named.surely_a_place and not match.sure:
            more += [each for each in self._finder.same_name(named) if not each.place.position]
        self._searched_widely.add(named)
        before = self._candidates[named]
        self._candidates[named] = best_of([*before, *more])
        return before != self._candidates[named]

    def _centre_of_its_fonds(self, named: Named) -> Point | None:
        names = next(names for names in self._in_fonds.values() if named in names)
        return centre_of(self._places_named(names))

    def _match_in(
        self, position: int, named: Named, shelved: Sequence[Sequence[Known]], order: float
    ) -> Match:
        """Where doubt remains, this record's own years, villages, fonds and neighbours may tell."""
        file, match = self._files[position], self._matches[named]
        likely = [
            o for o in match.options if o.probability > _NEGLIGIBLE and not o.candidate.is_part
        ]
        is_plain = not likely or likely[0].probability >= _FINAL
        is_placed = bool(match.company.near or self._units.districts_of(named))
        if (is_plain or (is_placed and len(likely) < 2)) and (
            match.company.near or not file.stated
        ):
            return match
        beside: set[Known] = set()
        if order and not self._units.districts_of(named):
            first = max(0, position - _FILES_BESIDE)
            for other in range(first, min(position + _FILES_BESIDE + 1, len(shelved))):
                if all(cited.named != named for cited in self._files[other].described.main):
                    beside.update(shelved[other])
        listing = listing_of(file.described)
        return self._in_record(
            named, listing, tuple(file.stated), file.days, frozenset(beside), order, file.fonds
        )

    def _region_of_fonds(self, fonds: str) -> Region | None:
        if not fonds or len(self._in_fonds) < 2:
            return None
        return Region(self._known, self._places_named(self._in_fonds[fonds]), _REACH_IN_A_FONDS_KM)

    def _weigh_in_record(
        self,
        named: Named,
        listing: Listing,
        stated: tuple[Known, ...],
        days: Spans,
        beside: frozenset[Known],
        order: float,
        fonds: str,
    ) -> Match:
        match = self._matches[named]
        is_another_found = any(each != named and each in self._found for each in listing.names)
        has_own_company = stated or (named in listing.names and is_another_found)
        company = match.company
        if has_own_company and (stated or listing.is_a_parish or not company.near):
            company = self._companies.in_records(named, [listing], stated)
        likely = [
            each.candidate
            for each in match.options
            if each.probability > _NEGLIGIBLE or has_own_company
        ]
        situation = Situation(
            company, self._region, days, tuple(beside), order, self._region_of(fonds)
        )
        return self._weigh(named, situation, likely)


def _is_within_reach(place: Known, centres: Sequence[Point]) -> bool:
    here = place.position
    return here is None or any(flat_km(here, centre) < _OUT_OF_REACH_KM for centre in centres)


def _decided_units(uses: Mapping[Named, object], decided: Decided) -> dict[Named, UnitMatch]:
    units = {unit for named in uses for unit in (named, *named.units()) if unit.is_unit}
    return {
        unit: UnitMatch(tuple(place for place in answer if place), confidence=1)
        for unit in units
        if (answer := decided(unit))
    }
