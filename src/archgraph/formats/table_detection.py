"""Which of our tables each table of an import is, and which of its rows is the header.

`detection` walks the files and hands over those that may hold tables. `table_files` gives their
readings under the mapping, and here each format is asked whether it knows one of them.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from msgspec.structs import replace

from archgraph.errors import UnreadableFileError
from archgraph.formats.mapping import EVERY_FIELD, ColumnMapping, heading_key, no_such_heading
from archgraph.formats.marked_cells import MarkedCells
from archgraph.formats.options import ReadOptions
from archgraph.formats.privacy import PrivateParts
from archgraph.formats.reading.files import InputFile
from archgraph.formats.reading.headers import fullest
from archgraph.formats.reading.problems import caught, passed_over, refusal
from archgraph.formats.reading.tables import Table
from archgraph.formats.registry import FORMATS, Format, format_called
from archgraph.formats.table_files import Holder, is_json, readings_of_text, sheets_of
from archgraph.model import Entry, Problem

_EXPECTED = (
    "A table of places needs “name” or “name:uk” (or “id” and “parent”); of records, “code” or "
    "“title”; of persons, “name” with a column such as “born”. --column FIELD=HEADING says which "
    "column is which, and --format names the format"
)
# People filter these and hide columns while they decide, and no decision may be lost by that.
_FOR_REVIEW = ("decisions", "tags")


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
        self._use = _MappingUse(options.mapping)
        self._marked: dict[Table, MarkedCells] = {}

    def readings_of_text(self, file: InputFile, named: bool, surely_text: bool) -> list[Table]:
        """None for markup. In a folder, JSON is more often a description of the data than data."""
        start = file.head.lstrip()[:1]
        if is_json(file) and not surely_text:
            mapping = self._options.mapping.for_file(file.name)
            wanted = named or mapping.columns or mapping.path
            self._use.choices_used.add("path")
            return readings_of_text(file, self._options, as_json=True) if wanted else []
        markup = start in ("<", "{", "[") and not (surely_text or self._asked)
        if markup or file.head.count("\0") > 10:
            return []
        return readings_of_text(file, self._options, as_json=False)

    def add_sheets(self, file: InputFile, holder: Holder, named: bool) -> None:
        """Offer each sheet to the formats. An unknown one is an error only if none is known."""
        if self._asked and self._asked.reads != "tables":
            raise UnreadableFileError(f"this is a {holder}, not {self._asked.title}")
        # A document in a folder may only describe the data, so just an inventory is taken from it.
        serious = named or holder == "workbook"
        only = "" if serious or self._options.mapping.for_file(file.name).columns else "records"
        self._use.choices_used.add("sheet")
        sheets = sheets_of(file, holder, self._options)
        if not sheets:
            reason = (
                "the workbook is empty" if holder == "workbook" else "the document has no table"
            )
            if serious:
                raise UnreadableFileError(reason)
            self._problems.append(passed_over(file.name, reason))
        unknown, taken = [], False
        for sheet in sheets:
            self._use.origins[sheet.name] = file.name, sheet.own_name
            if sheet.left_out:
                self._problems.append(passed_over(sheet.name, sheet.left_out))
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
            self._use.tables[name] = table = fullest(readings)
            headings = [" ".join(heading.split()) for heading in table.own_headings if heading]
            if len(headings) > 1:
                found = ", ".join(f"“{heading[:30]}”" for heading in headings[:12])
                reason, line = f"no known table has the header {found}", table.header_line
        if not serious:
            self._problems.append(passed_over(name, reason))
        elif line and (options := _proposal(self._use.tables[name], None)):
            advice = f"{_EXPECTED}. From the headings and the first rows, try: {options}"
            self._problems.append(refusal(name, f"{reason}. {advice}", line))
        else:
            self._problems.append(refusal(name, f"{reason}. {_EXPECTED}", line))

    def check_mapping(self, others: Sequence[InputFile]) -> bool:
        """Whether every heading that the mapping names was found. Call it after the last file."""
        if self._options.mapping.sheet and others:
            from archgraph.formats.maps.layers import has_layers

            self._use.choices_used |= {"sheet" for file in others if has_layers(file)}
        other_files = [file.name for file in others]
        errors = self._use.missing_headings(other_files)
        # That a table's format is unknown only follows from the wrong heading.
        explained = {("unknown-format", error.file) for error in errors}
        self._problems[:] = [p for p in self._problems if (p.kind, p.file) not in explained]
        self._problems += [*errors, *self._use.unused_parts(other_files)]
        return not errors

    def with_proposals(
        self, row: Format, items: Iterable[Entry | Problem]
    ) -> Iterator[Entry | Problem]:
        """What a format read, where each table's first unused column comes with a proposal."""
        waiting = dict(self._use.tables) if row.name in ("places", "records") else {}
        for item in items:
            if isinstance(item, Problem) and item.kind == "unused-column":
                table = waiting.pop(item.file or "", None)
                if table and (options := _proposal(table, row.name)):
                    said = item.message if item.message.endswith("?") else f"{item.message}."
                    item = replace(item, message=f"{said} To read more, try: {options}")
            yield item

    def problems_of(self, table: Table) -> Iterator[Problem]:
        """What showed in the table itself while its format read it."""
        yield from table.problems
        if table in self._marked:
            yield from self._marked[table].problems()
        if table.hidden:
            for line, kind, message in table.hidden.omissions:
                yield Problem("warning", kind, message, table.file, line)

    def _asked_of(self, table: Table) -> Format | None:
        named = table.mapping.format
        return format_called(named) if named else self._asked

    def _hand_over(self, row: Format, table: Table) -> None:
        self._use.tables[table.file] = table
        # Formats have looked at its rows under other names, and will be told again as they read.
        table.problems.clear()
        if row.name not in _FOR_REVIEW:
            table.screen = PrivateParts(table, self._options)
            marked = self._marked[table] = MarkedCells(table, row.name == "records")
            table.write_out_marks = marked.write_out
        self._give(row, table)

    def _warn_of_rows_above(self, table: Table, readings: list[Table]) -> None:
        """A title needs no warning, but a row as full as the header may be data."""
        enough = max(3, len(table.positions) * 0.6)
        for above in readings:
            if above.header_line < table.header_line and len(above.positions) >= enough:
                message = f"the header is on line {table.header_line}; this row is not read"
                self._problems.append(above.warning("skipped-row", message))


def _proposal(table: Table, kind: Any) -> str:
    from archgraph.formats.tables.proposals import proposed_options

    # A fault that keeps the rows from being read is reported when they are, and not here.
    with caught(table.file):
        return proposed_options(table, kind)
    return ""


class _MappingUse:
    """Is told of each table of an import, and then says what in the mapping fitted none.

    A misspelt word must not pass in silence.
    """

    def __init__(self, mapping: ColumnMapping) -> None:
        self._mapping = mapping
        # Each table that was taken or refused, by the name that messages call it.
        self.tables: dict[str, Table] = {}
        # The file and the sheet of each, where it is one of several.
        self.origins: dict[str, tuple[str, str]] = {}
        # Which of the mapping's `sheet` and `path` some file has had a use for.
        self.choices_used: set[str] = set()

    def missing_headings(self, other_files: Sequence[str]) -> list[Problem]:
        """An error for each heading that the mapping names and that is not there.

        What is said of all files need only be in one of them, which may be among the
        `other_files`: a map's reader checks that itself.
        """
        missing: list[tuple[str, Table]] = []
        for name, table in self.tables.items():
            for key in self._mapping.sections_for(*self._origin(name)):
                section = self._mapping.files[key]
                missing += [(heading, table) for heading in section.missing(table.own_headings)]
        if self.tables and not other_files:
            tables = list(self.tables.values())
            lacking = [self._mapping.missing(table.own_headings) for table in tables]
            nearest = tables[lacking.index(min(lacking, key=len))]
            missing += [(h, nearest) for h in lacking[0] if all(h in each for each in lacking)]
        return [
            table.error("unknown-heading", no_such_heading(heading, table.own_headings))
            for heading, table in missing
        ]

    def unused_parts(self, other_files: Sequence[str]) -> list[Problem]:
        """A warning for each rule, section or choice of a sheet that changed nothing."""
        messages = [
            *(self._unused_rules() if self.tables and not other_files else ()),
            *self._unused_sections(other_files),
            *self._unused_choices(),
        ]
        return [Problem("warning", "unused-mapping", message) for message in messages]

    def _origin(self, name: str) -> tuple[str, str]:
        return self.origins.get(name, (name.removesuffix(" [by item]"), ""))

    def _unused_rules(self) -> Iterator[str]:
        tables = self.tables.values()
        headings = {heading_key(each) for table in tables for each in table.own_headings}
        filled = {s.field for table in tables for s in table.mapping.sources(table.own_headings)}
        for heading in self._mapping.ignore:
            if heading != "*" and heading_key(heading) not in headings:
                yield f"the mapping ignores “{heading}”, but no table has that heading"
        for key, rules in (("values", self._mapping.values), ("none", self._mapping.none)):
            for name in rules:
                if name != EVERY_FIELD and name not in filled:
                    yield (
                        f"the mapping's “{key}” for “{name}” is not applied: no column has that "
                        "heading or is mapped to that field"
                    )

    def _unused_sections(self, other_files: Sequence[str]) -> Iterator[str]:
        read = [*map(self._origin, self.tables), *((file, "") for file in other_files)]
        used = {key for origin in read for key in self._mapping.sections_for(*origin)}
        for key in self._mapping.files:
            if key not in used:
                yield f"the mapping has a section for “{key}”, but no such file or sheet is read"

    def _unused_choices(self) -> Iterator[str]:
        """Whoever asks for a part of a file must not get all of it with nothing said."""
        for key, chosen, holders in (
            ("sheet", self._mapping.sheet, "has sheets or layers"),
            ("path", self._mapping.path, "is read as a JSON list"),
        ):
            if chosen and key not in self.choices_used:
                yield f"--{key} “{chosen}” is not applied, and all is read: no file {holders}"
