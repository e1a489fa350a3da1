"""The table of containers, accessions and dossiers. See `docs/archivists/codes.md`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import BinaryIO

from msgspec.structs import replace

from archgraph.codes.code import Code
from archgraph.codes.parsing import parse_code, schemes
from archgraph.dates.parsing import parse_periods
from archgraph.dates.printing import print_period
from archgraph.formats.headings import Headings
from archgraph.formats.options import ReadOptions
from archgraph.formats.reading.cells import join_values
from archgraph.formats.reading.tables import CellError, Row, Table
from archgraph.formats.tables.references import References
from archgraph.formats.tables.shared_columns import NO, YES
from archgraph.formats.tables.spreadsheets import write_csv
from archgraph.formats.writing.contents import Contents
from archgraph.formats.writing.losses import WrittenFields
from archgraph.model import Entry, Holding, Note, Problem

# These columns are the model's fields, as they stand.
_PLAIN = ("title", "repository", "owner", "permanent_location", "temporary_location", "transferor")
_COLUMNS = ("id", "code", "kind", *_PLAIN, "date", "kept_in", "confidential", "same_as", "note")
_HEADINGS = Headings(Holding)
_OWN_COLUMNS = frozenset({"permanent_location", "temporary_location", "transferor", "kept_in"})
_COLUMNS_OF_OTHERS = frozenset({"level", "places", "persons", "container", "accession", "name"})
_ROWS_TO_RECOGNISE = 20
_WRITTEN_FIELDS = WrittenFields(
    "the table of holdings",
    {
        Holding: " ".join(_PLAIN)
        + " code holding_kind dates periods kept_in confidential same_as notes",
        Note: "text",
    },
)


@dataclass
class _Listed:
    row: Row
    code: Code
    holding: Holding


def recognises(table: Table) -> bool:
    """By a column that only holdings have, or else by the first codes and kinds."""
    named = {_HEADINGS.column_for(column): column for column in table.header}
    if "code" not in named or not _COLUMNS_OF_OTHERS.isdisjoint(named):
        return False
    if not _OWN_COLUMNS.isdisjoint(table.header):
        return True
    levels = [level for scheme in schemes().values() for level in scheme.rules.level]
    kinds = {word for d in levels if d.group != "record" for word in (d.kind, d.group)}
    signs = [
        parse_code(row[named["code"]]).group != "record"
        or row[named.get("kind", "kind")].lower() in kinds - {"book", "folder", "document"}
        for row in islice(table.rows(), _ROWS_TO_RECOGNISE)
    ]
    return sum(signs) * 2 > len(signs)


def read(inputs: Sequence[Table], options: ReadOptions) -> Iterator[Entry | Problem]:
    listed: dict[tuple[str, str], _Listed] = {}
    for table in inputs:
        table.rename(_HEADINGS.column_for)
        yield from table.unused({*_COLUMNS, "subject"})
        for each in table.read(partial(_read_row, options=options)):
            if isinstance(each, Problem):
                yield each
                continue
            identity = each.holding.repository, each.code.key if each.code.text else each.holding.id
            if (first := listed.setdefault(identity, each)) is not each:
                called = each.code.text or each.holding.id
                message = f"“{called}” is also on {first.row.where(each.row)}"
                yield each.row.error("duplicate-code", message, "code")
    yield from _linked(list(listed.values()))


def _read_row(row: Row, options: ReadOptions) -> Iterator[_Listed]:
    code = parse_code(row["code"])
    if not (row["code"] or row["id"]):
        raise CellError("missing-value", "the row has neither a code nor an id", "code")
    if (answer := row["confidential"].lower()) not in YES | NO:
        raise CellError("bad-value", f"“{answer}” is neither yes nor no", "confidential")
    order = row.table.date_order(options, "date")
    holding = Holding(
        id=row["id"] or code.printed,
        code=row["code"],
        holding_kind=_kind(row, code),
        title=row["title"] or _default_title(row, code),
        repository=row["repository"] or options.repository,
        dates=row["date"],
        periods=row.parsed("date", partial(parse_periods, order=order), "bad-date") or (),
        owner=row["owner"],
        permanent_location=row["permanent_location"],
        temporary_location=row["temporary_location"],
        transferor=row["transferor"],
        confidential=answer in YES or _is_confidential(code),
        same_as=tuple(row.values("same_as")),
        notes=tuple(map(Note, row.values("note"))),
    )
    yield _Listed(row, code, holding)


def _kind(row: Row, code: Code) -> str:
    """What the row is: by its code, else as stated, else by the cells that are filled."""
    stated = row["kind"].lower()
    if code.group != "record":
        if stated not in ("", code.group, *code.kinds):
            message = f"“{code.text}” is the code of a {code.kind}, not of a {stated}"
            raise CellError("wrong-kind", message, "kind")
        return code.kind
    if (
        code.grammar
        and code.grammar.rules.strict
        and (stated == code.kind or stated not in code.kinds)
    ):
        what = f"the code of a {code.kind}" if code.kind else f"not a code of {code.scheme}"
        hint = "; if it is an accession, the kind must say so" if "accession" in code.kinds else ""
        raise CellError("wrong-kind", f"“{code.text}” is {what}{hint}", "code")
    if stated:
        return stated
    if row["transferor"]:
        return "accession"
    if row["permanent_location"] or row["temporary_location"]:
        return "container"
    raise CellError("missing-value", "the code does not tell what this is: give its kind", "kind")


def _is_confidential(code: Code) -> bool:
    part = code.last
    return bool(part and part.level and part.suffix in part.level.rules.confidential)


def _default_title(row: Row, code: Code) -> str:
    if not ((part := code.last) and part.level):
        return ""
    fonds = code.ancestors[0].text if code.ancestors else ""
    return part.level.rules.titles.get(part.prefix) or part.level.rules.title.format(
        subject=row["subject"] or fonds or row["owner"] or part.number,
        prefix=part.prefix,
        number=part.number,
        letter=part.letter,
        suffix=part.suffix,
    )


def _number(code: Code) -> tuple[str, str]:
    """What a document has in common with its dossier."""
    return code.archive_key, code.parts[0].number.lstrip("0")


def _linked(listed: list[_Listed]) -> Iterator[Entry | Problem]:
    """Puts each sleeve in its box and each document in its dossier."""
    by_name = {each.code.key: each for each in listed} | {each.holding.id: each for each in listed}
    dossiers: dict[tuple[str, str], list[Code]] = {}
    for each in listed:
        if each.code.group == "dossier":
            dossiers.setdefault(_number(each.code), []).append(each.code)

    def holder_of(each: _Listed) -> str:
        code = each.code
        if each.row["kept_in"] or code.above is None:
            return each.row["kept_in"]
        if code.group != "document":
            return code.above.printed if code.above.group == "container" else ""
        # The dossier of the fonds itself is the likeliest, but a reader's must not be missed.
        ranked = sorted(
            dossiers.get(_number(code), ()),
            key=lambda c: (not _is_confidential(c), not c.ancestors),
        )
        if ranked and (ranked[0].ancestors or _is_confidential(ranked[0]) or len(ranked) == 1):
            return ranked[0].printed
        return _dossier_of_fonds(code.above)

    def named(name: str) -> _Listed | None:
        return (by_name.get(name) or by_name.get(parse_code(name).key)) if name else None

    for each in listed:
        name = holder_of(each)
        holder, code = named(name), parse_code(name)
        hidden = _is_confidential(code) or bool(holder and holder.holding.confidential)
        guessed = hidden and not each.row["kept_in"] and each.code.group == "document"
        if guessed and len(dossiers.get(_number(each.code), ())) > 1:
            message = f"the document may belong to {name}, and is withheld; say which in kept_in"
            yield each.row.warning("ambiguous-dossier", message, "code")
        kept_in = holder.holding.id if holder else code.printed
        confidential = each.holding.confidential or hidden
        yield each.row.entry(replace(each.holding, kept_in=kept_in, confidential=confidential))


def _dossier_of_fonds(fonds: Code) -> str:
    rules = fonds.grammar.rules if fonds.grammar else None
    return fonds.printed + rules.fonds_dossier if rules and rules.fonds_dossier else ""


def write(contents: Contents, out: BinaryIO, name: str) -> None:
    holdings = sorted(contents.each(Holding), key=lambda h: (parse_code(h.code).sort_key, h.key))
    references = References(contents, Holding)
    rows = (
        (
            references.id(holding),
            holding.code,
            holding.holding_kind,
            *(getattr(holding, column) for column in _PLAIN),
            holding.dates or ", ".join(map(print_period, holding.periods)),
            references.to(holding.kept_in),
            "yes" if holding.confidential else "",
            join_values(holding.same_as),
            join_values(note.text for note in holding.notes),
        )
        for holding in holdings
    )
    write_csv(out, _COLUMNS, rows)
    _WRITTEN_FIELDS.warn_of_losses(contents)
