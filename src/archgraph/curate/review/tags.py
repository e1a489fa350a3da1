"""The table of `tag`: a row for each record and a place that is proposed for it."""

from collections.abc import Collection, Iterator
from typing import Any, BinaryIO

from archgraph.answers import Answer
from archgraph.curate import links
from archgraph.curate.decisions.audit import why_idle
from archgraph.curate.decisions.ledger import ledger_of
from archgraph.curate.matching.known import KnownPlaces
from archgraph.curate.matching.matcher import CONFIDENT
from archgraph.curate.review.labels import told_apart
from archgraph.curate.tagging import propose
from archgraph.dates.spans import Spans
from archgraph.formats.tables.spreadsheets import write_spreadsheet
from archgraph.formats.tables.tags import REVIEW_HEADER
from archgraph.model import Judgement, Record
from archgraph.search.place_choice import resolve_place
from archgraph.store.generation import Generation


def propose_tags(
    generation: Generation, dataset: str, within: str, retag: bool, lang: str
) -> Answer:
    if dataset:
        generation.require(dataset)
    index = generation.index
    known = KnownPlaces(index, resolve_place(index, within, lang, "within") if within else None)
    described: dict[tuple[int, Spans | None], Answer] = {}

    def place(number: int, record: Record) -> Answer:
        days = tuple((period.first, period.last) for period in record.periods[:1]) or None
        if (number, days) not in described:
            key = index.gazetteer.view(number).keys[0]
            described[number, days] = Answer(place=key, label=told_apart(index, number, days, lang))
        return described[number, days]

    results = []
    for segment in (each for each in index.segments.having(Record) if dataset in ("", each.name)):
        records = list(segment.each(Record))
        decided = links.decisions_on(segment.name, records, known, generation)
        last = links.last_linking(segment.name, generation)
        results += [
            Answer(
                record=each.record.key,
                code=each.record.code or None,
                title=each.record.title or None,
                dates=each.record.dates or None,
                **place(each.place, each.record),
                confidence=each.confidence,
                confident=each.confidence >= CONFIDENT,
                reason=each.reason,
                alternatives=[place(other, each.record) for other in each.alternatives],
            )
            for each in propose(known, records, decided, last, retag)
        ]
    listed = {each["record"] for each in results}
    reviewed = list(_reviewed_tags(generation, dataset, listed, lang))
    return Answer(total=len(results), results=results, reviewed=reviewed)


def _reviewed_tags(
    generation: Generation, dataset: str, listed: Collection[str], lang: str
) -> Iterator[Answer]:
    """What was decided of the `listed` records, and the tags that apply to nothing."""
    ledger, index = ledger_of(generation), generation.index
    for subject, tag in ledger.standing.items():
        if subject.kind != "tag" or dataset not in ("", subject.inventory):
            continue
        assert not isinstance(tag, Judgement)
        if (hindrance := why_idle(ledger, tag)) or subject.first in listed:
            record = ledger.record(tag.record)
            number = index.gazetteer.lookup.find(tag.place)
            yield Answer(
                record=subject.first,
                code=record and record.code,
                title=record and record.title,
                dates=record and record.dates,
                place=subject.second,
                label=None if number is None else told_apart(index, number, None, lang),
                accept=ledger.answer(tag),
                remark=f"applies to nothing: {hindrance}" if hindrance else "decided earlier",
            )


def write_proposals(proposals: Answer, suffix: str, out: BinaryIO) -> None:
    """The table for review. Confident rows come accepted; the reviewer changes what is wrong."""
    reviewed = {(each["record"], each["place"]): each for each in proposals["reviewed"]}
    rows: list[dict[str, Any]] = []
    for proposal in proposals["results"]:
        others = (f"{each['place']} ({each['label']})" for each in proposal["alternatives"])
        row = proposal | {
            "confidence": f"{proposal['confidence']:.2f}",
            "confident": "yes" if proposal["confident"] else "no",
            "accept": "yes" if proposal["confident"] else "",
            "alternatives": " | ".join(others),
        }
        rows.append(row | reviewed.pop((row["record"], row["place"]), {}))
    rows += map(dict, reviewed.values())
    for row in rows:
        row["prefilled"] = row["accept"] and f"{row['accept']} {row['place']}"
    cells = ([row.get(column) or "" for column in REVIEW_HEADER] for row in rows)
    write_spreadsheet(out, REVIEW_HEADER, cells, suffix)
