"""Writing tables that open properly in a spreadsheet, and in which no cell becomes a formula."""

import codecs
import csv
import logging
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from typing import BinaryIO

import msgspec

from archgraph.errors import RequestError
from archgraph.formats.reading.cells import escaped

Rows = Iterable[Sequence[object]]

# Excel's own limits.
_SHEET_ROWS = 1_048_576
_CELL_CHARACTERS = 32_767


def write_csv(out: BinaryIO, header: Sequence[str], rows: Rows, delimiter: str = ",") -> None:
    """UTF-8 with a byte-order mark, without which Excel assumes a code page. None is blank."""
    out.write(codecs.BOM_UTF8)
    writer = csv.writer(codecs.getwriter("utf-8")(out, "replace"), delimiter=delimiter)
    writer.writerow([escaped(heading) for heading in header])
    for row in rows:
        writer.writerow([escaped(cell) if cell and isinstance(cell, str) else cell for cell in row])


def write_xlsx(out: BinaryIO, header: Sequence[str], rows: Rows) -> None:
    """One sheet, in which text stays text: `1/2` is no date, and `007` no number."""
    from xlsxwriter import Workbook

    with Workbook(out, {"constant_memory": True, "nan_inf_to_errors": True}) as workbook:
        sheet = workbook.add_worksheet()
        sheet.freeze_panes(1, 0)
        bold = workbook.add_format({"bold": True})
        widths = [len(heading) for heading in header]
        for column, heading in enumerate(header):
            sheet.write_string(0, column, heading, bold)
        for number, row in enumerate(rows, 1):
            if number >= _SHEET_ROWS:
                raise RequestError(f"a sheet holds only {_SHEET_ROWS:,} rows; ask for CSV instead")
            for column, cell in enumerate(row):
                if isinstance(cell, int | float) and not isinstance(cell, bool):
                    sheet.write_number(number, column, cell)
                elif cell is not None and cell != "":
                    sheet.write_string(number, column, text := _sheet_text(str(cell), number))
                    widths[column] = max(widths[column], len(text))
        for column, width in enumerate(widths):
            sheet.set_column(column, column, min(width, 60) + 2)


def _sheet_text(text: str, number: int) -> str:
    if len(text) > _CELL_CHARACTERS:
        message = "a cell in row %s is cut to the %s characters that Excel allows; CSV keeps it all"
        logging.getLogger("archgraph").warning(message, number + 1, _CELL_CHARACTERS)
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would write this unescaped, as the markup of rich text.
        return f"{text} "
    # A typed cell is never a formula, but reading undoes what looks like an escape.
    return escaped(text) if text.startswith("'") else text


def write_sparse_csv(
    out: BinaryIO, always: Sequence[str], rows: Iterable[Mapping[str, object]], after: str = ""
) -> None:
    """These columns, and any other that some row fills. `after:…` columns stand beside `after`."""
    filled: dict[str, None] = {}
    # The header is known only at the end, and a country's rows need not all be in memory.
    with tempfile.TemporaryFile() as spool:
        for row in rows:
            cells = {column: cell for column, cell in row.items() if cell not in ("", None)}
            filled.update(dict.fromkeys(cells))
            spool.write(msgspec.json.encode(cells) + b"\n")
        extra = [column for column in filled if column not in always]
        beside = sorted(column for column in extra if column.startswith(f"{after}:"))
        cut = always.index(after) if after else 0
        header = list(dict.fromkeys((*always[:cut], *beside, *always[cut:], *extra)))
        spool.seek(0)
        spooled = map(msgspec.json.decode, spool)
        write_csv(out, header, ([cells.get(column) for column in header] for cells in spooled))


def write_spreadsheet(
    out: BinaryIO, header: Sequence[str], rows: Iterable[Sequence[object]], ending: str
) -> None:
    """As a workbook for `.xlsx`, with tabs for `.tsv`, and as CSV for any other ending."""
    if ending == ".xlsx":
        write_xlsx(out, header, rows)
    else:
        write_csv(out, header, rows, "\t" if ending == ".tsv" else ",")
