"""Auditing, numbering and normalising the reference codes that a store holds."""

from collections.abc import Iterator, Sequence

from archgraph.answers import Answer
from archgraph.codes import audit, numbering
from archgraph.errors import NotFoundError
from archgraph.model import Holding, Record
from archgraph.publishing.datasets import StoredContents
from archgraph.search.question_parts import reading
from archgraph.store.store import Store


def _rows(store: Store, dataset: str, repository: str = "") -> Iterator[audit.CodeRow]:
    """With the private ones: these are the owner's commands, and a taken number is taken."""
    contents = StoredContents(store.current(), dataset, private=True)
    for record in contents.each(Record):
        if not repository or record.repository.casefold() == repository.casefold():
            parent = contents.find(Record, record.part_of) if record.part_of else None
            yield audit.CodeRow(
                record.code,
                parent.code if parent else "",
                record.record_level,
                record.scheme,
                record.repository,
                record.key,
            )
    for holding in contents.each(Holding):
        if not repository or holding.repository.casefold() == repository.casefold():
            yield audit.CodeRow(
                holding.code, "", holding.holding_kind, "", holding.repository, holding.key
            )


def check(
    store: Store, codes: Sequence[str], dataset: str, repository: str, country: str, archive: str
) -> Answer:
    """Of the given codes, or with none, of the store's."""
    rows = map(audit.CodeRow, codes) if codes else _rows(store, dataset, repository)
    with reading("codes"):
        problems = audit.check(rows, country, archive)
    results = [
        Answer(
            kind=each.kind,
            code=each.code,
            message=each.message,
            correction=each.correction or None,
            key=each.owner or None,
        )
        for each in problems
    ]
    return Answer(total=len(results), results=results)


def next_code(store: Store, parent: str, kind: str, dataset: str) -> Answer:
    """A code that a record once had is not given out again."""
    existing: list[str] = []
    if store.exists():
        generation = store.current()
        if (record := generation.index.find(Record, parent)) and record.code:
            parent = record.code
        existing = [row.code for row in _rows(store, dataset) if row.code]
        records = StoredContents(generation, dataset, private=True).each(Record)
        existing += [
            other.code for record in records for other in record.other_codes if other.former
        ]
    elif dataset:
        raise NotFoundError(f"there is no store at {store.folder}")
    with reading("parent"):
        return Answer(parent=parent, code=numbering.next_code(parent, existing, kind))


def normalise(
    store: Store, codes: Sequence[str], dataset: str, country: str, archive: str
) -> Answer:
    """The given codes, or with none, the store's."""
    rows = map(audit.CodeRow, codes) if codes else _rows(store, dataset)
    with reading("code"):
        results = [
            Answer(
                code=row.code,
                normalised=numbering.normalise(row.code, country, archive, row.scheme),
            )
            for row in rows
            if row.code
        ]
    return Answer(total=len(results), results=results)
