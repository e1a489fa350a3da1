"""The rows that might be a table's header. Only a format can say which one is."""

import io
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import partial
from itertools import islice, pairwise

from archgraph import limits
from archgraph.formats.mapping import ColumnMapping
from archgraph.formats.options import ReadOptions
from archgraph.formats.reading.cells import clean
from archgraph.formats.reading.delimited import RawRow, delimited_rows, delimiters
from archgraph.formats.reading.files import InputFile
from archgraph.formats.reading.marks import Grid
from archgraph.formats.reading.tables import Table

# How many filled rows may stand above the header.
_TITLE_ROWS = 30


def text_readings(file: InputFile, options: ReadOptions) -> list[Table]:
    """The file as a table, for each delimiter and header row that it may have; likeliest first."""

    def rows(delimiter: str) -> Iterator[RawRow]:
        with file.open_text(options) as stream:
            yield from delimited_rows(stream, delimiter)

    tables: list[Table] = []
    for delimiter in delimiters(file.head):
        start = delimited_rows(io.StringIO(file.head, newline=None), delimiter)
        tables += _readings(file, file.name, file.stem, start, partial(rows, delimiter))
    return _in_order(tables)


def sheet_readings(file: InputFile, name: str, stem: str, grid: Grid) -> list[Table]:
    """The same for a sheet or a Word table. What it hides is no title, but may be the header."""
    hidden = grid.hidden
    seen = (row for row in grid.rows() if row[0] not in hidden.lines)
    tables = _in_order(_readings(file, name, stem, seen, grid.rows, grid.preamble, hidden.columns))
    if hidden.lines:
        for row in islice(grid.rows(), _TITLE_ROWS):
            if row[0] in hidden.lines:
                tables += _readings(file, name, stem, [row], grid.rows, grid.preamble)
    for table in tables:
        table.hidden = hidden
    return tables


def mapped(readings: list[Table], mapping: ColumnMapping) -> list[Table]:
    """The readings under a mapping. The header is a row with most of the headings it names."""
    if not (mapping and readings):
        return readings
    lacking = [len(mapping.missing(table.own_headings)) for table in readings]
    best = [table for table, count in zip(readings, lacking, strict=True) if count == min(lacking)]
    if mapping.columns and min(lacking) == len(mapping.missing(())):
        # It has none of the headings, so the mapping is meant for another file of the import.
        mapping = ColumnMapping(separator=mapping.separator, none=mapping.none)
    for table in best:
        table.apply(mapping)
    return best


def fullest(readings: list[Table]) -> Table:
    """The best guess at the header where no format knows it: the first row with most words."""
    return max(readings, key=lambda table: sum(h[:1].isalpha() for h in set(table.own_headings)))


def _readings(
    file: InputFile,
    name: str,
    stem: str,
    start: Iterable[RawRow],
    rows: Callable[[], Iterator[RawRow]],
    preamble: Sequence[str] = (),
    hidden_columns: Collection[int] = (),
) -> Iterator[Table]:
    """The table as it would be read with each of its first rows as the header."""
    filled = (
        (n, cells) for n, cells in start if isinstance(cells, list) and any(map(clean, cells))
    )
    first = [
        (line, [cell[: limits.NAME_CHARACTERS] for cell in cells[: limits.TABLE_COLUMNS + 1]])
        for line, cells in islice(filled, _TITLE_ROWS + 1)
    ]
    above = list(preamble)
    for (line, cells), (next_line, below) in pairwise([*first, (0, [])]):
        divided = _divided(cells, below) if next_line else None
        table = Table(name, stem, file.path, (line, divided or cells), rows, tuple(above))
        table.last_header_line = next_line if divided else line
        yield table
        above += filter(None, (clean(c) for n, c in enumerate(cells) if n not in hidden_columns))


def _divided(upper: list[str], lower: list[str]) -> list[str] | None:
    """The headings of a header of two rows, where "Dates" spans "from" and "to"; else None."""
    pairs = list(zip(map(clean, upper), map(clean, lower), strict=False))
    if any(below != top and any(map(str.isdigit, below)) for top, below in pairs):
        return None
    parts = {i for i, (top, below) in enumerate(pairs) if below not in ("", top)}
    spanned = {i for i in parts if not pairs[i][0] and i - 1 in parts}
    whole = [top for i, (top, _) in enumerate(pairs) if top and i not in parts]
    # Each lower heading shares an upper one with a neighbour, and others stand undivided.
    if not (spanned and whole) or any(i not in spanned and i + 1 not in spanned for i in parts):
        return None
    headings, span = list(upper), ""
    for i in sorted(parts):
        span = span if i in spanned else pairs[i][0]
        headings[i] = f"{span}\n{pairs[i][1]}".strip()
    return headings


def _in_order(tables: Iterable[Table]) -> list[Table]:
    # A row of one cell is far more often a title than a header.
    return sorted(tables, key=lambda t: (len(t.positions) < 2, t.header_line, -len(t.positions)))
