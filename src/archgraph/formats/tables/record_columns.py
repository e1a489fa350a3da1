"""The columns of the record table, and which of them an inventory's headings stand for."""

from dataclasses import dataclass
from typing import Any

from archgraph.formats.headings import claims_of, has_sign, is_code_heading
from archgraph.formats.reading.tables import Table
from archgraph.formats.tables.place_columns import has_titled_places, is_name
from archgraph.formats.tables.plain_columns import PlainColumns
from archgraph.formats.tables.title_rows import title_codes
from archgraph.formats.tables.units_above import is_unit_column
from archgraph.model import Record

# The columns that every export has. Others are added where a row fills them.
WRITTEN = (
    *("id", "code", "title", "level", "dates", "places", "persons"),
    *("repository", "parent", "url", "former_codes", "note"),
)
PLAIN = PlainColumns(Record)
# Each column of references, and the field that it fills.
REFERENCES = {
    "places": "places",
    "persons": "persons",
    "container": "containers",
    "accession": "accessions",
}
MENTIONS: dict[str, Any] = {
    "place_names": "place",
    "person_names": "person",
    "bodies": "body",
    "subjects": "subject",
    "genres": "genre",
}
# Whether the codes in each column are former ones.
CODES = {"former_codes": True, "other_codes": False}
DATES = ("dates", "from", "to", "code_dates", "former_codes")
# An inventory often has a column for each part of the code.
CODE_PARTS = ("fond", "opys", "sprava")
COLUMNS = (*WRITTEN, *PLAIN.columns, *REFERENCES, *MENTIONS, *CODES, *DATES, "periods")
# Columns that only help to fill others.
HELPING = ("extent_unit", "hierarchy_level", "publish")
_OWN = {column.replace("_", ""): column for column in (*COLUMNS, *CODE_PARTS, *HELPING)}
_ROWS_TO_RECOGNISE = 20
# Fields that only an inventory has.
_SIGNS = frozenset(("sprava", "extent"))
# Fields that any number of columns may fill.
_MANY = frozenset((*PLAIN.repeatable, *MENTIONS, *CODES, "scope", "note", "in"))


@dataclass(frozen=True)
class Inventory:
    """How a table reads as records."""

    # Our name for each of its columns.
    columns: dict[str, str]
    # The fields that a heading names beyond doubt.
    sure: frozenset[str]


def recognises(table: Table) -> bool:
    """Whether these are records. A mapping decides, and otherwise the headings must leave no doubt.

    A heading that is not `sure` could also be something else, so it needs the company of others.
    """
    if has_titled_places(table):
        return False
    inventory = inventory_of(table)
    fields, sure = set(inventory.columns.values()), inventory.sure
    if any(table.is_mapped(column) and is_name(column) for column in table.positions):
        return table.is_mapped("title")
    if any(map(is_name, fields)):
        # A table of places may well have a column of codes.
        return {"code", "title"} <= sure or table.is_mapped("title")
    if table.is_mapped("code") or table.is_mapped("title"):
        return True
    if any(map(is_code_heading, table.positions)):
        return True
    if sure & {"code", "title"}:
        return len(fields.intersection((*COLUMNS, *CODE_PARTS))) > 1
    # "Назва" with "Роки" may head a list of anything.
    numbered = "sprava" in fields and ("fond" in fields or title_codes(table).fond)
    spanned = "dates" in sure and has_sign(table.heading(_column_of("dates", inventory)), "span")
    described = {"code", "dates"} <= fields and "parent" not in fields
    return "title" in fields and bool(numbered or spanned or described or sure & _SIGNS)


def _column_of(field: str, inventory: Inventory) -> str:
    return next(column for column, each in inventory.columns.items() if each == field)


def inventory_of(table: Table) -> Inventory:
    """Gives each field to the column with the best claim. Our own names have the first."""
    columns = {column: _our_name(column) for column in table.positions}
    found = {column: field for column, field in columns.items() if field}
    sure = set(found.values())
    free = [c for c in table.positions if c not in found and not table.is_mapped(c)]
    claims = sorted(
        (claim, column) for column in free for claim in claims_of(table.heading(column), "records")
    )
    for claim, column in claims:
        taken = claim.field in found.values() and claim.field not in _MANY
        # "Date (acquired)" need not agree with "Date".
        if column in found or (taken and not (claim.tier == "same" and claim.exact)):
            continue
        if _suits(claim.field, column, found, sure, table):
            found[column] = f"in:{column}" if claim.field == "in" else claim.field
            if claim.tier != "vague":
                sure.add(claim.field)
    if "extent_unit" in sure and "number" in free and "extent" not in found.values():
        found["number"] = "extent"
    return Inventory({c: found.get(c, c) for c in table.positions}, frozenset(sure))


def _suits(field: str, column: str, found: dict[str, str], sure: set[str], table: Table) -> bool:
    if field in CODE_PARTS and "code" in found.values():
        return False
    if field == "opys":
        # Without a fonds, "опис" and "opis" are a description, and no part of a code.
        named = "fond" in found.values() or title_codes(table).fond
        return "fond" in sure or bool(named and _holds_numbers(table, column))
    if field == "sprava":
        # "Справа" may head the titles, and ArchivesSpace's "number" is that of an extent.
        in_extent = "extent_type" in table.positions
        return "fond" in sure or (not in_extent and _holds_numbers(table, column))
    if field == "hierarchy_level":
        # The first row may be a second header, with labels for people.
        numeric = [cell.isdecimal() for cell in table.sample(column, _ROWS_TO_RECOGNISE) if cell]
        return any(numeric) and all(numeric[1:])
    if column == "name":
        return "code" in sure and "code" not in table.positions and not table.is_mapped("code")
    return True


def _holds_numbers(table: Table, column: str) -> bool:
    cells = [cell for cell in table.sample(column, _ROWS_TO_RECOGNISE) if cell]
    return sum(cell[0].isdigit() for cell in cells) * 2 >= len(cells)


def _our_name(column: str) -> str:
    family = column.partition(":")[0]
    if column == "scope" or family == "note" or is_unit_column(column):
        return column
    return _OWN.get(column.replace("_", ""), "")
