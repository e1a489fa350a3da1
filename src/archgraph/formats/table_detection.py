"""Finds the tables in a file, their header rows, and which of our tables each one is.

`detection` walks the files and hands over those that may hold tables: text, JSON lists, workbooks
and Word documents. The mapping is applied here, so that a format sees only our own fields.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from msgspec.structs import replace

from archgraph.errors import UnreadableFileError
from archgraph.formats.mapping import EVERY_FIELD, ColumnMapping, heading_key, no_such_heading
from archgraph.formats.options import ReadOptions
from archgraph.formats.reading.files import InputFile
from archgraph.formats.reading.headers import fullest, mapped, sheet_readings, text_readings
from archgraph.formats.reading.problems import caught, passed_over, refusal
from archgraph.formats.reading.tables import Table
from archgraph.formats.reading.unpacking import opened_zip
from archgraph.formats.registry import FORMATS, Format, format_called
from archgraph.model import Entry, Problem

Holder = Literal["workbook", "document"]

_WORKBOOK_MEMBERS = frozenset(("xl/workbook.xml", "xl/workbook.bin", "content.xml"))
_DOCUMENT_MEMBERS = frozenset(("word/document.xml", "word/document2.xml"))
_OLD_OFFICE_FILE = b"\xd0\xcf\x11\xe0"
_MAPS_WITH_LAYERS = (".gpkg", ".topojson", ".json")
_JSON = re.compile(r'[\[\s\x1e]*\{\s*"')
_EXPECTED = (
    "A table of places needs “name” or “name:uk” (or “id” and “parent”); of records, “code” or "
    "“title”; of persons, “name” with a column such as “born”. --column FIELD=HEADING says which "
    "column is which, and --format names the format"
)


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


def mapped_table(path: Path, options: ReadOptions) -> Table:
    """One file or sheet under `options.mapping`, for a caller that reads the rows itself.

    `table.rows()` gives `row["field"]` and `row.line`, for any field that the mapping names.
    Raises UnreadableFileError, also for a heading that is not there.
    """
    file = InputFile(path)
    if holder := holder_of_tables(file):
        readings = [table for sheet in _sheets(file, holder, options) for table in sheet.readings]
    else:
        readings = _text_readings(file, options, as_json=bool(_JSON.match(file.head)))
    if not readings:
        raise UnreadableFileError("the file holds no table")
    table = min(readings, key=lambda t: (not t.mapping.columns, t is not fullest(readings)))
    for heading in options.mapping.for_file(file.name, table.stem).missing(table.own_headings):
        raise UnreadableFileError(no_such_heading(heading, table.own_headings), table.header_line)
    return table


@dataclass
class _Sheet:
    """A sheet, or a table of a document, with the ways in which it might be read."""

    # For messages.
    name: str
    own_name: str
    readings: list[Table]
    hidden: bool


def _sheets(file: InputFile, holder: Holder, options: ReadOptions) -> list[_Sheet]:
    """Those that are filled; or only the one that was asked for, by its name or number."""
    from archgraph.formats.reading.documents import word_tables
    from archgraph.formats.reading.workbooks import sheets

    every: Sequence[Any] = sheets(file) if holder == "workbook" else word_tables(file)
    filled = chosen = [s for s in every if any(any(cells) for _, cells in s.rows())]
    if wanted := options.mapping.for_file(file.name).sheet:
        chosen = [sheet for sheet in filled if heading_key(sheet.name) == heading_key(wanted)]
        chosen = chosen or [s for n, s in enumerate(every, 1) if str(n) == wanted and s in filled]
        if not chosen:
            names = ", ".join(f"“{sheet.name}”" for sheet in filled) or "none with any text"
            raise UnreadableFileError(f"there is no sheet “{wanted}”; there are: {names}")
    found = []
    for sheet in chosen:
        name = file.name if len(filled) == 1 else f"{file.name} [{sheet.name}]"
        stem = file.stem if len(filled) == 1 or holder == "document" else sheet.name
        readings = sheet_readings(file, name, stem, sheet.rows, sheet.preamble)
        readings = mapped(readings, options.mapping.for_file(file.name, sheet.name))
        found.append(_Sheet(name, sheet.name, readings, sheet.hidden and not wanted))
    return found


def _text_readings(file: InputFile, options: ReadOptions, as_json: bool) -> list[Table]:
    mapping = options.mapping.for_file(file.name)
    if not as_json:
        return mapped(text_readings(file, options), mapping)
    from archgraph.formats.reading.json_lists import json_table

    table = json_table(file, options, mapping.path)
    return mapped([table], mapping) if table else []


class TableSurvey:
    """Gives each table of an import to its format, or says why none can have it."""

    def __init__(
        self,
        options: ReadOptions,
        asked: Format | None,
        give: Callable[[Format, Table], None],
        problems: list[Problem],
    ) -> None:
        self._options = options
        self._asked = asked
        self._give = give
        self._problems = problems
        # Each table that was taken or refused, by the name that messages call it.
        self._tables: dict[str, Table] = {}
        # The file and the sheet of each, where it is one of several.
        self._origins: dict[str, tuple[str, str]] = {}
        # Which of the mapping's `sheet` and `path` some file has had a use for.
        self._choices_used: set[str] = set()

    def readings_of_text(self, file: InputFile, named: bool, surely_text: bool) -> list[Table]:
        """None for markup. In a folder, JSON is more often a description of the data than data."""
        start = file.head.lstrip()[:1]
        if _JSON.match(file.head) and not surely_text:
            mapping = self._options.mapping.for_file(file.name)
            wanted = named or mapping.columns or mapping.path
            self._choices_used.add("path")
            return _text_readings(file, self._options, as_json=True) if wanted else []
        markup = start in ("<", "{", "[") and not (surely_text or self._asked)
        if markup or file.head.count("\0") > 10:
            return []
        return _text_readings(file, self._options, as_json=False)

    def add_sheets(self, file: InputFile, holder: Holder, named: bool) -> None:
        """Offer each sheet to the formats. An unknown one is an error only if none is known."""
        if self._asked and self._asked.reads != "tables":
            raise UnreadableFileError(f"this is a {holder}, not {self._asked.title}")
        # A document in a folder may only describe the data, so just an inventory is taken from it.
        serious = named or holder == "workbook"
        only = "" if serious or self._options.mapping.for_file(file.name).columns else "records"
        self._choices_used.add("sheet")
        sheets = _sheets(file, holder, self._options)
        if not sheets:
            reason = (
                "the workbook is empty" if holder == "workbook" else "the document has no table"
            )
            if serious:
                raise UnreadableFileError(reason)
            self._problems.append(passed_over(file.name, reason))
        unknown, taken = [], False
        for sheet in sheets:
            self._origins[sheet.name] = file.name, sheet.own_name
            if sheet.hidden:
                self._problems.append(passed_over(sheet.name, "the sheet is hidden"))
            elif self.take(sheet.readings, only):
                taken = True
            else:
                unknown.append(sheet)
        for sheet in unknown:
            if taken or not (serious and self.force(sheet.readings)):
                self.refuse(sheet.name, sheet.readings, serious and not taken)

    def take(self, readings: list[Table], only: str = "") -> bool:
        """Whether a format knows one of the readings. If so, it has been given the table."""
        for table in readings:
            asked = self._asked_of(table)
            for row in [asked] if asked else FORMATS.values():
                fit = row.reads == "tables" and only in ("", row.name)
                if fit and row.table_reader().recognises(table):
                    self._hand_over(row, table)
                    self._warn_of_rows_above(table, readings)
                    return True
        return False

    def force(self, readings: list[Table]) -> bool:
        """The format that was asked for gets the table, and says itself what it lacks."""
        if asked := self._asked_of(readings[0]) if readings else None:
            self._hand_over(asked, fullest(readings))
        return bool(asked)

    def refuse(self, name: str, readings: list[Table], serious: bool) -> None:
        reason, line = "the format is not one that archgraph knows", None
        if readings:
            self._tables[name] = table = fullest(readings)
            headings = [" ".join(heading.split()) for heading in table.own_headings if heading]
            if len(headings) > 1:
                found = ", ".join(f"“{heading[:30]}”" for heading in headings[:12])
                reason, line = f"no known table has the header {found}", table.header_line
        if not serious:
            self._problems.append(passed_over(name, reason))
        elif line and (options := _proposal(self._tables[name], None)):
            advice = f"{_EXPECTED}. From the headings and the first rows, try: {options}"
            self._problems.append(refusal(name, f"{reason}. {advice}", line))
        else:
            self._problems.append(refusal(name, f"{reason}. {_EXPECTED}", line))

    def check_mapping(self, other_files: Sequence[str]) -> bool:
        """Whether every heading that the mapping names was found. Call it after the last file.

        What is said of all files need only be in one of them, which may be among the
        `other_files`: a map's reader checks that itself.
        """
        common = self._options.mapping
        origins = {name: self._origins.get(name, (_file_of(name), "")) for name in self._tables}
        wrong: list[tuple[str, Table]] = []
        for name, table in self._tables.items():
            for key in common.sections_for(*origins[name]):
                wrong += [(h, table) for h in common.files[key].missing(table.own_headings)]
        if self._tables and not other_files:
            tables = list(self._tables.values())
            lacking = [common.missing(table.own_headings) for table in tables]
            nearest = tables[lacking.index(min(lacking, key=len))]
            wrong += [(h, nearest) for h in lacking[0] if all(h in each for each in lacking)]
            self._warn_of_idle_rules(common, tables)
        for heading, table in wrong:
            self._problems[:] = [p for p in self._problems if not _is_refusal_of(p, table)]
            message = no_such_heading(heading, table.own_headings)
            self._problems.append(table.error("unknown-heading", message))
        self._warn_of_idle_sections(common, [*origins.values(), *((f, "") for f in other_files)])
        self._warn_of_idle_choices(common, other_files)
        return not wrong

    def with_proposals(
        self, row: Format, items: Iterable[Entry | Problem]
    ) -> Iterator[Entry | Problem]:
        """What a format read, where each table's first unused column comes with a proposal."""
        waiting = dict(self._tables) if row.name in ("places", "records") else {}
        for item in items:
            if isinstance(item, Problem) and item.kind == "unused-column":
                table = waiting.pop(item.file or "", None)
                if table and (options := _proposal(table, row.name)):
                    said = item.message if item.message.endswith("?") else f"{item.message}."
                    item = replace(item, message=f"{said} To read more, try: {options}")
            yield item

    def _asked_of(self, table: Table) -> Format | None:
        named = table.mapping.format
        return format_called(named) if named else self._asked

    def _hand_over(self, row: Format, table: Table) -> None:
        self._tables[table.file] = table
        # Formats have looked at its rows under other names, and will be told again as they read.
        table.problems.clear()
        self._give(row, table)

    def _warn_of_rows_above(self, table: Table, readings: list[Table]) -> None:
        """A title needs no warning, but a row as full as the header may be data."""
        enough = max(3, len(table.positions) * 0.6)
        for above in readings:
            if above.header_line < table.header_line and len(above.positions) >= enough:
                message = f"the header is on line {table.header_line}; this row is not read"
                self._problems.append(above.warning("skipped-row", message))

    def _warn_of_idle_rules(self, mapping: ColumnMapping, tables: list[Table]) -> None:
        """A misspelt key would otherwise leave the cells as they are, with nothing said."""
        headings = {heading_key(each) for table in tables for each in table.own_headings}
        filled = {s.field for table in tables for s in table.mapping.sources(table.own_headings)}
        idle = [
            f"the mapping ignores “{heading}”, but no table has that heading"
            for heading in mapping.ignore
            if heading != "*" and heading_key(heading) not in headings
        ]
        idle += [
            f"the mapping's “{key}” for “{name}” is not applied: no column has that heading "
            "or is mapped to that field"
            for key, rules in (("values", mapping.values), ("none", mapping.none))
            for name in rules
            if name != EVERY_FIELD and name not in filled
        ]
        self._problems += [Problem("warning", "unused-mapping", message) for message in idle]

    def _warn_of_idle_choices(self, mapping: ColumnMapping, other_files: Sequence[str]) -> None:
        """Whoever asks for a part of a file must not get all of it with nothing said."""
        if any(name.lower().endswith(_MAPS_WITH_LAYERS) for name in other_files):
            self._choices_used.add("sheet")
        for key, chosen, holders in (
            ("sheet", mapping.sheet, "has sheets or layers"),
            ("path", mapping.path, "is read as a JSON list"),
        ):
            if chosen and key not in self._choices_used:
                message = f"--{key} “{chosen}” is not applied, and all is read: no file {holders}"
                self._problems.append(Problem("warning", "unused-mapping", message))

    def _warn_of_idle_sections(self, mapping: ColumnMapping, read: list[tuple[str, str]]) -> None:
        used = {key for origin in read for key in mapping.sections_for(*origin)}
        for key in mapping.files:
            if key not in used:
                message = (
                    f"the mapping has a section for “{key}”, but no such file or sheet is read"
                )
                self._problems.append(Problem("warning", "unused-mapping", message))


def _file_of(name: str) -> str:
    return name.removesuffix(" [by item]")


def _is_refusal_of(problem: Problem, table: Table) -> bool:
    return problem.kind == "unknown-format" and problem.file == table.file


def _proposal(table: Table, kind: Any) -> str:
    from archgraph.formats.tables.proposals import proposed_options

    # A fault that keeps the rows from being read is reported when they are, and not here.
    with caught(table.file):
        return proposed_options(table, kind)
    return ""
