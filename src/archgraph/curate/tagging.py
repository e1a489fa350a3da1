"""Proposals of a place for each record, for a table in which an archivist reviews every row."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

from archgraph.curate.decisions.applying import Decided, LastLinking, Wordings
from archgraph.curate.descriptions.named import Named, letters_of
from archgraph.curate.linking.verdicts import wording_id
from archgraph.curate.matching.known import Known, KnownPlaces
from archgraph.curate.matching.matcher import Match, Matched, match_records
from archgraph.curate.matching.scales import Option
from archgraph.curate.matching.weights import weights
from archgraph.dates.spans import overlaps
from archgraph.index.places.naming import present
from archgraph.model import Decision, Record

# Where a type word shows that a place is named, even an unlikely candidate is worth a row.
_LEAST_IF_ANNOUNCED, _LEAST = 0.0005, 0.05
# Archives often file a village that has vanished under the place that absorbed it, so the archivist
# should look at such a row.
_IF_LOST = 0.8
# Where the place that was chosen for a wording has gone, its namesake is not sure.
_IF_PASSED_OVER = 0.5
_ALTERNATIVES = 5
# A reason is given where it sets the place this far above the next, in log odds.
_TELLING = 0.4
_UNIT_WORDS = {2: "district", 3: "province"}
_DECIDED = "it was decided for this wording"


@dataclass
class Proposal:
    record: Record
    place: int
    confidence: float
    reason: str
    alternatives: list[int]


def propose(
    known: KnownPlaces,
    records: Sequence[Record],
    decided: Decided,
    last: LastLinking,
    retag: bool = False,
) -> Iterator[Proposal]:
    """A record's best proposal first. With `retag`, also for those that have a place."""
    stated = {} if retag else decided.stated

    def match(decisions: Mapping[str, Decision]) -> tuple[dict[str, Matched], Wordings]:
        def meaning(named: Named) -> tuple[Known | None] | None:
            return decided.meaning(decisions.get(wording_id(named))) if decisions else None

        found = {each.record.key: each for each in match_records(known, records, stated, meaning)}
        return found, _wordings(found.values()) if decisions else {}

    by_record = decided.follow(match, last)
    for record in records:
        matches = [match for _, match in by_record[record.key].main]
        # A unit is proposed only where no settlement is.
        settlements = (m for m in matches if not m.named.is_unit)
        found = [p for m in settlements if (p := _settlement(record, m, decided))]
        if not found or any(match.named.cue == "heading" for match in matches):
            lone = [m for m in matches if m.named.is_unit or not found]
            found += [p for m in lone for p in _lowest_unit(known, record, m, decided.refused)]
        had = {place.number for place in stated.get(record.key, ())}
        best = {p.place: p for p in sorted(found, key=lambda p: p.confidence) if p.place not in had}
        kept = [proposal for proposal in found if best.get(proposal.place) is proposal]
        yield from sorted(kept, key=lambda proposal: proposal.confidence < 0.5)


def _wordings(matched: Collection[Matched]) -> Wordings:
    found: dict[Named, dict[str, Record]] = {}
    for each in matched:
        for _, match in (*each.main, *each.mentioned):
            for named in (match.named, *match.named.units()):
                found.setdefault(named, {})[each.record.key] = each.record
    return found


def _settlement(record: Record, match: Match, decided: Decided) -> Proposal | None:
    is_announced = match.named.cue in ("announced", "council")
    options = [
        each
        for each in match.options
        if each.probability >= _LEAST_IF_ANNOUNCED and (is_announced or not each.candidate.is_part)
        if (record.key, each.place.key) not in decided.refused
    ]
    if not options or not (is_announced or sum(each.probability for each in options) >= _LEAST):
        return None
    best, *others = options
    alternatives = [each.place.number for each in others[:_ALTERNATIVES]]
    confidence = match.confidence(best) if best.candidate.matched else 1.0
    if not best.candidate.matched:
        reason = _DECIDED
    else:
        reason = _reason(match.named, options)
        confidence *= _IF_LOST if _is_lost(best.place) else 1
    if decided.waiting and wording_id(match.named) in decided.waiting:
        confidence = min(confidence, _IF_PASSED_OVER)
    return Proposal(record, best.place.number, round(confidence, 2), reason, alternatives)


def _is_lost(place: Known) -> bool:
    ended = place.links and not any(overlaps(e.first, e.last, present()) for e in place.links)
    return bool(ended) and place.position is None and not place.level


def _lowest_unit(
    known: KnownPlaces, record: Record, match: Match, refused: Collection[tuple[str, str]]
) -> list[Proposal]:
    for unit in (named for named in (match.named, *match.named.units()) if named.is_unit):
        found = match.units.match(unit)
        offered = found.places or (found.rivals if found.is_ambiguous else ())
        places = [place for place in offered if (record.key, place.key) not in refused]
        if numbers := [place.number for place in places if known.is_allowed(place)]:
            confidence = round(found.confidence or 1 / len(numbers), 2)
            reason = _likeness(unit, found.matched or unit.text)
            return [Proposal(record, numbers[0], confidence, reason, numbers[1:])]
    return []


def reason_for(match: Match) -> str:
    """Why the best candidate was chosen, in a line."""
    if match.named.is_unit or not match.options:
        return _likeness(match.named, match.units.match(match.named).matched)
    return _reason(match.named, match.options)


def _reason(named: Named, options: Sequence[Option]) -> str:
    best, *others = options
    reasons = [_likeness(named, best.candidate.matched)]
    has_namesakes = bool(others) or "the name is a common one" in best.evidence
    return "; ".join(reasons + (_advantages(named, best, others) if has_namesakes else []))


def _likeness(named: Named, matched: str) -> str:
    verb = "is" if letters_of(named.text) == letters_of(matched) else "is like"
    return f"“{named.text}” {verb} its name “{matched}”"


def _advantages(named: Named, best: Option, others: Sequence[Option]) -> list[str]:
    """What sets the best candidate above the next, with the units called by their names."""
    weight_of = weights().of_evidence
    # Namesakes that lie far off are not even among the others.
    rival = others[0] if others else best._replace(probability=0, evidence={})
    telling = [
        reason
        for reason, value in best.evidence.items()
        if reason.startswith(("it ", "its ", "the files"))
        and weight_of[reason] > 0
        and weight_of[reason] * (value - rival.evidence.get(reason, 0)) > _TELLING
    ]
    for level, unit_word in _UNIT_WORDS.items():
        if unit := next((each for each in named.units() if each.level == level), None):
            reason = f"it lay in the {unit_word}"
            is_telling = reason in best.evidence and reason not in rival.evidence
            telling = [each for each in telling if each != reason]
            if is_telling:
                telling.append(f"it lay in {unit.text}")
    if not telling and best.probability > 2 * rival.probability:
        return ["it fits the rest of the description better than its namesakes"]
    return telling
