"""The rows of CSV and its kin, each with the line on which it starts."""

import csv
import re
from collections import deque
from collections.abc import Iterator
from typing import TextIO

from archgraph import limits
from archgraph.errors import UnreadableFileError

# A line number, and the cells or why they cannot be read.
RawRow = tuple[int, list[str] | str]

_DELIMITERS = (",", ";", "\t", "|")
_STATED = re.compile(r'"?sep=(.)"?[,;\t]*\r?$', re.IGNORECASE | re.MULTILINE)
_LONGEST_LINE = limits.GEOMETRY_CHARACTERS + limits.CELL_CHARACTERS
_UNCLOSED = (
    'a quotation mark opens a cell and does not close it; inside quotes, write it twice ("")'
)


def delimiters(head: str) -> list[str]:
    """The delimiters worth trying: the one that a `sep=` line states, or those that occur."""
    if stated := _STATED.match(head):
        return [stated[1]]
    return [each for each in _DELIMITERS if each in head] or [","]


def delimited_rows(stream: TextIO, delimiter: str) -> Iterator[RawRow]:
    """A broken quotation costs its own line only: reading goes on with the next."""
    csv.field_size_limit(max(csv.field_size_limit(), limits.GEOMETRY_CHARACTERS))
    again: deque[str] = deque()
    taken: list[str] = []
    number = 1

    def lines() -> Iterator[str]:
        size = 0
        while line := again.popleft() if again else stream.readline(_LONGEST_LINE):
            size = size + len(line) if taken else len(line)
            if size >= _LONGEST_LINE:
                message = f"the row is longer than {_LONGEST_LINE:,} characters, or {_UNCLOSED}"
                raise UnreadableFileError(message, number)
            taken.append(line)
            yield line

    while True:
        try:
            for cells in csv.reader(
                lines(), delimiter=delimiter, strict=True, skipinitialspace=delimiter != " "
            ):
                yield number, cells
                number += len(taken)
                taken.clear()
            return
        except csv.Error:
            if (loose := _loosely_quoted("".join(taken), delimiter)) is None:
                again.extendleft(reversed(taken[1:]))
                del taken[1:]
            yield number, _UNCLOSED if loose is None else loose
            number += len(taken)
            taken.clear()


def _loosely_quoted(text: str, delimiter: str) -> list[str] | None:
    """Allows spaces after a closing quote, and a cell that only begins with a quotation."""
    mark = re.escape(delimiter)
    cell = re.compile(rf' *"((?:[^"]|"")*+)" *(?:{mark}|\Z)|([^{mark}\n]*+)(?:{mark}|\Z)')
    text, cells, position = text.removesuffix("\n"), [], 0
    while position < len(text):
        if not (found := cell.match(text, position)):
            return None
        if found[1] is None and found[2].lstrip().startswith('"') and found[2].count('"') % 2:
            return None
        cells.append(found[2] if found[1] is None else found[1].replace('""', '"'))
        position = found.end()
    return cells
