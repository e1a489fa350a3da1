"""Links the records of one dataset: their taggings, the places learned, and what is in doubt."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache

from msgspec.structs import replace

from archgraph.curate.descriptions.named import Cited, Named
from archgraph.curate.linking.attesting import Attester
from archgraph.curate.linking.learning import Learner, Ref
from archgraph.curate.linking.placing import place_by_neighbours
from archgraph.curate.linking.review import Doubt, Review, in_doubt_again
from archgraph.curate.linking.verdicts import Verdict, verdict_on, verdict_on_unit, wording_id
from archgraph.curate.linking.witnesses import Witnesses
from archgraph.curate.matching.known import Known, KnownPlaces
from archgraph.curate.matching.matcher import Match, Matched, match_records
from archgraph.curate.tagging import reason_for
from archgraph.index.places.views import PROVINCE_LEVEL
from archgraph.model import Decision, Entity, Place, Record, Tagging
from archgraph.model.base import fingerprint
from archgraph.model.curation import TaggingRole

_STRONGEST_ROLE_FIRST: tuple[TaggingRole, ...] = ("main", "mentioned", "possible")
# A record that only mentions a name shows under a namesake from this probability.
_POSSIBLY_MENTIONED = 0.3
_BY_JURISDICTION = "the maker of its fonds served this unit"


@dataclass(frozen=True)
class Inventory:
    """The records to link, in shelf order, and what the store has on them."""

    records: Sequence[Record]
    # By record key, for the records that have a place already.
    stated: Mapping[str, Sequence[Known]]
    # By the id of a wording.
    decisions: Mapping[str, Decision]
    # The places of its links so far.
    earlier: Sequence[Place]
    # The ids of the wordings that were decided for a place that is not loaded.
    waiting: Collection[str] = ()
    # The keys of a record and of a place that an archivist has refused for it.
    refused: Collection[tuple[str, str]] = ()
    # The fonds and series of the same archives that other datasets describe.
    elsewhere: Sequence[Record] = ()


@dataclass
class Links:
    """The counts are of records, but for `learned`."""

    entities: list[Entity]
    doubts: list[Doubt]
    linked: int
    located: int
    doubtful: int
    unplaced: int
    learned: int
    # As `Review.wordings`.
    wordings: Mapping[Named, Mapping[str, Record]]


def link_records(known: KnownPlaces, inventory: Inventory, dataset: str) -> Links:
    """`dataset` is the name that the links will have."""
    return _Linker(known, inventory).links(dataset)


class _Linker:
    def __init__(self, known: KnownPlaces, inventory: Inventory) -> None:
        self._known, self._inventory = known, inventory
        self._matched = list(
            match_records(
                known, inventory.records, inventory.stated, self._decided, inventory.elsewhere
            )
        )
        self._verdict = cache(self._verdict_on)
        self._unit_verdicts = cache(self._verdicts_on_units)
        self._reason = cache(reason_for)
        self._review = Review(inventory.decisions, inventory.waiting)
        self._witnesses = Witnesses()
        self._missing: Counter[Named] = Counter()
        self._known_units: dict[Named, Known] = {}
        self._seats: dict[Named, Known] = {}
        self._linked: dict[Known, dict[Named, None]] = defaultdict(dict)
        self._doubtful = sum(map(self._survey, self._matched))
        self._learner = Learner(known, self._missing, self._known_units, self._seats)
        self._attester = Attester(
            known, self._learner, self._linked, self._witnesses, inventory.earlier
        )

    def _decision(self, named: Named) -> Decision | None:
        decisions = self._inventory.decisions
        return decisions.get(wording_id(named)) if decisions else None

    def _decided(self, named: Named) -> tuple[Known | None] | None:
        if (decision := self._decision(named)) is None:
            return None
        if decision.meant != "place":
            return (None,)
        # A decision for a place that is not loaded waits until it is.
        return (place,) if (place := self._known.called(decision.place)) else None

    def _verdict_on(self, match: Match) -> Verdict:
        return self._as_decided(match.named, verdict_on(match))

    def _verdicts_on_units(self, match: Match) -> list[tuple[Named, Verdict]]:
        return [
            (unit, self._as_decided(unit, verdict_on_unit(unit, match)))
            for unit in match.named.units()
        ]

    def _as_decided(self, named: Named, verdict: Verdict) -> Verdict:
        if self._inventory.waiting and wording_id(named) in self._inventory.waiting:
            return in_doubt_again(verdict)
        decision = self._decision(named)
        if decision is None or decision.meant == "place":
            return verdict
        return Verdict(missing=1.0) if decision.meant == "own place" else Verdict()

    def _survey(self, matched: Matched) -> bool:
        """Note what each name of a record came to. Says whether its main place is in doubt."""
        in_doubt = False
        cited = (*matched.main, *matched.mentioned, *matched.jurisdiction)
        for number, (_, match) in enumerate(cited):
            for named, verdict in (
                (match.named, self._verdict(match)),
                *self._unit_verdicts(match),
            ):
                self._witnesses.add(named, matched.record, matched.days)
                if verdict.missing:
                    self._note_missing(named, match)
                elif verdict.sure:
                    self._linked[verdict.sure.place][named] = None
                    if named.is_unit:
                        self._known_units[named] = verdict.sure.place
                is_open = self._review.note(named, matched.record, verdict, match)
                in_doubt |= is_open and named is match.named and number < len(matched.main)
        return in_doubt

    def _note_missing(self, named: Named, match: Match) -> None:
        if named.is_unit and named not in self._missing and (seat := match.units.seats.of(named)):
            self._seats[named] = seat
            self._witnesses.adjectives[named] = match.units.seats.adjectives_for(named)
        self._missing[named] += 1

    def links(self, dataset: str) -> Links:
        entities: list[Entity] = list(self._attester.entities(dataset))
        entities += place_by_neighbours(
            self._known, self._matched, self._learner.place_of, self._attester.reference
        )
        linked = located = 0
        for matched in self._matched:
            refused = self._inventory.refused
            taggings = _strongest(
                each for each in self._taggings(matched) if (each.record, each.place) not in refused
            )
            entities += taggings
            stated = self._inventory.stated.get(matched.record.key)
            if stated is not None or any(each.role == "main" for each in taggings):
                linked += 1
            sure = (self._verdict(match).sure for _, match in matched.main)
            places = (*(stated or ()), *(each.place for each in sure if each))
            if any(p.position and (matched.record.key, p.key) not in refused for p in places):
                located += 1
        unplaced = len(self._matched) - linked
        return Links(
            entities,
            self._review.doubts(),
            linked,
            located,
            self._doubtful,
            unplaced,
            len(self._attester.learned),
            self._review.wordings,
        )

    def _taggings(self, matched: Matched) -> Iterator[Tagging]:
        own: list[Tagging] = []
        for cited, match in matched.main:
            own += self._of_name(matched, cited, match, _role_of(match))
        for cited, match in matched.mentioned:
            own += self._of_name(matched, cited, match, "mentioned")
        yield from own
        reached = {
            place for each in own if each.role == "main" for place in (each.place, *each.units)
        }
        for cited, match in matched.jurisdiction:
            for tagging in self._of_name(matched, cited, match, "main"):
                if tagging.role == "main" and tagging.place not in reached:
                    yield replace(tagging, reason=_BY_JURISDICTION if tagging.by_machine else "")

    def _of_name(
        self, matched: Matched, cited: Cited, match: Match, role: TaggingRole
    ) -> Iterator[Tagging]:
        verdict = self._verdict(match)
        units = [
            ref
            for unit, own in self._unit_verdicts(match)
            for ref in self._places(unit, own, match, matched)
        ]
        units = list(dict.fromkeys(units))

        def tagging(place: Ref, confidence: float, role: TaggingRole, reason: str) -> Tagging:
            reference = self._attester.reference(place)
            decided = self._decision(match.named) is not None
            return Tagging(
                id=f"t-{fingerprint((matched.record.key, reference))}",
                record=matched.record.key,
                place=reference,
                by_machine=not decided,
                confidence=None if decided else math.floor(100 * confidence + 1e-9) / 100,
                # The many lesser links would double the dataset for a sentence that nobody reads.
                reason="" if decided or role == "mentioned" else reason,
                role=role,
                units=tuple(self._attester.reference(unit) for unit in units if unit is not place),
                words=cited.words,
            )

        own = self._places(match.named, verdict, match, matched)
        for place in own:
            if verdict.sure:
                yield tagging(place, verdict.sure.probability, role, self._reason(match))
            else:
                yield tagging(place, verdict.missing, role, "no loaded place fits the name")
        if not own and units and (role == "main" or not verdict.possible):
            # The unit is as the description names it, whichever village is meant.
            verdicts = (own for _, own in self._unit_verdicts(match))
            trust = next(
                v.sure.probability if v.sure else v.missing for v in verdicts if v.sure or v.missing
            )
            yield tagging(units[0], trust, role, "the description puts its place in this unit")
        least = _POSSIBLY_MENTIONED if role == "mentioned" else 0
        for place, probability in (each for each in verdict.possible if each.probability >= least):
            yield tagging(place, probability, "possible", "it may be the place that is named")
        for _, unit_verdict in self._unit_verdicts(match):
            for place, probability in unit_verdict.possible:
                yield tagging(place, probability, "possible", "it may be the unit that is named")

    def _places(
        self, named: Named, verdict: Verdict, match: Match, matched: Matched
    ) -> Sequence[Ref]:
        """Mostly one place, but an uyezd may come with the powiat that followed it."""
        if verdict.missing:
            return [self._learner.place_of[named]]
        if verdict.sure and named.is_unit:
            return match.units.match(named).on(matched.days)
        return [verdict.sure.place] if verdict.sure else []


def _role_of(match: Match) -> TaggingRole:
    """A title that only has the name of a state somewhere in it is not about that state."""
    is_a_state = match.sure is not None and (match.sure.place.level or 0) > PROVINCE_LEVEL
    return "mentioned" if is_a_state and match.named.cue == "bare" else "main"


def _strongest(taggings: Iterable[Tagging]) -> list[Tagging]:
    """One for each place: a parish's own village may also stand in its list of villages."""
    best: dict[str, Tagging] = {}
    for tagging in sorted(taggings, key=lambda each: _STRONGEST_ROLE_FIRST.index(each.role)):
        best.setdefault(tagging.place, tagging)
    return list(best.values())
