"""From a file to the tables that it may hold: text, JSON lists, workbooks and Word documents.

The mapping is applied here and nowhere else, so every later step sees only our own fields. Which
row is the header is not known yet, so a sheet has several *readings*.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from archgraph.errors import UnreadableFileError
from archgraph.formats.mapping import ColumnMapping, heading_key, no_such_heading
from archgraph.formats.options import ReadOptions
from archgraph.formats.privacy import says_internal
from archgraph.formats.reading.files import InputFile
from archgraph.formats.reading.headers import fullest, mapped, sheet_readings, text_readings
from archgraph.formats.reading.marks import HOW_TO_TAKE_IN, Grid
from archgraph.formats.reading.tables import Table
from archgraph.formats.reading.unpacking import opened_zip

Holder = Literal["workbook", "document"]

_WORKBOOK_MEMBERS = frozenset(("xl/workbook.xml", "xl/workbook.bin", "content.xml"))
_DOCUMENT_MEMBERS = frozenset(("word/document.xml", "word/document2.xml"))
_OLD_OFFICE_FILE = b"\xd0\xcf\x11\xe0"
_JSON = re.compile(r'[\[\s\x1e]*\{\s*"')


def holder_of_tables(file: InputFile) -> Holder | None:
    """Whether the file is a workbook or a Word document."""
    if file.start.startswith(_OLD_OFFICE_FILE):
        return None if file.suffix in (".doc", ".docx") else "workbook"
    if not file.start.startswith(b"PK\x03\x04") or file.suffix in (".zip", ".odt"):
        return None
    with opened_zip(file.path) as archive:
        members = archive.namelist()
    if _DOCUMENT_MEMBERS.intersection(members):
        return "document"
    return "workbook" if _WORKBOOK_MEMBERS.intersection(members) else None


def is_json(file: InputFile) -> bool:
    return bool(_JSON.match(file.head))


def mapped_table(path: Path, options: ReadOptions) -> Table:
    """One file or sheet under `options.mapping`, for a caller that reads the rows itself.

    `table.rows()` gives `row["field"]` and `row.line`, for any field that the mapping names.
    Raises UnreadableFileError, also for a heading that is not there. What the file hides is
    read too, so this is not for a user's file that is to be published.
    """
    file, options = InputFile(path), replace(options, audience="internal")
    if holder := holder_of_tables(file):
        readings = [table for sheet in sheets_of(file, holder, options) for table in sheet.readings]
    else:
        readings = readings_of_text(file, options, as_json=is_json(file))
    if not readings:
        raise UnreadableFileError("the file holds no table")
    table = min(readings, key=lambda t: (not t.mapping.columns, t is not fullest(readings)))
    for heading in options.mapping.for_file(file.name, table.stem).missing(table.own_headings):
        raise UnreadableFileError(no_such_heading(heading, table.own_headings), table.header_line)
    return table


@dataclass
class Sheet:
    """A sheet, or a table of a document, with the ways in which it might be read."""

    # For messages.
    name: str
    own_name: str
    readings: list[Table]
    # Why it is not read, if it is not.
    left_out: str


def sheets_of(file: InputFile, holder: Holder, options: ReadOptions) -> list[Sheet]:
    """Those that are filled; or only the one that was asked for, by its name or number."""
    from archgraph.formats.reading.documents import word_tables
    from archgraph.formats.reading.workbooks import workbook_sheets

    read_grids = workbook_sheets if holder == "workbook" else word_tables
    every: Sequence[Grid] = read_grids(file, with_hidden=options.audience == "internal")
    filled = chosen = [s for s in every if any(any(cells) for _, cells in s.rows())]
    if wanted := options.mapping.for_file(file.name).sheet:
        chosen = [sheet for sheet in filled if heading_key(sheet.name) == heading_key(wanted)]
        chosen = chosen or [s for n, s in enumerate(every, 1) if str(n) == wanted and s in filled]
        if not chosen:
            names = ", ".join(f"“{sheet.name}”" for sheet in filled) or "none with any text"
            raise UnreadableFileError(f"there is no sheet “{wanted}”; there are: {names}")
    options.ignored.note_choice(
        [s.name for s in filled], [s.name for s in chosen], wanted, file.stem
    )
    found = []
    for sheet in chosen:
        name = file.name if len(filled) == 1 else f"{file.name} [{sheet.name}]"
        stem = file.stem if len(filled) == 1 or holder == "document" else sheet.name
        readings = sheet_readings(file, name, stem, sheet)
        for table in readings:
            table.names = sheet.name, file.stem
        readings = _mapped(readings, options.mapping.for_file(file.name, sheet.name), options)
        left_out = "" if wanted else _why_left_out(sheet, file, options)
        found.append(Sheet(name, sheet.name, readings, left_out))
    return found


def _why_left_out(sheet: Grid, file: InputFile, options: ReadOptions) -> str:
    asking = f'--sheet "{sheet.name}" reads it alone'
    if options.ignored.has("sheet", sheet.name, file.stem):
        return f"an earlier import left the sheet out; {asking}, and --forget-mapping reads all"
    if sheet.is_hidden:
        return f"the sheet is hidden; {asking}, and {HOW_TO_TAKE_IN}"
    if says_internal(sheet.name) and options.audience != "internal":
        return f"the sheet's name says that it is internal; {asking}, and --audience internal all"
    return ""


def _mapped(readings: list[Table], mapping: ColumnMapping, options: ReadOptions) -> list[Table]:
    """The readings under the mapping, and without the columns that were ignored before."""
    readings = mapped(readings, mapping)
    if not options.ignored:
        return readings
    for table in readings:
        headings = table.own_headings
        free = table.free_positions()
        table.withhold([p for p in free if options.ignored.has("column", headings[p], table.stem)])
    return readings


def readings_of_text(file: InputFile, options: ReadOptions, as_json: bool) -> list[Table]:
    """The ways to read a delimited text, or the one way to read a JSON list."""
    mapping = options.mapping.for_file(file.name)
    if not as_json:
        return _mapped(text_readings(file, options), mapping, options)
    from archgraph.formats.reading.json_lists import json_table

    table = json_table(file, options, mapping.path)
    return _mapped([table], mapping, options) if table else []
