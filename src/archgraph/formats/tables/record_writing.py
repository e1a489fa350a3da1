"""Writing the record table."""

from functools import lru_cache
from typing import Any, BinaryIO

from archgraph.dates.parsing import parse_periods
from archgraph.dates.period import Period
from archgraph.dates.printing import print_period
from archgraph.errors import InvalidValueError
from archgraph.formats.reading.cells import join_values
from archgraph.formats.tables.record_columns import CODES, MENTIONS, PLAIN, REFERENCES, WRITTEN
from archgraph.formats.tables.references import References
from archgraph.formats.tables.shared_columns import note_cells
from archgraph.formats.tables.spreadsheets import write_sparse_csv
from archgraph.formats.writing.contents import Contents
from archgraph.formats.writing.losses import WrittenFields
from archgraph.model import Mention, Note, OtherCode, Record

# In the column `periods`: the wording of the dates stands for no period.
UNDATED = "undated"
_WRITTEN_FIELDS = WrittenFields(
    "the record table",
    {
        Record: f"{PLAIN.field_names} code code_period other_codes title record_level dates "
        "periods repository part_of places persons mentions containers accessions notes",
        OtherCode: "code former period",
        Mention: "text mention_kind within",
        Note: "text kind",
    },
)


def write(contents: Contents, out: BinaryIO, name: str) -> None:
    references = References(contents, Record)
    write_sparse_csv(out, WRITTEN, (_row(r, references) for r in contents.each(Record)))
    _WRITTEN_FIELDS.warn_of_losses(contents)


def _row(record: Record, references: References) -> dict[str, Any]:
    id_ = references.id(record)
    row: dict[str, Any] = {
        "id": "" if id_ == record.code else id_,
        "code": record.code,
        "code_dates": record.code_period and print_period(record.code_period),
        "title": record.title,
        "level": record.record_level,
        "dates": record.dates,
        "periods": _periods_cell(record.dates, record.periods),
        "repository": record.repository,
        "parent": references.to(record.part_of),
        **PLAIN.cells(record),
    }
    for column, field in REFERENCES.items():
        row[column] = join_values(map(references.to, getattr(record, field)))
    if record.mentions:
        for column, kind in MENTIONS.items():
            plain = (m.text for m in record.mentions if m.mention_kind == kind and not m.within)
            row[column] = join_values(plain)
    for within in sorted({mention.within for mention in record.mentions} - {""}):
        units = (mention.text for mention in record.mentions if mention.within == within)
        row["in" if within == "?" else f"in:{within}"] = join_values(units)
    if record.other_codes:
        for column, former in CODES.items():
            row[column] = join_values(
                f"{other.code} ({print_period(other.period)})" if other.period else other.code
                for other in record.other_codes
                if other.former == former
            )
    return row | note_cells(record.notes)


@lru_cache(maxsize=16_384)
def _periods_cell(dates: str, periods: tuple[Period, ...]) -> str:
    """Filled only where the wording would not give the periods back, as with a finding aid's."""
    try:
        if set(parse_periods(dates)) == set(periods):
            return ""
    except InvalidValueError:
        pass
    return join_values(map(print_period, periods)) or UNDATED
