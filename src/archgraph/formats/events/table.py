"""A table with a place in each row. Every row is kept as it came, whether it can be read or not."""

from contextlib import suppress
from dataclasses import replace

from archgraph.dates.parsing import parse_periods
from archgraph.dates.spans import ALL_TIME, Spans, possible_days
from archgraph.errors import InvalidValueError, UnreadableFileError
from archgraph.formats.events.event import ADDED_COLUMNS, FIXED_COLUMNS, Event, EventList
from archgraph.formats.events.gedcom_dates import gedcom_days
from archgraph.formats.headings import other_names
from archgraph.formats.mapping import heading_key, no_such_heading
from archgraph.formats.options import ReadOptions
from archgraph.formats.reading.cells import clean, parse_number
from archgraph.formats.reading.files import InputFile
from archgraph.formats.reading.tables import Row, Table
from archgraph.formats.table_files import holder_of_tables, is_json, readings_of_text, sheets_of
from archgraph.names.place_types import find_type

_HEADINGS = other_names("event")


def read_table(file: InputFile, options: ReadOptions) -> EventList:
    """Raises UnreadableFileError."""
    # Nothing is published, and people hide rows and columns while they fill in keys.
    table, other_sheets = _table_of(file, replace(options, audience="internal"))
    found = EventList(table.file, list(table.own_headings))
    for name in other_sheets:
        found.warn("skipped-sheet", f"the sheet “{name}” is not read; --sheet chooses another")
    _Rows(table, options, found).read()
    # A row that has a fault is kept, so none of these stops the work.
    for problem in (*file.problems, *table.problems):
        found.warn(problem.kind, problem.message, problem.line)
    return found


def kept_heading(heading: str) -> str:
    """In the result, the table's own `name` must not be taken for the one that is added."""
    return f"{heading} (given)" if heading_key(heading) in ADDED_COLUMNS else heading


def _column(table: Table, field: str) -> str:
    """The table's name for the column with this field, or ""."""
    if table.is_mapped(field):
        return field
    return next((k for k in map(heading_key, _HEADINGS[field]) if k in table.positions), "")


def _table_of(file: InputFile, options: ReadOptions) -> tuple[Table, list[str]]:
    """The first table that has a column of places, and the names of the other sheets."""
    if holder := holder_of_tables(file):
        sheets = [(sheet.own_name, sheet.readings) for sheet in sheets_of(file, holder, options)]
    else:
        sheets = [("", readings_of_text(file, options, as_json=is_json(file)))]
        file.encoding(options)
    if unknown := set(options.mapping.columns) - {*_HEADINGS, "key"}:
        fields = ", ".join((*_HEADINGS, "key"))
        raise UnreadableFileError(f"--column knows {fields}, but not “{min(unknown)}”")
    for name, readings in sheets:
        fitting = [table for table in readings if _column(table, "place")]
        if fitting:
            table = max(fitting, key=lambda each: sum(bool(_column(each, f)) for f in _HEADINGS))
            for heading in options.mapping.missing(table.own_headings):
                raise UnreadableFileError(
                    no_such_heading(heading, table.own_headings), table.header_line
                )
            return table, [other for other, _ in sheets if other != name]
    first = next((table for _, readings in sheets for table in readings), None)
    if first is None:
        raise UnreadableFileError("it is neither a table nor a GEDCOM file")
    for heading in options.mapping.missing(first.own_headings):
        raise UnreadableFileError(no_such_heading(heading, first.own_headings), first.header_line)
    headings = ", ".join(f"“{heading[:40]}”" for heading in first.own_headings[:20])
    message = f"no column is headed “place”; name it with --column place=HEADING. It has {headings}"
    raise UnreadableFileError(message, first.header_line)


class _Rows:
    def __init__(self, table: Table, options: ReadOptions, found: EventList) -> None:
        self._table, self._options, self._found = table, options, found
        is_earlier_result = set(FIXED_COLUMNS) <= table.positions.keys()
        # The columns that are replaced by the new result.
        self._ours = [name for name in ADDED_COLUMNS if name in table.positions]
        if not is_earlier_result:
            self._ours = ["key"] if self._has_keys_of_places() else []
        self._columns = {field: _column(table, field) for field in _HEADINGS}
        self._columns |= {f: "" for f, column in self._columns.items() if column in self._ours}
        # Columns such as "district" and "country" go on with the address.
        kinds = {name: find_type(name.replace("_", " ")) for name in table.positions}
        levels = {name: kind.level for name, kind in kinds.items() if kind and kind.level}
        used = (*self._columns.values(), *self._ours)
        self._units = sorted((name for name in levels if name not in used), key=levels.__getitem__)
        self._dates: dict[str, Spans | None] = {}

    def _has_keys_of_places(self) -> bool:
        """A column `key` may as well hold the table's own numbers for its rows."""
        if "key" not in self._table.positions:
            return False
        keys = [key for key in self._table.sample("key", 10**9) if key]
        return self._table.is_mapped("key") or not keys or any(":" in key for key in keys)

    def read(self) -> None:
        table, found = self._table, self._found
        if not self._columns["date"]:
            message = "no column is headed “date”, so no dates are read; see --column date=HEADING"
            found.warn("no-dates", message, table.header_line)
        hidden = table.hidden.columns if table.hidden else ()
        if names := ", ".join(f"“{h}”" for at, h in enumerate(table.own_headings) if at in hidden):
            found.warn("hidden-column", f"hidden columns are not hidden in the result: {names}")
        events = {row.line: self._event(row) for row in table.rows()}
        # A separator at the end of each line makes no column, unless a cell there is filled.
        while not found.headings[-1]:
            found.headings.pop()
        replaced = {table.positions[name] for name in self._ours}
        for line, raw in table.raw_rows():
            cells = [] if isinstance(raw, str) else [clean(cell) for cell in raw]
            if line > table.last_header_line and (any(cells) or isinstance(raw, str)):
                event = events.pop(line, None) or Event(line, [])
                while cells and not cells[-1]:
                    cells.pop()
                found.headings += [""] * (len(cells) - len(found.headings))
                event.cells = [cell for at, cell in enumerate(cells) if at not in replaced]
                found.events.append(event)
        found.headings = [
            self._heading(h) for at, h in enumerate(found.headings) if at not in replaced
        ]
        for event in found.events:
            event.cells += [""] * (len(found.headings) - len(event.cells))

    def _heading(self, heading: str) -> str:
        if (kept := kept_heading(heading)) != heading:
            message = f"the column “{heading}” is now “{kept}”, since one of that name is added"
            self._found.warn("renamed-column", message, self._table.header_line)
        return kept

    def _event(self, row: Row) -> Event:
        place, date, person, kind = (
            row[self._columns[field]] for field in ("place", "date", "person", "event")
        )
        units = [row[name] for name in self._units if row[name]]
        event = Event(row.line, [], ", ".join(filter(None, (place, *units))), date)
        event.person, event.kind, event.kin = person, kind, (person,) if person else ()
        event.is_of_unit = bool(units) and not place
        event.earlier = {name: row[name] for name in self._ours} or None
        try:
            event.days = self._days(row, date)
        except InvalidValueError as error:
            event.is_date_unread = True
            self._found.warn("bad-date", f"{error}; the row is taken as undated", row.line)
        lat, lon = (row[self._columns[field]] for field in ("lat", "lon"))
        if lat or lon:
            with suppress(InvalidValueError):
                event.position = parse_number(lat), parse_number(lon)
            if not event.position or abs(event.position[0]) > 90 or abs(event.position[1]) > 180:
                event.position = None
                message = f"“{lat[:40]}” and “{lon[:40]}” are no latitude and longitude"
                self._found.warn("bad-position", message, row.line)
        return event

    def _days(self, row: Row, text: str) -> Spans | None:
        """Raises InvalidValueError."""
        if text not in self._dates:
            order = row.date_order(self._options, self._columns["date"])
            try:
                days = possible_days(parse_periods(text, order))
                self._dates[text] = None if days in ((), ALL_TIME) else days
            except InvalidValueError:
                # The result for a family tree has GEDCOM's dates.
                self._dates[text] = gedcom_days(text)
        return self._dates[text]
