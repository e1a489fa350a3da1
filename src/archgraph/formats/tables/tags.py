"""The table in which a person reviews proposed tags. Only accepted rows become tags."""

from collections.abc import Iterator, Sequence
from typing import BinaryIO, get_args

from msgspec.structs import replace

from archgraph.errors import InvalidValueError
from archgraph.formats.options import ReadOptions
from archgraph.formats.reading.cells import parse_number
from archgraph.formats.reading.tables import CellError, Row, Table
from archgraph.formats.tables.decisions import with_a_mark
from archgraph.formats.tables.references import References
from archgraph.formats.tables.shared_columns import NO, YES
from archgraph.formats.tables.spreadsheets import write_csv
from archgraph.formats.writing.contents import Contents
from archgraph.formats.writing.losses import WrittenFields
from archgraph.model import Decision, Entry, Place, Problem, Record, Tagging
from archgraph.model.curation import TaggingRole, tag_id
from archgraph.model.main_name import main_name
from archgraph.model.reading import ReviewRow

HEADER = (
    *("record", "code", "title", "place", "label"),
    *("confidence", "confident", "reason", "alternatives", "accept"),
)
# `tag` adds these. `prefilled` is the answer that it wrote, such as "yes places:7", and tells what
# the reviewer has changed.
REVIEW_HEADER = (*HEADER, "dates", "remark", "prefilled")
# An export has these, for what `link` says of each tag.
_EXPORTED = (*HEADER, "role", "units", "words")
_ALL_COLUMNS = tuple(dict.fromkeys((*REVIEW_HEADER, *_EXPORTED)))
_WRITTEN_FIELDS = WrittenFields(
    "the table of tags", {Tagging: "record place by_machine confidence reason role units words"}
)


def recognises(table: Table) -> bool:
    columns = table.positions.keys()
    return {"record", "place"} <= columns and bool(columns & {"accept", "confidence"})


def read(tables: Sequence[Table], options: ReadOptions) -> Iterator[Entry | Problem]:
    # A tag that is listed twice is one tag, whatever reasons the two rows give.
    seen: set[str] = set()
    for table in tables:
        if missing := [c for c in ("record", "place", "accept") if c not in table.positions]:
            yield table.error("missing-column", f"a table of tags needs a column “{missing[0]}”")
        else:
            yield from table.unused(_ALL_COLUMNS)
            yield from with_a_mark(_read_table(table, seen))


def _read_table(table: Table, seen: set[str]) -> Iterator[Entry | Problem]:
    headings = table.headings_of({c: [c] for c in _ALL_COLUMNS} | {"meant": ["accept"]})
    passed_over: list[int] = []

    def convert(row: Row) -> Iterator[Entry | Problem]:
        if (answer := row["accept"].lower()) not in YES:
            passed_over.append(row.line)
            if answer not in NO and answer != "?":
                message = f"“{row['accept']}” is not taken for yes; write yes to accept the tag"
                yield row.warning("unclear-answer", message, "accept")
        for tag, state in _answers(row):
            review = replace(state, code=row["code"], title=row["title"], dates=row["dates"])
            if not review.is_answered:
                tag = replace(tag, id=f"{tag.id}?")
            if (name := f"{tag.KIND} {tag.id}") not in seen:
                seen.add(name)
                yield replace(row.entry(tag, headings), review=review)

    yield from table.read(convert)
    if count := len(passed_over):
        message = f"{count:,} {'row is' if count == 1 else 'rows are'} not accepted, and left out"
        yield table.warning("not-accepted", message, "accept", passed_over[0])


def _answers(row: Row) -> Iterator[tuple[Tagging | Decision, ReviewRow]]:
    """A tag or a refusal for each of the row's places, and the prefilled one if that is gone."""
    typed, record, places = row["accept"].lower(), row["record"], row.values("place")
    if typed in YES:
        answer = "yes"
    elif typed and typed in NO:
        answer = "no"
    else:
        answer = ""
    for column in ("record", "place"):
        if answer == "yes" and not row[column]:
            raise CellError("missing-value", f"an accepted row needs a {column}", column)
    if not record:
        return
    was, _, was_place = row["prefilled"].partition(" ")
    for place in places:
        tag = _accepted(row, place) if answer == "yes" else _refused(record, place)
        if not answer:
            if place != was_place:
                yield tag, ReviewRow("blank")
        else:
            is_untouched = (answer, place) == (was, was_place)
            yield tag, ReviewRow("untouched" if is_untouched else "answered")
    if was_place and not (answer and was_place in places):
        yield _refused(record, was_place), ReviewRow("cleared", was=was)


def _accepted(row: Row, place: str) -> Tagging:
    return Tagging(
        id=tag_id(row["record"], place),
        record=row["record"],
        place=place,
        by_machine=bool(row["reason"]),
        confidence=row.parsed("confidence", _parse_confidence),
        reason=row["reason"],
        role=row.parsed("role", _parse_role) or "main",
        units=tuple(row.values("units")),
        words=row["words"],
    )


def _refused(record: str, place: str) -> Decision:
    inventory = record.partition(":")[0]
    return Decision(
        id=tag_id(record, place), inventory=inventory, meant="no place", place=place, record=record
    )


def _parse_role(text: str) -> TaggingRole:
    roles: tuple[TaggingRole, ...] = get_args(TaggingRole)
    if role := next((each for each in roles if each == text.lower()), None):
        return role
    raise InvalidValueError(f"the role is one of {', '.join(roles)}, not “{text}”")


def _parse_confidence(text: str) -> float:
    confidence = parse_number(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    if not 0 <= confidence <= 1:
        raise InvalidValueError(f"the confidence is from 0 to 1, not “{text}”")
    return confidence


def write(contents: Contents, out: BinaryIO, name: str) -> None:
    references = References(contents, Tagging)

    def cells(tagging: Tagging) -> list[object]:
        record = contents.find(Record, tagging.record)
        place = contents.find(Place, tagging.place)
        latest = main_name(place.names) if place else None
        row = {
            "record": references.to(tagging.record),
            "code": record and record.code,
            "title": record and record.title,
            "place": references.to(tagging.place),
            "label": latest and latest.text,
            "confidence": tagging.confidence,
            # Reading takes a reason as the mark of a machine's tag.
            "reason": (tagging.reason or "proposed") if tagging.by_machine else "",
            "accept": "yes",
            "role": tagging.role,
            "units": "|".join(map(references.to, tagging.units)),
            "words": tagging.words,
        }
        return [row.get(column) for column in _EXPORTED]

    write_csv(out, _EXPORTED, map(cells, contents.each(Tagging)))
    _WRITTEN_FIELDS.warn_of_losses(contents)
