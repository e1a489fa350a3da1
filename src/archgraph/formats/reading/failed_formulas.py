"""The cells of a workbook that show `#REF!` and the like.

The library that reads workbooks gives them as empty, which would lose a date without a word.
"""

import io
import posixpath
import re
import zipfile
from typing import BinaryIO, cast

from archgraph.formats.reading.files import InputFile
from archgraph.formats.reading.xml import Element, local_name, parse_xml, stream_xml, xml_events
from archgraph.model import Problem

# For each row, counted from 0: the columns of such cells, and what each shows.
FailedCells = dict[int, list[tuple[int, str]]]

_SIGN_OF_ONE = re.compile(rb"""(?: t|value-type)=["'](?:e|error)["']""")
_REFERENCE = re.compile(r"([A-Z]{1,3})(\d{1,8})")
_UNNAMED_ERROR = "#ERROR!"
# A workbook may say that one cell is repeated a million times. The first few make the point.
_MOST_REPEATS = 100


def failed_formulas(archive: zipfile.ZipFile) -> dict[str, FailedCells]:
    """In xlsx or ods, by the name of the sheet. Only a sheet that has such a cell is parsed."""
    members = set(archive.namelist())
    if "content.xml" in members:
        return _in_ods(_opened(archive, "content.xml")) if _has_one(archive, "content.xml") else {}
    if not {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= members:
        return {}
    links = parse_xml(_opened(archive, "xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): posixpath.join("/xl", link.get("Target", ""))[1:] for link in links}
    found = {}
    for sheet in parse_xml(_opened(archive, "xl/workbook.xml")).iterfind("{*}sheets/{*}sheet"):
        member = targets.get(_attribute(sheet, "id"), "")
        if member in members and _has_one(archive, member):
            found[sheet.get("name", "")] = _in_xlsx(_opened(archive, member))
    return found


def failed_formulas_in_xls(file: InputFile) -> dict[str, FailedCells]:
    """By the name of the sheet. If they cannot be told, the file gets a warning."""
    import xlrd

    try:
        # It prints its remarks on odd files unless it is given somewhere else to put them.
        book = xlrd.open_workbook(
            file_contents=file.path.read_bytes(),
            logfile=io.StringIO(),
            ragged_rows=True,
            ignore_workbook_corruption=True,
        )
    except Exception as error:
        # A damaged file may raise anything, from a failed assertion to an error of `struct`.
        message = f"any failed formula in it reads as empty ({error}); save it anew as xlsx"
        file.problems.append(Problem("warning", "unchecked-formulas", message, file.name))
        return {}
    found: dict[str, FailedCells] = {}
    for sheet in book.sheets():
        for line in range(sheet.nrows):
            for column, kind in enumerate(sheet.row_types(line)):
                if kind == xlrd.XL_CELL_ERROR:
                    shown = xlrd.error_text_from_code.get(sheet.cell_value(line, column))
                    cells = found.setdefault(sheet.name, {}).setdefault(line, [])
                    cells.append((column, shown or _UNNAMED_ERROR))
    return found


def _opened(archive: zipfile.ZipFile, member: str) -> BinaryIO:
    return cast(BinaryIO, archive.open(member))


def _has_one(archive: zipfile.ZipFile, member: str) -> bool:
    with archive.open(member) as stream:
        tail = b""
        while chunk := stream.read(2**20):
            text, tail = tail + chunk, chunk[-30:]
            # Looking for plain bytes first is many times quicker than the pattern.
            marks = (b'="e"', b"='e'", b'="error"')
            if any(mark in text for mark in marks) and _SIGN_OF_ONE.search(text):
                return True
    return False


def _attribute(element: Element, name: str) -> str:
    return next((str(v) for k, v in element.attrib.items() if str(k).endswith(f"}}{name}")), "")


def _in_xlsx(sheet: BinaryIO) -> FailedCells:
    failed: FailedCells = {}
    line = -1
    for row in stream_xml(sheet, ("row",)):
        # Without a reference, a row or cell follows the one before it.
        line, column = int(r) - 1 if (r := row.get("r", "")[:8]).isdecimal() else line + 1, -1
        for cell in row:
            column += 1
            if found := _REFERENCE.fullmatch(cell.get("r", "")):
                column = sum((ord(c) - 64) * 26**i for i, c in enumerate(found[1][::-1])) - 1
            if cell.get("t") == "e":
                failed.setdefault(line, []).append(
                    (column, cell.findtext("{*}v") or _UNNAMED_ERROR)
                )
    return failed


def _in_ods(content: BinaryIO) -> dict[str, FailedCells]:
    found: dict[str, FailedCells] = {}
    failed: FailedCells = {}
    line = 0
    for event, element in xml_events(content):
        if event == "start" and local_name(element) == "table":
            failed, line = found.setdefault(_attribute(element, "name"), {}), 0
        elif event == "end" and local_name(element) == "table-row":
            column, repeats = 0, _repeats(element, "rows")
            for cell in element:
                if "error" in (v for k, v in cell.attrib.items() if str(k).endswith("}value-type")):
                    shown = cell.findtext("{*}p") or ""
                    text = shown if shown.startswith("#") else _UNNAMED_ERROR
                    for each in range(line, line + min(repeats, _MOST_REPEATS)):
                        failed.setdefault(each, []).append((column, text))
                column += _repeats(cell, "columns")
            line += repeats
            element.clear()
    return found


def _repeats(element: Element, what: str) -> int:
    text = _attribute(element, f"number-{what}-repeated")[:8]
    return int(text) if text.isdecimal() else 1
