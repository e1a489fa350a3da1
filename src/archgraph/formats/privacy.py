"""What is not for the public: all that is hidden, marked as internal, or a way to reach someone.

A column that the mapping names is always read, since that is how a person asks for one.
"""

import re
from collections.abc import Collection, Iterable
from functools import cache

from archgraph.formats.options import ReadOptions
from archgraph.formats.reading.cells import clean
from archgraph.formats.reading.marks import HOW_TO_TAKE_IN
from archgraph.formats.reading.problems import caught
from archgraph.formats.reading.tables import Table
from archgraph.formats.tables.shared_columns import NO, YES
from archgraph.resources import data_table

_EMAIL = r"(?<![\w/.+-])[\w.+-]{1,64}@[\w-]{1,63}\.\w"
# +380 44 123 45 67, (044) 123-45-67, 044 123 45 67: no code or date is written so.
_SURE_PHONE = (
    r"(?<![\w+])\+ ?\(?\d(?:[ ()-]{0,2}\d){8,14}(?!\w)"
    r"|\(\d{3,5}\) ?\d{1,3}[ -](?:\d\d[ -]\d\d|\d{4})(?![\w-])"
    r"|(?<![\w/.-])0[1-9]\d{1,3}[ -]\d{2,4}[ -](?:\d\d[ -]\d\d|\d{4})(?![\w-])"
)
# A whole cell that is likely one, in the company of others: 0501234567, 601 234 567, 5-12-34.
_LIKELY_PHONE = re.compile(
    r"0\d{9,11}|380\d{9}|(?!\d{4}\D|\d\d?[ -]\d\d?[ -]\d{4})\(?\d{2,3}\)?(?:[ /-]\d{2,3}){2,4}\d?"
    r"(?<=.{9})|\d{3}-\d{4}|0\d{2,4}[ /-]{1,3}\d{5,8}|0\d(?:[ .]\d\d){4}"
)
_ALL_WERE_IGNORED = "an earlier import ignored all that are not mapped"
# A column is judged by so many first rows, and by more if it is still empty there.
_ROWS_JUDGED = 2000
_CELLS_JUDGED = 200


def says_internal(heading: str) -> bool:
    return bool(_words("internal").search(_words("not_internal").sub("", _plain(heading))))


def why_private(heading: str, cells: Iterable[str] = ()) -> str:
    """Why a column is not for the public, in words that follow "as"; or "" if it is."""
    if says_internal(heading):
        return "its heading says that it is internal"
    filled = [cell for cell in cells if cell.strip(" -–—")][:_CELLS_JUDGED]
    contacts = sum(bool(_LIKELY_PHONE.fullmatch(cell)) or has_contact(cell) for cell in filled)
    if _words("contact").search(_plain(heading)) or (filled and contacts * 2 >= len(filled)):
        return "it holds telephone numbers or e-mail addresses"
    return ""


def has_contact(text: str) -> bool:
    """Whether a telephone number or an e-mail address surely stands in it."""
    return bool(_contact().search(text))


def how_to_publish(heading: str) -> str:
    """For a warning about a column that is left out."""
    quoted = " ".join(heading.split())
    return f'--column "note={quoted}" publishes it' if heading else "give it a heading to map it"


class PrivateParts:
    """Keeps them out of one table that an import reads, and warns of each. It is a `Screen`."""

    def __init__(self, table: Table, options: ReadOptions) -> None:
        self._table = table
        self._ignored = options.ignored
        self._loads_internal = options.audience == "internal"
        # By the position of a column: the answers in it that mark a row as internal.
        self._marking: dict[int, frozenset[str]] = {}
        # Hidden columns that may hold rows back, and so are left out only if nobody reads them.
        self._hidden_switches: list[int] = []
        self._note_ignored_columns()
        self._leave_out_hidden_columns()

    def passes(self, line: int, cells: list[str]) -> bool:
        table = self._table
        if table.hidden and line in table.hidden.lines:
            if any(cells):
                message = f"the row is hidden, or filtered out, and is left out; {HOW_TO_TAKE_IN}"
                self._warn("hidden-row", message, line=line)
            return False
        for position, answers in self._marking.items():
            if position < len(cells) and clean(cells[position]).lower() in answers:
                message = "the row is marked as internal; --audience internal loads it all the same"
                self._warn("internal", message, position, line)
                return False
        if self._loads_internal:
            return True
        for position in table.kept:
            if position < len(cells) and cells[position] and has_contact(cells[position]):
                cells[position] = ""
                advice = how_to_publish(table.own_headings[position])
                message = f"a cell with a telephone number or e-mail address is left out; {advice}"
                self._warn("private-cell", message, position, line)
        return True

    def before_keeping(self, used: Collection[str]) -> None:
        table = self._table
        free = table.free_positions()
        unused = [position for position in free if table.header[position] not in used]
        if self._ignored.has_all_unmapped():
            for position in unused:
                self._leave_out(position, "ignored-column", _ALL_WERE_IGNORED)
        if self._loads_internal:
            return
        # "Remarks" is read as a note by its heading, which says nothing of what it holds.
        notes = [p for p in free if table.header[p] == "note" != table.own_headings[p].lower()]
        marked = [position for position in free if says_internal(table.own_headings[position])]
        for position, cells in sorted(self._first_cells({*unused, *marked}, notes).items()):
            heading = table.own_headings[position]
            if {cell.lower() for cell in cells} <= YES | NO:
                if _words("internal").fullmatch(_plain(heading)):
                    self._marking[position] = YES
                elif _words("publish").fullmatch(_plain(heading)):
                    self._marking[position] = NO - {"", "-", "–"}
            if position in table.withheld:
                continue
            if position in self._hidden_switches:
                self._leave_out(position, "hidden-column", "it is hidden", HOW_TO_TAKE_IN)
            elif reason := why_private(heading, cells):
                self._leave_out(position, "private-column", reason)

    def _note_ignored_columns(self) -> None:
        table = self._table
        for position, heading in enumerate(table.own_headings):
            if position not in table.withheld:
                self._ignored.note_read("column", heading, table.stem)
                continue
            self._ignored.note_left_out("column", heading, table.stem)
            if not table.mapping.ignores(heading):
                self._leave_out(position, "ignored-column", "an earlier import ignored it")

    def _leave_out_hidden_columns(self) -> None:
        table = self._table
        free = table.free_positions()
        for position, heading in enumerate(table.own_headings):
            if table.hidden is None:
                # A workbook that is saved as CSV shows all that it hid.
                was_hidden = self._ignored.has("hidden", heading, table.stem)
                if was_hidden and position in free and not self._loads_internal:
                    self._leave_out(position, "hidden-column", "it was hidden at an earlier import")
            elif position not in table.hidden.columns:
                self._ignored.note_read("hidden", heading, table.stem)
            elif position in free and _may_hold_rows_back(heading):
                self._hidden_switches.append(position)
            elif position in free:
                self._ignored.note_left_out("hidden", heading, table.stem)
                self._leave_out(position, "hidden-column", "it is hidden", HOW_TO_TAKE_IN)
            elif position not in table.withheld:
                message = f"{self._called(position)} is hidden, but is mapped, and so published"
                self._warn("hidden-column", message, position)

    def _first_cells(self, awaited: set[int], others: list[int]) -> dict[int, list[str]]:
        """The first filled cells of these columns. It reads on until the `awaited` have some."""
        table = self._table
        found: dict[int, list[str]] = {position: [] for position in (*awaited, *others)}
        hidden_lines = table.hidden.lines if table.hidden else ()
        if not found:
            return found
        # A fault that keeps the rows from being read is reported when they are, and not here.
        with caught(table.file):
            for line, cells in table.raw_rows():
                if line <= table.last_header_line or line in hidden_lines or isinstance(cells, str):
                    continue
                for position, own in found.items():
                    if len(own) < _CELLS_JUDGED and position < len(cells) and cells[position]:
                        cell = clean(cells[position])
                        if cell != table.own_headings[position]:
                            own.append(cell)
                if line > _ROWS_JUDGED and all(found[position] for position in awaited):
                    break
        return found

    def _leave_out(self, position: int, kind: str, reason: str, advice: str = "") -> None:
        advice = advice or how_to_publish(self._table.own_headings[position])
        self._warn(kind, f"{self._called(position)} is left out, as {reason}; {advice}", position)
        self._table.withhold([position])

    def _called(self, position: int) -> str:
        heading = " ".join(self._table.own_headings[position].split())
        return f"the column “{heading}”" if heading else f"column {position + 1}"

    def _warn(self, kind: str, message: str, position: int | None = None, line: int = 0) -> None:
        heading = "" if position is None else self._table.own_headings[position]
        self._table.problems[self._table.warning(kind, message, heading, line)] = None


def _may_hold_rows_back(heading: str) -> bool:
    words = _plain(heading)
    is_mark = any(_words(name).fullmatch(words) for name in ("internal", "publish"))
    return is_mark or bool(_words("holding_back").match(words))


def _plain(heading: str) -> str:
    """Its words in lower case, also where they are written together as in `InternalNote`."""
    apart = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)
    return " ".join(re.findall(r"[^\W_]+", apart.casefold()))


@cache
def _words(name: str) -> re.Pattern[str]:
    table = data_table(__file__, "private_words")
    entries = "|".join(entry.replace("*", r"\w*") for entry in table[name])
    return re.compile(rf"\b(?:{entries})\b", re.IGNORECASE)


@cache
def _contact() -> re.Pattern[str]:
    after_its_word = rf"{_words('contact').pattern}[ .:№]{{0,4}}\+?\(?\d(?:[ ()-]{{0,2}}\d){{4}}"
    return re.compile(f"{_EMAIL}|{_SURE_PHONE}|{after_its_word}(?<!\\d{{4}}-\\d)", re.IGNORECASE)
