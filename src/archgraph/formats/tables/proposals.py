"""Guessing a mapping from a table's headings and first rows, for its owner to check and copy.

Nothing here changes how a file is read: a wrong guess costs a glance, and loads nothing.
"""

import re
import shlex
from collections import Counter
from collections.abc import Callable, Collection, Sequence

from archgraph.codes.parsing import parse_code
from archgraph.dates.parsing import parse_periods
from archgraph.errors import InvalidValueError
from archgraph.formats.headings import TableKind, claims_of
from archgraph.formats.reading.tables import Table
from archgraph.formats.tables import place_columns
from archgraph.formats.tables.record_columns import CODE_PARTS, COLUMNS, inventory_of
from archgraph.formats.tables.units_above import units_in
from archgraph.names.place_types import find_type

_ROWS = 200
# The share of a column's filled cells that must look alike. Real columns have slips.
_MOST = 0.8
# Names are seldom longer, and titles seldom shorter.
_WORDS_IN_A_NAME = 3
_DEGREES = re.compile(r"-?\d{1,3}[.,]\d+")
_YEAR = re.compile(r"(?<!\d)(?:1\d|20|99)\d\d(?!\d)")
_OUTLINE = re.compile(r"(?:MULTI)?(?:POINT|POLYGON|LINESTRING) ?\(", re.IGNORECASE)
_NOTHING = re.compile(r"9999-12-31|-1$|-9999?$|NULL$|\\N$")
_SEVERAL = ("former_name", "variant_name", "in")


def proposed_options(table: Table, kind: TableKind | None = None) -> str:
    """Options for the columns that are not understood, or "" if nothing can be guessed.

    With a `kind`, the table is being read as one, and only its unused columns are guessed at.
    """
    width = len(table.own_headings)
    wanted = [table.header[i] for i in table.unknown] if kind else table.header[:width]
    cells = {c: [t for t in table.sample(c, _ROWS) if t] for c in wanted[:100] if c}
    cells = {column: texts for column, texts in cells.items() if texts}
    taken = set(table.positions) - cells.keys()
    fields = _Guess(table, cells, kind or _kind_of(table, cells), taken).fields
    if not (kind or {"name", "title", "code"} & {f.partition(":")[0] for f in fields.values()}):
        return ""
    options = []
    for column in cells:
        if fields.get(column, column) != column:
            heading = " ".join(table.heading(column).split())
            options += ["--column", f"{fields[column]}={heading}"]
    for text in sorted({m[0] for c in fields for t in cells[c] if (m := _NOTHING.match(t))}):
        if options:
            options.append(f"--none={text}")
    return " ".join(map(_quoted, options))


def _quoted(word: str) -> str:
    """Double quotes serve in every shell, Windows's too, unless the text would be expanded."""
    if re.fullmatch(r"[\w=:./-]+", word):
        return word
    return shlex.quote(word) if re.search(r'["$`\\!%]', word) else f'"{word}"'


def _mostly(texts: Sequence[str], test: Callable[[str], object]) -> bool:
    return sum(bool(test(text)) for text in texts) >= len(texts) * _MOST


def _is_date(text: str) -> bool:
    try:
        return bool(_YEAR.search(text)) and (text[:4] == "9999" or bool(parse_periods(text, "dmy")))
    except InvalidValueError:
        return False


def _is_code(text: str) -> bool:
    """In a scheme that we know, or else numbers with a slash or letters before them."""
    if len(text) > 60 or _DEGREES.fullmatch(text) or _is_date(text):
        return False
    plain = re.fullmatch(r"(?:\w{1,6}[ ./-]+){1,6}\d+\w?", text)
    return bool(plain or parse_code(text).grammar)


def _is_words(text: str) -> bool:
    return text[0].isalpha() and "://" not in text and sum(map(str.isdigit, text)) * 3 < len(text)


def _words_each(texts: Sequence[str]) -> float:
    return sum(len(text.split()) for text in texts) / len(texts)


def _unit_field(texts: Sequence[str]) -> str:
    """`in:TYPE` for cells such as "Дубенський повіт", and `in` for lists of those."""
    found = [units_in("in", text[:300]) for text in texts]
    typed = [[unit for unit in units if unit.level] for units in found]
    if sum(map(bool, typed)) < len(texts) * _MOST:
        return ""
    if sum(len(units) > 1 for units in typed) * 2 > len(texts):
        return "in"
    ((level, _),) = Counter(units[0].level for units in typed if units).most_common(1)
    return f"in:{level}"


def _kind_of(table: Table, cells: dict[str, list[str]]) -> TableKind:
    if any(_mostly(texts, _DEGREES.fullmatch) for texts in cells.values()):
        return "places"
    if inventory_of(table).sure & {"code", "title", "extent", "sprava"}:
        return "records"
    if any(c.tier != "vague" for column in cells for c in claims_of(column, "places")):
        fields = {claim.field for column in cells for claim in claims_of(column, "places")}
        if fields - {"name", "from", "to", "type"}:
            return "places"
    prose = (t for t in cells.values() if _mostly(t, _is_words) and not _unit_field(t))
    titled = any(_words_each(texts) > _WORDS_IN_A_NAME for texts in prose)
    coded = any(_mostly(texts, _is_code) for texts in cells.values())
    return "records" if titled or coded else "places"


class _Guess:
    """Gives each field to one column: by the headings first, and then by what the cells hold."""

    def __init__(
        self, table: Table, cells: dict[str, list[str]], kind: TableKind, taken: Collection[str]
    ) -> None:
        self.fields: dict[str, str] = {}
        self._table = table
        self._cells = cells
        self._taken = {
            field.partition(":")[0] if field[:5] == "name:" else field for field in taken
        }
        if kind == "places":
            self._places()
        else:
            self._records()

    def _give(self, column: str, field: str) -> None:
        free = field in _SEVERAL or field not in (*self._taken, *self.fields.values())
        if field and free and column not in self.fields:
            self.fields[column] = field

    def _where(self, test: Callable[[str], object]) -> list[str]:
        return [c for c, t in self._cells.items() if c not in self.fields and _mostly(t, test)]

    def _distinct(self, column: str) -> float:
        return len(set(self._cells[column])) / len(self._cells[column])

    def _places(self) -> None:
        """Guess the fields of a table of places: by headings first, then by what cells hold."""
        for column, field in place_columns.columns_of(self._table).items():
            if column in self._cells and field.partition(":")[0] in place_columns.COLUMNS:
                self._give(column, field)
        for column in self._where(find_type):
            self._give(column, "type")
        claims = ((claim, c) for c in self._cells for claim in claims_of(c.split(":")[0], "places"))
        for claim, column in sorted(claims):
            language = "".join(column.partition(":")[1:]) if "name" in claim.field else ""
            if claim.field not in ("from", "to") or _mostly(self._cells[column], _is_date):
                self._give(column, claim.field + language)
        for column in self._where(_is_words):
            named = found.level if (found := find_type(column.replace("_", " "))) else None
            by_heading = f"in:{column}" if named else ""
            self._give(column, _unit_field(self._cells[column]) or by_heading)
        for column in self._where(_OUTLINE.match):
            self._give(column, "geometry")
        if len(degrees := self._where(_DEGREES.fullmatch)) >= 2:
            numbers = (re.match(r"-?(\d*)", text) for text in self._cells[degrees[0]])
            swapped = any(found and int(found[1][:3] or 0) > 90 for found in numbers)
            lat, lon = (degrees[1], degrees[0]) if swapped else (degrees[0], degrees[1])
            self._give(lat, "lat")
            self._give(lon, "lon")
        self._dates("attested")
        names = [
            c for c in self._where(_is_words) if _words_each(self._cells[c]) <= _WORDS_IN_A_NAME
        ]
        if names and not any(map(place_columns.is_name, self.fields.values())):
            self._give(max(names, key=self._distinct), "name")
        self._ids_and_parents()

    def _ids_and_parents(self) -> None:
        for column in self._where(lambda text: " " not in text and not _is_words(text)):
            if self._distinct(column) == 1 and self._table.positions[column] == 0:
                self._give(column, "id")
        own = next((column for column, field in self.fields.items() if field == "id"), None)
        if own:
            for column in self._where(set(self._cells[own]).__contains__):
                if self._distinct(column) < 1:
                    self._give(column, "parent")

    def _records(self) -> None:
        for column, field in inventory_of(self._table).columns.items():
            if column in self._cells and field in (*COLUMNS, *CODE_PARTS):
                self._give(column, field)
        if not self._taken.intersection(CODE_PARTS):
            for column in self._where(_is_code):
                self._give(column, "code" if self._distinct(column) > _MOST else "")
        self._dates("dates")
        for column in self._where(_is_words):
            self._give(column, _unit_field(self._cells[column]))
        if prose := self._where(_is_words):
            self._give(max(prose, key=lambda column: _words_each(self._cells[column])), "title")
        for column in self._where(lambda text: text.startswith(("http://", "https://"))):
            self._give(column, "url")

    def _dates(self, alone: str) -> None:
        """Two columns of dates are a start and an end; one is the field `alone`."""
        if {alone, "from", "to"}.isdisjoint((*self._taken, *self.fields.values())):
            dated = self._where(_is_date)
            for column, field in zip(
                dated, ("from", "to") if dated[1:] else (alone,), strict=False
            ):
                self._give(column, field)
