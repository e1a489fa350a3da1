"""The tables of a Word document (`.docx`), as the rows of text that their author sees.

Members of the zip are opened only by their usual names, so nothing that the document links to is
followed. The text is streamed: python-docx would hold the whole tree, and would not give the
numbers of a numbered column.
"""

import posixpath
import re
import zipfile
from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass, field
from typing import BinaryIO, cast

from archgraph import limits
from archgraph.errors import UnreadableFileError
from archgraph.formats.reading.delimited import RawRow
from archgraph.formats.reading.documents.numbering import Numbering
from archgraph.formats.reading.documents.paragraphs import DELETED, HIDDEN, Paragraphs
from archgraph.formats.reading.documents.styles import Styles, child, is_on, number, value
from archgraph.formats.reading.files import InputFile
from archgraph.formats.reading.marks import Hidden, Mark, MarkedRow, Omission
from archgraph.formats.reading.remarks import Caption
from archgraph.formats.reading.unpacking import opened_zip
from archgraph.formats.reading.xml import Element, local_name, parse_xml, xml_events

# Word on the web calls it document2.xml.
BODIES = ("word/document.xml", "word/document2.xml")
# An inventory of 10,000 files takes about 40 MB.
_LARGEST_BODY = 2**28
_LARGEST_OTHER_PART = 2**24
# What one row or paragraph may be made of, since it is held whole.
_MOST_ELEMENTS = 500_000
# How many first rows of a table a repeated header is looked for among.
_HEADER_ROWS = 5


@dataclass
class WordTable:
    """A `Grid`: a table, with the later ones that only continue it. Rows count from its first."""

    name: str = ""
    preamble: list[str] = field(default_factory=list)
    cells: list[list[str]] = field(default_factory=list)
    hidden: Hidden = field(default_factory=Hidden)
    is_hidden: bool = False

    def rows(self) -> Iterator[RawRow]:
        # A reader may write into its row.
        return ((line, copy(cells)) for line, cells in enumerate(self.cells, 1))

    def extend(self, more: "WordTable") -> None:
        """The text between the two becomes captions."""
        self.cells += [Caption([text]) for text in more.preamble]
        above = len(self.cells)
        self.cells += more.cells
        self.hidden.lines |= {above + line for line in more.hidden.lines}
        for omission in more.hidden.omissions:
            self.hidden.omissions.append(omission._replace(line=above + (omission.line or 0)))


def word_tables(file: InputFile, with_hidden: bool) -> list[WordTable]:
    """With `with_hidden`, they are read as if nothing were hidden."""
    with opened_zip(file.path) as archive:
        name = next(name for name in BODIES if name in archive.namelist())
        try:
            styles = Styles(_part(archive, "word/styles.xml"))
            numbering = Numbering(_part(archive, "word/numbering.xml"), styles)
            paragraphs = Paragraphs(styles, numbering, _targets(archive, name), with_hidden)
            with _opened(archive, name, _LARGEST_BODY) as body:
                return _grouped(_Body(paragraphs).tables(body))
        except UnreadableFileError as error:
            # The line would be one of the XML inside, which nobody sees.
            raise UnreadableFileError(f"the Word document cannot be read: {error}") from None


def _opened(archive: zipfile.ZipFile, name: str, largest: int) -> BinaryIO:
    if archive.getinfo(name).file_size > largest:
        raise UnreadableFileError(f"it unpacks to more than {largest:,} bytes; split it")
    return cast(BinaryIO, archive.open(name))


def _part(archive: zipfile.ZipFile, name: str) -> Element | None:
    if name not in archive.namelist():
        return None
    with _opened(archive, name, _LARGEST_OTHER_PART) as stream:
        return parse_xml(stream)


def _targets(archive: zipfile.ZipFile, body: str) -> dict[str, str]:
    """Where each link of the document leads, by its id."""
    links = _part(archive, f"word/_rels/{posixpath.basename(body)}.rels")
    return {} if links is None else {each.get("Id", ""): each.get("Target", "") for each in links}


def _grouped(parts: Iterator[WordTable]) -> list[WordTable]:
    """Typists end a table at a page or a heading, and begin another with the same columns."""
    tables: list[WordTable] = []
    for part in parts:
        if tables and _continues(tables[-1].cells, part.cells):
            tables[-1].extend(part)
            continue
        # A short table above, such as a title page's frame, is part of the next one's title.
        if tables and len(tables[-1].cells) <= _HEADER_ROWS:
            framed = [cell for row in tables[-1].cells for cell in row if cell]
            part.preamble[:0] = [*tables[-1].preamble, *framed][-100:]
        part.name = f"table {len(tables) + 1}"
        tables.append(part)
    return tables


def _continues(rows: list[list[str]], block: list[list[str]]) -> bool:
    """It does if it is as wide, and starts with the same header or with none."""
    head = [row for row in rows[:_HEADER_ROWS] if row and not isinstance(row, Caption)]
    first = next((row for row in block if row and not isinstance(row, Caption)), None)
    if first is None or not head:
        return first is None
    if len(first) != max(map(len, head)):
        return False
    return first in head or any(sign.isdigit() for cell in first for sign in cell)


class _Body:
    def __init__(self, paragraphs: Paragraphs) -> None:
        self._paragraphs = paragraphs

    def tables(self, body: BinaryIO) -> Iterator[WordTable]:
        """Each table, with the text since the last one. A table in a cell is that cell's text."""
        table = WordTable()
        inside = held = 0
        for event, element in xml_events(body):
            name = local_name(element)
            if event == "start":
                if name in ("tr", "p"):
                    inside += 1
                if (held := held + 1) > _MOST_ELEMENTS:
                    raise UnreadableFileError("a row or a paragraph is too large")
                continue
            if name in ("tr", "p"):
                inside -= 1
            if inside:
                continue
            if name == "tr":
                self._add_row(element, table)
            elif name == "p":
                if text := self._paragraphs.text(element):
                    table.preamble.append(text)
                self._note_omissions(table)
            elif name == "tbl" and table.cells:
                yield table
                table = WordTable()
            held = 0
            element.clear()
            while (parent := element.getparent()) is not None and parent[0] is not element:
                del parent[0]

    def _add_row(self, row: Element, table: WordTable) -> None:
        if child(row, "trPr", "del") is not None:
            self._paragraphs.left_out.append(DELETED)
        else:
            cells = self._cells(row, next(filter(None, reversed(table.cells)), []))
            # Word hides a row by hiding all its text. Its number may still be there.
            emptied = HIDDEN in self._paragraphs.left_out and not any(cells[1:])
            if self._is_hidden(row) or (emptied and not re.search(r"[^\W\d]{2}", cells[0])):
                self._paragraphs.left_out[:] = [HIDDEN]
                table.hidden.lines.add(len(table.cells) + 1)
                cells = []
            table.cells.append(cells)
        self._note_omissions(table)

    def _is_hidden(self, row: Element) -> bool:
        return is_on(child(row, "trPr", "hidden")) and not self._paragraphs.with_hidden

    def _note_omissions(self, table: WordTable) -> None:
        for kind, message in dict.fromkeys(self._paragraphs.left_out):
            table.hidden.omissions.append(Omission(len(table.cells) or None, kind, message))
        self._paragraphs.left_out.clear()

    def _cells(self, row: Element, above: list[str]) -> list[str]:
        """A cell merged downward fills each of its rows; one merged across, its first column."""
        skipped = number(child(row, "trPr", "gridBefore"), 0)
        cells = [""] * min(skipped, limits.TABLE_COLUMNS)
        marks = {}
        # A content control wraps its cell.
        own = row.xpath("*[local-name()='tc'] | */*/*[local-name()='tc']")
        assert isinstance(own, list)
        for cell in cast(list[Element], own):
            self._paragraphs.links.clear()
            merged = child(cell, "tcPr", "vMerge")
            if merged is not None and value(merged) != "restart" and len(cells) < len(above):
                # Word neither shows nor numbers what such a cell holds.
                text = above[len(cells)]
            else:
                text = "\n".join(filter(None, self._texts(cell)))
            if self._paragraphs.links:
                marks[len(cells)] = Mark(link="\n".join(dict.fromkeys(self._paragraphs.links)))
            span = number(child(cell, "tcPr", "gridSpan"), 1)
            if len(cells) + span > limits.TABLE_COLUMNS:
                raise UnreadableFileError(f"a table has more than {limits.TABLE_COLUMNS:,} columns")
            cells += [text, *[""] * (span - 1)]
        if len(own) == 1 and len(cells) > 1 and not skipped:
            return Caption(cells[:1])
        return MarkedRow(cells, marks) if marks else cells

    def _texts(self, element: Element) -> Iterator[str]:
        for each in element:
            name = local_name(each)
            if name == "p":
                yield self._paragraphs.text(each)
            elif name == "tr" and self._is_hidden(each):
                self._paragraphs.left_out.append(HIDDEN)
            else:
                yield from self._texts(each)
