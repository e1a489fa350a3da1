"""The table of `link`: a row for each wording that is in doubt or was decided."""

from collections.abc import Collection, Iterable, Iterator
from typing import BinaryIO

from archgraph.answers import Answer
from archgraph.curate import links
from archgraph.curate.decisions.ledger import Ledger, ledger_of
from archgraph.curate.linking.review import Doubt
from archgraph.curate.review.labels import told_apart
from archgraph.dates.spans import possible_days
from archgraph.formats.tables.decisions import CANDIDATES, HEADER
from archgraph.formats.tables.spreadsheets import write_spreadsheet
from archgraph.index.store_index import Index
from archgraph.model import Decision
from archgraph.store.generation import Generation


def rows_of(live: Generation, dataset: str, linked: links.Linked, lang: str) -> Iterator[Answer]:
    """The doubtful wordings and the decided ones. Those that no record has can be cleared."""
    ledger, outcome = ledger_of(live), linked.outcome
    idle = {decision.wording_id: decision for decision in outcome.idle}
    for doubt in linked.links.doubts:
        row = _doubt(live.index, dataset, doubt, lang)
        row["decision"] = doubt.decision and ledger.answer(doubt.decision)
        if waiting := idle.pop(doubt.id, None):
            row["remark"] = f"was decided, but {outcome.idle[waiting]}"
        elif doubt.decision in outcome.carried:
            row["remark"] = "also applies where these words are now read in another way"
        yield row
    listed = {doubt.id for doubt in linked.links.doubts}
    for decision, kept in outcome.unread.items():
        if decision.wording_id not in listed:
            remark = "applies, though the program no longer takes these words for a place"
            yield Answer(_idle_row(ledger, decision, ""), records=len(kept), remark=remark)
    yield from (_idle_row(ledger, each, outcome.idle[each]) for each in idle.values())


def rows_without_inventory(live: Generation, linked: Collection[str]) -> Iterator[Answer]:
    """The decisions of inventories that are gone. Another name under `dataset` passes them on."""
    ledger = ledger_of(live)
    for subject, each in ledger.standing.items():
        if isinstance(each, Decision) and not each.record and subject.inventory not in linked:
            yield _idle_row(ledger, each, f"no dataset of records is called “{each.inventory}”")


def _idle_row(ledger: Ledger, decision: Decision, reason: str) -> Answer:
    return Answer(
        wording=decision.wording,
        records=0,
        decision=ledger.answer(decision),
        candidates=[],
        example="",
        dataset=decision.inventory,
        wording_id=decision.wording_id,
        remark=f"applies to nothing: {reason}",
    )


def _doubt(index: Index, dataset: str, doubt: Doubt, lang: str) -> Answer:
    days = possible_days(doubt.record.periods) if doubt.record.periods else None
    candidates = [
        Answer(
            place=choice.place.key,
            label=told_apart(index, choice.place.number, days, lang),
            km=doubt.km_from_the_rest(choice),
            confidence=round(choice.probability, 2),
        )
        for choice in doubt.verdict.doubts[: len(CANDIDATES)]
    ]
    return Answer(
        wording=doubt.wording,
        records=len(doubt.records),
        decision=None,
        candidates=candidates,
        example=doubt.record.title or doubt.record.key,
        dataset=dataset,
        wording_id=doubt.id,
        remark=None,
    )


def write_review(review: Iterable[Answer], suffix: str, out: BinaryIO) -> None:
    """Decided rows are written too, so that they can be changed or cleared."""

    def candidate(each: Answer) -> str:
        distance = "" if each["km"] is None else f"; {each['km']:.0f} km from the rest"
        return f"{each['label']}{distance}; {each['confidence']:.0%} [{each['place']}]"

    rows = (
        row
        | {"prefilled": row["decision"]}
        | dict(zip(CANDIDATES, map(candidate, row["candidates"]), strict=False))
        for row in review
    )
    write_spreadsheet(out, HEADER, ([row.get(column) for column in HEADER] for row in rows), suffix)
