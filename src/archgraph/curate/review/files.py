"""Review tables as files: which dataset one goes into, and whether one may be written over."""

import hashlib
from collections.abc import Sequence
from pathlib import Path

from archgraph.curate.decisions.adding import REVIEWED_KINDS
from archgraph.curate.decisions.ledger import MERGES, Ledger, ledger_of
from archgraph.curate.decisions.rows import StaleRows, reviewed
from archgraph.curate.links import links_name
from archgraph.errors import RequestError, UnreadableFileError
from archgraph.formats.options import ReadOptions
from archgraph.model import Description, Entry, Problem
from archgraph.model.reading import NO_REVIEW
from archgraph.store.generation import Generation

# A dataset remembers the checksums of the last so many tables that were imported into it.
IMPORTED_TABLES = "imported-tables"
_TABLES_REMEMBERED = 20
_OWN_KINDS = REVIEWED_KINDS | {Description.KIND}
_SUFFIX = "-review"
_LONGEST_NAME = 80
# Errors which say that a file is no table of ours at all, and so holds nobody's review.
_NO_TABLE = ("unknown-format", "nothing-to-read")


def is_review(entries: Sequence[Entry]) -> bool:
    """Whether these were read from review tables, and from nothing else."""
    return bool(entries) and all(entry.review is not NO_REVIEW for entry in entries)


def dataset_for_review(live: Generation | None, name: str) -> str:
    """The name that was asked for, unless the review would take the place of other data."""
    stored = live.manifest.datasets if live else {}
    reserved = {MERGES, *map(links_name, stored)}
    number = 0
    found = name
    while found in reserved or (found in stored and stored[found].counts.keys() - _OWN_KINDS):
        number += 1
        ending = _SUFFIX if number == 1 else f"{_SUFFIX}-{number}"
        found = name[: _LONGEST_NAME - len(ending)] + ending
    return found


def checksums(paths: Sequence[Path]) -> str:
    files = (path for path in paths if path.is_file())
    return " ".join(hashlib.blake2b(each.read_bytes(), digest_size=8).hexdigest() for each in files)


def with_tables(earlier: str, new: str) -> str:
    """Two lists of `checksums` as one."""
    return " ".join(list(dict.fromkeys(f"{earlier} {new}".split()))[-_TABLES_REMEMBERED:])


def refuse_to_overwrite(live: Generation, path: Path) -> None:
    """Raises RequestError if the file holds work that the store lacks."""
    from archgraph.formats.detection import read_paths

    if not path.is_file():
        return
    items = list(read_paths([path], ReadOptions()))
    entries = [item for item in items if isinstance(item, Entry)]
    errors = [
        item
        for item in items
        if isinstance(item, Problem) and (item.severity == "error" or item.kind == "unclear-answer")
        if item.kind not in _NO_TABLE
    ]
    advice = "give -o another name, or delete the file"
    if entries and not is_review(entries):
        raise RequestError(f"{path} holds other data, which the table would replace: {advice}")
    if not entries and _was_a_review(path):
        raise RequestError(
            f"{path} is a review table whose columns have been changed, and may hold decisions: "
            f"{advice}"
        )
    imported = (e.remembered.get(IMPORTED_TABLES, "") for e in live.manifest.datasets.values())
    if any(checksums([path]) in each.split() for each in imported) and not any(
        each.severity == "error" for each in errors
    ):
        return
    rows = [each for each in entries if each.entity.KIND in REVIEWED_KINDS]
    ledger = ledger_of(live)
    unsaved = [
        each for each in StaleRows(live.index, {}).up_to_date(rows) if _is_unsaved(each, ledger)
    ]
    if lines := sorted({e.line or 1 for e in unsaved} | {e.line or 1 for e in errors}):
        count = "a decision that has" if len(lines) == 1 else f"{len(lines):,} decisions that have"
        raise RequestError(
            f"{path} holds {count} not been imported (see line {lines[0]}), and is left as it is: "
            f"run `archgraph import {path}` first, or {advice}"
        )


def _was_a_review(path: Path) -> bool:
    from archgraph.formats.table_files import mapped_table
    from archgraph.formats.tables import decisions, tags

    try:
        headings = set(mapped_table(path, ReadOptions()).own_headings)
    except (UnreadableFileError, OSError):
        return False
    return any(2 * len(headings & {*own}) > len(own) for own in (decisions.HEADER, tags.HEADER))


def _is_unsaved(row: Entry, ledger: Ledger) -> bool:
    decision = reviewed(row)
    standing = ledger.standing.get(ledger.subject(decision))
    agrees = standing is not None and ledger.answer(standing) == ledger.answer(decision)
    if row.review.state == "cleared":
        # A proposal that was struck out is work too, though the store has no place for it.
        return (
            bool(decision.record) if standing is None else ledger.answer(standing) == row.review.was
        )
    if row.review.state == "untouched":
        # The file may be all that is left of a decision, after a `rollback` or a `remove`.
        return standing is None and not decision.record
    return row.review.state == "answered" and not agrees
