"""The table of persons. Rows with one id add up. See `docs/archivists/persons.md`."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, BinaryIO, get_args

from msgspec.structs import replace

from archgraph.dates.lives import Event, StatedDate, parse_event, parse_life
from archgraph.dates.printing import print_period
from archgraph.errors import InvalidValueError
from archgraph.formats.options import ReadOptions
from archgraph.formats.reading.cells import join_values
from archgraph.formats.reading.languages import language_tag
from archgraph.formats.reading.tables import CellError, Row, Table
from archgraph.formats.tables.dating import own_wording, period_cell
from archgraph.formats.tables.images import image_id, is_image_path, master_at
from archgraph.formats.tables.namesakes import Namesakes
from archgraph.formats.tables.person_columns import (
    HEADINGS,
    KIND_COLUMNS,
    Typed,
    is_name,
    name_suffixes,
    names_in,
    recognises,
)
from archgraph.formats.tables.plain_columns import PlainColumns
from archgraph.formats.tables.references import References
from archgraph.formats.tables.shared_columns import (
    choice,
    columns_for_notes,
    note_cells,
    note_columns,
    plain_id,
    read_notes,
    references_in,
)
from archgraph.formats.tables.spreadsheets import write_csv
from archgraph.formats.writing.contents import Contents
from archgraph.formats.writing.losses import WrittenFields
from archgraph.limits import NAME_CHARACTERS
from archgraph.model import Citation, Entry, Image, LifeDate, Note, Person, PersonName, Problem
from archgraph.model.base import fingerprint
from archgraph.model.person import PersonNameKind
from archgraph.model.uris import is_absolute
from archgraph.names.headings import entered_under, kind_called, read_heading

__all__ = ["read", "recognises", "write"]

_EVENTS: dict[str, Event] = {"born": "birth", "died": "death", "active": "activity"}
_CITATION = ("source", "volume", "page", "found")
_NAME = ("name", "name_kind", "name_part", "lang")
_COLUMNS = ("id", *_NAME, "entered_under", *_EVENTS, "birth_place", "death_place", *_CITATION)
_PLAIN = PlainColumns(Person)
_REPEATABLE = ("source", "image", "same_as", "note", "birth_place", "death_place")
_KINDS = {"": "main"} | {kind: kind for kind in get_args(PersonNameKind)}
_PARTS = {part: part for part in ("", "surname", "forename", "full")}
_ENTRIES: dict[str, Any] = {part: part for part in ("", "surname", "forename")}
_FIELDS = {
    **_PLAIN.by_field,
    "person_names": ["name", "surname"],
    "life_dates": ["died", "born", "life"],
    "birth_places": ["birth_place"],
    "death_places": ["death_place"],
    "citations": ["source"],
    "entered_under": ["entered_under"],
}
_OTHER_ACCOUNTS = "by other accounts"
_WRITTEN_FIELDS = WrittenFields(
    "a table of persons",
    {
        Person: f"{_PLAIN.field_names} person_names entered_under life_dates birth_places "
        "death_places citations same_as notes",
        PersonName: "text name_kind name_part lang citations",
        LifeDate: "event period wording alternative citations",
        Citation: "source volume page found",
        Note: "text kind",
    },
)


def read(tables: Sequence[Table], options: ReadOptions) -> Iterator[Entry | Problem]:
    by_id: dict[str, list[Entry]] = {}
    namesakes = Namesakes()
    items = [each for table in tables for each in _Reader(table, options, namesakes).read()]
    for each in namesakes.told_apart(items):
        if isinstance(each, Entry) and isinstance(each.entity, Person):
            by_id.setdefault(each.entity.id, []).append(each)
        else:
            yield each
    for entries in by_id.values():
        yield from _checked(entries)


class _Reader:
    def __init__(self, table: Table, options: ReadOptions, namesakes: Namesakes) -> None:
        table.rename(HEADINGS.column_for)
        table.repeatable = (*_REPEATABLE, *_PLAIN.repeatable)
        self._table = table
        self._options = options
        self._namesakes = namesakes
        self._suffixes = name_suffixes(table)
        self._notes = note_columns(table)
        self._headings = table.headings_of(_FIELDS)
        self._masters: dict[str, tuple[Path, str]] = {}

    def read(self) -> Iterator[Entry | Problem]:
        notes = (column for column, _ in self._notes)
        names = (*filter(is_name, self._table.positions), *KIND_COLUMNS)
        used = {*_COLUMNS, *_PLAIN.columns, *names, *notes, "life", "image", "same_as"}
        yield from self._table.unused(used, keep=True)
        yield from self._table.read(self._read_row)

    def _read_row(self, row: Row) -> Iterator[Entry | Problem]:
        citations = _citations(row)
        typed = [each for suffix in self._suffixes for each in names_in(row, suffix)]
        names, life = self._read_names(row, typed, citations)
        # The columns say which word is the surname.
        is_main = bool(typed) and names[0].name_kind == "main"
        under = next(iter(typed[0].parts), "") if is_main else ""
        dates = tuple(self._read_dates(row, life, citations))
        person = Person(
            id=plain_id(row["id"]),
            person_names=names,
            entered_under=choice(row, "entered_under", _ENTRIES) or _ENTRIES.get(under, ""),
            life_dates=dates,
            birth_places=references_in(row, "birth_place"),
            death_places=references_in(row, "death_place"),
            citations=() if names or dates else citations,
            same_as=tuple(row.values("same_as")),
            notes=read_notes(row, self._notes),
            **_PLAIN.read(row),
        )
        if not person.id:
            if not (main := _main_names(person)):
                raise CellError("missing-value", "a row without an id needs a main name", "name")
            content = (main[0], sorted(date.period for date in dates), sorted(person.birth_places))
            person = replace(person, id=f"p-{fingerprint(content)}")
            self._namesakes.add(row, person)
        if _dies_before_birth(dates):
            if row["died"]:
                column = "died"
            elif row["life"]:
                column = "life"
            else:
                column = "name"
            raise CellError("death-before-birth", "the death is before the birth", column)
        yield row.entry(person, self._headings)
        for cell in row.values("image"):
            yield self._portrait(row, cell, person.id)

    def _read_names(
        self, row: Row, typed: Sequence[Typed], citations: tuple[Citation, ...]
    ) -> tuple[tuple[PersonName, ...], str]:
        """The names, and the years that a heading gives. Of several main ones, the first is."""
        kind = kind_called(row["name_kind"]) or choice(row, "name_kind", _KINDS)
        part = choice(row, "name_part", _PARTS)
        names: list[PersonName] = []
        life = ""

        def add(text: str, kind: Any, part: Any, column: str, lang: str) -> None:
            lang = lang or row["lang"] or self._options.lang
            try:
                lang = lang and language_tag(lang)
            except InvalidValueError as error:
                at = column if ":" in column else "lang"
                raise CellError("bad-language", str(error), at) from None
            if len(text) > NAME_CHARACTERS:
                message = f"the name is longer than {NAME_CHARACTERS:,} characters"
                raise CellError("too-long", message, column)
            kind = "variant" if kind == "main" and names else kind
            names.append(PersonName(text, kind, part, lang, citations))

        for text, column, lang, parts in typed:
            if kind != "main":
                alone = _PARTS.get(parts[0], "") if len(parts) == 1 else ""
                add(text, kind, part or alone, column, lang)
            elif part:
                # A stated part means that the cell is the very name, brackets and all.
                add(text, kind, "", column, lang)
            else:
                try:
                    text, _, others, years = read_heading(text)
                except InvalidValueError as error:
                    raise CellError("bad-name", str(error), column) from None
                life = life or years
                for name in ((text, kind, ""), *others):
                    add(*name, column, lang)
        for column, (other_kind, other_part) in KIND_COLUMNS.items():
            for text in row.values(column):
                add(text, other_kind, other_part, column, "")
        return tuple(names), life

    def _read_dates(self, row: Row, life: str, cited: tuple[Citation, ...]) -> Iterator[LifeDate]:
        order = self._table.date_order(self._options, *_EVENTS, "life")
        stated: list[StatedDate] = []
        column = "name"
        try:
            if life:
                stated += parse_life(life, order)
            column = "life"
            if row["life"]:
                stated += parse_life(row["life"], order)
            for column, event in _EVENTS.items():
                if row[column]:
                    stated += parse_event(event, row[column], order)
        except InvalidValueError as error:
            raise CellError("bad-date", str(error), column) from None
        for event, period, typed, alternative in stated:
            yield LifeDate(
                event, period, own_wording(typed, print_period(period)), alternative, cited
            )

    def _portrait(self, row: Row, cell: str, person: str) -> Entry | Problem:
        """A part of the image's card, which says who is shown."""
        if is_image_path(cell):
            if cell not in self._masters:
                self._masters[cell] = master_at(row, "image", cell)
            path, checksum = self._masters[cell]
            image = Image(id=image_id(cell), checksum=checksum, shows=(person,))
            return Entry(image, self._table.file, row.line, attachment=path)
        if is_absolute(cell):
            message = f"“{cell}” is not linked: give a file, or the id of a card in this dataset"
            return row.warning("unused-value", message, "image")
        return row.entry(Image(id=plain_id(cell), shows=(person,)))


def _citations(row: Row) -> tuple[Citation, ...]:
    volume, page, found = plain_id(row["volume"]), plain_id(row["page"]), row["found"]
    if not row["source"] and (volume or page or found):
        message = "a volume, a page or what was found needs its source"
        raise CellError("missing-value", message, "source")
    return tuple(Citation(source, volume, page, found) for source in references_in(row, "source"))


def _main_names(person: Person) -> list[str]:
    return [name.text for name in person.person_names if name.name_kind == "main"]


def _dies_before_birth(dates: Sequence[LifeDate]) -> bool:
    """By every account."""
    births = [date.period.first for date in dates if date.event == "birth"]
    deaths = [date.period.last for date in dates if date.event == "death"]
    return bool(births and deaths) and max(deaths) < min(births)


def _checked(entries: list[Entry]) -> Iterator[Entry | Problem]:
    """One person's rows, without those that contradict the others."""
    rows = [(entry, entry.entity) for entry in entries if isinstance(entry.entity, Person)]
    first, main = next(((e, names[0]) for e, p in rows if (names := _main_names(p))), (None, ""))
    if first is None:
        message = f"the person “{entries[0].entity.id}” has no main name"
        yield entries[0].problem("error", "main-name", message, "person_names")
        return
    impossible = _dies_before_birth([date for _, person in rows for date in person.life_dates])
    births = (e for e, p in rows if any(date.event == "birth" for date in p.life_dates))
    birth = next(births, first)
    kept: list[tuple[Entry, Person]] = []
    for entry, person in rows:
        if _main_names(person) not in ([], [main]):
            message = (
                f"the person “{person.id}” already has a main name, {first.where(entry)}; "
                "give this one a name_kind, such as variant"
            )
            yield entry.problem("error", "main-name", message, "person_names")
        elif impossible and any(date.event == "death" for date in person.life_dates):
            message = f"the death is before the birth {birth.where(entry)}"
            yield entry.problem("error", "death-before-birth", message, "life_dates")
        else:
            kept.append((entry, person))
    if any(_main_names(person) for _, person in kept):
        yield from _added_up(kept, main)


def _added_up(rows: list[tuple[Entry, Person]], main: str) -> Iterator[Entry]:
    """A name or date that several rows repeat is one, with the citations of them all."""
    mains = [n for _, p in rows for n in p.person_names if n.name_kind == "main"]
    lang = next((name.lang for name in mains if name.lang), "")
    stated = any(person.entered_under for _, person in rows)
    under: Any = "" if stated else entered_under(main)
    if len(rows) == 1:
        entry, person = rows[0]
        yield replace(entry, entity=replace(person, entered_under=person.entered_under or under))
        return

    def bare(part: Any) -> Any:
        is_main = isinstance(part, PersonName) and part.name_kind == "main"
        return PersonName(main, lang=lang) if is_main else replace(part, citations=())

    cited: dict[Any, dict[Citation, None]] = {}
    for _, person in rows:
        for part in (*person.person_names, *person.life_dates):
            cited.setdefault(bare(part), {}).update(dict.fromkeys(part.citations))  # type: ignore[attr-defined]

    def whole(parts: Sequence[Any]) -> tuple[Any, ...]:
        return tuple(replace(key, citations=tuple(cited[key])) for key in map(bare, parts))

    for entry, person in rows:
        names, dates = whole(person.person_names), whole(person.life_dates)
        entered = person.entered_under or under
        person = replace(person, person_names=names, life_dates=dates, entered_under=entered)
        yield replace(entry, entity=person)


def write(contents: Contents, out: BinaryIO, name: str) -> None:
    """Who is shown in which picture is in the table of images."""
    references = References(contents, Person)
    notes = columns_for_notes(each.notes for each in contents.each(Person))
    header = (*_COLUMNS, *_PLAIN.columns, "same_as", *notes)
    rows = (row for person in contents.each(Person) for row in _rows(person, references))
    write_csv(out, header, ([row.get(column) for column in header] for row in rows))
    _WRITTEN_FIELDS.warn_of_losses(contents)


def _rows(person: Person, references: References) -> list[dict[str, str]]:
    """Each name and date in a row for each of its citations. They share rows where they can."""
    rows: list[dict[str, str]] = []
    by_citation: dict[Citation | None, list[dict[str, str]]] = {}

    def new_row(citation: Citation | None) -> dict[str, str]:
        rows.append(row := {"id": references.id(person)})
        if citation:
            source = join_values([references.to_source(citation.source)])
            row.update(source=source, volume=citation.volume, page=citation.page)
            row.update(found=citation.found)
        return row

    def add(cells: dict[str, str], citations: Sequence[Citation]) -> None:
        for citation in citations or (None,):
            shared = by_citation.setdefault(citation, [])
            if (row := next((r for r in shared if r.keys().isdisjoint(cells)), None)) is None:
                shared.append(row := new_row(citation))
            row.update(cells)

    for name in sorted(person.person_names, key=lambda name: name.name_kind != "main"):
        literal = name.name_kind == "main" and bool(re.search("[()]", name.text))
        part = "full" if literal else name.name_part
        cells = (join_values([name.text]), name.name_kind, part, name.lang)
        add(dict(zip(_NAME, cells, strict=True)), name.citations)
    columns = {event: column for column, event in _EVENTS.items()}
    for date in sorted(person.life_dates, key=lambda date: date.alternative):
        text = period_cell(date.period, date.wording)
        text = f"{_OTHER_ACCOUNTS} {text}" if date.alternative else text
        add({columns[date.event]: text}, date.citations)
    for citation in person.citations:
        new_row(citation)
    (rows[0] if rows else new_row(None)).update(
        note_cells(person.notes) | _PLAIN.cells(person),
        entered_under=person.entered_under,
        birth_place=join_values(map(references.to, person.birth_places)),
        death_place=join_values(map(references.to, person.death_places)),
        same_as=join_values(person.same_as),
    )
    return rows
