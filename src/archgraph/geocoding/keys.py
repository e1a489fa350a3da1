"""The keys that a person has filled in, which `geocode` honours on its next run."""

from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from archgraph.errors import InvalidValueError
from archgraph.formats.events.event import Event, EventList
from archgraph.formats.reading.cells import parse_number
from archgraph.index.places.naming import position_at
from archgraph.index.store_index import Index
from archgraph.model import Problem
from archgraph.names.addresses import split_pieces
from archgraph.names.folding import fold
from archgraph.names.romanisation import romanise

# In place of a number, where a person has said that no loaded place is the one.
NOWHERE, NO_KEY = -1, "none"
# A spreadsheet may round the degrees that it saves.
_SAME_DEGREES = 0.006


class GivenKey(NamedTuple):
    place: int
    # 1 for a person's own key. For one that an earlier run filled in, what that run said.
    confidence: float


@lru_cache(maxsize=65_536)
def spelling_of(place: str) -> str:
    """What two places share if they differ only in case, accents, spaces and empty parts."""
    return ",".join(map(fold, split_pieces(place)))


class GivenKeys:
    """From the file itself, and from earlier results. A fault is a warning of the file."""

    def __init__(self, index: Index, source: EventList, earlier: Sequence[EventList]) -> None:
        self._gazetteer, self._source = index.gazetteer, source
        self._of_lines: dict[int, GivenKey] = {}
        # A person's own keys: by the row's person, event, spelling and date, and by its spelling.
        self._of_rows: dict[tuple[str, ...], GivenKey] = {}
        self._of_spellings: dict[str, set[GivenKey]] = {}
        self._unknown: dict[tuple[str, ...], str] = {}
        for found in (*earlier, source):
            for event in found.events:
                if decision := self._read(found, event):
                    if found is source:
                        self._of_lines[event.line] = decision
                    if decision.confidence == 1 and event.place:
                        self._of_rows[_identity(event)] = decision
                        self._of_spellings.setdefault(spelling_of(event.place), set()).add(decision)
        self._warn_of_unused(earlier)

    def _warn_of_unused(self, earlier: Sequence[EventList]) -> None:
        """The result is about to be replaced, and a person's key must not go with it in silence."""
        used = {spelling_of(event.place) for event in self._source.events} if earlier else set()
        unused = self._of_spellings.keys() - used
        for found in earlier:
            for event in found.events:
                if spelling_of(event.place) in unused and (key := (event.earlier or {}).get("key")):
                    message = f"no row has “{event.place[:80]}” now, so your key {key} is not used"
                    warning = Problem("warning", "unused-key", message, found.file, event.line)
                    self._source.problems.append(warning)

    def decision_for(self, event: Event) -> GivenKey | None:
        """The row's own key; or else the one key that a person gave for its spelling."""
        own = self._of_lines.get(event.line)
        if not self._of_rows or (own and own.confidence == 1):
            return own
        if same_row := self._of_rows.get(_identity(event)):
            return same_row
        others = self._of_spellings.get(spelling_of(event.place), ())
        return next(iter(others)) if len(others) == 1 else own

    def unknown_key_of(self, event: Event) -> str:
        """A key that was given for the row, but that no place has."""
        return self._unknown.get(_identity(event), "") if self._unknown else ""

    def _read(self, found: EventList, event: Event) -> GivenKey | None:
        cells = event.earlier or {}
        if not (key := cells.get("key", "")):
            return None
        if key.casefold() in (NO_KEY, "no", "-"):
            return GivenKey(NOWHERE, 1.0)
        if (number := self._gazetteer.lookup.find(key)) is None:
            self._unknown[_identity(event)] = key
            message = f"no place has the key “{key[:80]}”; correct it, or clear the cell"
            warning = Problem("warning", "unknown-key", message, found.file, event.line)
            self._source.problems.append(warning)
            return None
        with suppress(InvalidValueError):
            if self._is_as_written(number, cells):
                return GivenKey(number, min(parse_number(cells.get("confidence", "")), 1.0))
        return GivenKey(number, 1.0)

    def _is_as_written(self, number: int, cells: dict[str, str]) -> bool:
        """Whether the row still describes the place of its key, so that nobody has changed that."""
        view, written = self._gazetteer.view(number), cells.get("name", "")
        has_the_name = any(name.text == written for name in view.names) or any(
            romanise(name.text, name.lang) == written for name in view.names
        )
        if (location := position_at(view.locations, None)) is None:
            return has_the_name and not cells.get("lat")
        lat, lon = (parse_number(cells.get(side, "")) for side in ("lat", "lon"))
        return (
            has_the_name and max(abs(lat - location.lat), abs(lon - location.lon)) < _SAME_DEGREES
        )


def _identity(event: Event) -> tuple[str, ...]:
    return event.person, event.kind, spelling_of(event.place), event.date
