"""What was made of the first rows of each file, for `import --dry-run` to show."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from archgraph.answers import Answer
from archgraph.dates.period import Period
from archgraph.dates.printing import print_period
from archgraph.model import Description, Entity, Entry, Place, Subordination
from archgraph.model.base import Value
from archgraph.model.schema import fields_of

_ROWS_SHOWN = 3
_FILES_SHOWN = 10
_CHARACTERS_SHOWN = 200
_NOT_SHOWN = frozenset(("dataset", "retained", "from_text", "to_text", "attested_text"))


def preview(entries: Sequence[Entry]) -> list[Answer]:
    """The first rows of each file. The units that a row's `in:` cells made show as its parents."""
    last_of_row: dict[tuple[str, int], Entry] = {}
    rows: Counter[str] = Counter()
    for entry in entries:
        if entry.file and entry.line and not isinstance(entry.entity, Description):
            where = entry.file, entry.line
            has_room = rows[entry.file] < _ROWS_SHOWN and (
                entry.file in rows or len(rows) < _FILES_SHOWN
            )
            if where not in last_of_row and has_room:
                rows[entry.file] += 1
                last_of_row[where] = entry
            elif where in last_of_row and isinstance(entry.entity, Place):
                last_of_row[where] = entry
    places = {
        e.entity.id: e.entity for e in entries if isinstance(e.entity, Place) and e.entity.names
    }
    return [
        Answer(file=file, line=line, kind=entry.entity.KIND, fields=_fields(entry.entity, places))
        for (file, line), entry in last_of_row.items()
    ]


def _fields(entity: Entity, places: Mapping[str, Place]) -> dict[str, str]:
    shown = {}
    for name, value in _filled(entity):
        values = value if isinstance(value, tuple) else (value,)
        text = " ".join(" | ".join(_words(each, places) for each in values).split())
        cut = len(text) > _CHARACTERS_SHOWN
        shown[name] = text[:_CHARACTERS_SHOWN] + "…" if cut else text
    return shown


def _filled(value: Value) -> Iterator[tuple[str, Any]]:
    for field in fields_of(type(value)):
        if field.name not in _NOT_SHOWN and (held := getattr(value, field.name)) != field.default:
            yield field.name, held


def _words(value: Any, places: Mapping[str, Place]) -> str:
    """A part's main field, and then its others in brackets: "Ain (fr, 1860-07-01/..)"."""
    if isinstance(value, Period):
        return print_period(value)
    if isinstance(value, tuple):
        return ", ".join(_words(each, places) for each in value)
    if not isinstance(value, Value):
        return str(value)
    main, *others = [_words(held, places) for _, held in _filled(value)] or [""]
    if isinstance(value, Subordination):
        main = _chain(value.parent, places)
    return f"{main} ({', '.join(others)})" if others else main


def _chain(parent: str, places: Mapping[str, Place]) -> str:
    """A parent by its name, with those above it for as long as there is just one."""
    names: dict[str, str] = {}
    while parent in places and parent not in names:
        place = places[parent]
        names[parent] = " ".join((place.names[0].text, *(each.word for each in place.types[:1])))
        parent = place.subordinations[0].parent if len(place.subordinations) == 1 else ""
    return " < ".join(names.values()) or parent
