"""The habits of typed inventories, in which a row leans on those above it.

A code is completed from the title rows, a heading across the table opens a section, "те саме"
repeats the cell above, and a depth gives the parent. The rows must come in their order.
"""

import re
from collections.abc import Iterator
from unicodedata import normalize

from msgspec.structs import replace

from archgraph.formats.headings import has_sign, is_code_heading
from archgraph.formats.options import ReadOptions
from archgraph.formats.reading.cells import column_name, parse_whole_number
from archgraph.formats.reading.tables import CellError, Row, Table
from archgraph.formats.tables.record_columns import CODE_PARTS
from archgraph.formats.tables.shared_columns import NO, plain_id
from archgraph.formats.tables.title_rows import TitleCodes, codes_in, is_title_row, title_codes
from archgraph.formats.tables.units_above import is_unit_column
from archgraph.model import Problem, Record
from archgraph.model.base import fingerprint
from archgraph.resources import any_of, data_table

_WORDS = data_table(__file__, "words")
_LABELLED = re.compile(any_of(_WORDS["labelled"]) + "[. ]", re.IGNORECASE)
# 5, 378а, 12-б, or 5. as a word processor numbers a list.
_FILE_NUMBER = re.compile(r"(\d+(?: ?-?[^\W\d_]{1,2})?)[.)]?")
# Under a title row, 1.2 is a file's number as well.
_NUMBER_IN_LEVELS = re.compile(r"(\d+(?:\.\d+)+)\.?")
# All but raised and lowered digits, which NFKC would make plain: file 12¹ is not file 121.
_ON_THE_LINE = re.compile("[^⁰¹²³⁴-⁹₀-₉]+")
_DITTO_MARK = r"""[-–—\s]*(?:["〃„“”»«]{1,2}|//|'')[-–—\s]*"""
_DITTO = re.compile(rf"{_DITTO_MARK}|{any_of(_WORDS['ditto'])}\.?", re.IGNORECASE)
_BROKEN_RANGE = re.compile(r"\s*\n\s*([-–—])\s*|\s*([-–—])\s*\n\s*")
_ONE_DATE_A_LINE = re.compile(r"([^\n,;–—]*\d{4}[^\n,;–—\d]*)\n([^\n,;–—]*\d{4}[^\n,;–—\d]*)")
_YEARS = re.compile(r"\d{4}")
# ArchivesSpace's template labels its header rows in a first column that data leaves empty.
_LABEL_COLUMN = "archivesspace_field_code"


class InventoryRows:
    """Follows one table's rows. Ask `takes` of each, before its cells are read."""

    def __init__(self, table: Table, options: ReadOptions) -> None:
        self.section = ""
        # The numbers of files whose fonds is not known, by file and line.
        self.bare_numbers: dict[tuple[str | None, int | None], str] = {}
        self._table = table
        self._loads_internal = options.audience == "internal"
        columns = table.positions
        self._number = next((c for c in ("code", "sprava") if c in columns), "")
        whole = self._number == "code" and is_code_heading(table.heading("code"))
        self._titled = TitleCodes() if whole or not self._number else title_codes(table)
        self._repeating = [c for c in columns if c == "place_names" or is_unit_column(c)]
        if self._number and "title" in columns:
            self._repeating.append("title")
        self._above: dict[str, str] = {}
        self._labels = [column for column in columns if column.startswith(_LABEL_COLUMN)]
        # ArchivesSpace says in `p_odd` whether the note in `n_odd` is published.
        headings = [column_name(heading) for heading in table.own_headings]
        self._switches = {
            column: headings.index(f"n{column[1:]}")
            for column in columns
            if self._labels and column.startswith("p_") and f"n{column[1:]}" in headings
        }
        self.columns_used = [*self._labels, *self._switches]
        if self._labels:
            self.columns_used.append("processing_note")
        self._unused_section: Row | None = None
        self._problems: list[Problem] = []
        # The depth and id of each row that may yet get children; no id if it was left out.
        self._open: list[tuple[int, str]] = []
        self._children: dict[str, int] = {}
        table.reads_captions = True

    @property
    def archive(self) -> str:
        """The archive that the title rows name, if they also complete the codes."""
        return self._titled.archive if self._titled.fond else ""

    def takes(self, row: Row) -> bool:
        """Whether the row describes a record. If so, its cells are written out in full."""
        filled = [cell for cell in row.cells[: len(self._table.own_headings)] if cell]
        if any(row[column] for column in self._labels) or _numbers_the_columns(row, filled):
            return False
        if len(filled) == 1 and self._is_heading(row, filled[0]):
            self._open_section(row, filled[0])
            return False
        self._unused_section = None
        if not self._loads_internal and self._is_internal(row):
            return False
        self._write_out(row)
        return True

    def code(self, row: Row) -> str:
        """The row's own code, or one made of its parts and the title rows'."""
        number = plain_id(row[self._number])
        bare = _file_number(number)
        if self._number == "code":
            if not (bare and self._titled.fond):
                return number
            parts = [self._titled.fond, self._titled.opys, bare]
        else:
            fond, opys = (plain_id(row[column]) for column in CODE_PARTS[:2])
            if not (fond or opys or number) or number in ("-", "–", "—"):
                return ""
            # The title's inventory is one of the title's fonds, and of no other.
            if number and fond in ("", self._titled.fond):
                opys = opys or self._titled.opys
            parts = [fond or self._titled.fond, opys, bare or number]
        if not parts[0] and "fond" not in self._table.positions:
            self.bare_numbers[self._table.file, row.line] = parts[2]
            return ""
        code = ", ".join(
            text if _LABELLED.match(text) else f"{label} {text}"
            for label, text in zip(_WORDS["code_labels"], parts, strict=True)
            if text
        )
        if not parts[0]:
            raise CellError("missing-id", f"“{code}” lacks the number of its fonds", "fond")
        return code

    def placed(self, row: Row, record: Record) -> Record:
        """The record under the last row that is less deep, with an id that its children can use."""
        depth = self._close_down_to(row)
        parent = record.part_of or (self._open[-1][1] if self._open else "")
        # ArchivesSpace's codes need only differ among siblings.
        id_ = record.id or ("" if self._labels else record.code)
        id_ = id_ or f"r-{fingerprint(replace(record, part_of=parent))}"
        self._open.append((depth, id_))
        self._children[parent] = position = self._children.get(parent, 0) + 1
        return replace(record, id=id_, part_of=parent, position=record.position or position)

    def closing_problems(self) -> Iterator[Problem]:
        self._report_unused_section()
        yield from self._problems
        if self.bare_numbers:
            message = (
                "the files are numbered, but no title row names their fonds; "
                "--constant fond=17 --constant opys=1 would complete the codes"
            )
            yield self._table.warning("no-fonds", message, "sprava")

    def _is_heading(self, row: Row, text: str) -> bool:
        """Words that stand alone where a file's number would, or a title row in any column."""
        if row.is_caption:
            return True
        if self._number != "sprava" or len(self._table.positions) < 2 or row["fond"] or row["id"]:
            return False
        if row["sprava"]:
            is_number = _file_number(plain_id(text)) or _LABELLED.match(text)
            return is_title_row(text) or not is_number
        return is_title_row(text) and len(text) < 30

    def _open_section(self, row: Row, text: str) -> None:
        if self._number and is_title_row(text):
            new, old = codes_in([text]), self._titled
            opys = new.opys or (old.opys if new.fond in ("", old.fond) else "")
            self._titled = TitleCodes(new.fond or old.fond, opys, new.archive or old.archive)
            self._report_unused_section()
            self.section = ""
        else:
            # Two headings in a row, such as a department and a year, both hold.
            self.section = f"{self.section}. {text}" if self._unused_section else text
            self._unused_section = row

    def _report_unused_section(self) -> None:
        if row := self._unused_section:
            message = f"“{self.section[:300]}” is taken for a remark, and is not read"
            self._problems.append(row.warning("skipped-row", message))
        self._unused_section = None

    def _close_down_to(self, row: Row) -> int:
        depth = row.parsed("hierarchy_level", parse_whole_number) or 0
        while self._open and self._open[-1][0] >= depth:
            self._open.pop()
        return depth

    def _is_internal(self, row: Row) -> bool:
        """A row that is marked as not published takes those under it along."""
        depth = self._close_down_to(row) if row["hierarchy_level"] else 0
        if not (_is_no(row["publish"]) or (depth and self._open and not self._open[-1][1])):
            for column, note in self._switches.items():
                if _is_no(row[column]) and (text := row.cells[note]):
                    # Notes of one kind have been gathered in the first of their columns.
                    first = self._table.positions[self._table.header[note]]
                    row.cells[note] = ""
                    row.cells[first] = row.cells[first].replace(text, "", 1)
                    self._problems.append(_left_out(row, "note", column))
            return False
        if depth:
            self._open.append((depth, ""))
        self._problems.append(_left_out(row, "row", "publish"))
        return True

    def _write_out(self, row: Row) -> None:
        positions = self._table.positions
        for column in self._repeating:
            if len(text := row[column]) < 16 and _DITTO.fullmatch(text):
                row.cells[positions[column]] = self._above.get(column, text)
            elif text:
                self._above[column] = text
        if "\n" in (dates := row["dates"]):
            dates = _BROKEN_RANGE.sub(lambda found: f" {found[1] or found[2]} ", dates)
            two = _ONE_DATE_A_LINE.fullmatch(dates)
            is_span = has_sign(self._table.heading("dates"), "span")
            if two and len(_YEARS.findall(dates)) == 2 and is_span:
                dates = f"{two[1]} – {two[2]}"
            row.cells[positions["dates"]] = dates


def _file_number(text: str) -> str:
    """The number of a file within its inventory, or "" if the text is something else."""
    if not text.isascii():
        text = _ON_THE_LINE.sub(lambda found: normalize("NFKC", found[0]), text)
    found = _FILE_NUMBER.fullmatch(text) or _NUMBER_IN_LEVELS.fullmatch(text)
    return found[1] if found else ""


def _numbers_the_columns(row: Row, filled: list[str]) -> bool:
    """Printed forms have a row "1 2 3 4 5" under the header, and again on each page."""
    if len(filled) < 3 or not row["title"].isdecimal():
        return False
    return filled == [str(number) for number in range(1, len(filled) + 1)]


def _is_no(cell: str) -> bool:
    return bool(cell) and cell.lower() in NO


def _left_out(row: Row, what: str, column: str) -> Problem:
    message = f"the {what} is marked as not published; --audience internal loads it all the same"
    return row.warning("internal", message, column)
