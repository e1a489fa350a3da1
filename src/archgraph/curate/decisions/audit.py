"""What a write has done to the decisions: which it ended or changed, and which it left idle."""

from collections.abc import Callable, Collection, Iterator

from archgraph.curate.continuity.likeness import sketch_of
from archgraph.curate.decisions.ledger import Ledger, Reviewed, Subject
from archgraph.index.store_index import Index
from archgraph.model import Judgement, Place, Record
from archgraph.model.entity_problem import EntityProblem, warning

_UNDO = "`archgraph rollback` brings it back"


def audit(
    before: Ledger, after: Ledger, explained: Collection[Subject] = ()
) -> Iterator[EntityProblem]:
    """`explained` are the subjects of which the user has been told already."""
    # A record that got a new code takes its tags along, so subjects are compared as they now are.
    earlier = after.by_subject(d for s, d in before.standing.items() if s not in explained)
    for subject, old in earlier.items():
        new = after.standing.get(subject)
        if new is None:
            message = f"{after.describe(old)} ({after.answer(old)}) is taken back; {_UNDO}"
            yield warning("decision-ended", message, old)
        elif after.answer(new) != after.answer(old):
            message = (
                f"{after.describe(old)} is changed from “{after.answer(old)}” "
                f"to “{after.answer(new)}”; {_UNDO}"
            )
            yield warning("decision-changed", message, new)
    for subject, new in after.standing.items():
        was = earlier.get(subject)
        # An import warns anyway of a new decision that refers to something that is not loaded.
        if was is None:
            hindrance = _lacks_its_inventory(after, subject)
        elif (hindrance := why_idle(after, new)) == why_idle(before, was):
            continue
        if hindrance:
            message = f"{after.describe(new)} applies to nothing: {hindrance}"
            yield warning("idle-decision", message, new)
    known = {each for _, each in before.contradicted()}
    for subject, loser in after.contradicted():
        if loser not in known and subject not in earlier:
            winner = after.standing[subject]
            message = (
                f"{after.describe(winner)} is “{after.answer(winner)}”, and stands over "
                f"“{after.answer(loser)}” in the dataset “{loser.dataset}”"
            )
            yield warning("decision-changed", message, winner)


def places_come_back(
    before: Ledger, after: Ledger, had_ended: Callable[[str], bool]
) -> Iterator[EntityProblem]:
    """A place's key that had ended may have been given to another, and nothing here can tell."""
    for subject, each in after.standing.items():
        if isinstance(each, Judgement) or subject not in before.standing or not each.place:
            continue
        key = after.place(each.place)
        if key and after.index and not before.place(each.place) and had_ended(key):
            place = after.index.find(Place, key)
            assert place
            message = f"{after.describe(each)} applies again: {key} is now {sketch_of(place)}"
            yield warning("decision-applies", message, each)


def why_idle(ledger: Ledger, decision: Reviewed | Judgement) -> str:
    """What keeps a decision from having any effect, or "". It is kept until that is mended."""
    assert ledger.index
    if isinstance(decision, Judgement):
        if is_in_effect(ledger.index, decision):
            return ""
        return "one of the two is not loaded, or another decision is against it"
    if hindrance := _lacks_its_inventory(ledger, ledger.subject(decision)):
        return hindrance
    if decision.record and ledger.record(decision.record) is None:
        return "its record is not loaded"
    if decision.place and not ledger.place(decision.place):
        doubt = "" if decision.record else ", so the wording is doubtful again"
        return f"the place {decision.place} is not loaded{doubt}"
    return ""


def is_in_effect(index: Index, judgement: Judgement) -> bool:
    lookup = index.pooled(judgement.about).lookup
    kept, merged = lookup.find(judgement.kept), lookup.find(judgement.merged)
    return None not in (kept, merged) and (kept == merged) == judgement.same


def _lacks_its_inventory(ledger: Ledger, subject: Subject) -> str:
    assert ledger.index
    if subject.kind != "wording":
        return ""
    segments = ledger.index.segments.by_name
    if subject.inventory not in segments or not segments[subject.inventory].count(Record):
        return f"no dataset of records is called “{subject.inventory}”"
    return ""
