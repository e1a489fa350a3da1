"""The table of sources and acts. See `docs/archivists/persons.md`."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice
from typing import Any, BinaryIO

from msgspec.structs import replace

from archgraph.dates.parsing import parse_period
from archgraph.dates.printing import print_period
from archgraph.formats.headings import Headings, is_code_heading, other_names, signs
from archgraph.formats.options import ReadOptions
from archgraph.formats.reading.cells import join_values
from archgraph.formats.reading.tables import CellError, Row, Table
from archgraph.formats.tables.namesakes import Namesakes
from archgraph.formats.tables.plain_columns import PlainColumns
from archgraph.formats.tables.references import References
from archgraph.formats.tables.shared_columns import (
    choice,
    columns_for_notes,
    note_cells,
    note_columns,
    plain_id,
    read_notes,
)
from archgraph.formats.tables.spreadsheets import write_csv
from archgraph.formats.writing.contents import Contents
from archgraph.formats.writing.losses import WrittenFields
from archgraph.model import Entry, Note, Problem, Source
from archgraph.model.base import fingerprint

# A spreadsheet may have turned the number 16 in these into 16.0.
_PLAIN = PlainColumns(Source, dict.fromkeys(("year", "extent", "volume", "pages"), plain_id))
_COLUMNS = ("id", "kind", *_PLAIN.columns, "within", "record", "issued", "effective", "same_as")
_HEADINGS = Headings(Source)
_KINDS = {"": ""} | {
    word: kind for kind, words in other_names("source_kind").items() for word in (kind, *words)
}
_OWN_COLUMNS = frozenset(
    {"author", "responsibility", "edition", "publisher", "within", "record", "issued", "effective"}
    | {"source_kind", "subtitle", "published_in"}
)
_COLUMNS_OF_OTHERS = frozenset({"name", "level", "places", "persons", "repository", "parent"})
_ROWS_TO_RECOGNISE = 20
_WRITTEN_FIELDS = WrittenFields(
    "the table of sources",
    {
        Source: f"{_PLAIN.field_names} source_kind within record issued effective same_as notes",
        Note: "text kind",
    },
)


def recognises(table: Table) -> bool:
    """A title without a code, and a column, a kind or a file name that only sources have."""
    named = {_HEADINGS.column_for(column): column for column in table.positions}
    if "title" not in named or not _COLUMNS_OF_OTHERS.isdisjoint(named):
        return False
    if any(map(is_code_heading, named)):
        return False
    # `place` alone may as well be a record's.
    if not _OWN_COLUMNS.isdisjoint({*named.values(), *named.keys() - {"published_in"}}):
        return True
    if len(named) > 1 and table.stem.lower() in signs("file_of_sources"):
        return True
    kinds = (row[named["kind"]].lower() for row in islice(table.rows(), _ROWS_TO_RECOGNISE))
    return "kind" in named and any(kind in ("work", "act", "picture", "archival") for kind in kinds)


def read(tables: Sequence[Table], options: ReadOptions) -> Iterator[Entry | Problem]:
    namesakes = Namesakes()
    items: list[Entry | Problem] = []
    for table in tables:
        table.rename(_HEADINGS.column_for)
        table.repeatable = ("same_as", "note", *_PLAIN.repeatable)
        notes = [column for column, _ in note_columns(table)]
        yield from table.unused({*_COLUMNS, *notes}, keep=True)
        items += table.read(partial(_read_row, options=options, namesakes=namesakes))
    yield from namesakes.told_apart(items)


def _read_row(row: Row, options: ReadOptions, namesakes: Namesakes) -> Iterator[Entry]:
    if not (row["title"] or row["record"] or row["url"]):
        raise CellError("missing-value", "a source needs a title", "title")
    parse = partial(parse_period, order=row.table.date_order(options, "issued", "effective"))
    source = Source(
        id=plain_id(row["id"]),
        source_kind=choice(row, "kind", _KINDS) or _implied_kind(row),
        within=plain_id(row["within"]),
        record=plain_id(row["record"]),
        issued=row.parsed("issued", parse, "bad-date"),
        effective=row.parsed("effective", parse, "bad-date"),
        **_PLAIN.read(row),
    )
    if source.id and source.within == source.id:
        raise CellError("bad-value", "a source cannot be a part of itself", "within")
    whole = replace(
        source,
        id=source.id or f"s-{fingerprint(source)}",
        same_as=tuple(row.values("same_as")),
        notes=read_notes(row, note_columns(row.table)),
    )
    if not source.id:
        namesakes.add(row, whole)
    yield row.entry(whole)


def _implied_kind(row: Row) -> Any:
    if row["issued"] or row["effective"]:
        return "act"
    if row["record"]:
        return "archival"
    if row["within"]:
        return "part"
    return "work"


def write(contents: Contents, out: BinaryIO, name: str) -> None:
    references = References(contents, Source)
    notes = columns_for_notes(each.notes for each in contents.each(Source))
    rows = (
        (
            references.id(source),
            source.source_kind,
            *_PLAIN.cells(source).values(),
            references.to_source(source.within),
            references.to(source.record),
            *(period and print_period(period) for period in (source.issued, source.effective)),
            join_values(source.same_as),
            *map(note_cells(source.notes).get, notes),
        )
        for source in contents.each(Source)
    )
    write_csv(out, (*_COLUMNS, *notes), rows)
    _WRITTEN_FIELDS.warn_of_losses(contents)
