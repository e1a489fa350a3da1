"""The sheets of xlsx, ods and xls workbooks, as rows of text."""

import os
import re
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from datetime import date, datetime, time
from pathlib import Path
from typing import IO

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetVisibleEnum

from archgraph import limits
from archgraph.errors import UnreadableFileError
from archgraph.formats.reading.delimited import RawRow
from archgraph.formats.reading.failed_formulas import (
    FailedCells,
    failed_formulas,
    failed_formulas_in_xls,
)
from archgraph.formats.reading.files import InputFile
from archgraph.formats.reading.unpacking import opened_zip

# A sheet is held as a full rectangle, so one stray cell far out would take all memory.
_CELLS = 50_000_000
_FILLED_WIDE_CELL = re.compile(rb' r="([A-Z]{2,3})\d+"[^<>]*+(?<!/)>')
_FILLED_CELL = re.compile(rb' r="[A-Z]+(\d+)"[^<>]*+(?<!/)>')


class Sheet:
    preamble = ()

    def __init__(self, sheet: CalamineSheet, hidden: bool, failed: FailedCells) -> None:
        self._failed = failed
        self.name = sheet.name
        self.hidden = hidden
        self._sheet = sheet

    def rows(self) -> Iterator[RawRow]:
        """Numbered as the spreadsheet shows them. A cell merged downward fills each of its rows."""
        if self._sheet.start is None:
            return
        left = self._sheet.start[1]
        merges: dict[int, list[tuple[int, int]]] = {}
        for (top, column), (bottom, _) in self._sheet.merged_cell_ranges or ():
            if bottom > top and 0 <= column - left < self._sheet.width:
                merges.setdefault(top, []).append((column - left, bottom))
        carried: dict[int, tuple[str, int]] = {}
        for number, values in enumerate(self._sheet.iter_rows()):
            cells = [value if isinstance(value, str) else _shown(value) for value in values]
            for column, text in self._failed.get(number, ()):
                if 0 <= column - left < len(cells):
                    cells[column - left] = text
            if merges and any(cells):
                for column, bottom in merges.get(number, ()):
                    carried[column] = (cells[column], bottom)
                for column, (text, bottom) in carried.items():
                    if number <= bottom:
                        cells[column] = text
            yield number + 1, cells


def sheets(file: InputFile) -> list[Sheet]:
    failed: dict[str, FailedCells] = {}
    if is_zip := file.start.startswith(b"PK"):
        with opened_zip(file.path) as archive:
            _check_extent(archive)
            failed = failed_formulas(archive)
    with _failing_clearly(), file.path.open("rb") as stream:
        workbook = CalamineWorkbook.from_filelike(stream)
        if not is_zip:
            failed = failed_formulas_in_xls(file)
        return [
            Sheet(
                workbook.get_sheet_by_name(each.name),
                each.visible != SheetVisibleEnum.Visible,
                failed.get(each.name, {}),
            )
            for each in workbook.sheets_metadata
        ]


@contextmanager
def _failing_clearly() -> Iterator[None]:
    try:
        with _standard_error_shut():
            yield
    except BaseException as error:
        # A panic in Rust arrives as an exception whose class cannot be imported.
        if not isinstance(error, CalamineError) and type(error).__name__ != "PanicException":
            raise
        message = f"the workbook is damaged, or protected by a password ({error})"
        raise UnreadableFileError(message) from None


@contextmanager
def _standard_error_shut() -> Iterator[None]:
    """Rust prints the trace of a panic itself, and the library panics at a file that is cut off."""
    with ExitStack() as undo:
        # A program without a console has no such stream.
        with suppress(OSError), Path(os.devnull).open("wb") as nowhere:
            undo.callback(os.close, saved := os.dup(2))
            undo.callback(os.dup2, saved, 2)
            os.dup2(nowhere.fileno(), 2)
        yield


def _check_extent(archive: zipfile.ZipFile) -> None:
    """Reading each member to its end also proves that its declared size is true."""
    for member in archive.infolist():
        with archive.open(member) as stream:
            columns, rows = _extent(stream)
        if columns > limits.TABLE_COLUMNS or columns * rows > _CELLS:
            raise UnreadableFileError(
                f"a sheet spans {rows:,} rows and {columns:,} columns, which is past the limit; "
                "delete stray cells far from the table, or save it as CSV"
            )


def _extent(stream: IO[bytes]) -> tuple[int, int]:
    widest, rows, tail = b"Z", 0, b""
    while chunk := stream.read(2**20):
        chunk, tail = tail + chunk, chunk[-200:]
        widest = max([widest, *_FILLED_WIDE_CELL.findall(chunk)], key=lambda c: (len(c), c))
        found = _FILLED_CELL.findall(chunk[-4096:]) or _FILLED_CELL.findall(chunk)
        rows = max([rows, *(int(row[:12]) for row in found[-1:])])
    return sum((letter - 64) * 26**power for power, letter in enumerate(widest[::-1])), rows


def _shown(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        # Spreadsheets show fifteen digits; the rest is the noise of their arithmetic.
        return str(int(value)) if value.is_integer() else f"{value:.15g}"
    if isinstance(value, datetime) and value.time() == time():
        value = value.date()
    return value.isoformat() if isinstance(value, date | time) else str(value)
